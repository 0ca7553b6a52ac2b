//! Scenes in which a change meets the planner in the middle of its work. Each is played with the change
//! at every moment in turn, so that it does not depend on how many steps anything takes.

use std::cell::Cell;
use std::rc::Rc;

use twinpath::{Edge, EdgeId, Element, InUse, NodeId, Planner, Progress, Protection, Rule};

use super::model::lock;
use super::{
    distrust_the_route_in_use, edges, in_use, parallel, protection, reweigh, settings, settle,
    with_settings,
};
use crate::support::Model;

/// Plays a scene with 0, 1, 2 and more for its moment, until it returns that the moment never came.
fn at_every_moment(mut scene: impl FnMut(u32) -> bool) {
    assert!((0..).take_while(|&moment| scene(moment)).count() > 1);
}

/// Runs so many of the smallest slices, and returns whether there is still work to do.
fn work(planner: &mut Planner<'_>, slices: u32) -> bool {
    (0..slices).all(|_| planner.work(1) == Progress::Paused)
}

/// Settles, with these edges failing at one unlock. Returns whether there were that many.
fn settle_with_failures(planner: &mut Planner<'static>, unlock: u32, failing: &[u32]) -> bool {
    let failing = failing.to_vec();
    let forwarder = planner.forwarder();
    let unlocks = Rc::new(Cell::new(0));
    let count = Rc::clone(&unlocks);
    let interrupt = move || {
        if count.replace(count.get() + 1) == unlock {
            failing.iter().for_each(|&edge| forwarder.fail(Element::Edge(EdgeId(edge))).unwrap());
        }
    };
    lock::with_interrupts(interrupt, || {
        while planner.work(1) == Progress::Paused {
            assert_eq!(planner.check_invariants(), Ok(()));
        }
    });
    unlocks.get() > unlock
}

#[test]
fn a_pair_that_outlives_an_outage_in_which_its_search_finds_nothing_settles() {
    at_every_moment(|before| {
        let mut has_come = false;
        for during in 0..8 {
            with_settings(&parallel(&[10, 20]), 2, &settings(InUse::Held), |planner| {
                settle(planner);
                planner.set_weight(EdgeId(1), 90, 90).unwrap();
                has_come = work(planner, before);
                planner.set_node_up(NodeId(1), false).unwrap();
                work(planner, during);
                planner.set_node_up(NodeId(1), true).unwrap();
                settle(planner);
                assert!(planner.destination(NodeId(1)).unwrap().is_settled, "{before}, {during}");
            });
        }
        has_come
    });
}

#[test]
fn a_cramped_destination_whose_turn_is_cut_short_gets_another() {
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 2, 1), (0, 2, 2)]);
    at_every_moment(|slices| {
        with_settings(&model, 2, &settings(InUse::Held), |planner| {
            settle(planner);
            assert!(planner.destination(NodeId(2)).unwrap().is_cramped);
            planner.set_served(NodeId(1), false).unwrap();
            let has_come = work(planner, slices);
            planner.set_transit(NodeId(1), false).unwrap();
            settle(planner);
            assert_eq!(protection(planner, 2), Protection::Protected, "{slices}");
            has_come
        })
    });
}

#[test]
fn a_destination_that_an_eviction_leaves_without_routes_gets_another_turn() {
    // Node 1's way round takes three hops, and so one of those of node 4, which has a third link.
    let links =
        [(0, 1, 1), (0, 1, 2), (0, 2, 1), (2, 3, 1), (3, 1, 9), (0, 4, 1), (0, 4, 2), (0, 4, 3)];
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    settings.rule = Rule::Link;
    at_every_moment(|unlock| {
        with_settings(&Model::of_links(&links), 4, &settings, |planner| {
            [1, 4].into_iter().for_each(|node| planner.set_served(NodeId(node), true).unwrap());
            settle(planner);
            (0..2).for_each(|_| distrust_the_route_in_use(planner, 1));
            let has_come = settle_with_failures(planner, unlock, &[5, 6]);
            assert_eq!(planner.check_invariants(), Ok(()));
            assert_eq!(in_use(planner, 1), [2, 3, 4]);
            assert!(!has_come || in_use(planner, 4) == [7]);
            assert_eq!(planner.usage().hops, 4, "room is left unused at {unlock}");
            has_come
        })
    });
}

#[test]
fn a_search_whose_pair_fails_at_the_last_moment_is_run_again() {
    at_every_moment(|unlock| {
        with_settings(&parallel(&[100, 100, 500, 500, 500]), 2, &settings(InUse::Held), |planner| {
            settle(planner);
            for (edge, weight) in [(2, 10), (3, 20), (4, 30)] {
                planner.set_weight(EdgeId(edge), weight, weight).unwrap();
            }
            let has_come = settle_with_failures(planner, unlock, &[2]);
            let mut pair = edges(planner, 1).concat();
            pair.sort();
            assert_eq!(pair, if has_come { [3, 4] } else { [2, 3] });
            assert!(planner.destination(NodeId(1)).unwrap().is_settled, "{unlock}");
            has_come
        })
    });
}

#[test]
fn a_slice_that_runs_on_after_one_failure_upon_another_starts_no_job_that_overruns() {
    // Each job is at its longest where there are far more links than nodes.
    let links: Vec<_> =
        (0..60).map(|at| (at % 5, (at + 1 + at / 5 % 4) % 5, 100 + at * 37 % 91)).collect();
    at_every_moment(|slices| {
        with_settings(&Model::of_links(&links), 100, &settings(InUse::Shortest), |planner| {
            settle(planner);
            planner.set_weight(EdgeId(7), 99, 99).unwrap();
            let has_come = work(planner, slices);
            for edge in 20..24 {
                planner.forwarder().fail(Element::Edge(EdgeId(in_use(planner, 1)[0]))).unwrap();
                planner.set_weight(EdgeId(edge), 99 + edge * 37 % 91, 200).unwrap();
                let before = planner.usage().steps;
                planner.work(1);
                assert!(planner.usage().steps - before <= 10 * 65, "{slices}");
            }
            has_come
        })
    });
}

#[test]
fn a_link_that_flaps_in_step_with_the_turns_keeps_no_one_from_a_pair() {
    let mut model = Model::of_links(&[(5, 6, 1), (3, 6, 1)]);
    model.add(&[1], 3, 1);
    model.edges.extend(Model::of_links(&[(5, 1, 1), (1, 0, 1)]).edges);
    with_settings(&model, 100, &settings(InUse::Held), |planner| {
        let mut has_had_pair = [false; 3];
        for change in 0..200 {
            planner.set_edge_up(EdgeId(2), change % 2 == 1).unwrap();
            planner.work(1);
            for (has_had, node) in has_had_pair.iter_mut().zip([3, 5, 6]) {
                *has_had |= edges(planner, node).len() == 2;
            }
        }
        assert_eq!(has_had_pair, [true; 3]);
    });
}

#[test]
fn held_traffic_leaves_a_distrusted_route_for_a_backup_that_was_down_only_for_a_moment() {
    with_settings(&parallel(&[1, 2]), 2, &settings(InUse::Held), |planner| {
        settle(planner);
        planner.forwarder().fail(Element::Edge(EdgeId(1))).unwrap();
        distrust_the_route_in_use(planner, 1);
        planner.set_edge_up(EdgeId(1), true).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), [1]);
    });
}

#[test]
fn a_pair_that_lacks_both_the_held_route_and_room_does_not_keep_the_planner_busy() {
    let mut model =
        Model::of_links(&[(0, 1, 4), (0, 2, 8), (1, 2, 17), (0, 1, 8), (1, 3, 7), (3, 2, 20)]);
    for (edge, risks) in
        model.edges.iter_mut().zip([&[3][..], &[3], &[], &[1, 0], &[1, 2], &[0, 4]])
    {
        edge.risks = risks.to_vec();
    }
    let mut settings = settings(InUse::Held);
    settings.rule = Rule::NodeAndRisk;
    for hops in 0..16 {
        with_settings(&model, hops, &settings, |planner| {
            settle(planner);
            planner.set_edge_up(EdgeId(1), false).unwrap();
            assert_eq!(planner.work(1_000_000), Progress::Done, "with {hops} hops");
        });
    }
}

#[test]
fn a_link_that_breaks_each_pair_before_it_is_stored_keeps_no_one_from_protection() {
    let mut model = Model::default();
    for (tail, head, weight, is_link) in [
        (0, 1, 105, true),
        (1, 2, 105, false),
        (1, 3, 106, false),
        (3, 4, 102, true),
        (1, 5, 108, false),
        (5, 6, 100, true),
        (6, 7, 109, false),
        (5, 0, 104, true),
        (0, 1, 102, true),
        (4, 5, 108, true),
    ] {
        model.add(&[tail], head, weight).back = is_link.then_some(weight);
    }
    for (policy, slice) in (1..80).flat_map(|it| [(InUse::Held, it), (InUse::Shortest, it)]) {
        let mut settings = settings(policy);
        settings.rule = Rule::Link;
        with_settings(&model, 250, &settings, |planner| {
            let is_protected = (0..2000).any(|change| {
                planner.set_edge_up(EdgeId(7), change % 2 == 1).unwrap();
                planner.work(slice);
                protection(planner, 3) == Protection::Protected
            });
            assert!(is_protected, "{policy:?} in slices of {slice}");
        });
    }
}

#[test]
fn no_working_pair_gives_way_to_one_that_has_failed_during_the_search() {
    at_every_moment(|slices| {
        with_settings(&parallel(&[100, 100, 500, 500, 500]), 2, &settings(InUse::Held), |planner| {
            settle(planner);
            reweigh(planner, &[(2, 10), (3, 20), (4, 30)]);
            let has_come = work(planner, slices);
            planner.set_edge_up(EdgeId(2), false).unwrap();
            let working = edges(planner, 1).len();
            while work(planner, 1) {
                assert!(edges(planner, 1).len() >= working, "{slices}");
            }
            assert_eq!(edges(planner, 1), [[3], [4]], "{slices}");
            has_come
        })
    });
}

#[test]
fn a_destination_that_is_withdrawn_in_its_own_turn_takes_no_room() {
    at_every_moment(|slices| {
        with_settings(&parallel(&[1, 2]), 2, &settings(InUse::Held), |planner| {
            let has_come = work(planner, slices);
            planner.set_served(NodeId(1), false).unwrap();
            settle(planner);
            assert_eq!(planner.usage().hops, 0, "{slices}");
            has_come
        })
    });
}

#[test]
fn trust_in_the_middle_of_a_search_for_a_way_round_brings_the_best_pair_back() {
    at_every_moment(|slices| {
        with_settings(&parallel(&[1, 2, 30]), 2, &settings(InUse::Held), |planner| {
            settle(planner);
            (0..2).for_each(|_| distrust_the_route_in_use(planner, 1));
            let has_come = work(planner, slices);
            planner.trust(NodeId(1)).unwrap();
            let was_in_use = in_use(planner, 1);
            while work(planner, 1) {
                assert!(was_in_use == [2] || in_use(planner, 1) == was_in_use, "{slices}");
            }
            assert_eq!(planner.check_invariants(), Ok(()));
            assert!(planner.destination(NodeId(1)).unwrap().is_settled, "{slices}");
            assert!(!edges(planner, 1).contains(&vec![2]));
            has_come
        })
    });
}

#[test]
fn a_node_that_is_added_in_the_middle_of_a_round_has_no_one_passed_over() {
    let links =
        Vec::from_iter((1..5).flat_map(|node| [(0, node, 10), (0, node, 20), (0, node, 30)]));
    let capacity = twinpath::Capacity::new(6, 12);
    for (earlier, is_failure) in (0..24).flat_map(|it| [(it, false), (it, true)]) {
        at_every_moment(|slices| {
            let memory = &mut vec![0; Planner::memory_size(capacity, 8)];
            let planner = &mut Planner::new(memory, capacity, 8, &settings(InUse::Held)).unwrap();
            (0..5).for_each(|_| _ = planner.add_node().unwrap());
            for &(tail, head, weight) in &links {
                planner.add_edge(Edge::link(NodeId(tail), NodeId(head), weight)).unwrap();
            }
            settle(planner);
            // A round that starts again goes on from where it is, so any node may be its last.
            planner.set_edge_up(EdgeId(2), false).unwrap();
            planner.set_edge_up(EdgeId(2), true).unwrap();
            reweigh(planner, &[(0, 11)]);
            work(planner, earlier);
            for backup in (1..12).step_by(3) {
                if is_failure {
                    planner.set_edge_up(EdgeId(backup), false).unwrap();
                } else {
                    reweigh(planner, &[(backup, 90)]);
                }
            }
            let has_come = work(planner, slices);
            planner.add_node().unwrap();
            assert_eq!(planner.check_invariants(), Ok(()));
            settle(planner);
            assert!((1..5).all(|node| edges(planner, node)[1] == [3 * node - 1]), "{slices}");
            has_come
        });
    }
}

#[test]
fn a_failure_while_a_child_and_its_parent_change_places_in_the_tree_makes_no_loop() {
    // Node 3 is moved first, which gives the interrupt its moment.
    let model = Model::of_links(&[(0, 1, 5), (1, 2, 5), (0, 2, 50), (0, 3, 9), (0, 3, 50)]);
    for (failing, expected) in [(2, [vec![0], vec![0, 1]]), (4, [vec![2, 1], vec![2]])] {
        at_every_moment(|unlock| {
            with_settings(&model, 0, &settings(InUse::Shortest), |planner| {
                settle(planner);
                reweigh(planner, &[(0, 100), (2, 5), (4, 1)]);
                let has_come = settle_with_failures(planner, unlock, &[failing]);
                assert!(
                    !has_come || [1, 2].map(|node| in_use(planner, node)) == expected,
                    "{unlock}"
                );
                has_come
            })
        });
    }
}

#[test]
fn a_failure_that_spoils_a_repair_has_the_tree_repaired_again_at_once() {
    // Nodes 1 and 2 have three links each, and lose their first.
    let model =
        Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 1, 3), (0, 2, 4), (0, 2, 5), (0, 2, 6)]);
    at_every_moment(|unlock| {
        with_settings(&model, 0, &settings(InUse::Shortest), |planner| {
            settle(planner);
            [0, 3].into_iter().for_each(|edge| planner.set_edge_up(EdgeId(edge), false).unwrap());
            let has_come = settle_with_failures(planner, unlock, &[4]);
            assert_eq!(in_use(planner, 2), [if has_come { 5 } else { 4 }]);
            has_come
        })
    });
}

#[test]
fn a_pair_that_becomes_the_best_again_during_its_search_stays() {
    at_every_moment(|slices| {
        with_settings(&parallel(&[10, 10, 50, 50]), 2, &settings(InUse::Held), |planner| {
            settle(planner);
            reweigh(planner, &[(0, 90), (1, 90)]);
            let has_come = work(planner, slices);
            reweigh(planner, &[(0, 10), (1, 10)]);
            let is_best =
                |planner: &Planner<'_>| edges(planner, 1).concat().iter().all(|&it| it < 2);
            let was_best = is_best(planner);
            while work(planner, 1) {
                assert!(!was_best || is_best(planner), "{slices}");
            }
            has_come
        })
    });
}
