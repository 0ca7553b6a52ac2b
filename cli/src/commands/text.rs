//! Answers for people.

use std::io::{self, Write};

use itertools::Itertools;
use twinpath::{Ends, NodeId, Query, Status};

use super::reason::Reason;
use crate::args::{OBJECTIVES, name_of};
use crate::found::{Found, FoundRoute};
use crate::terminal::{counted, printable};
use crate::topology::{Node, Topology};

/// How many entries of a list a person is shown.
const SHOWN: usize = 10;

/// The ends as the user named them: one node for all routes, or several.
pub struct Asked {
    pub sources: Vec<NodeId>,
    pub sinks: Vec<NodeId>,
    is_any: bool,
}

impl Asked {
    pub fn new(ends: &[Ends], gateways: &[NodeId]) -> Self {
        let list = |end: fn(&Ends) -> NodeId| {
            let is_common = ends.iter().all(|it| end(it) == end(&ends[0]));
            ends.iter().take(if is_common { 1 } else { ends.len() }).map(end).collect()
        };
        let is_any = !gateways.is_empty();
        Self {
            sources: list(|it| it.source),
            sinks: if is_any { gateways.to_vec() } else { list(|it| it.sink) },
            is_any,
        }
    }

    pub fn nodes(&self) -> Vec<NodeId> {
        [&self.sources[..], &self.sinks].concat()
    }

    pub fn title(&self, topology: &Topology, name: fn(&Node) -> String) -> String {
        let names =
            |nodes: &[NodeId], word| nodes.iter().map(|&it| name(topology.node(it))).join(word);
        let between_sinks = if self.is_any { " or " } else { " and " };
        format!("{} to {}", names(&self.sources, " and "), names(&self.sinks, between_sinks))
    }
}

pub fn print(out: &mut impl Write, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

/// Adds the first of `entries` under a heading, if there are any.
pub fn list(lines: &mut Vec<String>, heading: &str, entries: impl Iterator<Item = String>) {
    let entries = entries.collect_vec();
    let count = entries.len();
    if count > 0 {
        lines.extend([String::new(), heading.to_owned()]);
        lines.extend(entries.iter().take(SHOWN).map(|entry| format!("  {entry}")));
    }
    if count > SHOWN {
        lines.push(format!("  and {} more; --json lists all", count - SHOWN));
    }
}

pub fn network(topology: &Topology) -> String {
    let nodes = counted(topology.routers().count(), "node");
    let edges = counted(topology.edges.len(), "edge");
    let lans = match topology.edges.iter().filter(|edge| topology.crosses_lan(edge)).count() {
        0 => String::new(),
        count => format!(", {}", counted(count, "LAN")),
    };
    let entries = topology.entry_count();
    let from = if entries == topology.edges.len() {
        String::new()
    } else {
        format!(" from {entries} entries")
    };
    format!("{nodes}{lans}, {edges}{from}; weights are {}", topology.weights)
}

pub fn answer(
    topology: &Topology,
    asked: &Asked,
    query: &Query<'_>,
    found: &Found,
    why: Option<Reason>,
) -> Vec<String> {
    let verdict = why.as_ref().map_or_else(|| verdict(query, found), |why| why.what.clone());
    let mut lines = vec![
        String::new(),
        format!("{}: {}, {verdict}", asked.title(topology, Node::full_name), found.status),
    ];
    for (index, route) in found.routes.iter().enumerate() {
        let kept = if index == 0 && !query.keep.is_empty() { "  (kept)" } else { "" };
        let number = index + 1;
        let cost = route.cost;
        lines.push(format!("  route {number}  cost {cost}  {}{kept}", path(topology, route)));
        lines.extend(route.segments.iter().map(|it| format!("           segments: {}", it.text)));
    }
    // All the parts of a LAN have one description.
    let shared = found.shared.iter().map(|&it| topology.describe(it)).unique().collect_vec();
    lines.extend(shared.iter().map(|it| format!("  shared: {it}")));
    let cuts = found.cuts.iter().flatten().map(|&it| topology.describe(it)).unique();
    let cuts = cuts.filter(|cut| !shared.contains(cut));
    lines.extend(cuts.map(|cut| format!("  single point of failure: {cut}")));
    lines.extend(found.doubts.iter().map(|doubt| format!("  {}", doubt.sentence(topology))));
    lines.extend(why.iter().flat_map(|why| &why.hints).map(|hint| format!("  {hint}")));
    lines
}

fn verdict(query: &Query<'_>, found: &Found) -> String {
    let objective =
        if query.routes == 1 { "shortest" } else { name_of(OBJECTIVES, query.objective) };
    let bound = found.lower_bound;
    match (found.status, found.cost) {
        (Status::Optimal, Some(cost)) => format!("{objective} cost {cost}"),
        (Status::Unproven, Some(cost)) => {
            format!("{objective} cost {cost}, lower bound {bound}; --max-steps ran out")
        }
        (_, Some(cost)) => format!("{objective} cost {cost}, lower bound {bound}"),
        (Status::Unreachable, _) => "there is no route".to_owned(),
        _ => "--max-steps ran out before routes or a proof were found".to_owned(),
    }
}

/// A path as one chain of nodes. A hyperpath starts a new chain wherever it branches or joins.
/// Where another edge could make the same hop, the arrow has the number of the one that does.
fn path(topology: &Topology, route: &FoundRoute) -> String {
    let name = |id| topology.short_name(id);
    let mut text = String::new();
    for (&(id, head), previous) in route.hops.iter().zip(route.nodes()) {
        if topology.crosses_lan(topology.edge(id)) && !text.is_empty() {
            continue;
        }
        let tails = topology.edge(id).tails_towards(head).unwrap_or_default();
        if text.is_empty() || tails != [previous] {
            text += if text.is_empty() { "" } else { ";  " };
            text += &tails.iter().map(|&tail| name(tail)).join(" + ");
        }
        let ways = topology.edges.iter().filter(|it| it.tails_towards(head) == Some(tails));
        let number = (ways.count() > 1).then(|| format!("-[{}]", topology.entry_towards(id, head)));
        text += &format!(" {}-> {}", number.unwrap_or_default(), name(head));
    }
    text
}
