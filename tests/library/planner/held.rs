//! Held traffic stays on its route while the pair around it changes.

use twinpath::{EdgeId, Element, InUse, NodeId, Planner, Protection, Rule};

use super::{
    distrust_the_route_in_use, edges, in_use, parallel, protection, reweigh, settings, settle,
    settled, trap, with_settings,
};
use crate::support::{Model, for_seeds};

/// Fails an edge, and checks that no traffic has left a route that is in its new pair.
fn assert_undisturbed(planner: &mut Planner<'_>, nodes: u32, edge: u32) {
    planner.forwarder().fail(Element::Edge(EdgeId(edge))).unwrap();
    let before = Vec::from_iter((1..nodes).map(|node| (node, in_use(planner, node))));
    let was_stored = |node| !planner.destination(NodeId(node)).unwrap().is_cramped;
    assert!((1..nodes).all(was_stored));
    settle(planner);
    for (node, route) in before.into_iter().filter(|it| !it.1.is_empty()) {
        assert!(edges(planner, node)[1] != route || in_use(planner, node) == route, "to {node}");
    }
}

#[test]
fn a_survivor_that_overlaps_itself_less_than_any_other_route_does_stays_in_use() {
    let mut model = Model::of_links(&[(0, 1, 32), (1, 2, 256), (1, 4, 4), (4, 5, 512)]);
    model.add(&[5], 6, 32);
    model.edges.extend(Model::of_links(&[(3, 6, 128), (3, 4, 2), (3, 5, 1), (0, 2, 256)]).edges);
    for (edge, risks) in [(2, vec![1, 2]), (6, vec![1, 2]), (8, vec![2])] {
        model.edges[edge].risks = risks;
    }
    let mut settings = settings(InUse::Held);
    settings.rule = Rule::LinkAndRisk;
    with_settings(&model, 64, &settings, |planner| {
        settle(planner);
        assert_undisturbed(planner, model.nodes, 5);
    });
}

#[test]
fn no_failure_in_a_sparse_network_with_risks_moves_traffic_off_a_route_that_stays_in_the_pair() {
    for_seeds(400, |rng| {
        // Each node has a link to an earlier one, and half as many again close cycles.
        let mut model = Model::default();
        for node in (1..8).chain(4..8) {
            let weight = 1 << rng.u32(..10);
            let edge = model.add(&[rng.u32(..node)], node, weight);
            edge.back = Some(weight);
            edge.risks = (0..3).filter(|_| rng.u8(..4) == 0).collect();
        }
        let mut settings = settings(InUse::Held);
        settings.rule = if rng.bool() { Rule::LinkAndRisk } else { Rule::NodeAndRisk };
        with_settings(&model, 100, &settings, |planner| {
            for edge in 0..model.edges.len() as u32 {
                settle(planner);
                assert_undisturbed(planner, model.nodes, edge);
                planner.set_edge_up(EdgeId(edge), true).unwrap();
            }
        });
    });
}

#[test]
fn a_route_that_had_no_partner_stays_in_use_when_two_slightly_cheaper_ones_appear() {
    with_settings(&parallel(&[104, 100, 101]), 2, &settings(InUse::Held), |planner| {
        for is_up in [false, true] {
            (1..3).for_each(|edge| planner.set_edge_up(EdgeId(edge), is_up).unwrap());
            settle(planner);
        }
        assert_eq!(edges(planner, 1), [[0], [1]]);
    });
}

#[test]
fn a_route_that_had_no_room_stays_in_use_when_there_is_room_for_a_pair() {
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 2), (0, 2, 99), (0, 2, 100), (0, 2, 101)]);
    settled(&model, 2, |planner| {
        assert!(planner.destination(NodeId(2)).unwrap().is_cramped);
        reweigh(planner, &[(2, 104)]);
        settle(planner);
        planner.set_served(NodeId(1), false).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 2), [[2], [3]]);
    });
}

#[test]
fn a_pair_of_hyperpaths_that_is_within_the_hold_stays() {
    let mut model = Model::of_links(&[(0, 2, 1), (0, 3, 1), (0, 4, 1)]);
    for (relay, weight) in [(2, 100), (3, 101), (4, 102)] {
        model.add(&[0, relay], 1, weight);
    }
    settled(&model, 30, |planner| {
        let before = edges(planner, 1);
        reweigh(planner, &[(5, 98), (3, 101)]);
        settle(planner);
        assert_eq!((edges(planner, 1), protection(planner, 1)), (before, Protection::Protected));
    });
}

#[test]
fn a_late_report_about_the_trees_route_moves_no_traffic_within_the_pair() {
    with_settings(&trap(), 30, &settings(InUse::Held), |planner| {
        planner.work(1);
        assert_eq!(in_use(planner, 3), [0, 1, 2]);
        let stopgap = planner.forwarder().route::<3>(NodeId(3)).unwrap().id();
        settle(planner);
        // This leaves the traffic on the second route, and both trusted.
        distrust_the_route_in_use(planner, 3);
        planner.trust(NodeId(3)).unwrap();
        settle(planner);
        let held = in_use(planner, 3);
        planner.forwarder().undelivered::<3>(NodeId(3), stopgap).unwrap();
        settle(planner);
        assert_eq!(in_use(planner, 3), held);
    });
}
