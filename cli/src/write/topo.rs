//! Writes a `.topo` file that reads back as the same network, with the same ids.

use std::collections::HashSet;
use std::fmt::{self, Write};

use percent_encoding::percent_encode_byte;

use super::unique;
use crate::read::Notes;
use crate::terminal::{counted, printable, quoted};
use crate::topology::{Place, Topology};

pub fn render(topology: &Topology, notes: &mut Notes) -> Result<String, fmt::Error> {
    let names = names(topology);
    let mut renamed = topology.nodes.iter().zip(&names).filter(|(node, name)| node.name != **name);
    if let Some((node, name)) = renamed.next() {
        let (count, old, new) =
            (counted(renamed.count() + 1, "node"), quoted(&node.name), quoted(name));
        notes.push(format!(
            "renamed {count} whose names a .topo file cannot hold, such as {old} to {new}"
        ));
    }

    let mut out = format!("# Weights: {}\n", printable(&topology.weights.to_string()));
    for (risk, name) in &topology.risk_names {
        writeln!(out, "# Risk group {risk} is {}", printable(name))?;
    }
    for (node, name) in topology.nodes.iter().zip(&names) {
        write!(out, "node {name}{}", risks(&node.risks))?;
        if let Some(label) = node.label.as_ref().or(Some(&node.name).filter(|old| *old != name)) {
            write!(out, " label={}", encode(label))?;
        }
        match node.place {
            Some(Place::Globe { latitude, longitude }) => {
                writeln!(out, " at={latitude},{longitude}")?
            }
            Some(Place::Page { x, y }) => writeln!(out, " xy={x},{y}")?,
            None => writeln!(out)?,
        }
        if node.no_transit {
            writeln!(out, "node {name} no-transit")?;
        }
    }
    for edge in &topology.edges {
        for tail in &edge.tails {
            write!(out, "{} ", names[tail.0 as usize])?;
        }
        write!(out, "{} {} {}", edge.arrow(), names[edge.head.0 as usize], edge.weight)?;
        if let Some(back) = edge.back.filter(|&back| back != edge.weight) {
            write!(out, " back={back}")?;
        }
        writeln!(out, "{}", risks(&edge.risks))?;
    }
    Ok(out)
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
