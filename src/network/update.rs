//! Changing and removing nodes and edges.

use super::records::{Hop, NONE, Side, flag, vacate};
use super::{Component, Network};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::lock::Locked;
use crate::memory::Checked;

impl Network<'_> {
    /// Sets an edge's weight. `back` is the weight of a link from its second node to its first;
    /// a one-way edge ignores it. First and second are as the link was added, though
    /// [`Network::edges_between`] finds it either way round.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        self.sides.set_weights(self.edge_index(edge)?, [weight, back]);
        Ok(())
    }

    /// The same for an edge whose weights the forwarding path reads.
    pub(crate) fn set_shared_weights(&mut self, _: Locked<'_>, edge: u16, weights: [u32; 2]) {
        self.sides.set_weights(edge, weights);
    }

    /// Takes an edge down or brings it back. It keeps its id, weights and risk groups.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Edge(self.edge_index(edge)?), up);
        Ok(())
    }

    /// Takes a node down or brings it back. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Node(self.node_index(node)?), up);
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

    /// Says whether a node is a shared medium, such as a LAN, and so no router. Link each router to it, with
    /// the cost of its interface one way and 0 back.
    ///
    /// Only [`hop_by_hop`](crate::hop_by_hop) heeds the mark: no segment ends at a medium, and a backup avoids
    /// the whole of one. To a query or a planner it is a node like any other.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_medium(&mut self, node: NodeId, is_medium: bool) -> Result<(), Error> {
        let node = self.node_index(node)?;
        set_flag(self.node_flags, node, flag::MEDIUM, is_medium);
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
        while let Some(edge) = self.any_edge_at(node) {
            self.vacate_edge(edge);
        }
        self.vacate_node(node);
        Ok(())
    }

    /// One of the edges that touch `node`.
    pub(crate) fn any_edge_at(&self, node: u16) -> Option<u16> {
        self.edges_at(node).next()
    }

    /// No edge touches it.
    pub(crate) fn vacate_node(&mut self, node: u16) {
        self.leave_groups(Component::Node(node), &[]);
        self.node_flags.put(node, flag::VACANT);
        self.used.nodes.live -= 1;
    }

    pub(crate) fn vacate_edge(&mut self, edge: u16) {
        let hop = Hop::forward(edge);
        let seen_from_head = self.head(hop.reversed());
        self.detach(hop.reversed(), self.head(hop));
        if self.is_hyperarc(edge) {
            self.vacate_tails(seen_from_head);
        } else {
            self.detach(hop, seen_from_head);
        }
        self.leave_groups(Component::Edge(edge), &[]);
        self.edge_flags.put(edge, flag::VACANT);
        self.used.edges.live -= 1;
    }

    /// Takes an arc off its tail's list, which the forwarding path does not read.
    pub(crate) fn unhook(&mut self, arc: u16) {
        self.detach(Hop::forward(arc), self.tail(Hop::forward(arc)));
    }

    /// Gives an arc that was unhooked its new tail.
    pub(crate) fn hook(&mut self, _: Locked<'_>, arc: u16, tail: u16) {
        let hop = Hop::forward(arc);
        self.attach(hop, [tail, self.head(hop)], self.weight(hop));
        if let Some(side) = self.sides.get(hop.reversed()) {
            self.sides.put(hop.reversed(), Side { far: tail, ..side });
        }
    }

    /// Puts a side in the list of `node`, unless that is `NONE`. The arcs into a node come last, so that
    /// a forward pass can stop at the first of them.
    pub(super) fn attach(&mut self, hop: Hop, [node, far]: [u16; 2], weight: u32) {
        let mut before = Hop::NONE;
        let mut next = if node == NONE { Hop::NONE } else { self.first_hop(node) };
        while self.is_against(hop) && next != Hop::NONE && !self.is_against(next) {
            before = next;
            next = self.sides.next(next);
        }
        self.sides.put(hop, Side { weight, far, next });
        self.link(node, before, hop);
    }

    fn detach(&mut self, hop: Hop, node: u16) {
        let mut before = Hop::NONE;
        let mut at = self.first_hop(node);
        while at != hop && at != Hop::NONE {
            before = at;
            at = self.sides.next(at);
        }
        debug_assert!(at == hop);
        self.link(node, before, self.sides.next(hop));
    }

    /// Has `next` follow the hop `before` in the node's list, or else start it.
    fn link(&mut self, node: u16, before: Hop, next: Hop) {
        if before != Hop::NONE {
            self.sides.set_next(before, next);
        } else if node != NONE {
            self.first_hop.put(node, next);
        }
    }

    fn vacate_tails(&mut self, mut slot: u16) {
        while let Some(gone) = vacate(self.tails, slot) {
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
}

pub(super) fn set_flag(flags: &mut [u8], index: u16, flag: u8, on: bool) {
    flags.put(index, flags.at(index) & !flag | if on { flag } else { 0 });
}
