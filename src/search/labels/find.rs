//! A pair that a sweep has found, on its way to the best.
//!
//! The sweep only writes it down, and ends its slice. It is offered once the sweep's frames have
//! left the stack, which halves the depth that a call needs.

use core::ops::Range;

use crate::memory::{Arena, Checked};
use crate::network::Hop;
use crate::search::best;
use crate::search::occupancy::SEEN;
use crate::search::problem::Problem;
use crate::search::workspace::Workspace;
use crate::shortest::{Dijkstra, reverse};

/// The hops lie in a room for two routes, at the start of the spare memory.
#[derive(Clone, Copy)]
pub(super) struct Find {
    lengths: [u32; 2],
    pub is_waiting: bool,
}

impl Find {
    pub const NONE: Self = Self { lengths: [0; 2], is_waiting: false };

    /// The words for the room, and for so many `bytes` after it.
    pub fn words(problem: &Problem, bytes: usize) -> usize {
        (2 * problem.numbering.nodes() * size_of::<Hop>() + bytes).div_ceil(size_of::<u64>())
    }

    /// Divides `spare` into the room, the rest of its first `words`, and what is left.
    pub fn carve<'a>(
        spare: &'a mut [u64],
        problem: &Problem,
        words: usize,
    ) -> Option<(&'a mut [Hop], Arena<'a>, &'a mut [u64])> {
        let (taken, rest) = spare.split_at_mut_checked(words)?;
        let mut arena = Arena::of_words(taken);
        Some((arena.take(2 * problem.numbering.nodes()), arena, rest))
    }

    pub fn push(&mut self, room: &mut [Hop], route: usize, hop: Hop) {
        room.put(self.range(room, route).end, hop);
        self.lengths[route % 2] += 1;
    }

    pub fn reverse(&self, room: &mut [Hop], route: usize) {
        reverse(room.get_mut(self.range(room, route)).unwrap_or_default());
    }

    /// Writes down one route, and has the pair wait once it has both. If the route has a loop, it
    /// forgets the pair and returns false.
    pub fn write_path(
        &mut self,
        dijkstra: &mut Dijkstra<'_>,
        room: &mut [Hop],
        route: usize,
        mut hops: impl Iterator<Item = Hop>,
    ) -> bool {
        let network = dijkstra.network;
        let marks = &mut dijkstra.marks;
        let is_path = hops.all(|hop| {
            let is_new = !marks.node_has(network.head(hop), SEEN);
            marks.set_node(network.head(hop), SEEN);
            self.push(room, route, hop);
            is_new
        });
        for &hop in room.get(self.range(room, route)).unwrap_or_default() {
            marks.clear(marks.node(network.head(hop)), SEEN);
        }
        self.is_waiting = route == 1;
        if !is_path {
            *self = Self::NONE;
        }
        is_path
    }

    fn range(&self, room: &[Hop], route: usize) -> Range<usize> {
        let start = route * room.len() / 2;
        start..start + self.lengths[route % 2] as usize
    }

    /// The routes take the place of those in hand for a moment. They are measured, since a label's
    /// distances may be those of one merged into it.
    pub fn offer(&mut self, work: &mut Workspace<'_>) {
        let held = [work.paths.cost(0), work.paths.cost(1)];
        self.trade(work);
        for route in 0..2 {
            let cost = work.measure(route);
            work.paths.set_cost(route, cost);
        }
        best::offer(work, None);
        self.trade(work);
        (0..2).for_each(|route| work.paths.set_cost(route, held[route]));
        *self = Self::NONE;
    }

    /// Exchanges these hops for those of the pair in hand.
    fn trade(&mut self, work: &mut Workspace<'_>) {
        let Workspace { problem, paths, spare, .. } = work;
        let Some((room, ..)) = Self::carve(spare, problem, Self::words(problem, 0)) else { return };
        for route in 0..2 {
            let held = paths.hops(route).len();
            let Range { start, end } = self.range(room, route);
            paths.set_len(route, held.max(end - start));
            for (one, other) in paths.hops_mut(route).iter_mut().zip(room.iter_mut().skip(start)) {
                core::mem::swap(one, other);
            }
            paths.set_len(route, end - start);
            self.lengths[route] = held as u32;
        }
    }
}
