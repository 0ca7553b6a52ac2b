//! Keeps each destination's lower bound true when the network gets better.
//!
//! A loss or a rise in weight leaves every bound true. After a gain, four arguments each say how much
//! of a bound is left, and the best one counts:
//!
//! - Only a pair that uses an improved edge can be cheaper, so the cheapest way there through one is
//!   a bound. One pass beside the tree gives that for all destinations.
//! - No route has fallen by more than all weights together.
//! - No route can have only the worst falls: see [`drift`](super::drift).
//! - A bound that was found before a link went down still holds when it returns.

use super::Planner;
use super::drift::{self, Drift, Drifts};
use super::notes::{Mark, Notes};
use super::rating::narrow;
use super::shared::Shared;
use super::state::{Event, State};
use super::tree::Freshness;
use crate::memory::Checked;
use crate::network::{Component, Hop, NONE};
use crate::search::Scratch;
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// What has changed since the bounds were last brought up to date.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    ways: Ways,
    has_rises: bool,
    /// All falls in weight together.
    fall: u32,
    /// No edge that a route can use has drifted further, unless there are new ways.
    worst: Drift,
    losses: Losses,
}

/// The nodes and edges that routes could not use before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ways {
    None,
    /// They are all among the latest losses.
    Returned,
    New,
}

/// The *latest losses* are what has gone down since the bounds that predate them were marked so. The
/// edges among them have no drift. Any other edge that is out of use has an unknown one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Losses {
    /// There are none, or no bound is known to predate them.
    Forgotten,
    /// A further loss joins them.
    Growing,
    /// Some have returned, so a further loss starts afresh.
    Ending,
}

impl Pending {
    pub const NONE: Self = Self {
        ways: Ways::None,
        has_rises: false,
        fall: 0,
        worst: Drift::NONE,
        losses: Losses::Forgotten,
    };

    pub fn has_new_ways(&self) -> bool {
        self.ways != Ways::None
    }

    pub fn has_new_weights(&self) -> bool {
        self.has_rises || self.fall > 0
    }

    pub fn has_any(&self) -> bool {
        self.has_new_ways() || self.has_new_weights()
    }

    fn has_gains(&self) -> bool {
        self.has_new_ways() || self.fall > 0
    }

    fn has_only_returns(&self) -> bool {
        self.ways != Ways::New && self.fall == 0
    }

    /// Lowers one destination's bound to what the falls or the drifts leave of it, or to the cost of
    /// the cheapest way `through` an improvement, and moves its state on.
    fn discount(&self, books: &mut Books<'_, '_>, node: u16, left_by_drifts: u32, through: u64) {
        let Books { notes, shared, free_hops } = books;
        let is_spared = self.has_only_returns() && notes.has(node, Mark::PredatesLosses);
        let through = if is_spared { INFINITE } else { through };
        let (may_gain, old) = (through < INFINITE, notes.bound(node));
        let new = old.map(|bound| {
            let left_by_falls =
                if self.has_new_ways() { 0 } else { bound.saturating_sub(self.fall) };
            left_by_falls.max(left_by_drifts).max(bound.min(narrow(through)))
        });
        notes.set_bound(node, new);

        if may_gain && self.has_new_ways() {
            if notes.shared(node) > 0 || notes.state(node) == State::Unreachable {
                notes.apply(node, Event::NewWay);
            }
            if shared.doubts_all(node) {
                notes.apply(node, Event::AllDoubted);
            }
        }
        let may_be_beaten = if notes.state(node) == State::Good { new < old } else { may_gain };
        // A search is wasted on one that lacks the room for even half of what it wants.
        let may_fit = notes
            .wanted(node)
            .is_none_or(|wanted| wanted <= 2 * (*free_hops + shared.pool.used(node)));
        if (self.has_rises || may_be_beaten) && may_fit {
            notes.apply(node, Event::Outdated);
        }
    }
}

/// What discounting needs of the planner, while the engine has the rest.
struct Books<'a, 'm> {
    notes: &'a mut Notes<'m>,
    shared: &'a Shared<'m>,
    free_hops: usize,
}

impl Planner<'_> {
    /// Sets an edge's weights, and notes how they have changed.
    pub(crate) fn reweigh(&mut self, edge: u16, weights: [u32; 2]) {
        let hop = Hop::forward(edge);
        let (mut drift, mut fall, mut has_risen) = (Drift::LEAST, 0, false);
        for side in 0..if self.network.is_one_way(edge) { 1 } else { 2 } {
            let (old, new) = (self.network.weight(Hop(hop.0 + side)), weights.at(side));
            drift = drift.max(Drift::between(old, new));
            (fall, has_risen) = (fall.max(old.saturating_sub(new)), has_risen || new > old);
        }
        self.spend(1);
        if !has_risen && fall == 0 {
            return;
        }
        self.shared.lock.hold(|held| self.network.set_shared_weights(held, edge, weights));
        let pending = &mut self.pending;
        pending.worst = pending.worst.max(self.drifts.add(edge, drift));
        pending.fall = pending.fall.saturating_add(fall);
        pending.has_rises |= has_risen;
        self.engine.stages.drop_tree();
        // Under a hop limit, the shortest route to a node may be one that fits now.
        self.tree.outdate(Freshness::broken_if(self.shared.max_hops().is_some()));
    }

    /// Notes an edge that is new, or a node that routes may now pass.
    pub(super) fn note_new_way(&mut self, component: Component) {
        self.pending.ways = Ways::New;
        if let Component::Edge(edge) = component {
            self.drifts.set(edge, Drift::UNKNOWN);
        }
        self.note_return(component);
    }

    /// Notes a node or an edge that is up again.
    pub(super) fn note_return(&mut self, component: Component) {
        let Self { network, drifts, pending, .. } = self;
        let mut steps = 0;
        let mut note = |edge| {
            steps += 1;
            if network.is_usable(edge) {
                let is_latest =
                    pending.losses != Losses::Forgotten && drifts.of(edge) == Drift::NONE;
                pending.ways = pending.ways.max(if is_latest { Ways::Returned } else { Ways::New });
                drifts.set(edge, Drift::UNKNOWN);
            }
        };
        match component {
            Component::Edge(edge) => note(edge),
            Component::Node(node) => network.edges_at(node).for_each(note),
        }
        self.spend_on_scan(steps);
        self.tree.outdate(Freshness::broken_if(self.tree.has_gaps));
        self.find_urgent();
    }

    /// Notes that something is about to go down.
    pub(super) fn note_loss(&mut self) {
        if core::mem::replace(&mut self.pending.losses, Losses::Growing) == Losses::Growing {
            return;
        }
        if self.pending.has_new_ways() {
            // They were among the losses before these, which not every bound predates.
            self.pending.ways = Ways::New;
        }
        for node in 0..self.nodes() {
            self.notes.mark(node, Mark::PredatesLosses, true);
        }
        self.set_drifts(false, Drift::UNKNOWN);
        self.spend_on_scan(self.pass());
    }

    /// Lowers the bounds that the changes can affect, and makes those destinations due.
    pub(super) fn update_bounds(&mut self) {
        // With hyperarcs the cheapest way through an edge is no bound, so a gain may affect all.
        let is_screened = self.pending.has_gains() && !self.network.has_hyperarcs();
        self.aim_at(self.shared.source);
        self.discount_bounds(is_screened);
        let pending = self.pending;
        self.set_drifts(true, Drift::NONE);
        self.spend(self.nodes().into());
        self.spend_on_scan(2 * self.pass());
        let losses = match pending.losses {
            Losses::Growing if !pending.has_gains() => Losses::Growing,
            Losses::Growing | Losses::Ending if pending.has_only_returns() => Losses::Ending,
            _ => Losses::Forgotten,
        };
        self.pending = Pending { losses, ..Pending::NONE };
    }

    /// Gives this drift to the edges that routes can use, or else to those that they cannot.
    fn set_drifts(&mut self, is_usable: bool, drift: Drift) {
        for edge in self.network.edge_slots() {
            if self.drifts.of(edge) != drift && self.network.is_usable(edge) == is_usable {
                self.drifts.set(edge, drift);
            }
        }
    }

    /// Unless it `is_screened` by passes, a gain leaves of each bound only what the falls do.
    #[inline(never)] // Its workspace is off the stack while the engine is aimed.
    fn discount_bounds(&mut self, is_screened: bool) {
        let (nodes, free_hops, pending) = (self.nodes(), self.free_hops(), &self.pending);
        let has_credits = is_screened && !pending.has_new_ways() && pending.worst < Drift::UNKNOWN;
        let (mut work, stages) = self.engine.open(&self.network, self.workspace);
        if is_screened {
            stages.complete_tree(&mut work);
        }
        let Scratch { dijkstra, words: left_by_drifts, .. } = work.scratch();
        if has_credits {
            self.drifts.find_credits(dijkstra, self.shared.source, pending.worst);
            for node in 0..nodes {
                let bound = self.notes.bound(node).unwrap_or(0);
                left_by_drifts
                    .put(node, drift::left_of(bound, dijkstra.cost_to(node), pending.worst));
            }
        }
        if is_screened {
            find_ways_through(dijkstra, &self.drifts, self.shared.source);
        }
        let mut books = Books { notes: &mut self.notes, shared: &self.shared, free_hops };
        for node in 0..nodes {
            let unscreened = if pending.has_gains() { 0 } else { INFINITE };
            let through = if is_screened { dijkstra.cost_to(node) } else { unscreened };
            let left = if has_credits { left_by_drifts.at(node) } else { 0 };
            pending.discount(&mut books, node, left, through);
        }
        self.steps += u64::from(dijkstra.steps);
    }
}

/// Runs a pass from the improved edges, which gives the cheapest way through one to each node.
fn find_ways_through(dijkstra: &mut Dijkstra<'_>, drifts: &Drifts<'_>, source: u16) {
    let network = dijkstra.network;
    dijkstra.begin(Direction::Forward, 0);
    dijkstra.horizon = 0;
    for hop in (0..2 * network.edge_slots().end).map(Hop) {
        if drifts.of(hop.edge()) > Drift::NONE && network.leads_on(hop, source) {
            let cost = dijkstra.tree_cost(network.tail(hop)) + u64::from(network.weight(hop));
            dijkstra.arrive(network.head(hop), cost, hop);
        }
    }
    dijkstra.run(NONE);
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use crate::{Capacity, Edge, EdgeId, Epsilon, NodeId, Planner, Settings};

    /// Two routes of two links each lead to node 3. Each of `rounds` multiplies every weight by a
    /// `factor` in ten-thousandths. If `searches`, the pair is found afresh after the first. Returns the
    /// bound that is left, and the optimum.
    fn after_jitter(rounds: u32, searches: bool, mut factor: impl FnMut() -> u64) -> (u64, u64) {
        const CAPACITY: Capacity = Capacity::new(4, 4);
        let (mut memory, mut settings) =
            ([0; Planner::memory_size(CAPACITY, 12)], Settings::new(NodeId(0)));
        (settings.hold, settings.epsilon) = (Epsilon::EXACT, Epsilon::EXACT);
        let mut planner = Planner::new(&mut memory, CAPACITY, 12, &settings).unwrap();
        let mut weights = [900_000, 100_000, 500_000, 500_000];
        (0..4).for_each(|_| _ = planner.add_node().unwrap());
        for ((a, b), weight) in [(0, 1), (3, 1), (0, 2), (2, 3)].into_iter().zip(weights) {
            planner.add_edge(Edge::link(NodeId(a), NodeId(b), weight)).unwrap();
        }
        planner.work(u64::MAX);
        for round in 0..rounds {
            for (edge, weight) in (0..).zip(&mut weights) {
                *weight = (u64::from(*weight) * factor()).div_ceil(10_000) as u32;
                // The routes take link 1 backwards, so only that direction changes.
                let forward = if edge == 1 { 100_000 } else { *weight };
                planner.set_weight(EdgeId(edge), forward, *weight).unwrap();
            }
            if searches && round == 0 {
                planner.serve(3, false);
                planner.serve(3, true);
                while planner.notes.bound(3).is_none() {
                    planner.work(1);
                }
            }
        }
        planner.update_bounds();
        let optimum = (weights[0] + weights[1]).max(weights[2] + weights[3]);
        (planner.notes.bound(3).unwrap().into(), optimum.into())
    }

    #[test]
    fn no_jitter_leaves_a_bound_above_the_optimum() {
        for mut rng in (0..20_000).map(Rng::with_seed) {
            let least = rng.u64(9400..10_200);
            let most = least + rng.choice([0, 20, 600]).unwrap();
            let (bound, optimum) = after_jitter(rng.u32(1..4), rng.bool(), || {
                rng.u64(least..=most) * u64::from(rng.u8(..50) > 0)
            });
            assert!(bound <= optimum, "{bound} above {optimum}, by factors of {least} to {most}");
        }
    }

    #[test]
    fn falls_and_rises_along_a_route_cancel() {
        for (rounds, factors) in
            [(1, [10_200, 9800, 9800, 10_200]), (2, [10_100, 9900, 9900, 10_100])]
        {
            let mut factors = factors.into_iter().cycle();
            let (bound, _) = after_jitter(rounds, false, || factors.next().unwrap());
            // The falls alone would leave 988,000.
            assert!(bound > 992_000, "{bound}");
        }
    }
}
