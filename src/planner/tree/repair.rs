//! The repair of a tree: a pass chooses every node's route, and then the nodes move.
//!
//! They move in the order of that pass, so each new parent already has its final route. The tree is
//! therefore free of loops whenever the lock is free, and no route that works stops working. Nor does one
//! get longer in the tree of fewest hops.

use super::headroom::Headroom;
use super::key::{Chooser, Key};
use crate::network::Hop;
use crate::planner::destinations::Destinations;
use crate::planner::shared::{News, Shared, Slot};
use crate::query::Epsilon;
use crate::shortest::{Dijkstra, INFINITE};

pub(super) struct Repair<'a> {
    pub tree: Slot,
    pub chooser: Chooser,
    /// A node whose route counts as new although its last hop is not, or `NONE`.
    pub moved: u16,
    /// Without one, a route stays however dear it is.
    pub tolerance: Option<Tolerance<'a>>,
}

/// How far a route may be from the true shortest one, which the pass has as its own tree.
pub(super) struct Tolerance<'a> {
    hold: Epsilon,
    headroom: Option<Headroom<'a>>,
}

pub(super) struct Outcome {
    /// A failure came in, which kept a node from its new route.
    pub is_interrupted: bool,
    /// Whether any route has a tier above the first.
    pub has_deviations: bool,
}

impl<'a> Tolerance<'a> {
    /// Finds the true shortest routes over links and arcs, and makes them the tree of `dijkstra`.
    pub fn new(
        dijkstra: &mut Dijkstra<'_>,
        spare: &'a mut [u16],
        shared: &Shared<'_>,
        hold: Epsilon,
    ) -> Self {
        let hop_bits = Self::hop_bits(shared);
        dijkstra.run_priced(shared.source, &mut |Dijkstra { network, .. }, hop, cost| {
            let price = u64::from(network.weight(hop)) << hop_bits | u64::from(hop_bits > 0);
            network.leads_on(hop, shared.source).then_some((cost + price).min(INFINITE - 1))
        });
        let headroom = shared.max_hops().map(|limit| Headroom::new(dijkstra, spare, limit));
        dijkstra.keep_as_tree();
        Self { hold, headroom }
    }

    /// Under a hop limit, the low bits of a true cost count hops, so that those break ties.
    fn hop_bits(shared: &Shared<'_>) -> u32 {
        if shared.max_hops().is_some() { 15 } else { 0 }
    }
}

impl Repair<'_> {
    pub fn run(
        &mut self,
        dijkstra: &mut Dijkstra<'_>,
        destinations: &mut Destinations<'_>,
    ) -> Outcome {
        let shared = &destinations.shared;
        dijkstra.run_priced(shared.source, &mut |dijkstra, hop, cost| {
            self.price(dijkstra, shared, hop, Key::from_cost(cost)).map(Key::to_cost)
        });
        let mut outcome = Outcome { is_interrupted: false, has_deviations: false };
        let mut steps = 0;
        for (node, cost) in dijkstra.settled().rev() {
            let key = Key::from_cost(cost);
            outcome.has_deviations = key.tier > 0;
            if key.is_novel {
                destinations.note_rerouted(node, self.tree);
                outcome.is_interrupted |=
                    !destinations.shared.adopt(dijkstra.hop_to(node), self.tree);
                steps += 1;
            }
        }
        for node in 0..dijkstra.network.numbering().nodes() as u16 {
            if dijkstra.hop_to(node) == Hop::NONE
                && destinations.shared.parent(node, self.tree).is_some()
            {
                destinations.note_rerouted(node, self.tree);
                let shared = &destinations.shared;
                shared.lock.hold(|locked| shared.set_parent(locked, node, self.tree, None));
                steps += 1;
            }
        }
        dijkstra.steps += steps;
        outcome
    }

    /// The key of a route that goes on by `hop`, if it may.
    fn price(
        &mut self,
        dijkstra: &Dijkstra<'_>,
        shared: &Shared<'_>,
        hop: Hop,
        before: Key,
    ) -> Option<Key> {
        let network = dijkstra.network;
        let head = network.head(hop);
        let mut key = (self.chooser)(network, shared, self.tree, hop, before)?;
        if let Some(most) = shared.max_hops().filter(|_| self.tree == Slot::Fewest) {
            key = (before.tier / 2 < most).then(|| key.raised_by(2))?;
        }
        key.is_novel |= shared.parent(head, self.tree) != Some(hop) || head == self.moved;
        let Some(Tolerance { hold, headroom }) = &mut self.tolerance else { return Some(key) };
        key.is_novel = key.is_novel
            || !hold
                .admits(key.length.into(), dijkstra.tree_cost(head) >> Tolerance::hop_bits(shared))
            || headroom.as_mut().is_some_and(|it| !it.admits(network.tail(hop), head));
        // The true last hop comes from a node whose route is tolerable, so the new route is too.
        let true_hop = dijkstra.tree_hop(head);
        (!key.is_novel || true_hop == hop || true_hop == Hop::NONE).then_some(key)
    }
}

impl Shared<'_> {
    /// Makes `hop` the last of its head's route, unless a failure has just made that unsafe.
    ///
    /// After one, the tail may not have the route that the pass found for it. A node then moves only from a
    /// route that cannot be served to one that can. That loses none and makes no loop, since no route through
    /// the node could be served.
    pub(super) fn adopt(&self, hop: Hop, tree: Slot) -> bool {
        let head = self.sides.head(hop);
        self.parent(head, tree) == Some(hop)
            || self.lock.hold_for(|locked| {
                let is_safe = !self.health.has(News::Failure)
                    || !self.has_working(head, tree) && self.works_by(hop, tree);
                if is_safe {
                    self.set_parent(locked, head, tree, Some(hop));
                }
                is_safe
            })
    }
}
