//! Which destinations are listed as changed.

use twinpath::{EdgeId, InUse, NodeId, Planner, Progress, Protection};

use super::{
    changed, distrust_the_route_in_use, in_use, parallel, protection, reweigh, settings, settle,
    settled, settled_shortest, trap, with_settings,
};
use crate::support::Model;

#[test]
fn a_new_route_in_the_tree_is_listed_just_for_a_destination_that_uses_it() {
    for (policy, hops, is_served, expected) in [
        (InUse::Held, 30, true, vec![]),
        (InUse::Held, 0, true, vec![3]),
        (InUse::Shortest, 30, true, vec![3]),
        (InUse::Shortest, 30, false, vec![]),
    ] {
        let mut settings = settings(policy);
        settings.serves_all = false;
        with_settings(&trap(), hops, &settings, |planner| {
            planner.set_served(NodeId(3), is_served).unwrap();
            settle(planner);
            changed(planner);
            planner.set_edge_up(EdgeId(1), false).unwrap();
            settle(planner);
            assert_eq!(changed(planner), expected, "{policy:?} with {hops} hops");
        });
    }
}

#[test]
fn a_destination_that_is_read_between_trust_and_the_next_work_is_listed_again() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        (0..2).for_each(|_| distrust_the_route_in_use(planner, 1));
        settle(planner);
        planner.trust(NodeId(1)).unwrap();
        changed(planner);
        let before = protection(planner, 1);
        settle(planner);
        assert_eq!((before, changed(planner)), (Protection::Unproven, vec![1]));
    });
}

#[test]
fn a_destination_that_is_read_while_the_planner_is_idle_is_not_listed_for_that() {
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 2, 1), (0, 2, 2), (0, 1, 90)]);
    settled(&model, 2, |planner| {
        assert!(planner.destination(NodeId(2)).unwrap().is_cramped);
        changed(planner);
        reweigh(planner, &[(4, 80)]);
        settle(planner);
        assert_eq!(changed(planner), [0; 0]);
    });
}

#[test]
fn a_destination_is_settled_neither_before_its_shortest_route_nor_before_a_new_way_is_seen() {
    let is_settled = |planner: &Planner<'_>| planner.destination(NodeId(3)).unwrap().is_settled;
    // The second change comes while the tree has to wait for a turn.
    for slices in 0..20 {
        settled_shortest(&trap(), 30, |planner| {
            reweigh(planner, &[(1, 11)]);
            (0..slices).for_each(|_| _ = planner.work(1));
            reweigh(planner, &[(1, 90)]);
            while planner.work(1) == Progress::Paused {
                assert!(!is_settled(planner) || in_use(planner, 3).len() == 2, "{slices}");
            }
            for is_up in [false, true] {
                settle(planner);
                planner.set_node_up(NodeId(3), is_up).unwrap();
            }
            assert!(!is_settled(planner));
        });
    }
}

#[test]
fn a_destination_without_room_is_listed_when_it_is_cut_off() {
    settled(&parallel(&[1]), 0, |planner| {
        changed(planner);
        planner.set_edge_up(EdgeId(0), false).unwrap();
        settle(planner);
        assert_eq!((changed(planner), protection(planner, 1)), (vec![1], Protection::Unreachable));
    });
}

#[test]
fn a_destination_whose_turn_comes_before_the_trees_is_not_settled_on_a_dear_route() {
    let mut settings = settings(InUse::Shortest);
    settings.serves_all = false;
    with_settings(&trap(), 30, &settings, |planner| {
        planner.set_served(NodeId(3), true).unwrap();
        settle(planner);
        // The tree is shortened for the first change, and then has to wait for a turn.
        reweigh(planner, &[(1, 11)]);
        planner.work(1);
        reweigh(planner, &[(1, 90)]);
        while planner.work(1) == Progress::Paused {
            let is_settled = planner.destination(NodeId(3)).unwrap().is_settled;
            assert!(!is_settled || in_use(planner, 3) == [0, 4]);
        }
    });
}
