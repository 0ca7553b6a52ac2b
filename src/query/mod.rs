//! What is asked.

mod options;

pub(crate) use options::divide_up;
pub use options::{Epsilon, Method, Objective, Rule};

use crate::ids::{EdgeId, Element, NodeId};

/// The source and the sink of one route of a set; see [`Query::ends`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)] // The layout of `tp_ends`.
pub struct Ends {
    /// The node at which the route starts.
    pub source: NodeId,
    /// The node at which the route ends.
    pub sink: NodeId,
}

/// A request for routes. Start from [`Query::new`], and set the fields that should differ.
///
/// ```
/// use twinpath::{Element, Query, Status};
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
/// let without_b = [Element::Node(b)];
/// let mut query = Query::new(a, c);
/// query.exclude = &without_b;
/// assert_eq!(solver.solve(&network, &query)?.status(), Status::NoPair);
///
/// query.routes = 1;
/// assert_eq!(solver.solve(&network, &query)?.cost(), Some(5));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Query<'a> {
    /// The node at which the routes start.
    pub source: NodeId,
    /// The node at which the routes end.
    pub sink: NodeId,
    /// The number of routes, from 1 to [`Query::MAX_ROUTES`], a kept one included. The default is a
    /// pair; more need [`Solver::memory_size_for_set`](crate::Solver::memory_size_for_set).
    pub routes: u32,
    /// The rule that says what the routes must not share.
    pub rule: Rule,
    /// The quantity to minimise.
    pub objective: Objective,
    /// How far above the optimum the answer may be. The default is 1%.
    pub epsilon: Epsilon,
    /// The search to use.
    pub method: Method,
    /// Whether to give the routes that share least, where no disjoint ones exist. An element counts
    /// once for each user after its first. That is minimised first and exactly. It is off by default.
    pub allow_sharing: bool,
    /// Whether to find [`Answer::single_points_of_failure`](crate::Answer::single_points_of_failure)
    /// too. It is off by default.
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
    /// The edges, in any order, of a first route that stays as it is. The objective counts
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
