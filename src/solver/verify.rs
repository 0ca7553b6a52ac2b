//! Checks routes that came from elsewhere, or from before a change.

use super::Solver;
use super::search::Search;
use crate::error::Error;
use crate::ids::{EdgeId, Element};
use crate::network::{Hop, Network};
use crate::query::{Method, Query};
use crate::search::INFINITE;
use crate::search::best::OVERFLOW;
use crate::search::marks::{BANNED, COMMON, CUT, DOWN, NO_TRANSIT};
use crate::search::shortest::Pass;
use crate::search::things::Thing;
use crate::search::workspace::Workspace;

/// One thing that is wrong with a set of routes. `route` is a position in the list that was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// A route needs an element that is gone, down or excluded, or passes a no-transit node.
    Broken {
        /// The route.
        route: usize,
        /// What it cannot use.
        element: Element,
    },
    /// A route's edges are all usable, but do not lead from the source to the sink.
    Disconnected {
        /// The route.
        route: usize,
    },
    /// A route lists an edge that it does not need, or lists it twice.
    Spare {
        /// The route.
        route: usize,
        /// The edge that can go.
        edge: EdgeId,
    },
    /// A route costs more than [`Query::max_cost`], or than any route may.
    TooDear {
        /// The route.
        route: usize,
    },
    /// Both routes work, and both occupy this element.
    Shared(Element),
}

/// What [`Solver::verify`] concluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Verdict {
    faults: usize,
    costs: [Option<u32>; 2],
}

impl Verdict {
    /// Whether no fault was found: the routes work and are disjoint.
    pub fn is_sound(&self) -> bool {
        self.faults == 0
    }

    /// What a route costs today, if it reaches the sink.
    pub fn cost(&self, route: usize) -> Option<u32> {
        *self.costs.get(route)?
    }
}

impl Solver<'_> {
    /// Checks one or two routes, each a list of edges in any order, against the network as it is
    /// now and against the query's ends, rule, exclusions and cost limit. Each fault goes to
    /// `report`. It takes two passes over the network for each route.
    ///
    /// # Errors
    /// [`Error::RouteCount`] for any other number of routes, or what [`Solver::start`] would say
    /// of the query. An unknown edge in a route is a fault, not an error.
    pub fn verify(
        &mut self,
        network: &Network<'_>,
        query: &Query<'_>,
        routes: &[&[EdgeId]],
        mut report: impl FnMut(Fault),
    ) -> Result<Verdict, Error> {
        Ok(self.start(network, &query.for_verifying(routes.len()))?.verify(routes, &mut report))
    }
}

impl Query<'_> {
    pub(crate) fn for_verifying(self, routes: usize) -> Self {
        Self { routes: routes.try_into().unwrap_or(0), method: Method::Conflict, ..self }
    }
}

impl Search<'_> {
    /// Uses a search that has not run for its workspace.
    pub(crate) fn verify(
        &mut self,
        routes: &[&[EdgeId]],
        report: &mut dyn FnMut(Fault),
    ) -> Verdict {
        let Workspace { pass, routes: traces, .. } = &mut self.work;
        let mut verdict = Verdict { faults: 0, costs: [None; 2] };
        let mut report = |fault| {
            verdict.faults += 1;
            report(fault);
        };
        pass.forget_tree();
        for (route, ((edges, trace), known)) in
            routes.iter().zip(&mut *traces).zip(&mut verdict.costs).enumerate()
        {
            if !admit(pass, route, edges, &mut report) {
                continue;
            }
            let cost = pass.shortest(BANNED[0], INFINITE);
            if cost == INFINITE {
                report(Fault::Disconnected { route });
                continue;
            }
            pass.trace(cost, trace);
            for &hop in trace.hops() {
                pass.marks.set(Thing::edge(hop), BANNED[0]);
            }
            for &edge in *edges {
                if !pass.marks.has(Thing(edge.0), BANNED[0]) {
                    pass.marks.set(Thing(edge.0), BANNED[0]);
                    report(Fault::Spare { route, edge });
                }
            }
            if cost >= pass.problem.ceilings[1].min(OVERFLOW) {
                report(Fault::TooDear { route });
            }
            *known = (cost < OVERFLOW).then_some(cost as u32);
        }

        let [one, other] = traces;
        pass.overlap(one, other, COMMON);
        for thing in pass.problem.things(one.hops()) {
            if pass.marks.has(thing, COMMON) {
                pass.marks.clear(thing, COMMON);
                report(Fault::Shared(pass.problem.element_of(thing)));
            }
        }
        verdict
    }
}

/// Bans every edge but those of the route. Returns whether nothing of the route is broken.
fn admit(
    pass: &mut Pass<'_>,
    route: usize,
    edges: &[EdgeId],
    report: &mut dyn FnMut(Fault),
) -> bool {
    let Pass { problem, marks, .. } = pass;
    let network = problem.network;
    marks.reset();
    for edge in 0..problem.first_node {
        marks.set(Thing(edge), BANNED[0]);
    }
    let mut is_whole = true;
    for &edge in edges {
        let Ok(index) = network.edge_index(edge) else {
            is_whole = false;
            report(Fault::Broken { route, element: Element::Edge(edge) });
            continue;
        };
        let hop = Hop::forward(index);
        if !marks.has(Thing::edge(hop), BANNED[0]) {
            report(Fault::Spare { route, edge });
        }
        marks.clear(Thing::edge(hop), BANNED[0]);
        let mut check = |thing: Thing| {
            let is_end =
                thing == problem.node(problem.source) || thing == problem.node(problem.sink);
            let closed = if is_end { DOWN } else { DOWN | NO_TRANSIT };
            // CUT keeps an element from being reported twice.
            if marks.has(thing, closed) && !marks.has(thing, CUT) {
                marks.set(thing, CUT);
                is_whole = false;
                report(Fault::Broken { route, element: problem.element_of(thing) });
            }
        };
        network.tails(hop).for_each(|tail| check(problem.node(tail)));
        check(Thing::edge(hop));
        network.groups(index).for_each(|group| check(problem.group(group)));
        check(problem.node(network.head(hop)));
    }
    is_whole
}
