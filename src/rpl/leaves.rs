//! Leaves and prefixes: addresses that take no part in RPL, and are reached through a router.

use core::net::Ipv6Addr;

use super::target::Link;
use super::wire::{WHOLE, is_allowed, prefix_of};
use super::{ROOT, Root};
use crate::error::Error;

impl Root<'_> {
    /// Makes `router` serve the addresses that share their first `length` bits with `prefix`, until it
    /// is told otherwise. A leaf is a prefix of 128 bits. A router that had that address is forgotten.
    ///
    /// # Errors
    /// [`Error::LeavesFull`], or [`Error::BadAddress`], also for a length above 128.
    pub fn set_leaf(
        &mut self,
        prefix: Ipv6Addr,
        length: u8,
        router: Ipv6Addr,
    ) -> Result<(), Error> {
        self.change(&mut |root| root.put_leaf(&prefix, length, None, &Link::new(router, 0), 0))
    }

    /// Forgets a leaf or a prefix.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`].
    pub fn forget_leaf(&mut self, prefix: Ipv6Addr, length: u8) -> Result<(), Error> {
        self.leaves.remove(self.lock(), &prefix, length).ok_or(Error::UnknownDestination)
    }

    /// Whether a route to `router` can serve such a prefix.
    pub(super) fn can_be_leaf(&self, prefix: &Ipv6Addr, length: u8, router: &Ipv6Addr) -> bool {
        let is_in_mesh = |address| is_allowed(address) && self.find_parent(address) != ROOT;
        is_in_mesh(router)
            && match length {
                ..WHOLE => !prefix_of(prefix, length).is_multicast(),
                WHOLE => is_in_mesh(prefix) && prefix != router,
                _ => false,
            }
    }

    pub(super) fn put_leaf(
        &mut self,
        prefix: &Ipv6Addr,
        length: u8,
        sequence: Option<u8>,
        link: &Link,
        now: u32,
    ) -> Result<(), Error> {
        if !self.can_be_leaf(prefix, length, &link.parent) {
            return Err(Error::BadAddress);
        }
        self.has_lost_track |=
            self.leaves.put(self.lock(), (prefix, length), sequence, link, now)?;
        self.end_life_as_router(prefix, length);
        Ok(())
    }

    pub(super) fn end_life_as_router(&mut self, prefix: &Ipv6Addr, length: u8) {
        let node = self.directory.find(prefix);
        if length == WHOLE && self.planner.shared().is_served(node) {
            self.drop_node(node);
        }
    }
}
