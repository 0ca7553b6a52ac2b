//! The stages of a query: which search runs next, and when to stop.

use super::best;
use super::conflict::Conflict;
use super::flow::Flow;
use super::labels::Labels;
use super::problem::Problem;
use super::record::OVERFLOW;
use super::workspace::{DETOUR, Workspace};
use super::{cuts, suurballe};
use crate::error::Error;
use crate::log::event;
use crate::network::{NONE, Network};
use crate::parts;
use crate::query::{Method, Query};
use crate::shortest::INFINITE;
use crate::shortest::marks::{ALL_LENT, DOWN};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// With hyperarcs, a pair begins with the min-sum pair of chains.
    ChainTree,
    ChainPair,
    Tree,
    Shortest,
    MinSum,
    CloseGap,
    /// From here on the routes are final.
    DiagnosisRoute,
    Diagnosis,
    Done,
}

/// How far the shortest-route tree is grown. A complete one serves every sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tree {
    ForOneSink,
    ToBeCompleted,
    Complete,
}

pub(crate) struct Stages {
    pub stage: Stage,
    pub(super) tree: Tree,
    /// Estimates beyond the sink save steps, but can change which of two equal routes is found.
    pub uses_whole_tree: bool,
    method: Method,
    pub wants_diagnosis: bool,
    /// Whose turn it is, in a stage that takes the routes one by one.
    turn: u8,
    /// Once found, it is all that the search will say.
    pub(super) error: Option<Error>,
    pub steps: u64,
    max_steps: u64,
    /// The query's own ceiling, which the search may lower.
    ceiling: u64,
    /// The cuts of the min-sum pair, or `None` if it was given up at the first.
    cuts: Option<u32>,
    conflict: Conflict,
    flow: Flow,
    labels: Labels,
}

impl Stages {
    pub(super) const fn new() -> Self {
        Self {
            stage: Stage::ChainTree,
            tree: Tree::ForOneSink,
            uses_whole_tree: false,
            method: Method::Auto,
            wants_diagnosis: false,
            turn: 0,
            error: None,
            steps: 0,
            max_steps: 0,
            ceiling: 0,
            cuts: None,
            flow: Flow::NEW,
            conflict: Conflict::NEW,
            labels: Labels::new(),
        }
    }

    pub(super) fn set(&mut self, query: &Query<'_>) {
        self.method = query.method;
        self.max_steps = query.max_steps;
        self.tree = Tree::ForOneSink;
        self.wants_diagnosis = query.diagnose;
        self.ceiling = query.max_cost.map_or(INFINITE, |cost| u64::from(cost) + 1);
    }

    pub(super) fn restart(&mut self, problem: &mut Problem) {
        self.stage = Stage::ChainTree;
        self.steps = 0;
        self.error = None;
        self.flow = Flow::NEW;
        self.conflict = Conflict::NEW;
        self.labels.restart();
        self.turn = problem.new_routes().start as u8;
        problem.shortest = INFINITE;
        problem.least_value = 0;
        problem.ceilings = [self.ceiling, self.ceiling];
    }

    /// Has the next query grow the tree again, because weights have changed or it has been lost.
    pub fn drop_tree(&mut self) {
        self.tree = Tree::ToBeCompleted;
    }

    /// Takes it that the workspace holds the whole tree from the source.
    pub fn adopt_tree(&mut self) {
        self.tree = Tree::Complete;
    }

    /// Whether the next stage needs the weights that the tree was grown with, as Suurballe's does.
    pub fn relies_on_tree(&self, has_hyperarcs: bool) -> bool {
        match self.stage {
            Stage::ChainPair => true,
            Stage::Shortest | Stage::MinSum => !has_hyperarcs,
            _ => false,
        }
    }

    /// Grows the whole tree of a network without hyperarcs, unless it is there.
    pub fn complete_tree(&mut self, work: &mut Workspace<'_>) {
        self.grow_tree_to(work, NONE);
    }

    fn grow_tree_to(&mut self, work: &mut Workspace<'_>, goal: u16) {
        if self.tree != Tree::Complete {
            work.dijkstra.grow_tree(work.problem.all_ends(), goal);
        }
        if goal == NONE {
            self.tree = Tree::Complete;
        }
    }

    /// Has conflict search let go of the routes in hand.
    pub fn return_to_root(&mut self, work: &mut Workspace<'_>) {
        self.conflict.unwind(work);
    }

    /// Only a kept route and labels can go wrong once a search has started.
    pub fn error(&self) -> Option<Error> {
        self.error.filter(|_| parts::SETS || cfg!(part = "labels"))
    }

    pub fn is_done(&self) -> bool {
        self.stage == Stage::Done
    }

    pub fn is_paused(&self) -> bool {
        !self.is_done() && self.steps < self.max_steps
    }

    pub fn branches(&self) -> u64 {
        self.conflict.branches
    }

    pub fn labels_made(&self) -> u64 {
        self.labels.made()
    }

    /// The spare bytes with which the search would have run just as it did.
    pub fn spare_bytes(&self, network: &Network<'_>) -> usize {
        self.labels.peak_words().max(self.conflict.repairs.peak_words(network)) * size_of::<u64>()
    }

    /// Does about one pass over the network.
    #[inline(never)] // Saves flash: the fields are then at short offsets from `self`.
    pub(super) fn advance(&mut self, work: &mut Workspace<'_>) {
        self.stage = match self.stage {
            Stage::ChainTree | Stage::Tree => self.grow_tree(work),
            Stage::ChainPair if parts::CHAINS => {
                self.pair_up(work);
                Stage::Tree
            }
            Stage::Shortest => self.find_shortest(work),
            Stage::MinSum => self.find_min_sum(work),
            Stage::CloseGap => self.close_gap(work),
            Stage::DiagnosisRoute if parts::DIAGNOSIS => {
                cuts::start(work);
                Stage::Diagnosis
            }
            Stage::Diagnosis if parts::DIAGNOSIS && cuts::examine_next(work, &mut self.turn) => {
                Stage::Diagnosis
            }
            _ => Stage::Done,
        };
        self.steps += u64::from(core::mem::take(&mut work.dijkstra.steps)) + 1;
    }

    #[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack in other stages.
    fn grow_tree(&mut self, work: &mut Workspace<'_>) -> Stage {
        let Workspace { problem, dijkstra, paths, .. } = work;
        let ends = problem.all_ends();
        let sink = problem.ends(0).sink;
        if self.stage == Stage::ChainTree {
            event!("search from {} to {}", problem.ends(0).source, sink);
        }
        let is_down = |node| dijkstra.marks.node_has(node, DOWN);
        if ends.iter().any(|ends| is_down(ends.source) || is_down(ends.sink)) {
            return Stage::Done;
        }
        if parts::CHAINS
            && self.stage == Stage::ChainTree
            && problem.is_pair()
            && dijkstra.network.has_hyperarcs()
        {
            dijkstra.follows_chains = true;
            dijkstra.grow_tree(ends, NONE);
            dijkstra.horizon = dijkstra.tree_cost(sink);
            if dijkstra.horizon < INFINITE {
                dijkstra.trace_tree(problem.ends(0), paths, DETOUR);
            }
            dijkstra.follows_chains = false;
            return if dijkstra.horizon < INFINITE { Stage::ChainPair } else { Stage::Done };
        }
        let has_shortest = tree_has_shortest(work);
        if !has_shortest {
            self.drop_tree();
        }
        self.grow_tree_to(work, if self.tree == Tree::ForOneSink { sink } else { NONE });
        work.dijkstra.horizon = if has_shortest && !self.uses_whole_tree {
            work.dijkstra.tree_cost(sink)
        } else {
            INFINITE
        };
        Stage::Shortest
    }

    /// Finds what the next route costs alone. The detour is then its shortest, whatever the limits.
    #[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack in other stages.
    fn find_shortest(&mut self, work: &mut Workspace<'_>) -> Stage {
        let route = if parts::SETS { usize::from(self.turn) } else { 0 };
        let ends = work.problem.ends(route);
        let mut cost = work.dijkstra.tree_cost(ends.sink);
        if !tree_has_shortest(work) {
            cost = work.find_any(route, 0);
        } else if cost < INFINITE {
            work.dijkstra.trace_tree(ends, &mut work.paths, DETOUR);
        }
        let Workspace { problem, dijkstra, best, paths, .. } = work;
        if cost >= INFINITE {
            problem.shortest = INFINITE;
            return Stage::Done;
        }
        problem.shortest = if problem.has_other_ends() { problem.shortest.min(cost) } else { cost };
        if problem.is_too_long(paths.hops(DETOUR)) {
            cost = dijkstra.cost_within(ends, problem.max_hops());
        }
        if cost >= self.ceiling {
            best.raise_bound(INFINITE);
        } else if route == 0 && problem.is_shortest_first() {
            problem.ceilings[0] = cost + 1;
        }
        let end = if problem.has_other_ends() { route + 1 } else { problem.count() };
        for _ in route.max(problem.counted_routes().start)..end {
            problem.least_value = problem.combine(problem.least_value, cost);
        }
        self.turn = end as u8;
        if end < problem.count() {
            return Stage::Shortest;
        }
        if best.is_settled() {
            return self.conclude(work);
        }
        best.raise_allowance(problem, 0);
        Stage::MinSum
    }

    /// Returns the least by which the dearer route of a pair exceeds the shortest.
    fn pair_up(&mut self, work: &mut Workspace<'_>) -> u64 {
        let allows_sharing = work.problem.allows_sharing();
        work.dijkstra.follows_chains = parts::CHAINS && work.dijkstra.network.has_hyperarcs();
        let findings = suurballe::min_sum_pair(
            work,
            allows_sharing || parts::DIAGNOSIS && self.wants_diagnosis,
        );
        self.cuts = findings.map(|it| it.cuts).filter(|&cuts| cuts == 0 || allows_sharing);
        work.dijkstra.follows_chains = false;
        if parts::SHORTCUTS && !work.dijkstra.network.has_hyperarcs() {
            self.conflict.first_to_try = findings.map(|it| it.steepest);
        }
        findings.map_or(0, |it| it.rise)
    }

    /// The min-sum set is the first answer, and its total the first bound.
    #[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack in other stages.
    fn find_min_sum(&mut self, work: &mut Workspace<'_>) -> Stage {
        let has_hyperarcs = work.dijkstra.network.has_hyperarcs();
        let total = if work.problem.is_pair() && (parts::CHAINS || !has_hyperarcs) {
            self.offer_min_sum_pair(work)
        } else if parts::SETS && Flow::applies(work) {
            let Some(total) = self.flow.advance(work) else { return Stage::MinSum };
            total
        } else {
            0
        };
        let bound = if total < INFINITE { work.problem.value_of_total(total) } else { INFINITE };
        work.best.raise_bound(bound);
        let fits = !work.problem.is_too_long(work.paths.hops(DETOUR));
        self.conflict
            .start(work, fits && !work.problem.has_other_ends() && !work.best.is_settled());
        Stage::CloseGap
    }

    /// Returns its total, or `INFINITE` if there is none. A pair of chains is in hand already.
    fn offer_min_sum_pair(&mut self, work: &mut Workspace<'_>) -> u64 {
        let network = work.dijkstra.network;
        if !network.has_hyperarcs() {
            let rise = self.pair_up(work);
            work.best.raise_bound(work.problem.shortest + rise);
        }
        let Some(cuts) = self.cuts else { return INFINITE };
        work.best.allowance = cuts;
        let is_path =
            |route| work.paths.hops(route).iter().all(|hop| !network.is_hyperarc(hop.edge()));
        if !network.has_hyperarcs() || is_path(0) && is_path(1) {
            best::offer(work, Some(cuts).filter(|_| !work.problem.covers_groups()));
        }
        work.paths.cost(0) + work.paths.cost(1)
    }

    fn close_gap(&mut self, work: &mut Workspace<'_>) -> Stage {
        if self.labels.is_due(work, self.method, self.steps) {
            if self.method != Method::Labels && self.conflict.repairs.prepare(work) {
                return Stage::CloseGap;
            }
            let reserved = self.conflict.repairs.settle_room(work.dijkstra.network);
            if let (Err(error), Method::Labels) =
                (self.labels.advance(work, reserved, self.steps), self.method)
            {
                self.error = Some(error);
                return Stage::Done;
            }
            return Stage::CloseGap;
        }
        let Workspace { problem, best, .. } = work;
        if !best.is_settled() {
            self.conflict.advance(work);
            return Stage::CloseGap;
        }
        if !best.shares_least() && problem.allows_sharing() {
            let allowance = best.allowance + 1;
            best.raise_allowance(problem, allowance);
        } else if best.overflows && problem.is_sum() && problem.ceilings[1] > OVERFLOW {
            // The best total has a route that overflows, but an equal one may have none.
            problem.ceilings = [OVERFLOW, OVERFLOW];
            best.cost = (best.cost + 1).min(INFINITE - 1);
            best.aim(problem);
        } else {
            return self.conclude(work);
        }
        self.conflict.unwind(work);
        Stage::CloseGap
    }

    fn conclude(&mut self, work: &mut Workspace<'_>) -> Stage {
        event!("settled: cost {}, bound {}, {} steps", work.best.cost, work.best.bound, self.steps);
        if !(parts::DIAGNOSIS && self.wants_diagnosis) {
            return Stage::Done;
        }
        self.conflict.unwind(work);
        if work.problem.is_kept() || work.problem.has_other_ends() {
            work.dijkstra.marks.clear_all(ALL_LENT);
        }
        self.turn = 0;
        let is_protected = work.problem.asked() > 1 && work.best.shared == 0;
        if is_protected { Stage::Done } else { Stage::DiagnosisRoute }
    }
}

/// Whether the tree grows from the one source, and so holds the shortest route itself.
fn tree_has_shortest(work: &Workspace<'_>) -> bool {
    !work.dijkstra.network.has_hyperarcs() && !work.problem.has_other_ends()
}
