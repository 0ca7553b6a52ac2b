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
use super::schedule::Tree;
use super::shared::Shared;
use super::state::{Event, Notes, State};
use crate::memory::Checked;
use crate::network::{Component, Hop, NONE};
use crate::search::Scratch;
use crate::shortest::marks::DOWN;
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
        let note = notes.get(node);
        let is_spared = self.has_only_returns() && note.predates_losses;
        let through = if is_spared { INFINITE } else { through };
        let bound = note.bound.map(|bound| {
            let left_by_falls =
                if self.has_new_ways() { 0 } else { bound.saturating_sub(self.fall) };
            let left_by_ways = bound.min(through.try_into().unwrap_or(u32::MAX));
            left_by_falls.max(left_by_drifts).max(left_by_ways)
        });
        notes.update(node, |note| note.bound = bound);

        let may_gain = through < INFINITE;
        if may_gain && self.has_new_ways() {
            notes.apply(node, Event::NewWay);
            if shared.doubts_all(node) {
                notes.apply(node, Event::AllDoubted);
            }
        }
        let is_outdated = match note.state() {
            State::Good => self.has_rises || bound < note.bound,
            // A search is wasted on one that lacks the room for even half of what it wants.
            State::Cramped { wanted, .. } => {
                (self.has_rises || may_gain)
                    && 2 * (*free_hops + shared.pool.used(node)) >= wanted.into()
            }
            _ => self.has_rises || may_gain,
        };
        if is_outdated {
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
        let directions = if self.network.is_one_way(edge) { 1 } else { 2 };
        let (mut drift, mut fall, mut has_risen) = (None, 0, false);
        for (hop, new) in [hop, hop.reversed()].into_iter().zip(weights).take(directions) {
            let old = self.network.weight(hop);
            drift = drift.max(Some(Drift::between(old, new)));
            (fall, has_risen) = (fall.max(old.saturating_sub(new)), has_risen || new > old);
        }
        self.spend(1);
        let Some(drift) = drift.filter(|_| has_risen || fall > 0) else { return };
        self.shared.lock.hold(|held| self.network.set_shared_weights(held, edge, weights));
        let pending = &mut self.pending;
        pending.worst = pending.worst.max(self.drifts.add(edge, drift));
        pending.fall = pending.fall.saturating_add(fall);
        pending.has_rises |= has_risen;
        self.engine.stages.drop_tree();
        self.schedule.outdate_tree(Tree::Stale);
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
        let may_connect = self.schedule.has_nodes_off_tree;
        self.schedule.outdate_tree(if may_connect { Tree::Broken } else { Tree::Stale });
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
        for component in self.network.components() {
            match component {
                Component::Node(node) => self.notes.update(node, |it| it.predates_losses = true),
                Component::Edge(edge) if self.network.is_usable(edge) => {}
                Component::Edge(edge) => self.drifts.set(edge, Drift::UNKNOWN),
            }
        }
        self.spend_on_scan(self.pass());
    }

    /// Lowers the bounds that the changes can affect, and makes those destinations due.
    pub(super) fn update_bounds(&mut self) {
        // With hyperarcs the cheapest way through an edge is no bound, so a gain may affect all.
        if self.pending.has_gains() && !self.network.has_hyperarcs() {
            self.aim_at(self.shared.source);
            self.discount_by_passes();
        } else {
            self.discount_alike(if self.pending.has_gains() { 0 } else { INFINITE });
        }
        let pending = self.pending;
        for edge in 0..self.network.numbering().first_node as u16 {
            if self.network.is_usable(edge) {
                self.drifts.set(edge, Drift::NONE);
            }
        }
        self.spend(self.nodes().into());
        self.spend_on_scan(2 * self.pass());
        let losses = match pending.losses {
            Losses::Growing if !pending.has_gains() => Losses::Growing,
            Losses::Growing | Losses::Ending if pending.has_only_returns() => Losses::Ending,
            _ => Losses::Forgotten,
        };
        self.pending = Pending { losses, ..Pending::NONE };
    }

    fn discount_alike(&mut self, through: u64) {
        let (nodes, free_hops) = (self.nodes(), self.free_hops());
        let mut books = Books { notes: &mut self.notes, shared: &self.shared, free_hops };
        (0..nodes).for_each(|node| self.pending.discount(&mut books, node, 0, through));
    }

    fn discount_by_passes(&mut self) {
        let free_hops = self.free_hops();
        let (nodes, source, pending) = (self.nodes(), self.shared.source, self.pending);
        let has_credits = !pending.has_new_ways() && pending.worst < Drift::UNKNOWN;
        let (mut work, stages) = self.engine.open(&self.network, self.workspace);
        stages.complete_tree(&mut work);
        let Scratch { dijkstra, words: left_by_drifts, .. } = work.scratch();
        dijkstra.horizon = 0;
        if has_credits {
            self.drifts.find_credits(dijkstra, source, pending.worst);
        }
        for node in 0..nodes {
            let bound = self.notes.get(node).bound.filter(|_| has_credits);
            let left = bound.map(|it| drift::left_of(it, dijkstra.cost_to(node), pending.worst));
            left_by_drifts.put(node, left.unwrap_or(0));
        }
        find_ways_through(dijkstra, &self.drifts);
        let mut books = Books { notes: &mut self.notes, shared: &self.shared, free_hops };
        for node in 0..nodes {
            pending.discount(&mut books, node, left_by_drifts.at(node), dijkstra.cost_to(node));
        }
        self.steps += u64::from(dijkstra.steps);
    }
}

/// Runs a pass from the improved edges, which gives the cheapest way through one to each node.
fn find_ways_through(dijkstra: &mut Dijkstra<'_>, drifts: &Drifts<'_>) {
    let network = dijkstra.network;
    dijkstra.begin(Direction::Forward, 0);
    for edge in (0..network.numbering().first_node as u16).filter(|&it| drifts.of(it) > Drift::NONE)
    {
        for hop in [Hop::forward(edge), Hop::forward(edge).reversed()] {
            if dijkstra.is_open(hop, DOWN) && network.is_usable(edge) {
                let cost = dijkstra.tree_cost(network.tail(hop)) + u64::from(network.weight(hop));
                dijkstra.arrive(network.head(hop), cost, hop);
            }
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
                while planner.notes.get(3).bound.is_none() {
                    planner.work(1);
                }
            }
        }
        planner.update_bounds();
        let optimum = (weights[0] + weights[1]).max(weights[2] + weights[3]);
        (planner.notes.get(3).bound.unwrap().into(), optimum.into())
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
