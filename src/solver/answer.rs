//! What a search found, and how good that is.

use core::fmt;

use super::route::Route;
use super::slices::Search;
use crate::error::Error;
use crate::ids::Element;
use crate::network::{ElementIndex, Network};
use crate::search::occupancy::COMMON;
use crate::search::{BEST, CUT, Engine, Layout, Stage};
use crate::shortest::INFINITE;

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

/// The routes that a search found, and their guarantee. It reads them in place, so it borrows the
/// solver.
///
/// ```
/// use twinpath::{Query, Status};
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
/// let answer = solver.solve(&network, &Query::new(a, c))?;
/// assert_eq!(answer.status(), Status::Optimal);
/// assert_eq!((answer.cost(), answer.lower_bound()), (Some(7), 7));
/// assert_eq!(answer.routes().len(), 2);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    status: Status,
    engine: &'a Engine,
    network: &'a Network<'a>,
    memory: &'a [u8],
}

impl<'a> Search<'a> {
    /// Gives the answer so far. It is final once [`Search::resume`] has returned
    /// [`Progress::Done`](crate::Progress::Done).
    ///
    /// # Errors
    /// [`Error::Overflow`], or the error that [`Search::resume`] returned.
    pub fn answer(&self) -> Result<Answer<'_>, Error> {
        Answer::new(self.engine, self.network, self.memory)
    }

    pub(crate) fn into_answer(self) -> Result<Answer<'a>, Error> {
        Answer::new(self.engine, self.network, self.memory)
    }

    /// A route of the answer so far.
    pub(crate) fn route(&self, index: usize) -> Option<Route<'_>> {
        let answer = self.answer().ok()?;
        if index < answer.route_count() { Some(answer.any_route(index)) } else { None }
    }
}

/// `None` if the answer is an error.
fn status_of(engine: &Engine) -> Option<Status> {
    let best = engine.record();
    let is_final = engine.stages.stage > Stage::CloseGap;
    if engine.stages.error().is_some() {
        None
    } else if !best.has_routes {
        Some(match is_final {
            true if engine.problem().shortest >= INFINITE => Status::Unreachable,
            true => Status::NoPair,
            false => Status::Unknown,
        })
    } else if best.overflows {
        (!is_final).then_some(Status::Unknown)
    } else if !(best.shares_least() && best.is_settled()) {
        Some(Status::Unproven)
    } else if best.bound < best.cost {
        Some(Status::WithinEpsilon)
    } else {
        Some(Status::Optimal)
    }
}

impl<'a> Answer<'a> {
    fn new(engine: &'a Engine, network: &'a Network<'a>, memory: &'a [u8]) -> Result<Self, Error> {
        let status = status_of(engine).ok_or(engine.stages.error().unwrap_or(Error::Overflow))?;
        Ok(Self { status, engine, network, memory })
    }

    /// Says what the answer promises.
    pub fn status(&self) -> Status {
        self.status
    }

    fn has_routes(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::WithinEpsilon | Status::Unproven)
    }

    /// Gives the objective's value, if there are routes.
    pub fn cost(&self) -> Option<u64> {
        self.has_routes().then_some(self.engine.record().cost)
    }

    /// Gives a cost that the optimum is not below. It is 0 where there is proven to be no answer.
    pub fn lower_bound(&self) -> u64 {
        let problem = self.engine.problem();
        let best = self.engine.record();
        if matches!(self.status, Status::NoPair | Status::Unreachable) {
            0
        } else if best.shares_least() || !problem.allows_sharing() && best.bound < INFINITE {
            // A search for an equal total that does not overflow counts the best as one more.
            best.bound.min(best.cost - u64::from(best.overflows && problem.is_sum()))
        } else {
            // The optimum may share more than `bound` allows for.
            problem.least_value
        }
    }

    /// Gives the routes: as many as were asked for, or none. Those with ends of their own come in the
    /// order asked. Otherwise a kept route is first, and the rest are cheapest first.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Route<'a>> + Clone + use<'a> {
        let answer = *self;
        (0..self.route_count()).map(move |index| answer.any_route(index))
    }

    fn route_count(&self) -> usize {
        if self.has_routes() { self.engine.problem().asked() } else { 0 }
    }

    fn any_route(&self, index: usize) -> Route<'a> {
        let engine = self.engine;
        let slot = BEST + index;
        let hops = engine.hops(self.memory, slot);
        let source = engine.problem().ends(index).source;
        Route { network: self.network, hops, source, cost: engine.cost(slot) as u32 }
    }

    /// Says how much the routes share: each element counts once for every user after its first.
    pub fn shared_count(&self) -> u32 {
        if self.has_routes() { self.engine.record().shared } else { 0 }
    }

    /// Gives the elements that the routes share: edges, then nodes, then risk groups. There are none
    /// unless [`Query::allow_sharing`](crate::Query::allow_sharing) is set.
    pub fn shared(&self) -> impl Iterator<Item = Element> + use<'a> {
        self.marked(COMMON).take(self.shared_count() as usize)
    }

    /// Gives the elements, of those that the rule covers, that every route needs. With hyperarcs, risk
    /// groups, limits or more than two routes, there may be none although no disjoint routes exist.
    ///
    /// It is `None` unless [`Query::diagnose`](crate::Query::diagnose) was set and the budget
    /// sufficed.
    pub fn single_points_of_failure(&self) -> Option<impl Iterator<Item = Element> + use<'a>> {
        let stages = &self.engine.stages;
        (stages.wants_diagnosis && stages.stage == Stage::Done).then(|| self.marked(CUT))
    }

    fn marked(&self, mark: u16) -> impl Iterator<Item = Element> + use<'a> {
        let network = self.network;
        let problem = self.engine.problem();
        let marks = (0..).zip(self.engine.marks(self.memory));
        let found = marks.filter(move |&(_, marks)| marks & mark != 0);
        found.map(move |(index, _)| problem.numbering.element_of(network, ElementIndex(index)))
    }

    /// Gives the work done, in steps. With this as [`Query::max_steps`](crate::Query::max_steps), the
    /// answer is the same.
    pub fn steps(&self) -> u64 {
        self.engine.stages.steps
    }

    /// Gives the most bytes that were in use at once, in the network's buffer and the solver's
    /// together. With just so many, the answer is the same.
    pub fn memory(&self) -> usize {
        self.network.bytes()
            + Layout::of(self.engine.problem()).size()
            + self.engine.stages.spare_bytes(self.network)
    }

    /// Says how many sets of routes conflict search examined.
    pub fn branches(&self) -> u64 {
        self.engine.stages.branches()
    }

    /// Says how many labels the label sweep made.
    pub fn labels(&self) -> u64 {
        self.engine.stages.labels_made()
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("status", &self.status())
            .field("cost", &self.cost())
            .field("lower_bound", &self.lower_bound())
            .field("shared", &self.shared_count())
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
