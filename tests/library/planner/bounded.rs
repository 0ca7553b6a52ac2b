//! Routed first, Bounded and Fair, on networks large enough for a pass to mean something.

use fastrand::Rng;
use twinpath::{EdgeId, Element, InUse, NodeId, Planner, Progress, Protection};

use super::{
    distrust_the_route_in_use, edges, in_use, protection, reweigh, settings, settle, with_settings,
};
use crate::support::{Model, random};

/// A grid with each link in three of five risk groups, and a ring, whose routes are the longest.
fn networks() -> [Model; 2] {
    let mut grid = random::grid(&mut Rng::with_seed(1), 14);
    for (at, edge) in (0..).zip(&mut grid.edges) {
        edge.risks = (at..at + 3).map(|it| it % 5 + it % 97 / 96 * 5).collect();
    }
    [
        grid,
        Model::of_links(&Vec::from_iter(
            (0..150).map(|node| (node, (node + 1) % 150, 1 + node % 7)),
        )),
    ]
}

fn pass(model: &Model) -> u64 {
    u64::from(model.nodes) + model.edges.len() as u64
}

fn steps_of(planner: &mut Planner<'_>, action: impl FnOnce(&mut Planner<'_>)) -> u64 {
    let before = planner.usage().steps;
    action(planner);
    planner.usage().steps - before
}

/// Settles by the smallest slices, and checks each.
fn assert_routed_first_and_bounded(planner: &mut Planner<'_>, model: &Model) {
    let routed = |planner: &Planner<'_>| {
        (1..model.nodes).filter(|&it| !in_use(planner, it).is_empty()).count()
    };
    let start = planner.usage().steps;
    let mut progress = Progress::Paused;
    let mut early = None;
    while progress == Progress::Paused {
        let before = early.is_none().then(|| routed(planner));
        assert!(steps_of(planner, |planner| progress = planner.work(1)) <= 10 * pass(model));
        if planner.usage().steps - start > 5 * pass(model) {
            early = early.or(before);
        }
    }
    assert!(early.is_none_or(|early| early == routed(planner)));
}

#[test]
fn everyone_is_routed_in_five_passes_and_no_slice_or_change_is_long_in_a_pool_of_any_size() {
    for model in networks() {
        let settings = settings(InUse::Shortest);
        let needed = with_settings(&model, 0, &settings, |planner| {
            settle(planner);
            planner.usage().needed_hops
        });
        for hops in [0, needed / 2, needed] {
            with_settings(&model, hops, &settings, |planner| {
                assert_routed_first_and_bounded(planner, &model);
                let changes: [&dyn Fn(&mut Planner<'_>); 8] = [
                    &|planner| planner.forwarder().fail(Element::Edge(EdgeId(0))).unwrap(),
                    &|planner| planner.set_edge_up(EdgeId(0), true).unwrap(),
                    &|planner| _ = planner.set_risk_up(5, false),
                    &|planner| _ = planner.set_risk_up(5, true),
                    &|planner| planner.set_transit(NodeId(1), false).unwrap(),
                    &|planner| planner.set_transit(NodeId(1), true).unwrap(),
                    &|planner| planner.remove_edge(EdgeId(40)).unwrap(),
                    &|planner| planner.remove_node(NodeId(90)).unwrap(),
                ];
                for change in changes {
                    assert!(steps_of(planner, change) <= pass(&model));
                    assert_routed_first_and_bounded(planner, &model);
                }
            });
        }
    }
}

#[test]
fn a_new_edge_takes_an_id_that_has_long_been_free_before_one_that_routes_may_still_have() {
    let model = random::grid(&mut Rng::with_seed(2), 14);
    with_settings(&model, 9000, &settings(InUse::Held), |planner| {
        planner.remove_edge(EdgeId(300)).unwrap();
        settle(planner);
        planner.remove_edge(EdgeId(0)).unwrap();
        for (expected, is_quick) in [(300, true), (0, false)] {
            let add = |planner: &mut Planner<'_>| {
                assert_eq!(planner.add_edge(model.edges[5].as_edge()), Ok(EdgeId(expected)))
            };
            assert_eq!(steps_of(planner, add) <= pass(&model), is_quick);
        }
        assert!((1..model.nodes).all(|node| !in_use(planner, node).contains(&0)));
    });
}

#[test]
fn all_get_their_best_pairs_although_a_leaf_comes_and_goes_before_each_step() {
    let max_hops = cfg!(part = "sets").then_some(11);
    for (has_hyperarc, max_hops) in [(false, None), (true, None), (false, max_hops)] {
        let mut model = random::grid(&mut Rng::with_seed(3), 6);
        let mut settings = settings(InUse::Shortest);
        let flapping = EdgeId(model.edges.len() as u32);
        model.add(&[0], 36, 1);
        model.add(if has_hyperarc { &[1, 6] } else { &[1] }, 7, 900);
        settings.max_hops = max_hops;
        with_settings(&model, 3000, &settings, |planner| {
            let storm = |planner: &mut Planner<'_>| {
                for round in 0..3000 {
                    planner.set_edge_up(flapping, round % 2 == 0).unwrap();
                    let passes = 10 + 4 * u64::from(max_hops.unwrap_or(0));
                    assert!(
                        steps_of(planner, |planner| _ = planner.work(1)) <= passes * pass(&model)
                    );
                }
            };
            storm(planner);
            for node in 1..36 {
                assert_eq!(
                    protection(planner, node),
                    Protection::Protected,
                    "{node} {has_hyperarc} {max_hops:?}"
                );
            }
            // No pair needs this link in the middle of the grid.
            planner.set_weight(EdgeId(12), 100_000, 100_000).unwrap();
            storm(planner);
            assert!((1..36).all(|node| !edges(planner, node).concat().contains(&12)));
        });
    }
}

#[test]
fn all_get_pairs_beside_a_hyperarc_although_an_edge_is_replaced_before_each_step() {
    let mut model = random::grid(&mut Rng::with_seed(5), 6);
    model.add(&[1, 6], 7, 900);
    model.add(&[3], 3, 1);
    with_settings(&model, 3000, &settings(InUse::Held), |planner| {
        for _ in 0..500 {
            planner.remove_edge(EdgeId(61)).unwrap();
            planner.add_edge(model.edges[61].as_edge()).unwrap();
            assert!(steps_of(planner, |planner| _ = planner.work(1)) <= 10 * pass(&model));
        }
        assert!((1..36).all(|node| edges(planner, node).len() == 2));
    });
}

#[test]
fn distrust_does_not_lengthen_a_slice() {
    let [_, ring] = networks();
    with_settings(&ring, 30_000, &settings(InUse::Shortest), |planner| {
        settle(planner);
        (1..ring.nodes).for_each(|node| distrust_the_route_in_use(planner, node));
        planner.set_weight(EdgeId(0), 10_000, 10_000).unwrap();
        assert_routed_first_and_bounded(planner, &ring);
    });
}

#[test]
#[cfg(part = "sets")]
fn a_route_that_the_hop_limit_forces_aside_is_found_although_weights_change_before_each_step() {
    // Each short cut saves a hop, and costs more.
    let links = (0..30).flat_map(|node| [(node, node + 1, 100), (node, (node + 2).min(30), 300)]);
    let model = Model::of_links(&Vec::from_iter(links));
    let mut rng = Rng::with_seed(4);
    let mut settings = settings(InUse::Shortest);
    settings.max_hops = Some(20);
    with_settings(&model, 2000, &settings, |planner| {
        for _ in 0..6000 {
            let edge = rng.u32(..60);
            let weight = model.edge(EdgeId(edge)).weight * rng.u32(70..130) / 100;
            planner.set_weight(EdgeId(edge), weight, weight).unwrap();
            assert!(steps_of(planner, |planner| _ = planner.work(1)) <= 90 * pass(&model));
        }
        assert!((1..model.nodes).all(|node| (1..=20).contains(&in_use(planner, node).len())));
    });
}

#[test]
fn a_dear_pair_is_replaced_although_a_weight_changes_before_each_step() {
    let links = (1..6).flat_map(|node| [(0, node, 10), (0, node, 20), (0, node, 30)]);
    let model = Model::of_links(&Vec::from_iter(links));
    for slice in [1, 10, 30] {
        with_settings(&model, 10, &settings(InUse::Held), |planner| {
            settle(planner);
            (1..15).step_by(3).for_each(|backup| reweigh(planner, &[(backup, 90)]));
            for change in 0..1000 {
                reweigh(planner, &[(0, 10 + change % 2)]);
                planner.work(slice);
            }
            assert!((1..6).all(|node| edges(planner, node)[1] == [3 * node - 1]), "{slice}");
        });
    }
}

#[test]
fn a_slice_of_no_steps_does_no_work() {
    with_settings(&super::parallel(&[1, 2]), 2, &settings(InUse::Held), |planner| {
        assert_eq!(steps_of(planner, |it| assert_eq!(it.work(0), Progress::Paused)), 0);
    });
}

#[test]
fn a_slice_that_runs_on_in_a_tiny_network_stays_within_ten_passes() {
    // Each job's own bookkeeping counts for the most where a pass is shortest.
    let mut model = Model::of_links(&[(0, 1, 9), (1, 2, 1), (2, 3, 11)]);
    model.add(&[0, 1], 2, 9);
    with_settings(&model, 100, &settings(InUse::Shortest), |planner| {
        settle(planner);
        for _ in 0..20 {
            planner.remove_edge(EdgeId(1)).unwrap();
            planner.add_edge(model.edges[1].as_edge()).unwrap();
            assert!(steps_of(planner, |planner| _ = planner.work(1)) <= 10 * pass(&model));
        }
    });
}

#[test]
fn a_slice_that_runs_on_leaves_time_for_the_news_of_a_risk_group() {
    // Each link has a group of its own, and two that all have. That makes the news slowest to read.
    let links = (0..36).map(|at| (at % 3, (at + 1 + at / 3 % 2) % 3, 10 + at * 37 % 91));
    let mut model = Model::of_links(&Vec::from_iter(links));
    for (id, edge) in (0..).zip(&mut model.edges) {
        edge.risks = vec![id, 100, 101];
    }
    let mut settings = settings(InUse::Shortest);
    settings.serves_all = false;
    for period in 1..5 {
        with_settings(&model, 100, &settings, |planner| {
            planner.set_served(NodeId(1), true).unwrap();
            settle(planner);
            for change in 0..16 {
                planner.forwarder().fail(Element::Risk(in_use(planner, 1)[0])).unwrap();
                if change % period == 0 {
                    reweigh(planner, &[(35 - change, 9)]);
                }
                let steps = steps_of(planner, |planner| _ = planner.work(1));
                assert!(steps <= 10 * pass(&model), "change {change}, period {period}");
            }
        });
    }
}
