//! What the foreign formats have in common: nodes, and entries that join them, with attributes.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use twinpath::NodeId;
use unicode_normalization::UnicodeNormalization;

use super::attributes::Attributes;
use super::{Line, Notes, names};
use crate::limits::check_listed;
use crate::terminal::quoted;
use crate::ties::Kind;
use crate::topology::Node;

/// One of the file's edges, or one direction of it.
#[derive(Default)]
pub struct Entry {
    pub ends: [String; 2],
    /// `None` where the file does not say.
    pub directed: Option<bool>,
    pub attributes: Attributes,
    pub line: Option<Line>,
    pub pairing: Pairing,
    /// The interface at each end, where the reader knows it.
    pub ports: [Option<Port>; 2],
    /// The protocol would not use it.
    pub is_closed: bool,
    /// It leads through or out of a LAN, and so is free, and no hop of its own.
    pub is_inner: bool,
}

/// Whether an entry is one direction of a cable whose other direction is an entry too.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Pairing {
    /// The file does not say, so its [`Listing`] and `--mirrored` decide.
    #[default]
    Free,
    With(usize),
    /// It makes no edge, because it repeats another or lacks the other half that it needs.
    Dropped,
}

#[derive(Clone)]
pub struct Port {
    pub kind: Kind,
    /// Empty where the file gives none.
    pub address: String,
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
    /// The nodes that are known only from what their neighbours say.
    pub hearsay: Vec<NodeId>,
    /// What a table calls the two ends.
    pub end_columns: Option<[String; 2]>,
    /// The attribute to take weights from unless the user names one.
    pub default_weight: Option<String>,
    /// Whether the file's dialect suggests that a point may group thousands.
    pub may_group_by_points: bool,
}

impl Document {
    pub fn listing(listing: Listing) -> Self {
        Self { listing, ..Self::default() }
    }

    pub fn add_node(&mut self, name: &str, attributes: Attributes) -> Result<NodeId> {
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
        check_listed("nodes", self.nodes.len()).map(|()| id)
    }

    /// Adds a router with its other addresses. One that an export lists again is the same node, even
    /// if another of its addresses then comes first.
    pub fn add_router(
        &mut self,
        name: &str,
        aliases: &[String],
        attributes: Attributes,
    ) -> Result<()> {
        let known = aliases.iter().map(String::as_str).filter(|it| self.is_main_name(it));
        let id = match [name].into_iter().chain(known).find_map(|it| self.id(it).ok()) {
            Some(id) => {
                let (node, known) = &mut self.nodes[id.0 as usize];
                node.no_transit |= attributes.flag("no-transit")? == Some(true);
                attributes.iter().for_each(|(name, value)| known.add(name, value));
                id
            }
            None => self.add_node(name, attributes)?,
        };
        let is_renamed = !self.is_main_name(name);
        let aliases = aliases.iter().map(String::as_str).chain(is_renamed.then_some(name));
        aliases.for_each(|alias| self.add_alias(id, alias));
        Ok(())
    }

    pub fn add_alias(&mut self, id: NodeId, alias: &str) {
        let known = self.aliases.get(alias).copied();
        if known != Some(Some(id)) {
            self.aliases.insert(alias.to_owned(), known.is_none().then_some(id));
            self.nodes[id.0 as usize].0.aliases.push(alias.to_owned());
        }
    }

    pub fn is_main_name(&self, name: &str) -> bool {
        self.ids.contains_key(&name.nfc().collect::<String>())
    }

    pub fn are_one_node(&self, one: &str, other: &str) -> bool {
        matches!((self.id(one), self.id(other)), (Ok(one), Ok(other)) if one == other)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.is_main_name(name) || self.aliases.contains_key(name)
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

    /// An edge may take two entries, or be left out, so edges are counted once they are made.
    pub fn add_entry(&mut self, entry: Entry) -> Result<()> {
        self.entries.push(entry);
        check_listed("edges", self.entries.len())
    }

    pub fn pair(&mut self, one: usize, other: usize) {
        self.entries[one].pairing = Pairing::With(other);
        self.entries[other].pairing = Pairing::With(one);
    }

    /// For formats in which the names of an entry's ends tell it from all others. If any of its
    /// mentions is closed, it is.
    pub fn drop_repeats(&mut self) {
        let mut firsts = HashMap::new();
        for index in 0..self.entries.len() {
            let first = *firsts.entry(self.entries[index].ends.clone()).or_insert(index);
            if first != index {
                self.entries[first].is_closed |= self.entries[index].is_closed;
                self.entries[index].pairing = Pairing::Dropped;
            }
        }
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
