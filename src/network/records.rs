//! What a network stores. All lists are linked through 16-bit indices, so that an update moves
//! nothing and ids stay stable. A record whose bits are all set is vacant, and such a list is empty.

use bytemuck::{Pod, Zeroable};

use crate::memory::{Cell16, Cell32};

/// Ends a list. No table is long enough to have this index.
pub(crate) const NONE: u16 = u16::MAX;

/// The state of a node or an edge. The upper four bits of an edge's are its blame.
pub(crate) mod flag {
    /// An edge that cannot be taken from side 1. It equals that side, which saves a branch a hop.
    pub const ONE_WAY: u8 = 1 << 0;
    /// The same bit on a node.
    pub const NO_TRANSIT: u8 = 1 << 0;
    pub const DOWN: u8 = 1 << 1;
    /// A hyperarc, or a member of a risk group: a pass leaves its fast path for it.
    pub const SPECIAL: u8 = 1 << 2;
    pub const HYPER: u8 = 1 << 3;
    /// The same bit on a node.
    pub const MEDIUM: u8 = 1 << 3;
    /// Removed, or never added. It includes `DOWN`, so that searches need not know of it.
    pub const VACANT: u8 = u8::MAX;
}

/// An edge with a direction: twice the edge's index, plus the side from which it is taken.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Hop(pub u16);

impl Hop {
    pub const NONE: Self = Self(NONE);

    pub fn forward(edge: u16) -> Self {
        Self(edge << 1)
    }

    pub fn edge(self) -> u16 {
        self.0 >> 1
    }

    pub fn side(self) -> u16 {
        self.0 & 1
    }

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

/// A [`Side`] as it is stored.
#[derive(Zeroable)]
#[repr(C)]
pub(super) struct SideCells {
    weight: Cell32,
    far: Cell16,
    next: Cell16,
}

impl SideCells {
    fn with_weight(&self, weight: u32) -> Side {
        Side { weight, far: self.far.get(), next: Hop(self.next.get()) }
    }
}

/// Every [`Side`], indexed by [`Hop`]. The forwarding path holds a copy of this view, to learn
/// where a hop leads and what it costs. Only the network can write through it.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'m>(pub(super) &'m [[SideCells; 2]]);

impl Sides<'_> {
    fn cells(&self, hop: Hop) -> Option<&SideCells> {
        self.0.as_flattened().get(usize::from(hop.0))
    }

    /// `None` at the end of a list.
    #[inline(always)] // On the path of every edge of a pass.
    pub fn get(self, hop: Hop) -> Option<Side> {
        self.cells(hop).map(|side| side.with_weight(side.weight.get()))
    }

    pub fn weight(self, hop: Hop) -> u32 {
        self.cells(hop).map_or(0, |side| side.weight.get())
    }

    pub fn head(self, hop: Hop) -> u16 {
        self.cells(hop).map_or(0, |side| side.far.get())
    }

    pub(super) fn next(self, hop: Hop) -> Hop {
        self.cells(hop).map_or(Hop::NONE, |side| Hop(side.next.get()))
    }

    pub(super) fn set_next(self, hop: Hop, next: Hop) {
        if let Some(side) = self.cells(hop) {
            side.next.set(next.0);
        }
    }

    pub(super) fn set_weights(self, edge: u16, [weight, back]: [u32; 2]) {
        if let Some([from_tail, from_head]) = self.0.get(usize::from(edge)) {
            from_tail.weight.set(weight);
            from_head.weight.set(back);
        }
    }

    pub(super) fn put(self, hop: Hop, side: Side) {
        if let Some(SideCells { weight, far, next }) = self.cells(hop) {
            weight.set(side.weight);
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
    pub group: u16,
    pub next_of_member: u16,
}

/// Takes a record out, and leaves its slot vacant.
pub(super) fn vacate<T: Pod>(records: &mut [T], slot: u16) -> Option<T> {
    let record = records.get_mut(usize::from(slot))?;
    let taken = *record;
    vacate_all(core::slice::from_mut(record));
    Some(taken)
}

pub(super) fn vacate_all<T: Pod>(records: &mut [T]) {
    bytemuck::try_cast_slice_mut(records).unwrap_or_default().fill(u8::MAX);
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
    next: u16,
}

impl Slots {
    /// The first `count` slots are in use.
    pub fn filled(count: u16) -> Self {
        Self { reach: count, live: count, next: count }
    }

    /// The slot that the next record will get, if one is vacant.
    pub fn upcoming<T: Pod>(self, records: &[T]) -> Option<u16> {
        self.upcoming_among(bytemuck::try_cast_slice(records).unwrap_or_default(), size_of::<T>())
    }

    fn upcoming_among(self, bytes: &[u8], size: usize) -> Option<u16> {
        let is_vacant = |&slot: &u16| {
            let start = usize::from(slot) * size;
            bytes.get(start..start + size).is_some_and(|it| it.iter().all(|&byte| byte == u8::MAX))
        };
        (self.next..=self.reach).find(is_vacant).or_else(|| (0..self.next).find(is_vacant))
    }

    /// Makes `slot` wait for its next turn.
    pub fn pass_over(&mut self, slot: u16) {
        self.next = slot + 1;
    }

    /// Takes the upcoming slot. The caller has checked that there is room.
    pub fn take<T: Pod>(&mut self, records: &[T]) -> u16 {
        let slot = self.upcoming(records).unwrap_or(0);
        self.pass_over(slot);
        self.live += 1;
        self.reach = self.reach.max(self.next);
        slot
    }

    pub fn has_room(self, capacity: usize, wanted: usize) -> bool {
        wanted <= capacity - usize::from(self.live)
    }
}
