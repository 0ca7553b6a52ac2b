//! What the planner does next.
//!
//! Two rounds go over the destinations. The *urgent* one drops broken routes, and gives a pair to
//! each destination that lacks one. The *due* one sees that pairs are good, and runs when the first
//! has nothing to do. No search gets more than a quota of steps. Those that need more start again
//! in a later round, with a larger one, once the network is quiet.

use super::Planner;
use super::notes::{CRAMPED, DUE, UNREACHABLE, URGENT};
use super::pool::SERVED;
use super::turn::{Priority, Turn};
use crate::ids::Element;
use crate::network::NONE;
use crate::solver::Progress;

/// The first quota, in steps for each element of the network.
const QUOTA: u32 = 64;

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

impl Schedule {
    pub const IDLE: Self = Self {
        turn: None,
        has_fresh_marks: false,
        is_misled: false,
        is_unfinished: false,
        has_freed_room: false,
        has_reviewed: false,
        effort: 0,
        told: 0,
        urgent: Round { at: 0, left: 0 },
        due: Round { at: 0, left: 0 },
        unchecked: 0,
        overtaken: 0,
    };
}

/// A round goes on from where it was, so starting it again passes no one over.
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
            if self.usage.steps >= stop {
                return Progress::Paused;
            }
            let left = stop - self.usage.steps;
            self.spend(1);
            if let Some(turn) = self.schedule.turn {
                let is_overtaken = turn.priority == Priority::Low && self.schedule.urgent.left > 0;
                self.go_on(turn, if is_overtaken { 0 } else { left });
            } else if let Some(turn) = self.next_turn() {
                self.begin_turn(turn);
            }
        }
        Progress::Done
    }

    pub(super) fn has_work(&self) -> bool {
        let Schedule { turn, urgent, due, is_unfinished, has_freed_room, .. } = &self.schedule;
        let has_source = self.network.has(Element::Node(self.settings.source));
        let is_in_round = turn.is_some() || urgent.left > 0 || due.left > 0;
        has_source && (is_in_round || *is_unfinished || *has_freed_room || self.gains.are_pending())
    }

    /// Moves one of the rounds on, and returns the destination that it comes to if that needs a look.
    fn next_turn(&mut self) -> Option<Turn> {
        let (nodes, schedule) = (self.nodes(), &mut self.schedule);
        // A whole round of urgent work earns the other one turn, however much more is urgent.
        let is_owed = schedule.overtaken > nodes.into();
        if let Some(node) = if is_owed { None } else { schedule.urgent.next(nodes) } {
            schedule.overtaken += 1;
            let is_served = self.shared.pool.has(node, SERVED);
            if is_served {
                self.check_routes(node);
            }
            self.schedule.unchecked = self.schedule.unchecked.saturating_sub(1);
            return (is_served && self.has(node, URGENT))
                .then_some(Turn { node, priority: Priority::Urgent });
        }
        // New ways may reach a destination that has no route, so they do not wait for the round.
        if schedule.due.left == 0 || self.gains.has_new_ways && schedule.has_reviewed {
            self.start_round();
            return None;
        }
        let node = schedule.due.next(nodes)?;
        if !(self.has(node, DUE) && self.shared.pool.has(node, SERVED)) {
            if self.schedule.due.left == 0 {
                self.schedule.overtaken = 0;
            }
            return None;
        }
        (self.schedule.overtaken, self.schedule.has_reviewed) = (0, true);
        if self.has(node, UNREACHABLE) {
            self.flag(node, DUE, 0);
            return None;
        }
        self.check_routes(node);
        Some(Turn { node, priority: if is_owed { Priority::Owed } else { Priority::Low } })
    }

    /// Drops broken routes, if the urgent round may not have come to them yet.
    pub(super) fn check_routes(&mut self, node: u16) {
        if self.schedule.unchecked > 0 {
            self.drop_broken(node, NONE);
        }
    }

    #[inline(never)]
    fn start_round(&mut self) {
        let (nodes, schedule) = (self.nodes(), &mut self.schedule);
        let is_harder = core::mem::take(&mut schedule.is_unfinished) && !self.gains.are_pending();
        schedule.effort = if is_harder { (schedule.effort + 1).min(15) } else { 0 };
        (schedule.due.left, schedule.has_reviewed) = (nodes, false);
        if core::mem::take(&mut schedule.has_freed_room) {
            for note in &mut *self.notes {
                note.flags |= if note.has(CRAMPED) { DUE } else { 0 };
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
        let may_grow = turn.priority == Priority::Low && !self.gains.are_pending();
        let factor = if may_grow { 1_u32 << (2 * self.schedule.effort % 32) } else { 1 };
        let first = QUOTA * self.network.numbering().elements() as u32;
        (u64::from(first) * u64::from(factor)).min(self.settings.max_steps)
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
        let lengthen = |left: &mut u16| *left += u16::from((1..nodes).contains(left));
        lengthen(&mut schedule.urgent.left);
        lengthen(&mut schedule.due.left);
        lengthen(&mut schedule.unchecked);
        self.drop_turn();
    }

    /// Abandons any search, for a later round to take up again.
    pub(super) fn drop_turn(&mut self) {
        if let Some(turn) = self.schedule.turn.take() {
            self.make_due(turn.node);
        }
    }
}
