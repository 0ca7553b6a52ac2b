//! A pool that is too small.

use twinpath::{Edge, EdgeId, InUse, NodeId, Planner, Progress, Protection, Rule};

use super::{
    SOURCE, distrust_the_route_in_use, edges, in_use, protection, reweigh, settings, settle,
    settled, with_settings,
};
use crate::support::{Model, for_seeds, random};

#[test]
fn a_full_pool_leaves_no_one_without_a_route_and_fills_again_when_room_is_freed() {
    // Each of the three has a route of one hop, and a backup of two.
    let model = Model::of_links(&[(0, 1, 1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (2, 3, 1)]);
    settled(&model, 6, |planner| {
        let counts = |planner: &Planner<'_>| {
            [1, 2, 3].map(|node| edges(planner, node).len()).iter().sum::<usize>()
        };
        assert_eq!((counts(planner), planner.usage().is_cramped), (5, true));
        assert_eq!((planner.usage().needed_hops, planner.census().cramped), (9, 1));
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
fn with_no_pool_at_all_everyone_has_a_shortest_route() {
    let model = Model::of_links(&[(0, 1, 1), (1, 2, 1), (0, 2, 5)]);
    settled(&model, 0, |planner| {
        assert_eq!(
            (in_use(planner, 2), protection(planner, 2)),
            (vec![0, 1], Protection::OneRoute)
        );
        planner.set_edge_up(EdgeId(1), false).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 2), [2]);
    });
}

#[test]
fn the_hops_that_it_says_it_needs_hold_everything_to_within_a_few() {
    for_seeds(40, |rng| {
        let model = random::grid(rng, 6);
        let settings = settings(InUse::Shortest);
        let usage = |hops| {
            with_settings(&model, hops, &settings, |planner| {
                settle(planner);
                planner.usage()
            })
        };
        let small = usage(rng.u32(..300));
        let ample = usage(2000);
        assert!(
            small.is_cramped && small.needed_hops.abs_diff(ample.hops) <= ample.hops / 32,
            "{small:?} {ample:?}"
        );
        assert!(!usage(small.needed_hops * 33 / 32).is_cramped);
    });
}

#[test]
fn a_better_pair_that_waited_for_the_end_of_its_search_is_stored_however_long_room_takes_to_make() {
    // The sink has a pair of one hop each. Its other pair, by b and by a and c, takes a search to prove.
    let [a, b, c, sink] = [36, 37, 38, 39];
    let mut links =
        vec![(0, sink, 10), (0, sink, 10), (0, a, 10), (a, b, 10), (b, c, 10), (c, sink, 10)];
    links.extend([(0, b, 25), (a, c, 25), (b, sink, 25)]);
    // The rooms of a ring of 35 nodes lie between the sink's and the free hops.
    links.extend((0..36).map(|node| (node, (node + 1) % 36, 1)));
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    with_settings(&Model::of_links(&links), 35 * 36 + 5, &settings, |planner| {
        for node in [sink].into_iter().chain(1..36) {
            planner.set_served(NodeId(node), true).unwrap();
            settle(planner);
        }
        (0..2).for_each(|edge| planner.set_weight(EdgeId(edge), 100, 100).unwrap());
        settle(planner);
        assert!(edges(planner, sink).iter().map(Vec::len).eq([3, 2]));
    });
}

#[test]
fn a_lone_route_gives_way_only_if_it_is_too_dear() {
    // The pool holds two routes of one hop, but no pair with one of two.
    let model =
        Model::of_links(&[(0, 1, 90), (0, 1, 91), (0, 2, 50), (2, 1, 50), (0, 3, 50), (3, 1, 50)]);
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    for (weight, hops) in [(99, 1), (500, 2)] {
        with_settings(&model, 2, &settings, |planner| {
            planner.set_served(NodeId(1), true).unwrap();
            settle(planner);
            planner.set_edge_up(EdgeId(1), false).unwrap();
            settle(planner);
            planner.set_weight(EdgeId(0), weight, weight).unwrap();
            settle(planner);
            assert_eq!((edges(planner, 1).len(), in_use(planner, 1).len()), (1, hops));
        });
    }
}

#[test]
fn a_newcomer_that_the_tree_cannot_reach_evicts_just_the_backups_that_it_needs_room_for() {
    // Three destinations have two routes of one hop each. The fourth is cut off at first.
    let pairs = [1, 2, 3].map(|node| [(0, node, 1), (0, node, 2)]);
    let mut model = Model::of_links(pairs.as_flattened());
    model.add(&[4, 1], 4, 1);
    for (tails, backups) in [([SOURCE, NodeId(1)], 1), ([NodeId(1), NodeId(2)], 0)] {
        settled(&model, 6, |planner| {
            distrust_the_route_in_use(planner, 1);
            planner.remove_edge(EdgeId(6)).unwrap();
            planner.add_edge(Edge::hyperarc(&tails, NodeId(4), 1)).unwrap();
            let pairs =
                |planner: &Planner<'_>| (1..4).filter(|&it| edges(planner, it).len() == 2).count();
            while planner.work(1) == Progress::Paused {
                assert!(pairs(planner) >= backups);
            }
            assert_eq!([1, 2, 3].map(|node| in_use(planner, node)), [[1], [2], [4]]);
            assert_eq!(pairs(planner), backups);
            assert!(in_use(planner, 4).contains(&6));
        });
    }
}

/// Only node 1 is a destination.
fn with_one_destination(model: &Model, hops: u32, action: impl FnOnce(&mut Planner<'_>)) {
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    with_settings(model, hops, &settings, |planner| {
        planner.set_served(NodeId(1), true).unwrap();
        settle(planner);
        action(planner);
    });
}

/// Node 1 has two dear links, and two cheap routes of two hops.
fn direct_or_by_relays() -> Model {
    Model::of_links(&[(0, 1, 500), (0, 1, 500), (0, 2, 5), (2, 1, 5), (0, 3, 50), (3, 1, 50)])
}

#[test]
fn a_cramped_destination_is_protected_once_its_best_pair_has_fewer_hops() {
    let changes: [fn(&mut Planner<'_>); 2] = [
        |planner| planner.set_edge_up(EdgeId(2), false).unwrap(),
        |planner| reweigh(planner, &[(0, 50)]),
    ];
    for change in changes {
        with_one_destination(&direct_or_by_relays(), 3, |planner| {
            assert_eq!(protection(planner, 1), Protection::OneRoute);
            change(planner);
            settle(planner);
            assert_eq!(protection(planner, 1), Protection::Protected);
        });
    }
}

#[test]
fn a_dear_pair_stays_whole_while_a_better_one_has_no_room() {
    with_one_destination(&direct_or_by_relays(), 3, |planner| {
        for weight in [1, 500] {
            reweigh(planner, &[(0, weight), (1, weight)]);
            settle(planner);
        }
        assert!(edges(planner, 1).iter().map(Vec::len).eq([1, 1]));
        assert!(planner.destination(NodeId(1)).unwrap().is_cramped);
    });
}

#[test]
fn the_first_node_can_have_the_whole_pool_if_the_source_is_another() {
    let mut settings = twinpath::Settings::new(NodeId(3));
    settings.serves_all = false;
    let model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 2), (2, 3, 2)]);
    with_settings(&model, 4, &settings, |planner| {
        planner.set_served(NodeId(0), true).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 0), [[1, 0], [3, 2]]);
    });
}

#[test]
fn making_room_far_from_the_free_hops_lengthens_no_slice() {
    // Each pair of a ring has as many hops as the ring has links, so the pool is many passes long.
    let model = Model::of_links(&Vec::from_iter((0..80).map(|node| (node, (node + 1) % 80, 1))));
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    for (freed, last) in [(1, 79), (79, 1)] {
        with_settings(&model, 78 * 80, &settings, |planner| {
            (1..80)
                .filter(|&it| it != last)
                .for_each(|it| planner.set_served(NodeId(it), true).unwrap());
            settle(planner);
            planner.set_served(NodeId(freed), false).unwrap();
            planner.set_served(NodeId(last), true).unwrap();
            let start = planner.usage().steps;
            let mut before = start;
            while planner.work(1) == Progress::Paused {
                let after = planner.usage().steps;
                assert!(after - before <= 10 * 160);
                before = after;
            }
            assert!(before - start > 77 * 80, "each hop that is moved is a step");
            assert_eq!(protection(planner, last), Protection::Protected);
        });
    }
}

#[test]
fn a_dear_lone_route_stays_and_the_planner_settles_if_no_better_route_fits() {
    let mut links = vec![(0, 1, 10), (0, 1, 10)];
    links.extend([(0, 2, 9), (2, 3, 9), (3, 1, 9), (0, 4, 9), (4, 5, 9), (5, 1, 9)]);
    with_one_destination(&Model::of_links(&links), 2, |planner| {
        planner.set_edge_up(EdgeId(1), false).unwrap();
        reweigh(planner, &[(0, 500)]);
        assert_eq!(planner.work(100_000), Progress::Done);
        assert_eq!(edges(planner, 1), [[0]]);
    });
}

/// Nodes 1 and 4 have lost packets on both their links, and each has a way round of three hops. That of
/// node 4 has taken the room of node 1's last resort.
fn with_evicted_last_resort(action: impl FnOnce(&mut Planner<'_>)) {
    let mut links = vec![(0, 1, 1), (0, 1, 1), (0, 2, 1), (2, 3, 1), (3, 1, 0)];
    links.extend([(0, 4, 1), (0, 4, 1), (0, 5, 1), (5, 6, 1), (6, 4, 1)]);
    with_one_destination(&Model::of_links(&links), 6, |planner| {
        planner.set_served(NodeId(4), true).unwrap();
        settle(planner);
        for node in [1, 4] {
            (0..2).for_each(|_| distrust_the_route_in_use(planner, node));
            settle(planner);
        }
        action(planner);
    });
}

#[test]
fn a_destination_keeps_its_way_round_when_its_last_resort_is_evicted() {
    with_evicted_last_resort(|planner| {
        assert_eq!([1, 4].map(|node| edges(planner, node)), [[[2, 3, 4]], [[7, 8, 9]]]);
    });
}

#[test]
fn a_destination_whose_last_resort_was_evicted_gets_its_best_pair_once_it_is_trusted() {
    with_evicted_last_resort(|planner| {
        planner.set_served(NodeId(4), false).unwrap();
        planner.trust(NodeId(1)).unwrap();
        settle(planner);
        assert!(edges(planner, 1).iter().map(Vec::len).eq([1, 1]));
    });
}

#[test]
fn a_destination_is_not_cramped_for_a_pair_that_is_worse_than_the_one_it_gets() {
    // The search first comes upon a pair of four hops. The best has three, which the pool holds.
    let mut links = vec![(0, 1, 10), (0, 2, 3), (1, 3, 13), (0, 3, 28), (1, 3, 19), (0, 1, 22)];
    links.push((2, 3, 8));
    let mut model = Model::of_links(&links);
    for (edge, risk) in [(0, 1), (1, 1), (6, 1), (2, 0), (3, 0)] {
        model.edges[edge].risks = vec![risk];
    }
    let mut settings = settings(InUse::Shortest);
    settings.rule = Rule::NodeAndRisk;
    settings.serves_all = false;
    with_settings(&model, 3, &settings, |planner| {
        planner.set_served(NodeId(3), true).unwrap();
        while planner.work(1) == Progress::Paused {
            assert!(!planner.usage().is_cramped);
        }
        assert_eq!(edges(planner, 3), [vec![1, 6], vec![3]]);
    });
}
