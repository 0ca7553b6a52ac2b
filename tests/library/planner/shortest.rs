//! The shortest route in use, with the pair behind it.

use twinpath::{Edge, EdgeId, Element, NodeId, Planner, Protection};

use super::{
    changed, edges, in_use, parallel, protection, reweigh, settle, settled, settled_shortest, trap,
};
use crate::support::Model;

#[test]
fn traffic_leaves_a_route_that_has_become_dearer_than_its_backup_and_returns() {
    let model = parallel(&[90, 100]);
    for (is_shortest, when_dear) in [(false, 0), (true, 1)] {
        let check = |planner: &mut Planner<'_>| {
            for (weight, expected) in [(105, 0), (5005, when_dear), (96, when_dear), (95, 0)] {
                planner.set_weight(EdgeId(0), weight, weight).unwrap();
                settle(planner);
                assert_eq!(in_use(planner, 1), [expected], "at {weight}");
            }
        };
        if is_shortest { settled_shortest(&model, 2, check) } else { settled(&model, 2, check) }
    }
}

#[test]
fn a_shortest_route_without_a_partner_is_used_and_the_cheaper_of_the_pair_takes_over() {
    let model = Model::of_links(&[(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 5), (1, 3, 4)]);
    settled_shortest(&model, 20, |planner| {
        let forwarder = planner.forwarder();
        let sink = NodeId(3);
        let cost = || forwarder.route::<4>(sink).unwrap().cost();
        assert_eq!((in_use(planner, 3), cost()), (vec![0, 1, 2], Some(3)));
        assert_eq!(
            (edges(planner, 3), protection(planner, 3)),
            (vec![vec![0, 4], vec![3, 2]], Protection::Protected)
        );

        changed(planner);
        forwarder.fail(Element::Edge(EdgeId(1))).unwrap();
        assert_eq!((in_use(planner, 3), cost()), (vec![0, 4], Some(5)));
        planner.set_edge_up(EdgeId(1), true).unwrap();
        settle(planner);
        assert_eq!((in_use(planner, 3), changed(planner)), (vec![0, 1, 2], vec![3]));
    });
}

#[test]
fn a_hyperpath_is_used_if_it_is_cheaper_and_costs_its_longest_branch() {
    let mut model = Model::of_links(&[(0, 1, 3), (0, 2, 4), (0, 3, 20)]);
    model.add(&[1, 2], 3, 1);
    settled_shortest(&model, 20, |planner| {
        let cost =
            |planner: &Planner<'_>| planner.forwarder().route::<4>(NodeId(3)).unwrap().cost();
        assert_eq!((in_use(planner, 3).len(), cost(planner)), (3, Some(5)));
        planner.set_weight(EdgeId(0), 30, 30).unwrap();
        settle(planner);
        assert_eq!((in_use(planner, 3), cost(planner)), (vec![2], Some(20)));
    });
}

#[test]
fn the_route_that_takes_over_is_the_cheaper_one_now_and_not_yet_settled() {
    settled_shortest(&trap(), 30, |planner| {
        planner.set_weight(EdgeId(4), 42, 42).unwrap();
        settle(planner);
        assert!(planner.destination(NodeId(3)).unwrap().is_settled);
        planner.forwarder().fail(Element::Edge(EdgeId(1))).unwrap();
        assert_eq!(in_use(planner, 3), [3, 2]);
        assert!(!planner.destination(NodeId(3)).unwrap().is_settled);
    });
}

#[test]
fn a_distrusted_backup_stays_distrusted_when_it_becomes_the_shortest_route() {
    settled_shortest(&parallel(&[10, 20]), 2, |planner| {
        let forwarder = planner.forwarder();
        let sink = NodeId(1);
        let backup = forwarder.routes::<1>(sink).unwrap().1.unwrap();
        forwarder.undelivered::<1>(sink, backup.id()).unwrap();
        settle(planner);
        planner.set_weight(EdgeId(1), 5, 5).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), [0]);
    });
}

#[test]
fn a_new_edge_with_the_id_of_a_removed_one_does_not_inherit_its_route() {
    settled_shortest(&Model::of_links(&[(0, 1, 1), (0, 2, 1)]), 0, |planner| {
        changed(planner);
        planner.remove_edge(EdgeId(1)).unwrap();
        assert_eq!(planner.add_edge(Edge::link(NodeId(0), NodeId(1), 9)), Ok(EdgeId(1)));
        assert_eq!(in_use(planner, 2), [0; 0]);
        settle(planner);
        assert!(changed(planner).contains(&2));
    });
}

#[test]
fn a_move_between_working_routes_is_listed_as_a_change() {
    let mut model = Model::of_links(&[(0, 1, 1), (0, 2, 5)]);
    model.add(&[0, 1], 2, 9);
    settled_shortest(&model, 12, |planner| {
        assert_eq!(in_use(planner, 2), [1]);
        changed(planner);
        planner.set_weight(EdgeId(2), 1, 1).unwrap();
        settle(planner);
        assert_eq!((in_use(planner, 2), changed(planner)), (vec![0, 2], vec![2]));
    });
}

#[test]
fn a_route_that_overflows_has_no_cost_and_equal_routes_may_differ_in_cost() {
    settled_shortest(&Model::of_links(&[(0, 1, u32::MAX - 2), (1, 2, 1)]), 4, |planner| {
        let before = planner.forwarder().route::<2>(NodeId(2)).unwrap();
        planner.set_weight(EdgeId(1), 2, 2).unwrap();
        let after = planner.forwarder().route::<2>(NodeId(2)).unwrap();
        assert_eq!((before.cost(), after.cost(), &before), (Some(u32::MAX - 1), None, &after));
    });
}

#[test]
#[cfg(part = "sets")]
fn a_kept_route_gives_up_hops_that_another_needs_to_stay_within_the_limit() {
    let model = Model::of_links(&[(0, 1, 50), (1, 2, 50), (0, 2, 200), (2, 3, 1)]);
    let mut settings = super::settings(twinpath::InUse::Shortest);
    settings.max_hops = Some(2);
    super::with_settings(&model, 0, &settings, |planner| {
        settle(planner);
        assert_eq!((in_use(planner, 2), in_use(planner, 3)), (vec![0, 1], vec![2, 3]));
        // The route to node 2 is still within the hold, but that to node 3 by it is too long.
        planner.set_weight(EdgeId(2), 99, 99).unwrap();
        settle(planner);
        assert_eq!((in_use(planner, 2), in_use(planner, 3)), (vec![2], vec![2, 3]));
        // Node 3 now has only its route of the fewest hops.
        planner.set_weight(EdgeId(2), 200, 200).unwrap();
        settle(planner);
        assert_eq!((in_use(planner, 2), in_use(planner, 3)), (vec![0, 1], vec![2, 3]));
    });
}

#[test]
#[cfg(part = "sets")]
fn traffic_stays_on_a_route_of_the_pair_that_is_as_short_as_the_one_that_now_fits_the_limit() {
    let model = Model::of_links(&[(3, 1, 9), (0, 2, 8), (3, 0, 21), (2, 1, 22), (2, 3, 10)]);
    let mut settings = super::settings(twinpath::InUse::Shortest);
    settings.max_hops = Some(2);
    super::with_settings(&model, 40, &settings, |planner| {
        settle(planner);
        let before = in_use(planner, 1);
        planner.set_edge_up(EdgeId(4), false).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), before);
    });
}

#[test]
fn traffic_stays_on_a_hyperpath_that_is_within_the_hold_of_a_path() {
    let mut model = Model::of_links(&[(0, 1, 200), (0, 2, 1)]);
    model.add(&[0, 2], 1, 99);
    settled_shortest(&model, 20, |planner| {
        for (weight, expected) in [(98, vec![1, 2]), (90, vec![0])] {
            reweigh(planner, &[(0, weight)]);
            settle(planner);
            assert_eq!(in_use(planner, 1), expected);
        }
    });
}

#[test]
fn what_is_left_of_a_pair_stays_in_it_if_it_has_a_partner_within_the_hold() {
    settled_shortest(&parallel(&[90, 91, 100, 101]), 4, |planner| {
        reweigh(planner, &[(1, 106)]);
        planner.set_edge_up(EdgeId(0), false).unwrap();
        settle(planner);
        assert!(edges(planner, 1).contains(&vec![1]));
    });
}
