//! Adding nodes and edges. Every check comes before the first write.

use super::records::{Hop, Membership, NONE, Side, Tail, flag};
use super::{Edge, Network};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Total;

impl Network<'_> {
    /// Adds a node that is up and allows transit.
    ///
    /// # Errors
    /// [`Error::NodesFull`].
    pub fn add_node(&mut self) -> Result<NodeId, Error> {
        if !self.used.nodes.has_room(self.node_flags.len(), 1) {
            return Err(Error::NodesFull);
        }
        let flags = &*self.node_flags;
        let node = self.used.nodes.take(flags.len(), &|slot| flags.at(slot) & flag::VACANT != 0);
        self.node_flags.put(node, 0);
        self.first_hop.put(node, Hop::NONE);
        self.first_tail.put(node, NONE);
        Ok(NodeId(node.into()))
    }

    /// Adds an edge that is up. Parallel edges are distinct; a tail or a risk group that is
    /// listed twice means the same as once.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::NoTails`], [`Error::TooManyTails`], or, for want of room,
    /// [`Error::EdgesFull`], [`Error::TailsFull`] or [`Error::RisksFull`].
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        let tails = edge.tails();
        let first_tail = self.node_index(*tails.first().ok_or(Error::NoTails)?)?;
        let head = self.node_index(edge.head)?;
        self.check_room(&edge)?;

        let flags = &*self.edge_flags;
        let index = self.used.edges.take(flags.len(), &|slot| flags.at(slot) & flag::VACANT != 0);
        let hop = Hop::forward(index);
        let mut flags = if edge.back.is_some() { 0 } else { flag::ONE_WAY };
        let mut seen_from_head = first_tail;
        if tails.len() > 1 {
            flags |= flag::HYPER;
            seen_from_head = self.add_tails(index, tails);
            self.sides.put(hop.0, Side { weight: edge.weight, far: head, next: Hop::NONE });
        } else {
            self.attach(hop, first_tail, head, edge.weight);
        }
        self.attach(hop.reversed(), head, seen_from_head, edge.back.unwrap_or(0));

        self.first_membership.put(index, NONE);
        for &risk in edge.risks {
            flags |= flag::RISKY;
            self.add_membership(index, risk);
        }
        self.edge_flags.put(index, flags);
        Ok(EdgeId(index.into()))
    }

    fn check_room(&self, edge: &Edge<'_>) -> Result<(), Error> {
        let tails = edge.tails();
        if tails.len() > Edge::MAX_TAILS {
            return Err(Error::TooManyTails);
        }
        for &tail in tails {
            self.node_index(tail)?;
        }
        if !self.used.edges.has_room(self.edge_flags.len(), 1) {
            Err(Error::EdgesFull)
        } else if tails.len() > 1 && !self.used.tails.has_room(self.tails.len(), tails.len()) {
            Err(Error::TailsFull)
        } else if !self.used.memberships.has_room(self.memberships.len(), edge.risks.len()) {
            Err(Error::RisksFull)
        } else {
            Ok(())
        }
    }

    fn attach(&mut self, hop: Hop, node: u16, far: u16, weight: u32) {
        self.sides.put(hop.0, Side { weight, far, next: self.first_hop.at(node) });
        self.first_hop.put(node, hop);
    }

    /// Returns the start of the hyperarc's list of tails.
    fn add_tails(&mut self, edge: u16, tails: &[NodeId]) -> u16 {
        let mut next_of_edge = NONE;
        for &NodeId(node) in tails {
            let (node, records) = (node as u16, &*self.tails);
            let slot = self.used.tails.take(records.len(), &|slot| records.at(slot).edge == NONE);
            let next_of_node = self.first_tail.at(node);
            self.tails.put(slot, Tail { node, edge, next_of_edge, next_of_node });
            self.first_tail.put(node, slot);
            next_of_edge = slot;
        }
        next_of_edge
    }

    fn add_membership(&mut self, edge: u16, risk: u32) {
        let group = self.group_of(risk);
        let records = &*self.memberships;
        let slot =
            self.used.memberships.take(records.len(), &|slot| records.at(slot).group == NONE);
        let next_of_edge = self.first_membership.at(edge);
        self.memberships.put(slot, Membership { risk, group: group.unwrap_or(slot), next_of_edge });
        self.first_membership.put(edge, slot);
    }
}
