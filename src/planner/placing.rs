//! Finding room in the pool for what a search has found.

use super::Planner;
use super::schedule::Tree;
use super::shared::{Candidate, Shape, Shared, Slot};
use super::state::Event;
use crate::lock::Held;

/// How much of its memory the planner uses.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub hops: u32,
    pub most_hops: u32,
    /// The hops of all second routes, which give way to a destination that has no route.
    backup_hops: u32,
    pub label_bytes: u32,
}

impl Tally {
    pub const NONE: Self = Self { hops: 0, most_hops: 0, backup_hops: 0, label_bytes: 0 };
}

/// One route or two in the engine's slots, from `slot` on.
#[derive(Clone, Copy)]
pub(super) struct Find {
    pub slot: usize,
    pub shape: Shape,
    pub costs: [u64; 2],
    /// As in [`Candidate`].
    pub favourite: Option<u32>,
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
        let costs = [self.measure_found(slot), self.measure_found(slot + 1)];
        let is_twin =
            self.engine.hops(self.workspace, slot) == self.engine.hops(self.workspace, slot + 1);
        Find { slot, shape: if is_twin { Shape::Twin } else { Shape::Two }, costs, favourite: None }
    }

    pub(super) fn hops_of(&self, find: &Find) -> usize {
        self.candidate(find).hops()
    }

    fn candidate(&self, &Find { slot, shape, costs, favourite }: &Find) -> Candidate<'_> {
        let hops = |slot| self.engine.hops(self.workspace, slot);
        let second = if shape == Shape::Two { hops(slot + 1) } else { &[] };
        Candidate { routes: [hops(slot), second], costs, shape, favourite }
    }

    pub(super) fn free_hops(&self) -> usize {
        self.shared.pool.capacity() - self.tally.hops as usize
    }

    /// Whether the node could have so many hops in place of its own.
    pub(super) fn has_room_for(&self, node: u16, hops: usize) -> bool {
        hops <= self.free_hops() + self.shared.pool.used(node)
    }

    /// Makes these the node's routes. It spends about a pass at most on making room.
    pub(super) fn place(&mut self, node: u16, find: &Find) -> Placed {
        let hops = self.hops_of(find);
        if !self.has_room_for(node, hops) {
            return Placed::NoRoom;
        }
        if self.shared.pool.room(node) < hops {
            let steps = self.shared.pool.widen(&self.shared.lock, node, hops, self.pass());
            self.spend(steps);
            if self.shared.pool.room(node) < hops {
                return Placed::NotYet;
            }
        }
        let (before, candidate) = (self.held_by(node), self.candidate(find));
        let is_stored = self.shared.lock.hold(|held| self.shared.store(held, node, &candidate));
        self.spend(hops);
        if !is_stored {
            return Placed::Broken;
        }
        self.account_for(node, before);
        self.notes.list(node);
        self.choose(node);
        Placed::Stored
    }

    /// Drops other destinations' backups to make room for `hops` for the node, for about a pass.
    /// Returns false if there are too few for that.
    pub(super) fn evict_backups(&mut self, node: u16, hops: usize) -> bool {
        let own = self.held_by(node).backup;
        if !self.has_room_for(node, hops.saturating_sub((self.tally.backup_hops - own) as usize)) {
            return false;
        }
        let stop = self.steps + self.pass() as u64;
        for other in (0..self.nodes()).filter(|&other| other != node) {
            if self.has_room_for(node, hops) || self.steps >= stop {
                break;
            }
            if self.shared.service(other).shape() == Shape::Two {
                let wanted = self.shared.pool.used(other) as u16;
                self.change_routes(other, &mut |shared, held| shared.drop_backup(held, other));
                self.notes.apply(other, Event::NoRoom { wanted, is_final: true });
                self.notes.list(other);
                self.spend(wanted.into());
            }
        }
        self.spend_on_scan(self.nodes().into());
        true
    }

    /// Changes the node's stored routes under the lock, and keeps the books.
    pub(super) fn change_routes(
        &mut self,
        node: u16,
        change: &mut dyn FnMut(&Shared<'_>, Held<'_>),
    ) {
        let before = self.held_by(node);
        self.shared.lock.hold(|held| change(&self.shared, held));
        self.account_for(node, before);
    }

    fn held_by(&self, node: u16) -> Holding {
        let backup = self.shared.stored(node, Slot::Second).len() as u32;
        Holding { all: self.shared.pool.used(node) as u32, backup }
    }

    fn account_for(&mut self, node: u16, before: Holding) {
        let (after, tally) = (self.held_by(node), &mut self.tally);
        tally.hops = tally.hops - before.all + after.all;
        tally.backup_hops = tally.backup_hops - before.backup + after.backup;
        tally.most_hops = tally.most_hops.max(tally.hops);
        if after.all < before.all {
            // A cramped destination may fit now.
            self.find_due();
        }
        if before.all == 0 && self.schedule.is_tree_held_back {
            // It may have been held back for this node's sake.
            self.schedule.outdate_tree(Tree::Unfinished);
        }
    }
}

/// The hops that one destination has in the pool.
#[derive(Clone, Copy)]
struct Holding {
    all: u32,
    backup: u32,
}
