//! Weights on nodes: `--node-weight`.

use anyhow::{Context, Result, ensure};
use heck::ToSnakeCase;
use itertools::Itertools;

use crate::read::Options;
use crate::read::attributes::{Attributes, key};
use crate::read::document::Document;
use crate::read::number::{self, Decimal};
use crate::terminal::quoted;

/// An attribute with one of these words in its name may be a cost.
const COST_WORDS: &str = "weight cost metric delay latency penalty processing residence";

/// Each node's weight, in the file's units. One without the attribute costs nothing.
pub fn read(document: &Document, name: &str, mark: Option<Decimal>) -> Result<Vec<f64>> {
    let texts = || document.nodes.iter().filter_map(|(_, attributes)| attributes.get(&[name]));
    ensure!(
        texts().next().is_some(),
        "--node-weight: no node has {}{}",
        quoted(name),
        choices(document)
    );
    let mark = mark.or_else(|| Decimal::evident_in(texts()));
    let weight = |attributes: &Attributes| {
        let texts = attributes.all(name);
        ensure!(texts.iter().all_equal(), "it has more than one {}", quoted(name));
        let Some(text) = texts.first() else { return Ok(0.0) };
        let value = number::parse(text, mark, document.may_group_by_points)?;
        let most = u32::MAX;
        ensure!(
            (0.0..=most.into()).contains(&value),
            "the weight {text} is not between 0 and {most}"
        );
        Ok(value)
    };
    let nodes = document.nodes.iter();
    nodes
        .map(|(node, it)| weight(it).with_context(|| format!("node {}", quoted(&node.name))))
        .collect()
}

/// The attributes in which some node has a number other than 0.
fn figures(document: &Document) -> impl Iterator<Item = &str> {
    let attributes = document.nodes.iter().flat_map(|(_, attributes)| attributes.iter());
    let is_figure =
        |text: &str| number::is_number(text) && text.contains(|it| matches!(it, '1'..='9'));
    attributes.filter(move |(_, text)| is_figure(text)).map(|(name, _)| name).unique()
}

fn choices(document: &Document) -> String {
    match figures(document).take(12).map(quoted).join(", ") {
        none if none.is_empty() => none,
        names => format!("; they have numbers in {names}"),
    }
}

/// A note on what looks like a cost on nodes, but is not used. Edges are weighed by `of_edges`.
pub fn unused(document: &Document, of_edges: &str, options: &Options) -> Option<String> {
    let is_cost = |name: &&str| {
        let is_word = |word: &str| COST_WORDS.split(' ').contains(&word.trim_end_matches('s'));
        key(name) == key(of_edges)
            || name.to_snake_case().split(|it: char| !it.is_alphabetic()).any(is_word)
    };
    let used = options.node_weight.as_deref().map(key);
    let names = figures(document).filter(is_cost).filter(|it| Some(key(it)) != used);
    let names = names.take(5).map(quoted).join(" and ");
    (!names.is_empty())
        .then(|| format!("ignored the nodes' {names}: --node-weight names a cost on nodes"))
}
