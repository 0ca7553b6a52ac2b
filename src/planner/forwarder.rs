//! The forwarding path: lookups, and reports of failure.

use core::fmt;

use heapless::Vec;

use super::health::{FAILED, Health};
use super::pool::{DOUBTED, Pool, SERVED, SWAPPED, TWIN};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::lock::Lock;
use crate::memory::Cell16;
use crate::network::{Hop, Sides};

/// Looks up a [`Planner`](crate::Planner)'s routes and reports failures, from any task, interrupt
/// handler or core.
///
/// No call searches. Neither these calls nor the planner's hold the lock for longer than it takes
/// to go over one destination's two routes a few times.
#[derive(Clone, Copy)]
pub struct Forwarder<'m> {
    pub(super) lock: Lock,
    pub(super) pool: Pool<'m>,
    pub(super) health: Health<'m>,
    pub(super) sides: Sides<'m>,
    pub(super) source: u16,
}

/// Tells one of a destination's routes from the other, and from those before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RouteId(pub(crate) u32);

/// A route that works, while the lock is held.
#[derive(Clone, Copy)]
pub(crate) struct Working<'a> {
    hops: &'a [Cell16],
    sides: Sides<'a>,
}

impl<'a> Working<'a> {
    pub fn hops(self) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + use<'a> {
        let hops = self.hops.iter().map(|hop| Hop(hop.get()));
        hops.map(move |hop| (EdgeId(hop.edge().into()), NodeId(self.sides.head(hop).into())))
    }

    /// The FNV-1a hash of the hops.
    pub fn id(self) -> RouteId {
        RouteId(
            self.hops.iter().fold(0x811c_9dc5, |hash, hop| {
                (hash ^ u32::from(hop.get())).wrapping_mul(0x0100_0193)
            }),
        )
    }
}

/// Takes a destination's working routes: the one in use, and any other.
pub(crate) type Reader<'r> = &'r mut dyn FnMut([Option<Working<'_>>; 2]) -> Result<(), Error>;

impl<'m> Forwarder<'m> {
    /// Reports that a node, an edge or a risk group is down. From now on no route through it is
    /// served, until the planner is told that it is up. Constant time, or for a risk group, linear
    /// in the memberships.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::UnknownEdge`] or [`Error::UnknownRisk`].
    pub fn fail(&self, element: Element) -> Result<(), Error> {
        if let Element::Risk(risk) = element {
            return self.health.set_group(&self.lock, risk, true);
        }
        self.locked(&mut || self.fail_held(element))
    }

    /// The first edge of the route in use, and the node that it reaches.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::NoRoute`].
    pub fn next_hop(&self, destination: NodeId) -> Result<(EdgeId, NodeId), Error> {
        let mut hop = None;
        self.read(destination, None, false, &mut |[route, _]| {
            hop = route.and_then(|route| route.hops().next());
            Ok(())
        })?;
        hop.ok_or(Error::NoRoute)
    }

    /// A copy of the route in use, which may have up to `HOPS` edges.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn route<const HOPS: usize>(
        &self,
        destination: NodeId,
    ) -> Result<PlannedRoute<HOPS>, Error> {
        self.copy(destination, None, false).map(|routes| routes.0)
    }

    /// The route in use and any other that works, as they were at one moment. Two routes that
    /// share everything have the same [`RouteId`].
    ///
    /// # Errors
    /// As [`Forwarder::route`].
    pub fn routes<const HOPS: usize>(
        &self,
        destination: NodeId,
    ) -> Result<(PlannedRoute<HOPS>, Option<PlannedRoute<HOPS>>), Error> {
        self.copy(destination, None, true)
    }

    /// Reports that a route did not deliver, for no known reason, and returns the other, which is
    /// in use from now on. A second report of the same route changes nothing. The doubted route
    /// stays as a last resort, but is no protection until [`Planner::trust`](crate::Planner::trust).
    ///
    /// # Errors
    /// As [`Forwarder::route`]. If there is no other, the error is [`Error::NoRoute`] and the route
    /// stays in use.
    pub fn undelivered<const HOPS: usize>(
        &self,
        destination: NodeId,
        route: RouteId,
    ) -> Result<PlannedRoute<HOPS>, Error> {
        self.copy(destination, Some(route), false).map(|routes| routes.0)
    }

    fn copy<const HOPS: usize>(
        &self,
        destination: NodeId,
        doubted: Option<RouteId>,
        wants_both: bool,
    ) -> Result<(PlannedRoute<HOPS>, Option<PlannedRoute<HOPS>>), Error> {
        let mut copies = None;
        self.read(destination, doubted, wants_both, &mut |[route, other]| {
            copies = Some((
                PlannedRoute::new(route.ok_or(Error::NoRoute)?)?,
                other.map(PlannedRoute::new).transpose()?,
            ));
            Ok(())
        })?;
        copies.ok_or(Error::NoRoute)
    }

    pub(crate) fn read(
        &self,
        destination: NodeId,
        doubted: Option<RouteId>,
        wants_both: bool,
        reader: Reader<'_>,
    ) -> Result<(), Error> {
        self.locked(&mut || self.read_held(destination, doubted, wants_both, reader))
    }

    pub(crate) fn locked(
        &self,
        action: &mut dyn FnMut() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        self.lock.hold(&mut || outcome = action());
        outcome
    }

    /// The caller holds the lock.
    pub(crate) fn fail_held(&self, element: Element) -> Result<(), Error> {
        self.health.change(self.health.place_of(element)?, 0, FAILED);
        self.health.set_news(true);
        Ok(())
    }

    /// The caller holds the lock. A `doubted` route that is in use gives way to the other, if
    /// `reader` takes that.
    pub(crate) fn read_held(
        &self,
        destination: NodeId,
        doubted: Option<RouteId>,
        wants_both: bool,
        reader: Reader<'_>,
    ) -> Result<(), Error> {
        let node = u16::try_from(destination.0).map_err(|_| Error::UnknownDestination)?;
        let mut room = self.pool.room(node);
        if !room.has(SERVED) {
            return Err(Error::UnknownDestination);
        }
        let [first, second] = self.pool.routes(&room);
        let first = self.if_working(first);
        let is_doubted = |route: Working<'_>| doubted.is_some_and(|id| id == route.id());
        if let Some(first) = first.filter(|&first| !is_doubted(first)) {
            let other = wants_both
                .then(|| if room.has(TWIN) { Some(first) } else { self.if_working(second) });
            return reader([Some(first), other.flatten()]);
        }
        let second = self.if_working(second).filter(|&second| !is_doubted(second));
        reader([Some(second.ok_or(Error::NoRoute)?), None])?;
        if first.is_none() {
            return Ok(());
        }
        room.flags = room.flags ^ SWAPPED | DOUBTED;
        self.pool.set_room(node, room);
        self.health.set_news(true);
        Ok(())
    }

    pub(super) fn if_working(&self, hops: &'m [Cell16]) -> Option<Working<'m>> {
        let mut works =
            !hops.is_empty() && self.health.works(self.health.place_of_node(self.source));
        for hop in hops {
            works &= self.can_take(Hop(hop.get()));
        }
        works.then_some(Working { hops, sides: self.sides })
    }

    /// Every node of a route but its source is the head of one of its hops.
    #[inline]
    pub(super) fn can_take(&self, hop: Hop) -> bool {
        self.health.works(hop.edge().into())
            && self.health.works(self.health.place_of_node(self.sides.head(hop)))
    }

    /// Finds the arc from `tail` to `head`, in a network of arcs alone. It needs no lock, but its
    /// answer is then only a guess, which [`Forwarder::is_arc`] can confirm.
    #[cfg(feature = "rpl")]
    pub(crate) fn find_arc(&self, tail: u16, head: u16) -> Option<EdgeId> {
        (0..self.health.place_of_node(0) as u32)
            .map(EdgeId)
            .find(|&edge| self.is_arc(edge, tail, head))
    }

    #[cfg(feature = "rpl")]
    pub(crate) fn is_arc(&self, edge: EdgeId, tail: u16, head: u16) -> bool {
        let hop = Hop::forward(edge.0 as u16);
        self.sides.head(hop) == head
            && self.sides.head(hop.reversed()) == tail
            && self.health.place_of(Element::Edge(edge)).is_ok()
    }
}

impl fmt::Debug for Forwarder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forwarder").field("source", &self.source).finish_non_exhaustive()
    }
}

/// A copy of a planner's route. It borrows nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct PlannedRoute<const HOPS: usize> {
    id: RouteId,
    hops: Vec<[u16; 2], HOPS>,
}

impl<const HOPS: usize> PlannedRoute<HOPS> {
    fn new(route: Working<'_>) -> Result<Self, Error> {
        let mut hops = Vec::new();
        for (EdgeId(edge), NodeId(node)) in route.hops() {
            hops.push([edge as u16, node as u16]).map_err(|_| Error::OutputTooSmall)?;
        }
        Ok(Self { id: route.id(), hops })
    }

    /// What [`Forwarder::undelivered`] knows it by.
    pub fn id(&self) -> RouteId {
        self.id
    }

    /// Each edge, with the node that it reaches. The first is the next hop.
    pub fn hops(&self) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone {
        self.hops.iter().map(|&[edge, node]| (EdgeId(edge.into()), NodeId(node.into())))
    }
}

impl<const HOPS: usize> fmt::Debug for PlannedRoute<HOPS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.hops()).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const HOPS: usize> defmt::Format for PlannedRoute<HOPS> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "PlannedRoute over {} edges", self.hops.len());
    }
}
