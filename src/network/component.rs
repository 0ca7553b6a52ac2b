//! Nodes and edges, where the two are treated alike.

use super::Network;
use super::records::{Hop, flag};
use super::update::set_flag;

/// A node or an edge, by its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Component {
    Node(u16),
    Edge(u16),
}

impl Network<'_> {
    /// Every node and edge that there is, or ever was.
    pub(crate) fn components(&self) -> impl Iterator<Item = Component> + use<> {
        let edges = (0..self.used.edges.reach).map(Component::Edge);
        edges.chain((0..self.used.nodes.reach).map(Component::Node))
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
        let (hop, is_up) = (Hop::forward(edge), |node| self.is_up(Component::Node(node)));
        self.is_up(Component::Edge(edge)) && is_up(self.head(hop)) && self.tails(hop).all(is_up)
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
