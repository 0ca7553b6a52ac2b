//! The ties on which a backup rests: those of what fails, of which the packet can meet another member.

use std::collections::HashMap;

use itertools::Itertools;
use pathfinding::directed::dijkstra::dijkstra_all;
use twinpath::{EdgeId, Element, NodeId, Rule};

use super::Entry;
use crate::doubts::{Doubt, Doubts};
use crate::rules::{has_risks, without_risks};
use crate::steering::{Hop, Steering, Stretch};
use crate::ties::{Kind, Tie};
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
                if tie.kind == Kind::Group && !has_risks(backup.protects) {
                    continue;
                }
                let met = |&member| Some((member, routers.meeting(&backup.steering, member)?));
                let mut met = tie.members.iter().filter_map(met).collect_vec();
                met.push((failed, primary.head_of(failed, topology)));
                let hop = |&(member, head)| match member {
                    Element::Edge(edge) => Some((edge, head)),
                    _ => None,
                };
                let hops = met.iter().filter_map(hop).collect_vec();
                let members = met.iter().map(|it| it.0).sorted().dedup().collect_vec();
                if members.len() > 1 {
                    let tie = Tie { kind: tie.kind, name: tie.name.clone(), members };
                    doubts.push(Doubt::new(tie, topology, &hops));
                }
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

    /// If the packet can meet `member`, the node that it is then on its way to.
    fn meeting(&mut self, steering: &Steering, member: Element) -> Option<NodeId> {
        let places = match member {
            Element::Edge(edge) => directions(self.topology, edge).collect(),
            Element::Node(node) => vec![(node, node, 0)],
            _ => vec![],
        };
        let topology = self.topology;
        let on_hop = |hop: Hop| {
            let is_taken =
                member == Element::Node(hop.to) || hop.passes(topology).contains(&member);
            is_taken.then(|| hop.head_of(member, topology))
        };
        let on_stretch = |stretch: &Stretch| match *stretch {
            Stretch::Hop(hop) => on_hop(hop),
            Stretch::Shortest { from, to } => places.iter().find_map(|&(tail, head, weight)| {
                let by_place = self.cost(from, tail).zip(self.cost(head, to));
                let cost = by_place.map(|(before, after)| before + weight + after);
                (cost == self.cost(from, to)).then_some(head)
            }),
        };
        on_hop(steering.first).or_else(|| steering.segments.iter().find_map(on_stretch))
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
