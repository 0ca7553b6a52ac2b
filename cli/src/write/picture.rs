//! What a drawing shows, whichever format it is in.

use std::collections::HashSet;

use twinpath::{EdgeId, Element, NodeId};

use crate::found::{Found, FoundRoute};
use crate::topology::Topology;

/// From the Okabe-Ito palette, and then wine. All routes but the first are dashed as well.
pub(super) const ROUTE_COLOURS: [&str; 8] =
    ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255"];
pub(super) const SHARED_COLOUR: &str = "#F0E442";
pub(super) const PLAIN_COLOUR: &str = "#B4B9C0";

pub struct Picture<'a> {
    pub(super) topology: &'a Topology,
    pub(super) title: String,
    /// Each route's cost, and all that it uses.
    pub(super) routes: Vec<(u32, HashSet<Element>)>,
    ends: Vec<NodeId>,
    /// What the routes share or, without routes, the single points of failure.
    pub(super) marked: HashSet<Element>,
}

impl<'a> Picture<'a> {
    pub fn new(topology: &'a Topology, between: &str, ends: Vec<NodeId>, found: &Found) -> Self {
        let uses = |route: &FoundRoute| {
            route
                .nodes()
                .map(Element::Node)
                .chain(route.hops.iter().map(|hop| Element::Edge(hop.0)))
                .collect()
        };
        let routes: Vec<_> = found.routes.iter().map(|route| (route.cost, uses(route))).collect();
        let cuts = found.cuts.iter().flatten().filter(|_| routes.is_empty());
        let marked = found.shared.iter().chain(cuts).copied().collect();
        Self { topology, title: format!("{between}: {}", found.status), routes, ends, marked }
    }

    pub(super) fn is_end(&self, node: NodeId) -> bool {
        self.ends.contains(&node)
    }

    pub(super) fn routes_using(&self, element: Element) -> Vec<usize> {
        (0..self.routes.len()).filter(|&route| self.routes[route].1.contains(&element)).collect()
    }

    pub(super) fn is_edge_marked(&self, id: EdgeId) -> bool {
        self.is_marked(Element::Edge(id), &self.topology.edge(id).risks)
    }

    /// Routes do not occupy the risk groups of their ends.
    pub(super) fn is_node_marked(&self, id: NodeId) -> bool {
        let risks = if self.is_end(id) { &[][..] } else { &self.topology.node(id).risks };
        self.is_marked(Element::Node(id), risks)
    }

    /// A risk group shows on its members: those of the routes, if there are any.
    fn is_marked(&self, element: Element, risks: &[u32]) -> bool {
        let is_at_risk = risks.iter().any(|&risk| self.marked.contains(&Element::Risk(risk)));
        let is_relevant = self.routes.is_empty() || !self.routes_using(element).is_empty();
        self.marked.contains(&element) || is_at_risk && is_relevant
    }

    pub(super) fn meaning_of_marks(&self) -> &'static str {
        if self.routes.is_empty() { "single point of failure" } else { "shared" }
    }
}
