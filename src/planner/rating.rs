//! What routes are worth at today's weights.

use super::Planner;
use super::shared::{Shape, Slot};
use super::state::Event;
use crate::network::Hop;
use crate::search::planning::IN_HAND;
use crate::search::{Rating, Workspace, occupancy};

impl Planner<'_> {
    /// Readies the engine for a search to `node`.
    pub(super) fn aim_at(&mut self, node: u16) {
        // Marks are set a word at a time, which is quicker still than a scan.
        self.spend_on_scan(self.network.numbering().elements() / 2);
        let Self { engine, network, workspace, schedule, settings, .. } = self;
        if core::mem::replace(&mut schedule.has_fresh_marks, true) {
            return engine.aim_at(network, node, workspace);
        }
        engine.prepare(network, &settings.query(node), workspace);
        engine.stages.drop_tree();
        engine.stages.uses_whole_tree = true;
    }

    /// Runs `action` on the engine's workspace, and counts its steps.
    pub(super) fn in_workspace<R>(
        &mut self,
        action: impl FnOnce(&mut Workspace<'_>, &super::Shared<'_>) -> R,
    ) -> R {
        let (mut work, _) = self.engine.open(&self.network, self.workspace);
        let result = action(&mut work, &self.shared);
        self.steps += u64::from(work.dijkstra.steps);
        result
    }

    /// Of the stored pair, if there is one. With hyperarcs, this also brings the costs that lookups
    /// give up to date.
    pub(super) fn rate_stored(&mut self, node: u16) -> Option<Rating> {
        let costs = Slot::PAIR.map(|slot| self.measure_stored(node, slot));
        if self.network.has_hyperarcs() {
            self.shared.lock.hold(|held| self.shared.set_costs(held, node, costs));
        }
        let is_pair = matches!(self.shared.service(node).shape(), Shape::Twin | Shape::Two);
        is_pair
            .then(|| Rating { shared: self.notes.get(node).shared(), cost: costs[0].max(costs[1]) })
    }

    /// Hyperpaths are measured in the engine's workspace, between its passes.
    pub(super) fn measure_stored(&mut self, node: u16, slot: Slot) -> u64 {
        let Some(route) = self.shared.route(node, slot) else { return 0 };
        self.steps += route.len() as u64;
        if !self.network.has_hyperarcs() {
            return route.weight();
        }
        let mut hops = self.shared.stored(node, slot).iter().map(|hop| Hop(hop.get()));
        self.engine.measure(&self.network, self.workspace, &mut hops)
    }

    /// Of the route in one of the engine's slots.
    pub(super) fn measure_found(&mut self, slot: usize) -> u64 {
        if self.network.has_hyperarcs() {
            return self.in_workspace(|work, _| work.measure(slot));
        }
        let route = self.shared.found(self.engine.hops(self.workspace, slot));
        self.steps += route.len() as u64;
        route.weight()
    }

    /// Counts what the stored pair shares under today's risk groups. The engine is aimed at the node.
    pub(super) fn recount(&mut self, node: u16) {
        let second = match self.shared.service(node).shape() {
            Shape::Empty | Shape::Lone => return self.notes.apply(node, Event::Broke),
            Shape::Twin => Slot::First,
            Shape::Two => Slot::Second,
        };
        let count = self.in_workspace(|work, shared| {
            for (in_hand, slot) in [(IN_HAND, Slot::First), (IN_HAND + 1, second)] {
                shared
                    .route(node, slot)
                    .inspect(|route| work.load(in_hand, &mut route.backwards()));
            }
            occupancy::count_shared(work)
        });
        let shared = Rating::new(count, 0).shared;
        if shared != self.notes.get(node).shared() {
            self.notes.list(node);
        }
        self.notes.apply(node, Event::Paired { shared });
    }
}
