//! Changing and removing nodes and edges.

use super::Network;
use super::records::{Hop, NONE, flag};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Total;

impl Network<'_> {
    /// Sets an edge's weight. `back` is the weight of a link from its second node to its first;
    /// a one-way edge ignores it.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        let hop = usize::from(Hop::forward(self.edge_index(edge)?).0);
        if let Some([at_tail, at_head, ..]) = self.sides.get_mut(hop..) {
            (at_tail.weight, at_head.weight) = (weight, back);
        }
        Ok(())
    }

    /// Takes an edge down or brings it back. It keeps its id, weights and risk groups.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        let edge = self.edge_index(edge)?;
        set_flag(self.edge_flags, edge, flag::DOWN, !up);
        Ok(())
    }

    /// Takes a node down or brings it back. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        let node = self.node_index(node)?;
        set_flag(self.node_flags, node, flag::DOWN, !up);
        Ok(())
    }

    /// Allows or forbids routes through a node. Without transit it can still be a source or a sink.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_transit(&mut self, node: NodeId, transit: bool) -> Result<(), Error> {
        let node = self.node_index(node)?;
        set_flag(self.node_flags, node, flag::NO_TRANSIT, !transit);
        Ok(())
    }

    /// Removes an edge and frees its room.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.vacate_edge(self.edge_index(edge)?);
        Ok(())
    }

    /// Removes a node with every edge that touches it, and frees their room.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        let node = self.node_index(node)?;
        while self.first_hop(node) != Hop::NONE {
            self.vacate_edge(self.first_hop(node).edge());
        }
        loop {
            let Some(hop) = self.hyperarcs_from(node).next() else { break };
            self.vacate_edge(hop.edge());
        }
        self.node_flags.put(node, flag::VACANT | flag::DOWN);
        self.used.nodes.live -= 1;
        Ok(())
    }

    fn vacate_edge(&mut self, edge: u16) {
        let hop = Hop::forward(edge);
        let seen_from_head = self.head(hop.reversed());
        self.detach(hop.reversed(), self.head(hop));
        if self.edge_flags.at(edge) & flag::HYPER == 0 {
            self.detach(hop, seen_from_head);
        } else {
            self.vacate_tails(seen_from_head);
        }
        self.vacate_memberships(edge);
        self.edge_flags.put(edge, flag::VACANT | flag::DOWN);
        self.used.edges.live -= 1;
    }

    fn detach(&mut self, hop: Hop, node: u16) {
        let after = self.sides.at(hop.0).next;
        let mut at = self.first_hop(node);
        if at == hop {
            self.first_hop.put(node, after);
            return;
        }
        while let Some(side) = self.sides.get_mut(usize::from(at.0)) {
            at = side.next;
            if at == hop {
                side.next = after;
                return;
            }
        }
    }

    fn vacate_tails(&mut self, mut slot: u16) {
        while let Some(record) = self.tails.get_mut(usize::from(slot)) {
            record.edge = NONE;
            let gone = *record;
            let mut at = self.first_tail.at(gone.node);
            if at == slot {
                self.first_tail.put(gone.node, gone.next_of_node);
            }
            while let Some(other) = self.tails.get_mut(usize::from(at)) {
                at = other.next_of_node;
                if at == slot {
                    other.next_of_node = gone.next_of_node;
                }
            }
            self.used.tails.live -= 1;
            slot = gone.next_of_edge;
        }
    }

    fn vacate_memberships(&mut self, edge: u16) {
        let mut slot = self.first_membership.at(edge);
        while let Some(record) = self.memberships.get_mut(usize::from(slot)) {
            let next = record.next_of_edge;
            if core::mem::replace(&mut record.group, NONE) == slot {
                // It stood for its group, so the first of the others takes over.
                let mut heir = None;
                for (index, other) in (0..self.used.memberships.reach).zip(&mut *self.memberships) {
                    if other.group == slot {
                        other.group = *heir.get_or_insert(index);
                    }
                }
            }
            self.used.memberships.live -= 1;
            slot = next;
        }
    }
}

fn set_flag(flags: &mut [u8], index: u16, flag: u8, on: bool) {
    flags.put(index, flags.at(index) & !flag | if on { flag } else { 0 });
}
