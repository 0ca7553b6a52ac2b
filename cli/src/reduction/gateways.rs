//! "To any of these gateways", asked as one more node behind them all.

use anyhow::Result;
use twinpath::{EdgeId, Element, NodeId};

use super::Reduction;
use crate::topology::Topology;

pub struct Behind {
    pub sink: NodeId,
    /// The arcs by which a route would pass through a gateway that allows no transit.
    pub closed: Vec<Element>,
}

impl Reduction<'_> {
    /// Each gateway gets a free arc for each route, so only the rule keeps two from ending at one.
    pub fn add_sink(&mut self, gateways: &[NodeId], routes: u32) -> Result<Behind> {
        let plain = self.plain.to_mut();
        let mut closed = Vec::new();
        for &gateway in gateways {
            if std::mem::take(&mut plain.nodes[gateway.0 as usize].no_transit) {
                close_exits(plain, gateway, &mut closed);
            }
        }
        let sink = self.add_node("any gateway".to_owned(), None);
        for &gateway in gateways {
            (0..routes).for_each(|_| self.add_free_arc(gateway, sink));
        }
        self.check_limits()?;
        Ok(Behind { sink, closed })
    }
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
