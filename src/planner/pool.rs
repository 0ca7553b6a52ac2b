//! All routes, at two bytes a hop.
//!
//! The destinations' rooms lie in the order of their nodes, and each reaches to the next. One that
//! needs more pushes its neighbours aside into their slack, so no hop is ever lost to
//! fragmentation. Only the control task moves hops, one destination at a time under the lock, and
//! it may read them without.

use crate::lock::Lock;
use crate::memory::{Cell16, Record};

pub(super) const MAX_HOPS: u32 = (1 << 27) - 1;

pub(super) const SERVED: u32 = 1 << 28;
/// The second route in the room is the one in use.
pub(super) const SWAPPED: u32 = 1 << 29;
/// The last of its routes has been reported not to deliver.
pub(super) const DOUBTED: u32 = 1 << 30;
/// The pair is one route twice, which is stored once.
pub(super) const TWIN: u32 = 1 << 31;

/// A destination's record. Its word holds `start` and `flags`, and its halves `lengths`.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub start: usize,
    pub lengths: [usize; 2],
    pub flags: u32,
}

impl Room {
    pub fn used(&self) -> usize {
        self.lengths[0] + self.lengths[1]
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pool<'m> {
    records: &'m [Record],
    pub hops: &'m [Cell16],
}

impl<'m> Pool<'m> {
    pub fn new(records: &'m [Record], hops: &'m [Cell16]) -> Self {
        let (pool, share) =
            (Self { records, hops }, hops.len().checked_div(records.len()).unwrap_or(0));
        (0..records.len()).for_each(|node| {
            pool.set_room(node as u16, Room { start: node * share, ..Room::default() })
        });
        pool
    }

    /// Beyond the last node, an empty room at the end of the pool.
    pub fn room(&self, node: u16) -> Room {
        let Some(Record { word, halves }) = self.records.get(usize::from(node)) else {
            return Room { start: self.hops.len(), ..Room::default() };
        };
        let word = word.get();
        Room {
            start: (word & MAX_HOPS) as usize,
            lengths: [halves[0].get().into(), halves[1].get().into()],
            flags: word & !MAX_HOPS,
        }
    }

    /// The caller holds the lock.
    pub fn set_room(&self, node: u16, room: Room) {
        if let Some(Record { word, halves }) = self.records.get(usize::from(node)) {
            word.set(room.start as u32 | room.flags);
            halves[0].set(room.lengths[0] as u16);
            halves[1].set(room.lengths[1] as u16);
        }
    }

    /// Changes a record under the lock.
    pub fn update(&self, lock: &Lock, node: u16, change: &mut dyn FnMut(&mut Room)) {
        lock.hold(&mut || {
            let mut room = self.room(node);
            change(&mut room);
            self.set_room(node, room);
        });
    }

    /// The route in use, and then the other. One that is not there is empty.
    pub fn routes(&self, room: &Room) -> [&'m [Cell16]; 2] {
        let both = self.hops.get(room.start..room.start + room.used()).unwrap_or_default();
        let (first, second) = both.split_at_checked(room.lengths[0]).unwrap_or_default();
        if room.has(SWAPPED) { [second, first] } else { [first, second] }
    }

    /// Keeps just the route that `routes` gives as `kept`. The caller holds the lock.
    pub fn keep_only(&self, room: &mut Room, kept: usize) {
        let route = self.routes(room)[kept & 1];
        for (to, from) in self.hops.iter().skip(room.start).zip(route) {
            to.set(from.get());
        }
        let doubt = if kept == 1 || room.lengths[1] == 0 { DOUBTED } else { 0 };
        (room.lengths, room.flags) = ([route.len(), 0], room.flags & (SERVED | doubt));
    }

    /// Widens the room of `node` to `hops`, which the pool has free. Returns the steps that took.
    pub fn widen(&self, lock: &Lock, node: u16, hops: usize) -> usize {
        let size = |node: u16| self.room(node + 1).start - self.room(node).start;
        let slack = |node| size(node) - self.room(node).used();
        let (lack, mut steps) = (hops.saturating_sub(size(node)), 0);

        // The rooms after it, as far as `last`, close up against what is left of that one's slack.
        let (mut last, mut found) = (node, 0);
        while found < lack && usize::from(last) + 1 < self.records.len() {
            last += 1;
            found += slack(last);
        }
        let mut end = self.room(last + 1).start - found.saturating_sub(lack);
        for later in (node + 1..last + 1).rev() {
            end -= self.room(later).used();
            steps += self.shift(lock, later, end);
        }

        // If that is not enough, the rooms before it do the same the other way, and it follows.
        let mut first = node;
        while found < lack && first > 0 {
            first -= 1;
            found += slack(first);
        }
        let mut start =
            self.room(first).start + self.room(first).used() + found.saturating_sub(lack);
        for earlier in first + 1..node + 1 {
            steps += self.shift(lock, earlier, start);
            start += self.room(earlier).used();
        }
        steps
    }

    fn shift(&self, lock: &Lock, node: u16, start: usize) -> usize {
        let mut steps = 1;
        self.update(lock, node, &mut |room| {
            let (from, hops) = (core::mem::replace(&mut room.start, start), room.used());
            for count in 0..hops {
                let at = if start < from { count } else { hops - 1 - count };
                if let (Some(to), Some(from)) =
                    (self.hops.get(start + at), self.hops.get(from + at))
                {
                    to.set(from.get());
                }
            }
            steps += hops;
        });
        steps
    }
}
