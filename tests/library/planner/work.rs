//! What changes cost. Steps are exact, so this needs no clock.

use fastrand::Rng;
use twinpath::{EdgeId, InUse, Planner, Settings};

use super::SOURCE;
use super::{changed, reweigh, settings, settle, with_settings};
use crate::support::random;

#[test]
fn a_change_costs_a_small_part_of_a_cold_start_and_jitter_moves_little() {
    let mut model = random::grid(&mut Rng::with_seed(3), 12);
    let mut rng = Rng::with_seed(4);
    for edge in &mut model.edges {
        // Fine enough that 1% is not lost to rounding.
        edge.back = Some(1000 * edge.weight);
        edge.weight *= 1000;
    }
    with_settings(&model, 4000, &Settings::new(SOURCE), |planner| {
        let cold = settle(planner);
        let mut loss = 0;
        let mut gain = 0;
        let mut fall = 0;
        assert_eq!(changed(planner).len(), 143);
        for edge in (5..264).step_by(22).map(EdgeId) {
            planner.set_edge_up(edge, false).unwrap();
            loss += settle(planner) / 12;
            planner.set_edge_up(edge, true).unwrap();
            gain += settle(planner) / 12;
        }
        let mut reweigh = |planner: &mut Planner<'_>, least, most| {
            for (id, edge) in (0..).map(EdgeId).zip(&model.edges) {
                let weight = (edge.weight * rng.u32(least..=most)).div_ceil(1000);
                planner.set_weight(id, weight, edge.weight).unwrap();
            }
            settle(planner)
        };
        changed(planner);
        let jitter = (0..4).map(|_| reweigh(planner, 990, 1010) / 4).sum();
        assert!(changed(planner).len() < 16);
        reweigh(planner, 1000, 1000);
        let repeat = reweigh(planner, 1000, 1000);
        for (id, edge) in (0..).map(EdgeId).zip(&model.edges).step_by(22) {
            planner.set_weight(id, edge.weight / 2, edge.weight / 2).unwrap();
            fall += settle(planner) / 12;
        }
        let steps = [cold, loss, gain, jitter, fall];
        assert_eq!(repeat, 0);
        for (found, expected) in
            steps.into_iter().zip([1_100_000, 86_300, 45_200, 544_500, 243_500])
        {
            assert!((expected * 19 / 20..expected * 51 / 50).contains(&found), "{steps:?}");
        }
    });
}

#[test]
fn each_kind_of_change_costs_only_as_much_as_it_touches() {
    type Change = fn(&mut Planner<'_>);
    // No route wants edge 112, and edge 113 leads to a dead end.
    let mut model = random::grid(&mut Rng::with_seed(3), 8);
    model.add(&[9], 54, 100_000);
    model.add(&[9], 64, 1);
    let changes: [(Change, u64); 10] = [
        (|it| it.set_edge_up(EdgeId(112), false).unwrap(), 160),
        (|it| it.set_edge_up(EdgeId(112), true).unwrap(), 1070),
        (|it| reweigh(it, &[(112, 200_000)]), 1863),
        (|it| reweigh(it, &[(112, 100_000)]), 1070),
        (|it| reweigh(it, &[(113, 0)]), 786),
        (|it| it.set_edge_up(EdgeId(50), false).unwrap(), 2501),
        (|it| reweigh(it, &[(112, 200_000)]), 1863),
        (|it| it.set_edge_up(EdgeId(0), false).unwrap(), 58_200),
        (|it| it.set_edge_up(EdgeId(0), true).unwrap(), 43_000),
        (|it| it.set_edge_up(EdgeId(50), true).unwrap(), 2385),
    ];
    with_settings(&model, 2000, &settings(InUse::Shortest), |planner| {
        settle(planner);
        let steps = changes.map(|(change, _)| {
            change(planner);
            settle(planner)
        });
        for (found, (_, expected)) in steps.into_iter().zip(changes) {
            assert!((expected * 19 / 20..=expected * 51 / 50).contains(&found), "{steps:?}");
        }
    });
}
