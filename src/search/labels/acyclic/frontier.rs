//! A pair of frontiers: the nodes that each route has yet to reach from the source, each with its
//! distance to the sink along that route.

use core::cmp::Ordering;

use bytemuck::{Pod, Zeroable};

use crate::memory::Checked;

/// One node of one route's frontier.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Open {
    /// Twice the rank, plus 1 for route 0. A pair of frontiers is one list, by falling key.
    key: u32,
    /// Never more than that of any partial pair that the label stands for.
    pub distance: u32,
}

impl Open {
    pub fn new(rank: u16, route: usize, distance: u32) -> Self {
        Self { key: u32::from(rank) << 1 | u32::from(route == 0), distance }
    }

    pub fn rank(self) -> u16 {
        (self.key >> 1) as u16
    }

    pub fn route(self) -> usize {
        usize::from(self.key & 1 == 0)
    }
}

/// Whether two labels have the same frontier nodes, and so the same futures.
pub(super) fn is_same_state(one: &[Open], other: &[Open]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.key == b.key)
}

/// The order of the sweep: later nodes first, and within a state, shorter distances first.
pub(super) fn goes_before(one: &[Open], other: &[Open]) -> bool {
    let mut by_distance = Ordering::Equal;
    for (a, b) in one.iter().zip(other) {
        if a.key != b.key {
            return a.key > b.key;
        }
        by_distance = by_distance.then(a.distance.cmp(&b.distance));
    }
    one.len().cmp(&other.len()).then(by_distance).is_lt()
}

/// Why a node cannot join a frontier.
pub(super) enum Refusal {
    /// The other route holds it.
    Taken,
    TooWide,
}

/// A pair of frontiers under construction.
pub(super) struct Draft<'a> {
    room: &'a mut [Open],
    len: usize,
}

impl<'a> Draft<'a> {
    pub fn new(room: &'a mut [Open]) -> Self {
        Self { room, len: 0 }
    }

    pub fn opens(&self) -> &[Open] {
        self.room.first_n(self.len)
    }

    pub fn set(&mut self, opens: &[Open]) {
        for (to, from) in self.room.iter_mut().zip(opens) {
            *to = *from;
        }
        self.len = opens.len();
    }

    /// Adds a node. One that the route already holds keeps the longer distance. Both routes may
    /// hold the source, and other nodes only if they `may_meet`.
    pub fn add(&mut self, open: Open, may_meet: bool) -> Result<(), Refusal> {
        let mut at = 0;
        for held in self.room.iter_mut().take(self.len) {
            if held.key == open.key {
                held.distance = held.distance.max(open.distance);
                return Ok(());
            }
            if held.rank() == open.rank() && !may_meet && open.rank() != 0 {
                return Err(Refusal::Taken);
            }
            at += usize::from(held.key > open.key);
        }
        self.len += 1;
        let mut carried = open;
        for place in self.room.get_mut(at..self.len).ok_or(Refusal::TooWide)? {
            core::mem::swap(place, &mut carried);
        }
        Ok(())
    }

    /// Swapping the routes gives the same state, so route 0 is made the one with the last node.
    /// Returns whether that took a swap.
    pub fn put_leader_first(&mut self) -> bool {
        if self.room.at(0_usize).route() == 0 {
            return false;
        }
        for at in 0..self.len {
            let mut open = self.room.at(at);
            open.key ^= 1;
            let before = at.checked_sub(1).and_then(|it| self.room.get_mut(it));
            if let Some(before) = before.filter(|it| it.key < open.key) {
                core::mem::swap(before, &mut open);
            }
            self.room.put(at, open);
        }
        true
    }
}
