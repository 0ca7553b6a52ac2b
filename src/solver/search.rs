//! A query in progress: which search runs next, and when to stop.

use crate::error::Error;
use crate::ids::{Element, NodeId};
use crate::log::event;
use crate::network::{NONE, Network};
use crate::query::{Method, Query};
use crate::search::conflict::Conflict;
use crate::search::labels::Labels;
use crate::search::marks::{BANNED, DOWN};
use crate::search::problem::Problem;
use crate::search::workspace::Workspace;
use crate::search::{INFINITE, cuts, suurballe};

/// With [`Method::Auto`], conflict search works alone for this many steps a thing.
const HEAD_START: u64 = 64;

/// Whether a search has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// The slice is used up. Resume the search, or drop it.
    Paused,
    /// The answer is final: proven, or the best that [`Query::max_steps`] allowed.
    Done,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Tree,
    Shortest,
    FirstPair,
    CloseGap,
    /// From here on the routes are final.
    DiagnosisRoute,
    Diagnosis,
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
    label_steps: u64,
    max_steps: u64,
    method: Method,
    pub(super) wants_pair: bool,
    pub(super) wants_diagnosis: bool,
    tree: Tree,
    /// Once found, it is all that the search will say.
    pub(super) error: Option<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tree {
    ForOneSink,
    ToBeCompleted,
    Complete,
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

    /// Does at most one pass over the network.
    #[inline(never)] // Saves flash: the fields are then at short offsets from `self`.
    fn advance(&mut self) {
        self.stage = match self.stage {
            Stage::Tree => self.grow_tree(),
            Stage::Shortest => self.find_shortest(),
            Stage::FirstPair => self.find_first_pair(),
            Stage::CloseGap => self.close_gap(),
            Stage::DiagnosisRoute => {
                let Workspace { pass, routes, .. } = &mut self.work;
                let cost = pass.shortest(0, INFINITE);
                pass.trace(cost, &mut routes[0]);
                Stage::Diagnosis
            }
            Stage::Diagnosis if cuts::examine_next(&mut self.work) => Stage::Diagnosis,
            Stage::Diagnosis | Stage::Done => Stage::Done,
        };
    }

    fn grow_tree(&mut self) -> Stage {
        let pass = &mut self.work.pass;
        let Problem { source, sink, hyper, .. } = pass.problem;
        event!("search from {} to {}", source, sink);
        if pass.marks.has(pass.problem.node(source), DOWN)
            || pass.marks.has(pass.problem.node(sink), DOWN)
        {
            pass.problem.set_shortest(INFINITE);
            return Stage::Done;
        }
        if hyper {
            pass.grow_tree(NONE);
        } else if self.tree == Tree::ForOneSink {
            pass.grow_tree(sink);
        } else if self.tree == Tree::ToBeCompleted {
            pass.grow_tree(NONE);
            self.tree = Tree::Complete;
        }
        pass.horizon = if hyper { INFINITE } else { pass.tree_cost(sink) };
        Stage::Shortest
    }

    /// Leaves the shortest route in `trial`.
    fn find_shortest(&mut self) -> Stage {
        let Workspace { pass, best, trial, .. } = &mut self.work;
        let cost =
            if pass.problem.hyper { pass.shortest(BANNED[0], INFINITE) } else { pass.horizon };
        pass.problem.set_shortest(cost);
        if cost == INFINITE {
            return Stage::Done;
        }
        if pass.problem.hyper {
            pass.trace(cost, trial)
        } else {
            pass.trace_tree(trial)
        }
        if cost >= pass.problem.ceilings[0] {
            return self.conclude();
        }
        if !self.wants_pair {
            best.accept_single(trial);
            return self.conclude();
        }
        best.raise_allowance(&pass.problem, 0);
        Stage::FirstPair
    }

    fn find_first_pair(&mut self) -> Stage {
        let work = &mut self.work;

        if !work.pass.problem.hyper {
            let cuts = suurballe::min_sum_pair(work);
            let problem = &work.pass.problem;
            if cuts != 0 && !problem.allow_sharing {
                work.best.raise_bound(INFINITE);
                return Stage::CloseGap;
            }
            work.best.allowance = cuts;
            work.best
                .raise_bound(problem.value_of_total(work.routes[0].cost + work.routes[1].cost));
            work.offer_routes();
        }
        if !work.best.is_settled() {
            self.conflict.start(work);
        }
        Stage::CloseGap
    }

    fn close_gap(&mut self) -> Stage {
        let labels_are_due = self.method == Method::Labels && !self.labels.is_checked();
        let Workspace { pass, best, .. } = &mut self.work;
        if best.is_settled() && !labels_are_due {
            if best.shares_least() || !pass.problem.allow_sharing {
                return self.conclude();
            }
            best.raise_allowance(&pass.problem, best.allowance + 1);
            self.conflict.unwind(&mut self.work);
        } else if labels_are_due || self.is_turn_of_labels() {
            let outcome = self.labels.advance(&mut self.work);
            self.label_steps += u64::from(self.work.pass.steps) + 1;
            if let (Err(error), Method::Labels) = (outcome, self.method) {
                self.error = Some(error);
                return Stage::Done;
            }
        } else {
            self.conflict.advance(&mut self.work);
        }
        Stage::CloseGap
    }

    /// Most queries end within the head start. After it the two searches take turns and share
    /// their best pair, so a query costs a small multiple of what the better one would need.
    fn is_turn_of_labels(&self) -> bool {
        let Workspace { pass, best, .. } = &self.work;
        if self.labels.is_spent()
            || best.allowance != 0
            || Labels::check(pass.problem.rule, pass.problem.objective).is_err()
        {
            return false;
        }
        let earned =
            (self.steps - self.label_steps).saturating_sub(HEAD_START * pass.marks.0.len() as u64);
        match self.method {
            Method::Conflict => false,
            Method::Labels => true,
            Method::Auto if pass.problem.hyper => self.label_steps * 16 < earned,
            Method::Auto => self.label_steps < earned * 4,
        }
    }

    fn conclude(&mut self) -> Stage {
        let best = &self.work.best;
        event!("settled: cost {}, bound {}, {} steps", best.cost, best.bound, self.steps);
        let is_protected = self.wants_pair && best.shared == 0;
        if !self.wants_diagnosis || is_protected {
            return Stage::Done;
        }
        self.conflict.unwind(&mut self.work);
        Stage::DiagnosisRoute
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
