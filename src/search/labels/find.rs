//! A pair that a sweep has found, on its way to the best.
//!
//! The sweep only writes it down, and ends its slice. It is offered once the sweep's frames have
//! left the stack, which halves the depth that a call needs.

use crate::network::Hop;
use crate::search::paths::{NO_EXTENTS, Paths};
use crate::search::workspace::Workspace;
use crate::shortest::{Extent, PathBuf};

/// The hops lie in a room for two routes, which every sweep keeps at the start of the spare memory.
#[derive(Clone, Copy)]
pub(super) struct Find {
    lengths: [u32; 2],
    pub is_waiting: bool,
}

impl Find {
    pub const NONE: Self = Self { lengths: [0; 2], is_waiting: false };

    pub fn push(&mut self, room: &mut [Hop], route: usize, hop: Hop) {
        self.edit(room, route, |path| path.push(hop));
    }

    pub fn reverse(&mut self, room: &mut [Hop], route: usize) {
        self.edit(room, route, |path| path.reverse());
    }

    pub fn hops<'a>(&self, room: &'a [Hop], route: usize) -> &'a [Hop] {
        self.extent(room, route).path_in(room).hops
    }

    fn extent(&self, room: &[Hop], route: usize) -> Extent {
        Extent { cost: 0, start: (route * room.len() / 2) as u32, len: self.lengths[route % 2] }
    }

    fn edit(&mut self, room: &mut [Hop], route: usize, change: impl FnOnce(&mut PathBuf<'_>)) {
        let mut extent = self.extent(room, route);
        change(&mut PathBuf { room, extent: &mut extent });
        self.lengths[route % 2] = extent.len;
    }

    /// The routes are measured, since a label's distances may be those of one merged into it.
    #[inline(never)]
    pub fn offer(&mut self, work: &mut Workspace<'_>) {
        let Workspace { problem, dijkstra, best, spare, .. } = work;
        let room = crate::memory::Arena::of_words(spare).take(2 * problem.numbering.nodes());
        let mut extents = NO_EXTENTS;
        for (route, extent) in extents.iter_mut().enumerate().take(2) {
            let cost = dijkstra
                .measure(problem.ends(0).source, &mut self.hops(room, route).iter().copied());
            *extent = Extent { cost, ..self.extent(room, route) };
        }
        best.offer(problem, dijkstra, &Paths { room, extents: &mut extents }, None);
        *self = Self::NONE;
    }
}
