//! Whether a pair that a turn has found is worth a change.

use super::Planner;
use super::phase::{Priority, Unplaced};
use super::placing::{Find, Placed};
use super::settings::InUse;
use super::shared::{Shape, Slot};
use super::state::Event;
use crate::search::{BEST, Rating};

/// Each of these returns whether it is done. While room is being made, it must be called again.
impl Planner<'_> {
    /// Offers the best pair of the search, if it has one.
    pub(super) fn offer_best(&mut self) -> bool {
        if self.tree.is_outdated() {
            self.turn.held = self.rate_stored(self.turn.node);
        }
        !self.engine.record().has_routes || self.offer(BEST, self.engine.rating().shared)
    }

    /// Stores the pair at one of the engine's slots, if it is worth a change and the pool has room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn offer(&mut self, slot: usize, shared: u16) -> bool {
        let (node, find) = (self.turn.node, self.pair_at(slot));
        let rating = Rating { shared, cost: find.dearer };
        if !self.settings.is_better(rating, self.turn.held) {
            return true;
        }
        let (in_use, unplaced) = (self.held_route(node), self.turn.unplaced.map(|it| it.rating));
        match self.place(&find) {
            Placed::NotYet => return false,
            Placed::Broken => {}
            Placed::Stored => {
                self.notes.apply_with_shared(node, Event::Paired, shared);
                self.turn.held = Some(rating);
                if unplaced.is_some_and(|it| !self.settings.is_better(it, Some(rating))) {
                    self.turn.unplaced = None;
                }
                let is_displaced = in_use.is_some() && in_use != self.held_route(node);
                if is_displaced && self.turn.displaced.is_none() {
                    // A better pair may have that route again, and only this turn will know it.
                    (self.turn.displaced, self.turn.priority) = (in_use, Priority::Firm);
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
        true
    }

    /// With no room for a pair, a lone route that has become too dear gives way to the pair's first.
    fn replace_dear_lone(&mut self, pair: Find) -> bool {
        let alone = self.measure_stored(self.turn.node, Slot::First);
        let is_dear =
            self.settings.is_better(Rating::new(0, pair.dearer), Some(Rating::new(0, alone)));
        !is_dear || self.place(&Find { shape: Shape::Lone, ..pair }) != Placed::NotYet
    }

    /// The id of the stored route that is in use, under [`InUse::Held`].
    fn held_route(&self, node: u16) -> Option<u32> {
        let slot = self.shared.service(node).preferred()?;
        let is_held = self.settings.in_use == InUse::Held && self.shared.has_route(node, slot);
        is_held.then(|| self.shared.route(node, slot).id())
    }
}
