//! A query in progress: checked, started, and run in slices.

use super::stages::{Stage, Tree};
use crate::error::Error;
use crate::ids::{Element, NodeId};
use crate::network::Network;
use crate::query::{Method, Query};
use crate::search::conflict::Conflict;
use crate::search::labels::Labels;
use crate::search::marks::DOWN;
use crate::search::problem::Problem;
use crate::search::workspace::Workspace;

/// Whether a search has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// The slice is used up. Resume the search, or drop it.
    Paused,
    /// The answer is final: proven, or the best that [`Query::max_steps`] allowed.
    Done,
}

/// A search that runs in slices; see [`Solver::start`](crate::Solver::start). Dropping it
/// abandons it. How it is sliced changes neither the answer nor the step count.
pub struct Search<'a> {
    pub(super) work: Workspace<'a>,
    pub(super) conflict: Conflict,
    pub(super) labels: Labels,
    pub(super) stage: Stage,
    pub(super) steps: u64,
    /// The part of `steps` that went on labels.
    pub(super) label_steps: u64,
    max_steps: u64,
    pub(super) method: Method,
    pub(super) wants_pair: bool,
    pub(super) wants_diagnosis: bool,
    pub(super) tree: Tree,
    /// Once found, it is all that the search will say.
    pub(super) error: Option<Error>,
}

impl<'a> Search<'a> {
    /// Everything that can be wrong with a query before it runs. It writes nothing.
    pub(crate) fn check(
        network: &Network<'_>,
        query: &Query<'_>,
        memory: usize,
    ) -> Result<(), Error> {
        check_ends(network, query.source, query.sink)?;
        for &element in query.exclude {
            match element {
                Element::Node(node) => network.node_index(node).map(drop)?,
                Element::Edge(edge) => network.edge_index(edge).map(drop)?,
                Element::Risk(_) => {}
            }
        }
        if !matches!(query.routes, 1 | 2) {
            return Err(Error::RouteCount);
        }
        if query.method == Method::Labels && query.routes == 2 {
            Labels::check(query.rule, query.objective)?;
        }
        if memory < Workspace::size(network.extent()) {
            return Err(Error::MemoryTooSmall);
        }
        Ok(())
    }

    /// Takes what [`Search::check`] approved. [`Search::load`] must follow.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn new(network: &'a Network<'a>, query: &Query<'_>, memory: &'a mut [u8]) -> Self {
        Self {
            work: Workspace::new(Problem::new(network, query), memory),
            conflict: Conflict::default(),
            labels: Labels::default(),
            stage: Stage::Tree,
            steps: 0,
            label_steps: 0,
            max_steps: query.max_steps,
            method: query.method,
            wants_pair: query.routes == 2,
            wants_diagnosis: query.diagnose,
            tree: Tree::ForOneSink,
            error: None,
        }
    }

    /// Reads the network's state and the query's exclusions.
    pub(crate) fn load(&mut self, query: &Query<'_>) {
        let pass = &mut self.work.pass;
        pass.marks.load(&pass.problem);
        for &element in query.exclude {
            if let Some(thing) = pass.problem.thing_of(element) {
                pass.marks.set(thing, DOWN);
            }
        }
    }

    /// Replaces the reference to the network by a new one to the same, unchanged network.
    #[cfg(feature = "ffi")]
    pub(crate) fn renew_borrow(&mut self, network: &'a Network<'a>) {
        self.work.pass.problem.network = network;
    }

    /// Works for about `steps` steps, overrunning them by at most one pass over the network.
    ///
    /// # Errors
    /// Only with [`Method::Labels`]: [`Error::LabelsCycle`], or [`Error::MemoryTooSmall`] if there
    /// is no room to put the nodes in order.
    pub fn resume(&mut self, steps: u64) -> Result<Progress, Error> {
        let stop = self.steps.saturating_add(steps).min(self.max_steps);
        while self.stage != Stage::Done && self.steps < stop {
            self.advance();
            self.steps += u64::from(core::mem::take(&mut self.work.pass.steps)) + 1;
        }
        match self.error {
            Some(error) => Err(error),
            None if self.is_paused() => Ok(Progress::Paused),
            None => Ok(Progress::Done),
        }
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.stage != Stage::Done && self.steps < self.max_steps
    }

    /// Starts the same query again for another sink, with a fresh step budget.
    ///
    /// Without hyperarcs, the shortest-route tree of the source is completed once and then kept.
    /// The routes are those that a new search would find, in fewer steps.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] or [`Error::SameEnds`]. The search is then unchanged.
    pub fn retarget(&mut self, sink: NodeId) -> Result<(), Error> {
        let problem = &mut self.work.pass.problem;
        check_ends(problem.network, NodeId(problem.source.into()), sink)?;
        problem.sink = sink.0 as u16;
        self.work.pass.marks.reset();
        self.work.best.clear();
        self.work.trail.clear();
        (self.conflict, self.labels) = Default::default();
        (self.stage, self.steps, self.label_steps, self.error) = (Stage::Tree, 0, 0, None);
        if self.tree == Tree::ForOneSink {
            self.tree = Tree::ToBeCompleted;
        }
        Ok(())
    }
}

fn check_ends(network: &Network<'_>, source: NodeId, sink: NodeId) -> Result<(), Error> {
    if network.node_index(source)? == network.node_index(sink)? {
        Err(Error::SameEnds)
    } else {
        Ok(())
    }
}

impl core::fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Search").field("steps", &self.steps).finish_non_exhaustive()
    }
}
