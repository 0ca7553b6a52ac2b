//! Writes a `.topo` file that reads back as the same network, with the same ids.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};

use itertools::Itertools;
use percent_encoding::percent_encode_byte;
use twinpath::Element;

use super::{doubts_note, unique};
use crate::read::Notes;
use crate::terminal::{counted, printable, quoted};
use crate::ties::{Kind, Tie};
use crate::topology::{Node, Place, Topology};

pub fn render(topology: &Topology, notes: &mut Notes) -> Result<String, fmt::Error> {
    let names = names(topology);
    let mut renamed = topology.nodes.iter().zip(&names).filter(|(node, name)| node.name != **name);
    if let Some((node, name)) = renamed.next() {
        let count = counted(renamed.count() + 1, "node");
        let old = quoted(&node.name);
        let new = quoted(name);
        notes.push(format!(
            "renamed {count} whose names a .topo file cannot hold, such as {old} to {new}"
        ));
    }

    let moved = topology.edge_ids().find(|&id| topology.entry(id) != id.0);
    notes.extend(moved.map(|id| {
        let old = topology.entry(id);
        format!(
            "entries were paired or left out, so edges have new numbers: edge {old} is now {}",
            id.0
        )
    }));
    notes.extend(doubts_note(topology, "shares="));

    let mut out = format!("# Weights: {}\n", printable(&topology.weights.to_string()));
    let shares = shares(topology);
    let ties = |member| shares.get(&member).map(|it| it.concat()).unwrap_or_default();
    for (id, name) in topology.node_ids().zip(&names) {
        let node = topology.node(id);
        writeln!(out, "node {name}{}{}", node_options(node, name)?, ties(Element::Node(id)))?;
        if node.no_transit {
            writeln!(out, "node {name} no-transit")?;
        }
    }
    for (id, edge) in topology.edge_ids().zip(&topology.edges) {
        for tail in &edge.tails {
            write!(out, "{} ", names[tail.0 as usize])?;
        }
        let heads = edge.heads().map(|head| &names[head.0 as usize]).format(" ");
        write!(out, "{} {heads} {}", edge.arrow(), edge.weight)?;
        if let Some(label) = &edge.label {
            write!(out, " label={}", encode(label))?;
        }
        if let Some(back) = edge.back.filter(|&back| back != edge.weight) {
            write!(out, " back={back}")?;
        }
        writeln!(out, "{}{}", risks(&edge.risks), ties(Element::Edge(id)))?;
    }
    for (risk, name) in &topology.risk_names {
        writeln!(out, "risk {risk} label={}", encode(name))?;
    }
    Ok(out)
}

fn node_options(node: &Node, name: &str) -> Result<String, fmt::Error> {
    let mut out = risks(&node.risks);
    if let Some(label) = node.label.as_ref().or(Some(&node.name).filter(|old| *old != name)) {
        write!(out, " label={}", encode(label))?;
    }
    if node.weight > 0 {
        write!(out, " weight={}", node.weight)?;
    }
    if node.is_offline {
        out += " offline";
    }
    match node.place {
        Some(Place::Globe { latitude, longitude }) => write!(out, " at={latitude},{longitude}")?,
        Some(Place::Page { x, y }) => write!(out, " xy={x},{y}")?,
        None => {}
    }
    node.aliases.iter().try_for_each(|alias| write!(out, " alias={}", encode(alias)))?;
    Ok(if node.is_medium { out + " lan" } else { out })
}

/// The options that give each member's ties. A cable needs no name, since its ends tell it.
fn shares(topology: &Topology) -> HashMap<Element, Vec<String>> {
    let memberships = topology.ties.iter().flat_map(|Tie { kind, name, members }| {
        let option = match kind.word() {
            word if *kind == Kind::Cable || !kind.is_named() && name.is_empty() => {
                format!(" shares={word}")
            }
            word => format!(" shares={word}:{}", encode(name).replace('=', "%3D")),
        };
        members.iter().map(move |&member| (member, option.clone()))
    });
    memberships.into_group_map()
}

fn risks(risks: &[u32]) -> String {
    let numbers: Vec<_> = risks.iter().map(u32::to_string).collect();
    if risks.is_empty() { String::new() } else { format!(" risk={}", numbers.join(",")) }
}

fn is_unwritable(character: char) -> bool {
    character.is_whitespace() || character.is_control() || matches!(character, '#' | '\u{feff}')
}

/// A name that the format can hold is kept. Another is changed, and lives on as the label.
fn names(topology: &Topology) -> Vec<String> {
    let is_writable =
        |name: &str| !matches!(name, "" | "--" | "->") && !name.contains(is_unwritable);
    let old = || topology.nodes.iter().map(|node| node.name.clone());
    let mut taken: HashSet<_> =
        old().filter(|name| is_writable(name)).chain(["", "--", "->"].map(String::from)).collect();
    let rename = |(index, name): (usize, String)| {
        if is_writable(&name) {
            name
        } else {
            unique(name.replace(is_unwritable, "_"), index, &mut taken)
        }
    };
    old().enumerate().map(rename).collect()
}

fn encode(label: &str) -> String {
    let mut encoded = String::new();
    for character in label.chars() {
        if is_unwritable(character) || character == '%' {
            encoded.extend(character.to_string().bytes().map(percent_encode_byte));
        } else {
            encoded.push(character);
        }
    }
    encoded
}
