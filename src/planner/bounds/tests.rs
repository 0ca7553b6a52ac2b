//! Bounds under jitter, in a whole planner.

use fastrand::Rng;

use crate::{Capacity, Edge, EdgeId, Epsilon, NodeId, Planner, Settings};

/// Two routes of two links each lead to node 3. Each of `rounds` multiplies every weight by a
/// `factor` in ten-thousandths. If `searches`, the pair is found afresh after the first. Returns the
/// bound that is left, and the optimum.
fn after_jitter(rounds: u32, searches: bool, mut factor: impl FnMut() -> u64) -> (u64, u64) {
    const CAPACITY: Capacity = Capacity::new(4, 4);
    let mut memory = [0; Planner::memory_size(CAPACITY, 12)];
    let mut settings = Settings::new(NodeId(0));
    settings.hold = Epsilon::EXACT;
    settings.epsilon = Epsilon::EXACT;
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
            while planner.destinations.notes().bound(3).is_none() {
                planner.work(1);
            }
        }
    }
    planner.searcher.make_idle();
    planner.bounds.update(&mut planner.searcher, &mut planner.destinations, false);
    let optimum = (weights[0] + weights[1]).max(weights[2] + weights[3]);
    (planner.destinations.notes().bound(3).unwrap().into(), optimum.into())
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
    for (rounds, factors) in [(1, [10_200, 9800, 9800, 10_200]), (2, [10_100, 9900, 9900, 10_100])]
    {
        let mut factors = factors.into_iter().cycle();
        let (bound, _) = after_jitter(rounds, false, || factors.next().unwrap());
        // The falls alone would leave 988,000.
        assert!(bound > 992_000, "{bound}");
    }
}
