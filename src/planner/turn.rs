//! One destination's turn: a search that starts from the pair that it has.
//!
//! The search is told that it already has a pair somewhat cheaper than the stored one, so most end
//! at their first bound. It may run on while weights change and elements fail, since what it finds
//! is measured and checked again when it is stored.

use super::Planner;
use super::notes::{BOUND_IS_NEWER, CRAMPED, DUE, PROVEN, SHARES_LEAST, UNREACHABLE, URGENT};
use crate::search::partner::Rating;
use crate::search::{BEST, Record};

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub node: u16,
    pub priority: Priority,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    /// The turn ends as soon as the pair shares least.
    Urgent = 1, // So that having no turn is zero, like the rest of an idle schedule.
    /// It goes on whatever else becomes urgent.
    Owed,
    /// It ends when other work becomes urgent.
    Low,
}

impl Planner<'_> {
    /// Gets as far as a first pair, whatever the budget, unless the stored bound still proves the
    /// stored pair good.
    #[inline(always)]
    pub(super) fn begin_turn(&mut self, turn: Turn) {
        let (node, held) = (turn.node, self.rate_stored(turn.node));
        if turn.priority == Priority::Urgent || !self.prove(node, held) {
            self.flag(node, URGENT | PROVEN | CRAMPED, DUE);
            self.aim_at(node);
            self.search(u64::MAX, |record| record.has_routes);
            self.take_first_pair(turn, held);
            self.report(node);
        }
    }

    /// Readies the engine for a search to `node`, which is a destination.
    #[inline(never)]
    pub(super) fn aim_at(&mut self, node: u16) {
        // Marks are set a word at a time, which is a small part of a step.
        self.spend(self.network.numbering().elements() / 16);
        let Self { engine, network, workspace, schedule, settings, .. } = self;
        schedule.is_misled = false;
        if core::mem::replace(&mut schedule.has_fresh_marks, true) {
            return engine.aim_at(network, node, workspace);
        }
        engine.prepare(network, &settings.query(node), workspace);
        engine.stages.drop_tree();
        engine.stages.uses_whole_tree = true;
    }

    #[inline(never)]
    fn take_first_pair(&mut self, turn: Turn, mut held: Rating) {
        let (node, found) = (turn.node, self.engine.rating());
        if !self.engine.record().has_routes {
            // What was proven of its last pair will not hold once it can be reached again.
            return self.flag(node, DUE | SHARES_LEAST, UNREACHABLE | PROVEN);
        }
        self.flag(node, UNREACHABLE, 0);
        if held == Rating::NONE {
            held = self.find_partner(node);
        }
        held = self.take_if_better(node, found, held);
        self.schedule.turn = Some(turn);
        if held != Rating::NONE && !self.has(node, CRAMPED) {
            let mut mark = self.settings.mark_to_beat(held);
            if self.is_first_try() {
                // A bound that is only just enough would be lost to the next jitter.
                let margin = (held.cost() - mark.cost()) as u32;
                mark = mark.at_cost(mark.cost() + u64::from(margin - margin.div_ceil(4)));
            }
            if found.shared() == held.shared() {
                mark = mark.min(found);
            }
            self.engine.look_only_below(mark);
            self.learn(node);
            let is_safe = turn.priority == Priority::Urgent && self.engine.record().shares_least();
            if !self.prove(node, held) && !is_safe {
                return;
            }
        }
        self.leave_turn(node);
    }

    /// Searches for `steps` more, and ends the turn if there are none or it is over.
    pub(super) fn go_on(&mut self, turn: Turn, steps: u64) {
        let quota = self.quota(turn);
        let is_enough = if turn.priority == Priority::Urgent {
            Record::shares_least
        } else {
            |_: &Record| false
        };
        self.search(steps.min(quota.saturating_sub(self.engine.stages.steps)), is_enough);
        let is_spent = self.engine.stages.steps >= quota;
        if steps == 0 || is_spent || self.engine.stages.is_done() || is_enough(self.engine.record())
        {
            self.end_turn(turn, is_spent);
        }
    }

    #[inline(never)] // Its locals would otherwise stay on the stack under the search.
    fn end_turn(&mut self, Turn { node, priority }: Turn, is_spent: bool) {
        self.check_routes(node);
        let is_done = self.engine.stages.is_done();
        let (held, found) = (self.rate_stored(node), self.rate_best());
        let held = self.take_if_better(node, found, held);
        self.learn(node);
        let has_gains = self.gains.are_pending();
        let is_over = is_done || self.engine.stages.steps >= self.settings.max_steps;
        if self.prove(node, held) || is_over && self.schedule.has_fresh_marks && !has_gains {
            self.flag(node, DUE, 0);
        } else if (is_spent || is_done && has_gains) && priority != Priority::Urgent {
            // It waits for the next round, which brings new bounds or a larger quota.
            (self.schedule.turn, self.schedule.is_unfinished) = (None, true);
        }
        self.leave_turn(node);
        self.report(node);
    }

    /// A pair that does not fit the pool is not polished.
    fn leave_turn(&mut self, node: u16) {
        if self.has(node, CRAMPED) {
            self.flag(node, DUE | PROVEN, 0);
        }
        if self.has(node, DUE) {
            self.drop_turn();
        }
        self.schedule.turn = None;
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn search(&mut self, steps: u64, is_enough: fn(&Record) -> bool) {
        self.usage.steps -= self.engine.stages.steps;
        self.engine.run(&self.network, self.workspace, steps, is_enough);
        self.usage.steps += self.engine.stages.steps;
        self.usage.label_bytes = self.usage.label_bytes.max(self.engine.stages.label_bytes());
    }

    /// Stores the search's best pair, if it is worth a change and the pool has room. Returns the
    /// rating of the pair that is then stored.
    fn take_if_better(&mut self, node: u16, found: Rating, held: Rating) -> Rating {
        if found < self.settings.mark_to_beat(held) && self.place(node, BEST, found) {
            found
        } else {
            held
        }
    }

    /// Notes what the search has proven about pairs that share as much as the stored one.
    fn learn(&mut self, node: u16) {
        let record = self.engine.record();
        let Some(note) = self.notes.get_mut(usize::from(node)) else { return };
        if record.allowance != note.shared.into() {
            return;
        }
        if !note.has(SHARES_LEAST) {
            (note.bound, note.flags) = (0, note.flags | SHARES_LEAST);
        }
        let found = record.bound.min(record.cost).try_into().unwrap_or(u32::MAX);
        if found > note.bound && !self.schedule.is_misled {
            note.bound = found;
            note.flags |= if self.gains.are_pending() { BOUND_IS_NEWER } else { 0 };
        }
    }

    /// If the stored pair is known to be good, it needs no more work.
    fn prove(&mut self, node: u16, held: Rating) -> bool {
        let is_good =
            self.has(node, SHARES_LEAST) && self.settings.is_good(held, self.note(node).bound);
        if is_good {
            self.flag(node, DUE | CRAMPED, PROVEN);
        } else {
            self.flag(node, PROVEN, 0);
        }
        is_good
    }
}
