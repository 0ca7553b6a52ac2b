//! Numbered slots for routes. Each holds its hops in an order in which they can be followed.

use core::ops::Range;

use crate::memory::Checked;
use crate::network::Hop;
use crate::parts::MAX_ROUTES;

/// Enough for two sets of routes, and one route more.
const SLOTS: usize = 2 * MAX_ROUTES + 1;

/// What is known about each slot's route besides its hops, which lie in rows of one width.
pub(crate) struct Extents {
    costs: [u64; SLOTS],
    lens: [u16; SLOTS],
    rows: [u8; SLOTS],
    width: u16,
    /// Whether a route under a hop limit is still being put together.
    is_unfinished: bool,
}

impl Extents {
    pub const NONE: Self = Self {
        costs: [0; SLOTS],
        lens: [0; SLOTS],
        rows: [0; SLOTS],
        width: 0,
        is_unfinished: false,
    };

    pub fn cost(&self, slot: usize) -> u64 {
        self.costs.at(slot)
    }

    /// Where the slot's hops are.
    pub fn range(&self, slot: usize) -> Range<usize> {
        let start = usize::from(self.rows.at(slot)) * usize::from(self.width);
        start..start + usize::from(self.lens.at(slot))
    }
}

pub(crate) struct Paths<'a> {
    pub extents: &'a mut Extents,
    pub room: &'a mut [Hop],
}

impl Paths<'_> {
    /// Empties every slot. A route reaches each node at most once, so a row has room for a hop a
    /// node. The slots from `routes` up to `MAX_ROUTES` get none, and must stay unused.
    pub fn divide(&mut self, routes: usize, nodes: usize) {
        let Extents { lens, width, is_unfinished, .. } = self.extents;
        *lens = [0; SLOTS];
        *width = nodes as u16;
        *is_unfinished = false;
        self.extents.costs.fill(0);
        for (slot, row) in self.extents.rows.iter_mut().enumerate() {
            *row = if slot < MAX_ROUTES { slot } else { slot - MAX_ROUTES + routes } as u8;
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.extents.is_unfinished
    }

    pub fn set_unfinished(&mut self, is_unfinished: bool) {
        self.extents.is_unfinished = is_unfinished;
    }

    pub fn hops(&self, slot: usize) -> &[Hop] {
        self.room.get(self.extents.range(slot)).unwrap_or_default()
    }

    pub fn hops_mut(&mut self, slot: usize) -> &mut [Hop] {
        self.room.get_mut(self.extents.range(slot)).unwrap_or_default()
    }

    pub fn len(&self, slot: usize) -> u32 {
        self.extents.lens.at(slot).into()
    }

    pub fn cost(&self, slot: usize) -> u64 {
        self.extents.cost(slot)
    }

    pub fn set_cost(&mut self, slot: usize, cost: u64) {
        self.extents.costs.put(slot, cost);
    }

    pub fn set_len(&mut self, slot: usize, len: usize) {
        self.extents.lens.put(slot, len as u16);
    }

    pub fn restart(&mut self, slot: usize, cost: u64) {
        self.set_len(slot, 0);
        self.set_cost(slot, cost);
    }

    pub fn push(&mut self, slot: usize, hop: Hop) {
        let range = self.extents.range(slot);
        debug_assert!(range.len() < self.extents.width.into());
        self.room.put(range.end, hop);
        self.set_len(slot, range.end - range.start + 1);
    }

    pub fn copy(&mut self, from: usize, to: usize) {
        self.set_cost(to, self.cost(from));
        self.set_len(to, self.len(from) as usize);
        for (from, to) in self.extents.range(from).zip(self.extents.range(to)) {
            self.room.put(to, self.room.at(from));
        }
    }

    /// It moves no hops.
    pub fn swap(&mut self, one: usize, other: usize) {
        if one < SLOTS && other < SLOTS {
            let Extents { costs, lens, rows, .. } = self.extents;
            costs.swap(one, other);
            lens.swap(one, other);
            rows.swap(one, other);
        }
    }
}

/// The slice's own method has a path to a panic, which a build for size does not remove.
pub(crate) fn reverse(mut hops: &mut [Hop]) {
    while let [first, middle @ .., last] = hops {
        core::mem::swap(first, last);
        hops = middle;
    }
}
