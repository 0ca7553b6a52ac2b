//! The start of a turn for a destination that needs one route before it needs a pair: one that the
//! tree does not reach, or whose routes are all doubted.
//!
//! The first attempt finds the route that overlaps the doubted ones least. That can be one of them,
//! if it is short and the others cross it. A few further attempts then each close one edge of every
//! doubted route. A destination remembers only the routes that it has, so when those that it was
//! given this way are doubted too, ties go by lot. Every way then gets its turn in the end.

use super::Planner;
use super::placing::{Find, Placed};
use super::shared::{Shape, Shared, Slot};
use super::state::{Event, State};
use super::turn::Phase;
use crate::search::planning::{IN_HAND, Look};
use crate::search::{Rating, Workspace, occupancy};
use crate::shortest::Tolls;

const ATTEMPTS: u8 = 8;

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    number: u8,
    tolls: Tolls,
}

/// Each of these returns the next phase, or `None` for the turn to go on with a pair.
impl Planner<'_> {
    pub(super) fn begin_way_round(&mut self, node: u16) -> Option<Phase> {
        let is_doubted = matches!(self.notes.state(node), State::Doubted { .. });
        (is_doubted || self.lacks_route(node)).then(|| self.begin_attempt(node, 0))
    }

    /// Whether it has no route, although there may be one that the tree cannot give.
    pub(super) fn lacks_route(&self, node: u16) -> bool {
        !self.is_tree_shortest()
            && self.shared.service(node).shape() == Shape::Empty
            && self.shared.route(node, Slot::Tree).is_none()
    }

    fn begin_attempt(&mut self, node: u16, number: u8) -> Phase {
        let seed = self.steps as u16;
        self.aim_at(node);
        self.schedule.has_fresh_marks = false;
        self.in_workspace(|work, shared| {
            for slot in Slot::ALL.into_iter().filter(|&slot| shared.service(node).doubts(slot)) {
                if let Some(route) = shared.route(node, slot) {
                    work.load(IN_HAND, &mut route.backwards());
                    work.shun((number > 0).then(|| Tolls::draw(seed, slot as u16)));
                }
            }
        });
        let is_by_lot = self.notes.state(node) == State::Doubted { was_improvised: true };
        Phase::FindWayRound(Attempt { number, tolls: Tolls { lot: is_by_lot.then_some(seed) } })
    }

    pub(super) fn find_way_round(&mut self, node: u16, attempt: Attempt) -> Option<Phase> {
        let is_new = match self.in_workspace(|work, _| work.find_way_round(attempt.tolls)) {
            Look::Unfinished => return Some(Phase::FindWayRound(attempt)),
            Look::Missing if attempt.number == 0 => return self.give_up_way_round(node),
            Look::Missing => false,
            Look::Found(()) => {
                let route = self.shared.found(self.engine.hops(self.workspace, IN_HAND));
                !self.shared.is_doubted(node, route)
            }
        };
        if is_new {
            let shared = self.in_workspace(|work, shared| add_last_resort(work, shared, node));
            Some(Phase::PlaceWayRound { shared: Rating::new(shared, 0).shared })
        } else if attempt.number + 1 < ATTEMPTS {
            Some(self.begin_attempt(node, attempt.number + 1))
        } else {
            self.give_up_way_round(node)
        }
    }

    /// Stores the new route with its last resort, or else alone, or else in others' backups' room.
    pub(super) fn place_way_round(&mut self, node: u16, shared: u16) -> Option<Phase> {
        let mut find = self.pair_at(IN_HAND);
        if find.shape == Shape::Twin || !self.has_room_for(node, self.hops_of(&find)) {
            find = Find { shape: Shape::Lone, ..find };
        }
        match self.place(node, &find) {
            Placed::Stored => {
                if matches!(self.notes.state(node), State::Doubted { .. }) {
                    self.notes.apply(node, Event::Improvised { shared });
                }
                self.schedule.repairs_in_a_row = 0;
                None
            }
            Placed::NotYet => Some(Phase::PlaceWayRound { shared }),
            Placed::NoRoom if self.evict_backups(node, self.hops_of(&find)) => {
                Some(Phase::PlaceWayRound { shared })
            }
            Placed::NoRoom => self.give_up_way_round(node),
            Placed::Broken => Some(self.begin_attempt(node, 0)),
        }
    }

    fn give_up_way_round(&mut self, node: u16) -> Option<Phase> {
        self.notes.apply(node, Event::NoWayRound);
        None
    }
}

/// Puts the stored route that was doubted last beside the new one, or the new one itself if there is
/// none. Returns how much they share.
fn add_last_resort(work: &mut Workspace<'_>, shared: &Shared<'_>, node: u16) -> u32 {
    // The latest report moved the traffic off it.
    let is_on_second = shared.service(node).preferred() == Some(Slot::Second);
    let second = shared.route(node, Slot::Second).filter(|_| !is_on_second);
    match second.or(shared.route(node, Slot::First)) {
        Some(route) => work.load(IN_HAND + 1, &mut route.backwards()),
        None => work.paths.copy(IN_HAND, IN_HAND + 1),
    }
    occupancy::count_shared(work)
}
