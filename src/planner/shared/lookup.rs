//! Which of a destination's routes is served.

use super::Shared;
use super::health::News;
use super::route::Route;
use super::service::{Shape, Slot};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::lock::Held;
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
    pub slot: Slot,
    pub route: Route<'a>,
}

impl Served<'_> {
    /// `None` if it overflows, or for a hyperpath whose cost had no room.
    pub fn cost(&self) -> Option<u32> {
        let cost = if self.route.has_hyperarc() {
            self.shared.costs.get(usize::from(self.node))?.get(self.slot as usize)?.get()
        } else {
            self.route.weight().try_into().ok()?
        };
        (cost < u32::MAX).then_some(cost)
    }

    /// What it is compared by.
    pub fn price(&self) -> u32 {
        self.cost().unwrap_or(u32::MAX)
    }

    /// Each hop's position, its edge and the node that it reaches, from the last hop to the first.
    pub fn steps(&self) -> impl Iterator<Item = (usize, EdgeId, NodeId)> {
        (0..self.route.len()).rev().zip(self.route.backwards()).map(|(at, hop)| {
            let (edge, node) = self.shared.step(hop);
            (at, edge, node)
        })
    }
}

impl<'a> Shared<'a> {
    /// Gives `reader` the routes that are wanted. It returns `None` if it has no room for them, and
    /// then nothing changes.
    pub fn look_up(
        &'a self,
        held: Held<'_>,
        node: u16,
        wanted: Wanted,
        reader: &mut dyn FnMut(&Served<'_>, Option<&Served<'_>>) -> Option<()>,
    ) -> Result<(), Error> {
        let preferred = self.service(node).preferred().ok_or(Error::UnknownDestination)?;
        let (route, other) = match wanted {
            Wanted::InUse => (self.in_use(held, node), None),
            Wanted::Pair => self.pair(held, node, preferred),
            Wanted::OtherThan(id) => (self.other_than(held, node, id), None),
        };
        if let Some(route) = &route {
            reader(route, other.as_ref()).ok_or(Error::OutputTooSmall)?;
        }
        if let Wanted::OtherThan(id) = wanted {
            self.doubt(held, node, id, route.map(|it| it.slot));
        }
        route.map(drop).ok_or(Error::NoRoute)
    }

    /// A hop's edge, and the node that it reaches.
    pub fn step(&self, hop: Hop) -> (EdgeId, NodeId) {
        (EdgeId(hop.edge().into()), NodeId(self.sides.head(hop).into()))
    }

    /// The route in `slot`, if there is one and it works.
    pub fn working(&'a self, held: Held<'_>, node: u16, slot: Slot) -> Option<Served<'a>> {
        let route = self.route(node, slot)?;
        if !route.works() {
            self.update_service(held, node, |it| it.set_glimpsed(true));
            return None;
        }
        Some(Served { shared: self, node, slot, route })
    }

    /// The route that a packet takes now.
    pub fn in_use(&'a self, held: Held<'_>, node: u16) -> Option<Served<'a>> {
        let preferred = self.working(held, node, self.service(node).preferred()?);
        preferred.or_else(|| self.stand_in(held, node, None))
    }

    /// Whether the node has routes that could be served, and all of them are doubted.
    pub fn doubts_all(&self, node: u16) -> bool {
        let service = self.service(node);
        let doubts_pair = match service.shape() {
            Shape::Empty => return service.doubts(Slot::Tree),
            Shape::Lone | Shape::Twin => service.doubts(Slot::First),
            Shape::Two => service.doubts(Slot::First) && service.doubts(Slot::Second),
        };
        doubts_pair
            && (self.in_use == InUse::Held
                || service.doubts(Slot::Tree)
                || self.route(node, Slot::Tree).is_none())
    }

    /// The best working route, but for any whose id is `excepted`. One that is trusted comes first,
    /// and then one of the pair.
    pub fn stand_in(
        &'a self,
        held: Held<'_>,
        node: u16,
        excepted: Option<u32>,
    ) -> Option<Served<'a>> {
        let service = self.service(node);
        let rank = |it: &Served<'_>| {
            let price = if self.in_use == InUse::Shortest { it.price() } else { 0 };
            (service.doubts(it.slot), it.slot == Slot::Tree, price)
        };
        let (mut best, mut has_stored) = (None, false);
        for slot in Slot::ALL {
            if slot == Slot::Tree && has_stored && self.in_use == InUse::Held {
                break;
            }
            let Some(candidate) = self.working(held, node, slot) else { continue };
            has_stored = true;
            let is_excepted = excepted.is_some_and(|id| id == candidate.route.id());
            if !is_excepted && best.is_none_or(|best| rank(&candidate) < rank(&best)) {
                best = Some(candidate);
            }
        }
        best
    }

    /// The working routes of the pair, or the tree's for want of any.
    fn pair(
        &'a self,
        held: Held<'_>,
        node: u16,
        preferred: Slot,
    ) -> (Option<Served<'a>>, Option<Served<'a>>) {
        let (one, other) = match (self.service(node).shape(), preferred) {
            (Shape::Twin, _) => (Slot::First, Slot::First),
            (_, Slot::Second) => (Slot::Second, Slot::First),
            _ => (Slot::First, Slot::Second),
        };
        match (self.working(held, node, one), self.working(held, node, other)) {
            (None, None) => (self.working(held, node, Slot::Tree), None),
            (None, other) => (other, None),
            both => both,
        }
    }

    fn other_than(&'a self, held: Held<'_>, node: u16, id: u32) -> Option<Served<'a>> {
        let in_use = self.in_use(held, node)?;
        if in_use.route.id() == id { self.stand_in(held, node, Some(id)) } else { Some(in_use) }
    }

    /// Doubts the working route with this id, in every slot that has it. If that is in use, it gives
    /// way to its `successor`.
    fn doubt(&'a self, held: Held<'_>, node: u16, id: u32, successor: Option<Slot>) {
        let is_reported = |route: Option<Served<'_>>| route.is_some_and(|it| it.route.id() == id);
        let successor = successor.filter(|_| is_reported(self.in_use(held, node)));
        let doubted = Slot::ALL.map(|slot| is_reported(self.working(held, node, slot)));
        self.update_service(held, node, |service| {
            let before = *service;
            for (slot, _) in Slot::ALL.into_iter().zip(doubted).filter(|it| it.1) {
                service.set_doubt(slot, true);
            }
            if let Some(successor) = successor {
                service.prefer(successor);
            }
            if *service != before {
                service.set_glimpsed(true);
                self.health.announce(held, News::Doubt);
            }
        });
    }
}
