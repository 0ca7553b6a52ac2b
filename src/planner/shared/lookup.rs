//! Which of a destination's routes is served.

use super::Shared;
use super::health::News;
use super::route::Route;
use super::service::{Shape, Slot};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::lock::Locked;
use crate::network::Hop;
use crate::planner::settings::InUse;

/// What a lookup asks for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    InUse,
    Pair,
    /// The route with this id did not deliver. If it is in use, it gives way to another.
    OtherThan(u32),
}

/// A working route of a destination, while the lock is held.
#[derive(Clone, Copy)]
pub(crate) struct Served<'a> {
    shared: &'a Shared<'a>,
    node: u16,
    slot: Slot,
}

/// Is given the route that a lookup has found, and any other. It returns `None` if it has no room for
/// them. A report is taken even so.
pub(crate) type Reader<'r> = dyn FnMut(Served<'_>, Option<Served<'_>>) -> Option<()> + 'r;

impl<'a> Served<'a> {
    pub fn route(self) -> Route<'a> {
        self.shared.route(self.node, self.slot)
    }

    /// The hop that leaves the source.
    pub fn first_hop(self) -> Option<Hop> {
        match self.slot {
            Slot::First => self.shared.pool.hops(self.node).first().map(|hop| Hop(hop.get())),
            _ => self.route().last(),
        }
    }

    /// `None` if it overflows, or for a hyperpath whose cost had no room.
    pub fn cost(self) -> Option<u32> {
        Some(self.shared.cost(self.node, self.slot)).filter(|&cost| cost < u32::MAX)
    }

    /// Gives `visit` each hop's position, its edge and the node that it reaches, from the last hop to
    /// the first.
    pub fn for_each_step(self, mut visit: impl FnMut(usize, EdgeId, NodeId)) {
        for (at, hop) in (0..self.route().len()).rev().zip(self.route()) {
            let (edge, node) = self.shared.step(hop);
            visit(at, edge, node);
        }
    }
}

impl Shared<'_> {
    /// Gives `reader` the routes that are wanted.
    pub fn look_up(
        &self,
        locked: Locked<'_>,
        node: u16,
        wanted: Wanted,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        if !self.is_served(node) {
            return Err(Error::UnknownDestination);
        }
        let in_use = self.in_use(locked, node).ok_or(Error::NoRoute)?;
        let (slot, other) = match wanted {
            Wanted::Pair => self.pair(locked, node, in_use),
            Wanted::OtherThan(id) if id == self.route(node, in_use).id() => {
                (self.stand_in(locked, node, Some(id)), None)
            }
            _ => (Some(in_use), None),
        };
        let served = |slot| Served { shared: self, node, slot };
        let read = match slot {
            Some(slot) => reader(served(slot), other.map(served)).ok_or(Error::OutputTooSmall),
            None => Err(Error::NoRoute),
        };
        if let Wanted::OtherThan(id) = wanted {
            self.distrust(locked, node, id, slot.filter(|&slot| slot != in_use));
        }
        read
    }

    /// A hop's edge, and the node that it reaches.
    pub fn step(&self, hop: Hop) -> (EdgeId, NodeId) {
        (EdgeId(hop.edge().into()), NodeId(self.sides.head(hop).into()))
    }

    /// What the route in `slot` costs, or `u32::MAX` if that overflows or is not known.
    pub fn cost(&self, node: u16, slot: Slot) -> u32 {
        if self.route(node, slot).has_hyperarc() {
            let costs = self.costs.get(usize::from(node));
            costs.and_then(|it| it.get(slot as usize)).map_or(u32::MAX, |it| it.get())
        } else {
            self.route(node, slot).weight().try_into().unwrap_or(u32::MAX)
        }
    }

    /// Whether there is a route in `slot`, and it works.
    pub fn can_serve(&self, locked: Locked<'_>, node: u16, slot: Slot) -> bool {
        if !self.has_route(node, slot) {
            return false;
        }
        let works = self.works(node, self.route(node, slot));
        if !works {
            self.update_service(locked, node, |it| it.with_listing(true));
        }
        works
    }

    /// Of the route that a packet takes now.
    pub fn in_use(&self, locked: Locked<'_>, node: u16) -> Option<Slot> {
        let preferred = self.service(node).preferred()?;
        if self.can_serve(locked, node, preferred) {
            Some(preferred)
        } else {
            self.stand_in(locked, node, None).or_else(|| self.last_resort(node))
        }
    }

    /// Whether the node has routes that could be served, and all of them are distrusted.
    pub fn distrusts_all(&self, node: u16) -> bool {
        let service = self.service(node);
        let is_out = |slot| service.distrusts(slot) || !self.has_route(node, slot);
        let hides_tree = self.in_use == InUse::Held && service.shape() != Shape::Empty;
        // A root's tree can hold a last resort for good.
        let is_tree_out = |tree| is_out(tree) || self.is_root() && self.is_broken(node, tree);
        service.has_distrust()
            && is_out(Slot::First)
            && is_out(Slot::Second)
            && (hides_tree || is_tree_out(self.tree_of(node)))
    }

    /// Of the best working route, but for any whose id is `excepted`. One that is trusted comes first,
    /// and then one of the pair. A held route gives way to the tree's only for want of any other.
    pub fn stand_in(&self, locked: Locked<'_>, node: u16, excepted: Option<u32>) -> Option<Slot> {
        let service = self.service(node);
        let is_held = self.in_use == InUse::Held;
        let mut best = None;
        let mut best_rank = (true, u32::MAX);
        let mut has_stored = false;
        for slot in self.slots(node) {
            let is_tree = !slot.is_stored();
            // The route of the fewest hops cannot be made the preferred one, so only trust puts it in use.
            let is_spare = is_held || slot == Slot::Fewest && service.distrusts(slot);
            if is_tree && is_spare && has_stored || !self.can_serve(locked, node, slot) {
                continue;
            }
            has_stored = true;
            let cost = if is_held || is_tree { u32::MAX } else { self.cost(node, slot) };
            let rank = (service.distrusts(slot), cost);
            if (best.is_none() || rank < best_rank)
                && excepted.is_none_or(|id| id != self.route(node, slot).id())
            {
                best = Some(slot);
                best_rank = rank;
            }
        }
        best
    }

    /// The working routes of the pair, with the one `in_use` first if it is among them. For want of
    /// any, it is alone.
    fn pair(&self, locked: Locked<'_>, node: u16, in_use: Slot) -> (Option<Slot>, Option<Slot>) {
        let second =
            if self.service(node).shape() == Shape::Twin { Slot::First } else { Slot::Second };
        match (self.can_serve(locked, node, Slot::First), self.can_serve(locked, node, second)) {
            (true, true) if self.route(node, second).id() == self.route(node, in_use).id() => {
                (Some(second), Some(Slot::First))
            }
            (true, true) => (Some(Slot::First), Some(second)),
            (true, false) => (Some(Slot::First), None),
            (false, true) => (Some(second), None),
            (false, false) => (Some(in_use), None),
        }
    }

    /// Distrusts the route with this id wherever it can be served, and puts any `successor` in use.
    fn distrust(&self, locked: Locked<'_>, node: u16, id: u32, successor: Option<Slot>) {
        let before = self.service(node);
        let mut after = successor.map_or(before, |slot| before.preferring(slot));
        for slot in self.slots(node) {
            let serves = self.can_serve(locked, node, slot) || self.last_resort(node).is_some();
            if serves && self.route(node, slot).id() == id {
                after = after.with_distrust(slot, true);
                if !slot.is_stored() {
                    self.set_distrusted_tree(locked, node, slot);
                }
            }
        }
        if after != before {
            self.update_service(locked, node, |_| after.with_listing(true));
            self.health.announce(locked, News::Distrust);
        }
    }
}
