//! The route in use under a hop limit, where a second tree stands in for the shortest.

use twinpath::{EdgeId, Element, Error, InUse, NodeId, Planner, Protection};

use super::{
    distrust_the_route_in_use, edges, in_use, limited, parallel, protection, reweigh, settle,
    with_settings,
};
use crate::support::Model;

fn settled_within(max_hops: u32, model: &Model, hops: u32, action: impl FnOnce(&mut Planner<'_>)) {
    with_settings(model, hops, &limited(InUse::Shortest, max_hops), |planner| {
        settle(planner);
        action(planner);
    });
}

/// Edges 0 to 2 are the shortest route to node 3, which has three hops. The `others` follow.
fn beside_a_chain(others: &[(u32, u32, u32)]) -> Model {
    Model::of_links(&[&[(0, 1, 1), (1, 2, 1), (2, 3, 1)], others].concat())
}

#[test]
fn a_route_within_the_hold_yields_just_if_a_shortest_route_through_its_node_needs_the_hops() {
    let model = Model::of_links(&[(0, 1, 50), (1, 2, 50), (0, 2, 200), (2, 3, 1), (0, 3, 900)]);
    for (max_hops, expected) in [(2, [vec![2], vec![2, 3]]), (3, [vec![0, 1], vec![0, 1, 3]])] {
        settled_within(max_hops, &model, 0, |planner| {
            reweigh(planner, &[(2, 99)]);
            settle(planner);
            assert_eq!([2, 3].map(|node| in_use(planner, node)), expected);
        });
    }
}

#[test]
fn of_two_shortest_routes_the_one_that_fits_is_used() {
    let model = beside_a_chain(&[(0, 4, 5), (4, 3, 5), (0, 3, 900)]);
    settled_within(2, &model, 0, |planner| {
        reweigh(planner, &[(2, 8)]);
        settle(planner);
        assert_eq!(in_use(planner, 3), [3, 4]);
    });
}

#[test]
fn beyond_the_limit_traffic_follows_the_cheaper_route_of_the_pair() {
    settled_within(2, &beside_a_chain(&[(0, 3, 100), (0, 3, 110)]), 20, |planner| {
        (1..3).for_each(|node| planner.set_served(NodeId(node), false).unwrap());
        for (weight, expected) in [(114, 3), (130, 4), (106, 4), (100, 3)] {
            reweigh(planner, &[(3, weight)]);
            settle(planner);
            assert_eq!(in_use(planner, 3), [expected], "at {weight}");
        }
    });
}

#[test]
fn traffic_stays_on_either_of_two_equal_routes_when_they_become_the_shortest() {
    for edge in [3, 4] {
        settled_within(2, &beside_a_chain(&[(0, 3, 100), (0, 3, 100)]), 20, |planner| {
            for weight in [90, 100] {
                reweigh(planner, &[(edge, weight)]);
                settle(planner);
            }
            planner.set_edge_up(EdgeId(2), false).unwrap();
            settle(planner);
            assert_eq!(in_use(planner, 3), [edge]);
        });
    }
}

#[test]
fn trust_ends_the_use_of_a_route_that_is_near_the_trees_but_not_near_the_shortest() {
    settled_within(2, &parallel(&[108, 108, 200, 200]), 2, |planner| {
        for weights in [&[(2, 100)][..], &[(2, 104), (3, 100)]] {
            reweigh(planner, weights);
            settle(planner);
        }
        distrust_the_route_in_use(planner, 1);
        settle(planner);
        assert!(in_use(planner, 1)[0] < 2);
        planner.trust(NodeId(1)).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), [2]);
    });
}

#[test]
fn the_route_of_fewest_hops_is_served_once_the_pair_is_distrusted_and_only_while_it_is_trusted() {
    let model = beside_a_chain(&[(0, 4, 9), (4, 3, 9), (0, 5, 9), (5, 3, 10), (0, 3, 900)]);
    settled_within(2, &model, 40, |planner| {
        (0..2).for_each(|_| distrust_the_route_in_use(planner, 3));
        assert_eq!(in_use(planner, 3), [7]);
        distrust_the_route_in_use(planner, 3);
        let forwarder = planner.forwarder();
        forwarder.fail(Element::Edge(EdgeId(3))).unwrap();
        let last = forwarder.route::<2>(NodeId(3)).unwrap();
        assert_eq!(forwarder.undelivered::<2>(NodeId(3), last.id()), Err(Error::NoRoute));
        assert_eq!(in_use(planner, 3), [5, 6]);
    });
}

#[test]
fn distrust_of_the_shortest_route_ends_with_that_route_and_with_no_other() {
    // Both short routes take edge 2, so the pair by nodes 3 and 4 is as good as any.
    let short = [(0, 1, 900), (0, 1, 901), (0, 2, 500), (2, 1, 5), (2, 1, 10)];
    let pair = [(0, 3, 50), (3, 1, 50), (0, 4, 50), (4, 1, 50)];
    settled_within(3, &Model::of_links(&[&short[..], &pair].concat()), 40, |planner| {
        reweigh(planner, &[(2, 1)]);
        settle(planner);
        assert_eq!(in_use(planner, 1), [2, 3]);
        distrust_the_route_in_use(planner, 1);
        // The route of the fewest hops changes.
        planner.set_edge_up(EdgeId(0), false).unwrap();
        settle(planner);
        assert_ne!(in_use(planner, 1)[0], 2);
        planner.set_edge_up(EdgeId(3), false).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), [2, 4]);
    });
}

#[test]
fn a_distrusted_stand_in_stays_distrusted_just_if_it_becomes_the_shortest_route() {
    for (policy, other) in [(InUse::Held, 100), (InUse::Shortest, 100), (InUse::Shortest, 10)] {
        let pair = [(0, 2, 1), (2, 1, 1), (0, 3, 1), (3, 1, 1)];
        let links = [&[(0, 1, 50)][..], &pair, &[(0, 4, other), (4, 1, other)]].concat();
        with_settings(&Model::of_links(&links), 64, &limited(policy, 4), |planner| {
            settle(planner);
            for edge in [1, 3] {
                planner.forwarder().fail(Element::Edge(EdgeId(edge))).unwrap();
            }
            assert_eq!(in_use(planner, 1), [0]);
            distrust_the_route_in_use(planner, 1);
            settle(planner);
            assert_eq!(in_use(planner, 1), [5, 6]);
            if other == 100 {
                assert!(edges(planner, 1).contains(&vec![0]));
                assert_eq!(protection(planner, 1), Protection::OneRoute);
            }
        });
    }
}
