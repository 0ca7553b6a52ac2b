//! Notes on what a file says clearly, but its author may not have meant.

use super::document::Document;
use super::{Options, weights};
use crate::terminal::quoted;

pub fn node_costs(document: &Document, options: &Options) -> Option<String> {
    let usual = weights::USUAL_NAMES.into_iter().chain(["delay", "latency"]);
    let mut names = options.weight.as_deref().into_iter().chain(usual);
    let has = |name: &&str| {
        document.nodes.iter().any(|(_, it)| it.number(&[name]).is_some_and(|cost| cost != 0.0))
    };
    names
        .find(has)
        .map(|name| format!("ignored the nodes' {}: only edges have a cost", quoted(name)))
}
