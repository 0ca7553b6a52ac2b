//! "To any of these gateways", asked as one more node behind them all.

use twinpath::{EdgeId, Element, NodeId};

use crate::topology::{Edge, Node, Topology};

pub struct Behind {
    pub topology: Topology,
    pub sink: NodeId,
    /// The arcs by which a route would pass through a gateway that allows no transit.
    pub closed: Vec<Element>,
}

/// Each gateway gets a free arc for each route, so only the rule keeps two from ending at one.
pub fn add_sink(topology: &Topology, gateways: &[NodeId], routes: u32) -> Behind {
    let mut topology = topology.clone();
    let mut closed = Vec::new();
    let sink = NodeId(topology.nodes.len() as u32);
    for &gateway in gateways {
        if std::mem::take(&mut topology.nodes[gateway.0 as usize].no_transit) {
            close_exits(&mut topology, gateway, &mut closed);
        }
    }
    topology.nodes.push(Node::named("any gateway"));
    for &gateway in gateways {
        let arc = Edge { tails: vec![gateway], head: sink, weight: 0, back: None, risks: vec![] };
        topology.edges.extend(std::iter::repeat_n(arc, routes as usize));
    }
    Behind { topology, sink, closed }
}

fn close_exits(topology: &mut Topology, gateway: NodeId, closed: &mut Vec<Element>) {
    for (id, edge) in (0..).map(EdgeId).zip(&mut topology.edges) {
        if edge.head == gateway {
            edge.back = None;
        } else if edge.tails.contains(&gateway) {
            match edge.back.take() {
                Some(back) => (edge.tails[0], edge.head, edge.weight) = (edge.head, gateway, back),
                None => closed.push(Element::Edge(id)),
            }
        }
    }
}
