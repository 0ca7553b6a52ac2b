//! A network that keeps changing answers as one built afresh does.

use std::collections::BTreeMap;

use fastrand::Rng;
use twinpath::{Capacity, EdgeId, Element, Epsilon, Error, Network, NodeId, Solver};

use crate::support::{Model, ModelEdge, Outcome, Truth, for_seeds, random};

const CAPACITY: Capacity = Capacity::new(7, 14).with_tails(6).with_risks(10);

/// What the network should hold, by the ids that it gave out.
#[derive(Default)]
struct Expected {
    nodes: Vec<NodeId>,
    edges: BTreeMap<EdgeId, ModelEdge>,
    no_transit: Vec<NodeId>,
    down: Vec<Element>,
}

impl Expected {
    /// A model with the same ids. A vacant edge becomes a loop, which no route uses.
    fn model(&self) -> Model {
        let no_transit = self.no_transit.clone();
        let down = self.down.clone();
        let mut model = Model { nodes: CAPACITY.nodes, no_transit, down, ..Model::default() };
        for id in (0..CAPACITY.edges).map(EdgeId) {
            let vacant = model.add(&[0], 0, 1);
            if let Some(edge) = self.edges.get(&id) {
                *vacant = edge.clone();
            }
        }
        model
    }

    fn add_edge(&mut self, rng: &mut Rng, network: &mut Network<'_>) {
        let tails: Vec<_> = (0..random::pick(rng, &[1, 1, 1, 1, 2, 3]))
            .map(|_| random::pick(rng, &self.nodes))
            .collect();
        let back = (tails.len() == 1 && rng.u8(..4) > 0).then(|| rng.u32(..20));
        let risks = (0..rng.u8(..3)).map(|_| random::risk(rng)).collect();
        let edge = ModelEdge {
            tails,
            head: random::pick(rng, &self.nodes),
            weight: rng.u32(..20),
            back,
            risks,
        };
        let mut grown = Model { edges: self.edges.values().cloned().collect(), ..Model::default() };
        grown.edges.push(edge.clone());
        let wanted = grown.capacity();
        let lack = [
            (wanted.edges > CAPACITY.edges, Error::EdgesFull),
            (wanted.tails > CAPACITY.tails, Error::TailsFull),
            (wanted.risks > CAPACITY.risks, Error::RisksFull),
        ];
        let added = network.add_edge(edge.as_edge());
        assert_eq!(added.err(), lack.iter().find(|lack| lack.0).map(|lack| lack.1));
        if let Ok(id) = added {
            assert!(self.edges.insert(id, edge).is_none(), "{id:?} was given out twice");
            self.down.retain(|&down| down != Element::Edge(id));
        }
    }

    fn change(&mut self, rng: &mut Rng, network: &mut Network<'_>) {
        let node = NodeId(rng.u32(..8));
        let edge = EdgeId(rng.u32(..15));
        let yes = rng.u8(..4) > 0;
        let if_node = if self.nodes.contains(&node) { Ok(()) } else { Err(Error::UnknownNode) };
        let if_edge = if self.edges.contains_key(&edge) { Ok(()) } else { Err(Error::UnknownEdge) };
        match rng.u8(..24) {
            0..=3 => match network.add_node() {
                Ok(id) => {
                    assert!(!self.nodes.contains(&id));
                    self.nodes.push(id);
                    self.no_transit.retain(|&it| it != id);
                    self.down.retain(|&it| it != Element::Node(id));
                }
                Err(error) => assert_eq!((error, self.nodes.len()), (Error::NodesFull, 7)),
            },
            4 => {
                assert_eq!(network.remove_node(node), if_node);
                self.nodes.retain(|&it| it != node);
                self.edges.retain(|_, edge| edge.ends().all(|end| end != node));
            }
            5 | 6 => {
                assert_eq!(network.remove_edge(edge), if_edge);
                self.edges.remove(&edge);
            }
            7 | 8 => {
                let weight = rng.u32(..20);
                let back = rng.u32(..20);
                assert_eq!(network.set_weight(edge, weight, back), if_edge);
                self.edges
                    .entry(edge)
                    .and_modify(|it| (it.weight, it.back) = (weight, it.back.and(Some(back))));
            }
            9 => {
                assert_eq!(network.set_node_up(node, yes), if_node);
                set_listed(&mut self.down, Element::Node(node), !yes);
            }
            10 | 11 => {
                assert_eq!(network.set_edge_up(edge, yes), if_edge);
                set_listed(&mut self.down, Element::Edge(edge), !yes);
            }
            12 => {
                assert_eq!(network.set_transit(node, yes), if_node);
                set_listed(&mut self.no_transit, node, !yes);
            }
            _ if !self.nodes.is_empty() => self.add_edge(rng, network),
            _ => {}
        }
        assert_eq!(
            (network.node_count(), network.edge_count()),
            (self.nodes.len(), self.edges.len())
        );
    }
}

fn set_listed<T: PartialEq>(list: &mut Vec<T>, item: T, is_listed: bool) {
    list.retain(|it| *it != item);
    list.extend(is_listed.then_some(item));
}

#[test]
fn random_updates_give_the_answers_of_a_fresh_network() {
    for_seeds(40, |rng| {
        let mut for_network = [0xff; Network::memory_size(CAPACITY)];
        let mut for_solver = [0xff; Solver::memory_size(CAPACITY)];
        let mut network = Network::new(&mut for_network, CAPACITY).unwrap();
        let mut solver = Solver::new(&mut for_solver);
        let mut expected = Expected::default();
        for _ in 0..400 {
            expected.change(rng, &mut network);
            rng.shuffle(&mut expected.nodes);
            let [source, sink, ..] = expected.nodes[..] else { continue };
            let model = expected.model();
            let excluded = [Element::Risk(random::risk(rng))];
            let mut query = random::query(rng, &model);
            query.source = source;
            query.sink = sink;
            query.epsilon = Epsilon::EXACT;
            query.exclude = &excluded;
            let live = solver.solve(&network, &query).map(Outcome::from);
            Truth::new(&model, &query).assert_proven(&live);
            let essence = |outcome: Outcome| (outcome.status, outcome.cost, outcome.shared.len());
            assert_eq!(live.map(essence), model.solve(&query).map(essence));
        }
    });
}

#[test]
fn a_vacated_id_is_the_last_to_be_given_out_again() {
    let mut memory = [0; Network::memory_size(Capacity::new(3, 0))];
    let mut network = Network::new(&mut memory, Capacity::new(3, 0)).unwrap();
    for expected in [0, 1, 2, 0, 1, 2, 0] {
        assert_eq!(network.add_node(), Ok(NodeId(expected)));
        network.remove_node(NodeId(expected)).unwrap();
    }
    network.clear();
    assert_eq!(network.add_node(), Ok(NodeId(0)));
}
