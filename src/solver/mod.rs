//! One query at a time: the calls that start it, and its answer.

mod answer;
mod route;
mod slices;
mod verify;

pub use answer::{Answer, Status};
pub use route::Route;
pub use slices::{Progress, Search};
pub use verify::{Fault, Verdict};

use crate::error::Error;
use crate::network::{Capacity, Network};
use crate::query::Query;
use crate::search::{Engine, Layout};

/// A workspace that answers queries, in memory that you lend. One solver can serve any number of
/// networks in turn.
///
/// ```
/// use twinpath::{Query, Solver};
/// # use twinpath::{Capacity, Edge, Network};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     network.add_edge(Edge::link(one, other, weight))?;
/// # }
///
/// // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
/// let mut workspace = [0; Solver::memory_size(CAPACITY)];
/// let mut solver = Solver::new(&mut workspace);
/// let answer = solver.solve(&network, &Query::new(a, c))?;
/// assert!(answer.routes().map(|route| route.cost()).eq([5, 7]));
/// # Ok::<(), twinpath::Error>(())
/// ```
pub struct Solver<'m> {
    memory: &'m mut [u8],
    engine: Option<Engine>,
}

impl<'m> Solver<'m> {
    /// Gives the bytes with which conflict search can answer any query for one or two routes with
    /// common ends, or 0 if `capacity` is above [`Capacity::MAX`]. Any further bytes become the label
    /// store.
    pub const fn memory_size(capacity: Capacity) -> usize {
        if capacity.is_allowed() { Layout::of_capacity(capacity, 2, false).size() } else { 0 }
    }

    /// Gives the bytes with which conflict search can answer any query for up to `routes` routes, each
    /// with its own ends. It is 0 if `capacity` is above [`Capacity::MAX`], or `routes` is above
    /// [`Query::MAX_ROUTES`].
    pub const fn memory_size_for_set(capacity: Capacity, routes: u32) -> usize {
        let is_allowed = capacity.is_allowed() && routes <= Query::MAX_ROUTES;
        if is_allowed { Layout::of_capacity(capacity, routes as usize, true).size() } else { 0 }
    }

    /// Makes a solver that works in `memory`, which may have any alignment and contents.
    pub const fn new(memory: &'m mut [u8]) -> Self {
        Self { memory, engine: None }
    }

    /// Answers a query in one call.
    ///
    /// # Errors
    /// Those of [`Solver::start`], [`Search::resume`] and [`Search::answer`].
    pub fn solve<'a>(
        &'a mut self,
        network: &'a Network<'_>,
        query: &Query<'_>,
    ) -> Result<Answer<'a>, Error> {
        let mut search = self.start(network, query)?;
        search.resume(u64::MAX)?;
        search.into_answer()
    }

    /// Prepares a search, to be run in slices by [`Search::resume`].
    ///
    /// The search borrows the network, which therefore cannot change until the search is dropped:
    ///
    /// ```compile_fail,E0502
    /// # use twinpath::{Error, Network, Query, Solver};
    /// # fn change(network: &mut Network, solver: &mut Solver, query: &Query) -> Result<(), Error> {
    /// let mut search = solver.start(network, query)?;
    /// network.add_node()?;
    /// search.resume(100)?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::UnknownEdge`], [`Error::SameEnds`], [`Error::RouteCount`],
    /// [`Error::HopLimitOnHyperarcs`], [`Error::KeptBroken`], [`Error::KeptNotARoute`],
    /// [`Error::NotBuilt`] or [`Error::MemoryTooSmall`]. With
    /// [`Method::Labels`](crate::Method::Labels), also [`Error::LabelsRule`],
    /// [`Error::LabelsObjective`], [`Error::LabelsSet`] or [`Error::LabelsNotBuilt`].
    pub fn start<'a>(
        &'a mut self,
        network: &'a Network<'_>,
        query: &Query<'_>,
    ) -> Result<Search<'a>, Error> {
        Engine::check(network, query, self.memory.len())?;
        let engine = self.engine.get_or_insert(Engine::NEW);
        engine.start(network, query, self.memory)?;
        Ok(Search::new(engine, network, self.memory))
    }
}

impl core::fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Solver").field("bytes", &self.memory.len()).finish()
    }
}
