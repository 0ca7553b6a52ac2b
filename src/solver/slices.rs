//! A query that runs in slices.

use crate::error::Error;
use crate::ids::NodeId;
use crate::network::Network;
use crate::search::Engine;

/// Whether there is more to do.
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
