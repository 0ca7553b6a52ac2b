//! What the planner does next.
//!
//! Two rounds go over the destinations. The *urgent* one drops broken routes, and gives a pair to
//! each destination that lacks one. The *due* one sees that pairs are good, and runs when the first
//! has nothing to do. No search gets more than a quota of steps. Those that need more start again
//! in a later round, with a larger one, once the network is quiet.

use super::Planner;
use super::notes::{CRAMPED, DUE, URGENT};
use super::pool::SERVED;
use super::turn::Turn;
use crate::solver::Progress;

/// The first quota, in steps for each element of the network.
const QUOTA: u64 = 64;

#[derive(Default)]
pub(super) struct Schedule {
    pub turn: Option<Turn>,
    /// Whether the engine's marks are those of the network as it is.
    pub has_fresh_marks: bool,
    /// Whether a weight has fallen during this turn, so that its bound cannot be trusted.
    pub is_misled: bool,
    /// Whether a search has used up its quota in this round.
    pub is_unfinished: bool,
    /// Whether the pool has more room than when a destination last found none.
    pub has_freed_room: bool,
    /// Whether a due destination has been seen to since the bounds were updated.
    has_reviewed: bool,
    /// How often the quota has been quadrupled.
    effort: u8,
    /// Where the search for a changed destination goes on.
    pub told: u16,
    urgent: Round,
    due: Round,
    /// How many destinations have yet to be checked for broken routes.
    unchecked: u16,
    /// How many urgent ones have gone before the due round since it last moved.
    overtaken: u32,
}

/// A round goes on from where it was, so starting it again passes no one over.
#[derive(Default)]
struct Round {
    at: u16,
    left: u16,
}

impl Round {
    fn next(&mut self, nodes: u16) -> Option<u16> {
        self.left = self.left.checked_sub(1)?;
        self.at = if self.at + 1 < nodes { self.at + 1 } else { 0 };
        Some(self.at)
    }
}

impl Planner<'_> {
    /// Works for about `steps` steps. It overruns them by at most a few passes over the network and
    /// one over the pool, since a destination's first pair is found in one go, so that no change
    /// can come between. With nothing to do it returns at once.
    pub fn work(&mut self, steps: u64) -> Progress {
        let stop = self.usage.steps.saturating_add(steps);
        self.take_news();
        while self.has_work() {
            let Some(left) = stop.checked_sub(self.usage.steps).filter(|&left| left > 0) else {
                return Progress::Paused;
            };
            self.spend(1);
            self.advance(left);
        }
        Progress::Done
    }

    pub(super) fn has_work(&self) -> bool {
        let Schedule { turn, urgent, due, is_unfinished, has_freed_room, .. } = &self.schedule;
        let has_source = self.network.node_index(self.settings.source).is_ok();
        let is_in_round = turn.is_some() || urgent.left > 0 || due.left > 0;
        has_source && (is_in_round || *is_unfinished || *has_freed_room || self.gains.are_pending())
    }

    fn advance(&mut self, steps: u64) {
        let (nodes, schedule) = (self.nodes(), &mut self.schedule);
        if let Some(turn) = schedule.turn {
            let is_overtaken = turn.can_wait && schedule.urgent.left > 0;
            return self.go_on(turn, if is_overtaken { 0 } else { steps });
        }
        // A whole round of urgent work earns the other one turn, however much more is urgent.
        let is_owed = schedule.overtaken > nodes.into();
        if let Some(node) = if is_owed { None } else { schedule.urgent.next(nodes) } {
            let is_unchecked = schedule.unchecked > 0;
            schedule.unchecked -= u16::from(is_unchecked);
            schedule.overtaken += 1;
            return self.rescue(node, is_unchecked);
        }
        // New ways may reach a destination that has no route, so they do not wait for the round.
        if schedule.due.left == 0 || self.gains.has_new_ways && schedule.has_reviewed {
            return self.start_round();
        }
        let node = schedule.due.next(nodes).unwrap_or(0);
        if self.note(node).has(DUE) && self.shared.pool.room(node).has(SERVED) {
            (self.schedule.overtaken, self.schedule.has_reviewed) = (0, true);
            self.review(node, !is_owed);
        } else if self.schedule.due.left == 0 {
            self.schedule.overtaken = 0;
        }
    }

    fn rescue(&mut self, node: u16, is_unchecked: bool) {
        if !self.shared.pool.room(node).has(SERVED) {
            return;
        }
        if is_unchecked {
            self.drop_broken(node, self.shared.source);
        }
        if self.note(node).has(URGENT) {
            let held = self.rate_stored(node);
            self.begin_turn(Turn { node, is_urgent: true, can_wait: false }, held);
        }
    }

    /// Drops broken routes, if the urgent round may not have come to them yet.
    pub(super) fn check_routes(&mut self, node: u16) {
        if self.schedule.unchecked > 0 {
            self.drop_broken(node, self.shared.source);
        }
    }

    #[inline(never)]
    fn start_round(&mut self) {
        let (nodes, schedule) = (self.nodes(), &mut self.schedule);
        let is_harder = core::mem::take(&mut schedule.is_unfinished) && !self.gains.are_pending();
        schedule.effort = if is_harder { (schedule.effort + 1).min(20) } else { 0 };
        (schedule.due.left, schedule.has_reviewed) = (nodes, false);
        if core::mem::take(&mut schedule.has_freed_room) {
            for note in self.notes.iter_mut().filter(|note| note.has(CRAMPED)) {
                note.flags |= DUE;
            }
            self.spend(nodes.into());
        }
        if self.gains.are_pending() {
            self.update_bounds();
        }
    }

    /// The steps that a search may take now. While changes are waiting, that is the first quota.
    #[inline(never)]
    pub(super) fn quota(&self, turn: Turn) -> u64 {
        let effort =
            if turn.can_wait && !self.gains.are_pending() { self.schedule.effort } else { 0 };
        ((QUOTA * self.network.numbering().elements() as u64) << (2 * effort % 64))
            .min(self.settings.max_steps)
    }

    pub(super) fn is_first_try(&self) -> bool {
        self.schedule.effort == 0
    }

    /// Has the urgent round go over every destination.
    pub(super) fn find_urgent(&mut self) {
        self.schedule.urgent.left = self.nodes();
    }

    /// The same, looking for broken routes as it goes.
    pub(super) fn check_all_routes(&mut self) {
        self.find_urgent();
        self.schedule.unchecked = self.nodes();
    }

    /// Has the due round come back to `node`.
    pub(super) fn make_due(&mut self, node: u16) {
        self.flag(node, 0, DUE);
        self.schedule.due.left = self.nodes();
    }

    /// The network has other elements than a search was started on, so that cannot go on. A new
    /// node also lengthens the rounds.
    pub(super) fn reshape(&mut self) {
        let (nodes, schedule) = (self.nodes(), &mut self.schedule);
        schedule.has_fresh_marks = false;
        for left in [&mut schedule.urgent.left, &mut schedule.due.left, &mut schedule.unchecked] {
            *left = if *left > 0 { (*left + 1).min(nodes) } else { 0 };
        }
        if let Some(turn) = schedule.turn {
            self.leave_turn_of(turn.node);
        }
    }

    pub(super) fn leave_turn_of(&mut self, node: u16) {
        if self.schedule.turn.take_if(|turn| turn.node == node).is_some() {
            self.make_due(node);
        }
    }
}
