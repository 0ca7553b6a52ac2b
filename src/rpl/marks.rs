//! Finding the targets that the stack has yet to be told of, with no memory but their stamps.
//!
//! The places of a table form a binary tree, in which `at` has the children `2 * at + 1` and
//! `2 * at + 2`. A place *leads to untold* if it or any below it is untold. So marking a target and
//! finding a marked one both follow one branch.

use super::stamp::{Flag, Stamp};
use crate::lock::{Guarded16, Locked};

/// Gives the stamp at each place of a table, and nothing beyond its end.
#[derive(Clone, Copy)]
pub(super) struct Marks<'a, 'm>(pub &'a dyn Fn(usize) -> Option<&'m Guarded16>);

impl Marks<'_, '_> {
    fn stamp(self, at: usize) -> Stamp {
        self.0(at).map_or(Stamp::BLANK, |cell| Stamp(cell.get()))
    }

    /// Changes the stamp at a place, and brings the branch to it up to date.
    pub fn change(self, locked: Locked<'_>, mut at: usize, change: &dyn Fn(Stamp) -> Stamp) {
        let Some(cell) = self.0(at) else { return };
        cell.set(locked, change(Stamp(cell.get())).0);
        self.mend(locked, at);
        while at > 0 {
            at = (at - 1) / 2;
            self.mend(locked, at);
        }
    }

    /// Takes the marks off one untold target. Returns its place, and whether it was new.
    pub fn take(self, locked: Locked<'_>) -> Option<(usize, bool)> {
        let mut at = 0;
        while !self.stamp(at).has(Flag::IsUntold) {
            at = self.marked_child(at)?;
        }
        let is_new = self.stamp(at).has(Flag::IsNew);
        self.change(locked, at, &|it| it.with(Flag::IsUntold, false).with(Flag::IsNew, false));
        Some((at, is_new))
    }

    /// Brings one place up to date. Those below it are.
    pub fn mend(self, locked: Locked<'_>, at: usize) {
        let stamp = self.stamp(at);
        let leads = stamp.has(Flag::IsUntold) || self.marked_child(at).is_some();
        if let Some(cell) = self.0(at) {
            cell.set(locked, stamp.with(Flag::LeadsToUntold, leads).0);
        }
    }

    fn marked_child(self, at: usize) -> Option<usize> {
        (2 * at + 1..2 * at + 3).find(|&child| self.stamp(child).has(Flag::LeadsToUntold))
    }
}
