//! Conflict search's explicit stack: the decisions in force, and above them the candidates for
//! the next. A branch decides about a thing at most once, so one word a thing is room enough.

use super::marks::{BANNED, Marks, SHARED};
use super::things::Thing;
use crate::memory::Total;

/// A thing, and the branches that are still to come for it.
#[derive(Clone, Copy)]
pub(super) struct Decision(u32);

impl Decision {
    const THING: u32 = (1 << 24) - 1;
    pub const THEN_OTHER_ROUTE: u32 = 1 << 24;
    pub const THEN_SHARE: u32 = 1 << 25;

    pub fn new(thing: Thing, to_come: u32) -> Self {
        Self(thing.0 | to_come)
    }

    pub fn thing(self) -> Thing {
        Thing(self.0 & Self::THING)
    }

    pub fn to_come(self) -> u32 {
        self.0 & !Self::THING
    }
}

#[derive(Default)]
pub(crate) struct Trail<'a> {
    words: &'a mut [u32],
    pub(super) depth: usize,
    end_of_candidates: usize,
    /// Of the decisions: how many are bans, and how many have a branch still to come.
    pub(super) bans: usize,
    pub(super) open: usize,
}

impl<'a> Trail<'a> {
    pub fn new(words: &'a mut [u32]) -> Self {
        Self { words, ..Self::default() }
    }

    /// Forgets the decisions. Their marks are the caller's to clear.
    pub fn clear(&mut self) {
        *self = Self::new(core::mem::take(&mut self.words));
    }

    /// Gives the thing `mark`: one of `BANNED`, or `SHARED`.
    pub(super) fn decide(&mut self, marks: &mut Marks<'_>, decision: Decision, mark: u16) {
        marks.set(decision.thing(), mark);
        self.words.put(self.depth, decision.0);
        self.depth += 1;
        self.bans += usize::from(mark != SHARED);
        self.open += usize::from(decision.to_come() != 0);
    }

    /// Takes back the latest decision, and returns it with its mark.
    pub(super) fn undo(&mut self, marks: &mut Marks<'_>) -> Option<(Decision, u16)> {
        self.depth = self.depth.checked_sub(1)?;
        let decision = Decision(self.words.at(self.depth));
        let mark = marks.0.at(decision.thing()) & (BANNED[0] | BANNED[1] | SHARED);
        marks.clear(decision.thing(), mark);
        self.bans -= usize::from(mark != SHARED);
        self.open -= usize::from(decision.to_come() != 0);
        Some((decision, mark))
    }

    pub(super) fn clear_candidates(&mut self) {
        self.end_of_candidates = self.depth;
    }

    pub(super) fn has_candidates(&self) -> bool {
        self.end_of_candidates > self.depth
    }

    pub(super) fn push_candidate(&mut self, thing: Thing) {
        self.words.put(self.end_of_candidates, thing.0);
        self.end_of_candidates += 1;
    }

    /// There must be one.
    pub(super) fn pop_candidate(&mut self) -> Thing {
        self.end_of_candidates -= 1;
        Thing(self.words.at(self.end_of_candidates))
    }

    /// Keeps the candidates that have `mark`, in their order.
    pub(super) fn retain_candidates(&mut self, marks: &Marks<'_>, mark: u16) {
        for at in self.depth..core::mem::replace(&mut self.end_of_candidates, self.depth) {
            let thing = Thing(self.words.at(at));
            if marks.has(thing, mark) {
                self.push_candidate(thing);
            }
        }
    }
}
