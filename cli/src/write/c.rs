//! Writes C source: a constant for each node, and a table that `tp_load` takes.
//!
//! Everything is `static`, so the result serves as a header.

use std::collections::HashSet;

use anyhow::Result;
use indoc::formatdoc;
use itertools::Itertools;
use twinpath::NodeId;

use super::{doubts_note, unique};
use crate::doubts::Doubt;
use crate::engine;
use crate::read::Notes;
use crate::reduction::{Reduction, Start};
use crate::topology::Topology;

/// The table is the network's reduction for routes that start with all of `sources`.
pub fn render(
    mut file: Topology,
    sources: &[NodeId],
    prefix: &str,
    notes: &mut Notes,
) -> Result<String> {
    let remarks = remarks(&mut file, notes);
    let reduction = Reduction::new(&file, Start::All(sources))?;
    let topology = reduction.plain();
    let upper = prefix.to_uppercase();
    let constants = constants(topology, &upper);
    let sources = sources.iter().map(|source| &*constants[source.0 as usize]).collect_vec();
    let ids = constants.iter().enumerate().map(|(id, name)| format!("    {name} = {id},\n"));
    let names = topology.nodes.iter().map(|node| format!("    {}, \\\n", literal(node.caption())));
    let mut arrays = Arrays { prefix, source: String::new() };
    let rows = rows(topology, &constants, &mut arrays);
    let closed = topology.nodes.iter().zip(&constants).filter(|(node, _)| node.no_transit);
    let closed = arrays.define("no_transit", closed.map(|(_, constant)| constant));
    let (table, definition) = match &rows.concat()[..] {
        "" => ("NULL".to_owned(), String::new()),
        rows => {
            let definition = format!("static const tp_edge {prefix}_edges[] = {{\n{rows}}};\n\n");
            (format!("{prefix}_edges"), definition)
        }
    };
    let more = match rows.len() - topology.edges.len() {
        0 => String::new(),
        count => format!(" + {count}"),
    };
    Ok(formatdoc! {r#"
        /* Written by `twinpath export`. Load it with tp_load(router, &{prefix}_topology). */
        {remarks}#ifndef {upper}_TOPOLOGY_H
        #define {upper}_TOPOLOGY_H

        #include "twinpath.h"

        {sizes}{reduced}
        enum {{
        {ids}}};

        /* To name the nodes: const char *const names[] = {upper}_NAMES; */
        #define {upper}_NAMES {{ \
        {names}}}

        {arrays}{definition}static const tp_topology {prefix}_topology = {{
            sizeof(tp_topology), {upper}_NODES, {table}, {upper}_EDGES{more}, {closed}}};

        #endif
        "#,
        sizes = sizes(topology, &upper),
        reduced = about_reduction(&reduction, &sources, &upper),
        ids = ids.format(""),
        names = names.format(""),
        arrays = arrays.source,
    })
}

/// What firmware must know of a table that is not the file's network as it stands.
fn about_reduction(reduction: &Reduction<'_>, sources: &[&str], upper: &str) -> String {
    let mut text = String::new();
    let Topology { nodes, edges, .. } = reduction.file;
    if reduction.plain().nodes.len() > nodes.len() {
        text += &formatdoc! {"

            /* An edge with several heads leads to an added node, and a free arc from there to each head.
             * The nodes and edges from these numbers on are such additions. */
            #define {upper}_OWN_NODES {}
            #define {upper}_OWN_EDGES {}
            ",
            nodes.len(),
            edges.len(),
        };
    }
    if let [source, others @ ..] = sources {
        text += "\n/* The table is for routes from this node alone. */\n";
        text.extend(others.iter().map(|other| format!("/* It also stands for {other}. */\n")));
        text += &format!("#define {upper}_SOURCE {source}\n");
    }
    text
}

/// Turns the ties that are certain into risk groups. Comments say what the table cannot.
fn remarks(topology: &mut Topology, notes: &mut Notes) -> String {
    let named = topology.risk_names.len();
    topology.enforce_for_any_rule();
    let mut remarks = Vec::new();
    if topology.risk_names.len() > named {
        let advice = "edges that share an interface, a radio or a switch are in a risk group, so use \
            TP_DISJOINT_NODES_AND_RISKS or TP_DISJOINT_LINKS_AND_RISKS";
        notes.push(advice.to_owned());
        remarks.push(format!("Note: {advice}."));
    }
    if !topology.lan_groups.is_empty() {
        let advice = "each LAN is in a risk group, so that it fails as one under \
            TP_DISJOINT_LINKS_AND_RISKS; under TP_DISJOINT_LINKS two routes may cross it";
        notes.push(advice.to_owned());
        remarks.push(format!("Note: {advice}."));
    }
    if topology.nodes.iter().any(|node| node.weight > 0) {
        remarks.push("Each weight includes that of the node that the edge enters.".to_owned());
    }
    notes.extend(doubts_note(topology, "comments"));
    // The table numbers the edges, not the file's entries, and takes no flags.
    let entries = topology.entries.take();
    topology.may_be_mirrored = false;
    let doubts = topology.ties.iter().map(|tie| Doubt::about(tie, topology).sentence(topology));
    remarks.extend(doubts.map(|sentence| format!("Doubt: {sentence}.")));
    topology.entries = entries;
    let lans = topology.nodes.iter().filter(|node| node.is_medium);
    remarks
        .extend(lans.map(|node| format!("{} is part of a LAN, and so no destination.", node.name)));
    remarks.iter().map(|remark| comment(remark)).collect()
}

/// A comment in plain ASCII, which nothing in `text` can end or nest.
fn comment(text: &str) -> String {
    let is_safe = |it: char| matches!(it, ' '..='~') && !matches!(it, '*' | '?');
    format!("/* {} */\n", deunicode::deunicode(text).replace(|it| !is_safe(it), "_"))
}

fn sizes(topology: &Topology, upper: &str) -> String {
    let capacity = engine::capacity(topology);
    let mut macros = vec![
        ("WEIGHTS", literal(&topology.weights.to_string())),
        ("NODES", capacity.nodes.to_string()),
        ("EDGES", capacity.edges.to_string()),
        ("TAILS", capacity.tails.to_string()),
        ("RISKS", capacity.risks.to_string()),
    ];
    let counts = format!("{upper}_NODES, {upper}_EDGES, {upper}_TAILS, {upper}_RISKS");
    if capacity.node_risks == 0 {
        macros.push(("CAPACITY", format!("TP_CAPACITY({counts})")));
        macros.push(("MEMORY_SIZE", format!("TP_MEMORY_SIZE({counts})")));
    } else {
        let counts = format!("{counts}, {upper}_RISKS_OF_NODES");
        macros.push(("RISKS_OF_NODES", capacity.node_risks.to_string()));
        macros.push(("CAPACITY", format!("TP_SET_CAPACITY({counts})")));
        macros.push(("MEMORY_SIZE", format!("TP_SET_MEMORY_SIZE({counts}, 2)")));
    }
    macros.iter().map(|(name, value)| format!("#define {upper}_{name} {value}\n")).collect()
}

/// A `tp_edge` for each edge, and then for each node that is in risk groups or is a medium.
fn rows(topology: &Topology, constants: &[String], arrays: &mut Arrays<'_>) -> Vec<String> {
    let mut rows = Vec::new();
    let unsigned = |number: &u32| format!("{number}u");
    for (id, edge) in topology.edges.iter().enumerate() {
        let names = edge.tails.iter().map(|tail| &*constants[tail.0 as usize]).collect_vec();
        let (kind, tail, tails) = match (edge.back, &names[..]) {
            (Some(_), &[tail]) => ("TP_LINK", tail, &[][..]),
            (None, &[tail]) => ("TP_ARC", tail, &[][..]),
            (_, tails) => ("TP_HYPERARC", "0", tails),
        };
        let tails = arrays.define(&format!("tails_{id}"), tails.iter());
        let risks = arrays.define(&format!("risks_{id}"), edge.risks.iter().map(unsigned));
        let head = &constants[edge.head.0 as usize];
        let weights = [edge.weight, edge.back.unwrap_or(0)];
        let weights = weights.iter().map(unsigned).join(", ");
        rows.push(format!("    {{{kind}, {tail}, {head}, {weights}, {tails}, {risks}}},\n"));
    }
    for (id, node) in topology.nodes.iter().enumerate().filter(|(_, node)| !node.risks.is_empty()) {
        let risks = arrays.define(&format!("node_risks_{id}"), node.risks.iter().map(unsigned));
        let node = &constants[id];
        rows.push(format!("    {{TP_NODE_RISKS, 0, {node}, 0u, 0u, NULL, 0, {risks}}},\n"));
    }
    for (node, _) in constants.iter().zip(&topology.nodes).filter(|(_, node)| node.is_medium) {
        rows.push(format!("    {{TP_MEDIUM, 0, {node}, 0u, 0u, NULL, 0, NULL, 0}},\n"));
    }
    rows
}

struct Arrays<'a> {
    prefix: &'a str,
    source: String,
}

impl Arrays<'_> {
    /// Defines one unless it would be empty, and returns "pointer, count".
    fn define(&mut self, name: &str, items: impl Iterator<Item: ToString>) -> String {
        let name = format!("{}_{name}", self.prefix);
        let items = items.map(|it| it.to_string()).collect_vec();
        if items.is_empty() {
            return "NULL, 0".to_owned();
        }
        self.source += &format!("static const uint32_t {name}[] = {{{}}};\n", items.join(", "));
        format!("{name}, {}", items.len())
    }
}

fn constants(topology: &Topology, upper: &str) -> Vec<String> {
    let mut taken = HashSet::new();
    let constant = |(index, node): (usize, &crate::topology::Node)| {
        let ascii = deunicode::deunicode(node.caption()).to_uppercase();
        let words = ascii.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        let name: String = words.format("_").to_string().chars().take(48).collect();
        let name = if name.is_empty() { index.to_string() } else { name };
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
