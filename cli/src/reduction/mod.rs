//! From a file's network to a plain one that the library can search, and from its answers back.
//!
//! The file's nodes and edges keep their ids, so flags and events need no translation. Whatever is
//! added comes after them and is *hidden*. Only the library and an export for C see
//! [`Reduction::plain`]; all that a user is told is in the terms of [`Reduction::file`].

mod answers;
mod gateways;
mod kept;
mod sources;

use std::borrow::Cow;

use anyhow::{Context, Result};
use twinpath::{EdgeId, Element, NodeId};

use crate::limits;
use crate::topology::{Edge, Node, Topology};
pub use sources::Start;

pub struct Reduction<'a> {
    pub file: &'a Topology,
    plain: Cow<'a, Topology>,
    /// For each hidden node, the file's element that it is a part of.
    owners: Vec<Option<Element>>,
    /// The sources that the first of them stands for, if there are several.
    merged: Vec<NodeId>,
}

impl<'a> Reduction<'a> {
    /// It serves any source, unless `start` has several at once or the file has edges without tails.
    pub fn new(file: &'a Topology, start: Start<'_>) -> Result<Self> {
        let plain = Cow::Borrowed(file);
        let mut reduction = Self { file, plain, owners: Vec::new(), merged: Vec::new() };
        reduction.start_at(start)?;
        reduction.fork_heads();
        if file.nodes.iter().any(|node| node.weight > 0) {
            reduction.plain.to_mut().charge_edges()?;
        }
        reduction.check_limits()?;
        Ok(reduction)
    }

    /// Each of its edges has one head and at least one tail, and its nodes have no weights.
    pub fn plain(&self) -> &Topology {
        &self.plain
    }

    /// An edge with several heads leads to a hidden node, and a free arc from there to each head. So
    /// the edge serves one route, which occupies only the heads that it needs.
    fn fork_heads(&mut self) {
        let file = self.file;
        for id in file.edge_ids().filter(|&id| !file.edge(id).other_heads.is_empty()) {
            let fork = self.add_node(format!("heads of edge {}", id.0), Some(Element::Edge(id)));
            file.edge(id).heads().for_each(|head| self.add_free_arc(fork, head));
            let edge = self.edge_mut(id);
            edge.head = fork;
            edge.other_heads.clear();
        }
    }

    /// The file was within the limits when it was read, so only a query's ends can break them.
    fn check_limits(&self) -> Result<()> {
        limits::check(&self.plain).context("with the edges that the search adds for these ends")
    }

    fn add_node(&mut self, name: String, owner: Option<Element>) -> NodeId {
        self.owners.push(owner);
        self.plain.to_mut().nodes.push(Node { name, ..Node::default() });
        NodeId(self.plain.nodes.len() as u32 - 1)
    }

    fn add_free_arc(&mut self, tail: NodeId, head: NodeId) {
        self.plain.to_mut().edges.push(Edge::arc(vec![tail], head, 0));
    }

    fn edge_mut(&mut self, EdgeId(id): EdgeId) -> &mut Edge {
        &mut self.plain.to_mut().edges[id as usize]
    }
}
