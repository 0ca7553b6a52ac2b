//! The forwarding path: lookups, and reports of failure.

use core::fmt;

use heapless::Vec;

use super::health::{FAILED, Health};
use super::pool::{DOUBTED, Pool, SERVED, SWAPPED, TWIN};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::lock::Lock;
use crate::memory::Cell16;
use crate::network::{Hop, NONE, Sides};

/// Looks up a [`Planner`](crate::Planner)'s routes and reports failures, from any task, interrupt
/// handler or core.
///
/// No call searches. Neither these calls nor the planner's hold the lock for longer than it takes
/// to go over one destination's two routes a few times.
#[derive(Clone, Copy)]
pub struct Forwarder<'m> {
    pub(crate) lock: Lock,
    pub(super) pool: Pool<'m>,
    pub(super) health: Health<'m>,
    pub(super) sides: Sides<'m>,
    pub(super) source: u16,
}

/// Tells one of a destination's routes from the other, and from those before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RouteId(pub(crate) u32);

impl RouteId {
    /// The FNV-1a hash of the hops, or 0 without any.
    pub(crate) fn of(hops: &[Cell16]) -> Self {
        let mix = |hash: u32, hop: &Cell16| (hash ^ u32::from(hop.get())).wrapping_mul(0x0100_0193);
        Self(hops.iter().fold(if hops.is_empty() { 0 } else { 0x811c_9dc5 }, mix))
    }
}

/// A destination's working routes, while the lock is held: the one in use, and any other. One that
/// is not there is empty.
pub(crate) type Working<'m> = [&'m [Cell16]; 2];

/// What a lookup asks for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    InUse,
    Both,
    /// If this route is in use, it gives way to the other.
    OtherThan(RouteId),
}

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
        self.lock.attempt(|| self.health.place_of(element).map(|place| self.fail_held(place)))
    }

    /// The first edge of the route in use, and the node that it reaches.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::NoRoute`].
    pub fn next_hop(&self, destination: NodeId) -> Result<(EdgeId, NodeId), Error> {
        let mut hop = None;
        self.read(destination, Wanted::InUse, &mut |[route, _]| {
            hop = route.first().map(|hop| self.step(hop));
            Some(())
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
        self.copy(destination, Wanted::InUse).map(|routes| routes.0)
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
        self.copy(destination, Wanted::Both)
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
        self.copy(destination, Wanted::OtherThan(route)).map(|routes| routes.0)
    }

    fn copy<const HOPS: usize>(
        &self,
        destination: NodeId,
        wanted: Wanted,
    ) -> Result<(PlannedRoute<HOPS>, Option<PlannedRoute<HOPS>>), Error> {
        let mut copies = None;
        self.read(destination, wanted, &mut |&[route, other]| {
            let other = if other.is_empty() { None } else { Some(PlannedRoute::new(self, other)?) };
            copies = Some((PlannedRoute::new(self, route)?, other));
            Some(())
        })?;
        copies.ok_or(Error::NoRoute)
    }

    pub(crate) fn read(
        &self,
        destination: NodeId,
        wanted: Wanted,
        reader: &mut dyn FnMut(&Working<'_>) -> Option<()>,
    ) -> Result<(), Error> {
        let node = u16::try_from(destination.0).unwrap_or(NONE);
        self.lock.attempt(|| self.read_held(node, wanted, &mut *reader))
    }

    /// The caller holds the lock. `reader` gives `None` if it has no room, and then no route gives way.
    #[inline(always)]
    pub(crate) fn read_held(
        &self,
        node: u16,
        wanted: Wanted,
        reader: impl FnOnce(&Working<'_>) -> Option<()>,
    ) -> Result<(), Error> {
        if !self.pool.has(node, SERVED) {
            return Err(Error::UnknownDestination);
        }
        let place = self.pool.in_use(node);
        let is_wanted = |route: &[Cell16]| {
            !route.is_empty()
                && !matches!(wanted, Wanted::OtherThan(id) if id == RouteId::of(route))
        };
        let (mut routes, mut gives_way): (Working<'_>, _) =
            ([self.working(node, place), &[]], false);
        if !is_wanted(routes[0]) {
            (gives_way, routes[0]) = (!routes[0].is_empty(), self.working(node, place ^ 1));
            if !is_wanted(routes[0]) {
                return Err(Error::NoRoute);
            }
        } else if let Wanted::Both = wanted {
            routes[1] = self.working(node, place ^ usize::from(!self.pool.has(node, TWIN)));
        }
        reader(&routes).ok_or(Error::OutputTooSmall)?;
        if gives_way {
            self.pool.change(node, SWAPPED, DOUBTED | if place == 0 { SWAPPED } else { 0 });
            self.health.set_news(true);
        }
        Ok(())
    }

    /// A stored hop's edge, and the node that it reaches.
    pub(crate) fn step(&self, hop: &Cell16) -> (EdgeId, NodeId) {
        let hop = Hop(hop.get());
        (EdgeId(hop.edge().into()), NodeId(self.sides.head(hop).into()))
    }

    pub(super) fn set_health(&self, place: usize, clear: u8, set: u8) {
        self.lock.hold(&mut || self.health.change(place, clear, set));
    }

    /// The caller holds the lock.
    pub(crate) fn fail_held(&self, place: usize) {
        self.health.change(place, 0, FAILED);
        self.health.set_news(true);
    }

    /// The route at `place` if it works, and otherwise an empty one.
    pub(super) fn working(&self, node: u16, place: usize) -> &'m [Cell16] {
        let hops = self.pool.route(node, place);
        let works = self.health.works(self.health.place_of_node(self.source))
            && hops.iter().all(|hop| self.can_take(Hop(hop.get())));
        if works { hops } else { &[] }
    }

    /// Every node of a route but its source is the head of one of its hops.
    #[inline]
    pub(super) fn can_take(&self, hop: Hop) -> bool {
        self.health.works(hop.edge().into())
            && self.health.works(self.health.place_of_node(self.sides.head(hop)))
    }

    /// In a network of arcs alone, whether `edge` is there and joins these ends. Without the lock the
    /// answer is only a guess.
    #[cfg(feature = "rpl")]
    pub(crate) fn is_arc(&self, edge: u16, [tail, head]: [u16; 2]) -> bool {
        let hop = Hop::forward(edge);
        edge < self.edges()
            && self.sides.head(hop) == head
            && self.sides.head(hop.reversed()) == tail
            && self.health.of(edge.into()) & super::health::PRESENT != 0
    }

    /// The network's capacity.
    #[cfg(feature = "rpl")]
    pub(crate) fn edges(&self) -> u16 {
        self.health.place_of_node(0) as u16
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
    fn new(forwarder: &Forwarder<'_>, route: &[Cell16]) -> Option<Self> {
        let mut hops = Vec::new();
        for (EdgeId(edge), NodeId(node)) in route.iter().map(|hop| forwarder.step(hop)) {
            hops.push([edge as u16, node as u16]).ok()?;
        }
        Some(Self { id: RouteId::of(route), hops })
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
