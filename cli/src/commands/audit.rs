//! `twinpath audit`: one query for every ordered pair of nodes.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};
use twinpath::{Element, Ends, NodeId, Status};

use super::tally::{Tally, add_counts, ranked};
use super::{Loaded, check_hop_limit, explain, json, load, text};
use crate::args::{AuditArguments, RULES, name_of};
use crate::doubts::Doubts;
use crate::engine::{self, Memory};
use crate::found::Found;
use crate::lookup::Lookup;
use crate::read;
use crate::reduction::{Reduction, Start};
use crate::terminal::counted;
use crate::topology::Topology;

/// What a C router's buffer holds besides the network and the workspace: `TP_ROUTER_BYTES`.
const C_ROUTER_BYTES: usize = 1008;
/// Pairs differ widely in their work, so each core takes several runs of them.
const RUNS_A_CORE: usize = 16;

type Pair = [NodeId; 2];

pub fn run(arguments: &AuditArguments) -> Result<ExitCode> {
    let AuditArguments { input, search, .. } = arguments;
    let Loaded { topology, rule, exported } = load(input, search.disjoint)?;
    check_hop_limit(&topology, search.max_hops)?;
    let lookup = Lookup::new(&topology);
    let doubts = Doubts::new(&topology);
    let in_network = |error| read::in_file(&input.network, error);
    let routers: Vec<_> = topology.routers().collect();
    ensure!(!routers.is_empty(), in_network(anyhow!("the file has no routers")));
    let sources = match &arguments.from {
        Some(name) => vec![lookup.find_router(name).map_err(in_network)?],
        None => routers.clone(),
    };
    let excluded = search.exclusions(&topology, &lookup).map_err(in_network)?;

    // The bar draws itself only on a terminal.
    let progress = ProgressBar::new(sources.len() as u64 * (routers.len() as u64 - 1))
        .with_style(ProgressStyle::with_template(
            "{wide_bar} {human_pos}/{human_len} pairs, {eta} left",
        )?)
        .with_finish(ProgressFinish::AndClear);
    // Runs of pairs are audited apart and joined in order, so the report is the same on any machine.
    let nodes = routers.len();
    let pairs = sources.len() * nodes;
    let run = pairs.div_ceil(RUNS_A_CORE * rayon::current_num_threads());
    let audit_run = |first: usize| {
        let mut audit = Audit::default();
        for (row, pairs) in &(first..pairs.min(first + run)).chunk_by(|at| at / nodes) {
            let source = sources[row];
            let reduction = Reduction::new(&topology, Start::All(&[source]))?;
            let sizes = [exported.capacity(reduction.plain()), engine::capacity(reduction.plain())];
            let [of_export, of_search] = sizes.map(engine::least_memory);
            audit.for_export = of_export.saturating_sub(of_search);
            let mut memory = Memory::new(reduction.plain(), search.memory())?;
            let (network, mut solver) = memory.load(reduction.plain())?;
            for sink in pairs.map(|at| routers[at % nodes]).filter(|&sink| sink != source) {
                let ends = Ends { source, sink };
                let mut query = search.query(ends, rule, &excluded);
                query.diagnose = true;
                let answer = solver
                    .solve(&network, &query)
                    .map_err(|error| explain(error, &reduction, &text::Asked::between(ends)))?;
                audit.add(&topology, [source, sink], Found::new(&answer, &reduction, &doubts));
                progress.inc(1);
            }
        }
        Ok(audit)
    };
    let runs: Vec<Result<Audit>> = (0..pairs).into_par_iter().step_by(run).map(audit_run).collect();
    let audit =
        runs.into_iter().try_fold(Audit::default(), |all, run| run.map(|run| all.join(run)))?;
    drop(progress);

    let mut out = BufWriter::new(io::stdout().lock());
    if arguments.json {
        json::print(&mut out, &audit.to_json(&topology))?;
    } else {
        text::print(&mut out, &audit.to_text(&topology, arguments))?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

#[derive(Default)]
struct Audit {
    pairs: usize,
    /// The pairs that have no disjoint routes, each with the reason.
    unprotected: Vec<(Pair, Status)>,
    /// The pairs for which the step budget ran out.
    unfinished: usize,
    worst_cost: Option<(u32, Pair)>,
    worst_difference: Option<(u32, Pair)>,
    pairs_cut: BTreeMap<Element, usize>,
    /// The pairs that count as protected only if what they assume is so.
    in_doubt: usize,
    doubts: Tally,
    memory: usize,
    /// What the export for C takes beyond that, for the risk groups of other rules.
    for_export: usize,
    steps: u64,
}

impl Audit {
    fn add(&mut self, topology: &Topology, pair: Pair, found: Found) {
        self.pairs += 1;
        self.memory = self.memory.max(found.memory);
        self.steps = self.steps.max(found.steps);
        if let [first, second] = &found.routes[..] {
            keep_worse(&mut self.worst_cost, Some((second.cost, pair)));
            keep_worse(&mut self.worst_difference, Some((second.cost - first.cost, pair)));
        }
        if found.routes.is_empty() || found.shared_count > 0 {
            let reason = match found.status {
                Status::Optimal | Status::WithinEpsilon => Status::NoPair,
                Status::Unproven => Status::Unknown,
                other => other,
            };
            self.unprotected.push((pair, reason));
        } else if !found.doubts.is_empty() {
            self.in_doubt += 1;
        }
        match found.cuts {
            Some(cuts) => add_counts(&mut self.pairs_cut, cuts.into_iter().map(|cut| (cut, 1))),
            None => self.unfinished += 1,
        }
        self.doubts.add(&found.doubts.into_iter().map(|it| it.either_way(topology)).collect_vec());
    }

    fn join(mut self, later: Self) -> Self {
        self.pairs += later.pairs;
        self.unprotected.extend(later.unprotected);
        self.unfinished += later.unfinished;
        keep_worse(&mut self.worst_cost, later.worst_cost);
        keep_worse(&mut self.worst_difference, later.worst_difference);
        add_counts(&mut self.pairs_cut, later.pairs_cut);
        self.in_doubt += later.in_doubt;
        self.doubts.join(later.doubts);
        self.for_export = self.for_export.max(later.for_export);
        self.memory = self.memory.max(later.memory);
        self.steps = self.steps.max(later.steps);
        self
    }

    fn c_memory(&self) -> usize {
        (self.memory + self.for_export + C_ROUTER_BYTES).next_multiple_of(8)
    }

    fn with_status(&self, status: Status) -> impl Iterator<Item = Pair> {
        self.unprotected.iter().filter(move |it| it.1 == status).map(|it| it.0)
    }

    /// How many pairs have an end that is offline.
    fn offline(&self, topology: &Topology) -> usize {
        self.with_status(Status::Unreachable)
            .filter(|&pair| has_offline_end(topology, pair))
            .count()
    }

    fn to_json(&self, topology: &Topology) -> Value {
        let with = |mut object: Value, key: &str, value: Value| {
            object[key] = value;
            object
        };
        let name = |node| json::name(topology, node);
        let ends = |[from, to]: Pair| json!({ "from": name(from), "to": name(to) });
        let worst = |it: Option<(u32, Pair)>| {
            it.map(|(value, pair)| with(ends(pair), "value", value.into()))
        };
        let cut = |(&cut, pairs)| with(json::element(topology, cut), "pairs", json!(pairs));
        let doubt = |(doubt, pairs)| with(json::doubt(topology, doubt), "pairs", json!(pairs));
        let doubts = || self.doubts.doubts().map(doubt);
        let unprotected = |&(pair, status): &(Pair, Status)| {
            with(ends(pair), "status", status.to_string().into())
        };
        json!({
            "network": json::network(topology),
            "weights": json::weights(topology),
            "pairs": self.pairs,
            "protected": self.pairs - self.unprotected.len(),
            "unreachable": self.with_status(Status::Unreachable).count(),
            "offline": self.offline(topology),
            "unfinished": self.unfinished,
            "worst_cost": worst(self.worst_cost),
            "worst_difference": worst(self.worst_difference),
            "single_points_of_failure": ranked(&self.pairs_cut).map(cut).collect::<Value>(),
            "assumed_parallel": doubts().filter(json::is_about_cables).collect::<Value>(),
            "in_doubt": self.in_doubt,
            "doubts": doubts().collect::<Value>(),
            "causes": self.doubts.causes_as_json(topology, "pairs"),
            "caveats": topology.caveats,
            "memory": self.memory,
            "c_memory": self.c_memory(),
            "steps": self.steps,
            "unprotected": self.unprotected.iter().map(unprotected).collect::<Value>(),
        })
    }

    fn to_text(&self, topology: &Topology, arguments: &AuditArguments) -> Vec<String> {
        let rule = name_of(RULES, arguments.search.disjoint);
        let between = |[from, to]: Pair| {
            format!("{} to {}", topology.node(from).full_name(), topology.node(to).full_name())
        };
        let protected = self.pairs - self.unprotected.len();
        let pairs = counted(self.pairs, "ordered pair");
        let worst =
            |it: Option<(u32, Pair)>| it.map(|(value, pair)| format!("{value}, {}", between(pair)));
        let budget = match self.unfinished {
            0 => self.steps.to_string(),
            count => format!("not enough for {}: raise --max-steps", counted(count, "pair")),
        };
        let count = |status| Some(self.with_status(status).count()).filter(|&count| count > 0);
        let no_pair = count(Status::NoPair)
            .map(|it| format!("{} with a route, but no disjoint ones", counted(it, "pair")));
        let unreachable = count(Status::Unreachable).map(|it| match self.offline(topology) {
            0 => counted(it, "pair"),
            offline => format!("{}, {offline} of them with an end offline", counted(it, "pair")),
        });
        let buffer =
            format!("{} bytes in C, {} in Rust, for single queries", self.c_memory(), self.memory);
        let mut lines = text::heading(topology);
        lines.push(String::new());
        for (heading, value) in [
            ("Protected", Some(format!("{protected} of {pairs} have {rule}-disjoint routes"))),
            ("In doubt", (self.in_doubt > 0).then(|| format!("{} of those", self.in_doubt))),
            ("Not protected", no_pair),
            ("Unreachable", unreachable),
            ("Worst cost", worst(self.worst_cost)),
            ("Worst difference", worst(self.worst_difference)),
            ("Buffer", Some(buffer)),
            ("", Some("a planner needs more, which twinpath replay measures".to_owned())),
            ("Step budget", Some(budget)),
        ] {
            lines.extend(value.map(|value| format!("{heading:<18}{value}")));
        }
        let cuts = ranked(&self.pairs_cut).map(|(&cut, pairs)| {
            format!("{} cuts {}", topology.describe(cut), counted(pairs, "pair"))
        });
        // All the parts of a LAN have one description.
        text::list(&mut lines, "Single points of failure", cuts.unique());
        self.doubts.list(&mut lines, topology, "pair", arguments.all_doubts);
        // A pair that has a route is one that a further link could protect.
        let unprotected = self.unprotected.iter().sorted_by_key(|it| it.1 == Status::Unreachable);
        let unprotected = unprotected.map(|&(pair, status)| {
            let cause = if has_offline_end(topology, pair) { ", an end is offline" } else { "" };
            format!("{}: {status}{cause}", between(pair))
        });
        text::list(&mut lines, "Not protected", unprotected);
        lines
    }
}

fn has_offline_end(topology: &Topology, pair: Pair) -> bool {
    pair.iter().any(|&end| topology.node(end).is_offline)
}

/// Of equals, the earlier stays.
fn keep_worse(worst: &mut Option<(u32, Pair)>, other: Option<(u32, Pair)>) {
    if other.map(|it| it.0) > worst.map(|it| it.0) {
        *worst = other;
    }
}
