//! The rows that hold leaves and prefixes.

use core::net::Ipv6Addr;

use bytemuck::{Pod, Zeroable};

use super::marks::Marks;
use super::sorted::Sorted;
use super::stamp::{Flag, Stamp};
use super::target::{Link, Target};
use super::timers;
use super::wire::{WHOLE, prefix_of};
use crate::error::Error;
use crate::lock::{Guarded16, Lock, Locked};
use crate::memory::Arena;

const WIDTH: usize = size_of::<Leaf>() / 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Leaf {
    key: Key,
    /// It is kept by address, so that the router can come and go.
    router: [u8; 16],
    end: [u8; 4],
    /// It is the last cell of the row.
    stamp: u16,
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
    fn new(key: Key, stamp: Stamp, link: &Link, now: u32) -> Self {
        let end = now.wrapping_add(link.lifetime.unwrap_or(0).min(Link::LONGEST_LIFETIME));
        let Stamp(stamp) = stamp.with(Flag::HAS_END, link.lifetime.is_some());
        Self { key, router: link.parent.octets(), end: end.to_ne_bytes(), stamp }
    }

    fn stamp(&self) -> Stamp {
        Stamp(self.stamp)
    }

    pub fn is_gone(&self) -> bool {
        self.stamp().has(Flag::IsGone)
    }

    pub fn prefix(&self) -> (Ipv6Addr, u8) {
        (self.key.prefix.into(), self.key.length as u8)
    }

    pub fn router(&self) -> Ipv6Addr {
        self.router.into()
    }

    /// A router that is not named stands for any.
    pub fn is_served_by(&self, router: Option<Ipv6Addr>) -> bool {
        router.is_none_or(|it| it == self.router())
    }

    pub fn sequence(&self) -> Option<u8> {
        self.stamp().sequence()
    }

    /// The seconds that it has left.
    fn lifetime(&self, now: u32) -> Option<u32> {
        let left = timers::elapsed(now, u32::from_ne_bytes(self.end));
        self.stamp().has(Flag::HAS_END).then_some(left)
    }

    pub fn describe(&self, target: &mut Target, now: u32) {
        let (prefix, length) = self.prefix();
        target.address = prefix;
        target.prefix_length = Some(length);
        target.sequence = self.sequence();
        _ = target.push(Link { lifetime: self.lifetime(now), ..Link::new(self.router(), 0) });
    }
}

/// A leaf that is gone keeps its row until another needs it, so that the stack can be told.
#[derive(Clone, Copy)]
pub(super) struct Leaves<'m>(Sorted<'m, WIDTH>);

impl<'m> Leaves<'m> {
    pub const BYTES_A_LEAF: usize = size_of::<Leaf>();

    pub fn carve(arena: &mut Arena<'m>, leaves: usize) -> Self {
        Self(Sorted::carve(arena, leaves))
    }

    /// It may be gone.
    pub fn at(&self, at: usize) -> Option<Leaf> {
        self.0.get(at).map(bytemuck::cast)
    }

    fn search(&self, key: &Key) -> Result<usize, usize> {
        let key: &[u16; 9] = bytemuck::cast_ref(key);
        self.0.search(|row| row.iter().take(key.len()).map(Guarded16::get).cmp(key.iter().copied()))
    }

    pub fn find(&self, prefix: &Ipv6Addr, length: u8) -> Option<Leaf> {
        self.at(self.search(&Key::new(prefix, length)).ok()?).filter(|leaf| !leaf.is_gone())
    }

    /// A search that misses ends beside a leaf which shows the next length that is worth one.
    pub fn longest_match(&self, address: &Ipv6Addr) -> Option<Leaf> {
        let mut length = WHOLE;
        loop {
            let found = self.search(&Key::new(address, length));
            let leaf = self.at(match found {
                Ok(at) => at,
                Err(at) => at.checked_sub(1)?,
            })?;
            if found.is_ok() && !leaf.is_gone() {
                return Some(leaf);
            }
            length = length.checked_sub(1)?.min(leaf.key.length as u8);
        }
    }

    /// Puts a leaf in. Returns whether that took the row of one whose going the stack does not know of.
    pub fn put(
        &self,
        lock: &Lock,
        (prefix, length): (&Ipv6Addr, u8),
        sequence: Option<u8>,
        link: &Link,
        now: u32,
    ) -> Result<bool, Error> {
        let key = Key::new(prefix, length);
        let row = |stamp: Stamp| bytemuck::cast(Leaf::new(key, stamp.renewed(sequence), link, now));
        let new = Stamp::BLANK.with(Flag::IsNew, true).with(Flag::IsUntold, true);
        if let Some((at, old)) = self.search(&key).ok().and_then(|at| Some((at, self.at(at)?))) {
            let is_new = old.is_gone() && !old.stamp().has(Flag::IsUntold);
            self.0.put(lock, at, Some(row(if is_new { new } else { old.stamp() })));
            self.restamp(lock, at, &|it| it);
            return Ok(false);
        }
        let was_untold = self.0.is_full() && self.free_a_row(lock)?;
        let (Ok(at) | Err(at)) = self.search(&key);
        self.0.insert(lock, at, row(new));
        for at in (0..self.0.len()).rev() {
            lock.hold(|locked| Marks(&|at| self.stamp_cell(at)).mend(locked, at));
        }
        Ok(was_untold)
    }

    /// Returns whether the stack had yet to be told of the leaf that had it.
    fn free_a_row(&self, lock: &Lock) -> Result<bool, Error> {
        let gone = self.all().filter(|(_, leaf)| leaf.is_gone());
        let ranked = gone.map(|(at, leaf)| (leaf.stamp().has(Flag::IsUntold), at));
        let (was_untold, at) = ranked.min().ok_or(Error::LeavesFull)?;
        self.0.remove(lock, at);
        Ok(was_untold)
    }

    pub fn remove(&self, lock: &Lock, prefix: &Ipv6Addr, length: u8) -> Option<()> {
        let at = self.search(&Key::new(prefix, length)).ok()?;
        (!self.at(at)?.is_gone()).then(|| self.remove_at(lock, at))
    }

    fn remove_at(&self, lock: &Lock, at: usize) {
        self.restamp(lock, at, &|it| it.renewed(None).with(Flag::IsGone, true));
    }

    /// Lets a leaf that its router cannot reach start its sequence again. `None` if it is no leaf of that one.
    pub fn forget_sequence(
        &self,
        locked: Locked<'_>,
        address: &Ipv6Addr,
        router: &Ipv6Addr,
    ) -> Option<()> {
        let at = self.search(&Key::new(address, WHOLE)).ok()?;
        self.at(at).filter(|leaf| !leaf.is_gone() && leaf.router() == *router)?;
        let change = |stamp: Stamp| stamp.with(Flag::HasSequence, false).with(Flag::IsUntold, true);
        Marks(&|at| self.stamp_cell(at)).change(locked, at, &change);
        Some(())
    }

    /// Removes those whose lifetimes are over, and returns how many.
    pub fn expire(&self, lock: &Lock, now: u32) -> u32 {
        let mut count = 0;
        for (at, _) in self.all().filter(|(_, leaf)| leaf.lifetime(now) == Some(0)) {
            self.remove_at(lock, at);
            count += 1;
        }
        count
    }

    /// As [`Marks::take`].
    pub fn take_untold(&self, locked: Locked<'_>) -> Option<(usize, bool)> {
        Marks(&|at| self.stamp_cell(at)).take(locked)
    }

    fn all(&self) -> impl Iterator<Item = (usize, Leaf)> {
        (0..).map_while(|at| Some((at, self.at(at)?)))
    }

    fn restamp(&self, lock: &Lock, at: usize, change: &dyn Fn(Stamp) -> Stamp) {
        let change = |stamp| change(stamp).with(Flag::IsUntold, true);
        lock.hold(|locked| Marks(&|at| self.stamp_cell(at)).change(locked, at, &change));
    }

    fn stamp_cell(&self, at: usize) -> Option<&'m Guarded16> {
        self.0.row(at)?.last()
    }
}
