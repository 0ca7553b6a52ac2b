//! What a planner asks of the engine besides a search: about routes that it has stored.
//!
//! Whatever opens a workspace is kept out of line, so that its callers' frames stay small.

use super::best::{self, Rating};
use super::engine::Engine;
use super::occupancy::{self, ONE_SHARE};
use super::workspace::{Layout, Workspace};
use crate::memory::Cell16;
use crate::network::{Hop, Network};
use crate::shortest::INFINITE;
use crate::shortest::marks::lent;

/// Puts a stored route in hand.
fn load(work: &mut Workspace<'_>, route: usize, hops: &[Cell16]) {
    let mut path = work.hand.edit(route);
    path.restart(0);
    hops.iter().for_each(|hop| path.push(Hop(hop.get())));
    let hops = path.extent.path_in(path.room).hops;
    path.extent.cost =
        work.dijkstra.measure(work.problem.ends(0).source, &mut hops.iter().copied());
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
    for (route, hops) in [one, if other.is_empty() { one } else { other }].into_iter().enumerate() {
        let mut path = work.hand.edit(route);
        hops.iter().for_each(|hop| path.push(Hop(hop.get())));
    }
    occupancy::count_shared(work.problem, &mut work.dijkstra, &work.hand)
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
    let Workspace { problem, dijkstra, hand, .. } = &mut work;
    occupancy::mark(problem, dijkstra, hand.get(0).hops, TAKEN);
    // An element of a pair is shared at most once.
    occupancy::repaint(problem, dijkstra, hand.get(0).hops, TAKEN | ONE_SHARE, ONE_SHARE);
    let cost =
        dijkstra.find(problem.ends(0), TAKEN, INFINITE, problem.max_hops(), &mut hand.edit(1));
    occupancy::unmark(problem, dijkstra, hand.get(0).hops, TAKEN);
    let rating = (cost < INFINITE).then(|| Rating {
        shared: occupancy::count_shared(problem, dijkstra, hand),
        cost: best::value(problem, hand),
    });
    (rating, dijkstra.steps + 3 * survivor.len() as u32)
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
        let results = Layout::of(self.problem()).results(memory);
        let (room, extents) = if is_in_hand {
            (results.hand, &self.shared.hand)
        } else {
            (results.best, &self.shared.best)
        };
        [extents[0].path_in(room).hops, extents[1].path_in(room).hops]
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
        if stages.stage == super::Stage::default() {
            work.dijkstra.forget_tree();
        }
        work.dijkstra.measure(work.problem.ends(0).source, hops)
    }

    /// The same for the dearer of the best pair.
    #[inline(never)]
    pub fn measure_best(&mut self, network: &Network<'_>, memory: &mut [u8]) -> u64 {
        let (mut work, _) = self.open(network, memory);
        let Workspace { problem, dijkstra, best, .. } = &mut work;
        let mut cost = |route| {
            dijkstra
                .measure(problem.ends(0).source, &mut best.routes.get(route).hops.iter().copied())
        };
        cost(0).max(cost(1))
    }
}
