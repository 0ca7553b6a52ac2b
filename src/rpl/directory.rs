//! Each node's address, and a hash table from addresses to nodes. The control task writes it under
//! the lock, and the forwarding path reads it under the lock.

use core::net::Ipv6Addr;

use crate::error::Error;
use crate::memory::{Arena, Cell16, Cell32};
use crate::network::NONE;

/// A source route cannot hold other addresses.
pub(super) fn check(address: Ipv6Addr) -> Result<(), Error> {
    if address.is_multicast() || address.is_unspecified() { Err(Error::BadAddress) } else { Ok(()) }
}

#[derive(Clone, Copy)]
pub(super) struct Directory<'m> {
    addresses: &'m [[Cell32; 4]],
    /// The first node in the bucket of this number, and the node after this one in its own.
    links: &'m [[Cell16; 2]],
}

fn words(address: Ipv6Addr) -> [u32; 4] {
    bytemuck::cast(address.octets())
}

impl<'m> Directory<'m> {
    pub const BYTES_A_NODE: usize = size_of::<[Cell32; 4]>() + size_of::<[Cell16; 2]>();

    pub fn new(arena: &mut Arena<'m>, nodes: usize) -> Self {
        let directory = Self { addresses: arena.share(nodes), links: arena.share(nodes) };
        directory.links.as_flattened().iter().for_each(|link| link.set(NONE));
        directory
    }

    /// The start of the list that `address` belongs in.
    fn bucket(&self, address: Ipv6Addr) -> Option<&'m Cell16> {
        let hash = words(address)
            .iter()
            .fold(0_u32, |hash, word| (hash ^ word).wrapping_mul(0x9e37_79b1).rotate_left(15));
        let bucket = ((hash.wrapping_mul(0x9e37_79b1) >> 16) as usize * self.links.len()) >> 16;
        self.links.get(bucket).map(|links| &links[0])
    }

    /// The link that leads to the node with this address.
    fn link_to(&self, address: Ipv6Addr) -> Option<&'m Cell16> {
        let mut link = self.bucket(address)?;
        // Counting keeps a lock that fails from making this endless.
        for _ in self.links {
            if self
                .addresses
                .get(usize::from(link.get()))?
                .iter()
                .map(Cell32::get)
                .eq(words(address))
            {
                return Some(link);
            }
            link = &self.links.get(usize::from(link.get()))?[1];
        }
        None
    }

    pub fn find(&self, address: Ipv6Addr) -> Option<u16> {
        self.link_to(address).map(Cell16::get)
    }

    /// It outlasts the node's removal.
    pub fn address(&self, node: u16) -> Ipv6Addr {
        let mut words = [0_u32; 4];
        for (word, cell) in
            words.iter_mut().zip(self.addresses.get(usize::from(node)).into_iter().flatten())
        {
            *word = cell.get();
        }
        bytemuck::cast::<_, [u8; 16]>(words).into()
    }

    pub fn insert(&self, node: u16, address: Ipv6Addr) -> Option<()> {
        let (bucket, at) = (self.bucket(address)?, usize::from(node));
        self.addresses.get(at)?.iter().zip(words(address)).for_each(|(cell, word)| cell.set(word));
        self.links.get(at)?[1].set(bucket.get());
        bucket.set(node);
        Some(())
    }

    pub fn remove(&self, node: u16) -> Option<()> {
        self.link_to(self.address(node))?.set(self.links.get(usize::from(node))?[1].get());
        Some(())
    }
}
