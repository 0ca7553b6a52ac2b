//! Reading the network back, so that firmware needs no map of its own.

use core::fmt;

use super::Network;
use super::records::{Hop, flag};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Checked;

impl Network<'_> {
    /// An edge as it is now.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn edge(&self, edge: EdgeId) -> Result<EdgeView<'_>, Error> {
        Ok(EdgeView { network: self, hop: Hop::forward(self.edge_index(edge)?) })
    }

    /// A node as it is now.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn node(&self, node: NodeId) -> Result<NodeView<'_>, Error> {
        Ok(NodeView { network: self, node: self.node_index(node)? })
    }

    /// The edges, up or down, that lead from `tail` to `head`: links between the two, and arcs and
    /// hyperarcs in that direction. Linear in the edges at `head`.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn edges_between(
        &self,
        tail: NodeId,
        head: NodeId,
    ) -> Result<impl Iterator<Item = EdgeId>, Error> {
        let (tail, head) = (self.node_index(tail)?, self.node_index(head)?);
        let leads = move |hop: &Hop| {
            // A loop is in its node's list twice.
            let is_one_way = self.is_one_way(hop.edge()) || tail == head;
            !(is_one_way && hop.side() == 1) && self.tails(*hop).any(|node| node == tail)
        };
        let inward = self.hops_from(head).map(|(hop, _)| hop.reversed());
        Ok(inward.filter(leads).map(|hop| EdgeId(hop.edge().into())))
    }
}

/// An edge of a [`Network`].
#[derive(Clone, Copy)]
pub struct EdgeView<'a> {
    network: &'a Network<'a>,
    hop: Hop,
}

impl<'a> EdgeView<'a> {
    /// A link's first node, an arc's tail, or the tails of a hyperarc in no set order.
    pub fn tails(&self) -> impl Iterator<Item = NodeId> + use<'a> {
        self.network.tails(self.hop).map(|node| NodeId(node.into()))
    }

    /// The head, or a link's second node.
    pub fn head(&self) -> NodeId {
        NodeId(self.network.head(self.hop).into())
    }

    /// The weight from tail to head.
    pub fn weight(&self) -> u32 {
        self.network.weight(self.hop)
    }

    /// The weight from head to tail, if the edge is a link.
    pub fn back_weight(&self) -> Option<u32> {
        (self.flags() & flag::ONE_WAY == 0).then(|| self.network.weight(self.hop.reversed()))
    }

    /// The edge's own state, whatever that of its nodes.
    pub fn is_up(&self) -> bool {
        self.flags() & flag::DOWN == 0
    }

    /// Its risk groups, in no set order.
    pub fn risks(&self) -> impl Iterator<Item = u32> + use<'a> {
        let network = self.network;
        network.groups(self.hop.edge()).map(|group| network.risk_of(group))
    }

    fn flags(&self) -> u8 {
        self.network.edge_flags.at(self.hop.edge())
    }
}

/// A node of a [`Network`].
#[derive(Clone, Copy)]
pub struct NodeView<'a> {
    network: &'a Network<'a>,
    node: u16,
}

impl<'a> NodeView<'a> {
    /// Whether it is up.
    pub fn is_up(&self) -> bool {
        self.network.node_flags.at(self.node) & flag::DOWN == 0
    }

    /// Whether routes may pass through it.
    pub fn allows_transit(&self) -> bool {
        self.network.allows_transit(self.node)
    }

    /// Its risk groups, in no set order.
    pub fn risks(&self) -> impl Iterator<Item = u32> + use<'a> {
        let network = self.network;
        network.node_groups(self.node).map(|group| network.risk_of(group))
    }
}

impl fmt::Debug for EdgeView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("EdgeView").field(&self.hop.edge()).finish()
    }
}

impl fmt::Debug for NodeView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NodeView").field(&self.node).finish()
    }
}
