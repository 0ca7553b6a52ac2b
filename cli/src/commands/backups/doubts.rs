//! The ties on which a backup rests: those of what fails, of which the packet can meet another member.

use std::collections::HashMap;

use itertools::Itertools;
use pathfinding::directed::dijkstra::dijkstra_all;
use twinpath::{EdgeId, Element, NodeId, Rule};

use super::{Entry, without_risks};
use crate::doubts::{Doubt, Doubts};
use crate::steering::{Hop, Steering, Stretch};
use crate::topology::Topology;

pub fn add(topology: &Topology, entries: &mut [Entry]) {
    let ties = Doubts::new(topology);
    let mut routers = Routers::new(topology);
    for Entry { primary, backup, doubts, .. } in entries {
        let Some(backup) = backup else { continue };
        let has_node = without_risks(backup.protects) == Rule::Node;
        let neighbour = has_node.then_some(Element::Node(primary.to));
        for failed in primary.passes(topology).into_iter().chain(neighbour) {
            for tie in ties.of_member(failed) {
                let met = tie
                    .members
                    .iter()
                    .copied()
                    .filter(|&it| routers.can_meet(&backup.steering, it));
                let members = met.chain([failed]).sorted().collect_vec();
                doubts.extend((members.len() > 1).then(|| Doubt { members, ..Doubt::about(tie) }));
            }
        }
        doubts.sort();
        doubts.dedup();
    }
}

/// Which shortest routes there are.
struct Routers<'a> {
    topology: &'a Topology,
    /// The head and the weight of each hop that leaves a node.
    hops: HashMap<NodeId, Vec<(NodeId, u64)>>,
    costs_from: HashMap<NodeId, HashMap<NodeId, (NodeId, u64)>>,
}

impl<'a> Routers<'a> {
    fn new(topology: &'a Topology) -> Self {
        let hops = topology.edge_ids().flat_map(|edge| directions(topology, edge));
        let hops = hops.map(|(tail, head, weight)| (tail, (head, weight))).into_group_map();
        Self { topology, hops, costs_from: HashMap::new() }
    }

    fn can_meet(&mut self, steering: &Steering, member: Element) -> bool {
        let places = match member {
            Element::Edge(edge) => directions(self.topology, edge).collect(),
            Element::Node(node) => vec![(node, node, 0)],
            _ => vec![],
        };
        let topology = self.topology;
        let is_taken =
            |hop: Hop| member == Element::Node(hop.to) || hop.passes(topology).contains(&member);
        is_taken(steering.first)
            || steering.segments.iter().any(|stretch| match *stretch {
                Stretch::Hop(hop) => is_taken(hop),
                Stretch::Shortest { from, to } => places.iter().any(|&(tail, head, weight)| {
                    let by_place = self.cost(from, tail).zip(self.cost(head, to));
                    by_place.map(|(before, after)| before + weight + after) == self.cost(from, to)
                }),
            })
    }

    fn cost(&mut self, from: NodeId, to: NodeId) -> Option<u64> {
        let onwards = |&node: &NodeId| {
            let passes = node == from || !self.topology.node(node).no_transit;
            self.hops.get(&node).filter(|_| passes).into_iter().flatten().copied()
        };
        let costs = self
            .costs_from
            .entry(from)
            .or_insert_with(|| dijkstra_all(&from, onwards).into_iter().collect());
        if from == to { Some(0) } else { costs.get(&to).map(|it| it.1) }
    }
}

/// Each way to take an edge, as its tail, its head and its weight.
fn directions(topology: &Topology, edge: EdgeId) -> impl Iterator<Item = (NodeId, NodeId, u64)> {
    let edge = topology.edge(edge);
    let back = edge.back.map(|weight| (edge.head, edge.tails[0], weight.into()));
    [(edge.tails[0], edge.head, edge.weight.into())].into_iter().chain(back)
}
