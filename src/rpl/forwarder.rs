//! The forwarding path, by address.

use core::net::Ipv6Addr;

use super::directory::Directory;
use super::id;
use crate::error::Error;
use crate::ids::Element;
use crate::planner::{self, RouteId, Working};

/// Looks up a [`Root`](super::Root)'s routes and reports failures, as a
/// [`twinpath::Forwarder`](crate::Forwarder) does. Under the lock it also finds an address in a
/// hash table with one bucket a node.
#[derive(Clone, Copy)]
pub struct Forwarder<'m> {
    pub(super) routes: planner::Forwarder<'m>,
    pub(super) directory: Directory<'m>,
}

/// A route in the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceRoute<'a> {
    /// From the root's neighbour to the destination.
    pub hops: &'a [Ipv6Addr],
    /// What [`Forwarder::undelivered`] knows it by.
    pub id: RouteId,
}

impl Forwarder<'_> {
    /// The route in use, in `buffer`.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`], [`Error::NoRoute`] or [`Error::OutputTooSmall`].
    pub fn route<'b>(
        &self,
        destination: Ipv6Addr,
        buffer: &'b mut [Ipv6Addr],
    ) -> Result<SourceRoute<'b>, Error> {
        self.copy(destination, None, buffer, None).map(|routes| routes.0)
    }

    /// The route in use and any other that works, as they were at one moment.
    ///
    /// # Errors
    /// As [`Forwarder::route`].
    pub fn routes<'b>(
        &self,
        destination: Ipv6Addr,
        buffer: &'b mut [Ipv6Addr],
        other: &'b mut [Ipv6Addr],
    ) -> Result<(SourceRoute<'b>, Option<SourceRoute<'b>>), Error> {
        self.copy(destination, None, buffer, Some(other))
    }

    /// As [`twinpath::Forwarder::undelivered`](crate::Forwarder::undelivered). The route is trusted
    /// again when the node next names its parents.
    ///
    /// # Errors
    /// As [`Forwarder::route`].
    pub fn undelivered<'b>(
        &self,
        destination: Ipv6Addr,
        route: RouteId,
        buffer: &'b mut [Ipv6Addr],
    ) -> Result<SourceRoute<'b>, Error> {
        self.copy(destination, Some(route), buffer, None).map(|routes| routes.0)
    }

    /// Reports that `parent` cannot reach `child`. No route takes that hop until the child names
    /// that parent again. Linear in all parents, with the lock held only briefly.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::UnknownEdge`] if the one is no parent of the other.
    pub fn fail_link(&self, parent: Ipv6Addr, child: Ipv6Addr) -> Result<(), Error> {
        let find = || {
            self.directory.find(parent).zip(self.directory.find(child)).ok_or(Error::UnknownNode)
        };
        let mut ends = (0, 0);
        self.routes.locked(&mut || find().map(|found| ends = found))?;
        let edge = self.routes.find_arc(ends.0, ends.1).ok_or(Error::UnknownEdge)?;
        // The ids may have gone to others meanwhile.
        self.routes.locked(
            &mut || match find()? == ends && self.routes.is_arc(edge, ends.0, ends.1) {
                true => self.routes.fail_held(Element::Edge(edge)),
                false => Err(Error::UnknownEdge),
            },
        )
    }

    fn copy<'b>(
        &self,
        destination: Ipv6Addr,
        doubted: Option<RouteId>,
        buffer: &'b mut [Ipv6Addr],
        other: Option<&'b mut [Ipv6Addr]>,
    ) -> Result<(SourceRoute<'b>, Option<SourceRoute<'b>>), Error> {
        let (wants_both, mut found) = (other.is_some(), [None; 2]);
        let mut buffers = [buffer, other.unwrap_or_default()];
        self.read(destination, doubted, wants_both, &mut |routes| {
            if routes
                .iter()
                .zip(&buffers)
                .any(|(route, buffer)| route.is_some_and(|it| it.hops().len() > buffer.len()))
            {
                return Err(Error::OutputTooSmall);
            }
            for ((route, buffer), found) in
                routes.into_iter().flatten().zip(&mut buffers).zip(&mut found)
            {
                buffer
                    .iter_mut()
                    .zip(self.addresses(route))
                    .for_each(|(to, address)| *to = address);
                *found = Some((route.hops().len(), route.id()));
            }
            Ok(())
        })?;
        let route = |buffer: &'b [Ipv6Addr], (length, id)| SourceRoute {
            hops: buffer.get(..length).unwrap_or_default(),
            id,
        };
        let [buffer, other] = buffers;
        Ok((
            route(buffer, found[0].ok_or(Error::NoRoute)?),
            found[1].map(|found| route(other, found)),
        ))
    }

    pub(crate) fn read(
        &self,
        destination: Ipv6Addr,
        doubted: Option<RouteId>,
        wants_both: bool,
        reader: planner::Reader<'_>,
    ) -> Result<(), Error> {
        self.routes.locked(&mut || {
            let node = self.directory.find(destination).ok_or(Error::UnknownDestination)?;
            self.routes.read_held(id(node), doubted, wants_both, reader)
        })
    }

    /// The caller holds the lock.
    pub(crate) fn addresses(&self, route: Working<'_>) -> impl Iterator<Item = Ipv6Addr> {
        route.hops().map(|(_, node)| self.directory.address(node.0 as u16))
    }
}

impl core::fmt::Debug for Forwarder<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Forwarder").finish_non_exhaustive()
    }
}
