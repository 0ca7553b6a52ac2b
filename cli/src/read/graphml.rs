//! GraphML. Graphs nested in a node are flattened into the outer one.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::{Node, ParsingOptions};
use xmlparser::{ElementEnd, Token};

use super::MAX_DEPTH;
use super::attributes::{Attributes, truth};
use super::document::{Document, Entry};
use super::text::Lines;
use crate::terminal::quoted;

const MAX_KEYS: usize = 256;
/// A default is copied to every node or edge, so a long one is not a value that we could use.
const MAX_DEFAULT: usize = 200;

/// A declared attribute.
struct Key<'a> {
    name: &'a str,
    domain: &'a str,
    default: Option<&'a str>,
}

pub fn parse(text: &str) -> Result<Document> {
    let lines = Lines::new(text);
    let xml = text.trim_start();
    let line = |node: Node<'_, '_>| lines.at(text.len() - xml.len() + node.range().start);
    check_nesting(xml)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let tree =
        roxmltree::Document::parse_with_options(xml, options).context("not well-formed XML")?;
    let root = tree.root_element();
    ensure!(root.has_tag_name("graphml"), "expected <graphml>, found <{}>", root.tag_name().name());
    let mut graphs = root.children().filter(|it| it.has_tag_name("graph"));
    let graph = graphs.next().context("the file has no <graph>")?;
    ensure!(
        graphs.next().is_none(),
        "the file has more than one graph: save each in a file of its own"
    );

    let keys: HashMap<_, _> =
        root.children().filter(|it| it.has_tag_name("key")).filter_map(declare).collect();
    ensure!(keys.len() <= MAX_KEYS, "the file declares more than {MAX_KEYS} keys");
    let mut document = Document::default();
    // What an application keeps in <data> is its own, whatever it is called.
    let is_own = |it: &Node<'_, '_>| {
        it.parent().is_some_and(|parent| parent.has_tag_name("graph"))
            && it.tag_name().namespace() == graph.tag_name().namespace()
            && !it.ancestors().any(|it| it.has_tag_name("data"))
    };
    for element in graph.descendants().filter(is_own) {
        read_element(element, &keys, &mut document, line(element))
            .with_context(|| line(element))?;
    }
    Ok(document)
}

/// The tree parser recurses, so depth is checked first. Entities could hide more of it.
fn check_nesting(xml: &str) -> Result<()> {
    let mut depth = 0_usize;
    for token in xmlparser::Tokenizer::from(xml) {
        match token.context("not well-formed XML")? {
            Token::ElementEnd { end: ElementEnd::Open, .. } => depth += 1,
            Token::ElementEnd { end: ElementEnd::Close(..), .. } => depth = depth.saturating_sub(1),
            Token::EntityDeclaration { .. } => {
                bail!("the file declares XML entities, which are not supported")
            }
            _ => {}
        }
        ensure!(depth <= MAX_DEPTH, "elements are nested more than {MAX_DEPTH} deep");
    }
    Ok(())
}

fn declare<'a>(key: Node<'a, '_>) -> Option<(&'a str, Key<'a>)> {
    let id = key.attribute("id")?;
    let name = key.attribute("attr.name").filter(|name| name.len() <= MAX_DEFAULT).unwrap_or(id);
    let default = key.children().find(|it| it.has_tag_name("default")).and_then(|it| it.text());
    let default = default.filter(|value| value.len() <= MAX_DEFAULT);
    Some((id, Key { name, domain: key.attribute("for").unwrap_or("all"), default }))
}

fn read_element(
    element: Node<'_, '_>,
    keys: &HashMap<&str, Key<'_>>,
    document: &mut Document,
    line: super::Line,
) -> Result<()> {
    let kind = element.tag_name().name();
    let required = |name| {
        element.attribute(name).with_context(|| format!("the <{kind}> has no {}", quoted(name)))
    };
    match kind {
        "node" => document.add_node(required("id")?, attributes(element, keys)).map(drop),
        "edge" => {
            let by_default = element.parent().and_then(|graph| graph.attribute("edgedefault"));
            let directed = element.attribute("directed").or(by_default);
            let directed = directed.map(|it| truth("directed", it)).transpose()?;
            let entry =
                Entry::new(required("source")?, required("target")?, attributes(element, keys));
            document.add_entry(Entry { directed, line: Some(line), ..entry })
        }
        "hyperedge" => bail!("<hyperedge> is not supported: write hyperarcs in a .topo file"),
        _ => Ok(()),
    }
}

fn attributes(element: Node<'_, '_>, keys: &HashMap<&str, Key<'_>>) -> Attributes {
    let mut attributes = Attributes::default();
    let mut defaults: Vec<_> = keys.iter().filter(|(_, key)| key.default.is_some()).collect();
    defaults.retain(|(_, key)| key.domain == "all" || key.domain == element.tag_name().name());
    defaults.sort_by_key(|(id, _)| **id);
    for data in element.children().filter(|it| it.has_tag_name("data")) {
        let id = data.attribute("key").unwrap_or_default();
        let value: String =
            data.children().filter(Node::is_text).filter_map(|it| it.text()).collect();
        let name = keys.get(id).map_or(id, |key| key.name);
        attributes.add(name, &value);
        defaults.retain(|(_, key)| key.name != name);
        // yEd keeps a node's label and position in elements of its own.
        for inner in data.descendants() {
            match inner.tag_name().name() {
                "NodeLabel" => attributes.add("label", inner.text().unwrap_or_default()),
                "Geometry" => ["x", "y"].iter().for_each(|&axis| {
                    attributes.add(axis, inner.attribute(axis).unwrap_or_default())
                }),
                _ => {}
            }
        }
    }
    for (_, key) in defaults {
        attributes.add(key.name, key.default.unwrap_or_default());
    }
    attributes
}
