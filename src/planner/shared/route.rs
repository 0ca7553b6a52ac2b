//! One view of a route, whether it is in the pool, in the tree or in the engine.

use super::Shared;
use super::service::{Shape, Slot};
use crate::lock::Guarded16;
use crate::network::{Component, Hop, NONE};

/// A route from the source. The tree knows only each node's last hop, so routes are read backwards.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    shared: &'a Shared<'a>,
    hops: Hops<'a>,
}

#[derive(Clone, Copy)]
enum Hops<'a> {
    Stored(&'a [Guarded16]),
    Found(&'a [Hop]),
    InTree { node: u16, len: u16 },
}

impl<'a> Shared<'a> {
    /// The node's route in `slot`, if it has one there, whether it works or not.
    pub fn route(&'a self, node: u16, slot: Slot) -> Option<Route<'a>> {
        let hops = match slot {
            Slot::First | Slot::Second => Hops::Stored(self.stored(node, slot)),
            Slot::Tree => Hops::InTree { node, len: self.depth(node, self.max_hops)? },
        };
        Some(Route { shared: self, hops }).filter(|route| route.len() > 0)
    }

    /// A route that a search has found.
    pub fn found(&'a self, hops: &'a [Hop]) -> Route<'a> {
        Route { shared: self, hops: Hops::Found(hops) }
    }

    /// The hops of a route in the pool. The first of two ends where it reaches the node.
    pub fn stored(&self, node: u16, slot: Slot) -> &'a [Guarded16] {
        let hops = self.pool.hops(node);
        let is_last = |hop: &Guarded16| self.sides.head(Hop(hop.get())) == node;
        let last = match self.service(node).shape() {
            Shape::Two => hops.iter().position(is_last),
            _ => None,
        };
        let both = last.and_then(|last| hops.split_at_checked(last + 1));
        let (first, second) = both.unwrap_or((hops, &[]));
        if slot == Slot::First { first } else { second }
    }

    /// How many hops lie between the source and `node` in the tree, if it is there within `most`.
    pub fn depth(&self, mut node: u16, most: u16) -> Option<u16> {
        for depth in 0..=most.min(NONE - 1) {
            if node == self.source {
                return Some(depth);
            }
            node = self.sides.head(self.parent(node)?.reversed());
        }
        None
    }
}

impl<'a> Route<'a> {
    pub fn len(&self) -> usize {
        match self.hops {
            Hops::Stored(hops) => hops.len(),
            Hops::Found(hops) => hops.len(),
            Hops::InTree { len, .. } => len.into(),
        }
    }

    /// Its hops, from the last to the first.
    pub fn backwards(mut self) -> impl Iterator<Item = Hop> + use<'a> {
        core::iter::from_fn(move || self.pop())
    }

    fn pop(&mut self) -> Option<Hop> {
        let hop;
        (hop, self.hops) = match self.hops {
            Hops::Stored([rest @ .., last]) => (Hop(last.get()), Hops::Stored(rest)),
            Hops::Found([rest @ .., last]) => (*last, Hops::Found(rest)),
            Hops::InTree { node, len: len @ 1.. } => {
                let hop = self.shared.parent(node)?;
                (hop, Hops::InTree { node: self.shared.sides.head(hop.reversed()), len: len - 1 })
            }
            _ => return None,
        };
        Some(hop)
    }

    /// The hop that leaves the source.
    pub fn first_hop(self) -> Option<Hop> {
        match self.hops {
            Hops::Stored(hops) => hops.first().map(|hop| Hop(hop.get())),
            _ => self.backwards().last(),
        }
    }

    /// Whether all of it is up, and lets it pass. Every node of a route but its source is the head of
    /// one of its hops, and only the last of those is not passed through.
    pub fn works(self) -> bool {
        let Shared { health, sides, source, .. } = self.shared;
        let mut is_inner = false;
        health.of(Component::Node(*source)).works()
            && self.backwards().all(|hop| {
                let head = health.of(Component::Node(sides.head(hop)));
                let may_pass = !core::mem::replace(&mut is_inner, true) || head.allows_transit();
                health.of(Component::Edge(hop.edge())).works() && head.works() && may_pass
            })
    }

    /// The sum of its weights, which is its cost unless it has a hyperarc.
    pub fn weight(self) -> u64 {
        self.backwards().map(|hop| u64::from(self.shared.sides.weight(hop))).sum()
    }

    pub fn has_hyperarc(self) -> bool {
        let is_hyperarc =
            |hop: Hop| self.shared.health.of(Component::Edge(hop.edge())).is_hyperarc();
        crate::parts::HYPERARCS && self.backwards().any(is_hyperarc)
    }

    /// The FNV-1a hash of its hops.
    pub fn id(self) -> u32 {
        let mix = |hash: u32, hop: Hop| (hash ^ u32::from(hop.0)).wrapping_mul(0x0100_0193);
        self.backwards().fold(0x811c_9dc5, mix)
    }

    pub fn is(self, other: Self) -> bool {
        self.len() == other.len() && self.backwards().eq(other.backwards())
    }
}
