//! The checks that keep a destination's routes and state true without a search, and that list it
//! as changed.

use super::Planner;
use super::notes::Mark;
use super::shared::{Condition, News, Service, Slot};
use super::state::{Event, State};
use crate::network::{Component, Hop};

impl Planner<'_> {
    /// Whether [`Planner::look_over`] has anything to do, short of a look for broken routes.
    pub(super) fn needs_look(&self, node: u16) -> bool {
        self.notes.has(node, Mark::Rerouted) || self.shared.service(node).is_glimpsed()
    }

    /// Brings a destination up to date with all that has happened to it. The tree is fresh.
    pub(super) fn look_over(&mut self, node: u16) {
        let is_rerouted = self.notes.mark(node, Mark::Rerouted, false);
        if !self.shared.is_served(node) {
            return;
        }
        if self.schedule.has_unchecked() {
            self.drop_broken(node);
            if self.network.has_hyperarcs() {
                self.rate_stored(node);
            }
        }
        if is_rerouted {
            self.follow_tree(node);
        }
        if is_rerouted || self.schedule.has_unchecked() {
            self.choose(node);
        }
        self.report(node);
    }

    fn drop_broken(&mut self, node: u16) {
        let (hops, suspect) = (self.shared.pool.hops(node), self.schedule.suspect);
        if suspect.is_some_and(|edge| hops.iter().all(|hop| Hop(hop.get()).edge() != edge)) {
            return self.spend_on_scan(hops.len());
        }
        self.spend(hops.len());
        if self.shared.is_broken(node, Slot::First) || self.shared.is_broken(node, Slot::Second) {
            self.change_routes(node, &mut |shared, held| shared.drop_broken(held, node));
            self.notes.apply(node, Event::LacksPair);
            self.note_doubts(node);
        }
    }

    /// Draws the consequences of a new route in the tree.
    fn follow_tree(&mut self, node: u16) {
        match self.notes.state(node) {
            State::Unreachable => self.notes.apply(node, Event::NewWay),
            State::Cramped => self.notes.apply(node, Event::Outdated),
            _ => {}
        }
        if self.shared.service(node).has_doubts() && self.shared.has_route(node, Slot::Tree) {
            self.spend(self.shared.route(node, Slot::Tree).len());
            if self.shared.is_doubted(node, self.shared.route(node, Slot::Tree).id()) {
                self.shared.change_service(node, &|it| it.with_doubt(Slot::Tree, true));
            }
        }
        self.note_doubts(node);
    }

    /// Has the node get another route if all that it has are doubted, and in any case its turn.
    pub(super) fn note_doubts(&mut self, node: u16) {
        if self.shared.doubts_all(node) {
            self.notes.apply(node, Event::AllDoubted);
            self.drop_turn_of(node);
        }
        self.requeue(node);
    }

    pub(crate) fn stop_doubting(&mut self, node: u16) {
        if self.shared.service(node).has_doubts() {
            self.shared.change_service(node, &Service::without_doubts);
            self.notes.list(node);
        }
        if self.notes.state(node).is_doubted() {
            self.drop_turn_of(node);
        }
        self.notes.apply(node, Event::Trusted);
        self.choose(node);
        self.requeue(node);
    }

    /// Drops every broken route now, so that the ids of removed edges can be used again.
    pub(super) fn purge_removed(&mut self) {
        self.drop_turn();
        (0..self.nodes()).for_each(|node| self.drop_broken(node));
        self.forget_removed();
    }

    /// No stored route has a removed edge any more.
    pub(super) fn forget_removed(&mut self) {
        if core::mem::take(&mut self.tally.has_removed) {
            for edge in self.network.edge_slots().map(Component::Edge) {
                if self.shared.health.of(edge) == Condition::REMOVED {
                    self.set_condition(edge, &|_| Condition::ABSENT);
                }
            }
            self.spend_on_scan(self.pass());
        }
    }

    /// Lists the node as changed if its protection is not what it was, or if someone may have seen
    /// it otherwise. A change to its routes lists it where it is made.
    pub(super) fn report(&mut self, node: u16) {
        let (shared, is_beyond_help) = (&self.shared, self.notes.is_beyond_help(node));
        if self.notes.mark(node, Mark::WasBeyondHelp, is_beyond_help) != is_beyond_help {
            self.notes.list(node);
        }
        if shared.service(node).is_glimpsed() {
            // The glimpse also shows whose doubt the news is about, so it stays until that is taken.
            shared.change_service(node, &|it| it.with_glimpse(shared.health.has(News::Doubt)));
            self.notes.list(node);
        }
    }
}
