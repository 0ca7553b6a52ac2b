//! The network as the searches see it: 16-bit indices, already checked.

use core::iter::from_fn;

use super::records::{Hop, NONE, Side, Sides, flag};
use super::{Network, Numbering};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::memory::Checked;
use crate::parts;

impl<'m> Network<'m> {
    pub(crate) fn node_index(&self, NodeId(id): NodeId) -> Result<u16, Error> {
        live_index(self.node_flags, id).ok_or(Error::UnknownNode)
    }

    pub(crate) fn edge_index(&self, EdgeId(id): EdgeId) -> Result<u16, Error> {
        live_index(self.edge_flags, id).ok_or(Error::UnknownEdge)
    }

    /// Whether a node or an edge exists. Any number names a risk group.
    pub(crate) fn check(&self, element: Element) -> Result<(), Error> {
        match element {
            _ if self.has(element) => Ok(()),
            Element::Node(_) => Err(Error::UnknownNode),
            _ => Err(Error::UnknownEdge),
        }
    }

    pub(crate) fn has(&self, element: Element) -> bool {
        match element {
            Element::Node(NodeId(id)) => live_index(self.node_flags, id).is_some(),
            Element::Edge(EdgeId(id)) => live_index(self.edge_flags, id).is_some(),
            Element::Risk(_) => true,
        }
    }

    /// Of the slots that have ever been used, which is all that a search has to cover.
    pub(crate) fn numbering(&self) -> Numbering {
        let groups = if parts::RISKS { self.used.memberships.reach } else { 0 };
        Numbering::new(self.used.edges.reach.into(), self.used.nodes.reach.into(), groups.into())
    }

    pub(crate) fn has_hyperarcs(&self) -> bool {
        parts::HYPERARCS && self.used.tails.live != 0
    }

    pub(crate) fn allows_transit(&self, node: u16) -> bool {
        self.node_flags.at(node) & flag::NO_TRANSIT == 0
    }

    /// It is true of a node that has been removed.
    pub(crate) fn is_medium(&self, node: u16) -> bool {
        self.node_flags.at(node) & flag::MEDIUM != 0
    }

    pub(crate) fn is_one_way(&self, edge: u16) -> bool {
        self.edge_flags.at(edge) & flag::ONE_WAY != 0
    }

    pub(crate) fn is_hyperarc(&self, edge: u16) -> bool {
        parts::HYPERARCS && self.edge_flags.at(edge) & flag::HYPER != 0
    }

    pub(crate) fn node_flags(&self) -> &[u8] {
        self.node_flags.first_n(self.used.nodes.reach.into())
    }

    pub(crate) fn edge_flags(&self) -> &[u8] {
        self.edge_flags.first_n(self.used.edges.reach.into())
    }

    pub(crate) fn sides(&self) -> Sides<'m> {
        self.sides
    }

    /// Starts the list of hops that leave `node`. Those against an edge's direction come last.
    /// Reversed, they are the hops that enter it.
    pub(crate) fn first_hop(&self, node: u16) -> Hop {
        self.first_hop.at(node)
    }

    /// That list, with the side of each hop.
    pub(crate) fn hops_from(&self, node: u16) -> impl Iterator<Item = (Hop, Side)> + use<'m> {
        let sides = self.sides;
        let mut at = self.first_hop(node);
        from_fn(move || {
            let side = sides.get(at)?;
            Some((core::mem::replace(&mut at, side.next), side))
        })
    }

    /// Those of them that can be taken.
    pub(crate) fn hops_out_of(&self, node: u16) -> impl Iterator<Item = (Hop, Side)> {
        self.hops_from(node).take_while(|&(hop, _)| !self.is_against(hop))
    }

    /// Whether `hop` goes against the direction of an arc or a hyperarc.
    pub(crate) fn is_against(&self, hop: Hop) -> bool {
        hop.side() == 1 && self.is_one_way(hop.edge())
    }

    #[cfg_attr(for_size, inline(never))] // Saves 1% of the core image.
    #[cfg_attr(not(for_size), inline)] // On the path of every hop of a route.
    pub(crate) fn head(&self, hop: Hop) -> u16 {
        self.sides.head(hop)
    }

    /// Of a link or an arc.
    pub(crate) fn tail(&self, hop: Hop) -> u16 {
        self.head(hop.reversed())
    }

    pub(crate) fn weight(&self, hop: Hop) -> u32 {
        self.sides.weight(hop)
    }

    /// The one tail of a link or an arc, or all those of a hyperarc.
    pub(crate) fn tails(&self, hop: Hop) -> impl Iterator<Item = u16> {
        let is_hyper = self.is_hyperarc(hop.edge());
        let mut at = self.tail(hop);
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
        // A network without room for tails has no such lists.
        let mut at = self.first_tail.get(usize::from(node)).copied().unwrap_or(NONE);
        from_fn(move || {
            let tail = self.tails.get(usize::from(at)).filter(|_| parts::HYPERARCS)?;
            at = tail.next_of_node;
            Some(Hop::forward(tail.edge))
        })
    }
}

fn live_index(flags: &[u8], id: u32) -> Option<u16> {
    (*flags.get(id as usize)? != flag::VACANT).then_some(id as u16)
}
