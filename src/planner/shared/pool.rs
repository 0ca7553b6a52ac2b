//! The stored routes of all destinations, at two bytes a hop.
//!
//! The destinations' rooms lie in the order of their nodes, and each reaches to the next. One that
//! needs more pushes its neighbours aside into their slack, so no hop is ever lost to
//! fragmentation. All slack holds `Hop::NONE`, which shows where a room's routes end.

use bytemuck::Zeroable;

use crate::lock::{Guarded16, Guarded32, Lock, Locked};
use crate::memory::Arena;
use crate::network::Hop;
use crate::parts;

pub(crate) const MAX_HOPS: u32 = (1 << 27) - 1;
/// No start needs this bit, so it holds a row's [flag](Row::has_flag). Only a hop limit has a use for it.
const FLAG: u32 = (parts::SETS as u32) << 31;

/// Where one node's routes are to be found.
#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct Row {
    /// Of its room.
    start: Guarded32,
    /// The last hop of its route in each tree, or `Hop::NONE`.
    pub parents: [Guarded16; 2],
}

impl Row {
    /// One bit that the pool keeps for the node, and does not look at.
    pub fn has_flag(&self) -> bool {
        parts::SETS && self.start.get() >> 31 != 0
    }

    pub fn set_flag(&self, locked: Locked<'_>, is_set: bool) {
        self.start.set(locked, self.start.get() & !FLAG | if is_set { FLAG } else { 0 });
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pool<'m> {
    rows: &'m [Row],
    hops: &'m [Guarded16],
}

impl<'m> Pool<'m> {
    /// Every node starts with an equal room.
    pub fn carve(arena: &mut Arena<'m>, nodes: usize, hops: usize) -> Self {
        let rows = arena.share::<Row>(nodes);
        let share = hops.checked_div(nodes).unwrap_or(0);
        for (node, row) in rows.iter_mut().enumerate() {
            row.start = Guarded32::new((node * share) as u32);
            row.parents.fill_with(|| Guarded16::new(Hop::NONE.0));
        }
        let hops = arena.share(hops);
        hops.fill_with(|| Guarded16::new(Hop::NONE.0));
        Self { rows, hops }
    }

    pub fn capacity(&self) -> usize {
        self.hops.len()
    }

    pub fn row(&self, node: u16) -> Option<&'m Row> {
        self.rows.get(usize::from(node))
    }

    /// Beyond the last node there is an empty room at the end of the pool.
    fn start(&self, node: u16) -> usize {
        self.row(node).map_or(self.capacity(), |row| (row.start.get() & !FLAG) as usize)
    }

    /// The hops of the node's routes together.
    pub fn used(&self, node: u16) -> usize {
        self.hops(node).len()
    }

    /// The most hops that the node can store without moving others.
    pub fn room(&self, node: u16) -> usize {
        self.start(node + 1) - self.start(node)
    }

    /// The node's routes, one after the other.
    pub fn hops(&self, node: u16) -> &'m [Guarded16] {
        let room = self.cells(node);
        room.get(..room.partition_point(|hop| hop.get() != Hop::NONE.0)).unwrap_or_default()
    }

    fn cells(&self, node: u16) -> &'m [Guarded16] {
        self.hops.get(self.start(node)..self.start(node.saturating_add(1))).unwrap_or_default()
    }

    /// Replaces the node's routes by these, which fit its room.
    pub fn write(&self, locked: Locked<'_>, node: u16, [first, second]: [&[Hop]; 2]) {
        debug_assert!(first.len() + second.len() <= self.room(node));
        self.keep(locked, node, &[]);
        for (cell, hop) in self.cells(node).iter().zip(first.iter().chain(second)) {
            cell.set(locked, hop.0);
        }
    }

    /// Keeps just this part of the node's routes.
    pub fn keep(&self, locked: Locked<'_>, node: u16, part: &[Guarded16]) {
        for (at, cell) in self.hops(node).iter().enumerate() {
            cell.set(locked, part.get(at).map_or(Hop::NONE.0, Guarded16::get));
        }
    }

    /// Widens the room of `node` towards `hops`, which the pool has free, moving one room at a time
    /// under the lock. It stops after about `budget` steps, and returns those that it took. The slack
    /// that it has gathered stays on its way, so another call goes on from there.
    pub fn widen(&self, lock: &Lock, node: u16, hops: usize, budget: usize) -> usize {
        let lack = hops.saturating_sub(self.room(node));
        let mut steps = 0;

        // The rooms after it, as far as `last`, close up against what is left of that one's slack.
        let mut last = node;
        let mut found = 0;
        while found < lack && usize::from(last) + 1 < self.rows.len() {
            last += 1;
            found += self.slack(last);
        }
        let mut end = self.start(last + 1) - found.saturating_sub(lack);
        while last > node && steps < budget {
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
        while first < node && steps < budget {
            start += self.used(first);
            first += 1;
            steps += self.shift(lock, first, start);
        }
        steps
    }

    fn slack(&self, node: u16) -> usize {
        self.room(node) - self.used(node)
    }

    /// Moves a room to `start`, and returns the steps that took.
    fn shift(&self, lock: &Lock, node: u16, start: usize) -> usize {
        let Some(row) = self.row(node).filter(|_| start != self.start(node)) else { return 0 };
        let from = self.hops(node);
        let is_leftwards = start < self.start(node);
        let to = self.hops.get(start..start + from.len()).unwrap_or_default();
        lock.hold(|locked| {
            row.start.set(locked, row.start.get() & FLAG | start as u32);
            let copy = |(to, from): (&Guarded16, &Guarded16)| {
                to.set(locked, from.get());
                from.set(locked, Hop::NONE.0);
            };
            if is_leftwards {
                to.iter().zip(from).for_each(copy);
            } else {
                to.iter().zip(from).rev().for_each(copy);
            }
        });
        1 + from.len()
    }

    #[cfg(feature = "test-hooks")]
    pub fn contents(&self) -> impl Iterator<Item = u32> {
        let rows = self.rows.iter();
        rows.flat_map(|row| {
            [row.start.get(), row.parents[0].get().into(), row.parents[1].get().into()]
        })
        .chain(self.hops.iter().map(|hop| hop.get().into()))
    }
}
