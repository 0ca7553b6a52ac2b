//! Chooses and drives the searches, and presents what they found.

mod answer;
mod route;
mod search;
mod stages;
mod verify;

pub use answer::{Answer, Status};
pub use route::Route;
pub use search::{Progress, Search};
pub use verify::{Fault, Verdict};

use crate::error::Error;
use crate::network::{Capacity, Network};
use crate::query::Query;
use crate::search::workspace::Workspace;

/// Answers queries in a lent buffer. One solver can serve any number of networks in turn.
pub struct Solver<'m> {
    memory: &'m mut [u8],
}

impl<'m> Solver<'m> {
    /// The bytes with which conflict search can answer any query on a network of this capacity,
    /// or 0 if that is above [`Capacity::MAX`]. Any further bytes become the label store.
    pub const fn memory_size(capacity: Capacity) -> usize {
        if capacity.is_allowed() { Workspace::size(capacity) } else { 0 }
    }

    /// A solver that works in `memory`, which may have any alignment and contents.
    pub const fn new(memory: &'m mut [u8]) -> Self {
        Self { memory }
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
    /// [`Error::UnknownNode`], [`Error::UnknownEdge`], [`Error::SameEnds`], [`Error::RouteCount`]
    /// or [`Error::MemoryTooSmall`]. With [`Method::Labels`](crate::Method::Labels), also
    /// [`Error::LabelsRule`], [`Error::LabelsObjective`] or [`Error::LabelsNotBuilt`].
    pub fn start<'a>(
        &'a mut self,
        network: &'a Network<'_>,
        query: &Query<'_>,
    ) -> Result<Search<'a>, Error> {
        Search::check(network, query, self.memory.len())?;
        let mut search = Search::new(network, query, self.memory);
        search.load(query);
        Ok(search)
    }
}

impl core::fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Solver").field("bytes", &self.memory.len()).finish()
    }
}
