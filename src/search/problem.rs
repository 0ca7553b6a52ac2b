//! A query, checked and put in the searches' terms.

use core::ops::Range;

use crate::error::Error;
use crate::ids::{Element, NodeId};
use crate::memory::Checked;
use crate::network::{Hop, NONE, Network, Numbering};
use crate::parts::{self, MAX_ROUTES};
use crate::query::{Ends, Epsilon, Objective, Query, Rule, divide_up};
use crate::shortest::marks::{ALL_LENT, DOWN, lent};
use crate::shortest::{INFINITE, Terminals};

const ENDS: usize = if parts::SETS { MAX_ROUTES } else { 1 };

pub(crate) struct Problem {
    asked: u8,
    /// Whether route 0 is given, and stays as it is.
    is_kept: bool,
    has_other_ends: bool,
    allows_sharing: bool,
    pub rule: Rule,
    objective: Objective,
    /// `NONE` without a limit.
    max_hops: u16,
    /// The marks that a risk group can have: from an exclusion, or from a route that occupies it.
    pub group_marks: u16,
    ends: [Terminals; ENDS],
    pub numbering: Numbering,
    pub epsilon: Epsilon,
    /// No new route costs less, once the shortest are known.
    pub shortest: u64,
    /// The value of the set in which every new route is its shortest.
    pub least_value: u64,
    /// Each new route must cost less than its ceiling: route 0's, and that of the others.
    pub ceilings: [u64; 2],
}

impl Problem {
    pub const NONE: Self = Self {
        asked: 0,
        is_kept: false,
        has_other_ends: false,
        allows_sharing: false,
        rule: Rule::Node,
        objective: Objective::MinMax,
        max_hops: 0,
        group_marks: 0,
        ends: [Terminals { source: 0, sink: 0 }; ENDS],
        numbering: Numbering::new(0, 0, 0),
        epsilon: Epsilon::EXACT,
        shortest: 0,
        least_value: 0,
        ceilings: [0; 2],
    };

    /// What can be wrong with a query's ends and options.
    pub fn check(network: &Network<'_>, query: &Query<'_>) -> Result<(), Error> {
        let is_set = !query.ends.is_empty() || !query.keep.is_empty() || query.max_hops.is_some();
        parts::require(parts::SETS, is_set)?;
        for route in 0..query.ends.len().max(1) {
            let Ends { source, sink } = query.ends_of(route);
            check_ends(network, source, sink)?;
        }
        for &element in query.exclude {
            network.check(element)?;
        }
        let fewest = 1 + u32::from(parts::SETS && !query.keep.is_empty());
        if !(fewest..=Query::MAX_ROUTES).contains(&query.routes)
            || parts::SETS && ![0, query.routes as usize].contains(&query.ends.len())
        {
            return Err(Error::RouteCount);
        }
        if parts::SETS && query.max_hops.is_some() && network.has_hyperarcs() {
            return Err(Error::HopLimitOnHyperarcs);
        }
        parts::require(parts::RISKS, query.rule.covers_risks())?;
        parts::require(parts::SHARING, query.allow_sharing)?;
        parts::require(parts::DIAGNOSIS, query.diagnose)?;
        parts::require(parts::OBJECTIVES, query.objective != Objective::MinMax)
    }

    /// Takes what [`Problem::check`] approved.
    pub fn set(&mut self, network: &Network<'_>, query: &Query<'_>) {
        for (route, ends) in self.ends.iter_mut().enumerate() {
            let Ends { source, sink } = query.ends_of(route);
            *ends = Terminals { source: source.0 as u16, sink: sink.0 as u16 };
        }
        self.numbering = network.numbering();
        self.asked = query.routes as u8;
        self.rule = query.rule;
        self.epsilon = query.epsilon;
        self.allows_sharing = parts::SHARING && query.allow_sharing;
        if parts::SETS {
            self.is_kept = !query.keep.is_empty();
            self.has_other_ends = query.has_other_ends();
            self.max_hops = query.max_hops.map_or(NONE, |hops| hops.min(NONE.into()) as u16);
        }
        // Shortest-first is min-max with a ceiling on route 0, unless that is kept.
        let is_given = query.objective == Objective::ShortestFirst && self.is_kept();
        let is_moot = !parts::OBJECTIVES || query.routes == 1 || is_given;
        self.objective = if is_moot { Objective::MinMax } else { query.objective };
        let excludes_groups = query.exclude.iter().any(|it| matches!(it, Element::Risk(_)));
        let bans = if self.is_pair() { lent(0) | lent(1) } else { ALL_LENT };
        self.group_marks =
            if excludes_groups { DOWN } else { 0 } | if self.covers_groups() { bans } else { 0 };
    }

    /// Whether every route can be sent to `sink` instead.
    pub fn check_sink(&self, network: &Network<'_>, sink: NodeId) -> Result<(), Error> {
        for ends in self.all_ends() {
            check_ends(network, NodeId(ends.source.into()), sink)?;
        }
        if self.is_kept() { Err(Error::KeptNotARoute) } else { Ok(()) }
    }

    pub fn set_sink(&mut self, sink: u16) {
        for ends in &mut self.ends {
            ends.sink = sink;
        }
    }

    /// How many routes the answer has.
    pub fn asked(&self) -> usize {
        self.asked.into()
    }

    /// How many the searches hold. A build without sets always holds a pair, so that its loops over
    /// routes fold away: a single route is there twice, and shares nothing with itself.
    pub fn count(&self) -> usize {
        if parts::SETS { self.asked().min(MAX_ROUTES) } else { 2 }
    }

    pub fn routes(&self) -> Range<usize> {
        0..self.count()
    }

    /// All but a kept one.
    pub fn new_routes(&self) -> Range<usize> {
        usize::from(self.is_kept())..self.count()
    }

    /// Those that the objective counts. Where routes with common ends are asked for shortest
    /// first, any of them may turn out to be that one, and it is never the dearest alone.
    pub fn counted_routes(&self) -> Range<usize> {
        let skips_first = self.is_kept() || self.is_shortest_first() && self.has_other_ends();
        usize::from(skips_first)..self.count()
    }

    pub fn ends(&self, route: usize) -> Terminals {
        self.ends.get(route).copied().unwrap_or(self.ends[0])
    }

    /// Each route's ends, or just the common ones.
    pub fn all_ends(&self) -> &[Terminals] {
        let count = if self.has_other_ends() { self.count() } else { 1 };
        self.ends.get(..count).unwrap_or_default()
    }

    pub fn is_kept(&self) -> bool {
        parts::SETS && self.is_kept
    }

    pub fn has_other_ends(&self) -> bool {
        parts::SETS && self.has_other_ends
    }

    /// Two new routes with common ends: the fast case.
    pub fn is_pair(&self) -> bool {
        self.asked == 2 && !self.is_kept() && !self.has_other_ends()
    }

    /// Whether routes occupy any risk groups.
    pub fn covers_groups(&self) -> bool {
        parts::RISKS && self.numbering.has_groups() && self.rule.covers_risks()
    }

    pub fn max_hops(&self) -> u16 {
        if parts::SETS { self.max_hops } else { NONE }
    }

    pub fn is_too_long(&self, hops: &[Hop]) -> bool {
        parts::SETS && hops.len() > self.max_hops.into()
    }

    pub fn allows_sharing(&self) -> bool {
        parts::SHARING && self.allows_sharing
    }

    pub fn is_sum(&self) -> bool {
        parts::OBJECTIVES && self.objective == Objective::MinSum
    }

    pub fn is_shortest_first(&self) -> bool {
        parts::OBJECTIVES && self.objective == Objective::ShortestFirst
    }

    pub fn ceiling(&self, route: usize) -> u64 {
        self.ceilings.at(usize::from(route > 0 || !parts::OBJECTIVES))
    }

    /// The value of two parts of a set together.
    pub fn combine(&self, one: u64, other: u64) -> u64 {
        if self.is_sum() { (one + other).min(INFINITE - 1) } else { one.max(other) }
    }

    /// The least value of a set whose new routes cost `total` together.
    pub fn value_of_total(&self, total: u64) -> u64 {
        let mut total = total;
        let mut routes = self.new_routes().len() as u64;
        if self.is_sum() {
            return total;
        }
        if self.is_shortest_first() {
            total = total.saturating_sub(self.ceilings[0] - 1);
            routes -= 1;
        }
        match routes {
            1 => total,
            3.. if parts::SETS => divide_up(total, routes),
            _ => total.div_ceil(2),
        }
    }
}

impl Query<'_> {
    fn ends_of(&self, route: usize) -> Ends {
        let own = self.ends.get(route).filter(|_| parts::SETS);
        own.copied().unwrap_or(Ends { source: self.source, sink: self.sink })
    }

    pub(super) fn has_other_ends(&self) -> bool {
        parts::SETS && self.ends.iter().any(|&ends| ends != self.ends_of(0))
    }
}

fn check_ends(network: &Network<'_>, source: NodeId, sink: NodeId) -> Result<(), Error> {
    if network.node_index(source)? == network.node_index(sink)? {
        Err(Error::SameEnds)
    } else {
        Ok(())
    }
}
