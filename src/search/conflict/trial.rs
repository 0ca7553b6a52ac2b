//! What it would cost each rival to give up one contested element.

use super::decisions::Routes;
use crate::network::ElementIndex;

/// In place of the rise in a route's cost: giving way cannot lead to a better set.
pub(super) const HOPELESS: u32 = u32::MAX - 1;

/// A cost or a rise as a trial holds it. The largest all count alike.
pub(super) fn narrow(cost: u64) -> u32 {
    cost.min(u64::from(HOPELESS - 1)) as u32
}

/// A candidate that is being tried as a ban for each of its rivals.
pub(super) struct Trial {
    pub untried: Routes,
    /// The rivals that can give way, and the one that should do so first.
    pub viable: Routes,
    pub cheapest: u8,
    /// A rival that must use the element: the others give it up for good.
    pub keeper: Routes,
    pub element: ElementIndex,
    /// The least two.
    pub rises: [u32; 2],
    /// What `cheapest` was chosen by.
    least: u32,
}

impl Trial {
    pub const NONE: Self = Self { rises: [0; 2], least: 0, ..Self::new(ElementIndex(0), 0, 0) };

    pub const fn new(element: ElementIndex, untried: Routes, keeper: Routes) -> Self {
        Self {
            element,
            untried,
            viable: 0,
            cheapest: 0,
            keeper,
            rises: [HOPELESS, HOPELESS],
            least: HOPELESS,
        }
    }

    /// Rivals are ordered by `rank`.
    pub fn record(&mut self, route: usize, rise: u32, rank: u32) {
        self.untried &= !(1 << route);
        if rise == HOPELESS {
            self.keeper |= 1 << route;
            return;
        }
        self.viable |= 1 << route;
        if rank < self.least {
            self.least = rank;
            self.cheapest = route as u8;
        }
        if rise < self.rises[0] {
            self.rises = [rise, self.rises[0]];
        } else {
            self.rises[1] = self.rises[1].min(rise);
        }
    }
}
