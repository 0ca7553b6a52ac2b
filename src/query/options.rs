//! The choices that a query offers.

/// The rule of disjointness, which says what a route occupies besides its edges. Disjoint routes occupy
/// nothing in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Rule {
    /// A route also occupies its inner nodes. Risk groups do not count, so routes that are disjoint under
    /// this rule can still fail together by one.
    #[default]
    Node,
    /// A route occupies only its edges.
    Link,
    /// A route also occupies its inner nodes, and the risk groups of those and of its edges.
    NodeAndRisk,
    /// A route also occupies the risk groups of its edges and of its inner nodes.
    LinkAndRisk,
}

impl Rule {
    pub(crate) fn covers_nodes(self) -> bool {
        matches!(self, Self::Node | Self::NodeAndRisk)
    }

    pub(crate) fn covers_risks(self) -> bool {
        matches!(self, Self::NodeAndRisk | Self::LinkAndRisk)
    }
}

/// The quantity that a search minimises, which makes one set of routes better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Objective {
    /// The cost of the dearest route.
    #[default]
    MinMax,
    /// The total of all routes.
    MinSum,
    /// The cost of the dearest other route, given that the first is one of the shortest (the
    /// P flag of RFC 8800) or is kept.
    ShortestFirst,
}

/// The search that closes the gap between the first pair and its lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// Conflict search, joined by the label sweep where that applies and the query proves hard.
    #[default]
    Auto,
    /// The label sweep. It needs a plain pair, a rule without risk groups, min-max or min-sum and,
    /// with hyperarcs, no cycle between source and sink. What it cannot settle in the memory that
    /// it has, or without sharing, it hands to conflict search.
    Labels,
    /// Conflict search alone. It handles every query, in memory that is linear in the network.
    Conflict,
}

/// A tolerance: the answer may cost `1 + epsilon` times the optimum.
///
/// ```
/// use twinpath::Epsilon;
///
/// let one_percent = Epsilon::from_ppm(10_000);
/// assert_eq!(one_percent, Epsilon::DEFAULT);
/// assert!(Epsilon::EXACT < one_percent);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Epsilon(u32);

impl Epsilon {
    /// No tolerance: only the optimum will do.
    pub const EXACT: Self = Self(0);
    /// The default tolerance, which is 1%.
    pub const DEFAULT: Self = Self(10_000);

    const ONE: u64 = 1_000_000;

    /// Makes a tolerance from parts per million: 10,000 is 1%.
    pub const fn from_ppm(ppm: u32) -> Self {
        Self(ppm)
    }

    /// Gives the tolerance in parts per million.
    pub const fn ppm(self) -> u32 {
        self.0
    }

    /// Whether `cost`, which is below 2^43, is at most 1 + epsilon times `least`.
    pub(crate) fn admits(self, cost: u64, least: u64) -> bool {
        cost * Self::ONE <= least.saturating_mul(Self::ONE + u64::from(self.0))
    }

    /// The least lower bound that proves `cost`, which is below 2^43, to be within the tolerance.
    pub(crate) fn sufficient_bound(self, cost: u64) -> u64 {
        if self == Self::EXACT {
            return cost;
        }
        divide_up(cost * Self::ONE, Self::ONE + u64::from(self.0))
    }
}

/// Long division, rounding up: the compiler's 64-bit routine takes a kilobyte of flash.
pub(crate) fn divide_up(dividend: u64, divisor: u64) -> u64 {
    let mut bits = dividend + divisor - 1;
    let mut remainder = 0;
    let mut left = u64::BITS;
    while bits >> 56 == 0 && left > 0 {
        bits <<= 8;
        left -= 8;
    }
    for _ in 0..left {
        remainder = remainder << 1 | bits >> 63;
        let fits = remainder >= divisor;
        remainder -= if fits { divisor } else { 0 };
        bits = bits << 1 | u64::from(fits);
    }
    bits
}

impl Default for Epsilon {
    fn default() -> Self {
        Self::DEFAULT
    }
}

#[cfg(test)]
mod tests {
    use super::Epsilon;

    #[test]
    fn the_sufficient_bound_is_the_exact_quotient_rounded_up() {
        for ppm in [0, 1, 10_000, 999_999, 1_000_000, u32::MAX] {
            for cost in [0, 1, 100, 101, 102, 1_000_001, u64::from(u32::MAX), (1 << 43) - 1] {
                let expected = (cost * 1_000_000).div_ceil(1_000_000 + u64::from(ppm));
                assert_eq!(Epsilon::from_ppm(ppm).sufficient_bound(cost), expected);
            }
        }
    }
}
