//! Routers that forward along every shortest route, written without any of the library's reasoning.

use std::collections::BTreeSet;

use fastrand::Rng;
use twinpath::hop_by_hop::{Adjacency, Segment};
use twinpath::{EdgeId, Element, Network, NodeId};

use crate::support::Model;
use crate::support::random::pick;

/// A network with LANs.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub model: Model,
    pub media: Vec<NodeId>,
}

/// From one router to the next, with all that it passes and the router that it reaches.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hop {
    pub from: NodeId,
    pub adjacency: Adjacency,
    pub cost: u64,
    pub uses: Vec<Element>,
}

pub struct Routers {
    pub hops: Vec<Hop>,
    no_transit: Vec<NodeId>,
    /// From each node to each.
    costs: Vec<Vec<Option<u64>>>,
}

impl Site {
    pub fn of_links(links: &[(u32, u32, u32)]) -> Self {
        Self { model: Model::of_links(links), media: vec![] }
    }

    /// Many ties, parallel and one-way edges, free arcs, both forms of LAN, risk groups and failures.
    pub fn random(rng: &mut Rng) -> Self {
        let routers = rng.u32(3..=10);
        let mut site = Self { model: Model { nodes: routers, ..Model::default() }, media: vec![] };
        let top = pick(rng, &[1, 2, 3, 20]);
        for at in 1..routers + rng.u32(..=routers) {
            let [tail, head] =
                if at < routers { [rng.u32(..at), at] } else { [0; 2].map(|_| rng.u32(..routers)) };
            // Free arcs lead only upwards, so they make no cycle.
            let weight = rng.u32(u32::from(tail >= head || rng.clone().u8(..8) > 0)..=top);
            let uneven = rng.u32(1..=3 * top);
            site.model.add(&[tail], head, weight).back =
                pick(rng, &[None, Some(uneven), Some(weight.max(1)), Some(weight.max(1))]);
        }
        for _ in 0..pick(rng, &[0, 0, 1, 2]) {
            let members: Vec<_> =
                (0..rng.u8(2..=5)).map(|_| (rng.u32(..routers), rng.u32(1..=top))).collect();
            site.add_lan(&members, rng.bool());
        }
        let model = &mut site.model;
        let any_node = |rng: &mut Rng| NodeId(rng.u32(..model.nodes));
        model.no_transit = (0..pick(rng, &[0, 0, 1, 2])).map(|_| any_node(rng)).collect();
        if cfg!(part = "sets") && rng.u8(..4) == 0 {
            model.node_risks = (0..2).map(|_| (any_node(rng), rng.u32(..4))).collect();
        }
        match rng.u8(..8) {
            0 => model.down = vec![Element::Node(any_node(rng))],
            1 => model.down = vec![Element::Edge(EdgeId(rng.u32(..model.edges.len() as u32)))],
            _ => {}
        }
        for edge in &mut model.edges {
            edge.risks = (0..pick(rng, &[0, 0, 1, 1, 2])).map(|_| rng.u32(..4)).collect();
        }
        site
    }

    /// Each member is a router and the cost of its interface.
    pub fn add_lan(&mut self, members: &[(u32, u32)], has_two_nodes: bool) {
        let way_in = self.model.nodes;
        let way_out = way_in + u32::from(has_two_nodes);
        self.media.extend([way_in, way_out].map(NodeId));
        if has_two_nodes {
            self.model.add(&[way_in], way_out, 0);
        }
        for &(router, cost) in members {
            self.model.add(&[router], way_in, cost).back = (!has_two_nodes).then_some(0);
            if has_two_nodes {
                self.model.add(&[way_out], router, 0);
            }
        }
    }

    pub fn routers(&self) -> impl Iterator<Item = NodeId> {
        (0..self.model.nodes).map(NodeId).filter(|it| !self.media.contains(it))
    }

    pub fn with<R>(&self, action: impl FnOnce(&mut Network<'_>) -> R) -> R {
        self.model.with(0, |network, _| {
            self.media.iter().for_each(|&node| network.set_medium(node, true).unwrap());
            action(network)
        })
    }

    /// Every walk from a router to the next.
    pub fn hops(&self) -> Vec<Hop> {
        let start = |from| Hop {
            from,
            adjacency: Adjacency { edge: EdgeId(0), neighbour: from },
            cost: 0,
            uses: vec![],
        };
        let mut walks: Vec<_> = self
            .routers()
            .filter(|&it| !self.model.down.contains(&Element::Node(it)))
            .map(start)
            .collect();
        let mut hops = vec![];
        while let Some(walk) = walks.pop() {
            for (id, edge) in (0..).map(EdgeId).zip(&self.model.edges) {
                for (_, head, weight) in edge.ways().filter(|it| it.0 == [walk.adjacency.neighbour])
                {
                    let edge = if walk.uses.is_empty() { id } else { walk.adjacency.edge };
                    let longer = Hop {
                        from: walk.from,
                        adjacency: Adjacency { edge, neighbour: head },
                        cost: walk.cost + u64::from(weight),
                        uses: [&walk.uses[..], &[Element::Edge(id), Element::Node(head)]].concat(),
                    };
                    if longer.meets(&self.model.down) || head == walk.from {
                    } else if !self.media.contains(&head) {
                        hops.push(longer);
                    } else if !self.model.no_transit.contains(&head) {
                        walks.push(longer);
                    }
                }
            }
        }
        hops
    }

    /// The routers once they know that these have failed. An adjacency is lost if any of its walks is.
    pub fn without(&self, failed: &[Element]) -> Routers {
        let all = self.hops();
        let is_lost = |hop: &Hop| {
            all.iter()
                .any(|it| (it.from, it.adjacency) == (hop.from, hop.adjacency) && it.meets(failed))
        };
        let hops = all.iter().filter(|hop| !is_lost(hop)).cloned().collect();
        let mut routers =
            Routers { hops, no_transit: self.model.no_transit.clone(), costs: vec![] };
        routers.costs = (0..self.model.nodes)
            .map(|it| routers.relax_from(NodeId(it), self.model.nodes))
            .collect();
        routers
    }
}

impl Hop {
    pub fn to(&self) -> NodeId {
        self.adjacency.neighbour
    }

    pub fn meets(&self, failed: &[Element]) -> bool {
        self.uses.iter().any(|it| failed.contains(it))
    }
}

impl Routers {
    fn relax_from(&self, source: NodeId, nodes: u32) -> Vec<Option<u64>> {
        let mut costs = vec![None; nodes as usize];
        costs[source.0 as usize] = Some(0);
        for hop in (0..nodes).flat_map(|_| &self.hops).filter(|it| self.passes(it.from, source)) {
            let by_hop = costs[hop.from.0 as usize].map(|it| it + hop.cost);
            let known = &mut costs[hop.to().0 as usize];
            *known = by_hop.into_iter().chain(*known).min();
        }
        costs
    }

    pub fn cost(&self, from: NodeId, to: NodeId) -> Option<u64> {
        self.costs[from.0 as usize][to.0 as usize]
    }

    pub fn passes(&self, node: NodeId, origin: NodeId) -> bool {
        node == origin || !self.no_transit.contains(&node)
    }

    /// The hops that each router in turn may choose for a packet to `to`.
    pub fn spread(&self, from: NodeId, to: NodeId) -> BTreeSet<&Hop> {
        let mut taken = BTreeSet::new();
        let mut packets = vec![from];
        while let Some(at) = packets.pop() {
            for hop in
                self.hops.iter().filter(|it| it.from == at && at != to && self.passes(it.to(), to))
            {
                let by_hop = self.cost(hop.to(), to).map(|it| it + hop.cost);
                if by_hop.is_some() && by_hop == self.cost(at, to) && taken.insert(hop) {
                    packets.push(hop.to());
                }
            }
        }
        taken
    }

    /// Every hop that a packet can take on its way to `sink`, and what that way costs.
    pub fn follow(
        &self,
        source: NodeId,
        first: Adjacency,
        segments: &[Segment],
        sink: NodeId,
    ) -> (BTreeSet<&Hop>, u64) {
        let mut taken = BTreeSet::new();
        let mut at = source;
        let mut cost = 0;
        for &segment in [Segment::Edge(first)].iter().chain(segments) {
            assert!(at != sink && self.passes(at, source), "the packet goes on from {at:?}");
            if let Segment::Node(node) = segment {
                taken.extend(self.spread(at, node));
                cost += self.cost(at, node).unwrap();
                at = node;
            } else {
                let hops = self
                    .hops
                    .iter()
                    .filter(|it| it.from == at && Segment::Edge(it.adjacency) == segment);
                taken.extend(hops.clone());
                let cheapest = hops.min_by_key(|it| it.cost).unwrap();
                cost += cheapest.cost;
                at = cheapest.to();
            }
        }
        assert_eq!(at, sink);
        (taken, cost)
    }
}
