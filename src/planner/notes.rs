//! What the control task knows about each destination.

use bytemuck::{Pod, Zeroable};

use super::Planner;
use crate::memory::Checked;

/// It lacks a pair, and goes first.
pub(super) const URGENT: u16 = 1 << 0;
/// Its pair may no longer be good.
pub(super) const DUE: u16 = 1 << 1;
/// No pair shares less than `shared`, and `bound` holds for those that share just so much. A loss
/// or a rise in weight leaves that true.
pub(super) const SHARES_LEAST: u16 = 1 << 2;
/// Its pair was proven good, or it was proven to have no route.
pub(super) const PROVEN: u16 = 1 << 3;
/// It has no route within the limits.
pub(super) const UNREACHABLE: u16 = 1 << 4;
/// Risk groups have changed since `shared` was counted.
pub(super) const UNCOUNTED: u16 = 1 << 5;
/// The pool had no room for the routes that it should have.
pub(super) const CRAMPED: u16 = 1 << 6;
/// The user has yet to hear of a change.
pub(super) const CHANGED: u16 = 1 << 7;
/// `bound` was found while changes of weight were waiting, so the drifts do not start from it.
pub(super) const BOUND_IS_NEWER: u16 = 1 << 8;
/// The bits from here up hold what the user last heard, or is about to.
pub(super) const REPORTED: u16 = 1 << 12;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Note {
    pub bound: u32,
    /// How much its latest pair shares, up to the most that fits.
    pub shared: u16,
    pub flags: u16,
}

impl Note {
    pub fn has(self, any_of: u16) -> bool {
        self.flags & any_of != 0
    }
}

impl Planner<'_> {
    pub(super) fn note(&self, node: u16) -> Note {
        self.notes.at(node)
    }

    #[cfg_attr(for_size, inline(never))]
    pub(super) fn has(&self, node: u16, any_of: u16) -> bool {
        self.note(node).has(any_of)
    }

    #[cfg_attr(for_size, inline(never))]
    pub(super) fn flag(&mut self, node: u16, clear: u16, set: u16) {
        if let Some(note) = self.notes.get_mut(usize::from(node)) {
            note.flags = note.flags & !clear | set;
        }
    }

    pub(super) fn flag_all(&mut self, clear: u16, set: u16) {
        for node in 0..self.nodes() {
            self.flag(node, clear, set);
        }
        self.spend(self.nodes().into());
    }
}
