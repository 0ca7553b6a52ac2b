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
pub const SHOWN: usize = 10;
/// Beyond this, each chain of a hyperpath has a line of its own.
const LONGEST_LINE: usize = 80;
/// A title names this many common sources, and counts more.
const MOST_SOURCES: usize = 4;

/// The ends as the user named them: one node for all routes, or several.
pub struct Asked {
    pub sources: Vec<NodeId>,
    pub sinks: Vec<NodeId>,
    /// Every route has all the sources, and not one each.
    pub is_all: bool,
    /// A route may end at any of the sinks.
    pub is_any: bool,
}

impl Asked {
    pub fn between(Ends { source, sink }: Ends) -> Self {
        Self { sources: vec![source], sinks: vec![sink], is_all: false, is_any: false }
    }

    /// The sources and sinks of each route, or just those that all routes have in common.
    pub fn of_routes(&self) -> impl Iterator<Item = [&[NodeId]; 2]> {
        let sides = [(&self.sources, self.is_all), (&self.sinks, self.is_any)];
        let [sources, sinks] =
            sides.map(|(nodes, is_common)| nodes.chunks(if is_common { nodes.len() } else { 1 }));
        let count = sources.len().max(sinks.len());
        sources.cycle().zip(sinks.cycle()).take(count).map(Into::into)
    }

    pub fn nodes(&self) -> Vec<NodeId> {
        [&self.sources[..], &self.sinks].concat()
    }

    pub fn offline(&self, topology: &Topology) -> impl Iterator<Item = NodeId> {
        self.nodes().into_iter().unique().filter(|&node| topology.node(node).is_offline)
    }

    pub fn title(&self, topology: &Topology, name: fn(&Node) -> String) -> String {
        let names =
            |nodes: &[NodeId], word| nodes.iter().map(|&it| name(topology.node(it))).join(word);
        let sources = match self.sources.len() {
            count if self.is_all && count > MOST_SOURCES => format!("{count} sources"),
            _ => names(&self.sources, if self.is_all { " + " } else { " and " }),
        };
        format!("{sources} to {}", names(&self.sinks, if self.is_any { " or " } else { " and " }))
    }
}

pub fn print(out: &mut impl Write, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

/// Adds the first of `entries` under a heading, if there are any.
pub fn list(lines: &mut Vec<String>, heading: &str, entries: impl Iterator<Item = String>) {
    list_some(lines, heading, entries, SHOWN, "--json");
}

/// The same for `most` entries. `flags` would list the rest.
pub fn list_some(
    lines: &mut Vec<String>,
    heading: &str,
    entries: impl Iterator<Item = String>,
    most: usize,
    flags: &str,
) {
    let entries = entries.collect_vec();
    let count = entries.len();
    if count > 0 {
        lines.extend([String::new(), heading.to_owned()]);
        lines.extend(entries.iter().take(most).map(|entry| format!("  {entry}")));
    }
    if count > most {
        lines.push(format!("  and {} more; {flags} lists all", count - most));
    }
}

/// What stands above every answer.
pub fn heading(topology: &Topology) -> Vec<String> {
    [network(topology)].into_iter().chain(topology.caveats.iter().cloned()).collect()
}

fn network(topology: &Topology) -> String {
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
        let start = format!("  route {number}  cost {cost}  ");
        let mut chains = chains(topology, route);
        if chains.iter().map(String::len).sum::<usize>() <= LONGEST_LINE {
            chains = vec![chains.join(";  ")];
        }
        lines.push(format!("{start}{}{kept}", chains[0]));
        lines.extend(chains[1..].iter().map(|chain| " ".repeat(start.len()) + chain));
        lines.extend(route.segments.iter().map(|it| format!("           segments: {}", it.text)));
    }
    // All the parts of a LAN have one description.
    let shared = found.shared.iter().map(|&it| topology.describe(it)).unique().collect_vec();
    lines.extend(shared.iter().map(|it| format!("  shared: {it}")));
    let cuts = found.cuts.iter().flatten().map(|&it| topology.describe(it)).unique();
    let cuts = cuts.filter(|cut| !shared.contains(cut));
    lines.extend(cuts.map(|cut| format!("  single point of failure: {cut}")));
    lines.extend(found.doubts.iter().map(|doubt| format!("  {}", doubt.sentence(topology))));
    let offline = asked.offline(topology).map(|node| topology.node(node).full_name());
    lines.extend(offline.map(|name| format!("  {name} is offline")));
    lines.extend(found.missing.iter().map(|input| format!("  {}", input.sentence(topology))));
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
/// Where another edge could make the same hop, or the edge has a label, the arrow says which it is.
fn chains(topology: &Topology, route: &FoundRoute) -> Vec<String> {
    let names = |nodes: &[NodeId]| nodes.iter().map(|&id| topology.short_name(id)).join(" + ");
    let mut chains = Vec::new();
    let mut text = String::new();
    let mut previous = Vec::new();
    for hops in route.hops.chunk_by(|one, other| one.0 == other.0) {
        let (id, head) = hops[0];
        let edge = topology.edge(id);
        let tails = edge.tails_towards(head).unwrap_or_default();
        let goes_on = !text.is_empty() && tails.iter().sorted().eq(previous.iter().sorted());
        previous = hops.iter().map(|hop| hop.1).collect();
        if topology.crosses_lan(edge) && !text.is_empty() {
            continue;
        }
        if !goes_on {
            chains.push(std::mem::replace(&mut text, names(tails)));
        }
        let ways = topology.edges.iter().filter(|it| it.tails_towards(head) == Some(tails));
        let number = topology.entry_towards(id, head);
        let mark = match &edge.label {
            Some(label) => format!("-[{number} {label}]"),
            None if ways.count() > 1 => format!("-[{number}]"),
            None => String::new(),
        };
        let space = if tails.is_empty() { "" } else { " " };
        text += &format!("{space}{mark}-> {}", names(&previous));
    }
    chains.into_iter().chain([text]).filter(|chain| !chain.is_empty()).collect()
}
