//! Putting routes in the pool, and taking broken ones out.

use super::notes::{CHANGED, CRAMPED, PROVEN, SHARES_LEAST, UNCOUNTED, URGENT};
use super::pool::{DOUBTED, Pool, Room, SERVED, SWAPPED, TWIN};
use super::{Forwarder, Planner};
use crate::memory::{Cell16, Checked};
use crate::network::Hop;
use crate::search::{Rating, partner};

impl Planner<'_> {
    /// Changes a destination's routes in place, under the lock, and keeps the books.
    pub(super) fn rewrite(&mut self, node: u16, change: &mut dyn FnMut(&Pool<'_>, &mut Room)) {
        let Forwarder { pool, lock, .. } = &self.shared;
        let before = pool.room(node).used();
        pool.update(lock, node, &mut |room| change(pool, room));
        let after = pool.room(node).used();
        self.usage.hops = self.usage.hops + after as u32 - before as u32;
        self.schedule.has_freed_room |= after < before && self.usage.is_short;
        self.flag(node, 0, CHANGED);
    }

    /// Drops the routes that no longer work or that pass through `closed`. The source closes none.
    pub(super) fn drop_broken(&mut self, node: u16, closed: u16) {
        let (shared, room) = (&self.shared, self.shared.pool.room(node));
        let passes = |route: &[Cell16]| {
            closed != shared.source
                && closed != node
                && route.iter().any(|hop| shared.sides.head(Hop(hop.get())) == closed)
        };
        // By their places in the room, which the forwarding path never changes.
        let room = Room { flags: 0, ..room };
        let broken = shared.pool.routes(&room).map(|route| {
            !route.is_empty() && (shared.if_working(route).is_none() || passes(route))
        });
        self.spend(room.used());
        if broken != [false; 2] {
            self.rewrite(node, &mut |pool, room| {
                pool.keep_only(room, (broken[0] != room.has(SWAPPED)).into());
                if broken == [true; 2] || room.used() == 0 {
                    (room.lengths, room.flags) = ([0; 2], SERVED);
                }
            });
            self.flag(node, PROVEN, URGENT);
        }
        self.report(node);
    }

    pub(super) fn drop_all_broken(&mut self, closed: u16) {
        (0..self.nodes()).for_each(|node| self.drop_broken(node, closed));
        self.find_urgent();
    }

    /// Gives a lone route the best partner that shares only what it must. The search has got as far
    /// as its first pair, so it knows what that is.
    pub(super) fn find_partner(&mut self, node: u16) -> Option<Rating> {
        let survivor = self.shared.pool.routes(&self.shared.pool.room(node))[0];
        if survivor.is_empty() {
            return None;
        }
        let (found, steps) =
            partner::find(&mut self.engine, &self.network, self.workspace, survivor);
        self.usage.steps += u64::from(steps);
        found.and_then(|found| self.place(node, found, true))
    }

    /// Stores the search's best pair, if the pool has room. Returns its rating if so.
    pub(super) fn place_best(&mut self, node: u16, found: Rating) -> Option<Rating> {
        self.place(node, found, false)
    }

    fn place(&mut self, node: u16, found: Rating, is_in_hand: bool) -> Option<Rating> {
        let [one, other] = self.engine.pair(self.workspace, is_in_hand);
        let lengths = [one.len(), if one == other { 0 } else { other.len() }];
        let room = self.shared.pool.room(node);
        if lengths[0] + lengths[1] <= self.free_hops() + room.used() {
            self.store(node, is_in_hand, true);
            self.set_shared(node, found.shared);
            self.flag(node, CRAMPED, 0);
            return Some(found);
        }
        self.flag(node, 0, CRAMPED);
        self.usage.is_short = true;
        // What it has stays, unless that is one route and too dear.
        let is_alone = room.lengths[1] == 0 && !is_in_hand;
        let is_wanted = room.used() == 0 || is_alone && found.cost < self.price_of_stored(node);
        if is_wanted
            && (lengths[0] <= self.free_hops() + room.used()
                || room.used() == 0 && self.evict_backups(lengths[0]))
        {
            self.store(node, is_in_hand, false);
        }
        None
    }

    fn price_of_stored(&mut self, node: u16) -> u64 {
        let cost = self.cost_of_stored(node);
        self.settings.price_to_beat(cost)
    }

    fn free_hops(&self) -> usize {
        self.shared.pool.hops.len() - self.usage.hops as usize
    }

    /// A bound holds only for the sharing that it was found with.
    pub(super) fn set_shared(&mut self, node: u16, shared: u32) {
        let (mut note, shared) = (self.note(node), shared.try_into().unwrap_or(u16::MAX));
        let stale = if note.shared == shared { UNCOUNTED } else { UNCOUNTED | SHARES_LEAST };
        (note.shared, note.flags) = (shared, note.flags & !stale);
        self.notes.put(node, note);
    }

    /// Frees `hops` by dropping routes that are not in use, if that can.
    fn evict_backups(&mut self, hops: usize) -> bool {
        let (pool, nodes) = (self.shared.pool, self.nodes());
        let backup = |node| pool.routes(&pool.room(node))[1].len();
        self.spend(2 * usize::from(nodes));
        if self.free_hops() + (0..nodes).map(backup).sum::<usize>() < hops {
            return false;
        }
        let has_freed_room = self.schedule.has_freed_room;
        for node in 0..nodes {
            if self.free_hops() < hops && backup(node) > 0 {
                let shared = self.shared;
                self.rewrite(node, &mut |pool, room| {
                    let is_broken = shared.if_working(shared.pool.routes(room)[0]).is_none();
                    pool.keep_only(room, is_broken.into());
                });
                self.spend(pool.room(node).used());
                self.flag(node, PROVEN, CRAMPED);
                self.report(node);
            }
        }
        self.schedule.has_freed_room = has_freed_room;
        self.free_hops() >= hops
    }

    /// The route in use stays so if it is one of the pair, and a doubted one stays doubted.
    fn store(&mut self, node: u16, is_in_hand: bool, is_pair: bool) {
        let Forwarder { pool, lock, .. } = &self.shared;
        let [one, other] = self.engine.pair(self.workspace, is_in_hand);
        let is_twin = is_pair && one == other;
        let pair = [one, if is_pair && !is_twin { other } else { &[] }];
        let (before, after) = (pool.room(node).used(), pair[0].len() + pair[1].len());
        self.usage.steps += (pool.widen(lock, node, after) + after) as u64;
        pool.update(lock, node, &mut |room| {
            let is_same = |old: &[Cell16], new: &[Hop]| {
                !new.is_empty() && old.iter().map(|hop| Hop(hop.get())).eq(new.iter().copied())
            };
            let [in_use, backup] = pool.routes(room);
            let last = if backup.is_empty() { in_use } else { backup };
            let is_doubted = |route| room.has(DOUBTED) && is_same(last, route);
            let is_turned = is_same(in_use, pair[1]) && !is_doubted(pair[1])
                || is_doubted(pair[0]) && !pair[1].is_empty();
            let [first, second] = if is_turned { [pair[1], pair[0]] } else { pair };
            let doubt = if is_doubted(first) || is_doubted(second) { DOUBTED } else { 0 };
            room.flags = SERVED | doubt | if is_twin { TWIN } else { 0 };
            room.lengths = [first.len(), second.len()];
            for (to, hop) in pool.hops.iter().skip(room.start).zip(first.iter().chain(second)) {
                to.set(hop.0);
            }
        });
        self.usage.hops = self.usage.hops + after as u32 - before as u32;
        self.usage.most_hops = self.usage.most_hops.max(self.usage.hops);
        self.schedule.has_freed_room |= after < before && self.usage.is_short;
        self.flag(node, 0, CHANGED);
    }
}
