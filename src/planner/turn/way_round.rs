//! The start of a turn for a destination that needs one more route before it needs the best pair: no
//! tree reaches it, or its routes are all distrusted, or the search for its pair may take long.
//!
//! It first gets the route that overlaps those it has least. If that is lost too, it goes by *blame*. Each
//! lost route adds to the blame of its edges, for all destinations, and the next route is the one with the
//! least. Lots vary that, so that no way is left out for good.

use super::{Ending, Phase, Step};
use crate::planner::destinations::{Event, Placed, State};
use crate::planner::shared::{Shape, Shared, Slot, id_of_found};
use crate::search::planning::{IN_HAND, Look};
use crate::shortest::Tolls;

/// Whether a turn has looked for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WayRound {
    NotSought,
    /// It is doing so now, because all routes are distrusted.
    ForDistrust,
    Sought,
}

/// One try at a route.
#[derive(Clone, Copy)]
pub(super) enum Attempt {
    LeastOverlap,
    /// One hop of the route that was lost last is closed, by lot, so that the new one differs. If that
    /// leaves no way, the next is tried.
    LeastBlame {
        lot: u16,
        tried: u16,
    },
}

impl Step<'_, '_> {
    /// A first pair with hyperarcs takes more passes than a starved slice has, but a partner takes one.
    pub(super) fn needs_way_round(&self) -> bool {
        let is_hurried = self.searcher.network.has_hyperarcs() && self.terms.is_starved;
        self.lacks_route() || is_hurried && self.state() == State::Unpaired
    }

    /// Whether it has no route that it can rely on.
    fn lacks_route(&self) -> bool {
        self.state().is_distrusted()
            || self.destinations.lacks_route(self.turn.node, &self.searcher.network)
    }

    pub(super) fn begin_way_round(&mut self) -> Phase {
        let state = self.state();
        self.turn.way_round =
            if state.is_distrusted() { WayRound::ForDistrust } else { WayRound::Sought };
        let shared = &self.destinations.shared;
        for slot in shared.slots(self.turn.node) {
            // Once it has had a way round, that is in the first slot, and the others have had their blame.
            let is_news = state == State::Distrusted
                || state == State::DistrustedAgain && slot == Slot::First;
            if is_news && shared.service(self.turn.node).distrusts(slot) {
                self.searcher.network.blame(shared.route(self.turn.node, slot));
            }
        }
        self.begin(if state == State::DistrustedAgain {
            self.by_blame()
        } else {
            Attempt::LeastOverlap
        })
    }

    /// Each route that is stored moves it on. If a report does so in the middle of a pass, that is no worse
    /// than a new weight.
    fn seed(&self) -> u32 {
        self.destinations.steps() as u32
    }

    fn by_blame(&self) -> Attempt {
        Attempt::LeastBlame { lot: Tolls::draw(self.seed(), self.turn.node), tried: 0 }
    }

    fn begin(&mut self, attempt: Attempt) -> Phase {
        let node = self.turn.node;
        let shared = &self.destinations.shared;
        let last = last_resort(shared, node);
        self.searcher.aim_at(node);
        self.searcher.drop_marks();
        match attempt {
            Attempt::LeastOverlap => self.searcher.in_workspace(&mut |work, _| {
                for slot in shared.slots(node) {
                    if shared.service(node).distrusts(slot) || last == Some(slot) {
                        work.load(IN_HAND, &mut shared.route(node, slot));
                        work.shun();
                    }
                }
            }),
            Attempt::LeastBlame { lot, tried } => {
                let mut lost = shared.route(node, last.unwrap_or(Slot::First));
                let hops = lost.clone().len();
                let at = (usize::from(lot) + usize::from(tried)) % hops.max(1);
                let Some(hop) = lost.nth(at).filter(|_| usize::from(tried) < hops) else {
                    return self.end_way_round(Event::NoWayRound);
                };
                self.searcher.in_workspace(&mut |work, _| work.close(hop));
            }
        }
        Phase::FindWayRound(attempt)
    }

    pub(super) fn find_way_round(&mut self, attempt: Attempt) -> Phase {
        let node = self.turn.node;
        let shared = &self.destinations.shared;
        let seed = self.seed();
        let mut look = Look::Missing;
        self.searcher.in_workspace(&mut |work, _| {
            look = work.find_way_round(match attempt {
                Attempt::LeastOverlap => Tolls::Marked,
                Attempt::LeastBlame { .. } => Tolls::Blame(seed),
            });
            let Look::Found { overlap } = &mut look else { return };
            let id = id_of_found(work.paths.hops(IN_HAND));
            // A short route that the others cross can overlap them less than any new one does.
            if matches!(attempt, Attempt::LeastOverlap) && shared.is_distrusted(node, id) {
                look = Look::Missing;
                return;
            }
            match last_resort(shared, node) {
                Some(slot) => work.load(IN_HAND + 1, &mut shared.route(node, slot)),
                None => work.paths.copy(IN_HAND, IN_HAND + 1),
            }
            *overlap = work.count_shared();
        });
        match (look, attempt) {
            (Look::Found { overlap }, _) => Phase::PlaceWayRound { overlap },
            (Look::Unfinished, _) => Phase::FindWayRound(attempt),
            (_, Attempt::LeastOverlap) => self.begin(self.by_blame()),
            (_, Attempt::LeastBlame { lot, tried }) => {
                self.begin(Attempt::LeastBlame { lot, tried: tried + 1 })
            }
        }
    }

    /// Stores the new route with its last resort, or else alone, or else in others' backups' room.
    #[inline(never)] // Its frame is off the stack while a search runs.
    pub(super) fn place_way_round(&mut self, overlap: u16) -> Phase {
        let node = self.turn.node;
        let mut find = self.searcher.pair_at(IN_HAND);
        let fits = self.destinations.has_room_for(node, self.searcher.hops_of(&find));
        if !self.lacks_route() {
            // Even the held route twice will do, since it keeps that route in a pair while the search goes on.
            if !fits {
                return Phase::Review;
            }
        } else if !fits || find.shape == Shape::Twin {
            find.shape = Shape::Lone;
        }
        let hops = self.searcher.hops_of(&find);
        match self.destinations.place(node, &find, self.searcher) {
            Placed::Stored => self.end_way_round(Event::FoundWayRound { overlap }),
            Placed::Broken => Phase::Over(Ending::CutShort),
            Placed::NoRoom
                if !self.destinations.evict_backups(node, hops, self.searcher.pass()) =>
            {
                self.end_way_round(Event::NoWayRound)
            }
            Placed::NotYet | Placed::NoRoom => Phase::PlaceWayRound { overlap },
        }
    }

    fn end_way_round(&mut self, event: Event) -> Phase {
        self.apply(event);
        self.turn.way_round = WayRound::Sought;
        Phase::Review
    }
}

/// The route that stays beside a new one. Of a pair it is the one that the latest report moved the
/// traffic off.
fn last_resort(shared: &Shared<'_>, node: u16) -> Option<Slot> {
    let is_on_second = shared.service(node).preferred() == Some(Slot::Second);
    let slots = [Slot::Second, Slot::First, shared.tree_of(node)];
    slots.into_iter().skip(is_on_second.into()).find(|&slot| shared.has_route(node, slot))
}
