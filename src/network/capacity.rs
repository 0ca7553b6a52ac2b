//! How much a network can hold.

use super::records::{Hop, Membership, SideCells, Tail};
use crate::error::Error;
use crate::memory::ALIGNMENT_SLACK;
use crate::parts;

/// The most that a network holds at once. It fixes the size of both buffers: see
/// [`Network::memory_size`](crate::Network::memory_size) and
/// [`Solver::memory_size`](crate::Solver::memory_size).
///
/// ```
/// use twinpath::{Capacity, Network};
///
/// const PLAIN: Capacity = Capacity::new(50, 120);
/// const WITH_RISKS: Capacity = PLAIN.with_risks(30);
/// assert!(Network::memory_size(WITH_RISKS) > Network::memory_size(PLAIN));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Capacity {
    /// The most nodes.
    pub nodes: u32,
    /// The most links, arcs and hyperarcs together.
    pub edges: u32,
    /// The most tails, summed over all hyperarcs.
    pub tails: u32,
    /// The room for memberships of risk groups, summed over all edges.
    pub risks: u32,
    /// The room for memberships of risk groups, summed over all nodes. Edges and nodes draw on the sum
    /// of this and `risks`, but no node can join a group if this is 0.
    pub node_risks: u32,
}

impl Capacity {
    /// The largest capacity. Edges and nodes share the limit on risk memberships.
    pub const MAX: Self =
        Self { nodes: 65_534, edges: 32_767, tails: 65_535, risks: 65_535, node_risks: 0 };

    /// Makes a capacity with room for nodes, links and arcs, but for no hyperarcs or risk groups.
    pub const fn new(nodes: u32, edges: u32) -> Self {
        Self { nodes, edges, tails: 0, risks: 0, node_risks: 0 }
    }

    /// Sets the room for hyperarcs to `tails` tails in all.
    #[must_use]
    pub const fn with_tails(self, tails: u32) -> Self {
        Self { tails, ..self }
    }

    /// Sets the room for edges in risk groups to `risks` memberships: an edge in three groups takes
    /// three.
    #[must_use]
    pub const fn with_risks(self, risks: u32) -> Self {
        Self { risks, ..self }
    }

    /// Sets the room for nodes in risk groups to `node_risks` memberships.
    #[must_use]
    pub const fn with_node_risks(self, node_risks: u32) -> Self {
        Self { node_risks, ..self }
    }

    #[inline(always)] // With the two below, this saves 1% of the core image.
    pub(crate) const fn is_allowed(self) -> bool {
        self.nodes <= Self::MAX.nodes
            && self.edges <= Self::MAX.edges
            && self.tails <= Self::MAX.tails
            && self.risks.saturating_add(self.node_risks) <= Self::MAX.risks
    }

    /// Whether this build can make such a network.
    #[inline(always)] // As above.
    pub(crate) fn check(self) -> Result<(), Error> {
        if !self.is_allowed() {
            return Err(Error::CapacityTooLarge);
        }
        parts::require(parts::HYPERARCS, self.tails != 0)?;
        parts::require(parts::RISKS, self.risks != 0)?;
        parts::require(parts::NODE_RISKS, self.node_risks != 0)
    }

    pub(crate) const fn memberships(self) -> usize {
        (self.risks + self.node_risks) as usize
    }

    /// The nodes that need a list of hyperarcs: all or none.
    pub(super) const fn tail_lists(self) -> usize {
        if self.tails == 0 { 0 } else { self.nodes as usize }
    }

    /// The edges, and then the nodes, that need a list of risk groups: of each, all or none.
    pub(super) const fn risk_lists(self) -> usize {
        let edges = if self.memberships() == 0 { 0 } else { self.edges };
        let nodes = if self.node_risks == 0 { 0 } else { self.nodes };
        (edges + nodes) as usize
    }

    #[inline(always)] // As above.
    pub(crate) const fn network_bytes(self) -> usize {
        ALIGNMENT_SLACK
            + self.nodes as usize * (size_of::<Hop>() + size_of::<u8>())
            + self.edges as usize * (2 * size_of::<SideCells>() + size_of::<u8>())
            + self.tails as usize * size_of::<Tail>()
            + self.memberships() * size_of::<Membership>()
            + (self.tail_lists() + self.risk_lists()) * size_of::<u16>()
    }
}
