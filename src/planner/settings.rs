//! What a planner is asked to keep.

use crate::error::Error;
use crate::ids::NodeId;
use crate::network::Capacity;
use crate::parts;
use crate::query::{Epsilon, Query, Rule};
use crate::search::{OVERFLOW, Rating};

/// Which of a destination's routes a packet takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InUse {
    /// The first of the pair, for as long as it works. Traffic then moves as seldom as it can, but
    /// may stay on a route that has become much dearer than its backup. An RPL root follows the
    /// preferred parents instead.
    #[default]
    Held,
    /// A shortest route, to within the [hold](Settings::hold). It need not be one of the pair. When
    /// it fails, the cheaper working route of the pair takes over until there is a new one.
    Shortest,
}

/// How a [`Planner`](crate::Planner) plans. Start from [`Settings::new`], and set the fields that
/// should differ.
///
/// ```
/// use twinpath::{InUse, NodeId, Rule, Settings};
///
/// let mut settings = Settings::new(NodeId(0));
/// assert_eq!((settings.rule, settings.in_use), (Rule::Node, InUse::Held));
/// settings.in_use = InUse::Shortest;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Settings {
    /// Where all routes start. Nodes are numbered from 0 as they are added, and nothing is planned
    /// until this one is there.
    pub source: NodeId,
    /// What a pair should not share. The default, [`Rule::Node`], pays no heed to risk groups.
    pub rule: Rule,
    /// How far above the optimum a search may stop. The default is 1%.
    pub epsilon: Epsilon,
    /// How much dearer than the best a pair or a shortest route may be, and still stay. More means
    /// fewer changes of route, and less work. The default is 5%.
    pub hold: Epsilon,
    /// Which route a packet takes. The default is [`InUse::Held`], but most routers want
    /// [`InUse::Shortest`].
    pub in_use: InUse,
    /// The most edges that a route may have. The network must have no room for hyperarcs.
    pub max_hops: Option<u32>,
    /// The most steps for one search. A destination that needs more keeps its best pair, unproven,
    /// until the next change. The default is that of a [`Query`].
    pub max_steps: u64,
    /// Whether each new node is a destination, as by default. See
    /// [`Planner::set_served`](crate::Planner::set_served).
    pub serves_all: bool,
}

impl Settings {
    /// Makes settings for node-disjoint pairs from `source` to every other node.
    pub const fn new(source: NodeId) -> Self {
        Self {
            source,
            rule: Rule::Node,
            epsilon: Epsilon::DEFAULT,
            hold: Epsilon::from_ppm(50_000),
            in_use: InUse::Held,
            max_hops: None,
            max_steps: Query::DEFAULT_MAX_STEPS,
            serves_all: true,
        }
    }

    pub(super) fn check(&self, capacity: Capacity) -> Result<(), Error> {
        parts::require(parts::RISKS, self.rule.covers_risks())?;
        parts::require(parts::SETS, self.max_hops.is_some())?;
        if self.max_hops.is_some() && capacity.tails > 0 {
            return Err(Error::HopLimitOnHyperarcs);
        }
        if self.source.0 < capacity.nodes { Ok(()) } else { Err(Error::UnknownNode) }
    }

    /// The planner keeps to its own budgets, so the query has none.
    pub(super) fn query(&self, sink: u16) -> Query<'static> {
        let Self { source, rule, epsilon, max_hops, .. } = *self;
        let query = Query::new(source, NodeId(sink.into()));
        Query { rule, epsilon, max_hops, allow_sharing: true, max_steps: u64::MAX, ..query }
    }

    /// A pair gives way only to one that is rated below this.
    pub(super) fn mark_to_beat(&self, held: Rating) -> Rating {
        let cost =
            if held.cost < OVERFLOW { self.hold.sufficient_bound(held.cost) } else { held.cost };
        Rating { cost, ..held }
    }

    /// Whether `found` is worth a change from what is `held`.
    pub(super) fn is_better(&self, found: Rating, held: Option<Rating>) -> bool {
        held.is_none_or(|held| found < self.mark_to_beat(held))
    }

    /// Whether `bound` proves a pair to be good.
    pub(super) fn is_good(&self, held: Rating, bound: u32) -> bool {
        held.cost < OVERFLOW && self.epsilon.admits(self.mark_to_beat(held).cost, bound.into())
    }
}
