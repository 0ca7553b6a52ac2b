//! The checks that keep a destination's routes and state true without a search, and that list it
//! as changed.

use super::Planner;
use super::settings::InUse;
use super::shared::{Condition, News, Shape, Slot};
use super::state::Event;
use crate::network::{Component, NONE};

impl Planner<'_> {
    /// Brings a destination up to date with all that has happened to it. The tree is fresh.
    pub(super) fn look_over(&mut self, node: u16) {
        if self.schedule.has_unchecked() && self.shared.is_served(node) {
            self.drop_broken(node);
            if self.network.has_hyperarcs() {
                self.rate_stored(node);
            }
            self.choose(node);
        }
        self.report(node);
    }

    fn drop_broken(&mut self, node: u16) {
        self.spend(self.shared.pool.used(node));
        let is_broken = |slot| self.shared.route(node, slot).is_some_and(|route| !route.works());
        if Slot::PAIR.into_iter().any(is_broken) {
            self.change_routes(node, &mut |shared, held| shared.drop_broken(held, node));
            self.notes.apply(node, Event::Broke);
            self.notes.list(node);
            self.note_doubts(node);
            self.requeue(node);
        }
    }

    /// Drops every broken route now, so that the ids of removed edges can be used again.
    pub(super) fn purge_removed(&mut self) {
        self.drop_turn();
        (0..self.nodes()).for_each(|node| self.drop_broken(node));
        self.forget_removed();
    }

    /// No stored route has a removed edge any more.
    pub(super) fn forget_removed(&mut self) {
        if core::mem::take(&mut self.schedule.has_removed) {
            for edge in (0..self.network.numbering().first_node as u16).map(Component::Edge) {
                if self.shared.health.of(edge) == Condition::REMOVED {
                    self.set_condition(edge, |_| Condition::ABSENT);
                }
            }
            self.spend_on_scan(self.pass());
        }
    }

    /// Whether the shortest route in use is simply the tree's.
    pub(super) fn is_tree_shortest(&self) -> bool {
        !self.network.has_hyperarcs() && self.shared.max_hops == NONE
    }

    /// Chooses the route in use, where there is a choice.
    pub(super) fn choose(&mut self, node: u16) {
        let (shared, service) = (&self.shared, self.shared.service(node));
        let is_on_tree = service.preferred() == Some(Slot::Tree) && !service.has_doubts();
        if self.settings.in_use == InUse::Held || is_on_tree && self.is_tree_shortest() {
            return;
        }
        let (has_hyperarcs, hold) = (self.network.has_hyperarcs(), self.settings.hold);
        if shared.lock.hold(|held| shared.choose(held, node, has_hyperarcs, hold)) {
            self.notes.list(node);
        }
        self.schedule.has_routes_off_tree |=
            self.shared.service(node).preferred() != Some(Slot::Tree);
        self.spend(self.shared.pool.used(node));
    }

    /// The node's route in the tree has changed, or gone.
    pub(super) fn note_rerouted(&mut self, node: u16) {
        let (shared, service) = (&self.shared, self.shared.service(node));
        let shows_tree = self.settings.in_use == InUse::Shortest || service.shape() == Shape::Empty;
        if shared.is_served(node) && shows_tree {
            self.notes.list(node);
        }
        self.notes.apply(node, Event::Rerouted);
        if service.has_doubts() {
            shared.lock.hold(|held| shared.rejudge_tree(held, node));
            self.note_doubts(node);
            self.choose(node);
        }
        self.requeue(node);
    }

    /// Has the node get another route, if all that it has are doubted.
    pub(super) fn note_doubts(&mut self, node: u16) {
        if self.shared.doubts_all(node) {
            self.notes.apply(node, Event::AllDoubted);
            self.drop_turn_of(node);
        }
    }

    pub(crate) fn stop_doubting(&mut self, node: u16) {
        let shared = &self.shared;
        if shared.service(node).has_doubts() {
            shared.lock.hold(|held| {
                shared.update_service(held, node, |it| {
                    Slot::ALL.into_iter().for_each(|slot| it.set_doubt(slot, false))
                });
            });
            self.notes.list(node);
        }
        if self.schedule.turn.is_some_and(|turn| turn.node == node && turn.is_on_way_round()) {
            self.drop_turn();
        }
        self.notes.apply(node, Event::Trusted);
        self.choose(node);
        self.requeue(node);
    }

    /// Lists the node as changed if its protection is not what it was, or if someone may have seen
    /// it otherwise. A change to its routes lists it where it is made.
    pub(super) fn report(&mut self, node: u16) {
        let shared = &self.shared;
        let is_glimpsed = shared.service(node).is_glimpsed();
        if is_glimpsed {
            // The glimpse also shows whose doubt the news is about, so it stays until that is taken.
            shared.lock.hold(|held| {
                shared.update_service(held, node, |it| {
                    it.set_glimpsed(shared.health.has(News::Doubt))
                });
            });
        }
        self.notes.update(node, |note| {
            note.is_changed |= is_glimpsed || note.was_beyond_help != note.is_beyond_help();
            note.was_beyond_help = note.is_beyond_help();
        });
    }
}
