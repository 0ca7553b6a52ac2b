//! The network as the searches see it: 16-bit indices, already checked.

use core::iter::from_fn;

use super::records::{Hop, NONE, Side, flag};
use super::{Capacity, Network};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Total;

impl Network<'_> {
    pub(crate) fn node_index(&self, NodeId(id): NodeId) -> Result<u16, Error> {
        live_index(self.node_flags(), id).ok_or(Error::UnknownNode)
    }

    pub(crate) fn edge_index(&self, EdgeId(id): EdgeId) -> Result<u16, Error> {
        live_index(self.edge_flags(), id).ok_or(Error::UnknownEdge)
    }

    /// The slots that have ever been used, which is all that a search has to cover.
    pub(crate) fn extent(&self) -> Capacity {
        Capacity {
            nodes: self.used.nodes.reach.into(),
            edges: self.used.edges.reach.into(),
            tails: self.used.tails.reach.into(),
            risks: self.used.memberships.reach.into(),
        }
    }

    pub(crate) fn has_hyperarcs(&self) -> bool {
        self.used.tails.live != 0
    }

    pub(crate) fn node_flags(&self) -> &[u8] {
        self.node_flags.first_n(self.used.nodes.reach.into())
    }

    pub(crate) fn edge_flags(&self) -> &[u8] {
        self.edge_flags.first_n(self.used.edges.reach.into())
    }

    /// Indexed by [`Hop`].
    #[inline]
    pub(crate) fn sides(&self) -> &[Side] {
        self.sides
    }

    /// Starts the list of hops that leave `node`, including those against an edge's direction.
    /// Reversed, they are the hops that enter it.
    #[inline]
    pub(crate) fn first_hop(&self, node: u16) -> Hop {
        self.first_hop.at(node)
    }

    #[inline]
    pub(crate) fn head(&self, hop: Hop) -> u16 {
        self.sides.at(hop.0).far
    }

    #[inline]
    pub(crate) fn weight(&self, hop: Hop) -> u32 {
        self.sides.at(hop.0).weight
    }

    /// The one tail of a link or an arc, or all those of a hyperarc.
    pub(crate) fn tails(&self, hop: Hop) -> impl Iterator<Item = u16> {
        let is_hyper = self.edge_flags.at(hop.edge()) & flag::HYPER != 0;
        let mut at = self.head(hop.reversed());
        from_fn(move || {
            if !is_hyper {
                return Some(core::mem::replace(&mut at, NONE)).filter(|&node| node != NONE);
            }
            let tail = self.tails.get(usize::from(at))?;
            at = tail.next_of_edge;
            Some(tail.node)
        })
    }

    /// The hyperarcs that have `node` as a tail.
    pub(crate) fn hyperarcs_from(&self, node: u16) -> impl Iterator<Item = Hop> {
        let mut at = self.first_tail.at(node);
        from_fn(move || {
            let tail = self.tails.get(usize::from(at))?;
            at = tail.next_of_node;
            Some(Hop::forward(tail.edge))
        })
    }

    /// The dense numbers of the risk groups of `edge`.
    pub(crate) fn groups(&self, edge: u16) -> Groups<'_> {
        Groups { network: self, at: self.first_membership.at(edge) }
    }

    pub(crate) fn no_groups(&self) -> Groups<'_> {
        Groups { network: self, at: NONE }
    }

    /// The dense number of a risk group, if any edge is in it.
    pub(crate) fn group_of(&self, risk: u32) -> Option<u16> {
        let used = self.memberships.first_n(self.used.memberships.reach.into());
        used.iter().find(|it| it.risk == risk && it.group != NONE).map(|it| it.group)
    }

    pub(crate) fn risk_of(&self, group: u16) -> u32 {
        self.memberships.at(group).risk
    }
}

pub(crate) struct Groups<'a> {
    network: &'a Network<'a>,
    at: u16,
}

impl Iterator for Groups<'_> {
    type Item = u16;

    fn next(&mut self) -> Option<u16> {
        let membership = self.network.memberships.get(usize::from(self.at))?;
        self.at = membership.next_of_edge;
        Some(membership.group)
    }
}

fn live_index(flags: &[u8], id: u32) -> Option<u16> {
    (flags.get(id as usize)? & flag::VACANT == 0).then_some(id as u16)
}
