//! Writes C source: a constant for each node, and a table that `tp_load` takes.
//!
//! Everything is `static`, so the result serves as a header.

use std::collections::HashSet;
use std::fmt::{self, Write};

use super::unique;
use crate::engine;
use crate::topology::Topology;

pub fn render(topology: &Topology, prefix: &str) -> Result<String, fmt::Error> {
    let upper = prefix.to_uppercase();
    let capacity = engine::capacity(topology);
    let constants = constants(topology, &upper);
    let (nodes, edges) = (capacity.nodes, capacity.edges);
    let mut out = String::new();
    writeln!(
        out,
        "/* Written by `twinpath export`. Load it with tp_load(router, &{prefix}_topology). */"
    )?;
    writeln!(
        out,
        "#ifndef {upper}_TOPOLOGY_H\n#define {upper}_TOPOLOGY_H\n\n#include \"twinpath.h\"\n"
    )?;
    writeln!(out, "#define {upper}_WEIGHTS {}", literal(&topology.weights.to_string()))?;
    writeln!(out, "#define {upper}_NODES {nodes}\n#define {upper}_EDGES {edges}")?;
    writeln!(
        out,
        "#define {upper}_TAILS {}\n#define {upper}_RISKS {}",
        capacity.tails, capacity.risks
    )?;
    let counts = format!("{upper}_NODES, {upper}_EDGES, {upper}_TAILS, {upper}_RISKS");
    if capacity.node_risks == 0 {
        writeln!(out, "#define {upper}_CAPACITY TP_CAPACITY({counts})")?;
        writeln!(out, "#define {upper}_MEMORY_SIZE TP_MEMORY_SIZE({counts})\n")?;
    } else {
        let counts = format!("{counts}, {upper}_RISKS_OF_NODES");
        writeln!(out, "#define {upper}_RISKS_OF_NODES {}", capacity.node_risks)?;
        writeln!(out, "#define {upper}_CAPACITY TP_SET_CAPACITY({counts})")?;
        writeln!(out, "#define {upper}_MEMORY_SIZE TP_SET_MEMORY_SIZE({counts}, 2)\n")?;
    }

    writeln!(out, "enum {{")?;
    for (id, constant) in constants.iter().enumerate() {
        writeln!(out, "    {constant} = {id},")?;
    }
    writeln!(out, "}};\n\n/* To name the nodes: const char *const names[] = {upper}_NAMES; */")?;
    writeln!(out, "#define {upper}_NAMES {{ \\")?;
    for node in &topology.nodes {
        writeln!(out, "    {}, \\", literal(node.caption()))?;
    }
    writeln!(out, "}}\n")?;

    let mut rows = Vec::new();
    for (id, edge) in topology.edges.iter().enumerate() {
        let names: Vec<_> =
            edge.tails.iter().map(|tail| constants[tail.0 as usize].clone()).collect();
        let (kind, tail, tails) = match (edge.back, &names[..]) {
            (Some(_), [tail]) => ("TP_LINK", tail.as_str(), &[][..]),
            (None, [tail]) => ("TP_ARC", tail.as_str(), &[][..]),
            _ => ("TP_HYPERARC", "0", &names[..]),
        };
        let tails = array(&mut out, &format!("{prefix}_tails_{id}"), tails)?;
        let risks: Vec<_> = edge.risks.iter().map(|risk| format!("{risk}u")).collect();
        let risks = array(&mut out, &format!("{prefix}_risks_{id}"), &risks)?;
        let (head, weight, back) =
            (&constants[edge.head.0 as usize], edge.weight, edge.back.unwrap_or(0));
        rows.push(format!(
            "    {{{kind}, {tail}, {head}, {weight}u, {back}u, {tails}, {risks}}},\n"
        ));
    }
    for (id, node) in topology.nodes.iter().enumerate().filter(|(_, node)| !node.risks.is_empty()) {
        let risks: Vec<_> = node.risks.iter().map(|risk| format!("{risk}u")).collect();
        let risks = array(&mut out, &format!("{prefix}_node_risks_{id}"), &risks)?;
        rows.push(format!(
            "    {{TP_NODE_RISKS, 0, {}, 0u, 0u, NULL, 0, {risks}}},\n",
            constants[id]
        ));
    }
    let more = rows.len() - topology.edges.len();
    let row_count =
        format!("{upper}_EDGES{}", if more == 0 { String::new() } else { format!(" + {more}") });
    let closed = topology.nodes.iter().zip(&constants).filter(|(node, _)| node.no_transit);
    let closed: Vec<_> = closed.map(|(_, constant)| constant.clone()).collect();
    let closed = array(&mut out, &format!("{prefix}_no_transit"), &closed)?;
    let table = if rows.is_empty() { "NULL".to_owned() } else { format!("{prefix}_edges") };
    if !rows.is_empty() {
        writeln!(out, "static const tp_edge {table}[] = {{\n{}}};\n", rows.concat())?;
    }
    writeln!(out, "static const tp_topology {prefix}_topology = {{")?;
    writeln!(
        out,
        "    sizeof(tp_topology), {upper}_NODES, {table}, {row_count}, {closed}}};\n\n#endif"
    )?;
    Ok(out)
}

/// Defines an array unless it would be empty, and returns "pointer, count".
fn array(out: &mut String, name: &str, items: &[String]) -> Result<String, fmt::Error> {
    if items.is_empty() {
        return Ok("NULL, 0".to_owned());
    }
    writeln!(out, "static const uint32_t {name}[] = {{{}}};", items.join(", "))?;
    Ok(format!("{name}, {}", items.len()))
}

fn constants(topology: &Topology, upper: &str) -> Vec<String> {
    let mut taken = HashSet::new();
    let constant = |(index, node): (usize, &crate::topology::Node)| {
        let ascii = deunicode::deunicode(node.caption()).to_uppercase();
        let words: Vec<_> = ascii
            .split(|it: char| !it.is_ascii_alphanumeric())
            .filter(|it| !it.is_empty())
            .collect();
        let name = if words.is_empty() {
            index.to_string()
        } else {
            words.join("_").chars().take(48).collect()
        };
        unique(format!("{upper}_NODE_{name}"), index, &mut taken)
    };
    topology.nodes.iter().enumerate().map(constant).collect()
}

/// A string literal in plain ASCII. Octal escapes end after three digits, whatever follows, and
/// an escaped `?` cannot start a trigraph.
fn literal(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
