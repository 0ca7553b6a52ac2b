//! The priority queue of a pass, which also remembers the order in which nodes left it.

use crate::memory::Total;

/// Stands in for a position once a node has left the heap.
pub(super) const SETTLED: u16 = u16::MAX;
/// The same, for a node that routes may not pass through.
pub(super) const REFUSED: u16 = u16::MAX - 1;

/// A cost in the high 48 bits and a node in the low 16: one comparison orders two entries, and
/// ties break the same way on every target.
pub(super) type Entry = u64;
/// Stands for the entry that an empty queue lacks: no node, at the cost `INFINITE`.
pub(super) const EXHAUSTED: Entry = Entry::MAX;

/// A 4-ary heap with decrease-key. A node enters once a pass, so one array holds both the heap,
/// from the front, and the nodes that have left it, from the back.
pub(super) struct Queue<'a> {
    entries: &'a mut [Entry],
    places: &'a mut [u16],
    waiting: usize,
    first_settled: usize,
}

impl<'a> Queue<'a> {
    pub fn new(entries: &'a mut [Entry], places: &'a mut [u16]) -> Self {
        Self { first_settled: entries.len(), entries, places, waiting: 0 }
    }

    /// Only for a node that this pass has reached.
    #[inline]
    pub fn place(&self, node: u16) -> u16 {
        self.places.at(node)
    }

    #[inline]
    pub fn set_place(&mut self, node: u16, place: u16) {
        self.places.put(node, place);
    }

    /// Adds an entry, or lowers the one that the same node already has.
    #[inline]
    pub fn push(&mut self, entry: Entry, is_new: bool) {
        let mut at = if is_new { self.waiting } else { self.place(entry as u16).into() };
        self.waiting += usize::from(is_new);
        while at > 0 {
            let parent = self.entries.at((at - 1) / 4);
            if parent < entry {
                break;
            }
            self.store(at, parent);
            at = (at - 1) / 4;
        }
        self.store(at, entry);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Entry> {
        self.waiting = self.waiting.checked_sub(1)?;
        let (least, last) = (self.entries.at(0_usize), self.entries.at(self.waiting));
        let mut at = 0;
        loop {
            let first = 4 * at + 1;
            let (mut child, mut lowest) = (at, last);
            for index in first..self.waiting.min(first + 4) {
                let entry = self.entries.at(index);
                if entry < lowest {
                    (child, lowest) = (index, entry);
                }
            }
            self.store(at, lowest);
            if child == at {
                break;
            }
            at = child;
        }
        self.first_settled -= 1;
        self.entries.put(self.first_settled, least);
        self.set_place(least as u16, SETTLED);
        Some(least)
    }

    /// The node that left the queue `back` places before the latest one.
    pub fn settled(&self, back: usize) -> Option<u16> {
        self.entries.get(self.first_settled + back).map(|&entry| entry as u16)
    }

    /// Empties the queue, and returns every entry that has been in it.
    pub fn drain(&mut self) -> [&[Entry]; 2] {
        let waiting = core::mem::take(&mut self.waiting);
        let first_settled = core::mem::replace(&mut self.first_settled, self.entries.len());
        [self.entries.first_n(waiting), self.entries.get(first_settled..).unwrap_or_default()]
    }

    #[inline]
    fn store(&mut self, at: usize, entry: Entry) {
        self.entries.put(at, entry);
        self.set_place(entry as u16, at as u16);
    }
}
