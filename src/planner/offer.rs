//! Whether a pair that a turn has found is worth a change.

use super::Planner;
use super::phase::{Priority, Unplaced};
use super::placing::{Find, Placed};
use super::settings::InUse;
use super::shared::{Shape, Slot};
use super::state::Event;
use crate::search::{BEST, Rating};
use crate::solver::Progress;

/// Each of these is paused while room is being made, and must then be called again.
impl Planner<'_> {
    /// Offers the best pair of the search, if it has one.
    pub(super) fn offer_best(&mut self) -> Progress {
        if self.tree.is_outdated() {
            self.turn.held = self.rate_stored(self.turn.node);
        }
        if self.engine.record().has_routes {
            self.offer(BEST, self.engine.rating().shared)
        } else {
            Progress::Done
        }
    }

    /// Stores the pair at one of the engine's slots, if it is worth a change and the pool has room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn offer(&mut self, slot: usize, shared: u16) -> Progress {
        let (node, find) = (self.turn.node, self.pair_at(slot));
        let rating = Rating { shared, cost: find.dearer };
        if !self.settings.is_better(rating, self.turn.held) {
            return Progress::Done;
        }
        let (in_use, unplaced) = (self.held_route(node), self.turn.unplaced.map(|it| it.rating));
        match self.place(&find) {
            Placed::NotYet => return Progress::Paused,
            Placed::Broken => {}
            Placed::Stored => {
                self.notes.apply_with_shared(node, Event::Paired, shared);
                self.turn.held = Some(rating);
                if unplaced.is_some_and(|it| !self.settings.is_better(it, Some(rating))) {
                    self.turn.unplaced = None;
                }
                if self.turn.displaced.is_none()
                    && in_use.is_some()
                    && in_use != self.held_route(node)
                {
                    // A better pair may have that route again, and only this turn will know it.
                    (self.turn.displaced, self.turn.priority) = (in_use, Priority::Owed);
                }
            }
            Placed::NoRoom => {
                if self.settings.is_better(rating, unplaced) {
                    self.turn.unplaced =
                        Some(Unplaced { rating, hops: self.hops_of(&find) as u16 });
                }
                if slot == BEST && self.shared.service(node).shape() == Shape::Lone {
                    return self.replace_dear_lone(find);
                }
            }
        }
        Progress::Done
    }

    /// With no room for a pair, a lone route that has become too dear gives way to the pair's first.
    fn replace_dear_lone(&mut self, pair: Find) -> Progress {
        let alone = self.measure_stored(self.turn.node, Slot::First);
        let is_dear =
            self.settings.is_better(Rating::new(0, pair.dearer), Some(Rating::new(0, alone)));
        let is_waiting =
            is_dear && self.place(&Find { shape: Shape::Lone, ..pair }) == Placed::NotYet;
        if is_waiting { Progress::Paused } else { Progress::Done }
    }

    /// The id of the stored route that is in use, under [`InUse::Held`].
    fn held_route(&self, node: u16) -> Option<u32> {
        let slot = self.shared.service(node).preferred()?;
        let is_held = self.settings.in_use == InUse::Held && self.shared.has_route(node, slot);
        is_held.then(|| self.shared.route(node, slot).id())
    }
}
