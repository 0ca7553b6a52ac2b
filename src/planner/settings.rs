//! What a planner is asked to keep.

use crate::error::Error;
use crate::ids::NodeId;
use crate::network::Capacity;
use crate::parts;
use crate::query::{Epsilon, Query, Rule};
use crate::search::OVERFLOW;
use crate::search::partner::Rating;

/// How a [`Planner`](crate::Planner) plans. Start from [`Settings::new`], and set the fields that
/// should differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Settings {
    /// Where all routes start. Nodes are numbered from 0 as they are added, and nothing is planned
    /// until this one is there.
    pub source: NodeId,
    /// What a pair should not share.
    pub rule: Rule,
    /// How far above the optimum a search may stop. The default is 1%.
    pub epsilon: Epsilon,
    /// How much dearer than the best a pair may be, and still stay. More means fewer changes of
    /// route, and less work. The default is 5%.
    pub hold: Epsilon,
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
    /// Node-disjoint pairs from `source` to every other node.
    pub const fn new(source: NodeId) -> Self {
        Self {
            source,
            rule: Rule::Node,
            epsilon: Epsilon::DEFAULT,
            hold: Epsilon::from_ppm(50_000),
            max_hops: None,
            max_steps: Query::DEFAULT_MAX_STEPS,
            serves_all: true,
        }
    }

    #[inline(always)]
    pub(super) fn check(&self, capacity: Capacity) -> Result<(), Error> {
        parts::require(parts::SHARING, true)?;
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
    #[cfg_attr(for_size, inline(never))]
    pub(super) fn mark_to_beat(&self, held: Rating) -> Rating {
        if held.cost() < OVERFLOW {
            held.at_cost(self.hold.sufficient_bound(held.cost()))
        } else {
            held
        }
    }

    /// Whether `bound` proves a pair to be good.
    pub(super) fn is_good(&self, held: Rating, bound: u32) -> bool {
        held.cost() < OVERFLOW
            && u64::from(bound) >= self.epsilon.sufficient_bound(self.mark_to_beat(held).cost())
    }
}
