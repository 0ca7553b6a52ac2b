//! What an RPL root keeps with each arc, and by which it chooses routes.

use super::key::Key;
use crate::network::{Component, Hop, Network};
use crate::planner::shared::{Shared, Slot};

/// A root's network has only arcs, from parents to children. An arc has no use for a weight back, so
/// that word holds its tag. One without a tag is *retired*: new routes avoid it, and it is about to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag {
    /// Among the arcs into one node, the least is the best.
    pub rank: u8,
    /// For the root's own use: a number of 24 bits, and not 0.
    pub lease: u32,
}

impl Tag {
    pub fn of(network: &Network<'_>, arc: u16) -> Option<Self> {
        let word = network.weight(Hop::forward(arc).reversed());
        (word != 0).then_some(Self { rank: word as u8, lease: word >> 8 })
    }

    pub(in crate::planner) fn word_of(tag: Option<Self>) -> u32 {
        tag.map_or(0, |tag| tag.lease << 8 | u32::from(tag.rank))
    }
}

pub(super) fn rank(network: &Network<'_>, arc: Hop) -> u8 {
    Tag::of(network, arc.edge()).map_or(0, |tag| tag.rank)
}

/// The arcs into a node that are up, and not retired.
pub(in crate::planner) fn ways_into(network: &Network<'_>, node: u16) -> impl Iterator<Item = Hop> {
    let is_way = |arc| network.is_up(Component::Edge(arc)) && Tag::of(network, arc).is_some();
    network.arcs_into(node).filter(move |arc| is_way(arc.edge()))
}

/// The [`Chooser`](super::key::Chooser) of a root. By rank, hops count in place of weights.
pub(super) fn for_root(
    network: &Network<'_>,
    shared: &Shared<'_>,
    tree: Slot,
    arc: Hop,
    mut key: Key,
) -> Option<Key> {
    let tag = Tag::of(network, arc.edge())?;
    if shared.health.of(Component::Edge(arc.edge())).is_weak() {
        key.tier |= Key::weakness(tree);
    } else if !network.leads_on(arc, shared.source) {
        return None;
    }
    if !shared.follows_ranks() || tree == Slot::Fewest {
        return Some(key.longer_by(network.weight(arc)));
    }
    let deviates =
        ways_into(network, network.head(arc)).any(|other| rank(network, other) < tag.rank);
    Some(key.raised_by(deviates.into()).longer_by(1))
}
