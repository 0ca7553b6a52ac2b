//! What a planner asks of the engine besides a search: about routes that it has stored.
//!
//! Whatever opens a workspace is kept out of line, so that its callers' frames stay small.

use super::best;
use super::engine::Engine;
use super::occupancy::{self, ONE_SHARE};
use super::stages::Stage;
use super::workspace::{BEST, DETOUR, Workspace};
use crate::memory::Cell16;
use crate::network::{Hop, Network};
use crate::shortest::INFINITE;
use crate::shortest::marks::lent;

/// How good a pair is: first by what it shares, up to the most that fits, and then by its cost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rating(u64);

impl Rating {
    /// For want of a pair. It is the worst of all, and its cost is `INFINITE`.
    pub const NONE: Self = Self(u64::MAX);

    pub fn new(shared: u32, cost: u64) -> Self {
        Self(u64::from(shared.min(u16::MAX.into())) << 48 | cost)
    }

    pub fn shared(self) -> u16 {
        (self.0 >> 48) as u16
    }

    pub fn cost(self) -> u64 {
        self.0 & INFINITE
    }

    pub fn at_cost(self, cost: u64) -> Self {
        Self(self.0 & !INFINITE | cost)
    }
}

/// Puts a stored route in hand.
fn load(work: &mut Workspace<'_>, route: usize, hops: &[Cell16]) {
    work.paths.set_len(route, 0);
    hops.iter().for_each(|hop| work.paths.push(route, Hop(hop.get())));
}

/// How much two stored routes share, or one with itself. The search has yet to run.
#[inline(never)]
pub(crate) fn count_shared(
    engine: &mut Engine,
    network: &Network<'_>,
    memory: &mut [u8],
    [one, other]: [&[Cell16]; 2],
) -> u32 {
    let (mut work, _) = engine.open(network, memory);
    load(&mut work, 0, one);
    load(&mut work, 1, if other.is_empty() { one } else { other });
    occupancy::count_shared(&mut work)
}

/// Puts `survivor` in hand with the shortest route that shares only what every pair must, and
/// returns their rating. The search has its first pair, and can go on after. It adds to `steps`.
#[inline(never)]
pub(crate) fn find(
    engine: &mut Engine,
    network: &Network<'_>,
    memory: &mut [u8],
    survivor: &[Cell16],
    steps: &mut u64,
) -> Rating {
    const TAKEN: u16 = lent(0);
    let (mut work, stages) = engine.open(network, memory);
    stages.return_to_root(&mut work);
    load(&mut work, 0, survivor);
    let cost = work.measure(0);
    work.paths.set_cost(0, cost);
    occupancy::mark(&mut work, 0, TAKEN);
    // An element of a pair is shared at most once.
    occupancy::repaint(&mut work, 0, [TAKEN | ONE_SHARE, ONE_SHARE], None);
    let cost = work.find_detour(0, TAKEN, INFINITE);
    occupancy::unmark(&mut work, 0, TAKEN);
    work.paths.swap(1, DETOUR);
    let mut rating = Rating::NONE;
    if cost < INFINITE {
        rating = Rating::new(occupancy::count_shared(&mut work), best::value(&work));
    }
    *steps += u64::from(work.dijkstra.steps + 3 * survivor.len() as u32);
    rating
}

impl Engine {
    /// Of the best pair, at the weights that it was found with.
    pub fn rating(&self) -> Rating {
        Rating::new(self.record().shared, self.record().cost)
    }

    /// Has the search go on as if it had found routes of this rating.
    pub fn look_only_below(&mut self, rating: Rating) {
        let (problem, record) = self.problem_and_record();
        (record.shared, record.cost) = (rating.shared().into(), rating.cost());
        (record.overflows, record.has_routes) = (rating.cost() >= best::OVERFLOW, false);
        record.aim(problem);
    }

    /// What a route from the source costs at today's weights.
    #[inline(never)]
    pub fn measure(
        &mut self,
        network: &Network<'_>,
        memory: &mut [u8],
        hops: &mut dyn Iterator<Item = Hop>,
    ) -> u64 {
        let (mut work, stages) = self.open(network, memory);
        if matches!(stages.stage, Stage::ChainTree | Stage::Done) {
            // The search may never have made a pass, and so not have cleared the workspace.
            work.dijkstra.forget_tree();
        }
        work.dijkstra.measure(work.problem.ends(0).source, hops)
    }

    /// The same for the dearer of the best pair.
    #[inline(never)]
    pub fn measure_best(&mut self, network: &Network<'_>, memory: &mut [u8]) -> u64 {
        let (mut work, _) = self.open(network, memory);
        work.measure(BEST).max(work.measure(BEST + 1))
    }
}
