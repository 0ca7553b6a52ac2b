//! What the root of an RPL mesh needs of the planner: preferred parents, and new routes at once.
//!
//! A change makes the new routes before it breaks the old ones. An arc that is to go first loses its
//! [`Tag`], which lookups do not see, and is [dropped](Planner::drop_edge) only after
//! [`Planner::route_at_once`].

use super::Planner;
use super::effect::Effect;
use super::shared::{Condition, Role, Shared, Slot};
use super::tree::ranks::{Tag, ways_into};
use crate::network::{Component, Hop, NONE};
use crate::shortest::Direction;

impl Planner<'_> {
    /// Readies a new planner for all that follows.
    pub(crate) fn take_role(&mut self, role: Role) {
        self.destinations.shared.role = role;
        self.tree.choose_as_root();
    }

    pub(crate) fn tag(&self, arc: u16) -> Option<Tag> {
        Tag::of(self.network(), arc)
    }

    pub(crate) fn is_retired(&self, arc: u16) -> bool {
        self.shared().health.of(Component::Edge(arc)).is_present() && self.tag(arc).is_none()
    }

    /// An arc that is retired by this must be dropped before the next [`Planner::work`].
    pub(crate) fn set_tag(&mut self, arc: u16, tag: Option<Tag>) {
        let is_reranked = self.tag(arc).map(|it| it.rank) != tag.map(|it| it.rank);
        let network = &mut self.searcher.network;
        let words = [network.weight(Hop::forward(arc)), Tag::word_of(tag)];
        self.destinations.shared.lock.hold(|locked| network.set_shared_weights(locked, arc, words));
        if tag.is_none() || is_reranked && self.shared().follows_ranks() {
            self.react(Effect::Reranked);
        }
    }

    pub(crate) fn set_metric(&mut self, arc: u16, metric: u32) {
        self.reweigh(arc, [metric, Tag::word_of(self.tag(arc))]);
    }

    pub(crate) fn set_arc_condition(&mut self, arc: u16, condition: Condition) {
        self.shared().set_condition(Component::Edge(arc), &|_| condition);
        self.follow_health(Component::Edge(arc));
        self.react(Effect::Reranked);
    }

    /// Makes an arc a new one from `tail` to the same head. Unlike an id that is freed and taken again,
    /// this need not wait for a look at all stored routes: those that have it now have a gap.
    pub(crate) fn move_arc(&mut self, arc: u16, tail: u16) {
        let Self { searcher, destinations, tree, .. } = self;
        let network = &mut searcher.network;
        let hop = Hop::forward(arc);
        let head = network.head(hop);
        for &slot in destinations.shared.trees() {
            if destinations.shared.parent(head, slot) == Some(hop) {
                destinations.note_rerouted(head, slot);
            }
        }
        let shared = &destinations.shared;
        network.unhook(arc);
        network.set_up(Component::Edge(arc), true);
        shared.lock.hold(|locked| {
            network.hook(locked, arc, tail);
            shared.health.set(locked, Component::Edge(arc), Condition::NEW);
            for &slot in shared.trees().iter().filter(|&&it| shared.parent(head, it) == Some(hop)) {
                // Any working way will do until the pass. With no parent, none from below it works.
                shared.set_parent(locked, head, slot, None);
                let way = ways_into(network, head).find(|&way| shared.works_by(way, slot));
                shared.set_parent(locked, head, slot, way.filter(|_| tree.note_moved(head)));
            }
        });
        self.schedule.check_routes(Some(arc), self.searcher.nodes());
        self.note_new_way(Component::Edge(arc));
    }

    /// Whether every node has the route in the tree that it should have.
    pub(crate) fn is_tree_whole(&mut self) -> bool {
        self.take_news();
        !self.tree.is_broken()
    }

    /// Gives every node a route, in one pass for each tree, unless all have theirs.
    pub(crate) fn route_at_once(&mut self) {
        if !self.is_tree_whole() {
            self.reconnect();
        }
    }

    /// Spares that pass if it can, where only the arcs into `node` have changed in a whole tree. Most
    /// DAOs allow that.
    pub(crate) fn route_alone(&mut self, node: u16) {
        self.tree.route_alone(node, &mut self.searcher, &mut self.destinations);
    }

    /// Whether a route leads to any of `nodes` without passing `avoided`, and can have `more_hops` beyond
    /// it. The tree is whole. It takes a pass, unless the tree shows such a route or none is known.
    pub(crate) fn reaches_any_without(
        &mut self,
        nodes: &[u16],
        avoided: u16,
        more_hops: u16,
    ) -> bool {
        let shared = &self.destinations.shared;
        let most = shared.max_hops().map_or(NONE, |most| most.saturating_sub(more_hops));
        let mut routed =
            nodes.iter().filter(|&&it| it == shared.source || shared.has_tree_route(it));
        if routed.clone().next().is_none() {
            return false;
        }
        let fits = |node| shared.route(node, Slot::Tree).len() <= most.into();
        if routed.any(|&node| fits(node) && !shared.descends_from(node, avoided)) {
            return true;
        }
        if !self.turn.has_engine() {
            self.searcher.make_idle();
        }
        let mut is_reached = false;
        self.searcher.in_workspace(&mut |work, _| {
            work.dijkstra.run_priced(shared.source, &mut |_, hop, hops| {
                let condition = shared.health.of(Component::Edge(hop.edge()));
                let is_open = condition.works() || condition.is_weak();
                (is_open && shared.sides.head(hop) != avoided && hops < most.into())
                    .then_some(hops + 1)
            });
            is_reached = work.dijkstra.settled().any(|(node, _)| nodes.contains(&node));
        });
        is_reached
    }

    /// The last resort that is nearest above a node whose routes are all distrusted. It takes a pass at
    /// most.
    pub(crate) fn last_resort_above_distrust(&mut self) -> Option<u16> {
        let shared = &self.destinations.shared;
        let stuck = (0..self.searcher.nodes()).filter(|&node| shared.distrusts_all(node));
        stuck.clone().next()?;
        let mut found = None;
        if !self.turn.has_engine() {
            self.searcher.make_idle();
        }
        self.searcher.in_workspace(&mut |work, _| {
            let dijkstra = &mut work.dijkstra;
            let horizon = core::mem::take(&mut dijkstra.horizon);
            dijkstra.begin(Direction::Backward, 0);
            stuck.clone().for_each(|node| dijkstra.start_at(node));
            while let Some((node, hops)) = dijkstra.settle_next().filter(|_| found.is_none()) {
                for arc in dijkstra.network.arcs_into(node) {
                    let condition = shared.health.of(Component::Edge(arc.edge()));
                    if condition.is_weak() {
                        found = Some(arc.edge());
                    } else if condition.works() {
                        dijkstra.arrive(dijkstra.network.tail(arc), hops + 1, arc);
                    }
                }
            }
            dijkstra.horizon = horizon;
        });
        found
    }
}

impl Shared<'_> {
    /// Whether whole trees give the node a route.
    pub(crate) fn has_tree_route(&self, node: u16) -> bool {
        self.trees().iter().any(|&tree| self.has_route(node, tree))
    }

    /// Whether the route in the main tree to `node` passes `ancestor`, or ends there.
    pub(crate) fn descends_from(&self, node: u16, ancestor: u16) -> bool {
        let mut tails = self.route(node, Slot::Tree).map(|hop| self.sides.head(hop.reversed()));
        node == ancestor || tails.any(|tail| tail == ancestor)
    }
}
