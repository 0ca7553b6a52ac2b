//! The forwarding path, by address.

use core::net::Ipv6Addr;

use super::ROOT;
use super::directory::Directory;
use super::leaf_table::Leaves;
use crate::error::Error;
use crate::planner::RouteId;
use crate::planner::shared::{Served, Shared, Wanted};

/// A handle that looks up a [`Root`](super::Root)'s routes and reports failures, as a
/// [`twinpath::Forwarder`](crate::Forwarder) does.
///
/// Under the lock it also finds the address by binary search, which compares at most 16 addresses
/// however they were chosen. One that is no router's takes up to two more searches for each length
/// that the leaves' prefixes have, and one for its router.
///
/// ```
/// # use core::net::Ipv6Addr;
/// # use twinpath::Progress;
/// # use twinpath::rpl::{Config, Parent, Root};
/// # let [root, relay, lamp] = [1, 2, 3].map(|id| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id));
/// # let mut memory = [0; Root::memory_size(2, 3, 6)];
/// # let mut mesh = Root::new(&mut memory, &Config::new(root, 2, 3, 6))?;
/// mesh.set_parents(relay, &[Parent::new(root, 0)])?;
/// mesh.set_parents(lamp, &[Parent::new(root, 0), Parent::new(relay, 1)])?;
/// while mesh.work(500) == Progress::Paused {}
///
/// let (forwarder, mut buffer) = (mesh.forwarder(), [Ipv6Addr::UNSPECIFIED; 8]);
/// assert_eq!(forwarder.route(lamp, &mut buffer)?.hops, [lamp]);
/// forwarder.fail_link(root, lamp)?;
/// assert_eq!(forwarder.route(lamp, &mut buffer)?.hops, [relay, lamp]);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Forwarder<'m> {
    pub(super) routes: Shared<'m>,
    pub(super) directory: Directory<'m>,
    pub(super) leaves: Leaves<'m>,
}

/// The router at which the routes for some address end.
pub(super) struct Server {
    pub node: u16,
    pub needs_tunnel: bool,
}

/// Is given the route that a lookup has found, any other, and whether they need a tunnel. It returns
/// `None` if it has no room for them.
pub(crate) type Reader<'r> = dyn FnMut(Served<'_>, Option<Served<'_>>, bool) -> Option<()> + 'r;

/// A route in the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceRoute<'a> {
    /// The addresses from the root's neighbour to the destination, or to the router that serves it.
    pub hops: &'a [Ipv6Addr],
    /// The id by which [`Forwarder::undelivered`] knows the route.
    pub id: RouteId,
    /// Whether the destination is a leaf, or in a prefix. The packet must then be put in another that
    /// goes to the last hop (RFC 9008, section 4.1.1). It looks only at the destination: a packet that
    /// the root forwards always needs a tunnel, and the root's own to a leaf needs none (8.2.2, 8.1.3).
    pub needs_tunnel: bool,
}

impl Forwarder<'_> {
    /// Gives the route in use, in `buffer`.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn route<'b>(
        &self,
        destination: Ipv6Addr,
        buffer: &'b mut [Ipv6Addr],
    ) -> Result<SourceRoute<'b>, Error> {
        self.copy(&destination, Wanted::InUse, [buffer, &mut []]).map(|routes| routes.0)
    }

    /// Gives the working routes of the pair, as they were at one moment. The route in use comes first
    /// if it is one of them, and alone if neither works. It need not be one: the preferred parents may
    /// leave no room for a disjoint partner.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn routes<'b>(
        &self,
        destination: Ipv6Addr,
        buffer: &'b mut [Ipv6Addr],
        other: &'b mut [Ipv6Addr],
    ) -> Result<(SourceRoute<'b>, Option<SourceRoute<'b>>), Error> {
        self.copy(&destination, Wanted::Pair, [buffer, other])
    }

    /// Reports that a route did not deliver, and gives the one that is in use from now on, in `buffer`.
    /// The route is distrusted, as by [`twinpath::Forwarder::undelivered`](crate::Forwarder::undelivered).
    /// It is trusted again when the node next names its parents, or
    /// [in time](super::Config::retry_after).
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] or [`Error::OutputTooSmall`]. [`Error::NoRoute`] means that there
    /// is no other route yet, so one that works stays in use. With either of those two, the report is
    /// still taken.
    pub fn undelivered<'b>(
        &self,
        destination: Ipv6Addr,
        route: RouteId,
        buffer: &'b mut [Ipv6Addr],
    ) -> Result<SourceRoute<'b>, Error> {
        self.copy(&destination, Wanted::OtherThan(route.0), [buffer, &mut []])
            .map(|routes| routes.0)
    }

    fn copy<'b>(
        &self,
        destination: &Ipv6Addr,
        wanted: Wanted,
        mut buffers: [&'b mut [Ipv6Addr]; 2],
    ) -> Result<(SourceRoute<'b>, Option<SourceRoute<'b>>), Error> {
        let mut found = [None; 2];
        self.read(destination, wanted, &mut |route, other, needs_tunnel| {
            let routes = || [Some(route), other].into_iter().flatten();
            if routes().zip(&buffers).any(|(served, buffer)| served.route().len() > buffer.len()) {
                return None;
            }
            for ((served, buffer), found) in routes().zip(&mut buffers).zip(&mut found) {
                let hops = core::mem::take(buffer).get_mut(..served.route().len())?;
                self.for_each_hop(served, |at, address| {
                    _ = hops.get_mut(at).map(|hop| *hop = address)
                });
                *found = Some(SourceRoute { hops, id: RouteId(served.route().id()), needs_tunnel });
            }
            Some(())
        })?;
        Ok((found[0].ok_or(Error::NoRoute)?, found[1]))
    }

    pub(crate) fn read(
        &self,
        destination: &Ipv6Addr,
        wanted: Wanted,
        reader: &mut Reader<'_>,
    ) -> Result<(), Error> {
        self.routes.lock.hold_for(|locked| {
            let Server { node, needs_tunnel } = self.server_of(destination)?;
            let mut reader =
                |route: Served<'_>, other: Option<Served<'_>>| reader(route, other, needs_tunnel);
            match self.routes.look_up(locked, node, wanted, &mut reader) {
                Err(Error::UnknownDestination) => Err(Error::NoRoute), // A leaf's router has gone.
                outcome => outcome,
            }
        })
    }

    /// The node with this address, or else the router of the longest prefix that has it.
    pub(super) fn server_of(&self, destination: &Ipv6Addr) -> Result<Server, Error> {
        let node = self.directory.find_parent(&self.routes, destination);
        if self.routes.is_served(node) {
            return Ok(Server { node, needs_tunnel: false });
        }
        let leaf = self
            .leaves
            .longest_match(destination)
            .filter(|_| node != ROOT && !destination.is_multicast());
        let router = leaf.ok_or(Error::UnknownDestination)?.router();
        Ok(Server { node: self.directory.find(&router), needs_tunnel: true })
    }

    /// Gives `visit` each hop's position and the address that it reaches, from the last to the first.
    pub(crate) fn for_each_hop(&self, served: Served<'_>, mut visit: impl FnMut(usize, Ipv6Addr)) {
        served.for_each_step(|at, _, node| visit(at, self.directory.address(node.0 as u16)));
    }
}

impl core::fmt::Debug for Forwarder<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Forwarder").finish_non_exhaustive()
    }
}
