//! How the solver's buffer is divided, and what every search works on.

use core::ops::Range;

use super::problem::Problem;
use super::record::Record;
use crate::memory::{ALIGNMENT_SLACK, Arena};
use crate::network::{Capacity, Hop, NONE, Network, Numbering};
use crate::parts::{self, MAX_ROUTES};
use crate::shortest::marks::Marks;
use crate::shortest::{Dijkstra, Entry, Extents, INFINITE, Paths, Request, Visit};

/// The slot for a route that is being tried. The routes *in hand*, which may still overlap, have
/// the slots before it, by their numbers.
pub(crate) const DETOUR: usize = MAX_ROUTES;
/// The slot of the first of the best routes. Those with ends of their own come as they were asked
/// for. Otherwise a kept one is first, and then the cheapest.
pub(crate) const BEST: usize = DETOUR + 1;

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
        let nodes = numbering.nodes();
        let is_more = parts::SETS && routes > 2;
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
            + self.hops() * size_of::<Hop>()
    }

    /// A branch decides about an element once for each route that gives it up or may share it.
    const fn decisions(self) -> usize {
        (self.routes - 1) * self.elements
    }

    const fn hops(self) -> usize {
        (2 * self.routes + 1) * self.nodes
    }
}

/// What all searches share, and what lasts from one slice to the next.
pub(crate) struct Shared {
    pub problem: Problem,
    pub record: Record,
    pub extents: Extents,
    horizon: u64,
    /// Where in the buffer the marks end and the routes' hops begin, so that an answer can read them.
    room: usize,
}

impl Shared {
    /// All zero, like the other blank states, so that it takes one call to write.
    pub(super) const NEW: Self = Self {
        problem: Problem::NONE,
        record: Record::ZERO,
        extents: Extents::NONE,
        horizon: 0,
        room: 0,
    };

    pub fn marks<'a>(&self, memory: &'a [u8]) -> &'a [u16] {
        let bytes = self.problem.numbering.elements() * size_of::<u16>();
        read(memory, self.room.wrapping_sub(bytes)..self.room)
    }

    pub fn hops<'a>(&self, memory: &'a [u8], slot: usize) -> &'a [Hop] {
        let Range { start, end } = self.extents.range(slot);
        read(memory, self.room + start * size_of::<Hop>()..self.room + end * size_of::<Hop>())
    }
}

fn read<T: bytemuck::Pod>(memory: &[u8], bytes: Range<usize>) -> &[T] {
    let Some(bytes) = memory.get(bytes) else { return &[] };
    bytemuck::try_cast_slice(bytes).unwrap_or_default()
}

pub(crate) struct Workspace<'a> {
    pub dijkstra: Dijkstra<'a>,
    pub problem: &'a mut Problem,
    pub best: &'a mut Record,
    pub paths: Paths<'a>,
    pub(super) decisions: &'a mut [u32],
    horizon: &'a mut u64,
    pub(super) potentials: &'a mut [u64],
    /// Whatever is left over, for labels and for the sorted copy of an acyclic network.
    pub(super) spare: &'a mut [u64],
}

/// What a planner can use of an idle workspace.
pub(crate) struct Scratch<'w, 'a> {
    pub dijkstra: &'w mut Dijkstra<'a>,
    /// At least one for each node.
    pub words: &'w mut [u32],
    /// At least five for each node.
    pub halves: &'w mut [u16],
}

impl<'a> Workspace<'a> {
    /// `memory` holds at least [`Layout::size`].
    pub(super) fn new(
        shared: &'a mut Shared,
        network: &'a Network<'a>,
        memory: &'a mut [u8],
    ) -> Self {
        let Shared { problem, record: best, extents, horizon, .. } = shared;
        let layout @ Layout { nodes, elements, .. } = Layout::of(problem);
        let buffer = memory.as_ptr().addr();
        let spare = memory.len().saturating_sub(layout.size());
        let mut arena = Arena::new(memory);
        let spare = arena.take_if(cfg!(part = "labels"), spare / size_of::<u64>());
        let potentials = arena.take_if(parts::SETS, layout.potentials);
        let visits = arena.take(nodes);
        let entries = arena.take(nodes);
        let decisions = arena.take(layout.decisions());
        let positions = arena.take(nodes);
        let (words, room): (&mut [u16], _) = (arena.take(elements), arena.take(layout.hops()));
        shared.room = words.as_ptr_range().end.addr().wrapping_sub(buffer);
        let marks = Marks { words, numbering: problem.numbering };
        let mut dijkstra = Dijkstra::new(network, visits, entries, positions, marks, *horizon);
        dijkstra.group_marks = problem.group_marks;
        let paths = Paths { extents, room };
        Self { dijkstra, problem, best, paths, decisions, horizon, potentials, spare }
    }

    /// Lends out the pass, and memory that holds nothing while no search is under way.
    pub fn scratch(&mut self) -> Scratch<'_, 'a> {
        Scratch {
            dijkstra: &mut self.dijkstra,
            words: self.decisions,
            halves: bytemuck::try_cast_slice_mut(self.paths.room).unwrap_or_default(),
        }
    }

    /// Makes the detour the shortest way between the ends of `route` that avoids the marks `banned`,
    /// within the hop limit. Returns its cost, or `None` for now, as [`Dijkstra::find`] does.
    pub(super) fn find_detour(&mut self, route: usize, banned: u16, limit: u64) -> Option<u64> {
        let ends = self.problem.ends(route);
        let max_hops = self.problem.max_hops();
        self.dijkstra.find(Request { ends, banned, limit, max_hops }, &mut self.paths, DETOUR)
    }

    /// Makes the detour the shortest such way whatever the limits, and returns its cost.
    pub(super) fn find_any(&mut self, route: usize, banned: u16) -> u64 {
        let ends = self.problem.ends(route);
        let request = Request { ends, banned, limit: INFINITE, max_hops: NONE };
        self.dijkstra.find(request, &mut self.paths, DETOUR).unwrap_or(INFINITE)
    }

    pub(super) fn count_steps_along(&mut self, slot: usize) {
        self.dijkstra.steps += self.paths.len(slot);
    }

    /// What the route in `slot` costs at today's weights.
    pub fn measure(&mut self, slot: usize) -> u64 {
        let source = self.problem.ends(slot % BEST).source;
        let hops = self.paths.hops(slot);
        self.dijkstra.measure(source, &mut hops.iter().copied())
    }
}

impl Drop for Workspace<'_> {
    fn drop(&mut self) {
        self.dijkstra.end();
        *self.horizon = self.dijkstra.horizon;
    }
}
