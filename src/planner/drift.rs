//! Keeps most of each bound under jitter.
//!
//! Some weights then fall and others rise, and no route can have only the worst falls. If each edge
//! used to weigh at most 1 + its *drift* times as much as now, and `worst` is the largest drift, then
//! a route costs at least (its old cost + its *credit*) / (1 + `worst`), where an edge's credit is
//! its weight times (`worst` - drift). One pass gives the least credits.

use super::health::{ALL, Health};
use super::notes::{BOUND_IS_NEWER, Note};
use super::{Forwarder, Planner};
use crate::memory::Checked;
use crate::network::Hop;
use crate::query::divide_up;
use crate::search::Workspace;
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// A drift counts in parts of this, rounded up, and fits four bits.
const WHOLE: u32 = 200;
const LEAST: i32 = -5;
/// Stands for this much or more.
const UNKNOWN: i32 = LEAST + 15;

/// [`settle`], by a pointer, so that a program which notes no drift does not link it.
type Settle = fn(&mut Workspace<'_>, &Forwarder<'_>, &[Note], i32) -> bool;

#[derive(Clone, Copy)]
pub(super) struct Drifts {
    /// No drift is larger.
    worst: i32,
    settle: Option<Settle>,
}

impl Drifts {
    pub const NONE: Self = Self { worst: 0, settle: None };

    /// Forgets every drift. If they `apply` and are known, it first writes what they leave of each
    /// bound to the workspace's scratch words, and returns true.
    #[inline(always)]
    pub fn settle(
        self,
        work: &mut Workspace<'_>,
        shared: &Forwarder<'_>,
        notes: &[Note],
        apply: bool,
    ) -> bool {
        let worst = if apply { self.worst } else { UNKNOWN };
        self.settle.is_some_and(|settle| settle(work, shared, notes, worst))
    }
}

impl Planner<'_> {
    /// Sets an edge's weights, and notes its drift.
    pub(super) fn reweigh(&mut self, edge: u16, weights @ [weight, back]: [u32; 2]) {
        let hop = Hop::forward(edge);
        let mut change = Reweighing::of(self.network.weight(hop), weight);
        if !self.network.is_one_way(edge) {
            change = change.worse(Reweighing::of(self.network.weight(hop.reversed()), back));
        }
        let Reweighing { has_risen, fall, drift } = change;
        self.set_weights(edge, weights, has_risen, fall);
        if !has_risen && fall == 0 {
            return;
        }
        // Two drifts multiply, which adds less than one part to their sum.
        let earlier = drift_of(&self.shared.health, edge);
        let both = match earlier.max(drift) {
            UNKNOWN.. => UNKNOWN,
            _ => (earlier + drift + i32::from(earlier * drift > 0)).clamp(LEAST, UNKNOWN),
        };
        self.gains.drifts =
            Drifts { worst: self.gains.drifts.worst.max(both), settle: Some(settle) };
        self.shared.set_health(self.shared.health.place_of_drift(edge), ALL, both as u8 & ALL);
    }
}

fn drift_of(health: &Health<'_>, edge: u16) -> i32 {
    ((i32::from(health.of(health.place_of_drift(edge))) - LEAST) & 15) + LEAST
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
        let drift = (ratio as i32 - WHOLE as i32).max(LEAST);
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

fn settle(work: &mut Workspace<'_>, shared: &Forwarder<'_>, notes: &[Note], worst: i32) -> bool {
    if worst < UNKNOWN {
        find_credits(&mut work.dijkstra, shared, worst);
        for (node, note) in (0..).zip(notes) {
            let left = left_of(note, work.dijkstra.cost_to(node), worst);
            work.scratch().put(node, left);
        }
    }
    for place in shared.health.places_of_drifts().filter(|&place| shared.health.of(place) != 0) {
        shared.set_health(place, ALL, 0);
    }
    worst < UNKNOWN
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
                let credit = credit + u64::from(side.weight) * parts;
                dijkstra.arrive(side.far, credit.min(INFINITE - 1), hop);
            }
        }
    }
}

/// What the drifts leave of a bound. `credit` is the least of any route.
fn left_of(note: &Note, credit: u64, worst: i32) -> u32 {
    if credit >= INFINITE || note.has(BOUND_IS_NEWER) {
        return 0;
    }
    let credited = u64::from(note.bound) * u64::from(WHOLE) + credit;
    divide_up(credited, (WHOLE + worst as u32).into()).try_into().unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use crate::{Capacity, Edge, EdgeId, Epsilon, NodeId, Planner, Settings};

    /// Two routes of two links each lead to node 3. Each of `rounds` multiplies every weight by a
    /// `factor` in ten-thousandths. If `searches`, the pair is found afresh after the first. Returns the
    /// bound that is left, and the optimum.
    fn after_jitter(rounds: u32, searches: bool, mut factor: impl FnMut() -> u64) -> (u64, u64) {
        const CAPACITY: Capacity = Capacity::new(4, 4);
        let (mut memory, mut settings) =
            ([0; Planner::memory_size(CAPACITY, 12)], Settings::new(NodeId(0)));
        (settings.hold, settings.epsilon) = (Epsilon::EXACT, Epsilon::EXACT);
        let mut planner = Planner::new(&mut memory, CAPACITY, 12, &settings).unwrap();
        let mut weights = [900_000, 100_000, 500_000, 500_000];
        (0..4).for_each(|_| _ = planner.add_node().unwrap());
        for ((a, b), weight) in [(0, 1), (3, 1), (0, 2), (2, 3)].into_iter().zip(weights) {
            planner.add_edge(Edge::link(NodeId(a), NodeId(b), weight)).unwrap();
        }
        planner.work(u64::MAX);
        for round in 0..rounds {
            for (edge, weight) in (0..).zip(&mut weights) {
                *weight = (u64::from(*weight) * factor()).div_ceil(10_000) as u32;
                // The routes take link 1 backwards, so only that direction changes.
                let forward = if edge == 1 { 100_000 } else { *weight };
                planner.set_weight(EdgeId(edge), forward, *weight).unwrap();
            }
            if searches && round == 0 {
                planner.serve(3, false);
                planner.serve(3, true);
                while planner.forwarder().next_hop(NodeId(3)).is_err() {
                    planner.work(1);
                }
            }
        }
        planner.update_bounds();
        let optimum = (weights[0] + weights[1]).max(weights[2] + weights[3]);
        (planner.note(3).bound.into(), optimum.into())
    }

    #[test]
    fn no_jitter_leaves_a_bound_above_the_optimum() {
        for mut rng in (0..20_000).map(Rng::with_seed) {
            let least = rng.u64(9400..10_200);
            let most = least + rng.choice([0, 20, 600]).unwrap();
            let (bound, optimum) = after_jitter(rng.u32(1..4), rng.bool(), || {
                rng.u64(least..=most) * u64::from(rng.u8(..50) > 0)
            });
            assert!(bound <= optimum, "{bound} above {optimum}, by factors of {least} to {most}");
        }
    }

    #[test]
    fn falls_and_rises_along_a_route_cancel() {
        for (rounds, factors) in
            [(1, [10_200, 9800, 9800, 10_200]), (2, [10_100, 9900, 9900, 10_100])]
        {
            let mut factors = factors.into_iter().cycle();
            let (bound, _) = after_jitter(rounds, false, || factors.next().unwrap());
            // The falls alone would leave 988,000.
            assert!(bound > 992_000, "{bound}");
        }
    }
}
