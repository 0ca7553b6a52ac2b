//! What it would cost each rival to give up one contested element.

use super::decisions::Routes;
use crate::network::ElementIndex;

/// In place of the rise in a route's cost: giving way cannot lead to a better set.
pub(super) const HOPELESS: u32 = u32::MAX;

/// A candidate that is being tried as a ban for each of its rivals.
#[derive(Default)]
pub(super) struct Trial {
    pub element: ElementIndex,
    pub untried: Routes,
    /// The rivals that can give way, and the one that should do so first.
    pub viable: Routes,
    pub cheapest: u8,
    /// A rival that must use the element: the others give it up for good.
    pub keeper: Routes,
    /// The least two.
    pub rises: [u32; 2],
    /// What `cheapest` was chosen by.
    least: u32,
}

impl Trial {
    pub fn new(element: ElementIndex, untried: Routes, keeper: Routes) -> Self {
        Self {
            element,
            untried,
            viable: 0,
            cheapest: 0,
            keeper,
            rises: [HOPELESS; 2],
            least: HOPELESS,
        }
    }

    /// Rivals are ordered by `base` plus their rise.
    pub fn record(&mut self, route: usize, rise: u32, base: u64) {
        let after = (base + u64::from(rise)).min(u64::from(HOPELESS - 1)) as u32;
        if rise != HOPELESS && after < self.least {
            (self.least, self.cheapest) = (after, route as u8);
        }
        self.untried &= !(1 << route);
        *if rise == HOPELESS { &mut self.keeper } else { &mut self.viable } |= 1 << route;
        if rise < self.rises[0] {
            self.rises = [rise, self.rises[0]];
        } else {
            self.rises[1] = self.rises[1].min(rise);
        }
    }
}
