//! The trees in front of the pairs: one parent hop for each node, which gives everyone a route.
//!
//! The main tree has the shortest routes, to within the hold, or an RPL root's best-ranked ones. It
//! ignores any hop limit, and a route of it that is too long is not served. Under a limit there is a
//! second tree, of the routes with the fewest hops, which fit whenever any route does. Neither tree has
//! hyperarcs. One [`Repair`] serves both.

mod headroom;
mod key;
pub(super) mod ranks;
mod repair;

use super::destinations::Destinations;
use super::effect::Effect;
use super::searcher::Searcher;
use super::shared::{Shared, Slot};
use crate::network::{Component, NONE};
use crate::search::Scratch;
use key::Chooser;
use repair::{Repair, Tolerance};

/// What the control task knows about the trees. The parents themselves are shared.
pub(super) struct Tree {
    /// A node may lack a route that it could have.
    is_broken: bool,
    /// A route may be beyond the hold.
    may_be_dear: bool,
    /// Whether some node has no route, so that a new way may connect one.
    has_gaps: bool,
    /// Whether a node has a route by another parent than its best, by rank, or by a last resort.
    has_deviations: bool,
    /// The node whose last hop has been given another tail since the latest repair, or `NONE`.
    moved: u16,
    /// A pointer, so that only an RPL root links its own.
    chooser: Chooser,
}

impl Tree {
    pub const EMPTY: Self = Self {
        is_broken: false,
        may_be_dear: false,
        has_gaps: false,
        has_deviations: false,
        moved: NONE,
        chooser: key::by_cost,
    };

    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    pub fn may_be_dear(&self) -> bool {
        self.may_be_dear
    }

    pub fn note(&mut self, effect: Effect, shared: &Shared<'_>) {
        // A loss brings no route beyond the hold. But it can make the shortest one fit a hop limit.
        let has_limit = shared.max_hops().is_some();
        let (breaks, may_make_dear) = match effect {
            Effect::Reweighed => (false, true),
            Effect::Gained => (self.has_gaps || shared.follows_ranks(), true),
            // By rank, any loss can make another parent a node's best.
            Effect::Lost(it) => (is_in_a_tree(it, shared) || shared.follows_ranks(), has_limit),
            Effect::Reshaped | Effect::Reranked => (true, has_limit),
        };
        self.is_broken |= breaks;
        self.may_be_dear |= may_make_dear && !shared.follows_ranks();
    }

    /// Gives every node a route, in a pass for each tree. Every route that works stays, unless ranks or
    /// hops speak against it. This leaves a search that is under way intact.
    pub fn reconnect(&mut self, searcher: &mut Searcher<'_>, destinations: &mut Destinations<'_>) {
        self.repair(searcher, destinations, false);
    }

    /// Also brings every route within the hold, for which it takes another pass. The engine is idle.
    pub fn shorten(&mut self, searcher: &mut Searcher<'_>, destinations: &mut Destinations<'_>) {
        self.may_be_dear = false;
        self.repair(searcher, destinations, true);
    }

    fn repair(
        &mut self,
        searcher: &mut Searcher<'_>,
        destinations: &mut Destinations<'_>,
        shortens: bool,
    ) {
        let moved = core::mem::replace(&mut self.moved, NONE);
        let hold = searcher.settings.hold;
        self.is_broken = false;
        for &tree in destinations.shared.trees() {
            searcher.in_workspace(&mut |work, stages| {
                let Scratch { dijkstra, halves, .. } = work.scratch();
                let shared = &destinations.shared;
                let mut repair = Repair { tree, chooser: self.chooser, moved, tolerance: None };
                if shortens && tree == Slot::Tree {
                    repair.tolerance = Some(Tolerance::new(dijkstra, halves, shared, hold));
                    if !dijkstra.network.has_hyperarcs() && shared.max_hops().is_none() {
                        // The searches to come need just these distances.
                        stages.adopt_tree();
                    }
                }
                let outcome = repair.run(dijkstra, destinations);
                self.has_deviations = outcome.has_deviations;
                self.is_broken |= outcome.is_interrupted;
                self.may_be_dear |= outcome.is_interrupted && !destinations.shared.follows_ranks();
            });
        }
        self.has_gaps = (0..searcher.nodes()).any(|node| is_gap(node, &destinations.shared));
        searcher.steps.add_scan(searcher.nodes().into());
    }
}

/// What an RPL root needs.
impl Tree {
    pub fn choose_as_root(&mut self) {
        self.chooser = ranks::for_root;
    }

    /// Notes that a node's last hop gets another tail. Returns false if another node's has already, in
    /// which case this one must lose its parent, so that the next repair sees the change.
    pub fn note_moved(&mut self, node: u16) -> bool {
        if self.moved == NONE {
            self.moved = node;
        }
        self.moved == node
    }

    /// Repairs a tree that was whole until the arcs into `node` changed, if no other route can change by
    /// that: its own stays, or it has no children.
    pub fn route_alone(
        &mut self,
        node: u16,
        searcher: &mut Searcher<'_>,
        destinations: &mut Destinations<'_>,
    ) {
        let network = &searcher.network;
        let shared = &destinations.shared;
        if !self.is_broken || self.has_deviations || shared.max_hops().is_some() {
            return;
        }
        let above = |hop| shared.route(network.tail(hop), Slot::Tree);
        let cost = |hop| match shared.follows_ranks() {
            true => ranks::rank(network, hop).into(),
            false if !shared.works_by(hop, Slot::Tree) => u64::MAX,
            false => above(hop).weight() + u64::from(network.weight(hop)),
        };
        let is_novel = |hop| shared.parent(node, Slot::Tree) != Some(hop) || self.moved == node;
        let best = ranks::ways_into(network, node).min_by_key(|&hop| (cost(hop), is_novel(hop)));
        let Some(hop) = best.filter(|&hop| shared.works_by(hop, Slot::Tree)) else { return };
        searcher.steps.add(above(hop).len());
        if is_novel(hop) {
            if network.hops_out_of(node).next().is_some() || !shared.adopt(hop, Slot::Tree) {
                return;
            }
            destinations.note_rerouted(node, Slot::Tree);
        }
        self.is_broken = false;
        self.has_gaps = true;
        self.moved = NONE;
    }
}

fn is_gap(node: u16, shared: &Shared<'_>) -> bool {
    shared.trees().iter().any(|&tree| shared.parent(node, tree).is_none())
        && node != shared.source
        && shared.health.of(Component::Node(node)).is_present()
}

fn is_in_a_tree(component: Component, shared: &Shared<'_>) -> bool {
    match component {
        Component::Node(node) => node == shared.source || shared.parent(node, Slot::Tree).is_some(),
        Component::Edge(edge) => {
            shared.trees().iter().any(|&it| shared.child_by(edge, it).is_some())
        }
    }
}
