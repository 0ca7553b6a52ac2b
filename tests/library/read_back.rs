//! A network says what it was given.

use std::collections::BTreeSet;

use twinpath::{Capacity, Edge, EdgeId, Element, Error, Network, NodeId};

use crate::support::{for_seeds, random};

#[test]
fn edges_and_nodes_read_back_as_they_were_added() {
    for_seeds(500, |rng| {
        let model = random::network(rng);
        model.with(0, |network, _| {
            for (id, edge) in (0..).map(EdgeId).zip(&model.edges) {
                let view = network.edge(id).unwrap();
                assert_eq!(BTreeSet::from_iter(view.tails()), edge.tails.iter().copied().collect());
                assert_eq!(BTreeSet::from_iter(view.risks()), edge.risks.iter().copied().collect());
                assert_eq!(
                    (view.head(), view.weight(), view.back_weight()),
                    (edge.head, edge.weight, edge.back)
                );
                assert_eq!(view.is_up(), !model.down.contains(&Element::Edge(id)));
            }
            for tail in (0..model.nodes).map(NodeId) {
                let view = network.node(tail).unwrap();
                assert_eq!(view.is_up(), !model.down.contains(&Element::Node(tail)));
                assert_eq!(view.allows_transit(), !model.no_transit.contains(&tail));
                assert_eq!(BTreeSet::from_iter(view.risks()), model.risks_of(tail).collect());
                for head in (0..model.nodes).map(NodeId) {
                    let leads = |id: &EdgeId| {
                        model.edge(*id).ways().any(|way| way.1 == head && way.0.contains(&tail))
                    };
                    let mut found: Vec<_> = network.edges_between(tail, head).unwrap().collect();
                    found.sort();
                    assert_eq!(
                        found,
                        (0..model.edges.len() as u32).map(EdgeId).filter(leads).collect::<Vec<_>>()
                    );
                }
            }
            assert_eq!(network.edge(EdgeId(99)).err(), Some(Error::UnknownEdge));
            assert_eq!(
                network.edges_between(NodeId(0), NodeId(99)).err(),
                Some(Error::UnknownNode)
            );
        });
    });
}

#[test]
fn a_tail_or_a_group_that_is_listed_twice_takes_room_once() {
    let capacity = Capacity::new(3, 2).with_tails(2).with_risks(1);
    let mut memory = [0; 200];
    let mut network = Network::new(&mut memory, capacity).unwrap();
    let [a, b, c] = [(); 3].map(|()| network.add_node().unwrap());
    let both =
        network.add_edge(Edge::hyperarc(&[[a, b]; 40].concat(), c, 1).with_risks(&[7, 7])).unwrap();
    let one = network.add_edge(Edge::hyperarc(&[a, a], c, 1)).unwrap();
    let counts = |edge| network.edge(edge).map(|it| (it.tails().count(), it.risks().count()));
    assert_eq!((counts(both), counts(one)), (Ok((2, 1)), Ok((1, 0))));
}
