//! What pairs are worth at today's weights.

use super::Planner;
use super::notes::UNCOUNTED;
use super::pool::TWIN;
use crate::network::Hop;
use crate::parts;
use crate::search::BEST;
use crate::search::partner::{self, Rating};

impl Planner<'_> {
    /// Of the stored pair, if there are two routes. No search may be under way.
    pub(super) fn rate_stored(&mut self, node: u16) -> Rating {
        let pool = &self.shared.pool;
        if pool.route(node, 1).is_empty() && !pool.has(node, TWIN) {
            return Rating::NONE;
        }
        if parts::NODE_RISKS && self.has(node, UNCOUNTED) {
            self.count_shared(node);
        }
        Rating::new(self.note(node).shared.into(), self.cost_of_stored(node))
    }

    fn count_shared(&mut self, node: u16) {
        self.aim_at(node);
        let routes = [0, 1].map(|place| self.shared.pool.route(node, place));
        let shared = partner::count_shared(&mut self.engine, &self.network, self.workspace, routes);
        self.spend(2 * self.shared.pool.used(node));
        self.set_shared(node, Rating::new(shared, 0).shared());
    }

    /// Of the dearer route.
    pub(super) fn cost_of_stored(&mut self, node: u16) -> u64 {
        self.measure(node, 0).max(self.measure(node, 1))
    }

    /// Hyperpaths are measured in the engine's workspace, between its passes.
    fn measure(&mut self, node: u16, place: usize) -> u64 {
        let mut hops = self.shared.pool.route(node, place).iter().map(|hop| Hop(hop.get()));
        self.spend(hops.len());
        if !self.network.has_hyperarcs() {
            return hops.map(|hop| u64::from(self.network.weight(hop))).sum();
        }
        if self.schedule.turn.is_none() && !self.schedule.has_fresh_marks {
            // The workspace has to fit the network.
            self.aim_at(node);
        }
        self.engine.measure(&self.network, self.workspace, &mut hops)
    }

    /// Of the search's own pair, if it has found one and that still works.
    pub(super) fn rate_best(&mut self) -> Rating {
        if !self.engine.record().has_routes {
            return Rating::NONE;
        }
        let (mut works, mut cost) = (true, 0);
        for slot in BEST..BEST + 2 {
            let (hops, mut total) = (self.found(slot), 0);
            for &hop in hops {
                works &= self.shared.can_take(hop);
                total += u64::from(self.network.weight(hop));
            }
            cost = cost.max(total);
            self.spend(2 * hops.len());
        }
        if works && self.network.has_hyperarcs() {
            cost = self.engine.measure_best(&self.network, self.workspace);
        }
        if works { self.engine.rating().at_cost(cost) } else { Rating::NONE }
    }

    /// A route in one of the engine's slots.
    #[cfg_attr(for_size, inline(never))]
    pub(super) fn found(&self, slot: usize) -> &[Hop] {
        self.engine.hops(self.workspace, slot)
    }
}
