//! What the planner does next.
//!
//! The tree comes first, since it gives everyone a route. Then two rounds go over the destinations.
//! The *urgent* one drops broken routes, and gives a pair to each destination that lacks one. The
//! *due* one sees that pairs are good, and runs when the first has nothing to do. No search gets more
//! than a quota of steps. Those that need more start again in a later round, with a larger one, once
//! the network is quiet.
//!
//! Each job takes a few passes at most, and the news is read between any two.

use super::Planner;
use super::state::State;
use super::turn::{Priority, Turn};
use crate::network::Component;
use crate::solver::Progress;

/// The first quota, in steps for each element of the network.
const QUOTA: u64 = 64;
/// When changes come so fast that slice after slice goes on the tree, a slice runs on for up to this
/// many passes, so that pairs get their turn too.
const PASSES_WHEN_STARVED: usize = 5;

pub(super) struct Schedule {
    pub turn: Option<Turn>,
    pub tree: Tree,
    /// Whether a new way may reach a node that the tree does not.
    pub has_nodes_off_tree: bool,
    /// Whether, under `InUse::Shortest`, a destination may be using a route of its pair.
    pub has_routes_off_tree: bool,
    /// Whether the hop limit keeps the tree from being as short as it should be.
    pub is_tree_held_back: bool,
    /// Whether the engine's marks are those of the network as it is.
    pub has_fresh_marks: bool,
    /// Whether routes in the pool may have edges that have been removed.
    pub has_removed: bool,
    /// Whether a search has used up its quota in this round.
    pub is_unfinished: bool,
    /// Whether a due destination has been seen to since the bounds were updated.
    has_reviewed: bool,
    /// How often the tree has been repaired since a turn last came to its end.
    pub repairs_in_a_row: u8,
    /// How often the quota has been quadrupled.
    effort: u8,
    /// Where [`Planner::next_changed`] goes on.
    pub next_to_list: u16,
    urgent: Round,
    due: Round,
    /// How many destinations the urgent round has yet to check for broken routes.
    unchecked: u16,
    /// How many urgent ones have gone before the due round since it last moved.
    overtaken: u16,
}

/// How soon the tree must be repaired.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tree {
    Fresh,
    /// Another go may shorten it, once all else is done.
    Unfinished,
    /// The network has changed. The repair can wait for the end of a turn.
    Stale,
    /// A destination may lack a route that it could have.
    Broken,
}

#[derive(Clone, Copy)]
enum Job {
    RepairTree,
    /// The tree needs the workspace.
    CutTurnShort(Turn),
    GoOn(Turn),
    VisitUrgent,
    UpdateBounds,
    VisitDue,
    TryHarder,
}

/// A round goes on from where it was, so starting it again passes no one over.
struct Round {
    at: u16,
    left: u16,
}

impl Round {
    fn next(&mut self, nodes: u16) -> u16 {
        self.left = self.left.saturating_sub(1);
        self.at = if self.at + 1 < nodes { self.at + 1 } else { 0 };
        self.at
    }
}

impl Schedule {
    pub const IDLE: Self = Self {
        turn: None,
        tree: Tree::Fresh,
        has_nodes_off_tree: false,
        has_routes_off_tree: false,
        is_tree_held_back: false,
        has_fresh_marks: false,
        has_removed: false,
        is_unfinished: false,
        has_reviewed: false,
        repairs_in_a_row: 0,
        effort: 0,
        next_to_list: 0,
        urgent: Round { at: 0, left: 0 },
        due: Round { at: 0, left: 0 },
        unchecked: 0,
        overtaken: 0,
    };

    pub fn outdate_tree(&mut self, tree: Tree) {
        self.tree = self.tree.max(tree);
    }

    /// Whether the network has changed since the tree was repaired, and so since any turn began.
    pub fn is_disturbed(&self) -> bool {
        self.tree >= Tree::Stale
    }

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
            let is_starved = has_repaired && self.schedule.repairs_in_a_row > 1;
            let least = if is_starved { PASSES_WHEN_STARVED * self.pass() } else { 0 };
            let left = steps.max(least as u64).saturating_sub(self.steps - start);
            if left == 0 {
                return Progress::Paused;
            }
            has_repaired |= matches!(job, Job::RepairTree);
            self.run(job, left);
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
        let is_owed = self.is_due_round_owed() && (may_update || due.left > 0);
        Some(match (schedule.turn, schedule.tree) {
            (Some(turn), Tree::Broken) => Job::CutTurnShort(turn),
            (Some(turn), _) => Job::GoOn(turn),
            (None, Tree::Broken | Tree::Stale) => Job::RepairTree,
            _ if urgent.left > 0 && !is_owed => Job::VisitUrgent,
            _ if may_update => Job::UpdateBounds,
            _ if due.left > 0 => Job::VisitDue,
            (None, Tree::Unfinished) => Job::RepairTree,
            _ if schedule.is_unfinished => Job::TryHarder,
            _ => return None,
        })
    }

    /// A whole round of urgent work earns the due round one turn, however much more is urgent.
    fn is_due_round_owed(&self) -> bool {
        self.schedule.overtaken > self.nodes()
    }

    /// `steps` are what is left of the slice.
    fn run(&mut self, job: Job, steps: u64) {
        self.spend(1);
        match job {
            Job::RepairTree => {
                self.schedule.repairs_in_a_row = self.schedule.repairs_in_a_row.saturating_add(1);
                self.repair_tree();
            }
            Job::CutTurnShort(turn) => self.cut_short(turn),
            Job::GoOn(turn) => self.go_on(turn, steps),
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

    fn visit_urgent(&mut self) {
        let node = self.schedule.urgent.next(self.nodes());
        self.schedule.overtaken = self.schedule.overtaken.saturating_add(1);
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
        let priority = if self.schedule.has_urgent() { Priority::Owed } else { Priority::Low };
        let node = self.schedule.due.next(self.nodes());
        let is_due = match self.notes.state(node) {
            State::Cramped { wanted, is_due: false } => {
                self.has_room_for(node, wanted.into()) || self.lacks_route(node)
            }
            state => state.is_due(),
        };
        if is_due || self.schedule.due.left == 0 {
            self.schedule.overtaken = 0;
        }
        if is_due {
            self.schedule.has_reviewed = true;
            self.look_over(node);
            self.begin_turn(node, priority);
        }
    }

    fn start_due_round(&mut self, effort: u8) {
        self.find_due();
        let schedule = &mut self.schedule;
        (schedule.effort, schedule.is_unfinished, schedule.has_reviewed) =
            (effort.min(15), false, false);
    }

    /// The steps that a search may take now. While changes are waiting, that is the first quota.
    pub(super) fn quota(&self, priority: Priority) -> u64 {
        let may_grow = priority == Priority::Low && !self.pending.has_any();
        let factor = if may_grow { 1_u32 << (2 * self.schedule.effort % 32) } else { 1 };
        let first = QUOTA * self.network.numbering().elements() as u64;
        (first * u64::from(factor)).min(self.settings.max_steps)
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

    /// Has the due round go over every destination.
    pub(super) fn find_due(&mut self) {
        self.schedule.due.left = self.nodes();
    }

    /// Has the round that `node` waits for come back to it.
    pub(super) fn requeue(&mut self, node: u16) {
        let state = self.notes.state(node);
        if state.is_urgent() {
            self.find_urgent();
        } else if state.is_due() {
            self.find_due();
        }
    }

    pub(super) fn drop_turn_of(&mut self, node: u16) {
        if self.schedule.turn.is_some_and(|turn| turn.node == node) {
            self.drop_turn();
        }
    }

    /// Abandons any search, for a later round to take up again.
    pub(super) fn drop_turn(&mut self) {
        if let Some(turn) = self.schedule.turn.take() {
            self.requeue(turn.node);
        }
    }
}
