//! Whether a pair that a turn has found is worth a change.

use super::{Step, Waiting};
use crate::planner::destinations::{Event, Placed};
use crate::planner::searcher::Find;
use crate::planner::settings::InUse;
use crate::planner::shared::{Shape, Slot, id_of_found};
use crate::search::{BEST, Rating};

/// Each offer returns whether it is done. While room is being made, it must be made again.
impl Step<'_, '_> {
    /// Offers the best pair of the search, if it has one that is still open.
    pub(super) fn offer_best(&mut self) -> bool {
        if self.turn.is_outdated {
            self.rate_stored();
        }
        let engine = self.searcher.engine();
        let is_open = engine.record().has_routes || self.is_deferring();
        !is_open || self.offer(BEST, engine.rating().shared)
    }

    /// Stores the pair at one of the engine's slots, if it is worth a change and the pool has room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn offer(&mut self, slot: usize, overlap: u16) -> bool {
        let find = self.searcher.pair_at(slot);
        let rating = Rating { shared: overlap, cost: find.dearer };
        // What has no room is still the one to beat, but a deferred pair is the one that is offered here.
        let cramped = self.turn.waiting.filter(|it| it.wanted.is_some());
        let settings = &self.searcher.settings;
        if !settings.is_better(rating, self.turn.stored) {
            self.turn.waiting = cramped;
            return true;
        }
        if self.must_defer(&find, overlap) {
            self.turn.waiting = Some(Waiting { rating, wanted: None });
            return true;
        }
        match self.destinations.place(self.turn.node, &find, self.searcher) {
            Placed::NotYet => return false,
            Placed::Broken => self.turn.waiting = cramped,
            Placed::Stored => {
                self.turn.waiting =
                    cramped.filter(|it| settings.is_better(it.rating, Some(rating)));
                self.turn.stored = Some(rating);
                self.apply(Event::Paired { overlap });
            }
            Placed::NoRoom => {
                if settings.is_better(rating, cramped.map(|it| it.rating)) {
                    let wanted = Some(self.searcher.hops_of(&find) as u16);
                    self.turn.waiting = Some(Waiting { rating, wanted });
                }
                if slot == BEST && self.shape() == Shape::Lone {
                    return self.replace_dear_lone(find);
                }
            }
        }
        true
    }

    /// With no room for a pair, a lone route that has become too dear gives way to the pair's first.
    fn replace_dear_lone(&mut self, pair: Find) -> bool {
        let node = self.turn.node;
        let alone = Rating::new(0, self.searcher.measure_stored(&self.destinations.shared, node));
        let lone = Find { shape: Shape::Lone, ..pair };
        !self.searcher.settings.is_better(Rating::new(0, pair.dearer), Some(alone))
            || self.destinations.place(node, &lone, self.searcher) != Placed::NotYet
    }

    pub(super) fn is_deferring(&self) -> bool {
        self.turn.waiting.is_some_and(|it| it.wanted.is_none())
    }

    /// Whether a pair must wait for the end of the search, because it lacks the held route. A better one
    /// may have that again, and then traffic would have moved for nothing.
    fn must_defer(&self, find: &Find, overlap: u16) -> bool {
        let Some(held) = self.held_slot() else { return false };
        let id = self.destinations.shared.route(self.turn.node, held).id();
        let keeps_it = self.searcher.routes_of(find).iter().any(|it| id_of_found(it) == id);
        // If the held route had a disjoint partner, that would be stored by now.
        let brings_protection = overlap == 0 && self.turn.stored.is_none_or(|it| it.shared > 0);
        let has_no_partner = self.turn.stored.is_none() && self.turn.has_sought_way;
        !(keeps_it || brings_protection || has_no_partner || self.is_search_over())
    }

    /// Of the stored route that traffic is on and should stay on, under [`InUse::Held`].
    fn held_slot(&self) -> Option<Slot> {
        let shared = &self.destinations.shared;
        let service = shared.service(self.turn.node);
        let is_held =
            |&slot: &Slot| shared.has_working(self.turn.node, slot) && !service.doubts(slot);
        [Slot::First, Slot::Second]
            .into_iter()
            .find(is_held)
            .filter(|_| shared.in_use == InUse::Held)
    }

    /// Of the route that should be tried with its best partner before any other pair is.
    pub(super) fn slot_to_partner(&self) -> Option<Slot> {
        match self.turn.stored {
            None => (self.shape() == Shape::Lone).then_some(Slot::First),
            Some(stored) => self.held_slot().filter(|_| stored.shared > 0),
        }
    }
}
