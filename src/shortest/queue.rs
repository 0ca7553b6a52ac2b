//! The priority queue of a pass, which also remembers the order in which nodes left it.

use bytemuck::{Pod, Zeroable};

use crate::memory::Checked;

/// Stands in for a position once a node has left the heap.
pub(crate) const SETTLED: u16 = u16::MAX;
/// The same, for a node that routes may not pass through.
pub(super) const REFUSED: u16 = u16::MAX - 1;

/// A cost in the high 48 bits and a node in the low 16: one comparison orders two entries, and
/// ties break the same way on every target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Entry(u64);

impl Entry {
    /// What an empty queue gives: the node `NONE`, at the cost `INFINITE`.
    pub const EXHAUSTED: Self = Self(u64::MAX);

    pub fn new(cost: u64, node: u16) -> Self {
        Self(cost << 16 | u64::from(node))
    }

    pub fn cost(self) -> u64 {
        self.0 >> 16
    }

    pub fn node(self) -> u16 {
        self.0 as u16
    }
}

/// A binary heap with decrease-key. A node enters once a pass, so one array holds both the heap,
/// from the front, and the nodes that have left it, from the back.
pub(crate) struct Queue<'a> {
    pub entries: &'a mut [Entry],
    /// Where in the heap each node is that this pass has reached.
    pub positions: &'a mut [u16],
    waiting: usize,
    first_settled: usize,
}

impl<'a> Queue<'a> {
    pub fn new(entries: &'a mut [Entry], positions: &'a mut [u16]) -> Self {
        Self { first_settled: entries.len(), entries, positions, waiting: 0 }
    }

    /// Gives a position to a node that is new to the queue.
    pub fn grow(&mut self) -> usize {
        self.waiting += 1;
        self.waiting - 1
    }

    /// Gives the node at the position `at` a lower entry, or its first.
    pub fn lower(&mut self, mut at: usize, entry: Entry) {
        let entries = &mut *self.entries;
        let positions = &mut *self.positions;
        while at < entries.len() {
            let above = at.wrapping_sub(1) / 2;
            let (moved, rises) = match entries.get(above) {
                Some(&parent) if entry < parent => (parent, true),
                _ => (entry, false),
            };
            entries.put(at, moved);
            positions.put(moved.node(), at as u16);
            if !rises {
                return;
            }
            at = above;
        }
    }

    /// Takes the least entry out.
    pub fn pop(&mut self) -> Entry {
        let Some([heap @ .., last]) = self.entries.get_mut(..self.waiting) else {
            return Entry::EXHAUSTED;
        };
        let positions = &mut *self.positions;
        let last = *last;
        let mut at = 0;
        let least = heap.first().copied().unwrap_or(last);
        while let Some(&left) = heap.get(2 * at + 1) {
            let (child, lowest) = match heap.get(2 * at + 2) {
                Some(&right) if right < left => (2 * at + 2, right),
                _ => (2 * at + 1, left),
            };
            if last < lowest {
                break;
            }
            heap.put(at, lowest);
            positions.put(lowest.node(), at as u16);
            at = child;
        }
        // The heap is empty if `last` was also the least.
        if let Some(entry) = heap.get_mut(at) {
            *entry = last;
        }
        positions.put(last.node(), at as u16);
        positions.put(least.node(), SETTLED);
        self.waiting -= 1;
        self.first_settled -= 1;
        self.entries.put(self.first_settled, least);
        least
    }

    /// The entries that have left the queue, the latest first.
    pub fn settled(&self) -> &[Entry] {
        self.entries.get(self.first_settled..).unwrap_or_default()
    }

    /// The entries that are still in it.
    pub fn waiting(&self) -> &[Entry] {
        self.entries.first_n(self.waiting)
    }

    pub fn clear(&mut self) {
        self.waiting = 0;
        self.first_settled = self.entries.len();
    }
}
