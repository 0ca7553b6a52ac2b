//! One destination's turn: a search for a pair that beats the one that it has.
//!
//! The search is told that it already has a pair somewhat cheaper than the stored one, so most end
//! at their first bound. It may run on while weights change and elements fail, since what it finds
//! is measured and checked again when it is stored.

mod offer;
mod way_round;

use core::num::NonZeroU16;

use super::destinations::{Destinations, Event, State};
use super::searcher::{Searcher, narrow};
use super::shared::{News, Shape};
use crate::search::planning::{IN_HAND, Look};
use crate::search::{Rating, Record};
use way_round::{Attempt, WayRound};

/// Where the turn that is under way stands between two slices, or else the latest.
pub(super) struct Turn {
    node: u16,
    priority: Priority,
    phase: Phase,
    way_round: WayRound,
    /// Whether the engine's best pair waits for the end of the search.
    is_deferring: bool,
    upset: Upset,
    /// Of the stored pair, when it was last measured.
    stored_cost: u64,
    /// The best pair so far, if the pool had no room for it.
    unplaced: Option<Unplaced>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    /// The turn ends as soon as the pair shares least.
    Urgent,
    /// It goes on whatever else becomes urgent.
    Firm,
    /// It ends when other work becomes urgent.
    Yielding,
}

/// The most that changes have done to a turn since it began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Upset {
    None,
    /// The network is not what it was.
    Outdated,
    /// A pair that it found had failed before it could be stored.
    LostAFind,
}

/// A turn goes through these in order, but skips those that it has no use for. Each can take several
/// slices.
#[derive(Clone, Copy)]
enum Phase {
    Start,
    FindWayRound(Attempt),
    PlaceWayRound {
        overlap: u16,
    },
    /// The stored bound may still prove the stored pair good. This is short, and ends the job before it.
    Review,
    FindFirstPair,
    /// The route in use stays if it has a good enough partner.
    FindPartner,
    PlacePartner {
        overlap: u16,
    },
    PlaceFirstPair,
    Improve,
    PlaceBestPair,
    /// A change has spoilt its search.
    Abandoned,
    Over(Ending),
}

/// Why a turn is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// It got as far as it meant to.
    Finished,
    /// Other work or a change came in between.
    CutShort,
    /// Its search needs a larger quota.
    OutOfQuota,
}

#[derive(Clone, Copy)]
struct Unplaced {
    rating: Rating,
    hops: NonZeroU16,
}

/// What a search has come to, when its turn ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The stored pair is proven good.
    Proven,
    /// Another search would find no more.
    Final,
    Unfinished(Ending),
}

/// What the rest of the planner grants a turn, for one job.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// The most steps for this job, and for the whole search.
    pub slice: usize,
    pub quota: u64,
    pub has_urgent_work: bool,
    pub is_first_try: bool,
    pub is_starved: bool,
    pub has_new_ways: bool,
    pub has_new_weights: bool,
}

/// A turn, and all that it works with.
struct Step<'a, 'm> {
    turn: &'a mut Turn,
    searcher: &'a mut Searcher<'m>,
    destinations: &'a mut Destinations<'m>,
    terms: &'a Terms,
}

impl Turn {
    pub const NONE: Self =
        Self { phase: Phase::Over(Ending::Finished), ..Self::new(0, Priority::Urgent) };

    /// No tree is broken.
    pub const fn new(node: u16, priority: Priority) -> Self {
        Self {
            node,
            priority,
            phase: Phase::Start,
            way_round: WayRound::NotSought,
            upset: Upset::None,
            stored_cost: 0,
            is_deferring: false,
            unplaced: None,
        }
    }

    /// Whose turn it is, if one is under way.
    pub fn node(&self) -> Option<u16> {
        (!matches!(self.phase, Phase::Over(_))).then_some(self.node)
    }

    pub fn priority(&self) -> Priority {
        self.priority
    }

    /// Whether its next job takes several passes that cannot be parted.
    pub fn has_long_job(&self) -> bool {
        matches!(self.phase, Phase::FindFirstPair)
    }

    pub fn note_change(&mut self) {
        self.upset = self.upset.max(Upset::Outdated);
    }

    /// Has its next job end it. A later round takes the destination up again.
    pub fn abandon(&mut self) {
        if self.node().is_some() {
            self.phase = Phase::Abandoned;
        }
    }

    /// Whether it has anything in the engine.
    pub fn has_engine(&self) -> bool {
        !matches!(self.phase, Phase::Start | Phase::Abandoned | Phase::Over(_))
    }

    /// Does the next part of the turn. If that was the last, it returns whose turn has ended, and why.
    pub fn go_on<'m>(
        &mut self,
        searcher: &mut Searcher<'m>,
        destinations: &mut Destinations<'m>,
        terms: &Terms,
    ) -> Option<(u16, Ending)> {
        loop {
            let had_lost_a_find = self.upset == Upset::LostAFind;
            self.phase = Step { turn: self, searcher, destinations, terms }.next_phase();
            match self.phase {
                // A link that flaps can be up whenever a turn starts, so one search starts while it is down.
                _ if self.upset == Upset::LostAFind && !had_lost_a_find => {
                    self.phase = Phase::Review
                }
                Phase::Review => {}
                Phase::Over(ending) => return Some((self.node, ending)),
                _ => return None,
            }
        }
    }
}

impl Step<'_, '_> {
    fn next_phase(&mut self) -> Phase {
        let phase = self.turn.phase;
        match phase {
            Phase::Abandoned => Phase::Over(Ending::CutShort),
            Phase::Start if self.needs_way_round() => self.begin_way_round(),
            Phase::Start => Phase::Review,
            // All its routes have come to be distrusted since the last slice, or are trusted again.
            _ if self.state().is_distrusted() != (self.turn.way_round == WayRound::ForDistrust) => {
                Phase::Over(Ending::CutShort)
            }
            Phase::FindWayRound(attempt) => self.find_way_round(attempt),
            Phase::PlaceWayRound { overlap } => self.place_way_round(overlap),
            Phase::Review => self.review(),
            Phase::FindFirstPair => self.find_first_pair(),
            Phase::FindPartner => self.find_partner(),
            Phase::PlacePartner { overlap } if self.offer(IN_HAND, overlap) => {
                Phase::PlaceFirstPair
            }
            Phase::PlaceFirstPair if self.offer_best() => self.aim_higher(),
            Phase::Improve if self.improve() => Phase::PlaceBestPair,
            Phase::PlaceBestPair if self.offer_best() => self.conclude(),
            unfinished => unfinished,
        }
    }

    fn state(&self) -> State {
        self.destinations.notes().state(self.turn.node)
    }

    fn shape(&self) -> Shape {
        self.destinations.shared.service(self.turn.node).shape()
    }

    fn apply(&mut self, event: Event) {
        self.destinations.apply(self.turn.node, event);
    }

    fn review(&mut self) -> Phase {
        let node = self.turn.node;
        let state = self.state();
        if state == State::Improvised {
            return Phase::Over(Ending::Finished);
        }
        // A cramped destination gets a place for its bound again by this.
        if self.shape().is_pair() && (state.is_urgent() || state.is_cramped()) {
            let overlap = self.searcher.count_overlap(&self.destinations.shared, node);
            self.apply(Event::Paired { overlap });
        }
        self.turn.is_deferring = false;
        self.measure_stored();
        if self.is_proven() {
            self.apply(Event::Proven);
            return Phase::Over(Ending::Finished);
        }
        self.searcher.aim_at(node);
        Phase::FindFirstPair
    }

    fn measure_stored(&mut self) {
        self.turn.stored_cost =
            self.searcher.measure_stored(&self.destinations.shared, self.turn.node);
    }

    /// Of the stored pair, if there is one.
    fn stored(&self) -> Option<Rating> {
        let shared = self.destinations.notes().overlap(self.turn.node);
        self.shape().is_pair().then_some(Rating { shared, cost: self.turn.stored_cost })
    }

    fn find_first_pair(&mut self) -> Phase {
        self.searcher.search(self.terms.slice, |record| record.has_routes);
        let engine = self.searcher.engine();
        if !engine.record().has_routes {
            if !engine.stages.is_done() {
                return Phase::FindFirstPair;
            }
            self.apply(Event::NoRoute);
            return Phase::Over(Ending::Finished);
        }
        let Some(slot) = self.slot_to_partner() else { return Phase::PlaceFirstPair };
        let route = self.destinations.shared.route(self.turn.node, slot);
        self.searcher.in_workspace(&mut |work, stages| {
            stages.return_to_root(work);
            work.load(IN_HAND, &mut route.clone());
        });
        Phase::FindPartner
    }

    fn find_partner(&mut self) -> Phase {
        let mut look = Look::Missing;
        self.searcher.in_workspace(&mut |work, _| look = work.find_partner());
        match look {
            Look::Found { overlap } => Phase::PlacePartner { overlap },
            Look::Missing => Phase::PlaceFirstPair,
            Look::Unfinished => Phase::FindPartner,
        }
    }

    /// Has the search look only for a pair that would be worth a change, unless the turn is over.
    fn aim_higher(&mut self) -> Phase {
        if self.stored().is_none() && self.turn.is_deferring {
            // The route in use needs some partner while the search goes on.
            return self.begin_way_round();
        }
        let found = self.searcher.engine().rating();
        let waiting = if self.turn.is_deferring {
            Some(found)
        } else {
            self.turn.unplaced.map(|it| it.rating)
        };
        let Some(best) = waiting.or(self.stored()) else {
            return self.conclude();
        };
        let mut mark = self.searcher.settings.mark_to_beat(best);
        if self.terms.is_first_try {
            // A bound that is only just enough would be lost to the next jitter.
            let margin = (best.cost - mark.cost) as u32;
            mark.cost += u64::from(margin - margin.div_ceil(4));
        }
        if found.shared == best.shared {
            mark.cost = found.cost.min(mark.cost);
        }
        self.searcher.look_only_below(mark);
        self.learn();
        let shares_least = self.searcher.engine().record().shares_least();
        let is_safe = self.turn.priority == Priority::Urgent && shares_least;
        if is_safe || self.is_proven() { self.conclude() } else { Phase::Improve }
    }

    /// Returns whether the search has gone as far as it should.
    fn improve(&mut self) -> bool {
        let left = self.terms.quota.saturating_sub(self.searcher.engine().stages.steps);
        if self.is_overtaken() || left == 0 {
            return true;
        }
        let is_urgent = self.turn.priority == Priority::Urgent;
        let is_enough = if is_urgent { Record::shares_least } else { |_: &Record| false };
        self.searcher.search(left.min(self.terms.slice as u64) as usize, is_enough);
        let engine = self.searcher.engine();
        engine.stages.is_done() || is_enough(engine.record())
    }

    fn is_overtaken(&self) -> bool {
        self.turn.priority == Priority::Yielding && self.terms.has_urgent_work
    }

    fn is_search_over(&self) -> bool {
        let stages = &self.searcher.engine().stages;
        stages.is_done() || stages.steps >= self.searcher.settings.max_steps
    }

    fn outcome(&self) -> Outcome {
        // A failure that came in just now may have broken the pair that it found.
        let has_changed = self.turn.upset != Upset::None
            || self.terms.has_new_ways
            || self.terms.has_new_weights
            || self.destinations.shared.health.has(News::Failure);
        let is_spent = self.searcher.engine().stages.steps >= self.terms.quota;
        match self.is_search_over() {
            _ if self.is_proven() => Outcome::Proven,
            true if !has_changed => Outcome::Final,
            _ if is_spent && self.turn.priority != Priority::Urgent => {
                Outcome::Unfinished(Ending::OutOfQuota)
            }
            false if self.is_overtaken() => Outcome::Unfinished(Ending::CutShort),
            _ => Outcome::Unfinished(Ending::Finished),
        }
    }

    /// Gives the destination the state that its turn has earned it.
    fn conclude(&mut self) -> Phase {
        self.learn();
        let outcome = self.outcome();
        match (outcome, self.turn.unplaced.map(|it| it.hops.get())) {
            (Outcome::Proven, _) => self.apply(Event::Proven),
            (Outcome::Final, Some(wanted)) => self.apply(Event::NoRoom { wanted }),
            (Outcome::Final, None) if self.stored().is_some() => self.apply(Event::GaveUp),
            (Outcome::Unfinished(_), Some(wanted)) => self.apply(Event::NoRoomSoFar { wanted }),
            (_, None) => {}
        }
        Phase::Over(if let Outcome::Unfinished(ending) = outcome {
            ending
        } else {
            Ending::Finished
        })
    }

    /// Notes what the search has proven about pairs that share as much as the stored one. A bound on
    /// the cost is for the weights that the drifts start from, so it counts only if those still hold.
    fn learn(&mut self) {
        let record = self.searcher.engine().record();
        let found = if self.terms.has_new_weights { 0 } else { record.bound.min(record.cost) };
        if record.allowance == self.destinations.notes().overlap(self.turn.node).into() {
            self.destinations.raise_bound(self.turn.node, narrow(found));
        }
    }

    fn is_proven(&self) -> bool {
        let bound = self.destinations.notes().bound(self.turn.node);
        self.stored()
            .zip(bound)
            .is_some_and(|(stored, it)| self.searcher.settings.is_good(stored, it))
    }
}
