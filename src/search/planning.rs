//! What a planner asks of the engine besides a plain search.
//!
//! A planner's network may change between two slices of a search, and it has routes of its own that
//! a search should start from or keep away from.

use super::engine::Engine;
use super::occupancy::{self, ONE_SHARE};
use super::rating::Rating;
use super::record::{OVERFLOW, Record};
use super::stages::Stage;
use super::workspace::{DETOUR, Workspace};
use crate::network::{ElementIndex, Hop, Network};
use crate::shortest::marks::{DOWN, SPECIAL, lent};
use crate::shortest::{INFINITE, Terminals, Tolls, reverse};

/// The slot of the first of the two routes in hand.
pub(crate) const IN_HAND: usize = 0;
const BANNED: u16 = lent(0);

/// What became of a look for one route.
pub(crate) enum Look {
    /// With how much the routes in hand share, if they are a pair.
    Found {
        overlap: u16,
    },
    Missing,
    /// Under a hop limit it can take several calls.
    Unfinished,
}

impl Engine {
    /// Works for about `steps` steps or until `is_enough`, and on to a point at which weights may
    /// change. Returns the steps that it took.
    #[inline(never)] // Its workspace is on the stack only while it runs.
    pub fn run_until(
        &mut self,
        network: &Network<'_>,
        memory: &mut [u8],
        steps: usize,
        is_enough: fn(&Record) -> bool,
    ) -> usize {
        let (mut work, stages) = self.open(network, memory);
        let before = stages.steps;
        let stop = stages.steps + steps as u64;
        while stages.relies_on_tree(network.has_hyperarcs())
            || !stages.is_done() && stages.steps < stop && !is_enough(work.best)
        {
            stages.advance(&mut work);
        }
        (stages.steps - before) as usize
    }

    /// Of the best pair, at the weights that it was found with.
    pub fn rating(&self) -> Rating {
        Rating::new(self.record().shared, self.record().cost)
    }

    /// Has the search go on as if it had found routes of this rating.
    pub fn look_only_below(&mut self, rating: Rating) {
        let (problem, record) = self.problem_and_record();
        record.shared = rating.shared.into();
        record.cost = rating.cost;
        record.overflows = rating.cost >= OVERFLOW;
        record.has_routes = false;
        record.aim(problem);
    }

    /// What a route from the source costs at today's weights.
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
}

impl Workspace<'_> {
    /// Puts a route in `slot`, from its hops in reverse order.
    pub fn load(&mut self, slot: usize, backwards: &mut dyn Iterator<Item = Hop>) {
        self.paths.restart(slot, 0);
        backwards.for_each(|hop| self.paths.push(slot, hop));
        reverse(self.paths.hops_mut(slot));
        self.count_steps_along(slot);
    }

    /// How much the routes in hand share, up to the most that fits.
    pub fn count_shared(&mut self) -> u16 {
        Rating::new(occupancy::count_shared(self), 0).shared
    }

    /// Joins the first route in hand by the shortest that shares only what every pair must, and
    /// returns how much that is. The search has its first pair, so it knows what those are.
    pub fn find_partner(&mut self) -> Look {
        occupancy::mark(self, IN_HAND, BANNED);
        // An element of a pair is shared at most once.
        occupancy::repaint(self, IN_HAND, [BANNED | ONE_SHARE, ONE_SHARE], None);
        let cost = self.find_detour(0, BANNED, INFINITE);
        occupancy::unmark(self, IN_HAND, BANNED);
        match cost {
            None => Look::Unfinished,
            Some(INFINITE..) => Look::Missing,
            Some(_) => {
                self.paths.swap(IN_HAND + 1, DETOUR);
                Look::Found { overlap: self.count_shared() }
            }
        }
    }

    /// Has [`Tolls::Marked`] charge for all that the first route in hand occupies.
    pub fn shun(&mut self) {
        occupancy::mark(self, IN_HAND, Tolls::MARK);
    }

    /// Closes an edge to [`Workspace::find_way_round`].
    pub fn close(&mut self, hop: Hop) {
        self.dijkstra.marks.set(ElementIndex::edge(hop), BANNED);
    }

    /// Makes the first route in hand the one that pays the least in `tolls`. It spoils the marks for a
    /// search.
    pub fn find_way_round(&mut self, tolls: Tolls) -> Look {
        let Terminals { source, sink } = self.problem.ends(0);
        if [source, sink].into_iter().any(|end| self.dijkstra.marks.node_has(end, DOWN)) {
            return Look::Missing;
        }
        if !self.paths.is_unfinished() {
            self.dijkstra.forget_tree();
            for edge in 0..self.problem.numbering.first_node {
                self.dijkstra.marks.set(ElementIndex(edge), SPECIAL);
            }
        }
        self.dijkstra.tolls = Some(tolls);
        match self.find_detour(0, BANNED, INFINITE) {
            None => Look::Unfinished,
            Some(INFINITE..) => Look::Missing,
            Some(_) => {
                self.paths.swap(IN_HAND, DETOUR);
                Look::Found { overlap: 0 }
            }
        }
    }
}
