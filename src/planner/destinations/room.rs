//! Finding room in the pool for what a turn has found.

use super::{Destinations, Event};
use crate::lock::Locked;
use crate::planner::searcher::{Find, Searcher};
use crate::planner::shared::{Candidate, Shared, Slot};

/// How the pool is used.
#[derive(Clone, Copy, Default)]
pub(in crate::planner) struct Tally {
    pub hops: u32,
    pub most_hops: u32,
    /// The hops of all second routes, which give way to a destination that needs a route.
    pub backup_hops: u32,
}

/// What came of offering routes to the pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::planner) enum Placed {
    Stored,
    /// Room is being made. Offer them again.
    NotYet,
    NoRoom,
    /// They have failed since the search began.
    Broken,
}

impl Destinations<'_> {
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// Whether the node could have so many hops in place of its own.
    pub fn has_room_for(&self, node: u16, hops: usize) -> bool {
        let pool = &self.shared.pool;
        hops <= pool.capacity() - self.tally.hops as usize + pool.used(node)
    }

    /// Makes these the node's routes. It spends about a pass at most on making room.
    pub fn place(&mut self, node: u16, find: &Find, searcher: &Searcher<'_>) -> Placed {
        let hops = searcher.hops_of(find);
        if !self.has_room_for(node, hops) {
            return Placed::NoRoom;
        }
        self.steps.add(self.shared.pool.widen(&self.shared.lock, node, hops, searcher.pass()));
        if self.shared.pool.room(node) < hops {
            return Placed::NotYet;
        }
        let candidate = Candidate {
            routes: searcher.routes_of(find),
            costs: find.costs,
            shape: find.shape,
            is_on_trial: self.notes.state(node).is_distrusted(),
        };
        let mut is_stored = false;
        self.change_routes(node, &mut |it, locked| is_stored = it.store(locked, node, &candidate));
        self.steps.add(hops);
        self.choose(node, searcher);
        if is_stored { Placed::Stored } else { Placed::Broken }
    }

    /// Drops other destinations' backups to make room for `hops` for the node, for about `budget` steps.
    /// Returns false if there are too few for that.
    pub fn evict_backups(&mut self, node: u16, hops: usize, budget: usize) -> bool {
        let others = self.tally.backup_hops - self.backup_hops(node);
        if !self.has_room_for(node, hops.saturating_sub(others as usize)) {
            self.has_waiting_distrust |= self.notes.state(node).is_distrusted();
            return false;
        }
        let mut steps = 0;
        for other in (0..self.reach).filter(|&other| other != node) {
            if steps >= budget || self.has_room_for(node, hops) {
                break;
            }
            if self.shared.has_route(other, Slot::Second) {
                steps += self.evict_backup(other);
            }
        }
        self.steps.add(steps);
        self.steps.add_scan(self.reach.into());
        true
    }

    /// Returns the hops that the node had.
    fn evict_backup(&mut self, node: u16) -> usize {
        let wanted = self.shared.pool.used(node);
        self.change_routes(node, &mut |shared, locked| shared.drop_backup(locked, node));
        self.apply(node, Event::NoRoom { wanted: wanted as u16 });
        if !self.shared.has_route(node, Slot::First) {
            // Both were broken, which the urgent round can no longer see.
            self.apply(node, Event::LacksPair);
            self.note_distrust(node);
        }
        wanted
    }

    fn backup_hops(&self, node: u16) -> u32 {
        self.shared.stored(node, Slot::Second).len() as u32
    }

    /// Changes the node's stored routes under the lock, and keeps the books.
    pub(super) fn change_routes(
        &mut self,
        node: u16,
        change: &mut dyn FnMut(&Shared<'_>, Locked<'_>),
    ) {
        let before = self.shared.pool.used(node) as u32;
        self.tally.backup_hops -= self.backup_hops(node);
        self.shared.lock.hold(|locked| change(&self.shared, locked));
        let after = self.shared.pool.used(node) as u32;
        self.tally.backup_hops += self.backup_hops(node);
        self.tally.hops = self.tally.hops - before + after;
        self.tally.most_hops = self.tally.most_hops.max(self.tally.hops);
        self.notes.list(node);
        if after < before {
            self.offer_freed_room();
        }
    }

    /// Has those that lacked room try again.
    fn offer_freed_room(&mut self) {
        self.wakes.due = true;
        if core::mem::take(&mut self.has_waiting_distrust) {
            (0..self.reach).for_each(|node| self.note_distrust(node));
            self.steps.add_scan(self.reach.into());
        }
    }
}
