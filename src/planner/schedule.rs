//! What the planner does next.
//!
//! The tree comes first, since it gives everyone a route. Then two rounds go over the destinations.
//! The *urgent* one drops broken routes, and gives a pair to each destination that lacks one. The
//! *due* one sees that pairs are good, and runs when the first has nothing to do. Each job takes a few
//! passes at most, and the news is read between any two.
//!
//! Four rules keep this fair, however fast changes come:
//!
//! - A round goes on from where it was, so starting it again passes no one over.
//! - A whole round of urgent work earns the due round one turn.
//! - No search gets more than a quota of steps. Those that need more start again in a later round,
//!   with a larger one, once the network is quiet.
//! - When the tree needs one repair after another, a slice runs on for a few passes, and the next turn
//!   is not overtaken.

use super::Planner;
use super::phase::Priority;
use super::tree::Freshness;
use crate::network::Component;
use crate::solver::Progress;

/// The first quota, in steps for each element of the network.
const QUOTA: u32 = 64;
/// That with hyperarcs or a hop limit, where each bound of a search takes longer.
const LARGER_QUOTA: u32 = 4 * QUOTA;
/// A quota can be quadrupled so often within 32 bits.
const MOST_EFFORT: u8 = 15;
/// A slice that runs on starts no job after so many passes, and two more for each hop of a hop limit.
const PASSES_WHEN_STARVED: usize = 5;

pub(super) struct Schedule {
    urgent: Round,
    due: Round,
    /// How many destinations the urgent round has yet to check for broken routes.
    unchecked: u16,
    /// The one edge that can have broken them, if there is just one.
    pub suspect: Option<u16>,
    /// How many urgent ones have gone before the due round since it last moved.
    overtaken: u16,
    /// How often the tree has been seen to since a turn last came to its end.
    repairs_in_a_row: u8,
    /// How often the quota has been quadrupled.
    effort: u8,
    /// Whether a search has used up its quota in this round.
    is_unfinished: bool,
    /// Whether a due destination has had its turn since the bounds were updated.
    has_reviewed: bool,
}

#[derive(Clone, Copy)]
enum Job {
    RepairTree,
    /// A whole repair needs the workspace, which a turn has.
    Reconnect,
    GoOnWithTurn,
    VisitUrgent,
    UpdateBounds,
    VisitDue,
    TryHarder,
}

/// Where a round is among the nodes, and how many it has yet to visit.
#[derive(Clone, Copy)]
struct Round {
    at: u16,
    left: u16,
}

impl Schedule {
    pub const IDLE: Self = Self {
        urgent: Round { at: 0, left: 0 },
        due: Round { at: 0, left: 0 },
        unchecked: 0,
        suspect: None,
        overtaken: 0,
        repairs_in_a_row: 0,
        effort: 0,
        is_unfinished: false,
        has_reviewed: false,
    };

    /// Whether the pool may hold routes that no longer work.
    pub fn has_unchecked(&self) -> bool {
        self.unchecked > 0
    }

    pub fn has_urgent(&self) -> bool {
        self.urgent.left > 0
    }

    pub fn is_first_try(&self) -> bool {
        self.effort == 0
    }

    /// Whether changes come faster than turns end.
    pub fn is_starved(&self) -> bool {
        self.repairs_in_a_row > 1
    }

    /// A turn has got as far as it meant to.
    pub fn note_progress(&mut self) {
        self.repairs_in_a_row = 0;
    }

    /// A search needs a later round, which brings new bounds or a larger quota.
    pub fn note_unfinished(&mut self) {
        self.is_unfinished = true;
    }

    /// Makes room in the rounds that are under way for one more of `nodes`.
    pub fn lengthen_rounds(&mut self, nodes: u16) {
        for left in [&mut self.urgent.left, &mut self.due.left, &mut self.unchecked] {
            if *left > 0 && *left < nodes {
                *left += 1;
            }
        }
    }
}

impl Planner<'_> {
    /// Works for about `steps` steps, and says whether there is more to do. With nothing to do it
    /// returns at once.
    ///
    /// It overruns by at most ten passes over the network, and four more for each hop of a hop limit.
    /// Most slices overrun by less than three.
    pub fn work(&mut self, steps: u64) -> Progress {
        self.take_news();
        let (start, mut has_repaired) = (self.steps, false);
        while let Some(job) = self.next_job() {
            let is_starved = has_repaired && self.schedule.is_starved();
            let passes = PASSES_WHEN_STARVED + 2 * usize::from(self.shared.max_hops().unwrap_or(0));
            let least = if is_starved { passes.saturating_mul(self.pass()) } else { 0 };
            let left = steps.max(least as u64).saturating_sub(self.steps - start);
            if left == 0 {
                return Progress::Paused;
            }
            if matches!(job, Job::RepairTree | Job::Reconnect) {
                has_repaired = true;
                self.schedule.repairs_in_a_row = self.schedule.repairs_in_a_row.saturating_add(1);
            }
            // No job that can be cut short keeps the news waiting for longer than a pass.
            self.run(job, left.min(self.pass() as u64) as usize);
            self.take_news();
        }
        (self.schedule.repairs_in_a_row, self.schedule.effort) = (0, 0);
        Progress::Done
    }

    pub(super) fn has_work(&self) -> bool {
        self.next_job().is_some()
    }

    fn next_job(&self) -> Option<Job> {
        let schedule @ Schedule { urgent, due, .. } = &self.schedule;
        if !self.shared.health.of(Component::Node(self.shared.source)).is_present() {
            return None;
        }
        let may_update = self.pending.has_any() && (due.left == 0 || schedule.has_reviewed);
        let has_waited_enough = schedule.overtaken > self.nodes() && (may_update || due.left > 0);
        Some(match (self.turn.node().is_some(), self.tree.freshness) {
            (true, Freshness::Broken) => Job::Reconnect,
            (true, _) => Job::GoOnWithTurn,
            (false, Freshness::Broken | Freshness::Stale) => Job::RepairTree,
            _ if urgent.left > 0 && !has_waited_enough => Job::VisitUrgent,
            _ if may_update => Job::UpdateBounds,
            _ if due.left > 0 => Job::VisitDue,
            (false, Freshness::Unfinished) => Job::RepairTree,
            _ if schedule.is_unfinished => Job::TryHarder,
            _ => return None,
        })
    }

    /// The jobs that hold a workspace are kept out of line, so that the stack has only one of them.
    fn run(&mut self, job: Job, steps: usize) {
        self.spend(1);
        match job {
            Job::RepairTree => self.repair_tree(),
            Job::Reconnect => self.reconnect_tree(),
            Job::GoOnWithTurn => self.go_on(steps),
            Job::VisitUrgent => self.visit_urgent(),
            Job::UpdateBounds => {
                self.update_bounds();
                self.find_urgent();
                self.start_due_round(0);
            }
            Job::VisitDue => self.visit_due(),
            Job::TryHarder => self.start_due_round(self.schedule.effort + 1),
        }
    }

    /// Moves a round on to the next destination that `is_wanted`.
    fn next_of(&mut self, round: &mut Round, is_wanted: fn(&Self, u16) -> bool) -> Option<u16> {
        let (nodes, before, mut next) = (self.nodes(), round.left, None);
        while round.left > 0 && next.is_none() {
            let at = if round.at + 1 < nodes { round.at + 1 } else { 0 };
            *round = Round { at, left: round.left - 1 };
            next = is_wanted(self, at).then_some(at);
        }
        self.spend_on_scan(2 * usize::from(before - round.left));
        self.schedule.overtaken = self.schedule.overtaken.saturating_add(before - round.left);
        next
    }

    fn visit_urgent(&mut self) {
        let is_wanted = |it: &Self, node| {
            it.schedule.has_unchecked() || it.needs_look(node) || it.notes.state(node).is_urgent()
        };
        let mut round = self.schedule.urgent;
        let next = self.next_of(&mut round, is_wanted);
        self.schedule.urgent = round;
        let Some(node) = next else { return };
        self.look_over(node);
        if self.schedule.unchecked == 1 {
            self.forget_removed();
        }
        self.schedule.unchecked = self.schedule.unchecked.saturating_sub(1);
        if self.notes.state(node).is_urgent() {
            self.begin_turn(node, Priority::Urgent);
        }
    }

    fn visit_due(&mut self) {
        let priority = if self.schedule.has_urgent() || self.schedule.is_starved() {
            Priority::Firm
        } else {
            Priority::Yielding
        };
        let mut round = self.schedule.due;
        let next = self.next_of(&mut round, Self::is_due);
        (self.schedule.due, self.schedule.overtaken) = (round, 0);
        if let Some(node) = next {
            self.schedule.has_reviewed = true;
            self.look_over(node);
            self.begin_turn(node, priority);
        }
    }

    /// A cramped destination is due as soon as there is room, or if it has no route at all.
    fn is_due(&self, node: u16) -> bool {
        let state = self.notes.state(node);
        state.is_due()
            || self.has_regained_room(node)
            || state.is_cramped() && self.lacks_route(node)
    }

    fn has_regained_room(&self, node: u16) -> bool {
        self.notes.wanted(node).is_some_and(|wanted| self.has_room_for(node, wanted))
    }

    fn start_due_round(&mut self, effort: u8) {
        self.find_due();
        let schedule = &mut self.schedule;
        (schedule.effort, schedule.is_unfinished, schedule.has_reviewed) =
            (effort.min(MOST_EFFORT), false, false);
    }

    /// The steps that a search may take now. While changes are waiting, that is the first quota.
    pub(super) fn quota(&self, priority: Priority) -> u64 {
        let may_grow = priority == Priority::Yielding && !self.pending.has_any();
        let factor = if may_grow { 1_u32 << (2 * self.schedule.effort) } else { 1 };
        let each = if self.is_tree_shortest() { QUOTA } else { LARGER_QUOTA };
        let first = each * self.network.numbering().elements() as u32;
        (u64::from(first) * u64::from(factor)).min(self.settings.max_steps)
    }

    /// Has the urgent round go over every destination.
    pub(super) fn find_urgent(&mut self) {
        self.schedule.urgent.left = self.nodes();
    }

    /// The same, looking for broken routes as it goes. They may be due to one `edge`, or to anything.
    pub(super) fn check_all_routes(&mut self, edge: Option<u16>) {
        let is_alone = !self.schedule.has_unchecked() || self.schedule.suspect == edge;
        (self.schedule.suspect, self.schedule.unchecked) =
            (edge.filter(|_| is_alone), self.nodes());
        self.find_urgent();
    }

    /// Has the due round go over every destination.
    pub(super) fn find_due(&mut self) {
        self.schedule.due.left = self.nodes();
    }

    /// Has the round that `node` waits for come back to it.
    pub(super) fn requeue(&mut self, node: u16) {
        let state = self.notes.state(node);
        if state.is_urgent() {
            self.find_urgent();
        } else if state.is_due() || self.has_regained_room(node) {
            self.find_due();
        }
    }
}
