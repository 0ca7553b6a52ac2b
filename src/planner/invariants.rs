//! What must be true between any two calls. The model test checks it after each.

use super::Planner;
use super::destinations::{Mark, State, Suspects};
use super::shared::{Condition, News, Slot};
use crate::network::{Component, Hop};

impl Planner<'_> {
    /// Names an invariant that does not hold, if there is one.
    #[doc(hidden)]
    pub fn check_invariants(&self) -> Result<(), &'static str> {
        let shared = self.shared();
        let nodes = 0..self.searcher.nodes();
        let tally = self.destinations.tally();
        let hops: usize = nodes.clone().map(|node| shared.pool.used(node)).sum();
        let backups: usize =
            nodes.clone().map(|node| shared.stored(node, Slot::Second).len()).sum();
        require(
            [hops, backups] == [tally.hops as usize, tally.backup_hops as usize],
            "the tally is true",
        )?;
        nodes.into_iter().try_for_each(|node| self.check_routes(node).and(self.check_state(node)))
    }

    fn check_routes(&self, node: u16) -> Result<(), &'static str> {
        let shared = self.shared();
        let is_whole = !self.tree.is_broken() && !shared.health.has(News::Failure);
        for &tree in shared.trees() {
            require(
                shared.route(node, tree).nth(self.searcher.nodes().into()).is_none(),
                "no tree has a loop",
            )?;
            let works = !shared.is_broken(node, tree) || shared.last_resort(node).is_some();
            require(works || !is_whole, "a whole tree's routes work")?;
        }
        require(
            !is_whole
                || shared.max_hops().is_none()
                || shared.parent(node, Slot::Fewest).is_some()
                    == shared.has_route(node, Slot::Fewest),
            "each route of the fewest hops fits",
        )?;
        let is_known = |edge| shared.health.of(Component::Edge(edge)) != Condition::ABSENT;
        require(
            shared.pool.hops(node).iter().all(|hop| is_known(Hop(hop.get()).edge())),
            "no stored route has an id that is free",
        )?;
        let is_checked =
            self.schedule.suspects() == Suspects::None && !shared.health.has(News::Failure);
        for slot in [Slot::First, Slot::Second] {
            require(
                shared.has_route(node, slot) != shared.stored(node, slot).is_empty(),
                "the shape is true",
            )?;
            require(
                !is_checked || !shared.is_broken(node, slot),
                "each broken route will be found",
            )?;
        }
        Ok(())
    }

    fn check_state(&self, node: u16) -> Result<(), &'static str> {
        let state = self.destinations.notes().state(node);
        require(
            (state == State::Idle) != self.shared().is_served(node),
            "just destinations have states",
        )?;
        require(
            state != State::Good || self.shared().service(node).shape().is_pair(),
            "what is good is a pair",
        )?;
        let woken = self.destinations.wakes();
        let rounds = self.schedule.will_visit(node, self.searcher.nodes());
        let is_waiting = self.turn.node() != Some(node);
        let is_urgent =
            state.is_urgent() && is_waiting || self.destinations.notes().has(node, Mark::Rerouted);
        require(!is_urgent || woken.urgent || rounds.urgent, "the urgent round will come")?;
        let is_due = self.destinations.is_due(node) && is_waiting;
        require(!is_due || woken.due || rounds.due, "the due round will come")
    }
}

fn require(holds: bool, invariant: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(invariant) }
}
