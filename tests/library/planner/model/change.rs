//! Every kind of change, as it is made to a planner and to the account.

use fastrand::Rng;
use twinpath::{EdgeId, Element, Error, NodeId, Planner};

use super::account::{Account, Node};
use crate::planner::SOURCE;
use crate::support::{ModelEdge, random};

#[derive(Clone, Debug)]
pub enum Change {
    AddNode,
    AddEdge(ModelEdge),
    Weights(EdgeId, u32, u32),
    SetUp(Element, bool),
    RemoveEdge(EdgeId),
    RemoveNode(NodeId),
    Transit(NodeId, bool),
    Serve(NodeId, bool),
    NodeRisks(NodeId, Vec<u32>),
    Trust(NodeId),
}

impl Change {
    pub fn random_edge(rng: &mut Rng, account: &Account, heaviest: u32) -> Self {
        let count = if account.capacity.tails > 0 && rng.u8(..4) == 0 { 2 } else { 1 };
        let mut ends: Vec<_> =
            (0..=count).map(|_| *rng.choice(account.nodes.keys()).unwrap()).collect();
        let head = ends.pop().unwrap();
        let weight = rng.u32(..=heaviest);
        let back = (count == 1 && rng.u8(..4) > 0)
            .then(|| if rng.bool() { weight } else { rng.u32(..=heaviest) });
        let risks = (0..rng.u32(..=account.capacity.risks.min(2))).map(|_| risk(rng)).collect();
        Self::AddEdge(ModelEdge { tails: ends, head, weight, back, risks })
    }

    /// One change, or new weights for all edges.
    pub fn random(rng: &mut Rng, account: &Account, heaviest: u32) -> Vec<Self> {
        let node = *rng.choice(account.nodes.keys()).unwrap();
        let edge = rng.choice(account.edges.keys()).copied();
        vec![match (rng.u8(..26), edge) {
            (0..4, _) => Self::SetUp(failure(rng, account), false),
            (4, Some(edge)) => Self::RemoveEdge(edge),
            (5, _) if node != SOURCE => Self::RemoveNode(node),
            (6..13, _) if !account.down.is_empty() => {
                Self::SetUp(*rng.choice(&account.down).unwrap(), true)
            }
            (13, _) => Self::AddNode,
            (14, _) => Self::Transit(node, rng.u8(..3) > 0),
            (15, _) if node != SOURCE => Self::Serve(node, rng.u8(..4) > 0),
            (16, _) => Self::NodeRisks(node, (0..rng.u8(..3)).map(|_| risk(rng)).collect()),
            (17..20, Some(edge)) => Self::Weights(edge, rng.u32(..=heaviest), rng.u32(..=heaviest)),
            (20..22, _) => {
                return account.edges.iter().map(|(&id, edge)| jitter(rng, id, edge)).collect();
            }
            (22..24, _) if !account.distrusted.is_empty() => {
                Self::Trust(*rng.choice(&account.distrusted).unwrap())
            }
            _ => Self::random_edge(rng, account, heaviest),
        }]
    }

    /// Returns the id of what it added.
    pub fn make(&self, planner: &mut Planner<'_>) -> Result<u32, Error> {
        match *self {
            Self::AddNode => return Ok(planner.add_node()?.0),
            Self::AddEdge(ref edge) => return Ok(planner.add_edge(edge.as_edge())?.0),
            Self::Weights(edge, weight, back) => planner.set_weight(edge, weight, back)?,
            Self::SetUp(Element::Node(node), up) => planner.set_node_up(node, up)?,
            Self::SetUp(Element::Edge(edge), up) => planner.set_edge_up(edge, up)?,
            Self::SetUp(Element::Risk(risk), up) => planner.set_risk_up(risk, up)?,
            Self::SetUp(..) => unreachable!(),
            Self::RemoveEdge(edge) => planner.remove_edge(edge)?,
            Self::RemoveNode(node) => planner.remove_node(node)?,
            Self::Transit(node, transit) => planner.set_transit(node, transit)?,
            Self::Serve(node, served) => planner.set_served(node, served)?,
            Self::NodeRisks(node, ref risks) => planner.set_node_risks(node, risks)?,
            Self::Trust(node) => planner.trust(node)?,
        }
        Ok(0)
    }

    /// `id` is that of what it adds, once that is known.
    pub fn enter(&self, account: &mut Account, id: Option<u32>) {
        let Account { nodes, edges, down, distrusted, settings, .. } = account;
        match (self.clone(), id) {
            (Self::AddNode, Some(id)) => {
                let is_served = settings.serves_all && NodeId(id) != SOURCE;
                nodes.insert(NodeId(id), Node { is_served, ..Node::default() });
            }
            (Self::AddEdge(edge), Some(id)) => _ = edges.insert(EdgeId(id), edge),
            (Self::AddNode | Self::AddEdge(_), None) | (_, Some(_)) => {}
            (Self::Weights(id, weight, back), _) => {
                let edge = edges.get_mut(&id).unwrap();
                edge.weight = weight;
                edge.back = edge.back.and(Some(back));
            }
            (Self::SetUp(element, true), _) => _ = down.remove(&element),
            (Self::SetUp(element, false), _) => _ = down.insert(element),
            (Self::RemoveEdge(edge), _) => _ = edges.remove(&edge),
            (Self::RemoveNode(node), _) => {
                nodes.remove(&node);
                edges.retain(|_, edge| edge.ends().all(|end| end != node));
            }
            (Self::Transit(node, transit), _) => {
                nodes.get_mut(&node).unwrap().no_transit = !transit
            }
            (Self::Serve(node, served), _) => nodes.get_mut(&node).unwrap().is_served = served,
            (Self::NodeRisks(node, risks), _) => nodes.get_mut(&node).unwrap().risks = risks,
            (Self::Trust(node), _) => _ = distrusted.remove(&node),
        }
    }
}

/// Few, so that groups have several members.
fn risk(rng: &mut Rng) -> u32 {
    random::pick(rng, &[0, 1, 7, 8, u32::MAX])
}

/// Mostly an edge, and seldom the source.
pub fn failure(rng: &mut Rng, account: &Account) -> Element {
    let node = *rng.choice(account.nodes.keys()).unwrap();
    let risk = Element::Risk(risk(rng));
    match (rng.u8(..8), rng.choice(account.edges.keys())) {
        (0..2, _) if account.has(risk) => risk,
        (2, _) if node != SOURCE || rng.u8(..4) == 0 => Element::Node(node),
        (_, Some(&edge)) => Element::Edge(edge),
        _ => Element::Node(node),
    }
}

fn jitter(rng: &mut Rng, id: EdgeId, edge: &ModelEdge) -> Change {
    let factor = rng.u64(960..1035);
    let scale = |old: u32| (u64::from(old) * factor / 1000).min(u32::MAX.into()) as u32;
    Change::Weights(id, scale(edge.weight), edge.back.map_or(77, scale))
}
