//! What the planner does in particular situations.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use fastrand::Rng;
use twinpath::{
    Capacity, Edge, EdgeId, Element, Epsilon, Error, NodeId, Planner, Progress, Protection,
    Settings,
};

use super::SOURCE;
use super::{changed, edges, parallel, protection, settle, settled, with_settings};
use crate::support::{Model, random};

#[test]
fn a_survivor_stays_in_use_if_it_has_a_partner_within_the_hold() {
    for (weight, after) in [(106, [[1], [2]]), (110, [[2], [3]])] {
        settled(&parallel(&[90, 91, 100, 101]), 4, |planner| {
            assert_eq!(edges(planner, 1), [[0], [1]]);
            planner.set_weight(EdgeId(1), weight, weight).unwrap();
            planner.forwarder().fail(Element::Edge(EdgeId(0))).unwrap();
            assert_eq!(
                (edges(planner, 1), protection(planner, 1)),
                (vec![vec![1]], Protection::OneRoute)
            );
            settle(planner);
            assert_eq!(edges(planner, 1), after);
        });
    }
}

#[test]
fn a_survivor_also_stays_in_use_beyond_a_bridge() {
    let model = Model::of_links(&[(0, 1, 1), (1, 2, 90), (1, 2, 91), (1, 2, 100), (1, 2, 101)]);
    settled(&model, 8, |planner| {
        planner.set_weight(EdgeId(2), 104, 104).unwrap();
        planner.forwarder().fail(Element::Edge(EdgeId(1))).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 2), [[0, 2], [0, 3]]);
    });
}

#[test]
fn every_destination_is_served_although_something_changes_before_each_step() {
    let model = random::grid(&mut Rng::with_seed(1), 7);
    let mut rng = Rng::with_seed(2);
    with_settings(&model, 2000, &Settings::new(SOURCE), |planner| {
        let mut last = EdgeId(83);
        let far = model.nodes - 1;
        for round in 0..4 * model.nodes {
            planner.set_weight(EdgeId(rng.u32(..83)), rng.u32(1..1000), rng.u32(1..1000)).unwrap();
            planner.remove_edge(last).unwrap();
            last =
                planner.add_edge(Edge::link(NodeId(far - 7), NodeId(far), 5000 + round)).unwrap();
            planner.work(1);
        }
        assert!((1..model.nodes).all(|node| !edges(planner, node).is_empty()));
    });
}

#[test]
fn a_dear_pair_is_replaced_although_another_destination_is_always_broken() {
    let mut model = parallel(&[1, 2, 3]);
    (0..3).for_each(|_| _ = model.add(&[0], 2, 1));
    settled(&model, 4, |planner| {
        planner.set_weight(EdgeId(1), 50, 50).unwrap();
        for _ in 0..100 {
            let (in_use, _) = planner.forwarder().next_hop(NodeId(2)).unwrap();
            planner.remove_edge(in_use).unwrap();
            planner.add_edge(Edge::arc(SOURCE, NodeId(2), 1)).unwrap();
            while protection(planner, 2) != Protection::Protected {
                planner.work(1);
            }
        }
        assert_eq!(edges(planner, 1), [[0], [2]]);
    });
}

#[test]
fn a_hard_destination_holds_up_neither_first_pairs_nor_repairs_nor_the_others_proofs() {
    // Number partition: the far end has 2^40 pairs that are nearly equal.
    let mut model = Model::default();
    let mut rng = Rng::with_seed(5);
    for rung in 0..40 {
        model.add(&[rung], rung + 1, rng.u32(1 << 20..1 << 25));
        model.add(&[rung], rung + 1, 0);
    }
    (1..=3).for_each(|weight| _ = model.add(&[0], 41, weight));
    let mut settings = Settings::new(SOURCE);
    settings.rule = twinpath::Rule::Link;
    settings.hold = Epsilon::EXACT;
    settings.epsilon = Epsilon::EXACT;
    settings.max_steps = 200_000;
    with_settings(&model, 4000, &settings, |planner| {
        planner.work(25_000);
        assert!((1..42).all(|node| protection(planner, node) == Protection::Protected));
        planner.work(2_000_000);
        planner.forwarder().fail(Element::Edge(EdgeId(80))).unwrap();
        assert_eq!(planner.work(4000), Progress::Paused);
        assert_eq!(edges(planner, 41), [[81], [82]]);
        settle(planner);
        let is_settled = |node| planner.destination(NodeId(node)).unwrap().is_settled;
        assert!(is_settled(3) && is_settled(41) && !is_settled(40));
    });
}

#[test]
fn bad_input_gets_its_own_error_and_changes_nothing() {
    let capacity = Capacity::new(2, 2);
    let mut settings = Settings::new(SOURCE);
    let mut memory = vec![0; Planner::memory_size(capacity, 2)];
    assert_eq!(
        Planner::new(&mut memory, capacity, 3, &settings).err(),
        Some(Error::MemoryTooSmall)
    );
    assert_eq!(
        Planner::new(&mut memory, capacity, u32::MAX, &settings).err(),
        Some(Error::CapacityTooLarge)
    );
    let sizes = [0, 1].map(|more| Planner::memory_size(capacity, Planner::MAX_HOPS + more));
    assert!(sizes[0] > 0 && sizes[1] == 0);
    assert_eq!(
        Planner::new(&mut memory, capacity, Planner::MAX_HOPS, &settings).err(),
        Some(Error::MemoryTooSmall)
    );
    settings.max_hops = Some(3);
    let refusal = if cfg!(part = "sets") { Error::HopLimitOnHyperarcs } else { Error::NotBuilt };
    assert_eq!(
        Planner::new(&mut memory, capacity.with_tails(2), 2, &settings).err(),
        Some(refusal)
    );
    settings.max_hops = None;
    settings.source = NodeId(2);
    assert_eq!(Planner::new(&mut memory, capacity, 2, &settings).err(), Some(Error::UnknownNode));
    settled(&parallel(&[1, 2]), 2, |planner| {
        let forwarder = planner.forwarder();
        let _ = changed(planner);
        assert_eq!(forwarder.fail(Element::Edge(EdgeId(2))), Err(Error::UnknownEdge));
        assert_eq!(forwarder.fail(Element::Node(NodeId(1 << 16))), Err(Error::UnknownNode));
        assert_eq!(forwarder.fail(Element::Risk(0)), Err(Error::UnknownRisk));
        for node in [0, 2, 1 << 16 | 1] {
            assert_eq!(forwarder.next_hop(NodeId(node)), Err(Error::UnknownDestination));
        }
        assert_eq!(planner.set_weight(EdgeId(2), 1, 1), Err(Error::UnknownEdge));
        assert_eq!(planner.set_medium(NodeId(2), true), Err(Error::UnknownNode));
        assert_eq!(planner.remove_node(SOURCE), Err(Error::SourceIsFixed));
        assert_eq!(planner.set_served(SOURCE, true), Err(Error::SameEnds));
        assert_eq!(planner.add_edge(Edge::link(SOURCE, NodeId(1), 0)), Err(Error::EdgesFull));
        assert_eq!(
            (settle(planner), changed(planner), edges(planner, 1)),
            (0, vec![], vec![vec![0], vec![1]])
        );
    });
}

#[test]
fn another_thread_reads_only_whole_routes_and_none_through_what_it_has_failed() {
    let model = random::grid(&mut Rng::with_seed(6), 6);
    let is_done = AtomicBool::new(false);
    settled(&model, 420, |planner| {
        let forwarder = planner.forwarder();
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| {
                let mut rng = Rng::with_seed(7);
                let mut failed = vec![];
                let mut reads = 0;
                while !is_done.load(SeqCst) || reads < 1000 {
                    if reads % 200 == 199 && failed.len() < 8 {
                        failed.push(EdgeId(rng.u32(2..25)));
                        forwarder.fail(Element::Edge(*failed.last().unwrap())).unwrap();
                    }
                    let sink = NodeId(rng.u32(1..36));
                    let mut at = SOURCE;
                    reads += 1;
                    let Ok(route) = forwarder.route::<36>(sink) else { continue };
                    for (edge, head) in route.hops() {
                        assert!(
                            !failed.contains(&edge)
                                && model
                                    .edge(edge)
                                    .ways()
                                    .any(|way| way.0 == [at] && way.1 == head)
                        );
                        at = head;
                    }
                    assert_eq!(at, sink);
                }
            });
            let mut rng = Rng::with_seed(8);
            for _ in 0..3000 {
                planner
                    .set_weight(EdgeId(rng.u32(..60)), rng.u32(1..1000), rng.u32(1..1000))
                    .unwrap();
                planner.work(1500);
            }
            is_done.store(true, SeqCst);
            reader.join().unwrap();
        });
    });
}

#[test]
fn what_was_removed_cannot_be_reported_down() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        planner.remove_edge(EdgeId(1)).unwrap();
        assert_eq!(planner.forwarder().fail(Element::Edge(EdgeId(1))), Err(Error::UnknownEdge));
        planner.remove_node(NodeId(1)).unwrap();
        for node in [1, 2] {
            assert_eq!(
                planner.forwarder().fail(Element::Node(NodeId(node))),
                Err(Error::UnknownNode)
            );
        }
    });
}

#[test]
fn allowing_transit_again_brings_the_better_pair_back() {
    let model = Model::of_links(&[(0, 3, 1), (0, 1, 1), (1, 3, 1), (0, 2, 9), (2, 3, 9)]);
    settled(&model, 30, |planner| {
        for (transit, backup) in [(false, vec![3, 4]), (true, vec![1, 2])] {
            planner.set_transit(NodeId(1), transit).unwrap();
            settle(planner);
            assert_eq!(edges(planner, 3), [vec![0], backup]);
        }
    });
}

#[test]
#[cfg(part = "labels")]
fn usage_counts_the_bytes_that_labels_took() {
    let model = random::lanes(&mut Rng::with_seed(2), 12, 2);
    let capacity = model.capacity();
    let mut settings = Settings::new(SOURCE);
    settings.hold = Epsilon::EXACT;
    settings.epsilon = Epsilon::EXACT;
    let mut memory = vec![0; Planner::memory_size(capacity, 2000) + 50_000];
    let mut planner = Planner::new(&mut memory, capacity, 2000, &settings).unwrap();
    (0..model.nodes).for_each(|_| _ = planner.add_node().unwrap());
    model.edges.iter().for_each(|edge| _ = planner.add_edge(edge.as_edge()).unwrap());
    settle(&mut planner);
    assert!((16..=50_000).contains(&planner.usage().label_bytes));
}

#[test]
fn usage_remembers_the_most_hops_and_other_routes_are_unequal() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        let (first, other) = planner.forwarder().routes::<1>(NodeId(1)).unwrap();
        assert_ne!(Some(first), other);
        planner.set_served(NodeId(1), false).unwrap();
        assert_eq!((planner.usage().hops, planner.usage().most_hops), (0, 2));
    });
}

#[test]
fn a_destination_that_is_withdrawn_in_mid_search_gets_no_routes_back() {
    let model = random::grid(&mut Rng::with_seed(9), 5);
    for slices in 0..120 {
        with_settings(&model, 400, &Settings::new(SOURCE), |planner| {
            (0..slices).for_each(|_| _ = planner.work(1));
            let node = NodeId(24 - slices % 3);
            planner.set_served(node, false).unwrap();
            settle(planner);
            assert_eq!(planner.forwarder().next_hop(node), Err(Error::UnknownDestination));
        });
    }
}

#[test]
#[cfg(part = "sets")]
fn a_node_fails_with_the_groups_that_it_is_in_now_however_large_the_network() {
    let capacity = Capacity::new(40_000, 30_000).with_node_risks(2);
    let mut settings = Settings::new(SOURCE);
    settings.serves_all = false;
    let mut memory = vec![0; Planner::memory_size(capacity, 2)];
    let mut planner = Planner::new(&mut memory, capacity, 2, &settings).unwrap();
    let far = (0..capacity.nodes).map(|_| planner.add_node().unwrap()).last().unwrap();
    planner.add_edge(Edge::link(SOURCE, far, 1)).unwrap();
    planner.set_served(far, true).unwrap();
    planner.set_node_risks(far, &[7, 8]).unwrap();
    settle(&mut planner);
    planner.forwarder().fail(Element::Risk(7)).unwrap();
    for (risks, works) in [(&[7][..], false), (&[8], true)] {
        planner.set_node_risks(far, risks).unwrap();
        settle(&mut planner);
        assert_eq!(planner.forwarder().next_hop(far).is_ok(), works);
    }
}

#[test]
#[cfg(part = "sets")]
fn a_pair_whose_relays_join_one_group_is_protected_no_longer() {
    let mut settings = Settings::new(SOURCE);
    let sink = NodeId(4);
    settings.rule = twinpath::Rule::NodeAndRisk;
    let mut model =
        Model::of_links(&[(0, 1, 1), (1, 4, 1), (0, 2, 2), (2, 4, 2), (0, 3, 9), (3, 4, 9)]);
    // The planner gets only the room for these.
    model.node_risks = (1..=3).map(|node| (NodeId(node), 0)).collect();
    with_settings(&model, 60, &settings, |planner| {
        settle(planner);
        for (node, after, expected) in [
            (1, [[0, 1], [2, 3]], Protection::Protected),
            (2, [[0, 1], [4, 5]], Protection::Protected),
            (3, [[0, 1], [2, 3]], Protection::Sharing),
        ] {
            planner.set_node_risks(NodeId(node), &[7]).unwrap();
            assert_eq!(protection(planner, 4), Protection::Unproven);
            settle(planner);
            assert_eq!(edges(planner, 4), after);
            let state = planner.destination(sink).unwrap();
            assert_eq!((state.protection, state.is_settled), (expected, true));
        }
    });
}

/// Node 2 comes back to life at the hop limit, and node 5 must not then be moved below it.
#[test]
#[cfg(part = "sets")]
fn a_failure_during_a_repair_pushes_no_working_route_beyond_the_hop_limit() {
    use super::model::lock::with_interrupts;
    let mut arcs =
        vec![(0, 3, 1), (0, 3, 5), (3, 4, 1), (4, 2, 1), (3, 5, 1), (0, 2, 50), (2, 5, 50)];
    // Node 1 is moved first, which gives the interrupt its moment.
    arcs.extend([(3, 1, 1), (0, 1, 50)]);
    let capacity = twinpath::Capacity::new(6, 9);
    let mut settings = super::settings(twinpath::InUse::Shortest);
    settings.max_hops = Some(3);
    for (slices, late) in (0..40).flat_map(|slices| (0..8).map(move |late| (slices, late))) {
        let memory = vec![0; twinpath::Planner::memory_size(capacity, 0)].leak();
        let mut planner = twinpath::Planner::new(memory, capacity, 0, &settings).unwrap();
        (0..6).for_each(|_| _ = planner.add_node().unwrap());
        for &(tail, head, weight) in &arcs {
            planner.add_edge(Edge::arc(NodeId(tail), NodeId(head), weight)).unwrap();
        }
        (0..slices).for_each(|_| _ = planner.work(1));
        let forwarder = planner.forwarder();
        let mut unlocks = 0;
        let mut is_safe = false;
        forwarder.fail(Element::Edge(EdgeId(0))).unwrap();
        let interrupt = move || {
            let first_edge = forwarder.next_hop(NodeId(5)).map(|hop| hop.0);
            assert!(!is_safe || first_edge.is_ok(), "after {slices} slices and {late} unlocks");
            if unlocks == late {
                forwarder.fail(Element::Edge(EdgeId(5))).unwrap();
            }
            unlocks += 1;
            is_safe = first_edge == Ok(EdgeId(1));
        };
        with_interrupts(interrupt, || settle(&mut planner));
    }
}

#[test]
fn routes_by_one_edge_id_to_different_nodes_are_unequal() {
    settled(&Model::of_links(&[(0, 1, 1), (2, 2, 1)]), 4, |planner| {
        let before = planner.forwarder().route::<1>(NodeId(1)).unwrap();
        planner.remove_edge(EdgeId(0)).unwrap();
        assert_eq!(planner.add_edge(Edge::link(SOURCE, NodeId(2), 1)), Ok(EdgeId(0)));
        settle(planner);
        assert_ne!(planner.forwarder().route(NodeId(2)).unwrap(), before);
    });
}

#[test]
fn a_second_report_of_a_failure_makes_no_work() {
    settled(&random::grid(&mut Rng::with_seed(1), 3), 100, |planner| {
        let steps = [(); 2].map(|()| {
            planner.forwarder().fail(Element::Edge(EdgeId(0))).unwrap();
            settle(planner)
        });
        assert!(steps[0] > 0 && steps[1] == 0);
    });
}
