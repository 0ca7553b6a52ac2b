//! One destination's turn: a search for a pair that beats the one that it has.
//!
//! The search is told that it already has a pair somewhat cheaper than the stored one, so most end
//! at their first bound. It may run on while weights change and elements fail, since what it finds
//! is measured and checked again when it is stored.

use super::Planner;
use super::notes::Mark;
use super::phase::{Phase, Priority, Turn, Unplaced};
use super::shared::{News, Shape, Slot};
use super::state::{Event, State};
use crate::search::Record;
use crate::search::planning::{IN_HAND, Look};

impl Planner<'_> {
    /// Starts a turn. The tree is fresh.
    pub(super) fn begin_turn(&mut self, node: u16, priority: Priority) {
        self.turn = Turn { node, priority, ..Turn::NONE };
        self.turn.phase =
            if self.needs_way_round(node) { self.begin_attempt(0) } else { Phase::Review };
    }

    /// Does the next part of the turn. A search gets up to `steps`.
    pub(super) fn go_on(&mut self, steps: usize) {
        let phase = self.turn.phase;
        self.turn.phase = match phase {
            Phase::FindWayRound(attempt) => self.find_way_round(attempt),
            Phase::PlaceWayRound { shared } => self.place_way_round(shared),
            Phase::Review => self.review(),
            Phase::FindFirstPair => self.find_first_pair(steps),
            Phase::FindPartner => self.find_partner(),
            Phase::PlacePartner { shared } if self.offer(IN_HAND, shared) => Phase::PlaceFirstPair,
            Phase::PlaceFirstPair if self.offer_best() => self.aim_higher(),
            Phase::Improve if self.improve(steps) => Phase::PlaceBestPair,
            Phase::PlaceBestPair if self.offer_best() => self.conclude(),
            unfinished => unfinished,
        };
        if self.turn.node().is_none() {
            self.report(self.turn.node);
        }
    }

    /// Abandons any search, for a later round to take up again.
    pub(super) fn drop_turn(&mut self) {
        self.drop_turn_of(self.turn.node);
    }

    pub(super) fn drop_turn_of(&mut self, node: u16) {
        if self.turn.node() == Some(node) {
            self.turn.phase = Phase::Over;
            self.requeue(node);
        }
    }

    fn review(&mut self) -> Phase {
        let node = self.turn.node;
        let (state, has_pair) =
            (self.notes.state(node), self.shared.service(node).shape().is_pair());
        match state {
            State::Improvised => return Phase::Over,
            State::Uncounted | State::Unpaired if has_pair => self.recount(node),
            State::Uncounted => self.notes.apply(node, Event::LacksPair),
            // That gives it a place for its bound again.
            _ if state.is_cramped() && has_pair => self.notes.apply(node, Event::Paired),
            _ => {}
        }
        self.turn.held = self.rate_stored(node);
        if self.is_proven() {
            self.notes.apply(node, Event::Proven);
            return Phase::Over;
        }
        self.aim_at(node);
        Phase::FindFirstPair
    }

    fn find_first_pair(&mut self, steps: usize) -> Phase {
        let node = self.turn.node;
        self.search(steps, |record| record.has_routes);
        if !self.engine.record().has_routes {
            if !self.engine.stages.is_done() {
                return Phase::FindFirstPair;
            }
            self.notes.apply(node, Event::NoRoute);
            return Phase::Over;
        }
        if self.shared.service(node).shape() != Shape::Lone {
            return Phase::PlaceFirstPair;
        }
        self.in_workspace(&mut |work, stages, shared| {
            stages.return_to_root(work);
            work.load(IN_HAND, &mut shared.route(node, Slot::First));
        });
        Phase::FindPartner
    }

    fn find_partner(&mut self) -> Phase {
        let mut look = Look::Missing;
        self.in_workspace(&mut |work, _, _| look = work.find_partner());
        match look {
            Look::Found { shared } => Phase::PlacePartner { shared },
            Look::Missing => Phase::PlaceFirstPair,
            Look::Unfinished => Phase::FindPartner,
        }
    }

    /// Has the search look only for a pair that would be worth a change, unless the turn is over.
    fn aim_higher(&mut self) -> Phase {
        let Some(best) = self.turn.unplaced.map(|it| it.rating).or(self.turn.held) else {
            return self.conclude();
        };
        let mut mark = self.settings.mark_to_beat(best);
        if self.schedule.is_first_try() {
            // A bound that is only just enough would be lost to the next jitter.
            let margin = (best.cost - mark.cost) as u32;
            mark.cost += u64::from(margin - margin.div_ceil(4));
        }
        let found = self.engine.rating();
        if found.shared == best.shared {
            mark.cost = found.cost.min(mark.cost);
        }
        self.engine.look_only_below(mark);
        self.learn();
        let is_safe = self.turn.priority == Priority::Urgent && self.engine.record().shares_least();
        if is_safe || self.is_proven() { self.conclude() } else { Phase::Improve }
    }

    /// Returns whether the search has gone as far as it should.
    fn improve(&mut self, steps: usize) -> bool {
        let priority = self.turn.priority;
        let left = self.quota(priority).saturating_sub(self.engine.stages.steps);
        if self.is_overtaken() || left == 0 {
            return true;
        }
        let is_enough =
            if priority == Priority::Urgent { Record::shares_least } else { |_: &Record| false };
        self.search(left.min(steps as u64) as usize, is_enough);
        self.engine.stages.is_done() || is_enough(self.engine.record())
    }

    fn is_overtaken(&self) -> bool {
        self.turn.priority == Priority::Yielding && self.schedule.has_urgent()
    }

    fn search(&mut self, steps: usize, is_enough: fn(&Record) -> bool) {
        let steps = self.engine.run_until(&self.network, self.workspace, steps, is_enough);
        self.spend(steps);
        let label_bytes = self.engine.stages.label_bytes().try_into().unwrap_or(u32::MAX);
        self.tally.label_bytes = self.tally.label_bytes.max(label_bytes);
    }

    /// Gives the destination the state that its turn has earned it.
    fn conclude(&mut self) -> Phase {
        let (Turn { node, priority, .. }, stages) = (self.turn, &self.engine.stages);
        let is_over = stages.is_done() || stages.steps >= self.settings.max_steps;
        // A failure that came in just now may have broken the pair that it found.
        let has_changed = self.tree.is_outdated()
            || self.pending.has_any()
            || self.shared.health.has(News::Failure);
        let is_final = is_over && !has_changed;
        let is_spent = priority != Priority::Urgent && stages.steps >= self.quota(priority);
        self.learn();
        if is_over || !self.is_overtaken() {
            self.schedule.note_progress();
        }
        if self.is_proven() {
            self.notes.apply(node, Event::Proven);
        } else if let Some(Unplaced { hops, .. }) = self.turn.unplaced {
            let event = if is_final { Event::NoRoom } else { Event::NoRoomSoFar };
            self.notes.apply_with_wanted(node, event, hops);
        } else if is_final && self.turn.held.is_some() {
            self.notes.apply(node, Event::GaveUp);
        }
        if is_spent && self.notes.state(node).is_due() {
            self.schedule.note_unfinished();
        } else {
            self.requeue(node);
        }
        Phase::Over
    }

    /// Notes what the search has proven about pairs that share as much as the stored one. A bound on
    /// the cost is for the weights that the drifts start from, so it counts only if those still hold.
    fn learn(&mut self) {
        let (node, record) = (self.turn.node, self.engine.record());
        let found = if self.pending.has_new_weights() { 0 } else { record.bound.min(record.cost) };
        let found = Some(found.try_into().unwrap_or(u32::MAX));
        if record.allowance == self.notes.shared(node).into() && found > self.notes.bound(node) {
            self.notes.set_bound(node, found);
            self.notes.mark(node, Mark::PredatesLosses, false);
        }
    }

    fn is_proven(&self) -> bool {
        let bound = self.notes.bound(self.turn.node);
        self.turn.held.zip(bound).is_some_and(|(held, bound)| self.settings.is_good(held, bound))
    }
}
