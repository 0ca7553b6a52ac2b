//! What the planner does in particular situations.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use fastrand::Rng;
use twinpath::{
    Capacity, Edge, EdgeId, Element, Epsilon, Error, NodeId, Planner, Progress, Protection,
    Settings,
};

use super::world::SOURCE;
use crate::support::{Model, random};

fn with_settings<R>(
    model: &Model,
    hops: u32,
    settings: &Settings,
    action: impl FnOnce(&mut Planner<'_>) -> R,
) -> R {
    let mut memory = vec![0; Planner::memory_size(model.capacity(), hops)];
    let mut planner = Planner::new(&mut memory, model.capacity(), hops, settings).unwrap();
    (0..model.nodes).for_each(|_| _ = planner.add_node().unwrap());
    model.edges.iter().for_each(|edge| _ = planner.add_edge(edge.as_edge()).unwrap());
    action(&mut planner)
}

fn settled<R>(model: &Model, hops: u32, action: impl FnOnce(&mut Planner<'_>) -> R) -> R {
    with_settings(model, hops, &Settings::new(SOURCE), |planner| {
        settle(planner);
        action(planner)
    })
}

/// Returns the steps that it took.
fn settle(planner: &mut Planner<'_>) -> u64 {
    let before = planner.usage().steps;
    assert_eq!(planner.work(u64::MAX), Progress::Done);
    planner.usage().steps - before
}

fn edges(planner: &Planner<'_>, node: u32) -> Vec<Vec<u32>> {
    let routes = planner.forwarder().routes::<64>(NodeId(node)).into_iter();
    let routes = routes.flat_map(|(first, other)| [Some(first), other]).flatten();
    routes.map(|route| route.hops().map(|hop| hop.0.0).collect()).collect()
}

fn protection(planner: &Planner<'_>, node: u32) -> Protection {
    planner.destination(NodeId(node)).unwrap().protection
}

fn changed(planner: &mut Planner<'_>) -> Vec<u32> {
    let mut nodes: Vec<_> =
        std::iter::from_fn(|| planner.next_changed()).map(|node| node.0).collect();
    nodes.sort();
    nodes
}

fn parallel(weights: &[u32]) -> Model {
    Model::of_links(&weights.iter().map(|&weight| (0, 1, weight)).collect::<Vec<_>>())
}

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
fn a_route_that_did_not_deliver_gives_way_once_and_is_no_protection_until_trusted() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        let (forwarder, sink) = (planner.forwarder(), NodeId(1));
        let doubted = forwarder.route::<1>(sink).unwrap().id();
        assert_eq!(forwarder.undelivered::<0>(sink, doubted), Err(Error::OutputTooSmall));
        assert_eq!((edges(planner, 1), changed(planner)), (vec![vec![0], vec![1]], vec![1]));
        for _ in 0..2 {
            assert!(
                forwarder.undelivered::<1>(sink, doubted).unwrap().hops().eq([(EdgeId(1), sink)])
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
fn a_doubted_route_stays_doubted_and_last_when_its_partner_is_replaced() {
    settled(&parallel(&[1, 2, 3]), 2, |planner| {
        let forwarder = planner.forwarder();
        forwarder
            .undelivered::<1>(NodeId(1), forwarder.route::<1>(NodeId(1)).unwrap().id())
            .unwrap();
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
fn every_destination_is_served_although_something_changes_before_each_step() {
    let (model, mut rng) = (random::grid(&mut Rng::with_seed(1), 7), Rng::with_seed(2));
    with_settings(&model, 2000, &Settings::new(SOURCE), |planner| {
        let (mut last, far) = (EdgeId(83), model.nodes - 1);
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
fn a_hard_destination_holds_up_neither_first_pairs_nor_repairs_nor_the_others_proofs() {
    // Number partition: the far end has 2^40 pairs that are nearly equal.
    let (mut model, mut rng) = (Model::default(), Rng::with_seed(5));
    for rung in 0..40 {
        model.add(&[rung], rung + 1, rng.u32(1 << 20..1 << 25));
        model.add(&[rung], rung + 1, 0);
    }
    (1..=3).for_each(|weight| _ = model.add(&[0], 41, weight));
    let mut settings = Settings::new(SOURCE);
    (settings.rule, settings.hold, settings.epsilon) =
        (twinpath::Rule::Link, Epsilon::EXACT, Epsilon::EXACT);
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
fn a_change_costs_a_small_part_of_a_cold_start_and_jitter_moves_little() {
    let (model, mut rng) = (random::grid(&mut Rng::with_seed(3), 12), Rng::with_seed(4));
    with_settings(&model, 4000, &Settings::new(SOURCE), |planner| {
        let (cold, mut loss, mut gain) = (settle(planner), 0, 0);
        assert_eq!(changed(planner).len(), 143);
        for edge in (5..264).step_by(22).map(EdgeId) {
            planner.set_edge_up(edge, false).unwrap();
            loss += settle(planner) / 12;
            planner.set_edge_up(edge, true).unwrap();
            gain += settle(planner) / 12;
        }
        changed(planner);
        for (id, edge) in (0..).map(EdgeId).zip(&model.edges) {
            let weight = edge.weight * rng.u32(990..=1010) / 1000;
            planner
                .set_weight(id, weight.max(edge.weight - edge.weight / 100), edge.weight)
                .unwrap();
        }
        let jitter = settle(planner);
        assert!(
            loss * 8 < cold && gain * 2 < cold && jitter * 2 < cold,
            "{cold} {loss} {gain} {jitter}"
        );
        assert!(changed(planner).len() < 8);
        assert_eq!(settle(planner), 0);
    });
}

#[test]
fn bad_input_gets_its_own_error_and_changes_nothing() {
    let (capacity, mut settings) = (Capacity::new(2, 2), Settings::new(SOURCE));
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
    settings.source = NodeId(2);
    assert_eq!(Planner::new(&mut memory, capacity, 2, &settings).err(), Some(Error::UnknownNode));
    settled(&parallel(&[1, 2]), 2, |planner| {
        let (forwarder, _) = (planner.forwarder(), changed(planner));
        assert_eq!(forwarder.fail(Element::Edge(EdgeId(2))), Err(Error::UnknownEdge));
        assert_eq!(forwarder.fail(Element::Node(NodeId(1 << 16))), Err(Error::UnknownNode));
        assert_eq!(forwarder.fail(Element::Risk(0)), Err(Error::UnknownRisk));
        for node in [0, 2, 1 << 16 | 1] {
            assert_eq!(forwarder.next_hop(NodeId(node)), Err(Error::UnknownDestination));
        }
        assert_eq!(planner.set_weight(EdgeId(2), 1, 1), Err(Error::UnknownEdge));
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
    let (model, is_done) = (random::grid(&mut Rng::with_seed(6), 6), AtomicBool::new(false));
    settled(&model, 420, |planner| {
        let forwarder = planner.forwarder();
        std::thread::scope(|scope| {
            let reader = scope.spawn(|| {
                let (mut rng, mut failed, mut reads) = (Rng::with_seed(7), vec![], 0);
                while !is_done.load(SeqCst) || reads < 1000 {
                    if reads % 200 == 199 && failed.len() < 8 {
                        failed.push(EdgeId(rng.u32(2..25)));
                        forwarder.fail(Element::Edge(*failed.last().unwrap())).unwrap();
                    }
                    let (sink, mut at) = (NodeId(rng.u32(1..36)), SOURCE);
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
