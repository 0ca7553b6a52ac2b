//! Routes that were reported not to deliver.

use std::collections::BTreeSet;

use twinpath::{EdgeId, Element, Error, InUse, NodeId, Protection, Rule};

use super::{
    SOURCE, changed, distrust_the_route_in_use, edges, in_use, parallel, protection, reweigh,
    settings, settle, settled, settled_shortest, trap, with_settings,
};
use crate::support::{Model, for_seeds, random};

#[test]
fn a_route_that_did_not_deliver_gives_way_once_and_is_no_protection_until_trusted() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        let forwarder = planner.forwarder();
        let sink = NodeId(1);
        let distrusted = forwarder.route::<1>(sink).unwrap().id();
        assert_eq!(forwarder.undelivered::<0>(sink, distrusted), Err(Error::OutputTooSmall));
        assert_eq!(forwarder.next_hop(sink), Ok((EdgeId(1), sink)), "the report is still taken");
        for _ in 0..2 {
            assert!(
                forwarder
                    .undelivered::<1>(sink, distrusted)
                    .unwrap()
                    .hops()
                    .eq([(EdgeId(1), sink)])
            );
        }
        assert_eq!(protection(planner, 1), Protection::OneRoute);
        settle(planner);
        assert_eq!((edges(planner, 1), changed(planner)), (vec![vec![1], vec![0]], vec![1]));
        planner.trust(sink).unwrap();
        assert_eq!((protection(planner, 1), changed(planner)), (Protection::Protected, vec![1]));

        forwarder.fail(Element::Edge(EdgeId(0))).unwrap();
        let last = forwarder.route::<1>(sink).unwrap().id();
        assert_eq!(forwarder.undelivered::<1>(sink, last), Err(Error::NoRoute));
        assert_eq!(forwarder.next_hop(sink), Ok((EdgeId(1), sink)));
    });
}

#[test]
fn a_distrusted_route_stays_distrusted_and_last_when_its_partner_is_replaced() {
    settled(&parallel(&[1, 2, 3]), 2, |planner| {
        let forwarder = planner.forwarder();
        distrust_the_route_in_use(planner, 1);
        planner.set_weight(EdgeId(1), 50, 50).unwrap();
        settle(planner);
        assert_eq!(
            (edges(planner, 1), protection(planner, 1)),
            (vec![vec![2], vec![0]], Protection::OneRoute)
        );
        forwarder.fail(Element::Edge(EdgeId(2))).unwrap();
        settle(planner);
        assert_eq!(
            (edges(planner, 1), protection(planner, 1)),
            (vec![vec![1], vec![0]], Protection::OneRoute)
        );
    });
}

#[test]
fn distrust_lasts_just_as_long_as_its_route() {
    for (distrusts, failed, after, expected) in [
        (1, 0, [[1], [2]], Protection::Protected),
        (1, 1, [[2], [0]], Protection::OneRoute),
        (2, 0, [[2], [1]], Protection::OneRoute),
        (2, 1, [[2], [0]], Protection::OneRoute),
    ] {
        settled(&parallel(&[1, 2, 3]), 2, |planner| {
            (0..distrusts).for_each(|_| distrust_the_route_in_use(planner, 1));
            planner.forwarder().fail(Element::Edge(EdgeId(failed))).unwrap();
            assert_eq!(edges(planner, 1), [[1 - failed]]);
            settle(planner);
            assert_eq!(edges(planner, 1), after);
            assert_eq!(protection(planner, 1), expected);
        });
    }
}

#[test]
fn a_distrusted_route_stays_distrusted_as_the_dearer_of_a_new_pair() {
    settled(&parallel(&[20, 30, 40]), 2, |planner| {
        distrust_the_route_in_use(planner, 1);
        planner.set_weight(EdgeId(2), 10, 10).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 1), [[2], [0]]);
        assert_eq!(protection(planner, 1), Protection::OneRoute);
    });
}

#[test]
fn a_backup_that_did_not_deliver_is_no_protection_but_moves_no_traffic() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        let forwarder = planner.forwarder();
        let sink = NodeId(1);
        let (first, backup) = forwarder.routes::<1>(sink).unwrap();
        assert_eq!(forwarder.undelivered(sink, backup.unwrap().id()), Ok(first));
        assert_eq!(protection(planner, 1), Protection::OneRoute);
    });
}

#[test]
fn one_distrusted_route_of_two_is_no_reason_to_look_for_a_way_round() {
    for distrusted in [0, 1] {
        settled(&parallel(&[1, 2, 3]), 2, |planner| {
            let forwarder = planner.forwarder();
            let sink = NodeId(1);
            let (first, other) = forwarder.routes::<1>(sink).unwrap();
            forwarder.undelivered::<1>(sink, [first, other.unwrap()][distrusted].id()).unwrap();
            settle(planner);
            assert_eq!(edges(planner, 1), [[1 - distrusted as u32], [distrusted as u32]]);
        });
    }
}

#[test]
fn traffic_leaves_a_distrusted_shortest_route_until_it_is_trusted() {
    settled_shortest(&parallel(&[1, 2, 3]), 2, |planner| {
        distrust_the_route_in_use(planner, 1);
        settle(planner);
        assert_eq!(in_use(planner, 1), [1]);
        planner.trust(NodeId(1)).unwrap();
        assert_eq!((in_use(planner, 1), protection(planner, 1)), (vec![0], Protection::Protected));
    });
}

#[test]
fn every_way_gets_its_turn_however_dear_and_trust_brings_the_best_pair_back() {
    let model = parallel(&[1, 2, 3, 40, 500, 6000]);
    for (policy, hops) in [(InUse::Held, 2), (InUse::Shortest, 2), (InUse::Held, 1)] {
        with_settings(&model, hops, &settings(policy), |planner| {
            let mut tried = BTreeSet::new();
            for _ in 0..40 {
                settle(planner);
                tried.insert(in_use(planner, 1));
                distrust_the_route_in_use(planner, 1);
            }
            assert_eq!(tried.len(), 6);
            planner.trust(NodeId(1)).unwrap();
            settle(planner);
            let best = BTreeSet::from_iter(edges(planner, 1).concat());
            assert!(hops < 2 || best == BTreeSet::from([0, 1]));
        });
    }
}

#[test]
fn a_way_that_crosses_both_distrusted_routes_is_tried_too() {
    let model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 2), (2, 3, 2), (1, 2, 9)]);
    settled(&model, 20, |planner| {
        for _ in 0..2 {
            distrust_the_route_in_use(planner, 3);
        }
        settle(planner);
        assert!(in_use(planner, 3).contains(&4));
        assert_eq!(planner.destination(NodeId(3)).unwrap().shared, 2);
    });
}

/// The edges of every path from the source to `sink`.
fn all_paths(model: &Model, sink: NodeId) -> Vec<Vec<u32>> {
    let mut paths = vec![];
    let mut open = vec![(vec![SOURCE], vec![])];
    while let Some((nodes, edges)) = open.pop() {
        if nodes.last() == Some(&sink) {
            paths.push(edges);
            continue;
        }
        for (id, edge) in (0..).zip(&model.edges) {
            for (_, head, _) in
                edge.ways().filter(|way| way.0.last() == nodes.last() && !nodes.contains(&way.1))
            {
                open.push(([&nodes[..], &[head]].concat(), [&edges[..], &[id]].concat()));
            }
        }
    }
    paths
}

#[test]
fn once_all_routes_are_distrusted_the_one_that_overlaps_them_least_is_served() {
    let mut checked = 0;
    let seeds = for_seeds(600, |rng| {
        let links: Vec<_> = (0..14).map(|at| (at % 7, rng.u32(..7), rng.u32(..50))).collect();
        let model = Model::of_links(&links);
        let sink = 6;
        let mut settings = settings(random::pick(rng, &[InUse::Held, InUse::Shortest]));
        settings.rule = random::pick(rng, &[Rule::Node, Rule::Link]);
        settings.max_hops = (cfg!(part = "sets") && rng.bool()).then(|| rng.u32(2..5));
        let occupied = |route: &Vec<u32>| -> BTreeSet<Element> {
            let ends = route.iter().flat_map(|&edge| model.edge(EdgeId(edge)).ends());
            let inner = ends.filter(|it| settings.rule == Rule::Node && ![0, sink].contains(&it.0));
            inner
                .map(Element::Node)
                .chain(route.iter().map(|&it| Element::Edge(EdgeId(it))))
                .collect()
        };
        with_settings(&model, 100, &settings, |planner| {
            settle(planner);
            let mut distrusted = BTreeSet::new();
            while !in_use(planner, sink).is_empty() && distrusted.insert(in_use(planner, sink)) {
                distrust_the_route_in_use(planner, sink);
            }
            settle(planner);
            let shunned: BTreeSet<_> = distrusted.iter().flat_map(occupied).collect();
            let overlap = |route: &Vec<u32>| occupied(route).intersection(&shunned).count();
            let mut paths = all_paths(&model, NodeId(sink));
            paths.retain(|it| settings.max_hops.is_none_or(|most| it.len() <= most as usize));
            let least = paths.iter().map(overlap).min();
            let served = in_use(planner, sink);
            if least < distrusted.iter().map(overlap).min() {
                assert!(paths.contains(&served) && Some(overlap(&served)) == least);
                checked += 1;
            }
        });
    });
    assert!(checked > seeds / 4);
}

#[test]
fn a_way_that_delivers_is_found_whichever_links_lose_packets_in_silence() {
    let mut reports = vec![];
    let seeds = for_seeds(300, |rng| {
        let links: Vec<_> = (0..12).map(|at| (at % 7, rng.u32(..7), 1 << rng.u32(..8))).collect();
        let model = Model::of_links(&links);
        let mut settings = settings(random::pick(rng, &[InUse::Held, InUse::Shortest]));
        settings.max_hops = (cfg!(part = "sets") && rng.bool()).then(|| rng.u32(3..6));
        let mut paths = all_paths(&model, NodeId(6));
        paths.retain(|it| settings.max_hops.is_none_or(|most| it.len() <= most as usize));
        let Some(good) = rng.choice(paths) else { return };
        let lossy: Vec<u32> =
            (0..12).filter(|edge| !good.contains(edge) && rng.u8(..3) > 0).collect();
        with_settings(&model, 100, &settings, |planner| {
            settle(planner);
            let mut count = 0;
            while in_use(planner, 6).iter().any(|edge| lossy.contains(edge)) {
                let lost = in_use(planner, 6);
                distrust_the_route_in_use(planner, 6);
                settle(planner);
                count += 1;
                assert!(in_use(planner, 6) != lost && count < 1000);
            }
            reports.push(count);
        });
    });
    // A few scenes take hundreds by the luck of the lots, which would swamp a mean.
    let quick = reports.iter().filter(|&&count| count <= 10).count();
    assert!(3 * reports.len() as u64 > 2 * seeds && 10 * quick >= 9 * reports.len(), "{reports:?}");
}

#[test]
fn the_first_route_comes_back_as_often_as_any_other() {
    for policy in [InUse::Held, InUse::Shortest] {
        with_settings(&parallel(&[1, 20, 300, 4000]), 2, &settings(policy), |planner| {
            let mut turns = [0; 4];
            for _ in 0..400 {
                settle(planner);
                turns[in_use(planner, 1)[0] as usize] += 1;
                distrust_the_route_in_use(planner, 1);
            }
            assert!(turns.iter().all(|&count| count > 80), "{turns:?}");
        });
    }
}

#[test]
fn a_way_round_that_had_no_room_is_served_once_there_is() {
    let model =
        Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 2, 1), (2, 3, 1), (3, 1, 9), (0, 4, 1)]);
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    settings.rule = Rule::Link;
    with_settings(&model, 3, &settings, |planner| {
        [1, 4].into_iter().for_each(|node| planner.set_served(NodeId(node), true).unwrap());
        settle(planner);
        (0..2).for_each(|_| distrust_the_route_in_use(planner, 1));
        settle(planner);
        assert_eq!(in_use(planner, 1), [0]);
        planner.set_served(NodeId(4), false).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 1), [2, 3, 4]);
    });
}

#[test]
fn a_failure_on_a_distrusted_shortest_route_leaves_traffic_where_it_is() {
    let mut model = Model::default();
    for (tails, head, weight) in [
        (&[0][..], 1, 100),
        (&[0], 2, 1),
        (&[0], 3, 1),
        (&[2, 3], 1, 119),
        (&[0], 4, 1),
        (&[4], 1, 122),
    ] {
        model.add(tails, head, weight);
    }
    settled_shortest(&model, 100, |planner| {
        distrust_the_route_in_use(planner, 1);
        settle(planner);
        assert_eq!(in_use(planner, 1).last(), Some(&3));
        planner.forwarder().fail(Element::Edge(EdgeId(0))).unwrap();
        while planner.work(1) == twinpath::Progress::Paused {
            assert_eq!(in_use(planner, 1).last(), Some(&3));
        }
    });
}

#[test]
fn no_failure_of_a_lost_route_moves_traffic_off_a_way_round() {
    for (policy, failing) in
        [InUse::Held, InUse::Shortest].into_iter().flat_map(|it| [0, 1, 2].map(|edge| (it, edge)))
    {
        with_settings(&parallel(&[10, 11, 20, 30]), 2, &settings(policy), |planner| {
            settle(planner);
            while in_use(planner, 1) != [3] {
                distrust_the_route_in_use(planner, 1);
                settle(planner);
            }
            planner.forwarder().fail(Element::Edge(EdgeId(failing))).unwrap();
            settle(planner);
            assert_eq!(in_use(planner, 1), [3], "{policy:?} without {failing}");
        });
    }
}

#[test]
fn distrust_of_a_whole_pair_leaves_it_alone_while_the_shortest_route_delivers() {
    settled_shortest(&trap(), 30, |planner| {
        let forwarder = planner.forwarder();
        let sink = NodeId(3);
        let pair = edges(planner, 3);
        let shortest = forwarder.route::<3>(sink);
        let (first, second) = forwarder.routes::<3>(sink).unwrap();
        for route in [first, second.unwrap()] {
            assert_eq!(forwarder.undelivered(sink, route.id()), shortest);
        }
        settle(planner);
        assert_eq!((edges(planner, 3), forwarder.route(sink)), (pair, shortest));
    });
}

#[test]
fn held_traffic_keeps_to_a_distrusted_pair_until_it_has_a_way_round() {
    settled(&trap(), 30, |planner| {
        (0..2).for_each(|_| distrust_the_route_in_use(planner, 3));
        assert_eq!(in_use(planner, 3), [0, 4]);
    });
}

#[test]
fn while_the_shortest_route_is_distrusted_traffic_follows_the_cheaper_of_the_pair() {
    settled_shortest(&trap(), 30, |planner| {
        distrust_the_route_in_use(planner, 3);
        for (weight, expected) in [(40, [0, 4]), (50, [3, 2]), (30, [0, 4])] {
            reweigh(planner, &[(4, weight)]);
            settle(planner);
            assert_eq!(in_use(planner, 3), expected, "at {weight}");
        }
    });
}

#[test]
fn each_report_brings_another_route_where_only_one_hop_of_many_has_a_way_round() {
    let links =
        Vec::from_iter((0..7).map(|node| (node, node + 1, 1)).chain([(3, 4, 2), (3, 4, 3)]));
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    // With room for just one route, a report cannot move traffic to a last resort.
    with_settings(&Model::of_links(&links), 7, &settings, |planner| {
        planner.set_served(NodeId(7), true).unwrap();
        settle(planner);
        for _ in 0..50 {
            let lost = in_use(planner, 7);
            distrust_the_route_in_use(planner, 7);
            settle(planner);
            assert_ne!(in_use(planner, 7), lost);
        }
    });
}

#[test]
fn each_of_the_512_ways_along_a_ladder_is_tried_in_the_end() {
    const SINK: u32 = 17;
    let mut links = vec![(0, 1, 1), (0, 2, 1)];
    for left in (1..SINK).step_by(2) {
        let right = left + 1;
        links.extend([(left, right, 1), (left, left + 2, 1), (right, SINK.min(right + 2), 1)]);
    }
    settled(&Model::of_links(&links), 400, |planner| {
        let mut tried = BTreeSet::new();
        let has_tried_all = (0..1_000_000).any(|_| {
            tried.insert(in_use(planner, SINK));
            distrust_the_route_in_use(planner, SINK);
            planner.work(u64::MAX);
            tried.len() == 512
        });
        assert!(has_tried_all, "{}", tried.len());
    });
}
