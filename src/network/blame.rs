//! How much each edge is blamed for lost packets. The count takes the spare half of the edge's flags.

use super::Network;
use super::records::{Hop, flag};
use crate::memory::Checked;

const SHIFT: u8 = 4;
const ONE: u8 = 1 << SHIFT;
/// One more could make an edge's flags those of a vacant slot.
const MOST: u8 = (flag::VACANT >> SHIFT) - 1;

impl Network<'_> {
    pub(crate) fn blame_of(&self, edge: u16) -> u8 {
        self.edge_flags.at(edge) >> SHIFT
    }

    /// Blames each edge of a route once more. Where that would not fit, all blame is halved first, which
    /// is also how old blame fades.
    pub(crate) fn blame(&mut self, route: impl Iterator<Item = Hop> + Clone) {
        if route.clone().any(|hop| self.blame_of(hop.edge()) == MOST) {
            for flags in self.edge_flags.iter_mut().filter(|flags| **flags != flag::VACANT) {
                *flags = *flags % ONE + *flags / ONE / 2 * ONE;
            }
        }
        for edge in route.map(Hop::edge) {
            if self.blame_of(edge) < MOST {
                self.edge_flags.put(edge, self.edge_flags.at(edge) + ONE);
            }
        }
    }
}
