//! A pool that is too small.

use twinpath::{Edge, EdgeId, NodeId, Planner};

use super::world::SOURCE;
use super::{edges, parallel, settle, settled};
use crate::support::Model;

#[test]
fn a_full_pool_keeps_routes_in_use_first_and_fills_again_when_room_is_freed() {
    // Each of the three has a route of one hop, and a backup of two.
    let model = Model::of_links(&[(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (2, 3, 1)]);
    settled(&model, 6, |planner| {
        let counts = |planner: &Planner<'_>| {
            [1, 2, 3].map(|node| edges(planner, node).len()).iter().sum::<usize>()
        };
        assert_eq!((counts(planner), planner.usage().is_cramped), (4, true));
        assert!([1, 2, 3].iter().all(|&node| edges(planner, node)[0].len() == 1));
        planner.set_served(NodeId(3), false).unwrap();
        settle(planner);
        assert_eq!(
            (counts(planner), planner.usage().is_cramped, planner.usage().hops),
            (4, false, 6)
        );
    });
}

#[test]
fn a_lone_route_gives_way_only_if_it_is_too_dear() {
    for (weight, after) in [(104, 0), (106, 1)] {
        settled(&parallel(&[90, 100, 100]), 1, |planner| {
            assert_eq!(edges(planner, 1), [[0]]);
            planner.set_weight(EdgeId(0), weight, weight).unwrap();
            settle(planner);
            assert_eq!(
                edges(planner, 1).concat().iter().map(|&edge| edge.min(1)).collect::<Vec<_>>(),
                [after]
            );
        });
    }
}

#[test]
fn a_newcomer_evicts_just_the_backups_that_it_needs_room_for() {
    // Two destinations have two routes of one hop each. The third is cut off at first.
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 2, 1), (0, 2, 2), (3, 3, 1)]);
    for (tail, backups) in [(SOURCE, 1), (NodeId(1), 0)] {
        settled(&model, 4, |planner| {
            let forwarder = planner.forwarder();
            let first = forwarder.route::<1>(NodeId(1)).unwrap().id();
            forwarder.undelivered::<1>(NodeId(1), first).unwrap();
            planner.remove_edge(EdgeId(4)).unwrap();
            planner.add_edge(Edge::arc(tail, NodeId(3), 1)).unwrap();
            settle(planner);
            let [one, other, new] = [1, 2, 3].map(|node| edges(planner, node));
            assert_eq!(
                (&one[0], &other[0], one.len() + other.len() - 2),
                (&vec![1], &vec![2], backups)
            );
            assert!(!new.is_empty());
        });
    }
}
