//! One view of a route, whether it is in the pool or in the tree.

use super::Shared;
use super::service::{Shape, Slot};
use crate::lock::Guarded16;
use crate::network::{Component, Hop};
use crate::parts;

/// The hops of a route from the source. The tree knows only each node's last hop, so they come from
/// the last to the first.
#[derive(Clone)]
pub(crate) struct Route<'a> {
    shared: &'a Shared<'a>,
    /// Empty for a route in the tree.
    stored: &'a [Guarded16],
    /// Where what is left of a route in the tree ends. Otherwise the source, which has no parent.
    node: u16,
    slot: Slot,
}

impl Iterator for Route<'_> {
    type Item = Hop;

    #[cfg_attr(not(for_size), inline(always))] // On the path of every lookup.
    fn next(&mut self) -> Option<Hop> {
        if let [rest @ .., last] = self.stored {
            self.stored = rest;
            return Some(Hop(last.get()));
        }
        let hop = self.shared.parent(self.node, self.slot)?;
        self.node = self.shared.sides.head(hop.reversed());
        Some(hop)
    }
}

impl<'a> Shared<'a> {
    /// Whether the node has a route in `slot`, whether that works or not. One in the tree that breaks
    /// the hop limit does not count.
    pub fn has_route(&self, node: u16, slot: Slot) -> bool {
        match slot {
            Slot::First => self.service(node).shape() != Shape::Empty,
            Slot::Second => self.service(node).shape() == Shape::Two,
            Slot::Tree | Slot::Fewest => {
                let fits = |most: u16| self.route(node, slot).nth(most.into()).is_none();
                self.parent(node, slot).is_some() && self.max_hops().is_none_or(fits)
            }
        }
    }

    /// The tree in which the node's route counts now.
    pub fn tree_of(&self, node: u16) -> Slot {
        let stands_in = self.max_hops().is_some() && !self.has_working(node, Slot::Tree);
        if stands_in { Slot::Fewest } else { Slot::Tree }
    }

    /// The slots whose routes count now.
    pub fn slots(&self, node: u16) -> [Slot; 3] {
        [Slot::First, Slot::Second, self.tree_of(node)]
    }

    /// The node's route in `slot`, which is empty if there is none.
    pub fn route(&'a self, node: u16, slot: Slot) -> Route<'a> {
        if slot.is_stored() {
            Route { shared: self, stored: self.stored(node, slot), node: self.source, slot }
        } else {
            Route { shared: self, stored: &[], node, slot }
        }
    }

    /// The hops of a route in the pool, from the first. The first of two ends where it reaches the node.
    pub fn stored(&self, node: u16, slot: Slot) -> &'a [Guarded16] {
        let hops = self.pool.hops(node);
        let is_last = |hop: &Guarded16| self.sides.head(Hop(hop.get())) == node;
        let last = self.has_route(node, Slot::Second).then(|| hops.iter().position(is_last));
        let both = last.flatten().and_then(|last| hops.split_at_checked(last + 1));
        let (first, second) = both.unwrap_or((hops, &[]));
        if slot == Slot::First { first } else { second }
    }

    /// Whether the node has a route in `slot` that works.
    pub fn has_working(&self, node: u16, slot: Slot) -> bool {
        self.has_route(node, slot) && self.works(node, self.route(node, slot))
    }

    /// Whether the node has a route in `slot` that no longer works.
    pub fn is_broken(&self, node: u16, slot: Slot) -> bool {
        self.has_route(node, slot) && !self.works(node, self.route(node, slot))
    }

    /// The slot of a route that would work but for [weak](super::Condition::is_weak) arcs.
    pub fn last_resort(&self, node: u16) -> Option<Slot> {
        let mut slots = [Slot::First, Slot::Second].iter().chain(self.trees()).copied();
        slots.find(|&slot| {
            self.is_root()
                && self.has_route(node, slot)
                && self.passes(node, self.route(node, slot), true)
        })
    }

    /// Whether the route in a tree to the tail of `hop` works, and can go on by it within the hop limit.
    pub fn works_by(&self, hop: Hop, tree: Slot) -> bool {
        let tail = self.sides.head(hop.reversed());
        let head = self.sides.head(hop);
        let above = self.route(tail, tree);
        let has_way = if tail == self.source {
            self.health.of(Component::Node(tail)).works()
        } else {
            self.parent(tail, tree).is_some() && self.works(head, above.clone())
        };
        has_way
            && self.can_take(hop, head, false)
            && self.max_hops().is_none_or(|most| above.len() < most.into())
    }

    /// Whether a route to `node`, from its last hop to its first, is all up and lets it pass. Every
    /// node of a route but its source is the head of one of its hops.
    pub fn works(&self, node: u16, backwards: impl Iterator<Item = Hop>) -> bool {
        self.passes(node, backwards, false)
    }

    fn passes(
        &self,
        node: u16,
        mut backwards: impl Iterator<Item = Hop>,
        may_be_weak: bool,
    ) -> bool {
        let mut first = Hop::NONE;
        let may_have_gaps = self.is_root();
        let can_take = |hop| {
            let after = core::mem::replace(&mut first, hop);
            let has_gap = may_have_gaps
                && after != Hop::NONE
                && self.sides.head(hop) != self.sides.head(after.reversed());
            !has_gap && self.can_take(hop, node, may_be_weak)
        };
        // A route in the tree ends short of the source where an edge has just been removed.
        backwards.all(can_take)
            && self.health.of(Component::Node(self.source)).works()
            && self.sides.head(first.reversed()) == self.source
    }

    #[cfg_attr(not(for_size), inline(always))] // On the path of every lookup.
    fn can_take(&self, hop: Hop, sink: u16, may_be_weak: bool) -> bool {
        let head = self.sides.head(hop);
        let condition = self.health.of(Component::Node(head));
        let edge = self.health.of(Component::Edge(hop.edge()));
        condition.works()
            && (condition.allows_transit() || head == sink)
            && (edge.works() || may_be_weak && edge.is_weak())
    }
}

/// The FNV-1a hash of a route's hops, from the last to the first.
fn id_of(backwards: impl Iterator<Item = Hop>) -> u32 {
    backwards
        .fold(0x811c_9dc5, |hash: u32, hop| (hash ^ u32::from(hop.0)).wrapping_mul(0x0100_0193))
}

/// The id of a route that a search has found.
pub(crate) fn id_of_found(hops: &[Hop]) -> u32 {
    id_of(hops.iter().rev().copied())
}

impl Route<'_> {
    pub fn id(self) -> u32 {
        id_of(self)
    }

    pub fn len(self) -> usize {
        if self.stored.is_empty() { self.count() } else { self.stored.len() }
    }

    /// The sum of its weights, which is its cost unless it has a hyperarc.
    pub fn weight(self) -> u64 {
        let sides = self.shared.sides;
        self.map(|hop| u64::from(sides.weight(hop))).sum()
    }

    pub fn has_hyperarc(mut self) -> bool {
        let health = &self.shared.health;
        parts::HYPERARCS
            && !self.shared.is_root()
            && self.any(|hop| health.of(Component::Edge(hop.edge())).is_hyperarc())
    }
}
