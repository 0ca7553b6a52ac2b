//! Finds the node that a user means.

use std::collections::HashMap;

use anyhow::{Result, bail};
use twinpath::NodeId;
use unicode_normalization::UnicodeNormalization;

use crate::terminal::quoted;
use crate::topology::Topology;

const MOST_SUGGESTIONS: usize = 5;

pub struct Lookup<'a> {
    topology: &'a Topology,
    by_name: HashMap<&'a str, NodeId>,
}

impl<'a> Lookup<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        let by_name = topology.node_ids().map(|id| (topology.node(id).name.as_str(), id)).collect();
        Self { topology, by_name }
    }

    /// By name, or else by a label that only one node has.
    pub fn find(&self, wanted: &str) -> Result<NodeId> {
        if let Some(&id) = self.by_name.get(wanted) {
            return Ok(id);
        }
        // An accented letter can be stored in two ways that look the same.
        let is_wanted = |text: &str| text.nfc().eq(wanted.nfc());
        let matches: Vec<_> = (self.topology.node_ids())
            .filter(|&id| {
                is_wanted(self.topology.node(id).caption())
                    || is_wanted(&self.topology.node(id).name)
            })
            .collect();
        match matches[..] {
            [id] => Ok(id),
            [] => bail!("no node is called {}{}", quoted(wanted), self.suggestions(wanted)),
            _ => {
                let ids: Vec<_> = matches
                    .iter()
                    .take(20)
                    .map(|&id| quoted(&self.topology.node(id).name))
                    .collect();
                bail!(
                    "{} nodes are labelled {}; use an id: {}",
                    matches.len(),
                    quoted(wanted),
                    ids.join(", ")
                )
            }
        }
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
        let near: Vec<_> =
            near.iter().take(MOST_SUGGESTIONS).map(|(_, text)| quoted(text)).collect();
        if near.is_empty() {
            String::new()
        } else {
            format!("; did you mean {}?", near.join(" or "))
        }
    }
}
