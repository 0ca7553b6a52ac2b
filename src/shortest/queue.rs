//! The priority queue of a pass, which also remembers the order in which nodes left it.

use crate::memory::Checked;

/// Stands in for a position once a node has left the heap.
pub(super) const SETTLED: u16 = u16::MAX;
/// The same, for a node that routes may not pass through.
pub(super) const REFUSED: u16 = u16::MAX - 1;

/// A cost in the high 48 bits and a node in the low 16: one comparison orders two entries, and
/// ties break the same way on every target.
pub(crate) type Entry = u64;
/// Stands for the entry that an empty queue lacks: no node, at the cost `INFINITE`.
pub(super) const EXHAUSTED: Entry = Entry::MAX;

/// A binary heap with decrease-key. A node enters once a pass, so one array holds both the heap,
/// from the front, and the nodes that have left it, from the back.
#[repr(C)]
pub(super) struct Queue<'a> {
    pub entries: &'a mut [Entry],
    pub places: &'a mut [u16],
    waiting: usize,
    first_settled: usize,
}

impl<'a> Queue<'a> {
    pub fn new(entries: &'a mut [Entry], places: &'a mut [u16]) -> Self {
        Self { first_settled: entries.len(), entries, places, waiting: 0 }
    }

    /// Only for a node that this pass has reached.
    #[inline(always)]
    pub fn place(&self, node: u16) -> u16 {
        self.places.at(node)
    }

    #[inline]
    pub fn set_place(&mut self, node: u16, place: u16) {
        self.places.put(node, place);
    }

    /// Makes a place for a node that is new to the queue.
    #[inline(always)]
    pub fn grow(&mut self) -> usize {
        self.waiting += 1;
        self.waiting - 1
    }

    /// Gives the node at the place `at` a lower entry, or its first.
    #[inline(always)]
    pub fn lower(&mut self, mut at: usize, entry: Entry) {
        let (entries, places) = (&mut *self.entries, &mut *self.places);
        while at < entries.len() {
            let above = at.wrapping_sub(1) / 2;
            let (moved, rises) = match entries.get(above) {
                Some(&parent) if entry < parent => (parent, true),
                _ => (entry, false),
            };
            entries.put(at, moved);
            places.put(moved as u16, at as u16);
            if !rises {
                return;
            }
            at = above;
        }
    }

    /// The least entry, or `EXHAUSTED`.
    #[inline]
    pub fn pop(&mut self) -> Entry {
        let (Some([heap @ .., last]), places) =
            (self.entries.get_mut(..self.waiting), &mut *self.places)
        else {
            return EXHAUSTED;
        };
        let (last, mut at) = (*last, 0);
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
            places.put(lowest as u16, at as u16);
            at = child;
        }
        // The heap is empty if `last` was also the least.
        if let Some(entry) = heap.get_mut(at) {
            *entry = last;
        }
        places.put(last as u16, at as u16);
        places.put(least as u16, SETTLED);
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
        (self.waiting, self.first_settled) = (0, self.entries.len());
    }
}
