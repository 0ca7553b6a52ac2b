//! One destination's turn: a search that starts from the pair that it has.
//!
//! The search is told that it already has a pair somewhat cheaper than the stored one, so most end
//! at their first bound. It may run on while weights change and elements fail, since what it finds
//! is measured and checked again when it is stored.

use super::Planner;
use super::placing::{Find, Placed};
use super::settings::InUse;
use super::shared::{Shape, Slot};
use super::state::{Event, State};
use super::way_round::Attempt;
use crate::search::planning::{IN_HAND, Look};
use crate::search::{BEST, Rating, Record};

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub node: u16,
    priority: Priority,
    phase: Phase,
    /// Of the stored pair, when it was last measured.
    held: Option<Rating>,
    /// The best pair so far, if the pool had no room for it.
    unplaced: Option<Unplaced>,
    /// The id of the route that was in use, if this turn has stored a pair without it.
    displaced: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    /// The turn ends as soon as the pair shares least.
    Urgent,
    /// It goes on whatever else becomes urgent.
    Owed,
    /// It ends when other work becomes urgent.
    Low,
}

/// A turn goes through these in order, but skips those that it has no use for. Each can take several
/// slices.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// It looks for one route, because it has none or all are doubted.
    FindWayRound(Attempt),
    PlaceWayRound {
        shared: u16,
    },
    FindFirstPair,
    /// A lone route stays in use if it has a good enough partner.
    FindPartner,
    PlacePartner {
        shared: u16,
    },
    PlaceFirstPair,
    Improve,
    PlaceBestPair,
}

#[derive(Clone, Copy)]
struct Unplaced {
    rating: Rating,
    hops: u16,
}

impl Turn {
    pub fn is_on_way_round(&self) -> bool {
        matches!(self.phase, Phase::FindWayRound(_) | Phase::PlaceWayRound { .. })
    }
}

impl Planner<'_> {
    /// Starts a turn, unless the stored bound still proves the stored pair good. The tree is fresh.
    pub(super) fn begin_turn(&mut self, node: u16, priority: Priority) {
        let mut turn = Turn {
            node,
            priority,
            phase: Phase::FindFirstPair,
            held: None,
            unplaced: None,
            displaced: None,
        };
        let phase = match self.begin_way_round(node) {
            Some(phase) => Some(phase),
            None => self.begin_search(&mut turn),
        };
        self.move_on(turn, phase);
    }

    /// Does the next part of the turn. A search gets up to `steps`.
    pub(super) fn go_on(&mut self, mut turn: Turn, steps: u64) {
        // The news is read often enough for a failure not to wait long.
        let steps = steps.min(self.pass() as u64);
        let phase = turn.phase;
        let next = match phase {
            Phase::FindWayRound(attempt) => {
                self.find_way_round(turn.node, attempt).or_else(|| self.begin_search(&mut turn))
            }
            Phase::PlaceWayRound { shared } => {
                self.place_way_round(turn.node, shared).or_else(|| self.begin_search(&mut turn))
            }
            Phase::FindFirstPair => self.find_first_pair(turn.node, steps),
            Phase::FindPartner => Some(match self.in_workspace(|work, _| work.find_partner()) {
                Look::Found(shared) => {
                    Phase::PlacePartner { shared: Rating::new(shared, 0).shared }
                }
                Look::Missing => Phase::PlaceFirstPair,
                Look::Unfinished => Phase::FindPartner,
            }),
            Phase::PlacePartner { shared } if self.offer(&mut turn, IN_HAND, shared) => {
                Some(Phase::PlaceFirstPair)
            }
            Phase::PlaceFirstPair if self.offer_best(&mut turn) => self.aim_higher(&turn),
            Phase::Improve => Some(self.improve(turn.priority, steps)),
            Phase::PlaceBestPair if self.offer_best(&mut turn) => self.conclude(&turn),
            // Room is still being made.
            _ => Some(phase),
        };
        self.move_on(turn, next);
    }

    /// Ends the turn now, with whatever it has found that can be stored at once.
    pub(super) fn cut_short(&mut self, mut turn: Turn) {
        if matches!(turn.phase, Phase::PlaceFirstPair | Phase::Improve | Phase::PlaceBestPair) {
            self.offer_best(&mut turn);
        }
        self.report(turn.node);
        self.drop_turn();
    }

    fn move_on(&mut self, turn: Turn, phase: Option<Phase>) {
        self.schedule.turn = phase.map(|phase| Turn { phase, ..turn });
        if phase.is_none() {
            self.report(turn.node);
        }
    }

    fn begin_search(&mut self, turn: &mut Turn) -> Option<Phase> {
        let node = turn.node;
        let has_pair = matches!(self.shared.service(node).shape(), Shape::Twin | Shape::Two);
        match self.notes.state(node) {
            State::Improvised => return None,
            State::Uncounted => {
                self.aim_at(node);
                self.recount(node);
            }
            // It needs a place for its bound again.
            State::Cramped { .. } if has_pair => {
                self.notes.apply(node, Event::Paired { shared: self.notes.get(node).shared() });
            }
            _ => {}
        }
        turn.held = if has_pair { self.rate_stored(node) } else { None };
        if self.prove(turn) {
            return None;
        }
        self.aim_at(node);
        Some(Phase::FindFirstPair)
    }

    fn find_first_pair(&mut self, node: u16, steps: u64) -> Option<Phase> {
        self.search(steps, |record| record.has_routes);
        if !self.engine.record().has_routes {
            if !self.engine.stages.is_done() {
                return Some(Phase::FindFirstPair);
            }
            self.notes.apply(node, Event::NoRoute);
            return None;
        }
        let is_lone = self.shared.service(node).shape() == Shape::Lone;
        let Some(survivor) = self.shared.route(node, Slot::First).filter(|_| is_lone) else {
            return Some(Phase::PlaceFirstPair);
        };
        self.engine.take_in_hand(&self.network, self.workspace, &mut survivor.backwards());
        self.spend(self.shared.pool.used(node));
        Some(Phase::FindPartner)
    }

    /// Has the search look only for a pair that would be worth a change, unless the turn is over.
    fn aim_higher(&mut self, turn: &Turn) -> Option<Phase> {
        let Some(best) = turn.unplaced.map(|it| it.rating).or(turn.held) else {
            return self.conclude(turn);
        };
        let mut mark = self.settings.mark_to_beat(best);
        if self.schedule.is_first_try() {
            // A bound that is only just enough would be lost to the next jitter.
            let margin = (best.cost - mark.cost) as u32;
            mark.cost += u64::from(margin - margin.div_ceil(4));
        }
        let record = self.engine.record();
        let found = Rating::new(record.shared, record.cost);
        self.engine.look_only_below(if found.shared == best.shared {
            mark.min(found)
        } else {
            mark
        });
        self.learn(turn.node);
        let is_safe = turn.priority == Priority::Urgent && self.engine.record().shares_least();
        if is_safe || self.is_proven(turn) { self.conclude(turn) } else { Some(Phase::Improve) }
    }

    fn improve(&mut self, priority: Priority, steps: u64) -> Phase {
        let is_overtaken = priority == Priority::Low && self.schedule.has_urgent();
        let left = if is_overtaken {
            0
        } else {
            self.quota(priority).saturating_sub(self.engine.stages.steps)
        };
        let is_enough =
            if priority == Priority::Urgent { Record::shares_least } else { |_: &Record| false };
        self.search(steps.min(left), is_enough);
        let is_over = left == 0 || self.engine.stages.is_done() || is_enough(self.engine.record());
        if is_over { Phase::PlaceBestPair } else { Phase::Improve }
    }

    fn search(&mut self, steps: u64, is_enough: fn(&Record) -> bool) {
        self.steps += self.engine.run_until(&self.network, self.workspace, steps, is_enough);
        let label_bytes = self.engine.stages.label_bytes().try_into().unwrap_or(u32::MAX);
        self.tally.label_bytes = self.tally.label_bytes.max(label_bytes);
    }

    /// Gives the destination the state that its turn has earned it. There is no next phase.
    fn conclude(&mut self, turn: &Turn) -> Option<Phase> {
        let (node, stages) = (turn.node, &self.engine.stages);
        let is_over = stages.is_done() || stages.steps >= self.settings.max_steps;
        let is_final = is_over && !self.schedule.is_disturbed() && !self.pending.has_any();
        let is_spent =
            turn.priority != Priority::Urgent && stages.steps >= self.quota(turn.priority);
        self.learn(node);
        self.schedule.repairs_in_a_row = 0;
        if self.prove(turn) {
            return None;
        }
        if let Some(Unplaced { hops, .. }) = turn.unplaced {
            self.notes.apply(node, Event::NoRoom { wanted: hops, is_final });
        } else if is_final && turn.held.is_some() {
            self.notes.apply(node, Event::GaveUp);
        }
        if is_spent && self.notes.state(node).is_due() {
            // It waits for a later round, which brings new bounds or a larger quota.
            self.schedule.is_unfinished = true;
        } else {
            self.requeue(node);
        }
        None
    }

    /// As [`Planner::offer`], for the best pair of the search if it has one.
    fn offer_best(&mut self, turn: &mut Turn) -> bool {
        if self.schedule.is_disturbed() {
            turn.held = self.rate_stored(turn.node);
        }
        let record = self.engine.record();
        !record.has_routes || self.offer(turn, BEST, Rating::new(record.shared, 0).shared)
    }

    /// Stores the pair at one of the engine's slots, if it is worth a change and the pool has room.
    /// Returns false if that must be tried again.
    fn offer(&mut self, turn: &mut Turn, slot: usize, shared: u16) -> bool {
        let (node, find) = (turn.node, Find { favourite: turn.displaced, ..self.pair_at(slot) });
        let rating = Rating { shared, cost: find.costs[0].max(find.costs[1]) };
        if !self.settings.is_better(rating, turn.held) {
            return true;
        }
        let in_use = self.held_route(node);
        match self.place(node, &find) {
            Placed::Stored => {
                if turn.displaced.is_none() && in_use.is_some() && in_use != self.held_route(node) {
                    // A better pair may have that route again, and only this turn will know it.
                    (turn.displaced, turn.priority) = (in_use, Priority::Owed);
                }
                self.notes.apply(node, Event::Paired { shared });
                turn.held = Some(rating);
                turn.unplaced =
                    turn.unplaced.filter(|it| self.settings.is_better(it.rating, turn.held));
            }
            Placed::NoRoom => {
                if self.settings.is_better(rating, turn.unplaced.map(|it| it.rating)) {
                    turn.unplaced = Some(Unplaced { rating, hops: self.hops_of(&find) as u16 });
                }
                return slot != BEST || self.replace_dear_lone(node, &find);
            }
            Placed::NotYet => return false,
            Placed::Broken => {}
        }
        true
    }

    /// The id of the stored route that is in use, under [`InUse::Held`].
    fn held_route(&self, node: u16) -> Option<u32> {
        let slot = self
            .shared
            .service(node)
            .preferred()
            .filter(|_| self.settings.in_use == InUse::Held)?;
        Some(self.shared.route(node, slot)?.id())
    }

    /// With no room for a pair, a lone route that has become too dear gives way to the pair's first.
    /// Returns false if that must be tried again.
    fn replace_dear_lone(&mut self, node: u16, pair: &Find) -> bool {
        if self.shared.service(node).shape() != Shape::Lone {
            return true;
        }
        let (alone, dearer) =
            (self.measure_stored(node, Slot::First), pair.costs[0].max(pair.costs[1]));
        let is_dear = self.settings.is_better(Rating::new(0, dearer), Some(Rating::new(0, alone)));
        !is_dear || self.place(node, &Find { shape: Shape::Lone, ..*pair }) != Placed::NotYet
    }

    /// Notes what the search has proven about pairs that share as much as the stored one. A bound on
    /// the cost is for the weights that the drifts start from, so it counts only if those still hold.
    fn learn(&mut self, node: u16) {
        let (record, has_new_weights) = (self.engine.record(), self.pending.has_new_weights());
        let found = if has_new_weights { 0 } else { record.bound.min(record.cost) };
        let found = Some(found.try_into().unwrap_or(u32::MAX));
        self.notes.update(node, |note| {
            if record.allowance == note.shared().into() && found > note.bound {
                (note.bound, note.predates_losses) = (found, false);
            }
        });
    }

    fn is_proven(&self, turn: &Turn) -> bool {
        let bound = self.notes.get(turn.node).bound;
        turn.held.zip(bound).is_some_and(|(held, bound)| self.settings.is_good(held, bound))
    }

    /// If the stored pair is known to be good, it needs no more work.
    fn prove(&mut self, turn: &Turn) -> bool {
        let is_proven = self.is_proven(turn);
        if is_proven {
            self.notes.apply(turn.node, Event::Proven);
        }
        is_proven
    }
}
