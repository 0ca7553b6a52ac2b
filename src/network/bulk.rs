//! A whole network of arcs at once, in linear time.

use bytemuck::{Pod, Zeroable};

use super::Network;
use super::records::{Hop, Side, Slots, flag};
use crate::memory::Checked;

/// An arc between two nodes' indices.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlainArc {
    pub weight: u32,
    pub tail: u16,
    pub head: u16,
}

impl Network<'_> {
    /// Fills a new network to its capacity, which has room for just these `arcs`.
    pub(crate) fn fill_with(&mut self, arcs: &[PlainArc]) {
        debug_assert!(self.node_count() == 0 && arcs.len() == self.edge_flags.len());
        self.node_flags.fill(0);
        self.edge_flags.fill(flag::ONE_WAY);
        self.used.nodes = Slots::filled(self.node_flags.len() as u16);
        self.used.edges = Slots::filled(arcs.len() as u16);
        // A list grows at its start, and must end with the hops that go against their arcs. Adding all
        // of those first saves the walk along a hub's list that `add_edge` takes for each.
        for (edge, arc) in arcs.iter().enumerate() {
            self.prepend(Hop::forward(edge as u16).reversed(), arc.head, arc.tail, 0);
        }
        for (edge, arc) in arcs.iter().enumerate() {
            self.prepend(Hop::forward(edge as u16), arc.tail, arc.head, arc.weight);
        }
    }

    fn prepend(&mut self, hop: Hop, node: u16, far: u16, weight: u32) {
        self.sides.put(hop, Side { weight, far, next: self.first_hop(node) });
        self.first_hop.put(node, hop);
    }
}
