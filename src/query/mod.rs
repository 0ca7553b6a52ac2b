//! What is asked.

mod options;

pub(crate) use options::divide_up;
pub use options::{Epsilon, Method, Objective, Rule};

use crate::ids::{EdgeId, Element, NodeId};

/// Where one route of a set starts and ends; see [`Query::ends`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)] // The layout of `tp_ends`.
pub struct Ends {
    /// Where it starts.
    pub source: NodeId,
    /// Where it ends.
    pub sink: NodeId,
}

/// A request for routes. Start from [`Query::new`], and set the fields that should differ.
///
/// ```
/// use twinpath::{Epsilon, NodeId, Query, Rule};
///
/// let mut query = Query::new(NodeId(0), NodeId(7));
/// query.rule = Rule::LinkAndRisk;
/// query.epsilon = Epsilon::EXACT;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Query<'a> {
    /// Where the routes start.
    pub source: NodeId,
    /// Where the routes end.
    pub sink: NodeId,
    /// From 1 to [`Query::MAX_ROUTES`], a kept one included. The default is a pair; more need
    /// [`Solver::memory_size_for_set`](crate::Solver::memory_size_for_set).
    pub routes: u32,
    /// What the routes must not share.
    pub rule: Rule,
    /// What to minimise.
    pub objective: Objective,
    /// How far above the optimum the answer may be. The default is 1%.
    pub epsilon: Epsilon,
    /// The search to use.
    pub method: Method,
    /// Where no disjoint routes exist, return those that share least: an element counts once for
    /// each user after its first. That is minimised first and exactly. Off by default.
    pub allow_sharing: bool,
    /// Also find [`Answer::single_points_of_failure`](crate::Answer::single_points_of_failure).
    /// Off by default.
    pub diagnose: bool,
    /// The most that any one new route may cost. If that rules out every answer, although the sink
    /// can be reached, the status is [`Status::NoPair`](crate::Status::NoPair).
    pub max_cost: Option<u32>,
    /// The work budget. A step looks at one node, edge or label. The search stops at the end of
    /// the pass over the network in which the budget runs out.
    pub max_steps: u64,
    /// Elements that no route may use, as if they were down. A risk group counts under every rule.
    pub exclude: &'a [Element],
    /// Each route's own ends, in place of `source` and `sink`: none, or one for each route. Ends
    /// may coincide freely, but under a node rule, passing through another route's end is sharing.
    /// It needs [`Solver::memory_size_for_set`](crate::Solver::memory_size_for_set).
    pub ends: &'a [Ends],
    /// The most edges that a new route may have. The network must have no hyperarcs.
    pub max_hops: Option<u32>,
    /// Edges, in any order, that are the first route and stay as they are. The objective counts
    /// only the other routes.
    pub keep: &'a [EdgeId],
}

impl Query<'_> {
    /// The default [`Query::max_steps`]: some ten seconds on a desktop. Firmware should set less.
    pub const DEFAULT_MAX_STEPS: u64 = 500_000_000;

    /// The most routes in one query: 8, or 2 without the `sets` feature.
    pub const MAX_ROUTES: u32 = crate::parts::MAX_ROUTES as u32;

    /// Asks for two node-disjoint routes, of which the dearer is within 1% of the best possible.
    pub const fn new(source: NodeId, sink: NodeId) -> Self {
        Self {
            source,
            sink,
            routes: 2,
            rule: Rule::Node,
            objective: Objective::MinMax,
            epsilon: Epsilon::DEFAULT,
            method: Method::Auto,
            allow_sharing: false,
            diagnose: false,
            max_cost: None,
            max_steps: Self::DEFAULT_MAX_STEPS,
            exclude: &[],
            ends: &[],
            max_hops: None,
            keep: &[],
        }
    }
}
