//! An answer that owns its routes, in the terms of the file.

use twinpath::{Answer, EdgeId, Element, NodeId, Status};

use crate::doubts::{Doubt, Doubts};
use crate::topology::Topology;

pub struct Found {
    pub status: Status,
    pub cost: Option<u64>,
    pub lower_bound: u64,
    pub routes: Vec<FoundRoute>,
    pub shared_count: u32,
    pub shared: Vec<Element>,
    pub cuts: Option<Vec<Element>>,
    pub doubts: Vec<Doubt>,
    pub steps: u64,
    pub branches: u64,
    pub labels: u64,
    pub memory: usize,
}

pub struct FoundRoute {
    pub cost: u32,
    pub source: NodeId,
    /// Each edge, with the node that it reaches.
    pub hops: Vec<(EdgeId, NodeId)>,
    pub segments: Option<Segments>,
}

/// A route's segments, ready to print, since they are ids of another network than the route's.
pub struct Segments {
    pub text: String,
    pub json: serde_json::Value,
    /// The router to which the first edge leads, if it crosses a LAN.
    pub via: Option<String>,
}

impl Found {
    /// It leaves out whatever the network has beyond `topology`: the sink behind the gateways.
    pub fn new(answer: &Answer<'_>, topology: &Topology, doubts: &Doubts<'_>) -> Self {
        let is_real = |element: &Element| match *element {
            Element::Edge(EdgeId(edge)) => (edge as usize) < topology.edges.len(),
            _ => true,
        };
        let route = |route: twinpath::Route<'_>| {
            let mut nodes = route.nodes();
            let source = nodes.next().unwrap_or(NodeId(0));
            let hops = route.edges().zip(nodes).filter(|hop| is_real(&Element::Edge(hop.0)));
            FoundRoute { cost: route.cost(), source, hops: hops.collect(), segments: None }
        };
        let routes: Vec<_> = answer.routes().map(route).collect();
        Self {
            status: answer.status(),
            cost: answer.cost(),
            lower_bound: answer.lower_bound(),
            doubts: doubts.of(routes.iter().map(|route| &route.hops[..])),
            routes,
            shared_count: answer.shared_count(),
            shared: answer.shared().filter(is_real).collect(),
            cuts: answer.single_points_of_failure().map(|cuts| cuts.filter(is_real).collect()),
            steps: answer.steps(),
            branches: answer.branches(),
            labels: answer.labels(),
            memory: answer.memory(),
        }
    }
}

impl FoundRoute {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        [self.source].into_iter().chain(self.hops.iter().map(|hop| hop.1))
    }
}
