//! What the planner does next.
//!
//! The trees come first, since they give everyone a route. Then two rounds go over the destinations.
//! The *urgent* one drops broken routes, and gives a pair to each destination that lacks one. The
//! *due* one sees that pairs are good, and runs when the first has nothing to do. A round goes on from
//! where it was, so starting it again passes no one over.
//!
//! No search gets more than a quota of steps. Those that need more start again in a later round, with a
//! larger one, once the network is quiet.

use super::destinations::{Suspects, Wakes};
use super::fairness::Fairness;
use super::searcher::Steps;

/// A quota can be quadrupled so often within 32 bits.
const MOST_EFFORT: u8 = 15;

#[derive(Default)]
pub(super) struct Schedule {
    urgent: Round,
    due: Round,
    /// How many destinations the urgent round has yet to check for broken routes.
    unchecked: u16,
    /// The one edge that can have broken them, if there is just one.
    suspect: Option<u16>,
    pub fairness: Fairness,
    /// How often the quota has been quadrupled.
    effort: u8,
    /// Whether a search has used up its quota in this round.
    is_unfinished: bool,
}

/// Each takes a few passes at most, and the news is read between any two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Reconnect,
    Shorten,
    GoOnWithTurn,
    VisitUrgent,
    UpdateBounds,
    VisitDue,
    TryHarder,
}

/// What the other parts have left to do.
pub(super) struct Needs {
    pub reconnection: bool,
    pub shortening: bool,
    pub turn: bool,
    pub new_bounds: bool,
}

/// Where a round is among the nodes, and how many it has yet to visit.
#[derive(Clone, Copy, Default)]
struct Round {
    at: u16,
    left: u16,
}

impl Round {
    /// Moves on to the next of `nodes` that `is_wanted`.
    fn next(
        &mut self,
        nodes: u16,
        steps: &mut Steps,
        is_wanted: &dyn Fn(u16) -> bool,
    ) -> Option<u16> {
        let before = self.left;
        let mut next = None;
        while self.left > 0 && next.is_none() {
            self.at = if self.at + 1 < nodes { self.at + 1 } else { 0 };
            self.left -= 1;
            next = is_wanted(self.at).then_some(self.at);
        }
        steps.add_scan(2 * usize::from(before - self.left));
        next
    }

    #[cfg(feature = "test-hooks")]
    fn will_visit(self, node: u16, nodes: u16) -> bool {
        (self.at + 1..nodes).chain(0..=self.at).take(self.left.into()).any(|it| it == node)
    }
}

impl Schedule {
    pub fn next_job(&self, needs: &Needs, nodes: u16) -> Option<Job> {
        let Self { urgent, due, fairness, .. } = self;
        let may_update = needs.new_bounds && (due.left == 0 || fairness.may_update_bounds());
        let is_due_first = fairness.is_due_turn_owed(nodes) && (may_update || due.left > 0);
        Some(match () {
            () if needs.reconnection => Job::Reconnect,
            () if needs.turn => Job::GoOnWithTurn,
            () if needs.shortening && fairness.may_shorten() => Job::Shorten,
            () if urgent.left > 0 && !is_due_first => Job::VisitUrgent,
            () if may_update => Job::UpdateBounds,
            () if due.left > 0 => Job::VisitDue,
            () if needs.shortening => Job::Shorten,
            () if self.is_unfinished => Job::TryHarder,
            () => return None,
        })
    }

    /// Has those rounds go over all of `nodes`.
    pub fn wake(&mut self, wakes: Wakes, nodes: u16) {
        if wakes.urgent {
            self.urgent.left = nodes;
        }
        if wakes.due {
            self.due.left = nodes;
        }
    }

    /// Has the urgent round look for broken routes. They may be due to one `edge`, or to anything.
    pub fn check_routes(&mut self, edge: Option<u16>, nodes: u16) {
        self.suspect = edge.filter(|_| self.unchecked == 0 || self.suspect == edge);
        self.unchecked = nodes;
        self.urgent.left = nodes;
    }

    /// Makes room in the rounds that are under way for one more of `nodes`.
    pub fn lengthen_rounds(&mut self, nodes: u16) {
        for left in [&mut self.urgent.left, &mut self.due.left, &mut self.unchecked] {
            if *left > 0 && *left < nodes {
                *left += 1;
            }
        }
    }

    pub fn suspects(&self) -> Suspects {
        match self.suspect {
            _ if self.unchecked == 0 => Suspects::None,
            Some(edge) => Suspects::Through(edge),
            None => Suspects::All,
        }
    }

    pub fn has_urgent(&self) -> bool {
        self.urgent.left > 0
    }

    /// Moves the urgent round on to the next node that must be checked, or that `is_wanted`.
    pub fn next_urgent(
        &mut self,
        nodes: u16,
        steps: &mut Steps,
        is_wanted: &dyn Fn(u16) -> bool,
    ) -> Option<u16> {
        let before = self.urgent.left;
        let next = self.urgent.next(nodes, steps, &|node| self.unchecked > 0 || is_wanted(node));
        self.fairness.note_urgent_visits(before - self.urgent.left);
        self.unchecked = self.unchecked.saturating_sub(1);
        next
    }

    pub fn next_due(
        &mut self,
        nodes: u16,
        steps: &mut Steps,
        is_wanted: &dyn Fn(u16) -> bool,
    ) -> Option<u16> {
        let next = self.due.next(nodes, steps, is_wanted);
        self.fairness.note_due_visit(next.is_some());
        next
    }

    /// Starts the due round afresh. If it `tries_harder`, its quota is four times the last one's.
    pub fn start_due_round(&mut self, nodes: u16, tries_harder: bool) {
        self.due.left = nodes;
        self.effort = if tries_harder { (self.effort + 1).min(MOST_EFFORT) } else { 0 };
        self.is_unfinished = false;
        self.fairness.note_new_round();
    }

    /// What the first quota is multiplied by now.
    pub fn effort(&self) -> u32 {
        1 << (2 * self.effort)
    }

    /// A search needs a later round, which brings new bounds or a larger quota.
    pub fn note_unfinished(&mut self) {
        self.is_unfinished = true;
    }

    pub fn note_idle(&mut self) {
        self.effort = 0;
        self.fairness.note_progress();
    }

    /// Whether the urgent round, and the due one, will come to a node.
    #[cfg(feature = "test-hooks")]
    pub fn will_visit(&self, node: u16, nodes: u16) -> Wakes {
        Wakes {
            urgent: self.urgent.will_visit(node, nodes),
            due: self.due.will_visit(node, nodes) || self.is_unfinished,
        }
    }
}
