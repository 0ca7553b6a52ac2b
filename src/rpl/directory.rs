//! What is kept for each node, and the nodes in the order of their addresses. The control task writes
//! it under the lock, and the forwarding path reads it under the lock.

use core::cmp::Ordering;
use core::net::Ipv6Addr;

use bytemuck::Zeroable;

use super::ROOT;
use super::marks::Marks;
use super::sorted::Sorted;
use super::stamp::{Flag, Stamp};
use super::timers::Countdown;
use crate::lock::{Guarded16, Guarded32, Lock, Locked};
use crate::memory::{Arena, Cell32};
use crate::network::{Component, NONE};
use crate::planner::shared::Shared;

#[derive(Zeroable)]
#[repr(C)]
pub(super) struct Record {
    address: [Guarded32; 4],
    /// When the router was last put in. Its links' lifetimes run from then. The root's own is the time
    /// of the latest [`Root::expire`](super::Root::expire). Only the control task reads it.
    since: Cell32,
    /// Until its routes are trusted again. Only the control task reads it.
    pub distrust: Countdown,
    stamp: Guarded16,
}

#[derive(Clone, Copy)]
pub(super) struct Directory<'m> {
    records: &'m [Record],
    order: Sorted<'m, 1>,
}

impl<'m> Directory<'m> {
    pub const BYTES_A_NODE: usize = size_of::<Record>() + size_of::<Guarded16>();

    pub fn carve(arena: &mut Arena<'m>, nodes: usize) -> Self {
        Self { records: arena.share(nodes), order: Sorted::carve(arena, nodes) }
    }

    pub fn record(&self, node: u16) -> Option<&'m Record> {
        self.records.get(usize::from(node))
    }

    /// Any order will do. This one starts with the last word, where a mesh's addresses differ.
    fn search(&self, address: &Ipv6Addr) -> Result<usize, usize> {
        let wanted: [u32; 4] = bytemuck::cast(address.octets());
        self.order.search(|[node]| {
            let Some(Record { address: words, .. }) = self.record(node.get()) else {
                return Ordering::Greater;
            };
            let mut orders = words.iter().zip(&wanted).rev().map(|(it, word)| it.get().cmp(word));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    /// The node with this address, or `NONE`.
    pub fn find(&self, address: &Ipv6Addr) -> u16 {
        self.search(address).ok().and_then(|at| self.order.get(at)).map_or(NONE, |[node]| node)
    }

    /// The same, but any address of the root's gives the root. Each further one is kept as a node that
    /// allows no transit.
    pub fn find_parent(&self, routes: &Shared<'_>, address: &Ipv6Addr) -> u16 {
        let node = self.find(address);
        if routes.health.of(Component::Node(node)).allows_transit() { node } else { ROOT }
    }

    /// It outlasts the node's removal.
    pub fn address(&self, node: u16) -> Ipv6Addr {
        let Some(Record { address: [a, b, c, d], .. }) = self.record(node) else {
            return Ipv6Addr::UNSPECIFIED;
        };
        bytemuck::cast::<_, [u8; 16]>([a.get(), b.get(), c.get(), d.get()]).into()
    }

    /// No node has this address yet.
    pub fn insert(&self, lock: &Lock, node: u16, address: &Ipv6Addr) {
        let (Some(record), Err(at)) = (self.record(node), self.search(address)) else { return };
        let cells = &record.address;
        let words: [u32; 4] = bytemuck::cast(address.octets());
        lock.hold(|locked| cells.iter().zip(&words).for_each(|(cell, &it)| cell.set(locked, it)));
        self.order.insert(lock, at, [node]);
    }

    pub fn remove(&self, lock: &Lock, node: u16) {
        if let Ok(at) = self.search(&self.address(node)) {
            self.order.remove(lock, at);
        }
    }

    pub fn since(&self, node: u16) -> u32 {
        self.record(node).map_or(0, |record| record.since.get())
    }

    pub fn set_since(&self, node: u16, now: u32) {
        if let Some(record) = self.record(node) {
            record.since.set(now);
        }
    }

    /// That of `NONE` is blank.
    pub fn stamp(&self, node: u16) -> Stamp {
        self.record(node).map_or(Stamp::BLANK, |record| Stamp(record.stamp.get()))
    }

    /// Changes a router's stamp, and notes that the stack has yet to be told of it.
    pub fn restamp(&self, locked: Locked<'_>, node: u16, change: &dyn Fn(Stamp) -> Stamp) {
        let change = |stamp| change(stamp).with(Flag::IsUntold, true);
        Marks(&|at| self.stamp_cell(at)).change(locked, node.into(), &change);
    }

    /// As [`Marks::take`].
    pub fn take_untold(&self, locked: Locked<'_>) -> Option<(usize, bool)> {
        Marks(&|at| self.stamp_cell(at)).take(locked)
    }

    fn stamp_cell(&self, at: usize) -> Option<&'m Guarded16> {
        Some(&self.records.get(at)?.stamp)
    }
}
