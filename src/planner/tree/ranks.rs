//! The ranks of an RPL node's parents, by which its root chooses routes.
//!
//! A root's network has only arcs, from parents to children. An arc has no use for a weight back, so
//! that word is the root's *tag*, whose low byte is the rank.

use crate::network::{Component, Hop, Network};

/// The tag of an arc that is about to be dropped. The root gives it to no other.
pub(super) const RETIRED: u32 = 0;

pub(super) fn tag_of(network: &Network<'_>, arc: Hop) -> u32 {
    network.weight(arc.reversed())
}

pub(super) fn rank(network: &Network<'_>, arc: Hop) -> u8 {
    tag_of(network, arc) as u8
}

/// Whether an arc is up, and not retired.
pub(super) fn is_way(network: &Network<'_>, arc: Hop) -> bool {
    network.is_up(Component::Edge(arc.edge())) && tag_of(network, arc) != RETIRED
}

/// Whether the head of an arc has a way in from a parent of a better rank.
pub(super) fn deviates(network: &Network<'_>, arc: Hop) -> bool {
    let is_better = |other| rank(network, other) < rank(network, arc) && is_way(network, other);
    network.arcs_into(network.head(arc)).any(is_better)
}
