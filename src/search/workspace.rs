//! How the solver's buffer is divided, and what every search works on.

use super::best::{Best, Record};
use super::paths::{Extents, NO_EXTENTS, Paths};
use super::problem::Problem;
use crate::memory::{self, ALIGNMENT_SLACK, Arena};
use crate::network::{Capacity, Hop, Network, Numbering};
use crate::parts;
use crate::shortest::marks::Marks;
use crate::shortest::{Dijkstra, Entry, Visit};

/// What the size of a workspace depends on.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    nodes: usize,
    elements: usize,
    /// At least 2.
    routes: usize,
    /// How many nodes the min-sum flow needs a potential for: all or none.
    potentials: usize,
}

impl Layout {
    pub const fn new(numbering: Numbering, routes: usize, has_other_ends: bool) -> Self {
        let (nodes, is_more) = (numbering.nodes(), parts::SETS && routes > 2);
        Self {
            nodes,
            elements: numbering.elements(),
            routes: if is_more { routes } else { 2 },
            potentials: if is_more || has_other_ends { nodes } else { 0 },
        }
    }

    pub const fn of_capacity(capacity: Capacity, routes: usize, has_other_ends: bool) -> Self {
        let groups = capacity.memberships() as u32;
        Self::new(Numbering::new(capacity.edges, capacity.nodes, groups), routes, has_other_ends)
    }

    pub fn of(problem: &Problem) -> Self {
        Self::new(problem.numbering, problem.count(), problem.has_other_ends())
    }

    /// The bytes needed with no spare.
    pub const fn size(self) -> usize {
        ALIGNMENT_SLACK
            + self.potentials * size_of::<u64>()
            + self.nodes * (size_of::<Visit>() + size_of::<Entry>() + size_of::<u16>())
            + self.decisions() * size_of::<u32>()
            + self.elements * size_of::<u16>()
            + (2 * self.routes + 1) * self.nodes * size_of::<Hop>()
    }

    /// A branch decides about an element once for each route that gives it up or may share it.
    const fn decisions(self) -> usize {
        (self.routes - 1) * self.elements
    }

    /// What [`Workspace::new`] takes last, to read.
    pub fn results(self, memory: &[u8]) -> Results<'_> {
        let unused = memory.len().saturating_sub(self.size()) % size_of::<u64>();
        let end = (memory.len() + memory::padding(memory)).wrapping_sub(ALIGNMENT_SLACK + unused);
        let (hand, best) = ((self.routes + 1) * self.nodes, self.routes * self.nodes);
        let bytes =
            memory.get(end.wrapping_sub((self.elements + hand + best) * size_of::<u16>())..end);
        let words: &[Hop] = bytemuck::try_cast_slice(bytes.unwrap_or_default()).unwrap_or_default();
        let (marks, hops) = words.split_at_checked(self.elements).unwrap_or_default();
        let (hand, best) = hops.split_at_checked(hand).unwrap_or_default();
        Results { marks: bytemuck::try_cast_slice(marks).unwrap_or_default(), hand, best }
    }
}

pub(crate) struct Results<'a> {
    pub marks: &'a [u16],
    pub hand: &'a [Hop],
    pub best: &'a [Hop],
}

/// What all searches share, and what lasts from one slice to the next.
pub(crate) struct Shared {
    pub problem: Problem,
    pub record: Record,
    pub best: Extents,
    pub hand: Extents,
    horizon: u64,
}

impl Shared {
    #[inline(always)]
    pub(super) fn new() -> Self {
        let (problem, record) = Default::default();
        Self { problem, record, best: NO_EXTENTS, hand: NO_EXTENTS, horizon: 0 }
    }
}

pub(crate) struct Workspace<'a> {
    pub problem: &'a mut Problem,
    pub dijkstra: Dijkstra<'a>,
    pub best: Best<'a>,
    /// The routes in hand, which may still overlap, and the detour.
    pub hand: Paths<'a>,
    pub(super) decisions: &'a mut [u32],
    pub(super) potentials: &'a mut [u64],
    /// Whatever is left over, for labels.
    #[cfg_attr(not(feature = "labels"), expect(dead_code))]
    pub(super) spare: &'a mut [u64],
    horizon: &'a mut u64,
}

impl<'a> Workspace<'a> {
    /// `memory` holds at least [`Layout::size`].
    #[inline(never)]
    pub(super) fn new(
        shared: &'a mut Shared,
        network: &'a Network<'a>,
        memory: &'a mut [u8],
    ) -> Self {
        let Shared { problem, record, best, hand, horizon } = shared;
        let layout @ Layout { nodes, elements, routes, .. } = Layout::of(problem);
        let spare_words = memory.len().saturating_sub(layout.size()) / size_of::<u64>();
        let mut arena = Arena::new(memory);
        let (spare, potentials) = (arena.take(spare_words), arena.take(layout.potentials));
        let (visits, entries) = (arena.take(nodes), arena.take(nodes));
        let (decisions, places) = (arena.take(layout.decisions()), arena.take(nodes));
        let marks = Marks { words: arena.take(elements), numbering: problem.numbering };
        let hand = Paths { room: arena.take((routes + 1) * nodes), extents: hand };
        let best =
            Best { record, routes: Paths { room: arena.take(routes * nodes), extents: best } };
        let dijkstra = Dijkstra::new(network, visits, entries, places, marks, *horizon);
        Self { problem, dijkstra, best, hand, decisions, potentials, spare, horizon }
    }

    /// A word for each node, while no search is under way.
    pub fn scratch(&mut self) -> &mut [u32] {
        self.decisions
    }

    /// Offers the routes in hand as an answer, with how much they share if that is known.
    pub(super) fn offer_hand(&mut self, shared: Option<u32>) {
        self.best.offer(self.problem, &mut self.dijkstra, &self.hand, shared);
    }
}

impl Drop for Workspace<'_> {
    fn drop(&mut self) {
        self.dijkstra.end();
        *self.horizon = self.dijkstra.horizon;
    }
}
