//! The one place that acts on what has happened: it tells each part of a change, and runs the jobs.

use super::Planner;
use super::destinations::{State, Suspects, Wakes};
use super::effect::Effect;
use super::schedule::{Job, Needs};
use super::searcher::Searcher;
use super::turn::{Ending, Priority, Terms, Turn};
use crate::network::Component;
use crate::solver::Progress;

/// The first quota of a search, in steps for each element of the network.
const QUOTA: u32 = 64;
/// That with hyperarcs or a hop limit, where each bound of a search takes longer.
const LARGER_QUOTA: u32 = 4 * QUOTA;

/// A slice that runs on starts only a job that will end within so many passes, and two more for each hop
/// of a hop limit. That leaves one of the promised ten for reading the news.
const PASSES_WHEN_STARVED: usize = 9;
const PASSES_OF_A_LONG_JOB: usize = 6;
const PASSES_OF_A_SHORT_JOB: usize = 4;

impl Planner<'_> {
    /// Works for about `steps` steps, and says whether there is more to do. With nothing to do it
    /// returns at once.
    ///
    /// It overruns by at most ten passes over the network, and four more for each hop of a hop limit.
    /// Most slices overrun by less than four.
    pub fn work(&mut self, steps: u64) -> Progress {
        self.take_news();
        let start = self.steps();
        let mut has_reconnected = false;
        while let Some(job) = self.next_job() {
            let spent = self.steps() - start;
            let left = steps.checked_sub(spent).filter(|&left| left > 0);
            if left.is_none() && !(has_reconnected && self.may_run_on(job, spent)) {
                return Progress::Paused;
            }
            has_reconnected |= job == Job::Reconnect;
            self.run(job, left);
            self.take_news();
        }
        self.schedule.note_idle();
        Progress::Done
    }

    pub(super) fn has_work(&self) -> bool {
        self.destinations.wakes() != Wakes::default() || self.scheduled_job().is_some()
    }

    pub(super) fn react(&mut self, effect: Effect) {
        self.tree.note(effect, &self.destinations.shared);
        match effect {
            Effect::Reweighed => self.searcher.drop_distances(),
            Effect::Gained | Effect::Reshaped | Effect::Lost(_) => self.searcher.drop_marks(),
            Effect::Reranked => return,
        }
        self.turn.note_change();
        match effect {
            Effect::Lost(it) => self.schedule.check_routes(it.edge(), self.searcher.nodes()),
            Effect::Reshaped => self.turn.abandon(),
            _ => {}
        }
    }

    /// Has the urgent round come to every destination, and list those that were seen in between.
    pub(super) fn look_over_all(&mut self) {
        self.schedule.wake(Wakes { urgent: true, due: false }, self.searcher.nodes());
    }

    fn next_job(&mut self) -> Option<Job> {
        self.schedule.wake(self.destinations.take_wakes(), self.searcher.nodes());
        self.scheduled_job()
    }

    fn scheduled_job(&self) -> Option<Job> {
        let needs = Needs {
            reconnection: self.tree.is_broken(),
            shortening: self.tree.may_be_dear(),
            turn: self.turn.node().is_some(),
            new_bounds: self.bounds.is_outdated(),
        };
        let has_source =
            self.shared().health.of(Component::Node(self.shared().source)).is_present();
        self.schedule.next_job(&needs, self.searcher.nodes()).filter(|_| has_source)
    }

    fn may_run_on(&self, job: Job, spent: u64) -> bool {
        let is_long = match job {
            Job::Shorten | Job::UpdateBounds => true,
            Job::GoOnWithTurn => self.turn.has_long_job(),
            _ => false,
        };
        let passes = PASSES_WHEN_STARVED + 2 * usize::from(self.shared().max_hops().unwrap_or(0))
            - if is_long { PASSES_OF_A_LONG_JOB } else { PASSES_OF_A_SHORT_JOB };
        self.schedule.fairness.is_starved()
            && spent <= passes.saturating_mul(self.searcher.pass()) as u64
    }

    /// `left` is what the slice has left, unless it is running on.
    fn run(&mut self, job: Job, left: Option<u64>) {
        let nodes = self.searcher.nodes();
        self.searcher.steps.add(1);
        match job {
            Job::Reconnect => {
                self.schedule.fairness.note_reconnection();
                self.reconnect();
            }
            Job::Shorten => {
                self.schedule.fairness.note_shortening();
                self.searcher.make_idle();
                self.tree.shorten(&mut self.searcher, &mut self.destinations);
                self.follow_repair();
            }
            Job::GoOnWithTurn => self.go_on_with_turn(left.unwrap_or(u64::MAX)),
            Job::VisitUrgent => self.visit_urgent(),
            Job::UpdateBounds => {
                self.bounds.update(&mut self.searcher, &mut self.destinations, left.is_none());
                self.look_over_all();
                self.schedule.start_due_round(nodes, false);
            }
            Job::VisitDue => self.visit_due(),
            Job::TryHarder => self.schedule.start_due_round(nodes, true),
        }
    }

    pub(super) fn reconnect(&mut self) {
        if !self.turn.has_engine() {
            self.searcher.make_idle();
        }
        self.tree.reconnect(&mut self.searcher, &mut self.destinations);
        self.follow_repair();
    }

    fn follow_repair(&mut self) {
        // Hyperpaths' costs may have changed, and with any cost the choice of the route in use.
        if self.destinations.take_open_choices() || self.network().has_hyperarcs() {
            self.schedule.check_routes(None, self.searcher.nodes());
        }
        self.look_over_all();
    }

    fn visit_urgent(&mut self) {
        let Self { schedule, searcher, destinations, .. } = self;
        let suspects = schedule.suspects();
        let is_wanted =
            |node| destinations.needs_look(node) || destinations.notes().state(node).is_urgent();
        let Some(node) = schedule.next_urgent(searcher.nodes(), &mut searcher.steps, &is_wanted)
        else {
            return;
        };
        destinations.look_over(node, suspects, searcher);
        if destinations.notes().state(node).is_urgent() {
            self.turn = Turn::new(node, Priority::Urgent);
        }
        if suspects != Suspects::None && schedule.suspects() == Suspects::None {
            destinations.forget_removed(searcher);
        }
    }

    fn visit_due(&mut self) {
        let Self { schedule, searcher, destinations, .. } = self;
        let nodes = searcher.nodes();
        let Searcher { steps, network, .. } = searcher;
        // One that has no route at all may get the room of others' backups.
        let is_stranded = |node| {
            destinations.notes().state(node).is_cramped() && destinations.lacks_route(node, network)
        };
        let is_wanted = |node| destinations.is_due(node) || is_stranded(node);
        let Some(node) = schedule.next_due(nodes, steps, &is_wanted) else { return };
        let is_firm = schedule.has_urgent() || schedule.fairness.is_starved();
        destinations.look_over(node, schedule.suspects(), searcher);
        self.turn = Turn::new(node, if is_firm { Priority::Firm } else { Priority::Yielding });
    }

    fn go_on_with_turn(&mut self, steps: u64) {
        let terms = Terms {
            // No job that can be cut short keeps the news waiting for longer than a pass.
            slice: steps.min(self.searcher.pass() as u64) as usize,
            quota: self.quota(),
            has_urgent_work: self.schedule.has_urgent(),
            is_first_try: self.schedule.effort() == 1,
            is_starved: self.schedule.fairness.is_starved(),
            has_new_ways: self.bounds.has_new_ways(),
            has_new_weights: self.bounds.has_new_weights(),
        };
        if let Some((node, ending)) =
            self.turn.go_on(&mut self.searcher, &mut self.destinations, &terms)
        {
            self.end_turn(node, ending);
        }
    }

    /// The steps that the turn's search may take. While changes are waiting, that is the first quota.
    fn quota(&self) -> u64 {
        let may_grow = self.turn.priority() == Priority::Yielding && !self.bounds.is_outdated();
        let effort = if may_grow { self.schedule.effort() } else { 1 };
        let is_slow = self.network().has_hyperarcs() || self.shared().max_hops().is_some();
        let first = if is_slow { LARGER_QUOTA } else { QUOTA }
            * self.network().numbering().elements() as u32;
        (u64::from(first) * u64::from(effort)).min(self.searcher.settings.max_steps)
    }

    fn end_turn(&mut self, node: u16, ending: Ending) {
        let state = self.destinations.notes().state(node);
        if ending == Ending::OutOfQuota && state.is_due() {
            self.schedule.note_unfinished();
        } else {
            self.destinations.requeue(node);
        }
        // A link that flaps in step with the turns can spoil each of them, and yet let it end.
        if ending != Ending::CutShort && !state.is_urgent() && state != State::Unreachable {
            self.schedule.fairness.note_progress();
        }
        self.destinations.report(node);
    }
}
