//! Whether a pair that a turn has found is worth a change.

use core::num::NonZeroU16;

use super::way_round::WayRound;
use super::{Step, Unplaced, Upset};
use crate::planner::destinations::{Event, Placed};
use crate::planner::searcher::Find;
use crate::planner::settings::InUse;
use crate::planner::shared::{Shape, Slot, id_of_found};
use crate::search::{BEST, Rating};

/// Each offer returns whether it is done. While room is being made, it must be made again.
impl Step<'_, '_> {
    /// Offers the best pair of the search, if it has one that is still open.
    pub(super) fn offer_best(&mut self) -> bool {
        if self.turn.upset != Upset::None {
            self.measure_stored();
        }
        let engine = self.searcher.engine();
        let was_deferring = self.turn.is_deferring;
        let is_open = engine.record().has_routes || was_deferring;
        let is_done = !is_open || self.offer(BEST, engine.rating().shared);
        // A deferred pair is still open while room is made for it.
        self.turn.is_deferring |= was_deferring && !is_done;
        is_done
    }

    /// Stores the pair at one of the engine's slots, if it is worth a change and the pool has room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn offer(&mut self, slot: usize, overlap: u16) -> bool {
        let find = self.searcher.pair_at(slot);
        let rating = Rating { shared: overlap, cost: find.dearer };
        let settings = &self.searcher.settings;
        let is_better = settings.is_better(rating, self.stored());
        self.turn.is_deferring = is_better && self.must_defer(&find, overlap);
        if !is_better || self.turn.is_deferring {
            return true;
        }
        let unplaced = self.turn.unplaced.map(|it| it.rating);
        match self.destinations.place(self.turn.node, &find, self.searcher) {
            Placed::NotYet => return false,
            Placed::Broken => self.turn.upset = Upset::LostAFind,
            Placed::Stored => {
                self.turn.unplaced.take_if(|it| !settings.is_better(it.rating, Some(rating)));
                self.turn.stored_cost = rating.cost;
                self.apply(Event::Paired { overlap });
            }
            Placed::NoRoom => {
                if settings.is_better(rating, unplaced) {
                    let hops = NonZeroU16::new(self.searcher.hops_of(&find) as u16);
                    self.turn.unplaced = hops.map(|hops| Unplaced { rating, hops });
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

    /// Whether a pair must wait for the end of the search, because it lacks the held route. A better one
    /// may have that again, and then traffic would have moved for nothing.
    fn must_defer(&self, find: &Find, overlap: u16) -> bool {
        let Some(held) = self.held_slot() else { return false };
        let id = self.destinations.shared.route(self.turn.node, held).id();
        let keeps_it = self.searcher.routes_of(find).iter().any(|it| id_of_found(it) == id);
        // If the held route had a disjoint partner, that would be stored by now.
        let brings_protection = overlap == 0 && !self.is_protected();
        let has_no_partner = self.stored().is_none() && self.turn.way_round != WayRound::NotSought;
        !(keeps_it || brings_protection || has_no_partner || self.is_search_over())
    }

    /// Of the route that traffic is on and should stay on, under [`InUse::Held`].
    fn held_slot(&self) -> Option<Slot> {
        let shared = &self.destinations.shared;
        let node = self.turn.node;
        // The tree's route is only a stopgap, unless the pool has had no room for another.
        let counts = |slot: Slot| {
            slot.is_stored() || self.shape() == Shape::Empty && self.state().is_cramped()
        };
        let is_held = |&slot: &Slot| {
            counts(slot) && shared.has_working(node, slot) && !shared.service(node).distrusts(slot)
        };
        shared.slots(node).into_iter().find(is_held).filter(|_| shared.in_use == InUse::Held)
    }

    /// Of the route that should be tried with its best partner before any other pair is.
    pub(super) fn slot_to_partner(&self) -> Option<Slot> {
        match self.shape() {
            Shape::Lone => Some(Slot::First),
            _ => self.held_slot().filter(|_| !self.is_protected()),
        }
    }

    fn is_protected(&self) -> bool {
        self.stored().is_some_and(|it| it.shared == 0)
    }
}
