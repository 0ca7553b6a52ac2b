//! Checks routes that came from elsewhere, or from before a change.

use super::Solver;
use super::slices::Search;
use crate::error::Error;
use crate::ids::{EdgeId, Element};
use crate::network::Network;
use crate::parts::MAX_ROUTES;
use crate::query::{Method, Query};
use crate::search::OVERFLOW;
use crate::search::given::{self, Flaw};
use crate::search::occupancy::{self, COMMON, View, Visitor};

/// One thing that is wrong with a set of routes. `route` is a position in the list that was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// A route needs an element that is gone, down or excluded, or passes a no-transit node.
    Broken {
        /// The route's position in the list.
        route: usize,
        /// The element that it cannot use.
        element: Element,
    },
    /// A route's edges are all usable, but do not lead from the source to the sink.
    Disconnected {
        /// The route's position in the list.
        route: usize,
    },
    /// A route lists an edge that it does not need, or lists it twice.
    Spare {
        /// The route's position in the list.
        route: usize,
        /// The edge that can go.
        edge: EdgeId,
    },
    /// A route costs more than [`Query::max_cost`], or than any route may.
    TooDear {
        /// The route's position in the list.
        route: usize,
    },
    /// Several routes that work occupy this element, or one passes through another's end.
    Shared(Element),
    /// A route has more edges than [`Query::max_hops`].
    TooLong {
        /// The route's position in the list.
        route: usize,
    },
}

/// What [`Solver::verify`] concluded.
///
/// ```
/// use twinpath::{Element, Fault, Query};
/// # use twinpath::{Capacity, Edge, Network, Solver};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     network.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # let mut workspace = [0; Solver::memory_size(CAPACITY)];
/// # let mut solver = Solver::new(&mut workspace);
///
/// // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
/// let direct = network.edges_between(a, c)?.next().unwrap();
/// let (query, mut faults) = (Query::new(a, c), Vec::new());
/// let verdict = solver.verify(&network, &query, &[&[direct], &[direct]], |it| faults.push(it))?;
/// assert!(!verdict.is_sound());
/// assert_eq!(verdict.cost(0), Some(5));
/// assert_eq!(faults, [Fault::Shared(Element::Edge(direct))]);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Verdict {
    faults: usize,
    /// `u32::MAX`, which no route can cost, for one that does not work.
    costs: [u32; MAX_ROUTES],
}

impl Verdict {
    /// Says whether no fault was found: the routes work and are disjoint.
    pub fn is_sound(&self) -> bool {
        self.faults == 0
    }

    /// Gives what the route at this position costs now, if it reaches the sink and costs no more than
    /// [`Route::MAX_COST`](crate::Route::MAX_COST).
    pub fn cost(&self, route: usize) -> Option<u32> {
        self.costs.get(route).copied().filter(|&cost| cost != u32::MAX)
    }
}

impl Solver<'_> {
    /// Checks routes, each a list of edges in any order, against the network as it is now and
    /// against the query's ends, rule, exclusions and limits. If the query keeps a route, the limits
    /// spare the first. Each fault goes to `report`. It takes two passes for each route.
    ///
    /// # Errors
    /// Those of [`Solver::start`], for a query that asks for so many routes, keeps none and uses
    /// [`Method::Conflict`]. An unknown edge in a route is a fault, not an error.
    pub fn verify(
        &mut self,
        network: &Network<'_>,
        query: &Query<'_>,
        routes: &[&[EdgeId]],
        mut report: impl FnMut(Fault),
    ) -> Result<Verdict, Error> {
        let mut search = self.start(network, &query.for_verifying(routes.len()))?;
        let mut listed = |route| routes.get(route).copied().unwrap_or_default();
        Ok(search.verify(!query.keep.is_empty(), &mut listed, &mut |_, fault| report(fault)))
    }
}

impl Query<'_> {
    pub(crate) fn for_verifying(self, routes: usize) -> Self {
        Self { routes: routes.try_into().unwrap_or(0), method: Method::Conflict, keep: &[], ..self }
    }
}

impl Search<'_> {
    /// Uses a search that has not run for its workspace. `report` is also told the route at fault.
    pub(crate) fn verify<'r>(
        &mut self,
        is_kept: bool,
        listed: &mut dyn FnMut(usize) -> &'r [EdgeId],
        report: &mut dyn FnMut(usize, Fault),
    ) -> Verdict {
        let (mut work, _) = self.engine.open(self.network, self.memory);
        let mut verdict = Verdict { faults: 0, costs: [u32::MAX; MAX_ROUTES] };
        let mut report = |route, fault| {
            verdict.faults += 1;
            report(route, fault);
        };
        for (route, known) in (0..work.problem.asked()).zip(&mut verdict.costs) {
            let is_route = given::adopt(&mut work, route, listed(route), &mut |flaw| {
                report(
                    route,
                    match flaw {
                        Flaw::Broken(element) => Fault::Broken { route, element },
                        Flaw::Disconnected => Fault::Disconnected { route },
                        Flaw::Spare(edge) => Fault::Spare { route, edge },
                    },
                );
            });
            let cost = work.paths.cost(route);
            let is_limited = route > 0 || !is_kept;
            if cost >= OVERFLOW || is_limited && cost >= work.problem.ceiling(route) {
                report(route, Fault::TooDear { route });
            }
            if is_limited && work.problem.is_too_long(work.paths.hops(route)) {
                report(route, Fault::TooLong { route });
            }
            if is_route {
                *known = cost.min(OVERFLOW) as u32;
            }
        }
        let network = self.network;
        let visitor: &mut Visitor<'_> = &mut |View { marks, .. }, route, element| {
            if !marks.has(element, COMMON) {
                marks.set(element, COMMON);
                report(route, Fault::Shared(marks.numbering.element_of(network, element)));
            }
        };
        occupancy::for_each_repeat(&mut work, Some(visitor));
        verdict
    }
}
