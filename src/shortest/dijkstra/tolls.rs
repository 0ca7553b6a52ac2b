//! Passes that keep off certain elements as far as they can, and only then look at the cost.

use super::Dijkstra;
use crate::network::{ElementIndex, Hop};
use crate::parts;
use crate::shortest::marks::lent;

/// What a pass charges for. Only edges that are marked `SPECIAL` are looked at.
#[derive(Clone, Copy)]
pub(crate) enum Tolls {
    /// Each element with the mark [`Tolls::MARK`].
    Marked,
    /// Each edge's blame, scaled by a lot from this seed.
    Blame(u32),
}

impl Tolls {
    pub const MARK: u16 = lent(1);

    /// Sixteen bits that look random, and are the same on every target.
    pub fn draw(seed: u32, item: u16) -> u16 {
        const ODD: u32 = 0x9e37_79b1;
        let mixed = (seed.rotate_left(16) ^ u32::from(item)).wrapping_mul(ODD);
        ((mixed ^ mixed >> 15).wrapping_mul(ODD) >> 16) as u16
    }
}

impl Dijkstra<'_> {
    /// What this pass charges for a hop.
    pub(in crate::shortest) fn price(&self, hop: Hop) -> u64 {
        match self.tolls.filter(|_| parts::SHARING) {
            Some(Tolls::Marked) => self.price_by_marks(hop),
            Some(Tolls::Blame(seed)) => self.price_by_blame(hop, seed).into(),
            None => self.network.weight(hop).into(),
        }
    }

    fn price_by_marks(&self, hop: Hop) -> u64 {
        /// More than any route may cost.
        const TOLL: u64 = 1 << 32;
        let Self { network, marks, .. } = self;
        let head = network.head(hop);
        let toll = |element| if marks.has(element, Tolls::MARK) { TOLL } else { 0 };
        let groups = network.groups(hop.edge()).chain(network.node_groups(head));
        let of_groups: u64 = groups.map(|group| toll(marks.numbering.group(group))).sum();
        let weight = u64::from(self.network.weight(hop));
        toll(ElementIndex::edge(hop)) + toll(marks.node(head)) + of_groups + weight
    }

    fn price_by_blame(&self, hop: Hop, seed: u32) -> u32 {
        /// The bits that are left for the weight, which breaks ties.
        const WEIGHT_BITS: u32 = 22;
        let blame = u32::from(self.network.blame_of(hop.edge()));
        let lot = u32::from(Tolls::draw(seed, hop.edge()) % 16);
        if Tolls::draw(seed, u16::MAX) % 3 == 0 {
            // A long way whose every edge is on some lossy route always has more blame than a short one.
            // Prices of very different sizes give it a chance.
            (blame + 1) << lot
        } else {
            // The lot is between a half and one and a half, in sixteenths.
            ((blame * (8 + lot)) << WEIGHT_BITS) + self.network.weight(hop).min(1 << WEIGHT_BITS)
        }
    }
}
