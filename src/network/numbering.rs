//! One dense numbering for all that a route can occupy: edges, then nodes, then risk groups.

use super::{Hop, Network};
use crate::ids::{EdgeId, Element, NodeId};

/// An [`Element`] as its place in a [`Numbering`]. It is below 2^18.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ElementIndex(pub u32);

impl From<ElementIndex> for usize {
    fn from(index: ElementIndex) -> usize {
        index.0 as usize
    }
}

impl ElementIndex {
    pub fn edge(hop: Hop) -> Self {
        Self(hop.edge().into())
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Numbering {
    pub first_node: u32,
    pub first_group: u32,
    end: u32,
}

impl Numbering {
    pub const fn new(edges: u32, nodes: u32, groups: u32) -> Self {
        Self { first_node: edges, first_group: edges + nodes, end: edges + nodes + groups }
    }

    pub const fn nodes(&self) -> usize {
        (self.first_group - self.first_node) as usize
    }

    pub const fn elements(&self) -> usize {
        self.end as usize
    }

    pub const fn has_groups(&self) -> bool {
        self.end > self.first_group
    }

    pub fn node(&self, node: u16) -> ElementIndex {
        ElementIndex(self.first_node + u32::from(node))
    }

    pub fn group(&self, group: u16) -> ElementIndex {
        ElementIndex(self.first_group + u32::from(group))
    }

    /// `None` for a risk group that nothing is in. A node or an edge must exist.
    pub fn index_of(&self, network: &Network<'_>, element: Element) -> Option<ElementIndex> {
        match element {
            Element::Node(NodeId(node)) => Some(self.node(node as u16)),
            Element::Edge(EdgeId(edge)) => Some(ElementIndex(edge)),
            Element::Risk(risk) => network.group_of(risk).map(|group| self.group(group)),
        }
    }

    pub fn element_of(&self, network: &Network<'_>, ElementIndex(index): ElementIndex) -> Element {
        if index < self.first_node {
            Element::Edge(EdgeId(index))
        } else if index < self.first_group {
            Element::Node(NodeId(index - self.first_node))
        } else {
            Element::Risk(network.risk_of((index - self.first_group) as u16))
        }
    }
}
