//! A query in progress: checked, started, and run in slices.

use super::given::{self, Flaw};
use super::labels::Labels;
use super::problem::Problem;
use super::record::Record;
use super::stages::{Stage, Stages, Tree};
use super::workspace::{Layout, Shared, Workspace};
use crate::error::Error;
use crate::ids::NodeId;
use crate::network::{Hop, Network};
use crate::parts;
use crate::query::{Method, Query};
use crate::shortest::marks::{DOWN, LASTING};

/// All that a search holds besides its memory. Each call must be given the same network and
/// memory. If weights change in between, the routes stay routes, but costs and bounds are stale.
pub(crate) struct Engine {
    pub(super) shared: Shared,
    pub stages: Stages,
}

impl Engine {
    /// One constant, so that it is copied to its final place, and not built on the stack.
    pub const NEW: Self = Self { shared: Shared::NEW, stages: Stages::new() };

    /// Everything that can be wrong with a query before it runs, but for a kept route.
    pub fn check(network: &Network<'_>, query: &Query<'_>, memory: usize) -> Result<(), Error> {
        Problem::check(network, query)?;
        if query.method == Method::Labels && query.routes > 1 {
            Labels::check(query.rule, query.objective)?;
            let has_limits = query.max_hops.is_some() || !query.keep.is_empty();
            if parts::SETS && (query.routes > 2 || query.has_other_ends() || has_limits) {
                return Err(Error::LabelsSet);
            }
        }
        let layout =
            Layout::new(network.numbering(), query.routes as usize, query.has_other_ends());
        if memory >= layout.size() {
            return Ok(());
        }
        // Release 0.1 gave the first reason, and its buffers are all of a pair's size.
        Err(if query.routes > 2 { Error::RouteCount } else { Error::MemoryTooSmall })
    }

    /// Starts on what [`Engine::check`] approved. It fails if the kept route is flawed, and that
    /// error is then all that the search will say.
    pub fn start(
        &mut self,
        network: &Network<'_>,
        query: &Query<'_>,
        memory: &mut [u8],
    ) -> Result<(), Error> {
        self.prepare(network, query, memory);
        self.stages.error().map_or(Ok(()), Err)
    }

    /// The same for a query that keeps no route.
    pub fn prepare(&mut self, network: &Network<'_>, query: &Query<'_>, memory: &mut [u8]) {
        self.shared.problem.set(network, query);
        self.stages.set(query);
        let (mut work, stages) = self.open(network, memory);
        work.dijkstra.marks.load(network);
        exclude(&mut work, query);
        restart(&mut work, stages);
        if work.problem.is_kept() {
            given::adopt(&mut work, 0, query.keep, &mut |flaw| {
                stages.stage = Stage::Done;
                stages.error = match (stages.error, flaw) {
                    (Some(Error::KeptBroken(element)), _) | (_, Flaw::Broken(element)) => {
                        Some(Error::KeptBroken(element))
                    }
                    _ => Some(Error::KeptNotARoute),
                };
            });
        }
    }

    /// Starts the same query again for another sink. If that is refused, nothing changes.
    pub fn retarget(
        &mut self,
        network: &Network<'_>,
        sink: NodeId,
        memory: &mut [u8],
    ) -> Result<(), Error> {
        self.problem().check_sink(network, sink)?;
        self.aim_at(network, sink.0 as u16, memory);
        Ok(())
    }

    /// The same for a sink that is known to be allowed.
    pub fn aim_at(&mut self, network: &Network<'_>, sink: u16, memory: &mut [u8]) {
        self.shared.problem.set_sink(sink);
        let (mut work, stages) = self.open(network, memory);
        work.dijkstra.marks.clear_all(!LASTING);
        restart(&mut work, stages);
        if stages.tree == Tree::ForOneSink {
            stages.tree = Tree::ToBeCompleted;
        }
    }

    /// Works for about `steps` steps.
    pub fn run(&mut self, network: &Network<'_>, memory: &mut [u8], steps: u64) {
        let (mut work, stages) = self.open(network, memory);
        let stop = stages.steps.saturating_add(steps);
        while stages.is_paused() && stages.steps < stop {
            stages.advance(&mut work);
        }
    }

    #[inline(always)] // So that the workspace is built in its final place.
    pub fn open<'a>(
        &'a mut self,
        network: &'a Network<'a>,
        memory: &'a mut [u8],
    ) -> (Workspace<'a>, &'a mut Stages) {
        (Workspace::new(&mut self.shared, network, memory), &mut self.stages)
    }

    pub fn problem(&self) -> &Problem {
        &self.shared.problem
    }

    pub fn record(&self) -> &Record {
        &self.shared.record
    }

    pub(super) fn problem_and_record(&mut self) -> (&Problem, &mut Record) {
        (&self.shared.problem, &mut self.shared.record)
    }

    /// The route in `slot`.
    pub fn hops<'a>(&self, memory: &'a [u8], slot: usize) -> &'a [Hop] {
        self.shared.hops(memory, slot)
    }

    pub fn cost(&self, slot: usize) -> u64 {
        self.shared.extents.cost(slot)
    }

    pub fn marks<'a>(&self, memory: &'a [u8]) -> &'a [u16] {
        self.shared.marks(memory)
    }
}

fn restart(work: &mut Workspace<'_>, stages: &mut Stages) {
    work.paths.divide(work.problem.count(), work.problem.numbering.nodes());
    work.best.restart();
    stages.restart(work.problem);
}

/// A risk group takes its nodes with it, even where routes only start or end at them.
fn exclude(work: &mut Workspace<'_>, query: &Query<'_>) {
    let network = work.dijkstra.network;
    let marks = &mut work.dijkstra.marks;
    let numbering = marks.numbering;
    for &element in query.exclude {
        if let Some(element) = numbering.index_of(network, element) {
            marks.set(element, DOWN);
        }
    }
    if parts::NODE_RISKS && !query.exclude.is_empty() {
        for node in 0..numbering.nodes() as u16 {
            if network.node_groups(node).any(|group| marks.has(numbering.group(group), DOWN)) {
                marks.set_node(node, DOWN);
            }
        }
    }
}
