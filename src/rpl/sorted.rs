//! Rows that are kept in order, so that no choice of addresses makes a lookup slow.
//!
//! A change moves one row for each hold of the lock. A lookup in between sees one row twice, and all
//! of them still in order.

use core::cmp::Ordering;

use bytemuck::Zeroable;

use crate::lock::{Guarded16, Lock};
use crate::memory::Arena;
use crate::network::NONE;

/// The vacant rows come last, and start with `NONE`.
#[derive(Clone, Copy)]
pub(super) struct Sorted<'m, const WIDTH: usize>(&'m [[Guarded16; WIDTH]]);

impl<'m, const WIDTH: usize> Sorted<'m, WIDTH> {
    pub fn carve(arena: &mut Arena<'m>, rows: usize) -> Self
    where
        [Guarded16; WIDTH]: Zeroable,
    {
        let rows = arena.share::<[Guarded16; WIDTH]>(rows);
        rows.as_flattened_mut().fill_with(|| Guarded16::new(NONE));
        Self(rows)
    }

    pub fn row(&self, at: usize) -> Option<&'m [Guarded16; WIDTH]> {
        self.0.get(at).filter(|row| row.first().is_some_and(|it| it.get() != NONE))
    }

    pub fn get(&self, at: usize) -> Option<[u16; WIDTH]> {
        let mut row = [NONE; WIDTH];
        row.iter_mut().zip(self.row(at)?).for_each(|(it, cell)| *it = cell.get());
        Some(row)
    }

    /// The rows that are not vacant.
    pub fn len(&self) -> usize {
        let (Ok(end) | Err(end)) = self.search(|_| Ordering::Less);
        end
    }

    pub fn is_full(&self) -> bool {
        self.len() == self.0.len()
    }

    /// Where the row is that `compare` finds equal, or else where it would go.
    pub fn search(
        &self,
        compare: impl Fn(&[Guarded16; WIDTH]) -> Ordering,
    ) -> Result<usize, usize> {
        let mut low = 0;
        let mut high = self.0.len();
        while low < high {
            let middle = usize::midpoint(low, high);
            match self.row(middle).map_or(Ordering::Greater, &compare) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    pub fn put(&self, lock: &Lock, at: usize, row: Option<[u16; WIDTH]>) {
        let cells = self.0.get(at).map_or(&[][..], |cells| cells);
        let row = row.unwrap_or([NONE; WIDTH]);
        lock.hold(|locked| cells.iter().zip(&row).for_each(|(cell, &it)| cell.set(locked, it)));
    }

    /// There is a vacant row.
    pub fn insert(&self, lock: &Lock, at: usize, row: [u16; WIDTH]) {
        (at..self.len()).rev().for_each(|from| self.put(lock, from + 1, self.get(from)));
        self.put(lock, at, Some(row));
    }

    pub fn remove(&self, lock: &Lock, mut at: usize) {
        while self.row(at).is_some() {
            self.put(lock, at, self.get(at + 1));
            at += 1;
        }
    }
}
