//! The calls for a stack that reads DAOs itself.

use core::net::Ipv6Addr;

use super::table::Growth;
use super::target::{Link, Target};
use super::{ROOT, Root, id, wire};
use crate::error::Error;
use crate::network::NONE;

/// One of a node's parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)] // The layout of `tp_rpl_parent`.
pub struct Parent {
    /// Its address, as routes should have it.
    pub address: Ipv6Addr,
    /// Its preference, where 0 is the best. Without a [metric](Root::set_metric), the hop costs this
    /// much more than [the default](super::Config::default_metric).
    pub preference: u8,
}

impl Parent {
    /// Makes a parent with this preference.
    pub const fn new(address: Ipv6Addr, preference: u8) -> Self {
        Self { address, preference }
    }
}

impl Root<'_> {
    /// Replaces a node's parents, and makes it a destination. A parent may be named before it has
    /// named its own, and the nodes of a loop just have no route. A failed link to one of them, or a
    /// distrusted route to the node, is trusted again.
    ///
    /// # Errors
    /// [`Error::BadAddress`], [`Error::TooManyParents`], [`Error::NodesFull`] or
    /// [`Error::EdgesFull`].
    pub fn set_parents(&mut self, node: Ipv6Addr, parents: &[Parent]) -> Result<(), Error> {
        self.change(&mut |root| {
            let mut router = Target::router(node);
            let child = root.directory.find(&node);
            for parent in parents {
                let metric = root.kept_metric(&parent.address, child);
                router.push(Link { metric, ..Link::new(parent.address, parent.preference) })?;
            }
            root.put_checked(&mut router, 0)
        })
    }

    /// Drops a node's parents and routes. It keeps its room while others name it as their parent. This
    /// also takes back an [added address](Root::add_address).
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::BadAddress`] for the root.
    pub fn forget(&mut self, node: Ipv6Addr) -> Result<(), Error> {
        self.change(&mut |root| {
            match root.directory.find(&node) {
                NONE => return Err(Error::UnknownNode),
                ROOT => return Err(Error::BadAddress),
                node => root.drop_node(node),
            }
            Ok(())
        })
    }

    /// Gives a node's parents, in no set order. One whose link has failed is among them.
    ///
    /// **Superseded** by [`Root::target`], which also gives each link's state and lifetime.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn parents(&self, node: Ipv6Addr) -> Result<impl Iterator<Item = Parent>, Error> {
        let mut router = Target::router(node);
        match self.directory.find(&node) {
            NONE => return Err(Error::UnknownNode),
            node => self.describe(node, 0, &mut router),
        }
        let links = core::iter::from_fn(move || router.links.pop());
        Ok(links.map(|link| Parent::new(link.parent, link.preference)))
    }

    /// Gives the root a further address, by which nodes may name it as their parent. It takes the room
    /// of a node. Add it before any does.
    ///
    /// # Errors
    /// [`Error::NodesFull`], or [`Error::BadAddress`], also for that of a known node.
    pub fn add_address(&mut self, address: Ipv6Addr) -> Result<(), Error> {
        match self.find_parent(&address) {
            ROOT => Ok(()),
            NONE if wire::is_allowed(&address) => {
                self.check_room(Growth { nodes: 1, arcs: 0 })?;
                let node = self.add_node(&address);
                self.planner.set_transit(id(node), false)
            }
            _ => Err(Error::BadAddress),
        }
    }
}
