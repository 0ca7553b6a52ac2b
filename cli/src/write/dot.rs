//! Writes Graphviz. Nodes are known by number, so a name is only ever a label.

use std::fmt::{self, Write};

use twinpath::Element;

use super::picture::{PLAIN_COLOUR, Picture, ROUTE_COLOURS, SHARED_COLOUR};
use crate::terminal::printable;

pub fn render(picture: &Picture<'_>) -> Result<String, fmt::Error> {
    let topology = picture.topology;
    let mut out = format!(
        "digraph twinpath {{\n  label={}; labelloc=t; rankdir=LR;\n",
        string(&picture.title)
    );
    for id in topology.node_ids() {
        let (node, element) = (topology.node(id), Element::Node(id));
        write!(
            out,
            "  n{} [label={}, {}",
            id.0,
            string(node.caption()),
            pen(&picture.routes_using(element), false)
        )?;
        if picture.is_node_marked(id) {
            write!(out, ", style=filled, fillcolor=\"{SHARED_COLOUR}\"")?;
        }
        let shape = if node.no_transit { "box" } else { "ellipse" };
        writeln!(out, ", shape={shape}, peripheries={}];", 1 + u8::from(picture.is_end(id)))?;
    }
    for id in topology.edge_ids() {
        let (edge, routes) = (topology.edge(id), picture.routes_using(Element::Edge(id)));
        let style = pen(&routes, routes.first().is_some_and(|&first| first > 0));
        let mut from = format!("n{}", edge.tails[0].0);
        if edge.tails.len() > 1 {
            from = format!("junction{}", id.0);
            writeln!(out, "  {from} [shape=point, width=0.12, {}];", pen(&routes, false))?;
            for tail in &edge.tails {
                writeln!(out, "  n{} -> {from} [dir=none, {style}];", tail.0)?;
            }
        }
        let mut label = edge.weight.to_string();
        if let Some(back) = edge.back.filter(|&back| back != edge.weight) {
            write!(label, "/{back}")?;
        }
        if picture.is_edge_marked(id) {
            write!(label, " ({})", picture.meaning_of_marks())?;
        }
        let direction = if edge.back.is_some() { "none" } else { "forward" };
        writeln!(
            out,
            "  {from} -> n{} [label=\"{label}\", dir={direction}, {style}];",
            edge.head.0
        )?;
    }
    Ok(out + "}\n")
}

fn pen(routes: &[usize], is_dashed: bool) -> String {
    if routes.is_empty() {
        return format!("color=\"{PLAIN_COLOUR}\"");
    }
    let colours: Vec<_> = routes.iter().map(|&route| ROUTE_COLOURS[route]).collect();
    format!(
        "color=\"{}\", penwidth=3{}",
        colours.join(":"),
        if is_dashed { ", style=dashed" } else { "" }
    )
}

/// Graphviz expands backslash sequences and HTML entities even in a quoted string.
fn string(text: &str) -> String {
    format!(
        "\"{}\"",
        printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    )
}
