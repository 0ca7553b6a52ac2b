//! Passes that keep off certain elements as far as they can, and only then look at the cost.

use super::Dijkstra;
use crate::network::{ElementIndex, Hop};
use crate::parts;
use crate::shortest::marks::lent;

/// More than any route may cost.
const TOLL: u64 = 1 << 32;

/// Has a pass charge for each element with the mark [`Tolls::MARK`]. Only edges that are marked
/// `SPECIAL` are looked at.
#[derive(Clone, Copy)]
pub(crate) struct Tolls {
    /// If there is one, edges get weights by lot from this seed in place of their own.
    pub lot: Option<u16>,
}

impl Tolls {
    pub const MARK: u16 = lent(1);

    /// Sixteen bits that look random, and are the same on every target.
    pub fn draw(seed: u16, item: u16) -> u16 {
        const ODD: u32 = 0x9e37_79b1;
        let mixed = (u32::from(seed) << 16 | u32::from(item)).wrapping_mul(ODD);
        ((mixed ^ mixed >> 15).wrapping_mul(ODD) >> 16) as u16
    }
}

impl Dijkstra<'_> {
    /// What this pass charges for a hop.
    pub(in crate::shortest) fn price(&self, hop: Hop) -> u64 {
        match self.tolls {
            Some(tolls) if parts::SHARING => self.price_with(tolls, hop),
            _ => self.network.weight(hop).into(),
        }
    }

    fn price_with(&self, tolls: Tolls, hop: Hop) -> u64 {
        let (network, marks) = (self.network, &self.marks);
        let head = network.head(hop);
        let toll = |element| if marks.has(element, Tolls::MARK) { TOLL } else { 0 };
        let groups = network.groups(hop.edge()).chain(network.node_groups(head));
        let of_groups: u64 = groups.map(|group| toll(marks.numbering.group(group))).sum();
        let weight = match tolls.lot {
            // Weights of very different sizes give a long way a fair chance against a short one.
            Some(seed) => 1 << (Tolls::draw(seed, hop.edge()) % 16),
            None => network.weight(hop),
        };
        toll(ElementIndex::edge(hop)) + toll(marks.node(head)) + of_groups + u64::from(weight)
    }
}
