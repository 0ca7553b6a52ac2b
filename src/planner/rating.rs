//! The planner's use of the engine, and what routes are worth at today's weights.

use super::Planner;
use super::shared::{Shape, Shared, Slot};
use super::state::Event;
use crate::network::Hop;
use crate::search::planning::IN_HAND;
use crate::search::{Rating, Stages, Workspace};

impl Planner<'_> {
    /// Readies the engine for a search to `node`.
    #[inline(never)] // The query is off the stack afterwards.
    pub(super) fn aim_at(&mut self, node: u16) {
        // Marks are set a word at a time, which is quicker still than a scan.
        self.spend_on_scan(self.network.numbering().elements() / 2);
        let Self { engine, network, workspace, has_fresh_marks, settings, .. } = self;
        if core::mem::replace(has_fresh_marks, true) {
            return engine.aim_at(network, node, workspace);
        }
        engine.prepare(network, &settings.query(node), workspace);
        engine.stages.drop_tree();
        engine.stages.uses_whole_tree = true;
    }

    /// Runs `action` on the engine's workspace, and counts its steps.
    #[inline(never)] // The workspace is off the stack afterwards.
    pub(super) fn in_workspace(
        &mut self,
        action: &mut dyn FnMut(&mut Workspace<'_>, &mut Stages, &Shared<'_>),
    ) {
        let (mut work, stages) = self.engine.open(&self.network, self.workspace);
        action(&mut work, stages, &self.shared);
        self.steps += u64::from(work.dijkstra.steps);
    }

    /// Of the stored pair, if there is one. With hyperarcs, this also brings the costs that lookups
    /// give up to date.
    pub(super) fn rate_stored(&mut self, node: u16) -> Option<Rating> {
        let (first, second) =
            (self.measure_stored(node, Slot::First), self.measure_stored(node, Slot::Second));
        if self.network.has_hyperarcs() {
            let costs = [narrow(first), narrow(second)];
            self.shared.lock.hold(|held| self.shared.set_costs(held, node, costs));
        }
        let rating = Rating { shared: self.notes.shared(node), cost: first.max(second) };
        self.shared.service(node).shape().is_pair().then_some(rating)
    }

    /// Hyperpaths are measured in the engine's workspace, between its passes.
    pub(super) fn measure_stored(&mut self, node: u16, slot: Slot) -> u64 {
        let hops = self.shared.stored(node, slot);
        self.spend(hops.len());
        if hops.is_empty() || !self.network.has_hyperarcs() {
            return self.shared.route(node, slot).weight();
        }
        let hops = &mut hops.iter().map(|hop| Hop(hop.get()));
        self.engine.measure(&self.network, self.workspace, hops)
    }

    /// Of the route in one of the engine's slots.
    pub(super) fn measure_found(&mut self, slot: usize) -> u64 {
        let mut cost = 0;
        self.in_workspace(&mut |work, _, _| cost = work.measure(slot));
        cost
    }

    /// Counts what the stored pair shares under today's risk groups.
    pub(super) fn recount(&mut self, node: u16) {
        let is_twin = self.shared.service(node).shape() == Shape::Twin;
        let (second, mut count) = (if is_twin { Slot::First } else { Slot::Second }, 0);
        self.aim_at(node);
        self.in_workspace(&mut |work, _, shared| {
            work.load(IN_HAND, &mut shared.route(node, Slot::First));
            work.load(IN_HAND + 1, &mut shared.route(node, second));
            count = work.count_shared();
        });
        if count != self.notes.shared(node) {
            self.notes.list(node);
        }
        self.notes.apply_with_shared(node, Event::Paired, count);
    }
}

/// A cost as the forwarding path holds it.
pub(super) fn narrow(cost: u64) -> u32 {
    cost.try_into().unwrap_or(u32::MAX)
}
