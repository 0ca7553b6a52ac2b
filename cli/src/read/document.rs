//! What the foreign formats have in common: nodes, and entries that join them, with attributes.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use twinpath::NodeId;
use unicode_normalization::UnicodeNormalization;

use super::attributes::Attributes;
use super::{Line, Notes, check_counts, names};
use crate::terminal::quoted;
use crate::topology::Node;

/// One of the file's edges, or one direction of it.
#[derive(Default)]
pub struct Entry {
    pub ends: [String; 2],
    /// `None` where the file does not say.
    pub directed: Option<bool>,
    pub attributes: Attributes,
    pub line: Option<Line>,
    /// It counts only if the other end reports the same cable, as in a link-state protocol.
    pub needs_confirming: bool,
    /// What both directions of one cable have in common, such as their subnet.
    pub cable: Option<String>,
    /// The protocol would not use it.
    pub is_closed: bool,
    /// It leads through or out of a LAN, and so is no hop of its own.
    pub is_inner: bool,
}

impl Entry {
    pub fn new(from: &str, to: &str, attributes: Attributes) -> Self {
        Self { ends: [from.to_owned(), to.to_owned()], attributes, ..Self::default() }
    }

    pub fn arc(from: &str, to: &str, attributes: Attributes) -> Self {
        Self { directed: Some(true), ..Self::new(from, to, attributes) }
    }

    /// Says which entry `error` is about.
    pub fn blame(&self, index: usize, error: anyhow::Error) -> anyhow::Error {
        let [from, to] = self.ends.each_ref().map(|end| quoted(end));
        let error = error.context(format!("edge {index} from {from} to {to}"));
        self.line.into_iter().fold(error, anyhow::Error::context)
    }
}

/// What a format means by an entry.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Listing {
    #[default]
    Edges,
    Directions,
}

#[derive(Default)]
pub struct Document {
    pub nodes: Vec<(Node, Attributes)>,
    /// By composed name, since an accented letter can be stored in two ways that look the same.
    ids: HashMap<String, NodeId>,
    /// `None` for an address that several nodes claim.
    aliases: HashMap<String, Option<NodeId>>,
    pub entries: Vec<Entry>,
    pub listing: Listing,
    /// The attribute to take weights from unless the user names one.
    pub default_weight: Option<String>,
    /// Whether the file's dialect suggests that a point may group thousands.
    pub may_group_by_points: bool,
}

impl Document {
    pub fn listing(listing: Listing) -> Self {
        Self { listing, ..Self::default() }
    }

    pub fn add_node(&mut self, name: &str, attributes: Attributes) -> Result<()> {
        let id = NodeId(self.nodes.len() as u32);
        ensure!(
            self.ids.insert(name.nfc().collect(), id).is_none(),
            "two nodes have the id {}",
            quoted(name)
        );
        let node = Node {
            label: attributes.get(&["label", "name", "hostname"]).map(str::to_owned),
            place: attributes.place(),
            no_transit: attributes.flag("no-transit")?.unwrap_or(false),
            ..Node::named(name)
        };
        self.nodes.push((node, attributes));
        check_counts(self.nodes.len(), 0)
    }

    /// Gives the latest node another address.
    pub fn add_alias(&mut self, alias: &str) {
        let id = Some(NodeId(self.nodes.len().saturating_sub(1) as u32));
        let owner = self.aliases.entry(alias.to_owned()).or_insert(id);
        *owner = id.filter(|_| *owner == id);
        if let Some((node, _)) = self.nodes.last_mut() {
            node.aliases.push(alias.to_owned());
        }
    }

    pub fn knows(&self, name: &str) -> bool {
        self.ids.contains_key(&name.nfc().collect::<String>()) || self.aliases.contains_key(name)
    }

    pub fn id(&self, name: &str) -> Result<NodeId> {
        if let Some(&id) = self.ids.get(&name.nfc().collect::<String>()) {
            return Ok(id);
        }
        let owner = self
            .aliases
            .get(name)
            .with_context(|| format!("no node has the id {}", quoted(name)))?;
        owner.with_context(|| format!("several nodes have the address {}", quoted(name)))
    }

    /// An edge may take two entries, so edges are counted once they are made.
    pub fn add_entry(&mut self, entry: Entry) -> Result<()> {
        self.entries.push(entry);
        check_counts(0, self.entries.len().div_ceil(2))
    }

    /// For formats that list edges only.
    pub fn add_nodes_of_entries(&mut self, notes: &mut Notes) -> Result<()> {
        let names: Vec<_> = self.entries.iter().flat_map(|entry| entry.ends.clone()).collect();
        for name in names {
            if !self.knows(&name) {
                self.add_node(&name, Attributes::default())?;
            }
        }
        notes.extend(names::look_alikes(self.nodes.iter().map(|(node, _)| &node.name)));
        Ok(())
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.attributes.get(&[name]).is_some())
    }
}
