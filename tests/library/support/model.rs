use twinpath::{Capacity, Edge, EdgeId, Element, Error, Network, NodeId, Query, Solver};

use super::Outcome;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub nodes: u32,
    pub edges: Vec<ModelEdge>,
    pub no_transit: Vec<NodeId>,
    pub down: Vec<Element>,
    pub node_risks: Vec<(NodeId, u32)>,
}

#[derive(Clone, Debug)]
pub struct ModelEdge {
    pub tails: Vec<NodeId>,
    pub head: NodeId,
    pub weight: u32,
    pub back: Option<u32>,
    pub risks: Vec<u32>,
}

fn distinct<T: Ord>(items: &[T]) -> usize {
    std::collections::BTreeSet::from_iter(items).len()
}

impl ModelEdge {
    pub fn as_edge(&self) -> Edge<'_> {
        match self.back {
            Some(back) => Edge::asymmetric_link(self.tails[0], self.head, self.weight, back),
            None => Edge::hyperarc(&self.tails, self.head, self.weight),
        }
        .with_risks(&self.risks)
    }

    pub fn is_hyperarc(&self) -> bool {
        distinct(&self.tails) > 1
    }

    pub fn ends(&self) -> impl Iterator<Item = NodeId> {
        self.tails.iter().copied().chain([self.head])
    }

    /// Each way to take the edge: tails, head and weight.
    pub fn ways(&self) -> impl Iterator<Item = (&[NodeId], NodeId, u32)> {
        let back =
            self.back.map(|weight| (std::slice::from_ref(&self.head), self.tails[0], weight));
        [(&self.tails[..], self.head, self.weight)].into_iter().chain(back)
    }
}

impl Model {
    pub fn of_links(links: &[(u32, u32, u32)]) -> Self {
        let mut model = Self::default();
        for &(a, b, weight) in links {
            model.add(&[a], b, weight).back = Some(weight);
        }
        model
    }

    pub fn add(&mut self, tails: &[u32], head: u32, weight: u32) -> &mut ModelEdge {
        self.nodes = tails.iter().fold(self.nodes.max(head + 1), |most, tail| most.max(tail + 1));
        let tails = tails.iter().copied().map(NodeId).collect();
        self.edges.push(ModelEdge { tails, head: NodeId(head), weight, back: None, risks: vec![] });
        self.edges.last_mut().unwrap()
    }

    pub fn edge(&self, EdgeId(id): EdgeId) -> &ModelEdge {
        &self.edges[id as usize]
    }

    pub fn risks_of(&self, node: NodeId) -> impl Iterator<Item = u32> {
        self.node_risks.iter().filter(move |it| it.0 == node).map(|it| it.1)
    }

    pub fn capacity(&self) -> Capacity {
        let total =
            |count: fn(&ModelEdge) -> usize| self.edges.iter().map(count).sum::<usize>() as u32;
        Capacity::new(self.nodes, self.edges.len() as u32)
            .with_tails(total(|edge| {
                Some(distinct(&edge.tails)).filter(|&tails| tails > 1).unwrap_or(0)
            }))
            .with_risks(total(|edge| distinct(&edge.risks)))
            .with_node_risks(distinct(&self.node_risks) as u32)
    }

    pub fn least_memory(&self) -> usize {
        Network::memory_size(self.capacity()) + Solver::memory_size(self.capacity())
    }

    /// From the first node to the last, exactly.
    pub fn query(&self) -> Query<'static> {
        let mut query = Query::new(NodeId(0), NodeId(self.nodes - 1));
        query.epsilon = twinpath::Epsilon::EXACT;
        query
    }

    /// Builds the network, and a solver with `spare` bytes for labels, in dirty, misaligned memory.
    pub fn with<R>(
        &self,
        spare: usize,
        action: impl FnOnce(&mut Network<'_>, &mut Solver<'_>) -> R,
    ) -> R {
        let capacity = self.capacity();
        let offset = self.edges.len() % 8;
        let mut memory = vec![0xa5; offset + self.least_memory() + spare];
        let (for_network, for_solver) =
            memory[offset..].split_at_mut(Network::memory_size(capacity));
        let mut network = Network::new(for_network, capacity).unwrap();
        for id in (0..self.nodes).map(NodeId) {
            assert_eq!(network.add_node(), Ok(id));
            network.set_transit(id, !self.no_transit.contains(&id)).unwrap();
            network.set_node_risks(id, &self.risks_of(id).collect::<Vec<_>>()).unwrap();
            network.set_node_up(id, !self.down.contains(&Element::Node(id))).unwrap();
        }
        for (id, edge) in (0..).map(EdgeId).zip(&self.edges) {
            assert_eq!(network.add_edge(edge.as_edge()), Ok(id));
            network.set_edge_up(id, !self.down.contains(&Element::Edge(id))).unwrap();
        }
        action(&mut network, &mut Solver::new(for_solver))
    }

    pub fn solve_with(&self, spare: usize, query: &Query<'_>) -> Result<Outcome, Error> {
        self.with(spare, |network, solver| solver.solve(network, query).map(Outcome::from))
    }

    pub fn solve(&self, query: &Query<'_>) -> Result<Outcome, Error> {
        self.solve_with(1 << 17, query)
    }
}
