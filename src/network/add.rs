//! Adding nodes and edges. Every check comes before the first write.

use super::records::{Hop, NONE, Side, Tail, flag};
use super::{Edge, Network};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Checked;
use crate::parts;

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
        self.join_groups(self.list_of_node(node), &[]);
        Ok(NodeId(node.into()))
    }

    /// Adds an edge that is up. Parallel edges are distinct; a tail or a risk group that is
    /// listed twice means the same as once.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::NoTails`], [`Error::TooManyTails`], or, for want of room,
    /// [`Error::EdgesFull`], [`Error::TailsFull`] or [`Error::RisksFull`]; [`Error::NotBuilt`].
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        let tails = edge.tails();
        let first_tail = self.node_index(*tails.first().ok_or(Error::NoTails)?)?;
        let head = self.node_index(edge.head)?;
        parts::require(parts::HYPERARCS, tails.len() > 1)?;
        parts::require(parts::RISKS, !edge.risks.is_empty())?;
        let is_hyper = parts::HYPERARCS && self.count_tails(tails)? > 1;
        if !self.used.edges.has_room(self.edge_flags.len(), 1) {
            return Err(Error::EdgesFull);
        }
        if is_hyper && !self.used.tails.has_room(self.tails.len(), distinct(tails).count()) {
            return Err(Error::TailsFull);
        }
        self.check_room_for(edge.risks, 0)?;

        let flags = &*self.edge_flags;
        let index = self.used.edges.take(flags.len(), &|slot| flags.at(slot) & flag::VACANT != 0);
        let hop = Hop::forward(index);
        let mut flags = if edge.back.is_some() { 0 } else { flag::ONE_WAY };
        let mut seen_from_head = first_tail;
        if is_hyper {
            flags |= flag::HYPER | flag::SPECIAL;
            seen_from_head = self.add_tails(index, tails);
            self.sides.put(hop, Side { weight: edge.weight, far: head, next: Hop::NONE });
        } else {
            self.attach(hop, first_tail, head, edge.weight);
        }
        self.attach(hop.reversed(), head, seen_from_head, edge.back.unwrap_or(0));
        flags |= self.join_groups(index.into(), edge.risks);
        self.edge_flags.put(index, flags);
        Ok(EdgeId(index.into()))
    }

    fn count_tails(&self, tails: &[NodeId]) -> Result<usize, Error> {
        let mut count = 0;
        for tail in distinct(tails) {
            self.node_index(tail)?;
            count += 1;
            if count > Edge::MAX_TAILS {
                return Err(Error::TooManyTails);
            }
        }
        Ok(count)
    }

    fn attach(&mut self, hop: Hop, node: u16, far: u16, weight: u32) {
        self.sides.put(hop, Side { weight, far, next: self.first_hop.at(node) });
        self.first_hop.put(node, hop);
    }

    /// Returns the start of the hyperarc's list of tails.
    fn add_tails(&mut self, edge: u16, tails: &[NodeId]) -> u16 {
        let mut next_of_edge = NONE;
        for NodeId(node) in distinct(tails) {
            let (node, records) = (node as u16, &*self.tails);
            let slot = self.used.tails.take(records.len(), &|slot| records.at(slot).edge == NONE);
            let next_of_node = self.first_tail.at(node);
            self.tails.put(slot, Tail { node, edge, next_of_edge, next_of_node });
            self.first_tail.put(node, slot);
            next_of_edge = slot;
        }
        next_of_edge
    }
}

/// The first occurrence of each item.
pub(super) fn distinct<T: Copy + PartialEq>(items: &[T]) -> impl Iterator<Item = T> {
    let is_first = |&(at, item): &(usize, &T)| !items.iter().take(at).any(|other| other == item);
    items.iter().enumerate().filter(is_first).map(|(_, &item)| item)
}
