//! An answer that owns its routes, in the terms of the file.

use twinpath::{Answer, EdgeId, Element, NodeId, Status};

use crate::doubts::{Doubt, Doubts};
use crate::missing::Missing;
use crate::reduction::Reduction;

pub struct Found {
    pub status: Status,
    pub cost: Option<u64>,
    pub lower_bound: u64,
    pub routes: Vec<FoundRoute>,
    pub shared_count: u32,
    pub shared: Vec<Element>,
    pub cuts: Option<Vec<Element>>,
    pub doubts: Vec<Doubt>,
    /// Why a sink is unreachable, where that has been asked.
    pub missing: Vec<Missing>,
    pub steps: u64,
    pub branches: u64,
    pub labels: u64,
    pub memory: usize,
}

pub struct FoundRoute {
    pub cost: u32,
    /// Its source, or those of several that it draws on.
    pub sources: Vec<NodeId>,
    /// Each edge with the node that it reaches, and again for each further head that the route needs.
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
    /// It leaves out whatever the reduction hides.
    pub fn new(answer: &Answer<'_>, reduction: &Reduction<'_>, doubts: &Doubts<'_>) -> Self {
        let is_real = |element: &Element| !reduction.is_hidden(*element);
        let own = |element| reduction.file.own(element);
        let route = |route: twinpath::Route<'_>| {
            let mut nodes = route.nodes();
            let source = nodes.next().unwrap_or(NodeId(0));
            let hops = reduction.own_hops(route.edges().zip(nodes));
            let sources = reduction.own_sources(source, &hops);
            FoundRoute { cost: route.cost(), sources, hops, segments: None }
        };
        let routes: Vec<_> = answer.routes().map(route).collect();
        Self {
            status: answer.status(),
            cost: answer.cost(),
            lower_bound: answer.lower_bound(),
            doubts: doubts.of(routes.iter().map(|route| &route.hops[..])),
            missing: Vec::new(),
            routes,
            shared_count: reduction.own_shared_count(answer),
            shared: answer.shared().filter(is_real).map(own).collect(),
            cuts: answer
                .single_points_of_failure()
                .map(|cuts| cuts.filter(is_real).map(own).collect()),
            steps: answer.steps(),
            branches: answer.branches(),
            labels: answer.labels(),
            memory: answer.memory(),
        }
    }
}

impl FoundRoute {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.sources.iter().copied().chain(self.hops.iter().map(|hop| hop.1))
    }
}
