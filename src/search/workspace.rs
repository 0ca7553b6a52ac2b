//! How the solver's buffer is divided.

use super::best::Best;
use super::problem::Problem;
use super::queue::Entry;
use super::shortest::{Pass, Visit};
use super::trace::Trace;
use super::trail::Trail;
use crate::memory::{ALIGNMENT_SLACK, Arena};
use crate::network::{Capacity, Hop};

/// Two for the best pair, two for the pair in hand, and one on trial.
const TRACES: usize = 5;

/// What every search works on.
pub(crate) struct Workspace<'a> {
    pub pass: Pass<'a>,
    pub best: Best<'a>,
    /// The pair in hand. Its routes may still overlap.
    pub routes: [Trace<'a>; 2],
    pub trial: Trace<'a>,
    pub trail: Trail<'a>,
    /// Whatever is left over, for labels.
    #[cfg_attr(not(feature = "labels"), expect(dead_code))]
    pub spare: &'a mut [u64],
}

impl<'a> Workspace<'a> {
    /// The bytes needed with no spare.
    pub const fn size(capacity: Capacity) -> usize {
        let node =
            size_of::<Visit>() + size_of::<Entry>() + size_of::<u16>() + TRACES * size_of::<Hop>();
        let thing = size_of::<u16>() + size_of::<u32>();
        ALIGNMENT_SLACK + capacity.nodes as usize * node + things(capacity) * thing
    }

    /// `memory` holds at least [`Workspace::size`] for the network's extent.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub fn new(problem: Problem<'a>, memory: &'a mut [u8]) -> Self {
        let extent = problem.network.extent();
        let (nodes, things) = (extent.nodes as usize, things(extent));
        let spare_words = memory.len().saturating_sub(Self::size(extent)) / size_of::<u64>();
        let mut arena = Arena::new(memory);
        let (spare, visits, entries) =
            (arena.take(spare_words), arena.take(nodes), arena.take(nodes));
        let trail = Trail::new(arena.take(things));
        let pass = Pass::new(problem, visits, entries, arena.take(nodes), arena.take(things));
        let mut trace = || Trace::new(arena.take(nodes));
        let best = Best::new([trace(), trace()]);
        Self { pass, best, routes: [trace(), trace()], trial: trace(), trail, spare }
    }

    /// Offers the pair in hand as an answer.
    pub fn offer_routes(&mut self) {
        self.best.offer(&mut self.pass, &self.routes[0], &self.routes[1]);
    }
}

const fn things(capacity: Capacity) -> usize {
    (capacity.nodes + capacity.edges + capacity.risks) as usize
}
