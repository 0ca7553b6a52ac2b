//! Nodes and edges, where the two are treated alike.

use core::ops::Range;

use super::Network;
use super::records::{Hop, flag};
use super::update::set_flag;

/// A node or an edge, by its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Component {
    Node(u16),
    Edge(u16),
}

impl Component {
    pub fn edge(self) -> Option<u16> {
        if let Self::Edge(edge) = self { Some(edge) } else { None }
    }
}

impl Network<'_> {
    /// Every edge that there is, or ever was.
    pub(crate) fn edge_slots(&self) -> Range<u16> {
        0..self.used.edges.reach
    }

    /// Whether it exists, and is up.
    pub(crate) fn is_up(&self, component: Component) -> bool {
        let flags = match component {
            Component::Node(node) => self.node_flags.get(usize::from(node)),
            Component::Edge(edge) => self.edge_flags.get(usize::from(edge)),
        };
        flags.is_some_and(|flags| flags & flag::DOWN == 0)
    }

    /// Whether an edge is up, and all its nodes are.
    pub(crate) fn is_usable(&self, edge: u16) -> bool {
        let hop = Hop::forward(edge);
        let is_up = |node| self.is_up(Component::Node(node));
        self.is_up(Component::Edge(edge))
            && is_up(self.head(hop))
            && if self.is_hyperarc(edge) {
                self.tails(hop).all(is_up)
            } else {
                is_up(self.tail(hop))
            }
    }

    /// Whether a route from `source` that has come to the tail of a link or an arc can go on by it.
    pub(crate) fn leads_on(&self, hop: Hop, source: u16) -> bool {
        let edge = hop.edge();
        let tail = self.tail(hop);
        self.is_up(Component::Edge(edge))
            && self.is_up(Component::Node(self.head(hop)))
            && !self.is_against(hop)
            && (tail == source || self.allows_transit(tail))
    }

    /// The hops into `node`, in a network that has only arcs.
    pub(crate) fn arcs_into(&self, node: u16) -> impl Iterator<Item = Hop> {
        self.hops_from(node).filter(|(hop, _)| hop.side() == 1).map(|(hop, _)| hop.reversed())
    }

    /// The edges that touch `node`.
    pub(crate) fn edges_at(&self, node: u16) -> impl Iterator<Item = u16> {
        self.hops_from(node).map(|(hop, _)| hop).chain(self.hyperarcs_from(node)).map(Hop::edge)
    }

    /// Takes a node or an edge that exists up or down.
    pub(crate) fn set_up(&mut self, component: Component, up: bool) {
        match component {
            Component::Node(node) => set_flag(self.node_flags, node, flag::DOWN, !up),
            Component::Edge(edge) => set_flag(self.edge_flags, edge, flag::DOWN, !up),
        }
    }
}
