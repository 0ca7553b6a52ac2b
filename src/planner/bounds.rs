//! Keeps each destination's lower bound true when the network gets better.
//!
//! A loss or a rise in weight leaves every bound true. After a gain, three arguments each say how
//! much of a bound is left, and the best one counts:
//!
//! - Only a pair that uses an improved element can be cheaper, so the cheapest way there through
//!   one is a bound. Two passes give that for all destinations.
//! - No route has fallen by more than all weights together.
//! - Under jitter, some weights fall and others rise, and no route can have only the worst falls.
//!   If each edge used to weigh at most 1 + its *drift* times as much as now, and `worst` is the
//!   largest drift, then a route costs at least (its old cost + its *credit*) / (1 + `worst`), where
//!   an edge's credit is its weight times (`worst` - drift). One pass gives the least credits.

use super::health::{ALL, Health, IMPROVED};
use super::notes::{BOUND_IS_NEWER, DUE, PROVEN, SHARES_LEAST, UNREACHABLE, URGENT};
use super::pool::SERVED;
use super::{Forwarder, Planner};
use crate::ids::{Element, NodeId};
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::query::divide_up;
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// A drift counts in parts of this, rounded up, and fits four bits.
const WHOLE: u64 = 200;
const LEAST_DRIFT: i32 = -5;
/// Stands for this much or more.
const UNKNOWN_DRIFT: i32 = LEAST_DRIFT + 15;

fn drift_of(health: &Health<'_>, edge: u16) -> i32 {
    ((i32::from(health.of(health.place_of_drift(edge))) - LEAST_DRIFT) & 15) + LEAST_DRIFT
}

/// What has changed since the bounds were last brought up to date.
#[derive(Default)]
pub(super) struct Gains {
    /// An element is new or back.
    pub has_new_ways: bool,
    pub has_rises: bool,
    /// All falls in weight together.
    fall: u32,
    /// No drift is larger.
    worst: i32,
}

impl Gains {
    fn has_improved(&self) -> bool {
        self.has_new_ways || self.fall > 0
    }

    pub fn are_pending(&self) -> bool {
        self.has_new_ways || self.has_rises || self.fall > 0
    }
}

impl Planner<'_> {
    /// An edge's weight each way. One that cannot be taken back has the same in both.
    pub(super) fn weights(&self, hop: Hop) -> [u32; 2] {
        let back = if self.network.is_one_way(hop.edge()) { hop } else { hop.reversed() };
        [self.network.weight(hop), self.network.weight(back)]
    }

    pub(super) fn note_weights(&mut self, hop: Hop, old: [u32; 2]) {
        let (new, Forwarder { health, lock, .. }, gains) =
            (self.weights(hop), &self.shared, &mut self.gains);
        if new == old {
            return;
        }
        self.engine.stages.drop_tree();
        let (mut fall, mut drift) = (0, LEAST_DRIFT);
        for (old, new) in old.into_iter().zip(new) {
            gains.has_rises |= new > old;
            fall = fall.max(old.saturating_sub(new));
            let ratio = if new == 0 {
                2 * WHOLE * u64::from(old > 0)
            } else {
                divide_up(u64::from(old) * WHOLE, new.into())
            };
            drift = drift.max(ratio.min(2 * WHOLE) as i32 - WHOLE as i32);
        }
        // Two drifts multiply, which adds less than one part to their sum.
        let earlier = drift_of(health, hop.edge());
        let is_unknown = earlier.max(drift) >= UNKNOWN_DRIFT;
        let both = if is_unknown {
            UNKNOWN_DRIFT
        } else {
            earlier + drift + i32::from(earlier * drift > 0)
        };
        let both = both.clamp(LEAST_DRIFT, UNKNOWN_DRIFT);
        (gains.worst, gains.fall) = (gains.worst.max(both), gains.fall.saturating_add(fall));
        lock.hold(&mut || {
            health.change(health.place_of_drift(hop.edge()), ALL, both as u8 & ALL);
            health.change(hop.edge().into(), 0, if fall > 0 { IMPROVED } else { 0 });
        });
        self.schedule.is_misled |= fall > 0;
    }

    /// Lowers the bounds that the gains can affect, and makes those destinations due.
    #[inline(never)]
    pub(super) fn update_bounds(&mut self) {
        let (gains, nodes) = (core::mem::take(&mut self.gains), self.nodes());
        // Any destination will do for the tree. With hyperarcs there is none, and all are affected.
        let any = (0..nodes).find(|&node| self.shared.pool.room(node).has(SERVED));
        let any = any.filter(|_| gains.has_improved() && !self.network.has_hyperarcs());
        let is_screened = any.is_some_and(|node| self.aim_at(node));
        self.discount_bounds(&gains, is_screened);
    }

    /// `is_screened` if the engine has a search whose tree can show what an improvement affects.
    #[inline(never)] // Its workspace is not on the stack while that search is started.
    fn discount_bounds(&mut self, gains: &Gains, is_screened: bool) {
        let nodes = self.nodes();
        let Self { shared, notes, network, engine, workspace, usage, .. } = self;
        let (mut work, stages) = engine.open(network, workspace);
        let (health, steps) = (&shared.health, &mut usage.steps);
        let has_drifts = is_screened && !gains.has_new_ways && gains.worst < UNKNOWN_DRIFT;
        if is_screened {
            stages.complete_tree(&mut work);
            work.dijkstra.horizon = 0;
        }
        if has_drifts {
            find_credits(&mut work.dijkstra, shared, gains.worst);
        }
        // What the falls leave of each bound.
        for (node, note) in (0..nodes).zip(&mut **notes) {
            let mut left =
                if gains.has_new_ways { 0 } else { note.bound.saturating_sub(gains.fall) };
            if has_drifts && !note.has(BOUND_IS_NEWER) && work.dijkstra.cost_to(node) < INFINITE {
                let credited = u64::from(note.bound) * WHOLE + work.dijkstra.cost_to(node);
                left = left.max(
                    divide_up(credited, WHOLE + gains.worst as u64).min(u32::MAX.into()) as u32,
                );
            }
            work.scratch().put(node, left);
        }

        work.dijkstra.begin(Direction::Forward, 0);
        for place in 0..health.places() {
            let element = health.element_at(place);
            let drift = if let Element::Edge(edge) = element {
                health.place_of_drift(edge.0 as u16)
            } else {
                place
            };
            if health.of(place) & IMPROVED != 0 && is_screened {
                start_beyond(&mut work.dijkstra, element);
            }
            if drift != place && health.of(drift) != 0 {
                health.change_locked(&shared.lock, drift, ALL, 0);
            }
            if health.of(place) & IMPROVED != 0 {
                health.change_locked(&shared.lock, place, IMPROVED, 0);
            }
        }
        work.dijkstra.run(NONE);
        for (node, note) in (0..nodes).zip(&mut **notes) {
            let unscreened = if gains.has_improved() { 0 } else { INFINITE };
            let through = if is_screened { work.dijkstra.cost_to(node) } else { unscreened };
            let bound = work.scratch().at(node).max(through.min(note.bound.into()) as u32);
            let may_gain = through < INFINITE;
            if gains.has_new_ways && may_gain && note.has(UNREACHABLE) {
                note.flags = note.flags & !(UNREACHABLE | PROVEN) | URGENT;
            } else if gains.has_new_ways && may_gain && note.shared > 0 {
                note.flags = note.flags & !SHARES_LEAST | DUE;
            } else if gains.has_rises || bound < note.bound || may_gain && !note.has(PROVEN) {
                note.flags |= DUE;
            }
            (note.bound, note.flags) = (bound, note.flags & !BOUND_IS_NEWER);
        }
        *steps += u64::from(work.dijkstra.steps + 2 * u32::from(nodes)) + health.places() as u64;
        drop(work);
        if gains.has_new_ways {
            self.find_urgent();
        }
    }
}

/// Runs a pass from the source in which each edge weighs its credit.
fn find_credits(dijkstra: &mut Dijkstra<'_>, shared: &Forwarder<'_>, worst: i32) {
    dijkstra.begin(Direction::Forward, 0);
    dijkstra.start_at(shared.source);
    while let Some((node, credit)) = dijkstra.settle_next() {
        for (hop, side) in dijkstra.network.hops_from(node) {
            dijkstra.steps += 1;
            if dijkstra.is_open(hop, DOWN) {
                let parts = (worst - drift_of(&shared.health, hop.edge())) as u64;
                dijkstra.arrive(
                    side.far,
                    (credit + u64::from(side.weight) * parts).min(INFINITE - 1),
                    hop,
                );
            }
        }
    }
}

/// Has the pass go on from an element, at what it costs to get there.
fn start_beyond(dijkstra: &mut Dijkstra<'_>, element: Element) {
    let network = dijkstra.network;
    match element {
        Element::Node(NodeId(node)) => {
            dijkstra.arrive(node as u16, dijkstra.tree_cost(node as u16), Hop::NONE)
        }
        Element::Edge(edge) => {
            let forward = Hop::forward(edge.0 as u16);
            for hop in [forward, forward.reversed()] {
                if dijkstra.is_open(hop, DOWN) {
                    let cost =
                        dijkstra.tree_cost(network.tail(hop)) + u64::from(network.weight(hop));
                    dijkstra.arrive(network.head(hop), cost.min(INFINITE), hop);
                }
            }
        }
        Element::Risk(_) => {}
    }
}
