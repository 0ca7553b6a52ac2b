//! Notes on what a file says clearly, but its author may not have meant.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::document::Document;
use super::{Options, weights};
use crate::terminal::quoted;

/// Where edges introduce the nodes, a slip of the keyboard or a spreadsheet's `2.0` makes a new one.
pub fn look_alikes<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<String> {
    let fold = |name: &str| {
        let name = name.nfkc().collect::<String>().to_lowercase();
        let name = name.trim_end_matches(['.', ',', ';']);
        let whole = name.strip_suffix(".0").unwrap_or(name).parse::<i64>();
        whole.map_or(name.to_owned(), |number| number.to_string())
    };
    let mut seen = HashMap::new();
    let (one, other) = names.find_map(|name| Some((seen.insert(fold(name), name)?, name)))?;
    Some(format!("{} and {} look alike, but count as two nodes", quoted(one), quoted(other)))
}

pub fn node_costs(document: &Document, options: &Options) -> Option<String> {
    let mut names = options
        .weight
        .as_deref()
        .into_iter()
        .chain(weights::USUAL_NAMES)
        .chain(["delay", "latency"]);
    let has = |name: &&str| {
        document.nodes.iter().any(|(_, it)| it.number(&[name]).is_some_and(|cost| cost != 0.0))
    };
    names
        .find(has)
        .map(|name| format!("ignored the nodes' {}: only edges have a cost", quoted(name)))
}
