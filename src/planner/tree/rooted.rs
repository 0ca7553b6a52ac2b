//! What the root of an RPL mesh needs of the tree: preferred parents, and new routes at once.
//!
//! Its network has only arcs, from parents to children. An arc has no use for a weight back, so that
//! word is the root's *tag*, whose low byte ranks a node's parents.
//!
//! A change makes the new routes before it breaks the old ones. An arc that is to go is first
//! [retired](Planner::retire), which lookups do not see, and [dropped](Planner::drop_edge) only after
//! [`Planner::route_at_once`].

use super::moves::{Mover, note_rerouted};
use super::{Freshness, NEW, reconnection_price};
use crate::network::{Component, Hop, NONE, Network};
use crate::planner::Planner;
use crate::planner::phase::Turn;
use crate::planner::shared::{Condition, News, Shared, Slot};
use crate::search::Stages;
use crate::shortest::{Dijkstra, INFINITE};

/// The tag of an arc that is about to be dropped. The root gives it to no other.
const RETIRED: u32 = 0;
/// By rank, a route costs its hops, this if the tree does not have it yet, and the next for each node
/// that it does not enter from the best parent.
const NOVEL: u64 = 1 << 17;
const DEVIATION: u64 = 2 * NOVEL;

impl Planner<'_> {
    /// Readies a new planner for all that follows. If it `follows_ranks`, the route in use goes by the
    /// best-ranked parents, whatever it costs.
    pub(crate) fn be_root(&mut self, follows_ranks: bool) {
        (self.shared.has_moving_arcs, self.tree.follows_ranks) = (true, follows_ranks);
    }

    pub(crate) fn tag(&self, arc: u16) -> u32 {
        tag_of(&self.network, Hop::forward(arc))
    }

    pub(crate) fn set_tag(&mut self, arc: u16, tag: u32) {
        if self.tree.follows_ranks && tag as u8 != self.tag(arc) as u8 {
            self.tree.outdate(Freshness::Broken);
        }
        let weights = [self.network.weight(Hop::forward(arc)), tag];
        self.shared.lock.hold(|held| self.network.set_shared_weights(held, arc, weights));
    }

    /// Whether every node has the route in the tree that it should have.
    pub(crate) fn is_tree_whole(&mut self) -> bool {
        self.take_news();
        self.tree.freshness < Freshness::Broken
    }

    pub(crate) fn has_failed(&self, arc: u16) -> bool {
        let condition = self.shared.health.of(Component::Edge(arc));
        condition.is_present() && !condition.works()
    }

    pub(crate) fn revive(&mut self, arc: u16) {
        if self.has_failed(arc) {
            self.set_up(Component::Edge(arc), true);
            self.tree.outdate(Freshness::Broken);
        }
    }

    /// Has new routes avoid an arc, which must be dropped before the next [`Planner::work`].
    pub(crate) fn retire(&mut self, arc: u16) {
        self.set_tag(arc, RETIRED);
        self.tree.outdate(Freshness::Broken);
    }

    pub(crate) fn is_retired(&self, arc: u16) -> bool {
        self.shared.health.of(Component::Edge(arc)).is_present() && self.tag(arc) == RETIRED
    }

    /// Makes an arc a new one from `tail` to the same head. Unlike an id that is freed and taken again,
    /// this need not wait for a look at all stored routes: those that have it now have a gap.
    pub(crate) fn move_arc(&mut self, arc: u16, tail: u16) {
        let child = self.child_by(arc);
        let Self { shared, network, tree, .. } = self;
        if let Some(child) = child.filter(|_| tree.moved == NONE) {
            tree.moved = child;
        }
        network.unhook(arc);
        network.set_up(Component::Edge(arc), true);
        shared.lock.hold(|held| {
            network.hook(held, arc, tail);
            shared.health.set(held, Component::Edge(arc), Condition::NEW);
            if let Some(child) = child {
                // Any working way will do until the pass. With no parent, none from below it works.
                shared.set_parent(held, child, None);
                let way = ways_into(network, child).find(|&hop| works_by(shared, hop));
                shared.set_parent(held, child, way.filter(|_| tree.moved == child));
            }
        });
        if let Some(child) = child {
            self.note_rerouted(child);
        }
        self.reshape();
        self.note_new_way(Component::Edge(arc));
        self.check_all_routes(Some(arc));
    }

    /// Gives every node a route, in one pass, unless all have theirs.
    pub(crate) fn route_at_once(&mut self) {
        if self.is_tree_whole() {
            return;
        }
        if self.turn.node().is_none() && self.tree.follows_ranks {
            return self.repair_tree();
        }
        self.aim_unless_in_turn();
        let is_whole = self.regrow();
        self.tree.freshness = if is_whole { Freshness::Stale } else { Freshness::Broken };
        self.find_gaps();
    }

    /// Spares that pass if only the arcs into `node` have changed in a whole tree, and no other route
    /// can change by that: its own stays, or it has no children. Most DAOs are of these kinds.
    pub(crate) fn route_alone(&mut self, node: u16) {
        let Self { shared, network, tree, .. } = &*self;
        if tree.freshness < Freshness::Broken || tree.has_deviations {
            return;
        }
        let above = |hop| shared.route(network.tail(hop), Slot::Tree);
        let cost = |hop| match tree.follows_ranks {
            true => rank(network, hop).into(),
            false if works_by(shared, hop) => above(hop).weight() + u64::from(network.weight(hop)),
            false => INFINITE,
        };
        let is_novel = |hop| shared.parent(node) != Some(hop) || tree.moved == node;
        let mut ways = ways_into(network, node);
        let Some(mut hop) = ways.next() else { return };
        for other in ways {
            if (cost(other), is_novel(other)) < (cost(hop), is_novel(hop)) {
                hop = other;
            }
        }
        let (depth, is_novel) = (above(hop).len(), is_novel(hop));
        let fits = shared.max_hops().is_none_or(|most| depth < most.into());
        let moves_others = is_novel && network.hops_from(node).any(|(hop, _)| hop.side() == 0);
        if moves_others || !fits || !works_by(shared, hop) || !adopt(shared, hop) {
            return;
        }
        if is_novel {
            self.note_rerouted(node);
        }
        (self.tree.freshness, self.tree.moved, self.tree.has_gaps) = (Freshness::Stale, NONE, true);
        self.spend(depth);
        self.find_urgent();
    }

    /// Whether a route leads to any of `nodes` without passing `avoided`. It takes a pass.
    pub(crate) fn reaches_any_without(&mut self, nodes: &[u16], avoided: u16) -> bool {
        self.take_news();
        self.aim_unless_in_turn();
        self.survey_without(nodes, avoided)
    }

    #[inline(never)] // Its workspace is off the stack while the engine is aimed.
    fn survey_without(&mut self, nodes: &[u16], avoided: u16) -> bool {
        let Self { shared, network, engine, workspace, turn, .. } = self;
        let (mut work, stages) = engine.open(network, workspace);
        let dijkstra = begin_pass(&mut work.dijkstra, stages, turn);
        dijkstra.run_priced(shared.source, &|hop, cost| {
            if network.head(hop) == avoided { INFINITE } else { cost }
        });
        self.steps += u64::from(dijkstra.steps);
        dijkstra.settled().any(|(node, _)| nodes.contains(&node))
    }

    /// A turn has readied the engine already.
    fn aim_unless_in_turn(&mut self) {
        if self.turn.node().is_none() {
            self.aim_at(self.shared.source);
        }
    }

    /// Gives each node the route with the fewest hops that are not from a best-ranked parent, or else
    /// gives those that lack a route the cheapest. It can run beside a turn. Returns false if a failure
    /// came in that kept a node from its new route.
    #[inline(never)] // Its workspace is off the stack while the engine is aimed.
    pub(super) fn regrow(&mut self) -> bool {
        let Self { shared, network, notes, engine, workspace, tree, turn, .. } = self;
        let moved = core::mem::replace(&mut tree.moved, NONE);
        let (mut work, stages) = engine.open(network, workspace);
        let dijkstra = begin_pass(&mut work.dijkstra, stages, turn);
        dijkstra.run_priced(shared.source, &|hop, cost| {
            let head = network.head(hop);
            let is_novel = shared.parent(head) != Some(hop) || head == moved;
            if tag_of(network, hop) == RETIRED {
                INFINITE
            } else if tree.follows_ranks {
                price_by_rank(shared, network, hop, cost) | (NOVEL * u64::from(is_novel))
            } else {
                reconnection_price(shared, hop, cost, is_novel)
            }
        });
        let novelty = if tree.follows_ranks { NOVEL } else { NEW };
        let (mut mover, mut is_whole) = (Mover { shared, dijkstra, notes, steps: 0 }, true);
        for (node, cost) in dijkstra.settled().rev() {
            tree.has_deviations = tree.follows_ranks && cost >= DEVIATION;
            if cost & novelty != 0 {
                note_rerouted(shared, mover.notes, node);
                is_whole &= adopt(shared, dijkstra.hop_to(node));
            }
        }
        for node in 0..mover.nodes() {
            if shared.parent(node).is_some() && mover.true_parent(node).is_none() {
                note_rerouted(shared, mover.notes, node);
                mover.set_parent(node, None);
            }
        }
        self.steps += u64::from(dijkstra.steps);
        is_whole
    }
}

/// Outside a turn, the workspace may have been laid out afresh.
fn begin_pass<'a, 'w>(
    dijkstra: &'a mut Dijkstra<'w>,
    stages: &mut Stages,
    turn: &Turn,
) -> &'a mut Dijkstra<'w> {
    if turn.node().is_none() {
        dijkstra.forget_tree();
        stages.drop_tree();
    }
    dijkstra
}

fn price_by_rank(shared: &Shared<'_>, network: &Network<'_>, hop: Hop, cost: u64) -> u64 {
    if shared.max_hops().is_some_and(|most| cost % NOVEL >= most.into()) {
        return INFINITE;
    }
    let (head, own) = (network.head(hop), rank(network, hop));
    let is_better = |other| rank(network, other) < own && is_way(network, other);
    cost + 1 + DEVIATION * u64::from(network.arcs_into(head).any(is_better))
}

fn tag_of(network: &Network<'_>, arc: Hop) -> u32 {
    network.weight(arc.reversed())
}

fn rank(network: &Network<'_>, arc: Hop) -> u8 {
    tag_of(network, arc) as u8
}

/// Whether an arc is up, and not retired.
fn is_way(network: &Network<'_>, arc: Hop) -> bool {
    network.is_up(Component::Edge(arc.edge())) && tag_of(network, arc) != RETIRED
}

fn ways_into(network: &Network<'_>, node: u16) -> impl Iterator<Item = Hop> {
    network.arcs_into(node).filter(|&arc| is_way(network, arc))
}

/// Whether the route in the tree to the tail of `hop` works, and goes on by it.
fn works_by(shared: &Shared<'_>, hop: Hop) -> bool {
    let above = shared.route(shared.sides.head(hop.reversed()), Slot::Tree);
    shared.works(shared.sides.head(hop), core::iter::once(hop).chain(above))
}

/// Makes `hop` the last of its head's route, unless a failure has just broken that route, or has left
/// its tail hanging below its head.
fn adopt(shared: &Shared<'_>, hop: Hop) -> bool {
    let (tail, head) = (shared.sides.head(hop.reversed()), shared.sides.head(hop));
    shared.parent(head) == Some(hop)
        || shared.lock.hold(|held| {
            let works = !shared.health.has(News::Failure)
                || works_by(shared, hop) && !shared.descends_from(tail, head);
            if works {
                shared.set_parent(held, head, Some(hop));
            }
            works
        })
}

impl Shared<'_> {
    /// Whether the route in the tree to `node` passes `ancestor`, or ends there.
    pub(crate) fn descends_from(&self, node: u16, ancestor: u16) -> bool {
        let mut tails = self.route(node, Slot::Tree).map(|hop| self.sides.head(hop.reversed()));
        node == ancestor || tails.any(|tail| tail == ancestor)
    }
}
