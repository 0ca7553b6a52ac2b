//! Adding nodes and edges. Every check comes before the first write.

use super::records::{Hop, NONE, Tail, flag};
use super::{Component, Edge, Network};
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
        let node = self.used.nodes.take(self.node_flags);
        self.node_flags.put(node, 0);
        Ok(NodeId(node.into()))
    }

    /// Adds an edge that is up. Parallel edges are distinct; a tail or a risk group that is
    /// listed twice means the same as once. A one-way edge takes a walk along the edges that leave its
    /// head.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::NoTails`], [`Error::TooManyTails`], or, for want of room,
    /// [`Error::EdgesFull`], [`Error::TailsFull`] or [`Error::RisksFull`]. A build that leaves out
    /// hyperarcs or risk groups refuses them with [`Error::NotBuilt`].
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        self.add(&edge).map(EdgeId)
    }

    pub(crate) fn add(&mut self, edge: &Edge<'_>) -> Result<u32, Error> {
        let tails = edge.tails();
        let mut tail = None;
        for &node in tails {
            tail = Some(self.node_index(node)?);
        }
        let tail = tail.ok_or(Error::NoTails)?;
        let head = self.node_index(edge.head)?;
        parts::require(parts::HYPERARCS, tails.len() > 1)?;
        parts::require(parts::RISKS, !edge.risks.is_empty())?;
        let tail_count = if parts::HYPERARCS { count_distinct(tails, Edge::MAX_TAILS) } else { 1 };
        if tail_count > Edge::MAX_TAILS {
            return Err(Error::TooManyTails);
        }
        if !self.used.edges.has_room(self.edge_flags.len(), 1) {
            return Err(Error::EdgesFull);
        }
        if tail_count > 1 && !self.used.tails.has_room(self.tails.len(), tail_count) {
            return Err(Error::TailsFull);
        }
        self.check_room_for(edge.risks, 0)?;

        let index = self.used.edges.take(self.edge_flags);
        let mut flags = if edge.back.is_some() { 0 } else { flag::ONE_WAY };
        let mut listed_at = tail;
        let mut seen_from_head = tail;
        if tail_count > 1 {
            flags |= flag::HYPER | flag::SPECIAL;
            seen_from_head = self.add_tails(index, tails);
            listed_at = NONE;
        }
        self.edge_flags
            .put(index, if edge.risks.is_empty() { flags } else { flags | flag::SPECIAL });
        let hop = Hop::forward(index);
        self.attach(hop, [listed_at, head], edge.weight);
        self.attach(hop.reversed(), [head, seen_from_head], edge.back.unwrap_or(0));
        if parts::RISKS {
            self.join_groups(Component::Edge(index), edge.risks);
        }
        Ok(index.into())
    }

    /// Has the next edge get an id that is not `spoken_for`. Returns false if all that are vacant are.
    pub(crate) fn avoid_edge_ids(&mut self, spoken_for: impl Fn(u16) -> bool) -> bool {
        for _ in self.edge_count()..self.edge_flags.len() {
            match self.used.edges.upcoming(self.edge_flags) {
                Some(id) if spoken_for(id) => self.used.edges.pass_over(id),
                _ => return true,
            }
        }
        self.edge_count() == self.edge_flags.len()
    }

    /// Returns the start of the hyperarc's list of tails.
    fn add_tails(&mut self, edge: u16, tails: &[NodeId]) -> u16 {
        let mut next_of_edge = NONE;
        for &NodeId(node) in tails {
            let next_of_node = self.first_tail.at(node as u16);
            let node = node as u16;
            if self.tails.get(usize::from(next_of_node)).is_none_or(|latest| latest.edge != edge) {
                let slot = self.used.tails.take(self.tails);
                self.tails.put(slot, Tail { node, edge, next_of_edge, next_of_node });
                self.first_tail.put(node, slot);
                next_of_edge = slot;
            }
        }
        next_of_edge
    }
}

/// It stops counting once there are more than `most`.
pub(super) fn count_distinct<T: PartialEq>(items: &[T], most: usize) -> usize {
    let mut count = 0;
    for (at, item) in items.iter().enumerate() {
        count += usize::from(items.iter().position(|other| other == item) == Some(at));
        if count > most {
            break;
        }
    }
    count
}
