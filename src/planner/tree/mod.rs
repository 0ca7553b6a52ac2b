//! The tree in front of the pairs: one parent hop for each node, which gives everyone a route.
//!
//! A repair takes one pass for the true distances. A node keeps its route if that works, and is within
//! the hold at every node on it. Any other takes the last hop of its true shortest route. That hop
//! comes from a node which is within the hold, so it ends up within the hold too.
//!
//! Nodes are moved in the order of their true distances, so each new parent already has its final
//! route. The tree is therefore free of loops whenever the lock is free. It has no hyperarcs.

mod hop_limit;
mod moves;
mod ranks;
mod regrow;
#[cfg(part = "rpl")]
mod rooted;
mod shortening;
mod verdicts;

use super::Planner;
use super::settings::InUse;
use crate::network::{Component, ElementIndex, Hop, NONE};
use crate::search::Scratch;
use crate::shortest::marks::lent;
use hop_limit::Limit;
use moves::{Mover, Outcome};
use verdicts::{Verdict, Verdicts};

/// What the control task knows about the tree. The parents themselves are shared.
pub(super) struct Tree {
    pub freshness: Freshness,
    /// Whether some node has no route in it, so that a new way may connect one.
    pub has_gaps: bool,
    /// Whether a destination may be using a route of its pair, although the shortest is wanted.
    pub has_deserters: bool,
    /// Whether the hop limit keeps it from being as short as it should be.
    pub is_held_back: bool,
    /// Whether it goes by the ranks of an RPL node's parents, and not by cost.
    follows_ranks: bool,
    /// Whether a node has a route by another parent than its best, by rank.
    has_deviations: bool,
    /// The node whose last hop has been given another tail since the latest pass, or `NONE`.
    moved: u16,
}

/// How soon the tree must be repaired.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Freshness {
    Fresh,
    /// Another go may shorten it, once all else is done.
    Unfinished,
    /// The network has changed. The repair can wait for the end of a turn.
    Stale,
    /// A destination may lack a route that it could have.
    Broken,
}

impl Freshness {
    pub fn broken_if(is_broken: bool) -> Self {
        if is_broken { Self::Broken } else { Self::Stale }
    }
}

impl Tree {
    pub const EMPTY: Self = Self {
        freshness: Freshness::Fresh,
        has_gaps: false,
        has_deserters: false,
        is_held_back: false,
        follows_ranks: false,
        has_deviations: false,
        moved: NONE,
    };

    pub fn follows_ranks(&self) -> bool {
        crate::parts::RPL && self.follows_ranks
    }

    pub fn outdate(&mut self, freshness: Freshness) {
        self.freshness = self.freshness.max(freshness);
    }

    /// Whether the network has changed since the latest repair, and so since any turn began.
    pub fn is_outdated(&self) -> bool {
        self.freshness >= Freshness::Stale
    }
}

impl Planner<'_> {
    /// Gives every node a route that is within the hold. No turn is under way.
    pub(super) fn repair_tree(&mut self) {
        self.aim_at(self.shared.source);
        let Outcome { is_interrupted, is_held_back, has_saved_hops } = if self.tree.follows_ranks()
        {
            Outcome { is_interrupted: !self.regrow(), ..Outcome::default() }
        } else {
            let mut outcome = self.move_by_cost();
            if self.shared.is_root() && self.has_gaps() {
                // Only this repair knows of last resorts.
                self.aim_at(self.shared.source);
                outcome.is_interrupted |= !self.regrow();
            }
            outcome
        };
        self.tree.freshness = if is_interrupted {
            Freshness::Stale
        } else if has_saved_hops || is_held_back && self.tree.is_outdated() {
            Freshness::Unfinished
        } else {
            Freshness::Fresh
        };
        self.tree.is_held_back = is_held_back;
        self.find_gaps();

        // Hyperpaths' costs may have changed, and with any cost the choice of the route in use.
        let may_desert = core::mem::take(&mut self.tree.has_deserters) || !self.is_tree_shortest();
        if self.network.has_hyperarcs() || self.settings.in_use == InUse::Shortest && may_desert {
            self.check_all_routes(None);
        }
    }

    #[inline(never)] // Its workspace is off the stack while the engine is aimed.
    fn move_by_cost(&mut self) -> Outcome {
        const HYPERARC: u16 = lent(2);
        let Self { shared, network, notes, engine, workspace, .. } = self;
        let (mut work, stages) = engine.open(network, workspace);
        let Scratch { dijkstra, words, halves } = work.scratch();
        for edge in
            network.edge_slots().filter(|&it| network.has_hyperarcs() && network.is_hyperarc(it))
        {
            dijkstra.marks.set(ElementIndex(edge.into()), HYPERARC);
        }
        dijkstra.survey(shared.source, HYPERARC);

        let mut mover = Mover { shared, dijkstra, notes, steps: 0 };
        let (mut verdicts, spare) =
            Verdicts::carve(words, halves, mover.nodes().into(), self.settings.hold);
        verdicts.judge(&mut mover, &|_| false);
        mover.reconnect(&|node| verdicts.of(node) == Verdict::Dead);
        let may_be_broken = self.schedule.has_unchecked();
        let limit = shared
            .max_hops()
            .map(|most| Limit::new(&mut mover, &mut verdicts, spare, most, may_be_broken));
        let outcome = mover.shorten(&verdicts, limit);

        self.steps += u64::from(mover.steps + dijkstra.steps);
        dijkstra.keep_as_tree();
        if !network.has_hyperarcs() {
            stages.adopt_tree();
        }
        outcome
    }

    /// Also has the urgent round see to the nodes that were moved.
    fn find_gaps(&mut self) {
        self.tree.has_gaps = self.shared.max_hops().is_some() || self.has_gaps();
        self.spend_on_scan(self.nodes().into());
        self.find_urgent();
    }

    fn has_gaps(&self) -> bool {
        let shared = &self.shared;
        let is_gap = |node| {
            shared.parent(node).is_none()
                && node != shared.source
                && shared.health.of(Component::Node(node)).is_present()
        };
        (0..self.nodes()).any(is_gap)
    }

    /// The node whose route in the tree ends with this edge.
    pub(super) fn child_by(&self, edge: u16) -> Option<u16> {
        let child = |hop| {
            Some(self.network.head(hop)).filter(|&head| self.shared.parent(head) == Some(hop))
        };
        child(Hop::forward(edge)).or_else(|| child(Hop::forward(edge).reversed()))
    }

    pub(super) fn is_in_tree(&self, component: Component) -> bool {
        match component {
            Component::Node(node) => {
                node == self.shared.source || self.shared.parent(node).is_some()
            }
            Component::Edge(edge) => self.child_by(edge).is_some(),
        }
    }

    /// The node's route in the tree has changed, or gone.
    pub(super) fn note_rerouted(&mut self, node: u16) {
        moves::note_rerouted(&self.shared, &mut self.notes, node);
    }
}
