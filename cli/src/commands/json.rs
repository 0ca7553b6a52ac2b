//! Answers for programs. Keys may be added, but none is ever removed or given a new meaning.

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::{Value, json};
use twinpath::{EdgeId, Element, NodeId};

use super::text::Asked;
use crate::doubts::Doubt;
use crate::found::{Found, FoundRoute};
use crate::missing::Missing;
use crate::terminal::printable;
use crate::ties::Kind;
use crate::topology::Topology;

pub fn answer(topology: &Topology, asked: &Asked, found: &Found, nanos: u64) -> Value {
    let route = |route: &FoundRoute| {
        let mut object = json!({
            "cost": route.cost,
            "edges": entries(topology, &route.hops),
            "nodes": route.nodes().map(|node| name(topology, node)).collect::<Value>(),
        });
        let edges = route.hops.iter().map(|hop| hop.0).dedup();
        let labels = edges.map(|edge| topology.edge(edge).label.as_deref());
        if labels.clone().any(|label| label.is_some()) {
            object["edge_labels"] = labels.collect();
        }
        if let Some(segments) = &route.segments {
            segments.via.iter().for_each(|via| object["via"] = via.as_str().into());
            object["segments"] = segments.json.clone();
        }
        object
    };
    let names = |nodes: &[NodeId]| match nodes {
        [node] => name(topology, *node),
        _ => nodes.iter().map(|&node| name(topology, node)).collect(),
    };
    let elements =
        |list: &[Element]| list.iter().map(|&it| element(topology, it)).collect::<Value>();
    let doubts = || found.doubts.iter().map(|it| doubt(topology, it));
    let mut object = json!({
        "status": found.status.to_string(),
        "cost": found.cost,
        "lower_bound": found.lower_bound,
        "shared": found.shared_count,
        "routes": found.routes.iter().map(route).collect::<Value>(),
        "from": names(&asked.sources),
        "to": names(&asked.sinks),
        "shared_elements": elements(&found.shared),
        "assumed_parallel": doubts().filter(is_about_cables).collect::<Value>(),
        "doubts": doubts().collect::<Value>(),
        "caveats": topology.caveats,
        "network": network(topology),
        "weights": weights(topology),
        "steps": found.steps,
        "branches": found.branches,
        "labels": found.labels,
        "memory": found.memory,
        "nanos": nanos,
    });
    if let Some(cuts) = &found.cuts {
        object["single_points_of_failure"] = elements(cuts);
    }
    if asked.offline(topology).next().is_some() {
        object["offline"] = asked.offline(topology).map(|node| name(topology, node)).collect();
    }
    if !found.missing.is_empty() {
        let input = |input: &Missing| {
            json!({
                "node": name(topology, input.node),
                "edge": input.needed_by.map(|edge| topology.entry(edge)),
                "cause": input.cause.word(),
            })
        };
        object["missing_inputs"] = found.missing.iter().map(input).collect();
    }
    object
}

/// A route's edges, by the file's numbers for the directions that it takes.
pub fn entries(topology: &Topology, hops: &[(EdgeId, NodeId)]) -> Value {
    hops.iter().map(|&(edge, head)| topology.entry_towards(edge, head)).dedup().collect()
}

pub fn doubt(topology: &Topology, doubt: &Doubt) -> Value {
    json!({
        "kind": doubt.kind.word(),
        "edges": doubt.entries,
        "nodes": doubt.nodes().map(|node| name(topology, node)).collect::<Value>(),
        "note": doubt.sentence(topology),
    })
}

/// Whether what [`doubt`] returned belongs under the key `assumed_parallel` too.
pub fn is_about_cables(doubt: &Value) -> bool {
    doubt["kind"] == Kind::Cable.word()
}

pub fn name(topology: &Topology, node: NodeId) -> Value {
    topology.node(node).name.as_str().into()
}

pub fn element(topology: &Topology, element: Element) -> Value {
    match element {
        Element::Node(node) => json!({ "node": name(topology, node) }),
        Element::Edge(edge) => json!({ "edge": topology.entry(edge) }),
        Element::Risk(risk) => match topology.risk_names.get(&risk) {
            Some(name) => json!({ "risk": risk, "name": name }),
            None => json!({ "risk": risk }),
        },
        other => json!({ "other": topology.describe(other) }),
    }
}

pub fn network(topology: &Topology) -> Value {
    json!({ "nodes": topology.nodes.len(), "edges": topology.entry_count() })
}

pub fn weights(topology: &Topology) -> Value {
    let weights = &topology.weights;
    let mut object =
        json!({ "source": weights.source, "scale": weights.scale(), "rounded": weights.rounded });
    if let Some(name) = &weights.of_nodes {
        object["nodes"] = name.as_str().into();
    }
    object
}

/// One line.
pub fn print(out: &mut impl Write, value: &Value) -> io::Result<()> {
    writeln!(out, "{}", escaped(value))
}

/// JSON lets some characters through that a terminal would act on; those are escaped too.
pub fn escaped(value: &Value) -> String {
    let mut text = String::new();
    for character in value.to_string().chars() {
        if matches!(character, ' '..='~')
            || printable(&character.to_string()).starts_with(character)
        {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    text
}
