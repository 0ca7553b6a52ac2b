//! The stages of a query: which search runs next, and when to stop.

use super::search::Search;
use crate::log::event;
use crate::network::NONE;
use crate::query::Method;
use crate::search::labels::Labels;
use crate::search::marks::{BANNED, DOWN};
use crate::search::problem::Problem;
use crate::search::workspace::Workspace;
use crate::search::{INFINITE, cuts, suurballe};

/// With [`Method::Auto`], conflict search works alone for this many steps a thing.
const HEAD_START: u64 = 64;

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

/// How far the shortest-route tree is grown. A complete one serves every sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tree {
    ForOneSink,
    ToBeCompleted,
    Complete,
}

impl Search<'_> {
    /// Does at most one pass over the network.
    #[inline(never)] // Saves flash: the fields are then at short offsets from `self`.
    pub(super) fn advance(&mut self) {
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
