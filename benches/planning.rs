//! How long the planner takes to route, to protect and to settle, in passes.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use twinpath::{EdgeId, InUse, NodeId, Planner, Progress, Settings};
use twinpath_cli::engine;
use twinpath_cli::topology::Topology;

use crate::generate;
use crate::reports::heading;

/// About so many links are lost and restored in turn, for the mean.
const SAMPLED_LINKS: usize = 40;

pub fn report() -> Result<()> {
    heading(&["Nodes", "Pool", "Event", "Routed", "Protected", "Settled"]);
    for nodes in [200, 2000] {
        let topology = generate::mesh(nodes);
        let needed = rows(&topology, "Roomy", 1 << 20)?;
        rows(&topology, "Tight", needed + needed / 10)?;
    }
    Ok(())
}

/// Prints the rows for one pool, and returns the most hops that it held.
fn rows(topology: &Topology, pool: &str, hops: u32) -> Result<u32> {
    let nodes = topology.nodes.len() as u32;
    let side = nodes.isqrt();
    let mut settings = Settings::new(NodeId(side / 2 * side + side / 2));
    settings.in_use = InUse::Shortest;
    let capacity = engine::capacity(topology);
    let mut memory = vec![0; Planner::memory_size(capacity, hops)];
    let planner = &mut Planner::new(&mut memory, capacity, hops, &settings)?;
    for _ in 0..nodes {
        planner.add_node()?;
    }
    for edge in &topology.edges {
        planner.add_edge(edge.for_library())?;
    }
    let print = |event: &str, passes: [f64; 3]| {
        let passes = passes.iter().map(|it| format!("{it:.*}", usize::from(*it < 10.0)));
        println!("| {nodes} | {pool} | {event} | {} |", passes.format(" | "));
    };
    print("A cold start", settle(planner, topology)?);

    let busiest = topology.node_ids().filter_map(|it| planner.forwarder().next_hop(it).ok());
    let busiest =
        busiest.map(|(edge, _)| edge).counts().into_iter().max_by_key(|it| (it.1, it.0.0));
    let busiest = busiest.context("the source has no route")?.0;
    let mut lose = |edge: EdgeId| {
        planner.set_edge_up(edge, false)?;
        let passes = settle(planner, topology)?;
        planner.set_edge_up(edge, true)?;
        settle(planner, topology).map(|_| passes)
    };
    let sample = topology.edge_ids().step_by(topology.edges.len() / SAMPLED_LINKS);
    let losses: Vec<_> = sample.map(&mut lose).try_collect()?;
    let mean = |at: usize| losses.iter().map(|it| it[at]).sum::<f64>() / losses.len() as f64;
    print("A lost link, on average", [0, 1, 2].map(mean));
    print("The source's busiest link is lost", lose(busiest)?);
    Ok(planner.usage().most_hops)
}

/// The passes until all have the route, and then the protection, that they end up with, and until no work
/// is left.
fn settle(planner: &mut Planner<'_>, topology: &Topology) -> Result<[f64; 3]> {
    let pass = (topology.nodes.len() + topology.edges.len()) as u64;
    let start = planner.usage().steps;
    let mut history = vec![];
    let mut progress = Progress::Paused;
    loop {
        let census = planner.census();
        let has_route = |&node: &NodeId| planner.forwarder().next_hop(node).is_ok();
        let routed = topology.node_ids().filter(has_route).count() as u32;
        let passes = (planner.usage().steps - start) as f64 / pass as f64;
        history.push((passes, [routed, census.protected]));
        if progress == Progress::Done {
            ensure!(census.cramped == 0, "the pool is too small");
            let end = [routed, census.protected];
            let reached = |at: usize| history.iter().find(|(_, it)| it[at] >= end[at]);
            let [routed, protected] = [0, 1].map(|at| reached(at).map_or(passes, |it| it.0));
            return Ok([routed, protected, passes]);
        }
        progress = planner.work((pass / 4).max((planner.usage().steps - start) / 50));
    }
}
