//! All routes, at two bytes a hop.
//!
//! The destinations' rooms lie in the order of their nodes, and each reaches to the next. One that
//! needs more pushes its neighbours aside into their slack, so no hop is ever lost to
//! fragmentation. Only the control task moves hops, one destination at a time under the lock, and
//! it may read them without.

use crate::lock::Lock;
use crate::memory::{Cell16, Record};
use crate::network::Hop;

pub(super) const MAX_HOPS: u32 = (1 << 27) - 1;

pub(super) const SERVED: u32 = 1 << 28;
/// The second route in the room is the one in use.
pub(super) const SWAPPED: u32 = 1 << 29;
/// The last of its routes has been reported not to deliver.
pub(super) const DOUBTED: u32 = 1 << 30;
/// The pair is one route twice, which is stored once.
pub(super) const TWIN: u32 = 1 << 31;

/// A destination's record has the start of its room and the flags above in its word, and the lengths
/// of its routes in its halves. A route's *place* in the room is 0 or 1, and a lone one has 0.
#[derive(Clone, Copy)]
pub(super) struct Pool<'m> {
    records: &'m [Record],
    hops: &'m [Cell16],
}

impl<'m> Pool<'m> {
    /// `records` are all zero.
    pub fn new(records: &'m [Record], hops: &'m [Cell16]) -> Self {
        let share = hops.len().checked_div(records.len()).unwrap_or(0);
        for (node, record) in records.iter().enumerate() {
            record.word.set((node * share) as u32);
        }
        Self { records, hops }
    }

    pub fn capacity(&self) -> usize {
        self.hops.len()
    }

    /// Beyond the last node there is an empty room at the end of the pool.
    #[cfg_attr(for_size, inline(never))]
    fn word(&self, node: u16) -> u32 {
        self.records.get(usize::from(node)).map_or(self.hops.len() as u32, |it| it.word.get())
    }

    #[inline(always)]
    fn start(&self, node: u16) -> usize {
        (self.word(node) & MAX_HOPS) as usize
    }

    #[inline(always)]
    pub fn has(&self, node: u16, flag: u32) -> bool {
        self.word(node) & flag != 0
    }

    /// The place of the route in use. Without the lock it can change at any time.
    #[inline(always)]
    pub fn in_use(&self, node: u16) -> usize {
        self.has(node, SWAPPED).into()
    }

    #[cfg_attr(for_size, inline(never))]
    pub fn used(&self, node: u16) -> usize {
        let lengths = self.records.get(usize::from(node)).map(|it| &it.halves);
        lengths.map_or(0, |[one, other]| usize::from(one.get()) + usize::from(other.get()))
    }

    /// A route that is not there is empty.
    #[cfg_attr(for_size, inline(never))]
    pub fn route(&self, node: u16, place: usize) -> &'m [Cell16] {
        let Some(Record { word, halves }) = self.records.get(usize::from(node)) else { return &[] };
        let start = (word.get() & MAX_HOPS) as usize + place % 2 * usize::from(halves[0].get());
        self.hops.get(start..start + usize::from(halves[place % 2].get())).unwrap_or_default()
    }

    /// The caller holds the lock.
    #[cfg_attr(for_size, inline(never))]
    pub fn change(&self, node: u16, clear: u32, set: u32) {
        if let Some(Record { word, .. }) = self.records.get(usize::from(node)) {
            word.set(word.get() & !clear | set);
        }
    }

    /// Sets the lengths of the routes, and all the flags. The caller holds the lock.
    fn describe(&self, node: u16, [first, second]: [u16; 2], flags: u32) {
        if let Some(Record { word, halves }) = self.records.get(usize::from(node)) {
            word.set(word.get() & MAX_HOPS | flags);
            halves[0].set(first);
            halves[1].set(second);
        }
    }

    /// Takes the routes out, and leaves only these `flags`. The caller holds the lock.
    pub fn clear(&self, node: u16, flags: u32) {
        self.describe(node, [0, 0], flags);
    }

    /// Keeps just the route at `place`. The caller holds the lock.
    pub fn keep_only(&self, node: u16, place: usize) {
        let (route, length) = (self.route(node, place), self.route(node, place).len());
        let is_last = place != self.in_use(node) || length == self.used(node);
        let flags = self.word(node) & if is_last { SERVED | DOUBTED } else { SERVED };
        self.describe(node, [length as u16, 0], flags);
        for (to, from) in self.route(node, 0).iter().zip(route) {
            to.set(from.get());
        }
    }

    /// Stores a pair for which there is room, or one route and an empty one. The route in use stays
    /// so if it is one of them, and a doubted one stays doubted. The caller holds the lock.
    pub fn store(&self, node: u16, [one, other]: [&[Hop]; 2], mut flags: u32) {
        let place = self.in_use(node);
        let (in_use, backup) = (self.route(node, place), self.route(node, place ^ 1));
        let last = if backup.is_empty() { in_use } else { backup };
        let doubted = if self.has(node, DOUBTED) { last } else { &[] };
        let mut is_turned = is_same(in_use, other);
        if is_same(doubted, one) {
            (is_turned, flags) = (!other.is_empty(), flags | DOUBTED);
        } else if is_same(doubted, other) {
            (is_turned, flags) = (false, flags | DOUBTED);
        }
        let [first, second] = if is_turned { [other, one] } else { [one, other] };
        self.describe(node, [first.len() as u16, second.len() as u16], flags);
        write(self.route(node, 0), first);
        write(self.route(node, 1), second);
    }

    /// Widens the room of `node` to `hops`, which the pool has free. Returns the steps that took.
    pub fn widen(&self, lock: &Lock, node: u16, hops: usize) -> usize {
        let (lack, mut steps) = (hops.saturating_sub(self.used(node) + self.slack(node)), 0);

        // The rooms after it, as far as `last`, close up against what is left of that one's slack.
        let (mut last, mut found) = (node, 0);
        while found < lack && usize::from(last) + 1 < self.records.len() {
            last += 1;
            found += self.slack(last);
        }
        let mut end = self.start(last + 1) - found.saturating_sub(lack);
        while last > node {
            end -= self.used(last);
            steps += self.shift(lock, last, end);
            last -= 1;
        }

        // If that is not enough, the rooms before it do the same the other way, and it follows.
        let mut first = node;
        while found < lack && first > 0 {
            first -= 1;
            found += self.slack(first);
        }
        let mut start = self.start(first) + found.saturating_sub(lack);
        while first < node {
            start += self.used(first);
            first += 1;
            steps += self.shift(lock, first, start);
        }
        steps
    }

    fn slack(&self, node: u16) -> usize {
        self.start(node + 1) - self.start(node) - self.used(node)
    }

    fn shift(&self, lock: &Lock, node: u16, start: usize) -> usize {
        lock.hold(&mut || {
            let (from, hops) = (self.start(node), self.used(node));
            self.change(node, MAX_HOPS, start as u32);
            for count in 0..hops {
                let at = if start < from { count } else { hops - 1 - count };
                if let (Some(to), Some(from)) =
                    (self.hops.get(start + at), self.hops.get(from + at))
                {
                    to.set(from.get());
                }
            }
        });
        1 + self.used(node)
    }
}

/// No route is the same as one that is not there.
fn is_same(old: &[Cell16], new: &[Hop]) -> bool {
    let is_as_long = !new.is_empty() && old.len() == new.len();
    is_as_long && old.iter().zip(new).all(|(old, new)| old.get() == new.0)
}

#[cfg_attr(for_size, inline(never))]
fn write(cells: &[Cell16], hops: &[Hop]) {
    for (cell, hop) in cells.iter().zip(hops) {
        cell.set(hop.0);
    }
}
