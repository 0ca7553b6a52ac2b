//! Bad input gets its own error and changes nothing.

use twinpath::{Capacity, Edge, EdgeId, Element, Error, Network, NodeId, Query, Solver};

use crate::support::{Model, Outcome};

#[test]
fn a_refused_edge_leaves_the_network_as_it_was() {
    let capacity = Capacity::new(65, 3).with_tails(2).with_risks(1);
    let mut for_network = vec![0; 1000];
    let mut for_solver = vec![0; 4000];
    let mut network = Network::new(&mut for_network, capacity).unwrap();
    let mut solver = Solver::new(&mut for_solver);
    let all = [(); Edge::MAX_TAILS + 1].map(|()| network.add_node().unwrap());
    let [a, b, unknown] = [all[0], all[1], NodeId(1 << 16)];
    for weight in [5, 6] {
        network.add_edge(Edge::link(a, b, weight)).unwrap();
    }
    let before = solver.solve(&network, &Query::new(a, b)).map(Outcome::from);

    assert_eq!(network.add_node(), Err(Error::NodesFull));
    for (edge, error) in [
        (Edge::link(unknown, b, 1), Error::UnknownNode),
        (Edge::arc(a, unknown, 1), Error::UnknownNode),
        (Edge::hyperarc(&[a, unknown], b, 1), Error::UnknownNode),
        (Edge::hyperarc(&[], b, 1), Error::NoTails),
        (Edge::hyperarc(&all, b, 1), Error::TooManyTails),
        (Edge::hyperarc(&all[..3], b, 1), Error::TailsFull),
        (Edge::hyperarc(&[a; 2], b, 1).with_risks(&[1, 2]), Error::RisksFull),
    ] {
        assert_eq!(network.add_edge(edge), Err(error));
        assert_eq!(solver.solve(&network, &Query::new(a, b)).map(Outcome::from), before);
    }
    assert_eq!(network.add_edge(Edge::hyperarc(&[a; 2], b, 1).with_risks(&[1])), Ok(EdgeId(2)));
    assert_eq!(network.add_edge(Edge::arc(a, b, 1)), Err(Error::EdgesFull));
}

#[test]
fn a_bad_query_is_refused() {
    let model = Model::of_links(&[(0, 1, 1)]);
    let refusal = |change: fn(&mut Query<'_>)| {
        let mut query = model.query();
        change(&mut query);
        model.solve(&query).unwrap_err()
    };
    assert_eq!(refusal(|query| query.source = NodeId(2)), Error::UnknownNode);
    assert_eq!(refusal(|query| query.sink = NodeId(u32::MAX)), Error::UnknownNode);
    assert_eq!(refusal(|query| query.sink = NodeId(0)), Error::SameEnds);
    assert_eq!(refusal(|query| query.routes = 0), Error::RouteCount);
    assert_eq!(refusal(|query| query.routes = Query::MAX_ROUTES + 1), Error::RouteCount);
    assert_eq!(refusal(|query| query.exclude = &[Element::Node(NodeId(2))]), Error::UnknownNode);
    assert_eq!(refusal(|query| query.exclude = &[Element::Edge(EdgeId(1))]), Error::UnknownEdge);
}

#[test]
fn a_capacity_above_the_limits_is_refused() {
    let none = Capacity::new(0, 0);
    let most = Capacity::MAX;
    for capacity in [
        Capacity::new(most.nodes + 1, 0),
        Capacity::new(0, most.edges + 1),
        none.with_tails(most.tails + 1),
        none.with_risks(u32::MAX),
    ] {
        assert_eq!((Network::memory_size(capacity), Solver::memory_size(capacity)), (0, 0));
        assert_eq!(Network::new(&mut [], capacity).unwrap_err(), Error::CapacityTooLarge);
    }
    let message = Error::CapacityTooLarge.to_string();
    assert!(
        [most.nodes, most.edges, most.tails]
            .iter()
            .all(|limit| message.contains(&limit.to_string()))
    );
}
