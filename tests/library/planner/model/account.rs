//! A plain account of what a planner has been told, and what follows from it.

use std::collections::{BTreeMap, BTreeSet};

use twinpath::{Capacity, EdgeId, Element, Epsilon, Error, Fault, NodeId, Query, Settings};

use crate::planner::SOURCE;
use crate::support::{Model, ModelEdge};

/// Each edge, with the node that it reaches.
pub type Hops = Vec<(EdgeId, NodeId)>;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub no_transit: bool,
    pub is_served: bool,
    pub risks: Vec<u32>,
}

#[derive(Clone)]
pub struct Account {
    pub capacity: Capacity,
    pub settings: Settings,
    pub nodes: BTreeMap<NodeId, Node>,
    pub edges: BTreeMap<EdgeId, ModelEdge>,
    pub down: BTreeSet<Element>,
    /// The destinations that have had a route reported as undelivered since they were last trusted.
    pub distrusted: BTreeSet<NodeId>,
}

/// The shortest routes to a node over links and arcs.
#[derive(Clone, Copy, PartialEq)]
pub struct Shortest {
    pub cost: u64,
    /// Of the one with the fewest.
    pub hops: u32,
}

impl Account {
    pub fn new(capacity: Capacity, settings: Settings) -> Self {
        let (nodes, edges, down, distrusted) = Default::default();
        Self { capacity, settings, nodes, edges, down, distrusted }
    }

    pub fn destinations(&self) -> impl Iterator<Item = NodeId> {
        self.nodes.iter().filter(|it| it.1.is_served).map(|it| *it.0)
    }

    pub fn pass(&self) -> u64 {
        (self.nodes.len() + self.edges.len()) as u64
    }

    pub fn has_hyperarcs(&self) -> bool {
        self.edges.values().any(ModelEdge::is_hyperarc)
    }

    pub fn has(&self, element: Element) -> bool {
        match element {
            Element::Node(node) => self.nodes.contains_key(&node),
            Element::Edge(edge) => self.edges.contains_key(&edge),
            Element::Risk(risk) => {
                let of_edges = self.edges.values().map(|it| &it.risks);
                of_edges.chain(self.nodes.values().map(|it| &it.risks)).any(|it| it.contains(&risk))
            }
            _ => unreachable!(),
        }
    }

    /// What is gone is down no more, and neither is a group that has lost its last member.
    pub fn forget_what_is_gone(&mut self) {
        self.down = self.down.iter().copied().filter(|&it| self.has(it)).collect();
        self.distrusted = self.destinations().filter(|it| self.distrusted.contains(it)).collect();
    }

    fn is_up(&self, element: Element, risks: &[u32]) -> bool {
        !self.down.contains(&element)
            && !risks.iter().any(|&it| self.down.contains(&Element::Risk(it)))
    }

    fn usable(&self, id: EdgeId) -> Option<&ModelEdge> {
        let is_up = |node| {
            self.nodes.get(&node).is_some_and(|it| self.is_up(Element::Node(node), &it.risks))
        };
        self.edges
            .get(&id)
            .filter(|it| self.is_up(Element::Edge(id), &it.risks) && it.ends().all(is_up))
    }

    fn may_pass(&self, node: NodeId) -> bool {
        node == SOURCE || !self.nodes[&node].no_transit
    }

    /// What the route costs as far as each of its nodes, if it works.
    pub fn arrivals(&self, route: &Hops) -> Option<BTreeMap<NodeId, u64>> {
        let mut costs = BTreeMap::from([(SOURCE, 0)]);
        for &(id, head) in route {
            let (tails, _, weight) = self.usable(id)?.ways().find(|way| way.1 == head)?;
            let passable = |&tail: &NodeId| costs.get(&tail).filter(|_| self.may_pass(tail));
            let latest = tails.iter().try_fold(0, |most, tail| Some(most.max(*passable(tail)?)))?;
            costs.insert(head, latest + u64::from(weight)).is_none().then_some(())?;
        }
        self.settings.max_hops.is_none_or(|most| route.len() <= most as usize).then_some(costs)
    }

    /// What the route costs, if it works.
    pub fn cost(&self, route: &Hops, sink: NodeId) -> Option<u64> {
        self.arrivals(route).filter(|_| route.last().unwrap().1 == sink).map(|costs| costs[&sink])
    }

    /// By Bellman and Ford, whatever the hop limit.
    pub fn shortest(&self) -> BTreeMap<NodeId, Shortest> {
        let mut best = BTreeMap::from([(SOURCE, Shortest { cost: 0, hops: 0 })]);
        let plain =
            self.edges.keys().filter_map(|&id| self.usable(id)).filter(|it| !it.is_hyperarc());
        let ways: Vec<_> = plain
            .flat_map(ModelEdge::ways)
            .filter(|it| it.1 != SOURCE && self.may_pass(it.0[0]))
            .collect();
        for _ in 0..2 * self.nodes.len() {
            for &(tails, head, weight) in &ways {
                let Some(&Shortest { cost, hops }) = best.get(&tails[0]) else { continue };
                let new = Shortest { cost: cost + u64::from(weight), hops: hops + 1 };
                let old = best.entry(head).or_insert(new);
                if (new.cost, new.hops) < (old.cost, old.hops) {
                    *old = new;
                }
            }
        }
        best
    }

    /// The nodes that links and arcs reach within the hop limit.
    pub fn reached(&self) -> BTreeSet<NodeId> {
        let mut reached = BTreeSet::from([SOURCE]);
        for _ in 0..self.settings.max_hops.unwrap_or(self.nodes.len() as u32) {
            let plain =
                self.edges.keys().filter_map(|&id| self.usable(id)).filter(|it| !it.is_hyperarc());
            let leads_on = |tail| reached.contains(&tail) && self.may_pass(tail);
            let heads: Vec<_> = plain
                .flat_map(ModelEdge::ways)
                .filter(|way| leads_on(way.0[0]))
                .map(|way| way.1)
                .collect();
            reached.extend(heads);
        }
        reached
    }

    /// The network as it is, with a harmless loop in the place of each edge that is gone.
    fn model(&self) -> Model {
        let gone =
            ModelEdge { tails: vec![SOURCE], head: SOURCE, weight: 0, back: None, risks: vec![] };
        let edge = |id| self.edges.get(&EdgeId(id)).unwrap_or(&gone).clone();
        let risks = self
            .nodes
            .iter()
            .flat_map(|(&id, node)| node.risks.iter().map(move |&risk| (id, risk)));
        Model {
            nodes: self.capacity.nodes,
            edges: (0..self.capacity.edges).map(edge).collect(),
            no_transit: self.nodes.iter().filter(|it| it.1.no_transit).map(|it| *it.0).collect(),
            node_risks: risks.collect(),
            down: vec![],
        }
    }

    fn query<'a>(&self, sink: NodeId, exclude: &'a [Element]) -> Query<'a> {
        let mut query = Query::new(SOURCE, sink);
        query.rule = self.settings.rule;
        query.max_hops = self.settings.max_hops;
        query.exclude = exclude;
        query.epsilon = Epsilon::EXACT;
        query.allow_sharing = true;
        query
    }

    /// What a working pair shares, and costs.
    pub fn rate(&self, sink: NodeId, pair: &[Hops]) -> (u32, u64) {
        let edges: Vec<Vec<EdgeId>> =
            pair.iter().map(|route| route.iter().map(|hop| hop.0).collect()).collect();
        let mut shared = 0;
        self.model().with(0, |network, solver| {
            let count = |fault| shared += u32::from(matches!(fault, Fault::Shared(_)));
            solver.verify(network, &self.query(sink, &[]), &[&edges[0], &edges[1]], count).unwrap();
        });
        (shared, pair.iter().map(|route| self.cost(route, sink).unwrap()).max().unwrap())
    }

    /// The least sharing and the least cost at that. `Err` if it overflows.
    pub fn optimum(&self, sink: NodeId) -> Result<Option<(u32, u64)>, Error> {
        let down = Vec::from_iter(self.down.iter().copied());
        let outcome = self.model().solve_with(0, &self.query(sink, &down))?;
        Ok(outcome.cost.map(|cost| (outcome.shared_count, cost)))
    }
}

/// `cost` times one more than each of the `factors`, rounded down.
pub fn times(cost: u64, factors: &[Epsilon]) -> u64 {
    let grow =
        |(up, down), it: &Epsilon| (up * (1_000_000 + u128::from(it.ppm())), down * 1_000_000);
    let (up, down): (u128, u128) = factors.iter().fold((1, 1), grow);
    (u128::from(cost) * up / down) as u64
}
