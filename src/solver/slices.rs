//! A query that runs in slices.

use crate::error::Error;
use crate::ids::NodeId;
use crate::network::Network;
use crate::search::Engine;

/// The outcome of a slice of work: whether there is more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// The slice is used up. Call again for more.
    Paused,
    /// Nothing is left to do. A search's answer is final: proven, or the best that
    /// [`Query::max_steps`](crate::Query::max_steps) allowed.
    Done,
}

/// A search that runs in slices; see [`Solver::start`](crate::Solver::start). Dropping it
/// abandons it. How it is sliced changes neither the answer nor the step count.
///
/// ```
/// use twinpath::{Progress, Query};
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
/// let mut search = solver.start(&network, &Query::new(a, c))?;
/// while search.resume(10)? == Progress::Paused {
///     // Other tasks can run here.
/// }
/// assert_eq!(search.answer()?.cost(), Some(7));
/// # Ok::<(), twinpath::Error>(())
/// ```
pub struct Search<'a> {
    pub(super) engine: &'a mut Engine,
    pub(super) network: &'a Network<'a>,
    pub(super) memory: &'a mut [u8],
}

impl<'a> Search<'a> {
    /// `engine` has been started on this network and memory.
    pub(crate) fn new(
        engine: &'a mut Engine,
        network: &'a Network<'a>,
        memory: &'a mut [u8],
    ) -> Self {
        Self { engine, network, memory }
    }

    /// Works for about `steps` steps, overrunning them by at most one pass over the network. Under
    /// a hop limit, that pass may go over the network once for each hop.
    ///
    /// # Errors
    /// Only with [`Method::Labels`](crate::Method::Labels): [`Error::LabelsCycle`], or
    /// [`Error::MemoryTooSmall`] if there is no room to put the nodes in order.
    pub fn resume(&mut self, steps: u64) -> Result<Progress, Error> {
        self.engine.run(self.network, self.memory, steps);
        match self.engine.stages.error() {
            Some(error) => Err(error),
            None if self.engine.stages.is_paused() => Ok(Progress::Paused),
            None => Ok(Progress::Done),
        }
    }

    /// Starts the same query again with `sink` for every route, and a fresh step budget.
    ///
    /// Without hyperarcs, the shortest-route tree of a common source is completed once and then
    /// kept. The routes are those that a new search would find, in fewer steps.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::SameEnds`], or [`Error::KeptNotARoute`] if the query keeps
    /// a route. The search is then unchanged.
    pub fn retarget(&mut self, sink: NodeId) -> Result<(), Error> {
        self.engine.retarget(self.network, sink, self.memory)
    }
}

impl core::fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Search").field("steps", &self.engine.stages.steps).finish_non_exhaustive()
    }
}
