//! Each node's address, and the nodes in the order of their addresses. The control task writes it
//! under the lock, and the forwarding path reads it under the lock.

use core::cmp::Ordering;
use core::net::Ipv6Addr;

use super::ROOT;
use super::sorted::Sorted;
use crate::lock::{Guarded16, Guarded32, Lock};
use crate::memory::Arena;
use crate::network::{Component, NONE};
use crate::planner::shared::Shared;

/// Whether a source route can hold it: it is neither multicast nor unspecified.
pub(super) fn is_allowed(address: &Ipv6Addr) -> bool {
    !address.is_multicast() && *address != Ipv6Addr::UNSPECIFIED
}

#[derive(Clone, Copy)]
pub(super) struct Directory<'m> {
    addresses: &'m [[Guarded32; 4]],
    order: Sorted<'m, 1>,
}

impl<'m> Directory<'m> {
    pub const BYTES_A_NODE: usize = size_of::<[Guarded32; 4]>() + size_of::<Guarded16>();

    pub fn carve(arena: &mut Arena<'m>, addresses: &'m [[Guarded32; 4]]) -> Self {
        Self { addresses, order: Sorted::carve(arena, addresses.len()) }
    }

    /// Any order will do. This one starts with the last word, where a mesh's addresses differ.
    fn search(&self, address: &Ipv6Addr) -> Result<usize, usize> {
        let wanted: [u32; 4] = bytemuck::cast(address.octets());
        self.order.search(|[node]| {
            let Some(words) = self.addresses.get(usize::from(node.get())) else {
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
        let Some([a, b, c, d]) = self.addresses.get(usize::from(node)) else {
            return Ipv6Addr::UNSPECIFIED;
        };
        bytemuck::cast::<_, [u8; 16]>([a.get(), b.get(), c.get(), d.get()]).into()
    }

    /// No node has this address yet.
    pub fn insert(&self, lock: &Lock, node: u16, address: &Ipv6Addr) {
        let (Some(cells), Err(at)) = (self.addresses.get(usize::from(node)), self.search(address))
        else {
            return;
        };
        let words: [u32; 4] = bytemuck::cast(address.octets());
        lock.hold(|held| cells.iter().zip(&words).for_each(|(cell, &it)| cell.set(held, it)));
        self.order.insert(lock, at, [node]);
    }

    pub fn remove(&self, lock: &Lock, node: u16) {
        if let Ok(at) = self.search(&self.address(node)) {
            self.order.remove(lock, at);
        }
    }
}
