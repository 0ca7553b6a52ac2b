//! The forwarding path: lookups, and reports of failure.

use core::fmt;

use super::planned_route::{PlannedRoute, RouteId};
use super::shared::{Reader, Shared, Wanted};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::network::NONE;

/// A handle that looks up a [`Planner`](crate::Planner)'s routes and reports failures, from any task,
/// interrupt handler or core.
///
/// No call searches. Neither these calls nor the planner's hold the lock for longer than it takes
/// to go over one destination's routes a few times.
///
/// ```
/// use twinpath::Element;
/// # use twinpath::{Capacity, Edge, NodeId, Planner, Progress, Settings};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Planner::memory_size(CAPACITY, 6)];
/// # let mut settings = Settings::new(NodeId(0));
/// # settings.in_use = twinpath::InUse::Shortest;
/// # let mut planner = Planner::new(&mut memory, CAPACITY, 6, &settings)?;
/// # let (a, b, c) = (planner.add_node()?, planner.add_node()?, planner.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     planner.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # while planner.work(500) == Progress::Paused {}
///
/// // The source is a. The links a-b, b-c and a-c weigh 4, 3 and 5.
/// let forwarder = planner.forwarder();
/// let (link, neighbour) = forwarder.next_hop(c)?;
/// assert_eq!(neighbour, c);
///
/// forwarder.fail(Element::Edge(link))?;
/// assert_eq!(forwarder.next_hop(c)?.1, b);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Forwarder<'m>(pub(crate) Shared<'m>);

impl Forwarder<'_> {
    /// Reports that a node, an edge or a risk group is down. From now on no route through it is
    /// served, until the planner is told that it is up. It takes constant time, or for a risk group,
    /// time linear in the memberships.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::UnknownEdge`] or [`Error::UnknownRisk`].
    pub fn fail(&self, element: Element) -> Result<(), Error> {
        let Shared { lock, health, groups, .. } = &self.0;
        if let Element::Risk(risk) = element {
            return groups.fail(lock, health, risk);
        }
        lock.hold_for(|locked| {
            let component = match element {
                Element::Node(NodeId(id)) => health.node(id).ok_or(Error::UnknownNode)?,
                Element::Edge(EdgeId(id)) | Element::Risk(id) => {
                    health.edge(id).ok_or(Error::UnknownEdge)?
                }
            };
            health.update(locked, component, |it| it.with_failure(true));
            Ok(())
        })
    }

    /// Gives the first edge of the route in use, and the node that it reaches.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::NoRoute`].
    pub fn next_hop(&self, destination: NodeId) -> Result<(EdgeId, NodeId), Error> {
        let mut hop = None;
        self.read(destination, Wanted::InUse, &mut |served, _| {
            hop = served.first_hop().map(|hop| self.0.step(hop));
            Some(())
        })?;
        hop.ok_or(Error::NoRoute)
    }

    /// Copies the route in use, which may have up to `HOPS` edges.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn route<const HOPS: usize>(
        &self,
        destination: NodeId,
    ) -> Result<PlannedRoute<HOPS>, Error> {
        self.copy(destination, Wanted::InUse).map(|routes| routes.0)
    }

    /// Copies the working routes of the pair as they were at one moment, for sending on both. If the
    /// pair has none, it gives the route in use alone.
    ///
    /// Under [`InUse::Held`](crate::InUse::Held) the first is the route in use. Two routes that share
    /// everything have the same [`RouteId`].
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn routes<const HOPS: usize>(
        &self,
        destination: NodeId,
    ) -> Result<(PlannedRoute<HOPS>, Option<PlannedRoute<HOPS>>), Error> {
        self.copy(destination, Wanted::Pair)
    }

    /// Reports that a route did not deliver, for no known reason, and copies the one that is in use
    /// from now on. A second report of the same route changes nothing.
    ///
    /// The distrusted route stays as a last resort, and is no protection. That lasts until
    /// [`Planner::trust`](crate::Planner::trust), or until the planner drops the route or tries it again.
    /// Once all of a destination's routes are distrusted, the planner looks for one that is unlike them.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::OutputTooSmall`]. [`Error::NoRoute`] means that there
    /// is no other route yet, so the distrusted one stays in use. With either of those two, the report is
    /// still taken.
    pub fn undelivered<const HOPS: usize>(
        &self,
        destination: NodeId,
        route: RouteId,
    ) -> Result<PlannedRoute<HOPS>, Error> {
        self.copy(destination, Wanted::OtherThan(route.0)).map(|routes| routes.0)
    }

    fn copy<const HOPS: usize>(
        &self,
        destination: NodeId,
        wanted: Wanted,
    ) -> Result<(PlannedRoute<HOPS>, Option<PlannedRoute<HOPS>>), Error> {
        let mut copies = None;
        self.read(destination, wanted, &mut |route, other| {
            let other =
                if let Some(other) = other { Some(PlannedRoute::new(other)?) } else { None };
            copies = Some((PlannedRoute::new(route)?, other));
            Some(())
        })?;
        copies.ok_or(Error::NoRoute)
    }

    /// As [`Shared::look_up`], which this takes the lock for.
    pub(crate) fn read(
        &self,
        destination: NodeId,
        wanted: Wanted,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        let node = u16::try_from(destination.0).unwrap_or(NONE);
        self.0.lock.hold_for(|locked| self.0.look_up(locked, node, wanted, reader))
    }

    /// Every number that it shares with its planner.
    #[cfg(feature = "test-hooks")]
    #[doc(hidden)]
    pub fn shared_contents(&self) -> impl Iterator<Item = u32> {
        self.0.contents()
    }
}

impl fmt::Debug for Forwarder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forwarder").field("source", &self.0.source).finish_non_exhaustive()
    }
}
