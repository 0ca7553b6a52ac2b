//! How a repair chooses among the routes to a node.

use super::ranks;
use crate::network::{Hop, Network};
use crate::planner::shared::{Shared, Slot};

/// What a tree's routes should be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Cheapest,
    /// They enter as few nodes as they can from other parents than their best, and then have few hops.
    BestRanked,
    FewestHops,
}

/// Of two routes, that with the lesser key is chosen. The fields are in the order of their weight.
#[derive(Clone, Copy)]
pub(super) struct Key {
    /// What the aim puts before all else, in 15 bits.
    pub tier: u16,
    /// Whether the tree does not have this route yet. So one that works stays, if the tier allows.
    pub is_novel: bool,
    /// Those that overflow all count alike.
    pub length: u32,
}

impl Aim {
    pub fn of(tree: Slot, shared: &Shared<'_>) -> Self {
        match tree {
            Slot::Fewest => Self::FewestHops,
            _ if shared.follows_ranks() => Self::BestRanked,
            _ => Self::Cheapest,
        }
    }

    /// The key of a route that goes on by `hop`.
    pub fn extend(self, key: Key, network: &Network<'_>, hop: Hop) -> Key {
        let (tier, length) = match self {
            Self::Cheapest => (0, network.weight(hop)),
            Self::BestRanked => (ranks::deviates(network, hop).into(), 1),
            Self::FewestHops => (1, network.weight(hop)),
        };
        Key {
            tier: (key.tier + tier).min(Key::TOP_TIER),
            length: key.length.saturating_add(length),
            ..key
        }
    }
}

impl Key {
    /// The part of the tier that says that the route has a last resort of an RPL root.
    pub const WEAK: u16 = 1 << 14;
    const TOP_TIER: u16 = 2 * Self::WEAK - 1;

    pub fn from_cost(cost: u64) -> Self {
        Self { tier: (cost >> 33) as u16, is_novel: cost >> 32 & 1 != 0, length: cost as u32 }
    }

    /// As a pass compares it. With all bits set it would pass for infinite.
    pub fn to_cost(self) -> u64 {
        let length = self.length.min(u32::MAX - 1);
        u64::from(self.tier) << 33 | u64::from(self.is_novel) << 32 | u64::from(length)
    }
}
