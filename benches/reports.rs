//! One function a table.

use anyhow::{Result, ensure};
use twinpath::{Element, Epsilon, Method, Network, NodeId, Objective, Query, Rule, Solver, Status};
use twinpath_cli::engine::{self, Memory};
use twinpath_cli::topology::Topology;

use crate::generate;
use crate::lemon::Lemon;
use crate::measure::{geometric_mean, largest, median, nanos};
use crate::workload::{Set, Workload, exact};

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

/// Calls `action` for each query that has a disjoint pair.
fn for_each_pair(
    workloads: &[Workload],
    mut action: impl FnMut(&Topology, &Network<'_>, &mut Solver<'_>, Query<'static>) -> Result<()>,
) -> Result<()> {
    for Workload { topology, queries } in workloads {
        let mut memory = Memory::new(topology, None)?;
        let (network, mut solver) = memory.load(topology)?;
        for &query in queries {
            let mut any_pair = query;
            any_pair.epsilon = Epsilon::from_ppm(u32::MAX);
            if solver.solve(&network, &any_pair)?.cost().is_some() {
                action(topology, &network, &mut solver, query)?;
            }
        }
    }
    Ok(())
}

/// Exact min-max, min-max within 5%, and min-sum.
fn variants(query: Query<'static>) -> [Query<'static>; 3] {
    let mut all = [query; 3];
    all[1].epsilon = Epsilon::from_ppm(50_000);
    all[2].objective = Objective::MinSum;
    all
}

pub fn speed(sets: &[Set]) -> Result<()> {
    let lemon = Lemon::build();
    if lemon.is_none() {
        eprintln!(
            "LEMON or a C++ compiler is missing (Debian: liblemon-dev g++), so there are no ratios"
        );
    }
    heading(&[
        "Set",
        "Queries",
        "Unproven",
        "Median µs",
        "Slowest µs",
        "Total ms",
        "Exact / LEMON",
        "Worst exact / LEMON",
        "ε = 0.05 / LEMON",
        "Min-sum / LEMON",
    ]);
    for set in sets {
        let mut times = vec![];
        let mut unproven = 0;
        let mut ratios = [vec![], vec![], vec![]];
        for_each_pair(&set.workloads, |topology, network, solver, query| {
            let queries = variants(query);
            unproven += u32::from(solver.solve(network, &query)?.status() != Status::Optimal);
            let ours = queries.map(|query| nanos(|| solver.solve(network, &query).is_ok()));
            times.push(ours[0] / 1e3);
            if let Some((total, theirs)) =
                lemon.as_ref().map(|it| it.solve(topology, &query)).transpose()?.flatten()
            {
                ensure!(
                    solver.solve(network, &queries[2])?.cost() == Some(total),
                    "LEMON's total differs: {query:?}"
                );
                ratios.iter_mut().zip(ours).for_each(|(ratios, ours)| ratios.push(ours / theirs));
            }
            Ok(())
        })?;
        let worst = if ratios[0].is_empty() {
            "-".to_owned()
        } else {
            format!("{:.0}", largest(&ratios[0]))
        };
        let [exact, near, sum] = ratios.map(|all| {
            if all.is_empty() { "-".to_owned() } else { format!("{:.2}", geometric_mean(&all)) }
        });
        let middle = median(&times);
        let slowest = largest(&times);
        let total = times.iter().sum::<f64>() / 1e3;
        println!(
            "| {} | {} | {unproven} | {middle:.1} | {slowest:.0} | {total:.1} | {exact} | {worst} | {near} | {sum} |",
            set.name,
            times.len(),
        );
    }
    Ok(())
}

pub fn quality(sets: &[Set]) -> Result<()> {
    heading(&[
        "Set",
        "Queries",
        "Other method",
        "Its slower route is worse",
        "Median excess",
        "Worst excess",
        "Pairs missed",
    ]);
    for set in sets {
        let mut count = 0;
        let mut excess = [vec![], vec![]];
        let mut missed = [0; 2];
        for_each_pair(&set.workloads, |_, network, solver, query| {
            let mut slower = |query| {
                solver
                    .solve(network, &query)
                    .map(|answer| answer.routes().last().map(|it| it.cost()))
            };
            let (Some(best), by_sum) = (slower(query)?, slower(variants(query)[2])?) else {
                return Ok(());
            };
            count += 1;
            for (method, cost) in
                [by_sum, remove_and_repeat(network, solver, query)?].into_iter().enumerate()
            {
                missed[method] += u32::from(cost.is_none());
                excess[method].extend(
                    cost.filter(|&it| it > best)
                        .map(|it| 100.0 * (f64::from(it) / f64::from(best) - 1.0)),
                );
            }
            Ok(())
        })?;
        for ((name, excess), missed) in
            ["min-sum", "remove and repeat"].iter().zip(excess).zip(missed)
        {
            let share = 100.0 * excess.len() as f64 / f64::from(count);
            let middle = median(&excess);
            let worst = largest(&excess);
            println!(
                "| {} | {count} | {name} | {share:.0}% | {middle:.0}% | {worst:.0}% | {missed} |",
                set.name
            );
        }
    }
    Ok(())
}

/// The cost of the shortest route that avoids the edges, and under a node rule the nodes, of a
/// shortest one.
fn remove_and_repeat(
    network: &Network<'_>,
    solver: &mut Solver<'_>,
    query: Query<'static>,
) -> Result<Option<u32>> {
    let mut single = query;
    let mut used = vec![];
    single.routes = 1;
    for route in solver.solve(network, &single)?.routes() {
        let inner = route.nodes().filter(|&node| node != query.source && node != query.sink);
        let inner = inner.filter(|_| matches!(query.rule, Rule::Node | Rule::NodeAndRisk));
        used.extend(route.edges().map(Element::Edge).chain(inner.map(Element::Node)));
    }
    single.exclude = &used;
    Ok(solver.solve(network, &single)?.routes().next().map(|route| route.cost()))
}

pub fn reuse(sets: &[Set]) -> Result<()> {
    heading(&["Set", "Time with `retarget` / time from scratch"]);
    for set in sets {
        let mut ratios = vec![];
        for Workload { topology, queries } in &set.workloads {
            let mut memory = Memory::new(topology, None)?;
            let (network, mut solver) = memory.load(topology)?;
            let Some(&Query { source, sink, .. }) = queries.first() else { continue };
            let sinks = || topology.node_ids().filter(|&node| node != source);
            let fresh = nanos(|| {
                sinks()
                    .filter(|&sink| solver.solve(&network, &Query::new(source, sink)).is_ok())
                    .count()
            });
            let reused = nanos(|| {
                let mut search = solver.start(&network, &Query::new(source, sink))?;
                sinks().try_for_each(|sink| {
                    search.retarget(sink).and_then(|()| search.resume(u64::MAX)).map(drop)
                })
            });
            ratios.push(reused / fresh);
        }
        println!("| {} | {:.2} |", set.name, geometric_mean(&ratios));
    }
    Ok(())
}

pub fn scale() -> Result<()> {
    heading(&["Nodes", "Edges", "Bytes", "Build µs", "Min-sum µs", "ε = 0.05 µs", "Exact µs"]);
    for nodes in [100, 1000, 10_000] {
        let workload = [Workload::at_random(generate::mesh(nodes))];
        let topology = &workload[0].topology;
        let mut memory = Memory::new(topology, None)?;
        let build = nanos(|| memory.load(topology).is_ok()) / 1e3;
        let mut times = [vec![], vec![], vec![]];
        for_each_pair(&workload, |_, network, solver, query| {
            for (times, mut query) in times.iter_mut().zip(variants(query)) {
                // This is far above the median, and keeps the rare hard query from taking seconds.
                query.max_steps = 20_000_000;
                times.push(nanos(|| solver.solve(network, &query).is_ok()) / 1e3);
            }
            Ok(())
        })?;
        let [exact, near, sum] = times.map(|it| median(&it));
        let bytes = engine::least_memory(engine::capacity(topology));
        println!(
            "| {nodes} | {} | {bytes} | {build:.0} | {sum:.0} | {near:.0} | {exact:.0} |",
            topology.edges.len()
        );
    }
    Ok(())
}

pub fn labels() -> Result<()> {
    heading(&["Network", "ε", "Labels", "Bytes", "Steps", "Cost", "Lower bound"]);
    let networks = [
        ("48 stages of 3 lanes", generate::lanes(48, 3)),
        ("20 of 2, and a hyperarc", generate::lanes_with_hyperarc(20, 2)),
    ];
    for (name, topology) in networks {
        let mut memory = Memory::new(&topology, None)?;
        let (network, mut solver) = memory.load(&topology)?;
        for ppm in [0, 1000, 10_000, 100_000] {
            let mut query = exact(NodeId(0), NodeId(topology.nodes.len() as u32 - 1), Rule::Node);
            query.method = Method::Labels;
            query.epsilon = Epsilon::from_ppm(ppm);
            let answer = solver.solve(&network, &query)?;
            ensure!(
                answer.branches() <= 1 && answer.status() != Status::Unproven,
                "labels did not settle {name}"
            );
            let figures = [
                answer.labels(),
                answer.memory() as u64,
                answer.steps(),
                answer.cost().unwrap_or(0),
                answer.lower_bound(),
            ];
            println!(
                "| {name} | {} | {} |",
                f64::from(ppm) / 1e6,
                figures.map(|it| it.to_string()).join(" | ")
            );
        }
    }
    Ok(())
}
