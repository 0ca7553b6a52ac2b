//! Answers for people.

use std::io::{self, Write};

use twinpath::{Answer, Element, Query, Route, Status};

use crate::args::{OBJECTIVES, RULES, name_of};
use crate::terminal::{counted, printable};
use crate::topology::Topology;

pub fn print(out: &mut impl Write, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

pub fn network(topology: &Topology) -> String {
    let (nodes, edges) =
        (counted(topology.nodes.len(), "node"), counted(topology.edges.len(), "edge"));
    format!("{nodes}, {edges}; weights are {}", topology.weights)
}

pub fn answer(topology: &Topology, query: &Query<'_>, answer: &Answer<'_>) -> Vec<String> {
    let (source, sink) =
        (topology.node(query.source).full_name(), topology.node(query.sink).full_name());
    let mut lines = vec![
        String::new(),
        format!("{source} to {sink}: {}, {}", answer.status(), verdict(query, answer)),
    ];
    for (index, route) in answer.routes().enumerate() {
        lines.push(format!(
            "  route {}  cost {}  {}",
            index + 1,
            route.cost(),
            path(topology, route)
        ));
    }
    let mut list = |heading: &str, elements: Vec<Element>| {
        lines.extend(
            elements
                .into_iter()
                .map(|element| format!("  {heading}: {}", topology.describe(element))),
        );
    };
    list("shared", answer.shared().collect());
    let cuts = answer.single_points_of_failure().into_iter().flatten();
    list(
        "single point of failure",
        cuts.filter(|&cut| answer.shared().all(|shared| shared != cut)).collect(),
    );
    if answer.status() == Status::NoPair && query.routes > 1 && !query.allow_sharing {
        lines.push("  --allow-sharing finds the pair that shares least".to_owned());
    }
    lines
}

fn verdict(query: &Query<'_>, answer: &Answer<'_>) -> String {
    let (rule, bound) = (name_of(RULES, query.rule), answer.lower_bound());
    let objective =
        if query.routes == 1 { "shortest" } else { name_of(OBJECTIVES, query.objective) };
    let limit = query.max_cost.map_or(String::new(), |cost| format!(" within --max-cost {cost}"));
    match (answer.status(), answer.cost()) {
        (Status::Optimal, Some(cost)) => format!("{objective} cost {cost}"),
        (Status::Unproven, Some(cost)) => {
            format!("{objective} cost {cost}, lower bound {bound}; --max-steps ran out")
        }
        (_, Some(cost)) => format!("{objective} cost {cost}, lower bound {bound}"),
        (Status::NoPair, _) if query.routes == 1 || query.allow_sharing => {
            format!("there is no route{limit}")
        }
        (Status::NoPair, _) => format!("no two routes{limit} are {rule}-disjoint"),
        (Status::Unreachable, _) => "there is no route".to_owned(),
        _ => "--max-steps ran out before routes or a proof were found".to_owned(),
    }
}

/// A path as one chain of nodes. A hyperpath starts a new chain wherever it branches or joins.
fn path(topology: &Topology, route: Route<'_>) -> String {
    let name = |id| {
        let node = topology.node(id);
        let is_ambiguous = node.label.is_some()
            && topology.nodes.iter().filter(|it| it.label == node.label).count() > 1;
        if is_ambiguous { node.full_name() } else { node.caption().to_owned() }
    };
    let mut text = String::new();
    for ((edge, previous), head) in route.edges().zip(route.nodes()).zip(route.nodes().skip(1)) {
        let edge = topology.edge(edge);
        let tails =
            if edge.head == head { &edge.tails[..] } else { std::slice::from_ref(&edge.head) };
        if text.is_empty() || tails != [previous] {
            text += if text.is_empty() { "" } else { ";  " };
            text += &tails.iter().map(|&tail| name(tail)).collect::<Vec<_>>().join(" + ");
        }
        text += &format!(" -> {}", name(head));
    }
    text
}
