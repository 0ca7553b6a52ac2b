//! The start of a turn for a destination that needs one more route before it needs the best pair: the
//! tree does not reach it, or its routes are all doubted, or changes leave no time for a search.
//!
//! The first attempt finds the route that overlaps the doubted ones least. That can be one of them,
//! if it is short and the others cross it. A few further attempts then each close one edge of every
//! doubted route. A destination remembers only the routes that it has, so when those that it was
//! given this way are doubted too, ties go by lot. Every way then gets its turn in the end.

use super::Planner;
use super::phase::{Attempt, Phase};
use super::placing::Placed;
use super::shared::{Shape, Shared, Slot, id_of_found};
use super::state::{Event, State};
use crate::parts;
use crate::search::Workspace;
use crate::search::planning::{IN_HAND, Look};
use crate::shortest::Tolls;

const ATTEMPTS: u8 = 8;

impl Planner<'_> {
    /// Whether it has no route, although there may be one that the tree cannot give.
    pub(super) fn lacks_route(&self, node: u16) -> bool {
        !self.is_tree_shortest()
            && !self.shared.has_route(node, Slot::First)
            && !self.shared.has_route(node, Slot::Tree)
    }

    /// A first pair with hyperarcs takes more passes than a starved slice has, but a partner takes one.
    pub(super) fn needs_way_round(&self, node: u16) -> bool {
        let is_hurried = self.network.has_hyperarcs() && self.schedule.is_starved();
        let state = self.notes.state(node);
        state.is_doubted() || self.lacks_route(node) || is_hurried && state == State::Unpaired
    }

    pub(super) fn begin_attempt(&mut self, number: u8) -> Phase {
        let (node, seed) = (self.turn.node, self.steps as u16);
        self.aim_at(node);
        self.has_fresh_marks = false;
        self.in_workspace(&mut |work, _, shared| {
            for slot in Slot::ALL {
                let is_doubted = shared.service(node).doubts(slot);
                if is_doubted || parts::HYPERARCS && last_resort(shared, node) == Some(slot) {
                    work.load(IN_HAND, &mut shared.route(node, slot));
                    work.shun((number > 0).then(|| Tolls::draw(seed, slot as u16)));
                }
            }
        });
        let is_by_lot = self.notes.state(node) == State::DoubtedAgain;
        Phase::FindWayRound(Attempt { number, tolls: Tolls { lot: is_by_lot.then_some(seed) } })
    }

    pub(super) fn find_way_round(&mut self, attempt: Attempt) -> Phase {
        let (node, mut look) = (self.turn.node, Look::Missing);
        self.in_workspace(&mut |work, _, shared| {
            look = match work.find_way_round(attempt.tolls) {
                Look::Found { .. }
                    if shared.is_doubted(node, id_of_found(work.paths.hops(IN_HAND))) =>
                {
                    Look::Missing
                }
                Look::Found { .. } => Look::Found { shared: add_last_resort(work, shared, node) },
                other => other,
            };
        });
        match look {
            Look::Found { shared } => Phase::PlaceWayRound { shared },
            Look::Unfinished => Phase::FindWayRound(attempt),
            Look::Missing
                if self.notes.state(node).is_doubted() && attempt.number + 1 < ATTEMPTS =>
            {
                self.begin_attempt(attempt.number + 1)
            }
            Look::Missing => self.give_up_way_round(),
        }
    }

    /// Stores the new route with its last resort, or else alone, or else in others' backups' room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn place_way_round(&mut self, shared: u16) -> Phase {
        let (node, mut find) = (self.turn.node, self.pair_at(IN_HAND));
        if find.shape == Shape::Twin || !self.has_room_for(node, self.hops_of(&find)) {
            if !self.notes.state(node).is_doubted() && !self.lacks_route(node) {
                return Phase::Review;
            }
            find.shape = Shape::Lone;
        }
        match self.place(&find) {
            Placed::Stored => {
                let is_first_pair =
                    find.shape == Shape::Two && !self.notes.state(node).is_doubted();
                let event = if is_first_pair { Event::Paired } else { Event::FoundWayRound };
                self.notes.apply_with_shared(node, event, shared);
                self.schedule.note_progress();
                Phase::Review
            }
            Placed::NotYet => Phase::PlaceWayRound { shared },
            Placed::Broken => {
                self.requeue(node);
                Phase::Over
            }
            Placed::NoRoom => {
                if self.evict_backups(node, self.hops_of(&find)) {
                    return Phase::PlaceWayRound { shared };
                }
                self.tally.has_waiting_doubts |= self.notes.state(node).is_doubted();
                self.give_up_way_round()
            }
        }
    }

    fn give_up_way_round(&mut self) -> Phase {
        self.notes.apply(self.turn.node, Event::NoWayRound);
        Phase::Review
    }
}

/// The route that stays beside a new one. Of a pair it is the one that the latest report moved the
/// traffic off.
fn last_resort(shared: &Shared<'_>, node: u16) -> Option<Slot> {
    let is_on_second = shared.service(node).preferred() == Some(Slot::Second);
    let mut slots = [Slot::Second, Slot::First, Slot::Tree].into_iter().skip(is_on_second.into());
    slots.find(|&slot| shared.has_route(node, slot))
}

/// Puts that beside the new route, or the new one itself if there is none. Returns how much they share.
fn add_last_resort(work: &mut Workspace<'_>, shared: &Shared<'_>, node: u16) -> u16 {
    match last_resort(shared, node) {
        Some(slot) => work.load(IN_HAND + 1, &mut shared.route(node, slot)),
        None => work.paths.copy(IN_HAND, IN_HAND + 1),
    }
    work.count_shared()
}
