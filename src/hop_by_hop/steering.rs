//! What a source does with a packet: the neighbour that it hands it to, and the segments that it adds.

use core::fmt;

use bytemuck::{Pod, Zeroable};

use crate::ids::{EdgeId, NodeId};
use crate::network::Hop;

/// A hop from one router to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Adjacency {
    /// The router's own edge. Across a LAN, it leads to the [medium](crate::Network::set_medium).
    pub edge: EdgeId,
    /// The router that gets the packet.
    pub neighbour: NodeId,
}

/// One instruction to the routers on a packet's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Segment {
    /// The packet takes any shortest route from where it is to this node.
    Node(NodeId),
    /// The packet takes this hop, which leaves the router where it is.
    Edge(Adjacency),
}

/// The first hop of a packet, and the segments that steer it from there to its destination.
#[derive(Clone, Copy)]
pub struct Steering<'a> {
    pub(crate) first: Leg,
    pub(crate) rest: &'a [Leg],
}

impl<'a> Steering<'a> {
    /// `legs` starts with the first hop.
    pub(super) fn new(legs: &'a [Leg]) -> Self {
        let (&first, rest) = legs.split_first().unwrap_or((&Leg { node: 0, edge: 0 }, &[]));
        Self { first, rest }
    }

    /// Gives the hop that the source picks. It needs no segment.
    pub fn next_hop(&self) -> Adjacency {
        self.first.adjacency()
    }

    /// Gives the segments, in the order in which they are followed. The last ends at the destination, and
    /// there are none if the next hop is the destination.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment> + Clone + use<'a> {
        self.rest.iter().map(|leg| match leg.edge {
            Leg::ANY_EDGE => Segment::Node(NodeId(leg.node)),
            _ => Segment::Edge(leg.adjacency()),
        })
    }
}

impl fmt::Debug for Steering<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, then ", self.next_hop())?;
        f.debug_list().entries(self.segments()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Steering<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{}, then {} segments", self.next_hop(), self.rest.len());
    }
}

/// A segment or a first hop as it is stored. It has the layout of `tp_segment`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Leg {
    /// The router at which it ends.
    pub node: u32,
    pub edge: u32,
}

impl Leg {
    pub const ANY_EDGE: u32 = u32::MAX;

    pub fn to_node(node: u16) -> Self {
        Self { node: node.into(), edge: Self::ANY_EDGE }
    }

    pub fn by_edge(hop: Hop, neighbour: u16) -> Self {
        Self { node: neighbour.into(), edge: hop.edge().into() }
    }

    pub fn adjacency(self) -> Adjacency {
        Adjacency { edge: EdgeId(self.edge), neighbour: NodeId(self.node) }
    }
}
