//! Reading the network back, so that firmware needs no map of its own.

use core::fmt;

use super::Network;
use super::records::{Hop, flag};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::Checked;

impl Network<'_> {
    /// Gives a view of an edge as it is now.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn edge(&self, edge: EdgeId) -> Result<EdgeView<'_>, Error> {
        Ok(EdgeView { network: self, hop: Hop::forward(self.edge_index(edge)?) })
    }

    /// Gives a view of a node as it is now.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn node(&self, node: NodeId) -> Result<NodeView<'_>, Error> {
        Ok(NodeView { network: self, node: self.node_index(node)? })
    }

    /// Gives the edges, up or down, that lead from `tail` to `head`: links between the two, and arcs
    /// and hyperarcs in that direction. It takes time linear in the edges at `head`.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn edges_between(
        &self,
        tail: NodeId,
        head: NodeId,
    ) -> Result<impl Iterator<Item = EdgeId>, Error> {
        let tail = self.node_index(tail)?;
        let head = self.node_index(head)?;
        let leads = move |hop: &Hop| {
            // A loop is in its node's list twice.
            let is_one_way = self.is_one_way(hop.edge()) || tail == head;
            !(is_one_way && hop.side() == 1) && self.tails(*hop).any(|node| node == tail)
        };
        let inward = self.hops_from(head).map(|(hop, _)| hop.reversed());
        Ok(inward.filter(leads).map(|hop| EdgeId(hop.edge().into())))
    }
}

/// A view of one edge of a [`Network`], which [`Network::edge`] gives.
///
/// ```
/// # use twinpath::{Capacity, Edge, Network};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// let link = network.add_edge(Edge::asymmetric_link(a, b, 4, 6))?;
/// let view = network.edge(link)?;
/// assert_eq!((view.head(), view.weight(), view.back_weight()), (b, 4, Some(6)));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct EdgeView<'a> {
    network: &'a Network<'a>,
    hop: Hop,
}

impl<'a> EdgeView<'a> {
    /// Gives a link's first node, an arc's tail, or the tails of a hyperarc in no set order.
    pub fn tails(&self) -> impl Iterator<Item = NodeId> + use<'a> {
        self.network.tails(self.hop).map(|node| NodeId(node.into()))
    }

    /// Gives the head, or a link's second node.
    pub fn head(&self) -> NodeId {
        NodeId(self.network.head(self.hop).into())
    }

    /// Gives the weight from tail to head.
    pub fn weight(&self) -> u32 {
        self.network.weight(self.hop)
    }

    /// Gives the weight from head to tail, if the edge is a link.
    pub fn back_weight(&self) -> Option<u32> {
        (self.flags() & flag::ONE_WAY == 0).then(|| self.network.weight(self.hop.reversed()))
    }

    /// Says whether the edge itself is up, whatever the state of its nodes.
    pub fn is_up(&self) -> bool {
        self.flags() & flag::DOWN == 0
    }

    /// Gives its risk groups, in no set order.
    pub fn risks(&self) -> impl Iterator<Item = u32> + use<'a> {
        let network = self.network;
        network.groups(self.hop.edge()).map(|group| network.risk_of(group))
    }

    fn flags(&self) -> u8 {
        self.network.edge_flags.at(self.hop.edge())
    }
}

/// A view of one node of a [`Network`], which [`Network::node`] gives.
///
/// ```
/// # use twinpath::{Capacity, Network};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// network.set_transit(b, false)?;
/// let view = network.node(b)?;
/// assert!(view.is_up() && !view.allows_transit());
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct NodeView<'a> {
    network: &'a Network<'a>,
    node: u16,
}

impl<'a> NodeView<'a> {
    /// Says whether the node is up.
    pub fn is_up(&self) -> bool {
        self.network.node_flags.at(self.node) & flag::DOWN == 0
    }

    /// Says whether routes may pass through the node.
    pub fn allows_transit(&self) -> bool {
        self.network.allows_transit(self.node)
    }

    /// Says whether the node has been marked as a [medium](Network::set_medium).
    pub fn is_medium(&self) -> bool {
        self.network.is_medium(self.node)
    }

    /// Gives its risk groups, in no set order.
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
