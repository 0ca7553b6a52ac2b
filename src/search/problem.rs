//! A query, checked and put in the searches' terms.

use super::INFINITE;
use crate::network::Network;
use crate::query::{Epsilon, Objective, Query, Rule};

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub network: &'a Network<'a>,
    pub source: u16,
    pub sink: u16,
    pub rule: Rule,
    pub objective: Objective,
    pub epsilon: Epsilon,
    pub allow_sharing: bool,
    /// Whether the network has hyperarcs.
    pub hyper: bool,
    /// Whether the rule has risk groups, and the network too.
    pub risky: bool,
    /// The cost of a shortest route, once it is known.
    pub shortest: u64,
    /// Each route must cost less than its ceiling.
    pub ceilings: [u64; 2],
    /// Things are numbered edges first, then nodes, then risk groups.
    pub first_node: u32,
    pub first_group: u32,
}

impl<'a> Problem<'a> {
    /// The query's ends have been checked.
    #[inline]
    pub fn new(network: &'a Network<'a>, query: &Query<'_>) -> Self {
        let extent = network.extent();
        Self {
            network,
            source: query.source.0 as u16,
            sink: query.sink.0 as u16,
            rule: query.rule,
            objective: query.objective,
            epsilon: query.epsilon,
            allow_sharing: query.allow_sharing,
            hyper: network.has_hyperarcs(),
            risky: query.rule.covers_risks() && extent.risks != 0,
            shortest: 0,
            ceilings: [query.max_cost.map_or(INFINITE, |cost| u64::from(cost) + 1); 2],
            first_node: extent.edges,
            first_group: extent.edges + extent.nodes,
        }
    }

    /// Under shortest-first, route 0 may cost no more than the shortest.
    pub fn set_shortest(&mut self, cost: u64) {
        self.shortest = cost;
        let [first, second] = &mut self.ceilings;
        *first = if self.objective == Objective::ShortestFirst {
            (cost + 1).min(*second)
        } else {
            *second
        };
    }

    /// Whether swapping the two routes of a pair gives an equally good pair.
    pub fn is_symmetric(&self) -> bool {
        self.objective != Objective::ShortestFirst
    }

    pub fn is_sum(&self) -> bool {
        self.objective == Objective::MinSum
    }

    /// The objective's value. Shortest-first is min-max with a ceiling on route 0.
    #[inline(never)] // Saves flash: 64-bit arithmetic is long on a 32-bit target.
    pub fn value(&self, one: u64, other: u64) -> u64 {
        if self.is_sum() { (one + other).min(INFINITE) } else { one.max(other) }
    }

    /// The least value of a pair whose routes cost `total` together.
    pub fn value_of_total(&self, total: u64) -> u64 {
        match self.objective {
            Objective::MinSum => total,
            Objective::MinMax => total.div_ceil(2),
            Objective::ShortestFirst => total - self.shortest,
        }
    }
}
