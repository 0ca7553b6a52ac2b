//! Finding room in the pool for what a turn has found.

use super::Planner;
use super::rating::narrow;
use super::shared::{Candidate, Shape, Shared, Slot};
use super::state::Event;
use super::tree::Freshness;
use crate::lock::Held;

/// How the planner's memory is used.
pub(super) struct Tally {
    pub hops: u32,
    pub most_hops: u32,
    /// The hops of all second routes, which give way to a destination that needs a route.
    backup_hops: u32,
    pub label_bytes: u32,
    /// Whether routes in the pool may have edges that have been removed.
    pub has_removed: bool,
    /// Whether a destination is left with doubted routes for want of room.
    pub has_waiting_doubts: bool,
}

impl Tally {
    pub const NONE: Self = Self {
        hops: 0,
        most_hops: 0,
        backup_hops: 0,
        label_bytes: 0,
        has_removed: false,
        has_waiting_doubts: false,
    };
}

/// One route or two in the engine's slots, from `slot` on.
#[derive(Clone, Copy)]
pub(super) struct Find {
    pub slot: usize,
    pub shape: Shape,
    pub costs: [u32; 2],
    /// What the dearer costs, even if that overflows.
    pub dearer: u64,
}

/// What came of offering routes to the pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placed {
    Stored,
    /// Room is being made. Offer them again.
    NotYet,
    NoRoom,
    /// They have failed since the search began.
    Broken,
}

impl Planner<'_> {
    /// Measures the pair that begins at one of the engine's slots.
    pub(super) fn pair_at(&mut self, slot: usize) -> Find {
        let (first, second) = (self.measure_found(slot), self.measure_found(slot + 1));
        let is_twin =
            self.engine.hops(self.workspace, slot) == self.engine.hops(self.workspace, slot + 1);
        let shape = if is_twin { Shape::Twin } else { Shape::Two };
        Find { slot, shape, costs: [narrow(first), narrow(second)], dearer: first.max(second) }
    }

    pub(super) fn hops_of(&self, find: &Find) -> usize {
        let len = |slot| self.engine.hops(self.workspace, slot).len();
        len(find.slot) + if find.shape == Shape::Two { len(find.slot + 1) } else { 0 }
    }

    pub(super) fn free_hops(&self) -> usize {
        self.shared.pool.capacity() - self.tally.hops as usize
    }

    /// Whether the node could have so many hops in place of its own.
    pub(super) fn has_room_for(&self, node: u16, hops: usize) -> bool {
        hops <= self.free_hops() + self.shared.pool.used(node)
    }

    /// Makes these the routes of the node whose turn it is. It spends about a pass at most on making room.
    pub(super) fn place(&mut self, find: &Find) -> Placed {
        let (node, hops) = (self.turn.node, self.hops_of(find));
        if !self.has_room_for(node, hops) {
            return Placed::NoRoom;
        }
        let steps = self.shared.pool.widen(&self.shared.lock, node, hops, self.pass());
        self.spend(steps);
        if self.shared.pool.room(node) < hops {
            return Placed::NotYet;
        }
        let (before, &Find { slot, shape, costs, .. }) = (self.holding(node), find);
        let route = |slot| self.engine.hops(self.workspace, slot);
        let routes = [route(slot), if shape == Shape::Two { route(slot + 1) } else { &[] }];
        let candidate = Candidate { routes, costs, shape, favourite: self.turn.displaced };
        let is_stored = self.shared.lock.hold(|held| self.shared.store(held, node, &candidate));
        self.spend(hops);
        if !is_stored {
            return Placed::Broken;
        }
        self.account_for(node, before);
        self.choose(node);
        Placed::Stored
    }

    /// Drops other destinations' backups to make room for `hops` for the node, for about a pass.
    /// Returns false if there are too few for that.
    pub(super) fn evict_backups(&mut self, node: u16, hops: usize) -> bool {
        let others = self.tally.backup_hops - self.holding(node).backup;
        if !self.has_room_for(node, hops.saturating_sub(others as usize)) {
            return false;
        }
        let mut steps = 0;
        for other in 0..self.nodes() {
            let is_wanted = steps < self.pass() && !self.has_room_for(node, hops);
            if is_wanted && other != node && self.shared.has_route(other, Slot::Second) {
                let wanted = self.shared.pool.used(other);
                self.change_routes(other, &mut |shared, held| shared.drop_backup(held, other));
                self.notes.apply_with_wanted(other, Event::NoRoom, wanted as u16);
                if !self.shared.has_route(other, Slot::First) {
                    // Both were broken, which the urgent round can no longer see.
                    self.notes.apply(other, Event::LacksPair);
                    self.note_doubts(other);
                }
                steps += wanted;
            }
        }
        self.spend(steps);
        self.spend_on_scan(self.nodes().into());
        true
    }

    /// Changes the node's stored routes under the lock, and keeps the books.
    pub(super) fn change_routes(
        &mut self,
        node: u16,
        change: &mut dyn FnMut(&Shared<'_>, Held<'_>),
    ) {
        let before = self.holding(node);
        self.shared.lock.hold(|held| change(&self.shared, held));
        self.account_for(node, before);
    }

    fn holding(&self, node: u16) -> Holding {
        let backup = self.shared.stored(node, Slot::Second).len() as u32;
        Holding { all: self.shared.pool.used(node) as u32, backup }
    }

    fn account_for(&mut self, node: u16, before: Holding) {
        let (after, tally) = (self.holding(node), &mut self.tally);
        tally.hops = tally.hops - before.all + after.all;
        tally.backup_hops = tally.backup_hops - before.backup + after.backup;
        tally.most_hops = tally.most_hops.max(tally.hops);
        self.notes.list(node);
        if after.all < before.all {
            self.offer_freed_room();
        }
        if before.all == 0 && self.tree.is_held_back {
            // It may have been held back for this node's sake.
            self.tree.outdate(Freshness::Unfinished);
        }
    }

    /// Has those that lacked room try again.
    fn offer_freed_room(&mut self) {
        self.find_due();
        if core::mem::take(&mut self.tally.has_waiting_doubts) {
            let turn = self.turn.node();
            (0..self.nodes())
                .filter(|&node| Some(node) != turn)
                .for_each(|node| self.note_doubts(node));
            self.spend_on_scan(self.nodes().into());
        }
    }
}

/// The hops that one destination has in the pool.
#[derive(Clone, Copy)]
struct Holding {
    all: u32,
    backup: u32,
}
