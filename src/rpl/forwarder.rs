//! The forwarding path, by address.

use core::net::Ipv6Addr;

use super::directory::Directory;
use crate::error::Error;
use crate::network::{Component, Hop, NONE};
use crate::planner::RouteId;
use crate::planner::shared::{Reader, Served, Shared, Wanted};

/// Looks up a [`Root`](super::Root)'s routes and reports failures, as a
/// [`twinpath::Forwarder`](crate::Forwarder) does. Under the lock it also finds an address in a
/// hash table with one bucket a node.
#[derive(Clone, Copy)]
pub struct Forwarder<'m> {
    pub(super) routes: Shared<'m>,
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
        self.copy(&destination, Wanted::InUse, [buffer, &mut []]).map(|routes| routes.0)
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
        self.copy(&destination, Wanted::Pair, [buffer, other])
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
        self.copy(&destination, Wanted::OtherThan(route.0), [buffer, &mut []])
            .map(|routes| routes.0)
    }

    /// Reports that `parent` cannot reach `child`. No route takes that hop until the child names
    /// that parent again. Linear in all parents, with the lock held only briefly.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::UnknownEdge`] if the one is no parent of the other.
    pub fn fail_link(&self, parent: Ipv6Addr, child: Ipv6Addr) -> Result<(), Error> {
        self.fail_arc(&parent, &child)
    }

    /// The arc is looked for without the lock. Ids may go to others meanwhile, so it fails only if it
    /// still joins the two once the lock is held again.
    #[inline(always)]
    pub(crate) fn fail_arc(&self, parent: &Ipv6Addr, child: &Ipv6Addr) -> Result<(), Error> {
        let mut guess = NONE;
        loop {
            let (mut ends, mut has_failed) = ([NONE, NONE], false);
            self.routes.lock.hold(|held| {
                ends = [self.directory.find(parent), self.directory.find(child)];
                has_failed = self.is_arc(guess, ends);
                if has_failed {
                    self.routes
                        .health
                        .update(held, Component::Edge(guess), |it| it.with_failure(true));
                }
            });
            if has_failed {
                return Ok(());
            } else if ends[0] == NONE || ends[1] == NONE {
                return Err(Error::UnknownNode);
            } else if guess != NONE {
                return Err(Error::UnknownEdge);
            }
            guess = 0;
            while guess < self.routes.health.edges() && !self.is_arc(guess, ends) {
                guess += 1;
            }
        }
    }

    /// Whether `edge` is there and joins these ends. Without the lock the answer is only a guess.
    fn is_arc(&self, edge: u16, [tail, head]: [u16; 2]) -> bool {
        let (hop, Shared { sides, health, .. }) = (Hop::forward(edge), &self.routes);
        health.edge(edge.into()).is_ok()
            && sides.head(hop) == head
            && sides.head(hop.reversed()) == tail
    }

    fn copy<'b>(
        &self,
        destination: &Ipv6Addr,
        wanted: Wanted,
        mut buffers: [&'b mut [Ipv6Addr]; 2],
    ) -> Result<(SourceRoute<'b>, Option<SourceRoute<'b>>), Error> {
        let mut found = [None; 2];
        self.read(destination, wanted, &mut |route, other| {
            let routes = || [Some(route), other].into_iter().flatten();
            if routes().zip(&buffers).any(|(served, buffer)| served.route().len() > buffer.len()) {
                return None;
            }
            for ((served, buffer), found) in routes().zip(&mut buffers).zip(&mut found) {
                let hops = core::mem::take(buffer).get_mut(..served.route().len())?;
                self.for_each_hop(served, |at, address| {
                    _ = hops.get_mut(at).map(|hop| *hop = address)
                });
                *found = Some(SourceRoute { hops, id: RouteId(served.route().id()) });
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
        let find = || self.directory.find(destination);
        self.routes.lock.attempt(|held| self.routes.look_up(held, find(), wanted, reader))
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
