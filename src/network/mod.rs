//! Nodes, edges and risk groups in a lent buffer.

mod add;
mod blame;
mod bulk;
mod capacity;
mod component;
mod edge;
mod numbering;
mod read;
mod records;
mod risks;
mod update;
mod view;

pub(crate) use bulk::PlainArc;
pub use capacity::Capacity;
pub(crate) use component::Component;
pub use edge::Edge;
pub(crate) use numbering::{ElementIndex, Numbering};
pub(crate) use records::{Hop, NONE, Sides, flag};
pub(crate) use risks::{Groups, Member};
pub use view::{EdgeView, NodeView};

use crate::error::Error;
use crate::memory::Arena;
use crate::parts;
use records::{Membership, Slots, Tail, vacate_all};

/// A network of nodes and edges, with a fixed capacity, in memory that you lend. It may change freely
/// between searches, and ids stay stable.
///
/// The id of a removed node or edge is refused until the network needs its room again.
///
/// ```
/// use twinpath::{Capacity, Edge, Network};
///
/// const CAPACITY: Capacity = Capacity::new(3, 3);
/// let mut memory = [0; Network::memory_size(CAPACITY)];
/// let mut network = Network::new(&mut memory, CAPACITY)?;
/// let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// network.add_edge(Edge::link(a, b, 4))?;
/// network.add_edge(Edge::arc(b, c, 3))?;
///
/// network.remove_node(c)?; // Its arc goes with it.
/// assert_eq!((network.node_count(), network.edge_count()), (2, 1));
/// # Ok::<(), twinpath::Error>(())
/// ```
pub struct Network<'m> {
    sides: Sides<'m>,
    memberships: &'m mut [Membership],
    tails: &'m mut [Tail],
    first_hop: &'m mut [Hop],
    first_tail: &'m mut [u16],
    /// Of each edge, and then of each node if those may be in risk groups.
    first_membership: &'m mut [u16],
    node_flags: &'m mut [u8],
    edge_flags: &'m mut [u8],
    used: Used,
    node_risks: u16,
    /// What it takes of its buffer.
    bytes: u32,
}

#[derive(Clone, Copy, Default)]
struct Used {
    nodes: Slots,
    edges: Slots,
    tails: Slots,
    memberships: Slots,
}

impl<'m> Network<'m> {
    /// Gives the bytes that [`Network::new`] needs, or 0 if `capacity` is above [`Capacity::MAX`].
    pub const fn memory_size(capacity: Capacity) -> usize {
        if capacity.is_allowed() { capacity.network_bytes() } else { 0 }
    }

    /// Makes an empty network in `memory`, which may have any alignment and contents.
    ///
    /// # Errors
    /// [`Error::CapacityTooLarge`], [`Error::NotBuilt`] or [`Error::MemoryTooSmall`].
    pub fn new(memory: &'m mut [u8], capacity: Capacity) -> Result<Self, Error> {
        capacity.check()?;
        let memory = memory.get_mut(..capacity.network_bytes()).ok_or(Error::MemoryTooSmall)?;
        Ok(Self::carve(memory, capacity))
    }

    /// Takes what [`Network::new`] would approve.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn carve(memory: &'m mut [u8], capacity: Capacity) -> Self {
        let nodes = capacity.nodes as usize;
        let edges = capacity.edges as usize;
        memory.fill(u8::MAX);
        let mut arena = Arena::new(memory);
        Self {
            sides: Sides(arena.share(edges)),
            memberships: arena.take_if(parts::RISKS, capacity.memberships()),
            tails: arena.take_if(parts::HYPERARCS, capacity.tails as usize),
            first_hop: arena.take(nodes),
            first_tail: arena.take_if(parts::HYPERARCS, capacity.tail_lists()),
            first_membership: arena.take_if(parts::RISKS, capacity.risk_lists()),
            node_flags: arena.take(nodes),
            edge_flags: arena.take(edges),
            used: Used::default(),
            node_risks: capacity.node_risks as u16,
            bytes: capacity.network_bytes() as u32,
        }
    }

    /// Gives the capacity that the network was made with.
    pub fn capacity(&self) -> Capacity {
        Capacity {
            nodes: self.node_flags.len() as u32,
            edges: self.edge_flags.len() as u32,
            tails: self.tails.len() as u32,
            risks: self.memberships.len() as u32 - u32::from(self.node_risks),
            node_risks: self.node_risks.into(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes as usize
    }

    /// Gives the number of nodes, whether up or down.
    pub fn node_count(&self) -> usize {
        self.used.nodes.live.into()
    }

    /// Gives the number of edges, whether up or down.
    pub fn edge_count(&self) -> usize {
        self.used.edges.live.into()
    }

    /// Removes everything. Ids start from 0 again.
    pub fn clear(&mut self) {
        self.used = Used::default();
        vacate_all(self.memberships);
        vacate_all(self.tails);
        vacate_all(self.first_hop);
        vacate_all(self.first_tail);
        vacate_all(self.first_membership);
        vacate_all(self.node_flags);
        vacate_all(self.edge_flags);
    }
}

impl core::fmt::Debug for Network<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Network")
            .field("nodes", &self.node_count())
            .field("edges", &self.edge_count())
            .finish_non_exhaustive()
    }
}
