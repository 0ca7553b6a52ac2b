//! Each node's address, and a hash table from addresses to nodes. The control task writes it under
//! the lock, and the forwarding path reads it under the lock.

use core::net::Ipv6Addr;

use crate::lock::{Guarded16, Guarded32, Held};
use crate::memory::Arena;
use crate::network::NONE;

/// Whether a source route can hold it: it is neither multicast nor unspecified.
pub(super) fn is_allowed(address: &Ipv6Addr) -> bool {
    !address.is_multicast() && !is_same(address, &Ipv6Addr::UNSPECIFIED)
}

pub(super) fn is_same(one: &Ipv6Addr, other: &Ipv6Addr) -> bool {
    u128::from_ne_bytes(one.octets()) == u128::from_ne_bytes(other.octets())
}

#[derive(Clone, Copy)]
pub(super) struct Directory<'m> {
    addresses: &'m [[Guarded32; 4]],
    /// The first node in the bucket of this number, and the node after this one in its own.
    links: &'m [[Guarded16; 2]],
}

#[inline(always)]
fn words(address: &Ipv6Addr) -> [u32; 4] {
    bytemuck::cast(address.octets())
}

impl<'m> Directory<'m> {
    pub const BYTES_A_NODE: usize = size_of::<[Guarded32; 4]>() + size_of::<[Guarded16; 2]>();

    pub fn new(arena: &mut Arena<'m>, nodes: usize) -> Self {
        let (addresses, links) = (arena.share(nodes), arena.share::<[Guarded16; 2]>(nodes));
        links.as_flattened_mut().fill_with(|| Guarded16::new(NONE));
        Self { addresses, links }
    }

    /// The link that leads to the node with this address, or else the end of its bucket's list.
    fn link_to(&self, address: &Ipv6Addr) -> Option<&'m Guarded16> {
        const ODD: u32 = 0x9e37_79b1;
        let mix = |hash: u32, word: u32| (word ^ hash).wrapping_mul(ODD).rotate_left(15);
        let [a, b, c, d] = words(address);
        let hash = mix(mix(mix(mix(0, a), b), c), d);
        let bucket = ((hash.wrapping_mul(ODD) >> 16) as usize * self.links.len()) >> 16;
        let mut link = &self.links.get(bucket)?[0];
        // Counting keeps a lock that fails from making this endless.
        for _ in self.links {
            let node = usize::from(link.get());
            let differs = |[w, x, y, z]: &[Guarded32; 4]| {
                w.get() != a || x.get() != b || y.get() != c || z.get() != d
            };
            if !self.addresses.get(node).is_some_and(differs) {
                break;
            }
            link = &self.links.get(node)?[1];
        }
        Some(link)
    }

    /// The node with this address, or `NONE`.
    pub fn find(&self, address: &Ipv6Addr) -> u16 {
        self.link_to(address).map_or(NONE, Guarded16::get)
    }

    /// It outlasts the node's removal.
    pub fn address(&self, node: u16) -> Ipv6Addr {
        let Some([a, b, c, d]) = self.addresses.get(usize::from(node)) else {
            return Ipv6Addr::UNSPECIFIED;
        };
        bytemuck::cast::<_, [u8; 16]>([a.get(), b.get(), c.get(), d.get()]).into()
    }

    /// No node has this address yet.
    pub fn insert(&self, held: Held<'_>, node: u16, address: &Ipv6Addr) -> Option<()> {
        let (end, at) = (self.link_to(address)?, usize::from(node));
        let ([w, x, y, z], [a, b, c, d]) = (self.addresses.get(at)?, words(address));
        w.set(held, a);
        x.set(held, b);
        y.set(held, c);
        z.set(held, d);
        self.links.get(at)?[1].set(held, NONE);
        end.set(held, node);
        Some(())
    }

    pub fn remove(&self, held: Held<'_>, node: u16) -> Option<()> {
        self.link_to(&self.address(node))?.set(held, self.links.get(usize::from(node))?[1].get());
        Some(())
    }
}
