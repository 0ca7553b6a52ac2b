//! A planner, and a plain account of what it has been told.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::{Capacity, EdgeId, Element, Error, NodeId, Planner, Settings};

use crate::support::{Model, ModelEdge, random};

pub const SOURCE: NodeId = NodeId(0);
/// Each edge, with the node that it reaches.
pub type Hops = Vec<(EdgeId, NodeId)>;

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub no_transit: bool,
    pub is_served: bool,
    pub risks: Vec<u32>,
}

pub struct World<'m> {
    pub planner: Planner<'m>,
    pub settings: Settings,
    pub nodes: BTreeMap<NodeId, Node>,
    pub edges: BTreeMap<EdgeId, ModelEdge>,
    pub down: BTreeSet<Element>,
    /// What the latest change removed.
    pub removed: BTreeSet<Element>,
    pub heaviest: u32,
}

impl<'m> World<'m> {
    pub fn new(planner: Planner<'m>, settings: Settings, heaviest: u32) -> Self {
        let (nodes, edges, down, removed) = Default::default();
        Self { planner, settings, nodes, edges, down, removed, heaviest }
    }

    pub fn routes(&self, node: NodeId) -> Vec<Hops> {
        match self.planner.forwarder().routes::<32>(node) {
            Ok((first, other)) => {
                [first].iter().chain(&other).map(|it| it.hops().collect()).collect()
            }
            Err(error) => {
                let is_served = self.nodes.get(&node).is_some_and(|it| it.is_served);
                assert_eq!(
                    error,
                    if is_served { Error::NoRoute } else { Error::UnknownDestination }
                );
                vec![]
            }
        }
    }

    fn is_up(&self, element: Element, risks: &[u32]) -> bool {
        let is_down = |element| self.down.contains(&element) || self.removed.contains(&element);
        !is_down(element) && !risks.iter().any(|&risk| is_down(Element::Risk(risk)))
    }

    /// What the route costs, if it works.
    pub fn cost(&self, route: &Hops, sink: NodeId) -> Option<u64> {
        let is_up = |node| {
            self.nodes.get(&node).is_some_and(|it| self.is_up(Element::Node(node), &it.risks))
        };
        let mut costs = BTreeMap::from([(SOURCE, 0)]);
        for &(id, head) in route {
            let edge = self
                .edges
                .get(&id)
                .filter(|it| self.is_up(Element::Edge(id), &it.risks) && it.ends().all(is_up))?;
            let (tails, _, weight) = edge.ways().find(|way| way.1 == head)?;
            let passable = |tail: &NodeId| {
                costs.get(tail).filter(|_| *tail == SOURCE || !self.nodes[tail].no_transit)
            };
            let latest = tails.iter().try_fold(0, |most, tail| Some(most.max(*passable(tail)?)))?;
            costs.insert(head, latest + u64::from(weight)).is_none().then_some(())?;
        }
        let fits = self.settings.max_hops.is_none_or(|most| route.len() <= most as usize);
        costs.get(&sink).copied().filter(|_| fits && route.last().unwrap().1 == sink)
    }

    /// The network as it is, with a harmless loop in the place of each edge that is gone.
    pub fn model(&self) -> (Model, Vec<Element>) {
        let Capacity { nodes, edges, .. } = self.planner.network().capacity();
        let gone =
            ModelEdge { tails: vec![SOURCE], head: SOURCE, weight: 0, back: None, risks: vec![] };
        let model = Model {
            nodes,
            edges: (0..edges)
                .map(|id| self.edges.get(&EdgeId(id)).unwrap_or(&gone).clone())
                .collect(),
            no_transit: self.nodes.iter().filter(|it| it.1.no_transit).map(|it| *it.0).collect(),
            node_risks: self
                .nodes
                .iter()
                .flat_map(|(&id, node)| node.risks.iter().map(move |&risk| (id, risk)))
                .collect(),
            down: vec![],
        };
        (model, self.down.iter().copied().collect())
    }

    fn has_group(&self, risk: u32) -> bool {
        self.edges
            .values()
            .map(|it| &it.risks)
            .chain(self.nodes.values().map(|it| &it.risks))
            .any(|it| it.contains(&risk))
    }

    pub fn add_node(&mut self) {
        if let Ok(id) = self.planner.add_node() {
            self.nodes.insert(
                id,
                Node { is_served: self.settings.serves_all && id != SOURCE, ..Node::default() },
            );
        }
    }

    pub fn add_edge(&mut self, rng: &mut Rng) {
        let Capacity { tails, risks, .. } = self.planner.network().capacity();
        let count = if tails > 0 && rng.u8(..4) == 0 { 2 } else { 1 };
        let mut ends: Vec<_> =
            (0..=count).map(|_| *rng.choice(self.nodes.keys()).unwrap()).collect();
        let (head, weight) = (ends.pop().unwrap(), rng.u32(..=self.heaviest));
        let back = (count == 1 && rng.u8(..4) > 0)
            .then(|| if rng.bool() { weight } else { rng.u32(..=self.heaviest) });
        let risks = (0..rng.u32(..=risks.min(1))).map(|_| random::risk(rng)).collect();
        let edge = ModelEdge { tails: ends, head, weight, back, risks };
        if let Ok(id) = self.planner.add_edge(edge.as_edge()) {
            self.edges.insert(id, edge);
        }
    }

    pub fn set_weight(&mut self, id: EdgeId, weight: impl Fn(u32) -> u32) {
        let edge = self.edges.get_mut(&id).unwrap();
        (edge.weight, edge.back) = (weight(edge.weight), edge.back.map(&weight));
        self.planner.set_weight(id, edge.weight, edge.back.unwrap_or(77)).unwrap();
    }

    fn set_up(&mut self, element: Element, up: bool, is_from_forwarder: bool) {
        let outcome = match element {
            _ if is_from_forwarder && !up => self.planner.forwarder().fail(element),
            Element::Node(node) => self.planner.set_node_up(node, up),
            Element::Edge(edge) => self.planner.set_edge_up(edge, up),
            Element::Risk(risk) => self.planner.set_risk_up(risk, up),
            _ => unreachable!(),
        };
        if matches!(element, Element::Risk(risk) if !self.has_group(risk)) {
            return assert_eq!(outcome, Err(Error::UnknownRisk));
        }
        outcome.unwrap();
        _ = if up { self.down.remove(&element) } else { self.down.insert(element) };
    }

    /// Makes any one change. Returns whether it can only have made things worse.
    pub fn change(&mut self, rng: &mut Rng) -> bool {
        self.removed.clear();
        let (node, edge) =
            (*rng.choice(self.nodes.keys()).unwrap(), rng.choice(self.edges.keys()).copied());
        let (kind, is_from_forwarder, heaviest) = (rng.u8(..24), rng.bool(), self.heaviest);
        match (kind, edge) {
            (0..3, Some(edge)) => self.set_up(Element::Edge(edge), false, is_from_forwarder),
            (3, _) if node != SOURCE || rng.u8(..4) == 0 => {
                self.set_up(Element::Node(node), false, is_from_forwarder)
            }
            (4, _) => self.set_up(Element::Risk(random::risk(rng)), false, is_from_forwarder),
            (5, Some(edge)) => {
                self.planner.remove_edge(edge).unwrap();
                self.removed.insert(Element::Edge(edge));
            }
            (6, _) if node != SOURCE => {
                self.planner.remove_node(node).unwrap();
                let touching = self.edges.iter().filter(|it| it.1.ends().any(|end| end == node));
                self.removed
                    .extend(touching.map(|it| Element::Edge(*it.0)).chain([Element::Node(node)]));
            }
            (7..12, _) => rng
                .choice(self.down.clone())
                .into_iter()
                .for_each(|it| self.set_up(it, true, false)),
            (12, _) => self.add_node(),
            (13, _) => {
                let no_transit = rng.u8(..3) == 0;
                self.planner.set_transit(node, !no_transit).unwrap();
                self.nodes.get_mut(&node).unwrap().no_transit = no_transit;
            }
            (14, _) if node != SOURCE => {
                let is_served = rng.u8(..4) > 0;
                self.planner.set_served(node, is_served).unwrap();
                self.nodes.get_mut(&node).unwrap().is_served = is_served;
            }
            (15, _) => {
                let risks: Vec<_> = (0..rng.u8(..3)).map(|_| random::risk(rng)).collect();
                if self.planner.set_node_risks(node, &risks).is_ok() {
                    self.nodes.get_mut(&node).unwrap().risks = risks;
                }
            }
            (16..18, Some(edge)) => {
                let weight = rng.u32(..=heaviest);
                self.set_weight(edge, |_| weight);
            }
            (18..20, _) => {
                for edge in self.edges.keys().copied().collect::<Vec<_>>() {
                    let factor = rng.u64(960..1035);
                    self.set_weight(edge, |old| {
                        (u64::from(old) * factor / 1000).min(u32::MAX.into()) as u32
                    });
                }
            }
            _ => self.add_edge(rng),
        }
        self.edges.retain(|&id, _| !self.removed.contains(&Element::Edge(id)));
        self.nodes.retain(|&id, _| !self.removed.contains(&Element::Node(id)));
        let is_gone = |it: &Element| {
            self.removed.contains(it) || matches!(it, Element::Risk(risk) if !self.has_group(*risk))
        };
        self.down = self.down.iter().copied().filter(|it| !is_gone(it)).collect();
        kind <= 2 || kind == 4
    }
}
