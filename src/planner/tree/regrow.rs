//! A repair that takes only a pass, and so can run beside a turn.
//!
//! The pass charges extra for a *novel* route, one that the tree does not have yet. So every route that
//! works stays, unless ranks speak against it, and each other node gets a new one.

use super::Freshness;
use super::moves::{Mover, note_rerouted};
use super::ranks::{self, RETIRED};
use crate::network::{Component, Hop, NONE, Network};
use crate::planner::Planner;
use crate::planner::shared::{News, Shared, Slot};
use crate::shortest::INFINITE;

/// A cost in the pass is a sum of weights or of hops, with this bit above it if the route is novel.
const NOVEL: u64 = WEAK / 2;
/// This bit is above all others. It is set if the route has a weak arc.
const WEAK: u64 = INFINITE / 2 + 1;
/// By rank it is, from the low bits up: the hops, this bit, and the number of nodes that the route does
/// not enter from their best parents.
const NOVEL_BY_RANK: u64 = 1 << 17;
const DEVIATION: u64 = 2 * NOVEL_BY_RANK;

impl Planner<'_> {
    /// Gives every node a route, and leaves the shortening for later.
    pub(in crate::planner) fn reconnect_tree(&mut self) {
        self.tree.freshness = if self.regrow() { Freshness::Stale } else { Freshness::Broken };
        self.find_gaps();
    }

    /// Returns false if a failure came in that kept a node from its new route.
    #[inline(never)] // Its workspace is off the stack while the engine is aimed, or searches.
    pub(super) fn regrow(&mut self) -> bool {
        let Self { shared, network, notes, engine, workspace, tree, turn, .. } = self;
        let (moved, by_rank) = (core::mem::replace(&mut tree.moved, NONE), tree.follows_ranks());
        let novelty = if by_rank { NOVEL_BY_RANK } else { NOVEL };
        let mut work = engine.open_for_pass(network, workspace, turn.node().is_some());
        let dijkstra = &mut work.dijkstra;
        dijkstra.run_priced(shared.source, &|hop, cost| {
            let head = network.head(hop);
            let is_weak =
                shared.is_root() && shared.health.of(Component::Edge(hop.edge())).is_weak();
            let is_too_far =
                shared.max_hops().is_some_and(|most| cost & (novelty - 1) >= most.into());
            if is_too_far || !(is_weak || network.leads_on(hop, shared.source)) {
                return None;
            }
            let is_novel = shared.parent(head) != Some(hop) || head == moved;
            let cost = cost + price(shared, network, hop, by_rank)?;
            Some(cost | if is_novel { novelty } else { 0 } | if is_weak { WEAK } else { 0 })
        });
        let (mut mover, mut is_whole) = (Mover { shared, dijkstra, notes, steps: 0 }, true);
        tree.has_deviations =
            by_rank && dijkstra.settled().next().is_some_and(|(_, dearest)| dearest >= DEVIATION);
        for (node, cost) in dijkstra.settled().rev() {
            if cost & novelty != 0 {
                note_rerouted(shared, mover.notes, node);
                is_whole &= shared.adopt(dijkstra.hop_to(node));
            }
        }
        for node in 0..mover.nodes() {
            if shared.parent(node).is_some() && mover.true_parent(node).is_none() {
                note_rerouted(shared, mover.notes, node);
                mover.set_parent(node, None);
            }
        }
        self.steps += u64::from(mover.steps + dijkstra.steps);
        is_whole
    }
}

/// What a hop costs, if it may be taken. By rank or under a hop limit, hops count in place of weights.
fn price(shared: &Shared<'_>, network: &Network<'_>, hop: Hop, by_rank: bool) -> Option<u64> {
    if shared.is_root() && ranks::tag_of(network, hop) == RETIRED {
        None
    } else if by_rank && ranks::deviates(network, hop) {
        Some(1 + DEVIATION)
    } else if by_rank || shared.max_hops().is_some() {
        Some(1)
    } else {
        Some(network.weight(hop).into())
    }
}

impl Shared<'_> {
    /// Makes `hop` the last of its head's route, unless a failure has just made that unsafe.
    pub(super) fn adopt(&self, hop: Hop) -> bool {
        let head = self.sides.head(hop);
        self.parent(head) == Some(hop)
            || self.lock.hold(|held| {
                let is_safe = !self.health.has(News::Failure) || self.is_safe_to_adopt(hop);
                if is_safe {
                    self.set_parent(held, head, Some(hop));
                }
                is_safe
            })
    }

    /// After a failure the tail may not have the route that the pass found for it. Its route may be
    /// broken, or pass the head, or push working routes beyond a hop limit.
    fn is_safe_to_adopt(&self, hop: Hop) -> bool {
        let (tail, head) = (self.sides.head(hop.reversed()), self.sides.head(hop));
        let route = |node| self.route(node, Slot::Tree);
        let may_cut_off = self.max_hops().is_some()
            && route(tail).len() >= route(head).len()
            && self.works(head, route(head));
        self.works_by(hop) && !self.descends_from(tail, head) && !may_cut_off
    }

    /// Whether the route in the tree to the tail of `hop` works, and goes on by it.
    pub(super) fn works_by(&self, hop: Hop) -> bool {
        let above = self.route(self.sides.head(hop.reversed()), Slot::Tree);
        self.works(self.sides.head(hop), core::iter::once(hop).chain(above))
    }

    /// Whether the route in the tree to `node` passes `ancestor`, or ends there.
    pub(crate) fn descends_from(&self, node: u16, ancestor: u16) -> bool {
        let mut tails = self.route(node, Slot::Tree).map(|hop| self.sides.head(hop.reversed()));
        node == ancestor || tails.any(|tail| tail == ancestor)
    }
}
