//! What a network stores. All lists are linked through 16-bit indices, so that an update moves
//! nothing and ids stay stable.

use bytemuck::{Pod, Zeroable};

use crate::memory::Record;

/// Ends a list. No table is long enough to have this index.
pub(crate) const NONE: u16 = u16::MAX;

/// The state of a node or an edge.
pub(crate) mod flag {
    /// An edge that cannot be taken from side 1. It equals that side, which saves a branch a hop.
    pub const ONE_WAY: u8 = 1 << 0;
    /// The same bit on a node.
    pub const NO_TRANSIT: u8 = 1 << 0;
    pub const DOWN: u8 = 1 << 1;
    /// A hyperarc, or a member of a risk group: a pass leaves its fast path for it.
    pub const SPECIAL: u8 = 1 << 2;
    /// Removed. Always set together with `DOWN`, so that searches need not know of it.
    pub const VACANT: u8 = 1 << 3;
    pub const HYPER: u8 = 1 << 4;
}

/// An edge with a direction: twice the edge's index, plus the side from which it is taken.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Hop(pub u16);

impl Hop {
    pub const NONE: Self = Self(NONE);

    #[inline(always)]
    pub fn forward(edge: u16) -> Self {
        Self(edge << 1)
    }

    #[inline(always)]
    pub fn edge(self) -> u16 {
        self.0 >> 1
    }

    #[inline(always)]
    pub fn side(self) -> u16 {
        self.0 & 1
    }

    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// One side of an edge. Side 0 is at the tail and side 1 at the head. Side 0 of a hyperarc is in
/// no node's list.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    /// The cost of leaving from this side.
    pub weight: u32,
    /// The node on the other side. Seen from the head of a hyperarc, its first [`Tail`] instead.
    pub far: u16,
    /// The next hop that leaves the same node.
    pub next: Hop,
}

/// Every [`Side`], indexed by [`Hop`]. The forwarding path holds a copy of this view, to learn
/// where a hop leads.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'m>(pub(super) &'m [[Record; 2]]);

impl<'m> Sides<'m> {
    #[inline(always)]
    fn record(&self, hop: Hop) -> Option<&Record> {
        self.0.as_flattened().get(usize::from(hop.0))
    }

    /// As [`Sides::get`], but with the weight of the reversed hop if `reverses` is 1.
    #[inline(always)]
    pub fn get_directed(self, hop: usize, reverses: usize) -> Option<Side> {
        let both = self.0.get(hop >> 1)?;
        let [far, next] = &both[hop & 1].halves;
        Some(Side {
            weight: both[(hop ^ reverses) & 1].word.get(),
            far: far.get(),
            next: Hop(next.get()),
        })
    }

    /// `None` at the end of a list.
    #[inline(always)]
    pub fn get(self, hop: Hop) -> Option<Side> {
        let Record { word, halves: [far, next] } = self.record(hop)?;
        Some(Side { weight: word.get(), far: far.get(), next: Hop(next.get()) })
    }

    #[inline(always)]
    pub fn weight(self, hop: Hop) -> u32 {
        match self.record(hop) {
            Some(record) => record.word.get(),
            None => 0,
        }
    }

    #[inline(always)]
    pub fn head(self, hop: Hop) -> u16 {
        match self.record(hop) {
            Some(record) => record.halves[0].get(),
            None => 0,
        }
    }

    pub(super) fn put(self, hop: Hop, side: Side) {
        if let Some(Record { word, halves: [far, next] }) = self.record(hop) {
            word.set(side.weight);
            far.set(side.far);
            next.set(side.next.0);
        }
    }
}

/// One tail of a hyperarc.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tail {
    pub node: u16,
    /// `NONE` in a vacant record.
    pub edge: u16,
    pub next_of_edge: u16,
    pub next_of_node: u16,
}

/// One edge's or one node's membership of one risk group.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Membership {
    pub risk: u32,
    /// The membership that stands for the whole group, which gives groups small, dense numbers.
    /// `NONE` in a vacant record.
    pub group: u16,
    pub next_of_member: u16,
}

/// Chooses the slot for a new record.
///
/// Slots that were never used go first, and vacated ones then take turns. A stale id is thus
/// refused for as long as possible before it names something new.
#[derive(Clone, Copy, Default)]
pub(super) struct Slots {
    /// One more than the highest slot ever used.
    pub reach: u16,
    pub live: u16,
    last: u16,
}

impl Slots {
    /// The caller has checked that `live` is below `capacity`.
    pub fn take(&mut self, capacity: usize, is_vacant: &dyn Fn(u16) -> bool) -> u16 {
        if usize::from(self.reach) < capacity {
            self.last = self.reach;
            self.reach += 1;
        } else {
            for _ in 0..capacity {
                self.last = if self.last + 1 < self.reach { self.last + 1 } else { 0 };
                if is_vacant(self.last) {
                    break;
                }
            }
        }
        self.live += 1;
        self.last
    }

    pub fn has_room(self, capacity: usize, wanted: usize) -> bool {
        wanted <= capacity - usize::from(self.live)
    }
}
