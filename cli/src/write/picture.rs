//! What a drawing shows, whichever format it is in.

use std::collections::HashSet;

use twinpath::{Answer, EdgeId, Element, NodeId, Query};

use crate::topology::Topology;

/// Blue and vermilion from the Okabe-Ito palette. The second route is dashed as well.
pub(super) const ROUTE_COLOURS: [&str; 2] = ["#0072B2", "#D55E00"];
pub(super) const SHARED_COLOUR: &str = "#F0E442";
pub(super) const PLAIN_COLOUR: &str = "#B4B9C0";

pub struct Picture<'a> {
    pub(super) topology: &'a Topology,
    pub(super) title: String,
    /// Each route's cost, and all that it uses.
    pub(super) routes: Vec<(u32, HashSet<Element>)>,
    ends: [NodeId; 2],
    /// What the routes share or, without routes, the single points of failure.
    pub(super) marked: HashSet<Element>,
}

impl<'a> Picture<'a> {
    pub fn new(topology: &'a Topology, query: &Query<'_>, answer: &Answer<'_>) -> Self {
        let uses = |route: twinpath::Route<'_>| {
            route.nodes().map(Element::Node).chain(route.edges().map(Element::Edge)).collect()
        };
        let routes: Vec<_> = answer.routes().map(|route| (route.cost(), uses(route))).collect();
        let cuts = answer.single_points_of_failure().filter(|_| routes.is_empty());
        let (source, sink) =
            (topology.node(query.source).caption(), topology.node(query.sink).caption());
        Self {
            topology,
            title: format!("{source} to {sink}: {}", answer.status()),
            routes,
            ends: [query.source, query.sink],
            marked: answer.shared().chain(cuts.into_iter().flatten()).collect(),
        }
    }

    pub(super) fn is_end(&self, node: NodeId) -> bool {
        self.ends.contains(&node)
    }

    pub(super) fn routes_using(&self, element: Element) -> Vec<usize> {
        (0..self.routes.len()).filter(|&route| self.routes[route].1.contains(&element)).collect()
    }

    /// A risk group shows on its edges: those of the routes, if there are any.
    pub(super) fn is_edge_marked(&self, id: EdgeId) -> bool {
        let is_at_risk = self
            .topology
            .edge(id)
            .risks
            .iter()
            .any(|&risk| self.marked.contains(&Element::Risk(risk)));
        let is_relevant =
            self.routes.is_empty() || !self.routes_using(Element::Edge(id)).is_empty();
        self.marked.contains(&Element::Edge(id)) || is_at_risk && is_relevant
    }

    pub(super) fn meaning_of_marks(&self) -> &'static str {
        if self.routes.is_empty() { "single point of failure" } else { "shared" }
    }
}
