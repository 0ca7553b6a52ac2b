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
use super::notes::{BOUND_IS_NEWER, DUE, Note, PROVEN, SHARES_LEAST, UNREACHABLE, URGENT};
use super::{Forwarder, Planner};
use crate::ids::{Element, NodeId};
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::query::divide_up;
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// A drift counts in parts of this, rounded up, and fits four bits.
const WHOLE: u32 = 200;
const LEAST_DRIFT: i32 = -5;
/// Stands for this much or more.
const UNKNOWN_DRIFT: i32 = LEAST_DRIFT + 15;

fn drift_of(health: &Health<'_>, edge: u16) -> i32 {
    ((i32::from(health.of(health.place_of_drift(edge))) - LEAST_DRIFT) & 15) + LEAST_DRIFT
}

/// What has changed since the bounds were last brought up to date.
#[derive(Clone, Copy)]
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
    pub const NONE: Self = Self { has_new_ways: false, has_rises: false, fall: 0, worst: 0 };

    fn has_improved(&self) -> bool {
        self.has_new_ways || self.fall > 0
    }

    #[cfg_attr(for_size, inline(never))]
    pub fn are_pending(&self) -> bool {
        self.has_new_ways || self.has_rises || self.fall > 0
    }
}

impl Planner<'_> {
    /// Sets an edge's weights, and notes how they changed.
    pub(crate) fn reweigh(&mut self, edge: u16, [weight, back]: [u32; 2]) {
        let hop = Hop::forward(edge);
        let mut change = Reweighing::of(self.network.weight(hop), weight);
        if !self.network.is_one_way(edge) {
            change = change.worse(Reweighing::of(self.network.weight(hop.reversed()), back));
        }
        self.network.sides().set_weights(edge, [weight, back]);
        self.spend(1);
        let Reweighing { has_risen, fall, drift } = change;
        if !has_risen && fall == 0 {
            return;
        }
        self.engine.stages.drop_tree();
        // Two drifts multiply, which adds less than one part to their sum.
        let earlier = drift_of(&self.shared.health, edge);
        let both = match earlier.max(drift) {
            UNKNOWN_DRIFT.. => UNKNOWN_DRIFT,
            _ => {
                (earlier + drift + i32::from(earlier * drift > 0)).clamp(LEAST_DRIFT, UNKNOWN_DRIFT)
            }
        };
        let gains = &mut self.gains;
        (gains.worst, gains.fall) = (gains.worst.max(both), gains.fall.saturating_add(fall));
        gains.has_rises |= has_risen;
        self.shared.set_health(self.shared.health.place_of_drift(edge), ALL, both as u8 & ALL);
        if fall > 0 {
            self.shared.set_health(edge.into(), 0, IMPROVED);
            self.schedule.is_misled = true;
        }
    }

    /// Lowers the bounds that the gains can affect, and makes those destinations due.
    #[inline(never)]
    pub(super) fn update_bounds(&mut self) {
        // Any destination will do for the tree. With hyperarcs there is none, and all are affected.
        let any = (0..self.nodes()).find(|&node| self.is_served(node));
        let any = any.filter(|_| self.gains.has_improved() && !self.network.has_hyperarcs());
        if let Some(node) = any {
            self.aim_at(node);
        }
        self.discount_bounds(any.is_some());
        if self.gains.has_new_ways {
            self.find_urgent();
        }
        self.gains = Gains::NONE;
    }

    /// `is_screened` if the engine has a search whose tree can show what an improvement affects.
    #[inline(never)] // Its workspace is not on the stack while that search is started.
    fn discount_bounds(&mut self, is_screened: bool) {
        let nodes = self.nodes();
        let Self { shared, notes, network, engine, workspace, usage, gains, .. } = self;
        let notes = notes.get_mut(..nodes.into()).unwrap_or_default();
        let (mut work, stages) = engine.open(network, workspace);
        let has_drifts = is_screened && !gains.has_new_ways && gains.worst < UNKNOWN_DRIFT;
        if is_screened {
            stages.complete_tree(&mut work);
            work.dijkstra.horizon = 0;
        }
        if has_drifts {
            find_credits(&mut work.dijkstra, shared, gains.worst);
        }
        for (node, note) in (0..).zip(&*notes) {
            let credit = if has_drifts { work.dijkstra.cost_to(node) } else { INFINITE };
            work.scratch().put(node, gains.left_of(note, credit));
        }
        find_ways(&mut work.dijkstra, shared, is_screened);
        for (node, note) in (0..).zip(notes) {
            let unscreened = if gains.has_improved() { 0 } else { INFINITE };
            let through = if is_screened { work.dijkstra.cost_to(node) } else { unscreened };
            gains.discount(note, work.scratch().at(node), through);
        }
        let looks = 2 * u32::from(nodes) + shared.health.places() as u32;
        usage.steps += u64::from(work.dijkstra.steps + looks);
    }
}

impl Gains {
    /// What the falls leave of a bound. `credit` is the least of any route, if that is known.
    fn left_of(&self, note: &Note, credit: u64) -> u32 {
        let left = if self.has_new_ways { 0 } else { note.bound.saturating_sub(self.fall) };
        if credit >= INFINITE || note.has(BOUND_IS_NEWER) {
            return left;
        }
        let credited = u64::from(note.bound) * u64::from(WHOLE) + credit;
        let scaled = divide_up(credited, (WHOLE + self.worst as u32).into());
        left.max(scaled.try_into().unwrap_or(u32::MAX))
    }

    /// Lowers a bound as far as `left`, or the cost of the cheapest way `through` an improvement.
    fn discount(&self, note: &mut Note, left: u32, through: u64) {
        let bound = left.max(note.bound.min(through.try_into().unwrap_or(u32::MAX)));
        let may_gain = through < INFINITE;
        if self.has_new_ways && may_gain && note.has(UNREACHABLE) {
            note.flags = note.flags & !(UNREACHABLE | PROVEN) | URGENT;
        } else if self.has_new_ways && may_gain && note.shared > 0 {
            note.flags = note.flags & !SHARES_LEAST | DUE;
        } else if self.has_rises || bound < note.bound || may_gain && !note.has(PROVEN) {
            note.flags |= DUE;
        }
        (note.bound, note.flags) = (bound, note.flags & !BOUND_IS_NEWER);
    }
}

/// What a new weight comes to.
struct Reweighing {
    has_risen: bool,
    fall: u32,
    drift: i32,
}

impl Reweighing {
    fn of(old: u32, new: u32) -> Self {
        let ratio = match (old, new) {
            (0, _) => 0,
            _ if old / 2 >= new => 2 * WHOLE,
            _ => divide_up(u64::from(old) * u64::from(WHOLE), new.into()) as u32,
        };
        let drift = (ratio as i32 - WHOLE as i32).max(LEAST_DRIFT);
        Self { has_risen: new > old, fall: old.saturating_sub(new), drift }
    }

    fn worse(self, other: Self) -> Self {
        Self {
            has_risen: self.has_risen || other.has_risen,
            fall: self.fall.max(other.fall),
            drift: self.drift.max(other.drift),
        }
    }
}

/// Takes back the notes of what has improved or drifted. If `is_screened`, it runs a pass from the
/// improvements, which gives the cheapest way through one to each node.
fn find_ways(dijkstra: &mut Dijkstra<'_>, shared: &Forwarder<'_>, is_screened: bool) {
    let health = &shared.health;
    dijkstra.begin(Direction::Forward, 0);
    for place in 0..health.places_with_drifts() {
        let is_element = place < health.places();
        let noted = if is_element { IMPROVED } else { ALL };
        if health.of(place) & noted != 0 {
            shared.set_health(place, noted, 0);
            if is_element && is_screened {
                start_beyond(dijkstra, health.element_at(place));
            }
        }
    }
    dijkstra.run(NONE);
}

/// Runs a pass from the source in which each edge weighs its credit.
fn find_credits(dijkstra: &mut Dijkstra<'_>, shared: &Forwarder<'_>, worst: i32) {
    dijkstra.begin(Direction::Forward, 0);
    dijkstra.start_at(shared.source);
    while let Some((node, credit)) = dijkstra.settle_next() {
        for (hop, side) in dijkstra.network.hops_from(node) {
            dijkstra.steps += 1;
            if dijkstra.is_open(hop, DOWN) {
                let parts = u64::from((worst - drift_of(&shared.health, hop.edge())) as u32);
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
            for side in 0..2 {
                let hop = Hop(Hop::forward(edge.0 as u16).0 | side);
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
