//! What a planner asks of the engine besides a search: about routes that it has stored.
//!
//! Whatever opens a workspace is kept out of line, so that its callers' frames stay small.

use super::best::{self, Rating};
use super::engine::Engine;
use super::occupancy::{self, ONE_SHARE};
use super::stages::Stage;
use super::workspace::{BEST, DETOUR, Workspace};
use crate::memory::Cell16;
use crate::network::{Hop, Network};
use crate::shortest::INFINITE;
use crate::shortest::marks::lent;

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
/// returns their rating and the steps taken. The search has its first pair, and can go on after.
#[inline(never)]
pub(crate) fn find(
    engine: &mut Engine,
    network: &Network<'_>,
    memory: &mut [u8],
    survivor: &[Cell16],
) -> (Option<Rating>, u32) {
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
    let rating = (cost < INFINITE)
        .then(|| Rating { shared: occupancy::count_shared(&mut work), cost: best::value(&work) });
    (rating, work.dijkstra.steps + 3 * survivor.len() as u32)
}

impl Engine {
    /// Has the search go on as if it had found routes of this rating.
    pub fn look_only_below(&mut self, rating: Rating) {
        let (problem, record) = self.problem_and_record();
        (record.shared, record.cost, record.has_routes) = (rating.shared, rating.cost, false);
        record.overflows = rating.cost >= best::OVERFLOW;
        record.aim(problem);
    }

    /// The pair in hand, or else the best.
    pub fn pair<'a>(&self, memory: &'a [u8], is_in_hand: bool) -> [&'a [Hop]; 2] {
        let first = if is_in_hand { 0 } else { BEST };
        [self.hops(memory, first), self.hops(memory, first + 1)]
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
