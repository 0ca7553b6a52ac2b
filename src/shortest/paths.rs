//! Numbered slots for routes. Each holds its hops in an order in which they can be followed.

use core::ops::Range;

use crate::memory::Checked;
use crate::network::Hop;
use crate::parts::MAX_ROUTES;

/// Enough for two sets of routes, and one route more.
const SLOTS: usize = 2 * MAX_ROUTES + 1;

/// What is known about a route besides its hops.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub cost: u64,
    start: u32,
    end: u32,
}

impl Extent {
    /// Where its hops are in the room.
    #[inline(always)]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(crate) struct Extents([Extent; SLOTS]);

impl Extents {
    pub const NONE: Self = Self([Extent { cost: 0, start: 0, end: 0 }; SLOTS]);

    #[inline(always)]
    pub fn of(&self, slot: usize) -> &Extent {
        &self.0[slot.min(SLOTS - 1)]
    }

    #[inline(always)]
    fn of_mut(&mut self, slot: usize) -> &mut Extent {
        &mut self.0[slot.min(SLOTS - 1)]
    }
}

pub(crate) struct Paths<'a> {
    pub extents: &'a mut Extents,
    pub room: &'a mut [Hop],
}

impl Paths<'_> {
    /// Empties every slot. A route reaches each node at most once, so it gets room for a hop a
    /// node. The slots from `routes` up to `MAX_ROUTES` get none, and must stay unused.
    pub fn divide(&mut self, routes: usize, nodes: usize) {
        let mut start = 0;
        for (slot, extent) in self.extents.0.iter_mut().enumerate() {
            *extent = Extent { cost: 0, start, end: start };
            start += if (routes..MAX_ROUTES).contains(&slot) { 0 } else { nodes as u32 };
        }
    }

    #[cfg_attr(for_size, inline(never))]
    pub fn hops(&self, slot: usize) -> &[Hop] {
        self.room.get(self.extents.of(slot).range()).unwrap_or_default()
    }

    #[inline]
    pub fn hops_mut(&mut self, slot: usize) -> &mut [Hop] {
        self.room.get_mut(self.extents.of(slot).range()).unwrap_or_default()
    }

    #[inline]
    pub fn len(&self, slot: usize) -> u32 {
        self.extents.of(slot).end - self.extents.of(slot).start
    }

    #[inline]
    pub fn cost(&self, slot: usize) -> u64 {
        self.extents.of(slot).cost
    }

    #[inline]
    pub fn set_cost(&mut self, slot: usize, cost: u64) {
        self.extents.of_mut(slot).cost = cost;
    }

    #[inline]
    pub fn set_len(&mut self, slot: usize, len: usize) {
        let extent = self.extents.of_mut(slot);
        extent.end = extent.start + len as u32;
    }

    #[inline]
    pub fn restart(&mut self, slot: usize, cost: u64) {
        self.set_len(slot, 0);
        self.set_cost(slot, cost);
    }

    #[cfg_attr(for_size, inline(never))]
    pub fn push(&mut self, slot: usize, hop: Hop) {
        let extent = self.extents.of_mut(slot);
        self.room.put(extent.end as usize, hop);
        extent.end += 1;
    }

    pub fn copy(&mut self, from: usize, to: usize) {
        let (from, to) = (*self.extents.of(from), self.extents.of_mut(to));
        (to.cost, to.end) = (from.cost, to.start);
        for at in from.range() {
            self.room.put(to.end as usize, self.room.at(at));
            to.end += 1;
        }
    }

    /// `first` is not after `last`. It moves no hops.
    #[cfg_attr(for_size, inline(never))]
    pub fn swap(&mut self, first: usize, last: usize) {
        if let Some([one, .., other]) = self.extents.0.get_mut(first..last + 1) {
            core::mem::swap(one, other);
        }
    }
}

/// The same as the slice's own method, in a third of the flash.
pub(crate) fn reverse(mut hops: &mut [Hop]) {
    while let [first, middle @ .., last] = hops {
        core::mem::swap(first, last);
        hops = middle;
    }
}
