//! What is left of a bound after a gain.

use super::drift::Drift;

/// Three arguments, each of which gives a bound by itself.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// Only a pair that uses an improved edge can be cheaper, and no way through one costs less than
    /// this. `None` if there is no such way.
    pub through: Option<u32>,
    /// No route has fallen by more than this. `None` if there are new ones.
    pub fall: Option<u32>,
    /// No route can have only the worst falls. This is the least [credit](super::drift) of any, and
    /// the worst drift.
    pub credit: Option<(u32, Drift)>,
}

impl Evidence {
    pub fn leaves_of(self, bound: u32) -> u32 {
        let by_ways = self.through.map_or(bound, |through| bound.min(through));
        let by_falls = self.fall.map_or(0, |fall| bound.saturating_sub(fall));
        let by_drifts = self.credit.map_or(0, |(credit, worst)| worst.leaves_of(bound, credit));
        by_ways.max(by_falls).max(by_drifts)
    }
}

#[cfg(test)]
mod tests {
    use super::{Drift, Evidence};

    const NONE: Evidence = Evidence { through: Some(0), fall: None, credit: None };

    #[test]
    fn the_best_argument_counts() {
        assert_eq!(NONE.leaves_of(100), 0);
        assert_eq!(Evidence { through: None, ..NONE }.leaves_of(100), 100);
        assert_eq!(Evidence { through: Some(120), ..NONE }.leaves_of(100), 100);
        assert_eq!(Evidence { through: Some(70), fall: Some(40), ..NONE }.leaves_of(100), 70);
        assert_eq!(Evidence { through: Some(70), fall: Some(20), ..NONE }.leaves_of(100), 80);
        assert_eq!(Evidence { fall: Some(200), ..NONE }.leaves_of(100), 0);
    }

    #[test]
    fn falls_and_rises_along_a_route_cancel() {
        // The worst edge used to weigh 2% more. One of 1,000 that did not change has a credit of 4,000.
        let worst = Drift::between(102, 100);
        assert_eq!(Evidence { credit: Some((0, worst)), ..NONE }.leaves_of(1020), 1000);
        assert_eq!(Evidence { credit: Some((4000, worst)), ..NONE }.leaves_of(1000), 1000);
    }
}
