//! Answers for programs. Keys may be added, but none is ever removed or given a new meaning.

use std::io::{self, Write};

use serde_json::{Value, json};
use twinpath::{Answer, Element, NodeId, Query, Route};

use crate::terminal::printable;
use crate::topology::Topology;

pub fn answer(topology: &Topology, query: &Query<'_>, answer: &Answer<'_>, nanos: u64) -> Value {
    let route = |route: Route<'_>| {
        json!({
            "cost": route.cost(),
            "edges": route.edges().map(|edge| edge.0).collect::<Value>(),
            "nodes": route.nodes().map(|node| name(topology, node)).collect::<Value>(),
        })
    };
    let shared: Vec<_> = answer.shared().map(|it| element(topology, it)).collect();
    let mut object = json!({
        "status": answer.status().to_string(),
        "cost": answer.cost(),
        "lower_bound": answer.lower_bound(),
        "shared": shared.len(),
        "routes": answer.routes().map(route).collect::<Value>(),
        "from": name(topology, query.source),
        "to": name(topology, query.sink),
        "shared_elements": shared,
        "network": network(topology),
        "weights": weights(topology),
        "steps": answer.steps(),
        "branches": answer.branches(),
        "labels": answer.labels(),
        "memory": answer.memory(),
        "nanos": nanos,
    });
    if let Some(cuts) = answer.single_points_of_failure() {
        object["single_points_of_failure"] = cuts.map(|it| element(topology, it)).collect();
    }
    object
}

pub fn name(topology: &Topology, node: NodeId) -> Value {
    topology.node(node).name.as_str().into()
}

pub fn element(topology: &Topology, element: Element) -> Value {
    match element {
        Element::Node(node) => json!({ "node": name(topology, node) }),
        Element::Edge(edge) => json!({ "edge": edge.0 }),
        Element::Risk(risk) => json!({ "risk": risk }),
        other => json!({ "other": topology.describe(other) }),
    }
}

pub fn network(topology: &Topology) -> Value {
    json!({ "nodes": topology.nodes.len(), "edges": topology.edges.len() })
}

pub fn weights(topology: &Topology) -> Value {
    let weights = &topology.weights;
    json!({ "source": weights.source, "scale": weights.scale(), "rounded": weights.rounded })
}

/// One line. JSON lets some characters through that a terminal would act on; those are escaped too.
pub fn print(out: &mut impl Write, value: &Value) -> io::Result<()> {
    let mut line = String::new();
    for character in value.to_string().chars() {
        if matches!(character, ' '..='~')
            || printable(&character.to_string()).starts_with(character)
        {
            line.push(character);
        } else {
            line += &format!("\\u{:04x}", u32::from(character));
        }
    }
    writeln!(out, "{line}")
}
