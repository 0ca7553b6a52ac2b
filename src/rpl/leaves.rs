//! Leaves and prefixes: addresses that take no part in RPL, and are reached through a router.

use core::net::Ipv6Addr;

use bytemuck::{Pod, Zeroable};

use super::directory::is_allowed;
use super::sorted::Sorted;
use super::target::{Link, Target, WHOLE, prefix_of};
use super::timers::{self, Stamp};
use super::{ROOT, Root};
use crate::error::Error;
use crate::lock::{Guarded16, Lock};
use crate::memory::Arena;

const WIDTH: usize = size_of::<Leaf>() / 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Leaf {
    key: Key,
    /// It is kept by address, so that the router can come and go.
    router: [u8; 16],
    end: [u8; 4],
    /// Its flag says whether it has an end.
    stamp: Stamp,
}

/// Leaves are in the order of these, and so first of all in that of their lengths.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Key {
    length: u16,
    prefix: [u8; 16],
}

impl Key {
    fn new(address: &Ipv6Addr, length: u8) -> Self {
        Self { length: length.into(), prefix: prefix_of(address, length).octets() }
    }
}

impl Leaf {
    fn new(key: Key, sequence: Option<u8>, link: &Link, now: u32) -> Self {
        let end = now.wrapping_add(link.lifetime.unwrap_or(0).min(Link::LONGEST_LIFETIME));
        let stamp = Stamp::new(sequence, link.lifetime.is_some());
        Self { key, router: link.parent.octets(), end: end.to_ne_bytes(), stamp }
    }

    pub fn router(&self) -> Ipv6Addr {
        self.router.into()
    }

    /// A router that is not named stands for any.
    pub fn is_served_by(&self, router: Option<Ipv6Addr>) -> bool {
        router.is_none_or(|it| it == self.router())
    }

    pub fn sequence(&self) -> Option<u8> {
        self.stamp.sequence()
    }

    /// The seconds that it has left.
    fn lifetime(&self, now: u32) -> Option<u32> {
        let left = timers::elapsed(now, u32::from_ne_bytes(self.end));
        self.stamp.flag().then_some(left)
    }

    pub fn describe(&self, target: &mut Target, now: u32) {
        (target.address, target.prefix_length) =
            (self.key.prefix.into(), Some(self.key.length as u8));
        target.sequence = self.sequence();
        _ = target.push(Link { lifetime: self.lifetime(now), ..Link::new(self.router(), 0) });
    }
}

#[derive(Clone, Copy)]
pub(super) struct Leaves<'m>(Sorted<'m, WIDTH>);

impl<'m> Leaves<'m> {
    pub const BYTES_A_LEAF: usize = size_of::<Leaf>();

    pub fn carve(arena: &mut Arena<'m>, leaves: usize) -> Self {
        Self(Sorted::carve(arena, leaves))
    }

    pub fn at(&self, at: usize) -> Option<Leaf> {
        self.0.get(at).map(bytemuck::cast)
    }

    fn search(&self, key: &Key) -> Result<usize, usize> {
        let key: &[u16; 9] = bytemuck::cast_ref(key);
        self.0.search(|row| row.iter().take(key.len()).map(Guarded16::get).cmp(key.iter().copied()))
    }

    pub fn find(&self, prefix: &Ipv6Addr, length: u8) -> Option<Leaf> {
        self.at(self.search(&Key::new(prefix, length)).ok()?)
    }

    /// A search that misses ends beside a leaf which shows the next length that is worth one.
    pub fn longest_match(&self, address: &Ipv6Addr) -> Option<Leaf> {
        let mut length = WHOLE;
        loop {
            let shorter = match self.search(&Key::new(address, length)) {
                Ok(at) => return self.at(at),
                Err(at) => self.at(at.checked_sub(1)?)?,
            };
            length = length.checked_sub(1)?.min(shorter.key.length as u8);
        }
    }

    pub fn remove(&self, lock: &Lock, prefix: &Ipv6Addr, length: u8) -> Option<()> {
        self.search(&Key::new(prefix, length)).ok().map(|at| self.0.remove(lock, at))
    }

    /// Removes those whose lifetimes are over, and returns how many.
    pub fn expire(&self, lock: &Lock, now: u32) -> u32 {
        let (mut at, mut count) = (0, 0);
        while let Some(leaf) = self.at(at) {
            if leaf.lifetime(now) == Some(0) {
                self.0.remove(lock, at);
                count += 1;
            } else {
                at += 1;
            }
        }
        count
    }
}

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
        let (key, rows) = (Key::new(prefix, length), &self.leaves.0);
        let row = bytemuck::cast(Leaf::new(key, sequence, link, now));
        match self.leaves.search(&key) {
            Ok(at) => rows.put(self.lock(), at, Some(row)),
            Err(_) if rows.is_full() => return Err(Error::LeavesFull),
            Err(at) => rows.insert(self.lock(), at, row),
        }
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
