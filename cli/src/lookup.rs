//! Finds the node that a user means.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use twinpath::NodeId;
use unicode_normalization::UnicodeNormalization;

use crate::terminal::{self, quoted};
use crate::topology::Topology;

const MOST_SUGGESTIONS: usize = 5;

pub struct Lookup<'a> {
    topology: &'a Topology,
    by_name: HashMap<&'a str, NodeId>,
    /// By every composed name, label and alias: an accented letter can be stored in two ways.
    by_text: HashMap<String, Vec<NodeId>>,
    /// The names that have been noted as being a label too.
    noted: RefCell<HashSet<NodeId>>,
}

impl<'a> Lookup<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        let by_name = topology.node_ids().map(|id| (topology.node(id).name.as_str(), id)).collect();
        let mut by_text = HashMap::<_, Vec<_>>::new();
        for (id, node) in topology.node_ids().zip(&topology.nodes) {
            for text in [&node.name].into_iter().chain(&node.label).chain(&node.aliases) {
                let ids = by_text.entry(text.nfc().collect::<String>()).or_default();
                ids.extend(Some(id).filter(|id| ids.last() != Some(id)));
            }
        }
        Self { topology, by_name, by_text, noted: RefCell::default() }
    }

    pub fn knows(&self, wanted: &str) -> bool {
        self.by_text.contains_key(&wanted.nfc().collect::<String>())
    }

    /// By name, or else by a label or an alias that only one node has.
    pub fn find(&self, wanted: &str) -> Result<NodeId> {
        let matches = self.by_text.get(&wanted.nfc().collect::<String>()).map_or(&[][..], |it| it);
        if let Some(&id) = self.by_name.get(wanted) {
            let other = matches.iter().find(|&&other| other != id);
            if let Some(&other) = other.filter(|_| self.noted.borrow_mut().insert(id)) {
                let wanted = quoted(wanted);
                let other = quoted(&self.topology.node(other).name);
                let note = format!(
                    "took {wanted} as an id; it is also the label of the node whose id is {other}"
                );
                terminal::warn("note", &note);
            }
            return Ok(id);
        }
        match matches[..] {
            [id] => Ok(id),
            [] => bail!("no node is called {}{}", quoted(wanted), self.suggestions(wanted)),
            _ => {
                let ids = matches.iter().take(20).map(|&id| quoted(&self.topology.node(id).name));
                let count = matches.len();
                let wanted = quoted(wanted);
                bail!("{count} nodes are labelled {wanted}; use an id: {}", ids.format(", "))
            }
        }
    }

    /// The same for each name. A node that is named twice counts once.
    pub fn find_all<'n>(&self, names: impl IntoIterator<Item = &'n String>) -> Result<Vec<NodeId>> {
        names.into_iter().map(|name| self.find(name)).process_results(|ids| ids.unique().collect())
    }

    /// As [`Self::find`], for a place where a LAN makes no sense.
    pub fn find_router(&self, wanted: &str) -> Result<NodeId> {
        let id = self.find(wanted)?;
        ensure!(!self.topology.node(id).is_medium, "{} is a LAN, not a router", quoted(wanted));
        Ok(id)
    }

    fn suggestions(&self, wanted: &str) -> String {
        let fold = |text: &str| {
            deunicode::deunicode(text).to_lowercase().chars().take(100).collect::<String>()
        };
        let wanted = fold(wanted);
        let texts =
            self.topology.nodes.iter().flat_map(|node| [node.name.as_str(), node.caption()]);
        let mut near: Vec<_> = texts
            .map(|text| (strsim::jaro_winkler(&fold(text), &wanted), text))
            .filter(|&(likeness, _)| likeness > 0.8)
            .collect();
        near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        near.dedup();
        let near = near.iter().take(MOST_SUGGESTIONS).map(|(_, text)| quoted(text)).join(" or ");
        if near.is_empty() { near } else { format!("; did you mean {near}?") }
    }
}
