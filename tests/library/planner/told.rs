//! Which destinations are listed as changed.

use twinpath::{EdgeId, InUse, NodeId, Protection};

use super::{
    changed, doubt_the_route_in_use, parallel, protection, reweigh, settings, settle, settled,
    trap, with_settings,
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
        (0..2).for_each(|_| doubt_the_route_in_use(planner, 1));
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
