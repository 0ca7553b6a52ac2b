//! How the scratch is divided, first for the walk and then for the search.
//!
//! ```text
//! the walk     | nodes ->                 |                 <- arcs |
//! the search   | nodes | network | solver                           |
//! ```
//!
//! The walk cannot know its counts ahead, so it gives each kind half. Neither fills its half before
//! the search would run out of room. The arcs end up where the solver will work, which starts only
//! once they have been copied into the network.

use super::directory::Node;
use crate::memory::{ALIGNMENT_SLACK, Arena};
use crate::network::{Capacity, PlainArc};
use crate::search::Layout;

/// What an arc of the walk takes beyond the solver's own bytes for an edge.
const ARC_EXCESS: usize = 2;
/// A node and two arcs, in which the halves are measured.
const UNIT: usize = size_of::<Node>() + 2 * size_of::<PlainArc>();

/// Gives the bytes of scratch that serve a destination with so many nodes and edges above it, or 0 if
/// that is above [`Capacity::MAX`]. The nodes include both ends, and any parent that is not known.
/// Further bytes become the label store.
pub const fn scratch_size(nodes: u32, edges: u32) -> usize {
    let capacity = Capacity::new(nodes, edges);
    if capacity.is_allowed() { ALIGNMENT_SLACK + aligned_size(capacity) } else { 0 }
}

pub(super) const fn aligned_size(capacity: Capacity) -> usize {
    capacity.nodes as usize * size_of::<Node>()
        + capacity.network_bytes()
        + Layout::of_capacity(capacity, 2, false).size()
        + capacity.edges as usize * ARC_EXCESS
}

pub(super) fn divide_for_walk(aligned: &mut [u8]) -> (&mut [Node], &mut [PlainArc]) {
    let units = aligned.len() / UNIT;
    let mut arena = Arena::of_aligned(aligned);
    (arena.take(units), arena.take(2 * units))
}

/// The scratch after a walk.
pub(super) struct Divided<'s> {
    pub nodes: &'s mut [Node],
    pub for_network: &'s mut [u8],
    pub for_solver: &'s mut [u8],
    /// The bytes at the end that make no whole unit.
    unused: usize,
}

impl<'s> Divided<'s> {
    /// `aligned` holds at least [`aligned_size`] for what the walk `met`.
    pub fn new(aligned: &'s mut [u8], met: Capacity) -> Self {
        let unused = aligned.len() % UNIT;
        let mut arena = Arena::of_aligned(aligned);
        let nodes = arena.take(met.nodes as usize);
        let for_network = arena.take(met.network_bytes());
        Self { nodes, for_network, for_solver: arena.rest(), unused }
    }

    /// Gives the network's bytes, and the walk's `count` arcs.
    pub fn take_network(&mut self, count: u32) -> (&'s mut [u8], &[PlainArc]) {
        let end = self.for_solver.len().wrapping_sub(self.unused);
        let start = end.wrapping_sub(count as usize * size_of::<PlainArc>());
        let bytes = self.for_solver.get(start..end).unwrap_or_default();
        (
            core::mem::take(&mut self.for_network),
            bytemuck::try_cast_slice(bytes).unwrap_or_default(),
        )
    }
}
