//! The stated limits can be reached, and the stated costs hold.

use std::sync::Mutex;

use twinpath::{Capacity, Edge, Method, Network, NodeId, Objective, Query, Solver, Status};

use crate::support::{Model, for_seeds, random};

#[test]
fn the_largest_network_works_up_to_its_last_node_and_edge() {
    let Capacity { nodes, edges, .. } = Capacity::MAX;
    let first = nodes - edges;
    let ring: Vec<_> =
        (0..edges).map(|at| (first + at, first + (at + 1) % edges, 200_000)).collect();
    let model = Model::of_links(&ring);
    let outcome = model.solve(&Query::new(NodeId(first + edges / 2), NodeId(nodes - 1))).unwrap();
    assert_eq!((model.nodes, outcome.cost), (nodes, Some(16_384 * 200_000)));
}

#[test]
fn a_hyperarc_waits_for_all_of_its_many_tails() {
    let tails: Vec<_> = (1..=Edge::MAX_TAILS as u32).collect();
    let mut model = Model::default();
    for &tail in &tails {
        model.add(&[0], tail, tail);
    }
    model.add(&tails, 99, 1);
    model.add(&[0], 99, 1);
    let mut query = model.query();
    // The frontier is one node too wide for labels, so conflict search has to take over.
    query.method = if cfg!(part = "labels") { Method::Labels } else { Method::Auto };
    assert_eq!(model.solve(&query).unwrap().cost, Some(65));
}

#[test]
fn a_long_chain_of_bridges_takes_linear_work() {
    let model = Model::of_links(&(0..20_000).map(|at| (at, at + 1, 1)).collect::<Vec<_>>());
    let mut query = model.query();
    query.diagnose = true;
    query.max_steps = 1_000_000;
    assert_eq!(model.solve(&query).unwrap().cuts.unwrap().len(), 39_999);
    query.allow_sharing = true;
    let outcome = model.solve(&query).unwrap();
    assert_eq!((outcome.status, outcome.shared.len()), (Status::Optimal, 39_999));
}

#[test]
fn min_sum_without_hyperarcs_or_risks_needs_no_branching() {
    for_seeds(2000, |rng| {
        let mut model = random::network(rng);
        model.edges.retain(|edge| edge.tails.len() == 1 && edge.weight < 1 << 28);
        let mut query = model.query();
        query.objective = Objective::MinSum;
        query.allow_sharing = rng.bool();
        query.rule = random::pick(rng, &random::RULES[..2]);
        assert_eq!(model.solve(&query).unwrap().branches, 0);
    });
}

#[test]
fn memory_is_within_48_bytes_a_node_and_24_an_edge() {
    for (nodes, edges) in [(0, 0), (50, 88), (65_534, 0), (2, 32_767)] {
        let capacity = Capacity::new(nodes, edges);
        let bytes = Network::memory_size(capacity) + Solver::memory_size(capacity);
        assert!(bytes as u32 <= 16 + 48 * nodes + 24 * edges);
    }
}

#[test]
fn everything_can_live_in_a_static() {
    const CAPACITY: Capacity = Capacity::new(2, 2);
    const SIZES: [usize; 2] = [Network::memory_size(CAPACITY), Solver::memory_size(CAPACITY)];
    static MEMORY: Mutex<([u8; SIZES[0]], [u8; SIZES[1]])> =
        Mutex::new(([0; SIZES[0]], [0; SIZES[1]]));

    let (for_network, for_solver) = &mut *MEMORY.lock().unwrap();
    let mut network = Network::new(for_network, CAPACITY).unwrap();
    let a = network.add_node().unwrap();
    let b = network.add_node().unwrap();
    network.add_edge(Edge::link(a, b, 3)).unwrap();
    network.add_edge(Edge::arc(a, b, 4)).unwrap();
    assert_eq!(Solver::new(for_solver).solve(&network, &Query::new(a, b)).unwrap().cost(), Some(4));
}
