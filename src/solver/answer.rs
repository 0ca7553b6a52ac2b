//! What a search found, and how good that is.

use core::fmt;

use super::route::Route;
use super::search::Search;
use super::stages::Stage;
use crate::error::Error;
use crate::ids::Element;
use crate::network::{Hop, Network};
use crate::search::INFINITE;
use crate::search::marks::{COMMON, CUT};
use crate::search::problem::Problem;
use crate::search::shortest::Pass;
use crate::search::trace::Trace;
use crate::search::workspace::Workspace;

/// What an answer promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Status {
    /// No routes are better: the cost equals the lower bound.
    Optimal,
    /// The cost is at most `1 + epsilon` times the lower bound.
    WithinEpsilon,
    /// The routes are valid, and the best found before the budget ran out.
    Unproven,
    /// Proven: the sink can be reached, but not by routes that meet the query.
    NoPair,
    /// Proven: no route reaches the sink.
    Unreachable,
    /// The budget ran out before either routes or a proof were found.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::WithinEpsilon => "within-epsilon",
            Self::Unproven => "unproven",
            Self::NoPair => "no-pair",
            Self::Unreachable => "unreachable",
            Self::Unknown => "unknown",
        })
    }
}

/// The routes and their guarantee. It reads them in place, so it borrows the solver.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    summary: Summary,
    problem: Problem<'a>,
    hops: [&'a [Hop]; 2],
    marks: &'a [u16],
}

/// The part of an answer that borrows nothing.
#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub status: Status,
    pub routes: usize,
    pub route_costs: [u32; 2],
    pub shared: u32,
    pub cost: u64,
    pub lower_bound: u64,
    pub steps: u64,
    pub branches: u64,
    pub labels: u64,
    pub memory: usize,
    pub is_diagnosed: bool,
}

impl<'a> Search<'a> {
    /// The answer so far. It is final once [`Search::resume`] has returned
    /// [`Progress::Done`](crate::Progress::Done).
    ///
    /// # Errors
    /// [`Error::Overflow`], or the error that [`Search::resume`] returned.
    pub fn answer(&self) -> Result<Answer<'_>, Error> {
        let Workspace { pass, best, .. } = &self.work;
        let hops = [best.routes[0].hops(), best.routes[1].hops()];
        Ok(Answer { summary: self.summary()?, problem: pass.problem, hops, marks: pass.marks.0 })
    }

    pub(super) fn into_answer(self) -> Result<Answer<'a>, Error> {
        let summary = self.summary()?;
        let Workspace { pass, best, .. } = self.work;
        Ok(Answer {
            summary,
            problem: pass.problem,
            hops: best.routes.map(Trace::into_hops),
            marks: pass.marks.0,
        })
    }

    pub(crate) fn summary(&self) -> Result<Summary, Error> {
        let Workspace { pass, best, .. } = &self.work;
        let (network, status) = (pass.problem.network, self.status()?);
        let routes = self.route_count();
        let has_routes = routes != 0;
        Ok(Summary {
            status,
            routes,
            route_costs: [best.routes[0].cost as u32, best.routes[1].cost as u32],
            shared: if has_routes { best.shared } else { 0 },
            cost: if has_routes { best.cost } else { 0 },
            lower_bound: if has_routes || status == Status::Unknown {
                self.lower_bound()
            } else {
                0
            },
            steps: self.steps,
            branches: self.conflict.branches,
            labels: self.labels.made(),
            memory: Network::memory_size(network.capacity())
                + Workspace::size(network.extent())
                + self.labels.peak_words() * size_of::<u64>(),
            is_diagnosed: self.wants_diagnosis && self.stage == Stage::Done,
        })
    }

    /// One route of the answer so far, without the cost of building the rest.
    #[cfg(feature = "ffi")]
    pub(crate) fn route(&self, index: usize) -> Option<Route<'_>> {
        let Workspace { pass: Pass { problem, .. }, best, .. } = &self.work;
        let trace = best.routes.get(index).filter(|_| index < self.route_count())?;
        Some(Route {
            network: problem.network,
            hops: trace.hops(),
            source: problem.source,
            cost: trace.cost as u32,
        })
    }

    fn route_count(&self) -> usize {
        let best = &self.work.best;
        if self.error.is_some() || best.cost == INFINITE || best.overflows() {
            0
        } else {
            1 + usize::from(self.wants_pair)
        }
    }

    fn status(&self) -> Result<Status, Error> {
        let Workspace { pass, best, .. } = &self.work;
        let is_proven = best.shares_least() && best.is_settled();
        if let Some(error) = self.error {
            Err(error)
        } else if best.cost == INFINITE {
            Ok(match self.stage > Stage::CloseGap {
                true if pass.problem.shortest == INFINITE => Status::Unreachable,
                true => Status::NoPair,
                false => Status::Unknown,
            })
        } else if best.overflows() {
            if is_proven { Err(Error::Overflow) } else { Ok(Status::Unknown) }
        } else if !is_proven {
            Ok(Status::Unproven)
        } else if best.bound < best.cost {
            Ok(Status::WithinEpsilon)
        } else {
            Ok(Status::Optimal)
        }
    }

    fn lower_bound(&self) -> u64 {
        let Workspace { pass: Pass { problem, .. }, best, .. } = &self.work;
        if self.stage <= Stage::Shortest {
            0
        } else if best.shares_least() || !problem.allow_sharing && best.bound < INFINITE {
            best.bound.min(best.cost)
        } else {
            // The optimum may share more than `bound` allows for.
            problem.value(problem.shortest, problem.shortest)
        }
    }
}

impl<'a> Answer<'a> {
    /// What the answer promises.
    pub fn status(&self) -> Status {
        self.summary.status
    }

    /// The objective's value, if there are routes.
    pub fn cost(&self) -> Option<u64> {
        (self.summary.routes > 0).then_some(self.summary.cost)
    }

    /// A cost that the optimum is not below. It is 0 where there is proven to be no answer.
    pub fn lower_bound(&self) -> u64 {
        self.summary.lower_bound
    }

    /// The routes, cheapest first: as many as were asked for, or none.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Route<'a>> + Clone + use<'a> {
        let Problem { network, source, .. } = self.problem;
        let routes = self.hops.into_iter().zip(self.summary.route_costs).take(self.summary.routes);
        routes.map(move |(hops, cost)| Route { network, hops, source, cost })
    }

    /// The elements that the routes share: edges, then nodes, then risk groups. There are none
    /// unless [`Query::allow_sharing`](crate::Query::allow_sharing) is set.
    pub fn shared(&self) -> impl Iterator<Item = Element> + use<'a> {
        self.problem.marked(self.marks, COMMON).take(self.summary.shared as usize)
    }

    /// The elements, of those that the rule covers, that every route needs. With hyperarcs, risk
    /// groups or a cost limit there may be none although no pair exists.
    ///
    /// It is `None` unless [`Query::diagnose`](crate::Query::diagnose) was set and the budget
    /// sufficed.
    pub fn single_points_of_failure(&self) -> Option<impl Iterator<Item = Element> + use<'a>> {
        self.summary.is_diagnosed.then(|| self.problem.marked(self.marks, CUT))
    }

    /// The work done. With this as [`Query::max_steps`](crate::Query::max_steps), the answer is
    /// the same.
    pub fn steps(&self) -> u64 {
        self.summary.steps
    }

    /// The most bytes that were in use at once, in the network's buffer and the solver's together.
    /// With just so many, the answer is the same.
    pub fn memory(&self) -> usize {
        self.summary.memory
    }

    /// How many pairs conflict search examined.
    pub fn branches(&self) -> u64 {
        self.summary.branches
    }

    /// How many labels the label sweep made.
    pub fn labels(&self) -> u64 {
        self.summary.labels
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("status", &self.status())
            .field("cost", &self.cost())
            .field("lower_bound", &self.lower_bound())
            .field("shared", &self.summary.shared)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Answer<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "{}, cost {}, lower bound {}",
            self.status(),
            self.cost(),
            self.lower_bound()
        );
    }
}
