//! Writes Graphviz. Nodes are known by number, so a name is only ever a label.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::picture::{Edge, Form, HYPERARC_KEY, Node, PLAIN_COLOUR, Picture, ROUTE_COLOURS};
use crate::terminal::printable;

pub fn render(picture: &Picture) -> Result<String, fmt::Error> {
    let key = picture.has_hyperarcs().then(|| format!("A dot is a {HYPERARC_KEY}."));
    let heading = [&picture.title].into_iter().chain(&key).chain(&picture.doubts);
    let heading = heading.map(|it| escaped(it)).join("\\n");
    let mut out = format!("digraph twinpath {{\n  label=\"{heading}\"; labelloc=t; rankdir=LR;\n");
    picture.nodes.iter().enumerate().try_for_each(|(at, it)| node(&mut out, at, it))?;
    picture.edges.iter().enumerate().try_for_each(|(at, it)| edge(&mut out, at, it))?;
    Ok(out + "}\n")
}

fn node(out: &mut String, number: usize, node: &Node) -> fmt::Result {
    write!(out, "  n{number} [label=\"{}\", {}", escaped(&node.caption), pen(&node.role.routes))?;
    if let Some(mark) = node.role.mark {
        write!(out, ", style=filled, fillcolor=\"{}\"", mark.colour())?;
    }
    let shape = match node.form {
        Form::Router => "ellipse",
        Form::NoTransit => "box",
        Form::Lan => "hexagon",
    };
    writeln!(out, ", shape={shape}, peripheries={}];", 1 + u8::from(node.is_end))
}

fn edge(out: &mut String, number: usize, edge: &Edge) -> fmt::Result {
    let routes = &edge.role.routes;
    let from = match edge.tails[..] {
        [tail] if !edge.is_hyperarc() => format!("n{tail}"),
        _ => format!("junction{number}"),
    };
    if edge.is_hyperarc() {
        writeln!(out, "  {from} [shape=point, width=0.12, {}];", pen(routes))?;
        for tail in &edge.tails {
            writeln!(out, "  n{tail} -> {from} [dir=none, {}];", line(routes))?;
        }
    }
    let mut label = edge.weight.to_string();
    let mut direction = if edge.back.is_some() { "dir=none" } else { "dir=forward" };
    if let Some(back) = edge.other_weight() {
        write!(label, "/{back}")?;
        // The first weight applies towards the solid head, and the second towards the hollow one.
        direction = "dir=both, arrowtail=empty";
    }
    if let Some(mark) = edge.role.mark {
        write!(label, " ({})", mark.meaning())?;
    }
    // The weight stands once, by a head that a route needs if there is one.
    let heads = edge.heads.iter().map(|head| (head.node, edge.routes_to(head)));
    for (head, routes) in heads.sorted_by_key(|it| it.1.is_empty()) {
        let label = std::mem::take(&mut label);
        writeln!(out, "  {from} -> n{head} [label=\"{label}\", {direction}, {}];", line(&routes))?;
    }
    Ok(())
}

fn line(routes: &[usize]) -> String {
    let is_dashed = routes.first().is_some_and(|&first| first > 0);
    pen(routes) + if is_dashed { ", style=dashed" } else { "" }
}

fn pen(routes: &[usize]) -> String {
    if routes.is_empty() {
        return format!("color=\"{PLAIN_COLOUR}\"");
    }
    format!(
        "color=\"{}\", penwidth=3",
        routes.iter().map(|&route| ROUTE_COLOURS[route]).format(":")
    )
}

/// Graphviz expands backslash sequences and HTML entities even in a quoted string.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
