//! What the root of an RPL mesh needs of the tree: preferred parents, and new routes at once.
//!
//! A change makes the new routes before it breaks the old ones. An arc that is to go is first
//! [retired](Planner::retire), which lookups do not see, and [dropped](Planner::drop_edge) only after
//! [`Planner::route_at_once`].

use super::Freshness;
use super::ranks::{RETIRED, is_way, rank, tag_of};
use crate::network::{Component, Hop, NONE, Network};
use crate::planner::Planner;
use crate::planner::shared::{Condition, Shared, Slot};
use crate::shortest::INFINITE;

impl Planner<'_> {
    /// Readies a new planner for all that follows. If it `follows_ranks`, the route in use goes by the
    /// best-ranked parents, whatever it costs.
    pub(crate) fn be_root(&mut self, follows_ranks: bool) {
        (self.shared.is_root, self.tree.follows_ranks) = (true, follows_ranks);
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

    pub(crate) fn set_arc_condition(&mut self, arc: u16, condition: Condition) {
        self.set_condition(Component::Edge(arc), &|_| condition);
        self.follow_health(Component::Edge(arc));
        self.tree.outdate(Freshness::Broken);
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
                let way = ways_into(network, child).find(|&hop| shared.works_by(hop));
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
        self.reconnect_tree();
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
            false if shared.works_by(hop) => above(hop).weight() + u64::from(network.weight(hop)),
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
        if moves_others || !fits || !shared.works_by(hop) || !shared.adopt(hop) {
            return;
        }
        if is_novel {
            self.note_rerouted(node);
        }
        (self.tree.freshness, self.tree.moved, self.tree.has_gaps) = (Freshness::Stale, NONE, true);
        self.spend(depth);
        self.find_urgent();
    }

    /// Whether a route leads to any of `nodes` without passing `avoided`, and can have `more_hops` beyond
    /// it. The tree is whole. It takes a pass, unless the tree shows such a route or none is known.
    pub(crate) fn reaches_any_without(
        &mut self,
        nodes: &[u16],
        avoided: u16,
        more_hops: u16,
    ) -> bool {
        let shared = &self.shared;
        let most = shared.max_hops().map_or(NONE, |most| most.saturating_sub(more_hops));
        let is_routed = |&node: &u16| node == shared.source || shared.parent(node).is_some();
        let is_plain = |&node: &u16| {
            !shared.descends_from(node, avoided)
                && shared.route(node, Slot::Tree).len() <= most.into()
        };
        if nodes.iter().filter(|node| is_routed(node)).any(is_plain) {
            return true;
        }
        if !nodes.iter().any(is_routed) {
            return false;
        }
        self.aim_unless_in_turn();
        self.survey_without(nodes, avoided, most)
    }

    #[inline(never)] // Its workspace is off the stack while the engine is aimed.
    fn survey_without(&mut self, nodes: &[u16], avoided: u16, most: u16) -> bool {
        let Self { shared, network, engine, workspace, turn, .. } = self;
        let mut work = engine.open_for_pass(network, workspace, turn.node().is_some());
        let dijkstra = &mut work.dijkstra;
        dijkstra.run_priced(shared.source, &|hop, hops| {
            let condition = shared.health.of(Component::Edge(hop.edge()));
            let is_open = condition.works() || condition.is_weak();
            (is_open && network.head(hop) != avoided && hops < most.into()).then_some(hops + 1)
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
}

impl Shared<'_> {
    /// Whether a whole tree gives the node a route.
    pub(crate) fn has_tree_route(&self, node: u16) -> bool {
        self.has_route(node, Slot::Tree)
    }
}

fn ways_into(network: &Network<'_>, node: u16) -> impl Iterator<Item = Hop> {
    network.arcs_into(node).filter(|&arc| is_way(network, arc))
}
