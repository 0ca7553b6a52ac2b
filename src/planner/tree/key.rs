//! How a repair chooses among the routes to a node.

use crate::network::{Hop, Network};
use crate::planner::shared::{Shared, Slot};

/// Of two routes, that with the lesser key is chosen. The fields are in the order of their weight.
#[derive(Clone, Copy)]
pub(super) struct Key {
    /// What comes before all else, in 15 bits: twice the hops in the tree that is for them, or else how
    /// often the route leaves an RPL root's best-ranked parents.
    pub tier: u16,
    /// Whether the tree does not have this route yet. So one that works stays, if the tier allows.
    pub is_novel: bool,
    /// Those that overflow all count alike.
    pub length: u32,
}

/// A way to choose parents. It gives the key of a route that goes on by a hop, if a route of that tree may.
pub(super) type Chooser = fn(&Network<'_>, &Shared<'_>, Slot, Hop, Key) -> Option<Key>;

pub(super) fn by_cost(
    network: &Network<'_>,
    shared: &Shared<'_>,
    _: Slot,
    hop: Hop,
    key: Key,
) -> Option<Key> {
    network.leads_on(hop, shared.source).then(|| key.longer_by(network.weight(hop)))
}

impl Key {
    /// The part of the tier that says that the route has a last resort of an RPL root. In the tree of
    /// fewest hops it only breaks ties, or a node could take those below it beyond the hop limit.
    pub fn weakness(tree: Slot) -> u16 {
        if tree == Slot::Fewest { 1 } else { 1 << 14 }
    }

    pub fn longer_by(self, length: u32) -> Self {
        // With all its bits set, a key would pass for infinite.
        Self { length: self.length.saturating_add(length).min(u32::MAX - 1), ..self }
    }

    pub fn raised_by(self, tiers: u16) -> Self {
        Self { tier: (self.tier + tiers).min((1 << 15) - 1), ..self }
    }

    pub fn from_cost(cost: u64) -> Self {
        Self { tier: (cost >> 33) as u16, is_novel: cost >> 32 & 1 != 0, length: cost as u32 }
    }

    /// As a pass compares it.
    pub fn to_cost(self) -> u64 {
        u64::from(self.tier) << 33 | u64::from(self.is_novel) << 32 | u64::from(self.length)
    }
}
