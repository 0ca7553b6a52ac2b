//! Putting routes in the pool, and taking broken ones out.

use super::Planner;
use super::notes::{CHANGED, CRAMPED, PROVEN, SHARES_LEAST, UNCOUNTED, URGENT};
use super::pool::{SERVED, TWIN};
use crate::memory::Cell16;
use crate::network::{Hop, NONE};
use crate::search::BEST;
use crate::search::partner::{self, Rating};

/// How much of a pair is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Both,
    /// Its two routes are the same.
    Twin,
    First,
}

impl Planner<'_> {
    /// Keeps the books after a change to a destination's routes, which had `before` hops.
    pub(super) fn account_for(&mut self, node: u16, before: usize) {
        let after = self.shared.pool.used(node);
        self.usage.hops = self.usage.hops + after as u32 - before as u32;
        self.usage.most_hops = self.usage.most_hops.max(self.usage.hops);
        self.schedule.has_freed_room |= after < before && self.usage.is_cramped;
        self.flag(node, 0, CHANGED);
    }

    /// Drops the routes that no longer work or that pass through `closed`, which may be `NONE`.
    pub(super) fn drop_broken(&mut self, node: u16, closed: u16) {
        let hops = self.shared.pool.used(node);
        self.spend(hops);
        if self.usable_hops(node, 0, closed) + self.usable_hops(node, 1, closed) < hops {
            self.keep_one(node, closed);
            self.flag(node, PROVEN, URGENT);
        }
        self.report(node);
    }

    pub(super) fn drop_all_broken(&mut self, closed: u16) {
        (0..self.nodes()).for_each(|node| self.drop_broken(node, closed));
        self.find_urgent();
    }

    /// The length of the route at `place`, or 0 if it is broken or passes through `closed`.
    fn usable_hops(&self, node: u16, place: usize, closed: u16) -> usize {
        let route = self.shared.working(node, place);
        let inner = route.split_last().map_or(route, |(_, inner)| inner);
        let is_closed = |hop: &Cell16| self.network.head(Hop(hop.get())) == closed;
        if closed != NONE && inner.iter().any(is_closed) { 0 } else { route.len() }
    }

    /// Keeps the route in use if that is usable, or else the other if that is.
    fn keep_one(&mut self, node: u16, closed: u16) {
        let (pool, before) = (&self.shared.pool, self.shared.pool.used(node));
        self.shared.lock.hold(&mut || {
            let mut place = pool.in_use(node);
            place ^= usize::from(self.usable_hops(node, place, closed) == 0);
            if self.usable_hops(node, place, closed) > 0 {
                pool.keep_only(node, place);
            } else {
                pool.clear(node, SERVED);
            }
        });
        self.account_for(node, before);
        if self.shared.pool.used(node) == 0 {
            self.flag(node, 0, URGENT);
        }
    }

    /// Gives a lone route the best partner that shares only what it must. The search has got as far
    /// as its first pair, so it knows what that is.
    pub(super) fn find_partner(&mut self, node: u16) -> Rating {
        let Self { engine, network, workspace, shared, usage, .. } = self;
        let survivor = shared.pool.route(node, 0);
        if survivor.is_empty() {
            return Rating::NONE;
        }
        let found = partner::find(engine, network, workspace, survivor, &mut usage.steps);
        if found != Rating::NONE && self.place(node, 0, found) { found } else { Rating::NONE }
    }

    /// Stores the pair that begins at one of the engine's slots. Returns whether the pool had room.
    pub(super) fn place(&mut self, node: u16, slot: usize, found: Rating) -> bool {
        let (one, other) = (self.found(slot), self.found(slot + 1));
        let (first, part) = (one.len(), if one == other { Part::Twin } else { Part::Both });
        let held = self.shared.pool.used(node);
        let room = self.free_hops() + held;
        if first + if part == Part::Both { other.len() } else { 0 } <= room {
            self.store(node, slot, part);
            self.set_shared(node, found.shared());
            self.flag(node, CRAMPED, 0);
            return true;
        }
        self.flag(node, 0, CRAMPED);
        self.usage.is_cramped = true;
        // What it has stays, unless that is one route and too dear.
        let fits = if held == 0 {
            first <= room || self.evict_backups(first)
        } else if slot == BEST && self.shared.pool.route(node, 1).is_empty() {
            let alone = found.at_cost(self.cost_of_stored(node));
            found < self.settings.mark_to_beat(alone) && first <= room
        } else {
            false
        };
        if fits {
            self.store(node, slot, Part::First);
        }
        false
    }

    fn free_hops(&self) -> usize {
        self.shared.pool.capacity() - self.usage.hops as usize
    }

    /// A bound holds only for the sharing that it was found with.
    pub(super) fn set_shared(&mut self, node: u16, shared: u16) {
        if let Some(note) = self.notes.get_mut(usize::from(node)) {
            let stale = if note.shared == shared { UNCOUNTED } else { UNCOUNTED | SHARES_LEAST };
            (note.shared, note.flags) = (shared, note.flags & !stale);
        }
    }

    /// Frees `hops` by dropping routes that are not in use, if that can.
    fn evict_backups(&mut self, hops: usize) -> bool {
        let nodes = self.nodes();
        self.spend(2 * usize::from(nodes));
        if self.free_hops() + (0..nodes).map(|node| self.backup_hops(node)).sum::<usize>() < hops {
            return false;
        }
        let has_freed_room = self.schedule.has_freed_room;
        for node in 0..nodes {
            if self.free_hops() < hops && self.backup_hops(node) > 0 {
                self.keep_one(node, NONE);
                self.spend(self.shared.pool.used(node));
                self.flag(node, PROVEN, CRAMPED);
                self.report(node);
            }
        }
        self.schedule.has_freed_room = has_freed_room;
        self.free_hops() >= hops
    }

    fn backup_hops(&self, node: u16) -> usize {
        self.shared.pool.route(node, self.shared.pool.in_use(node) ^ 1).len()
    }

    fn store(&mut self, node: u16, slot: usize, part: Part) {
        let (pool, lock) = (&self.shared.pool, &self.shared.lock);
        let pair = [self.found(slot), if part == Part::Both { self.found(slot + 1) } else { &[] }];
        let (before, after) = (pool.used(node), pair[0].len() + pair[1].len());
        let steps = pool.widen(lock, node, after) + after;
        let flags = if part == Part::Twin { SERVED | TWIN } else { SERVED };
        lock.hold(&mut || pool.store(node, pair, flags));
        self.spend(steps);
        self.account_for(node, before);
    }
}
