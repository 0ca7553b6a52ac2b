//! A route that the user gives by the file's edges, with the hidden ones that it needs.

use itertools::Itertools;
use twinpath::{EdgeId, Element, Ends, Network, Query, Solver};

use super::Reduction;

/// How many ways to share the heads out among a route's edges are tried.
const MOST_TRIES: usize = 1000;

impl Reduction<'_> {
    /// If the edges make no route, the library says what is wrong with them.
    ///
    /// Where several of them make one node, the cheapest choice may leave an edge idle. Each by-product that
    /// stands in for one of that edge's heads is then given up in turn.
    pub fn plain_route(
        &self,
        solver: &mut Solver<'_>,
        network: &Network<'_>,
        Ends { source, sink }: Ends,
        edges: &[EdgeId],
    ) -> Vec<EdgeId> {
        if edges.is_empty() || self.owners.is_empty() {
            return edges.to_vec();
        }
        let others = self.file.edge_ids().filter(|edge| !edges.contains(edge));
        let mut choices = vec![others.map(Element::Edge).collect_vec()];
        let mut closest = None;
        for _ in 0..MOST_TRIES {
            let Some(excluded) = choices.pop() else { break };
            let mut query = Query::new(source, sink);
            query.routes = 1;
            query.exclude = &excluded;
            let Ok(answer) = solver.solve(network, &query) else { continue };
            let Some(used) = answer.routes().next().map(|it| it.edges().collect_vec()) else {
                continue;
            };
            let hidden = used.iter().filter(|&&edge| self.is_hidden(Element::Edge(edge)));
            let route = edges.iter().chain(hidden).copied().collect_vec();
            if edges.iter().all(|edge| used.contains(edge)) {
                return route;
            }
            closest.get_or_insert(route);
            for &idle in edges.iter().filter(|edge| !used.contains(edge)) {
                let makes = |head| {
                    used.iter().find(|&&it| {
                        self.is_hidden(Element::Edge(it)) && self.plain.edge(it).head == head
                    })
                };
                let rivals = self.file.edge(idle).heads().filter_map(makes);
                choices
                    .extend(rivals.map(|&rival| [&excluded[..], &[Element::Edge(rival)]].concat()));
            }
        }
        closest.unwrap_or(edges.to_vec())
    }
}
