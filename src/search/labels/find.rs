//! A pair that a sweep has found, on its way to the best.
//!
//! The sweep only writes it down, and ends its slice. It is offered once the sweep's frames have
//! left the stack, which halves the depth that a call needs.

use crate::memory::{Arena, Checked};
use crate::network::Hop;
use crate::search::best;
use crate::search::workspace::Workspace;
use crate::shortest::reverse;

/// The hops lie in a room for two routes, which every sweep keeps at the start of the spare memory.
#[derive(Clone, Copy)]
pub(super) struct Find {
    lengths: [u32; 2],
    pub is_waiting: bool,
}

impl Find {
    pub const NONE: Self = Self { lengths: [0; 2], is_waiting: false };

    pub fn push(&mut self, room: &mut [Hop], route: usize, hop: Hop) {
        room.put(self.place(room, route).end, hop);
        self.lengths[route % 2] += 1;
    }

    pub fn reverse(&self, room: &mut [Hop], route: usize) {
        reverse(room.get_mut(self.place(room, route)).unwrap_or_default());
    }

    pub fn hops<'a>(&self, room: &'a [Hop], route: usize) -> &'a [Hop] {
        room.get(self.place(room, route)).unwrap_or_default()
    }

    fn place(&self, room: &[Hop], route: usize) -> core::ops::Range<usize> {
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
        let (nodes, paths) = (work.problem.numbering.nodes(), &mut work.paths);
        let mut arena = Arena::of_words(work.spare);
        for (route, length) in self.lengths.iter_mut().enumerate() {
            let held = paths.hops(route).len();
            paths.set_len(route, held.max(*length as usize));
            for (one, other) in paths.hops_mut(route).iter_mut().zip(arena.take(nodes)) {
                core::mem::swap(one, other);
            }
            paths.set_len(route, core::mem::replace(length, held as u32) as usize);
        }
    }
}
