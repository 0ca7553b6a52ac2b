//! Who is whose parent. Every check comes before the first change.

use core::net::Ipv6Addr;

use super::{ROOT, Root, directory, id};
use crate::error::Error;
use crate::ids::EdgeId;
use crate::network::{Edge, Hop};

pub(super) const MOST: usize = 8;

/// One of a node's parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parent {
    /// Its address, as routes should have it.
    pub address: Ipv6Addr,
    /// 0 for the best. The hop from this parent costs one more than this.
    pub preference: u8,
}

impl Parent {
    /// A parent with this preference.
    pub const fn new(address: Ipv6Addr, preference: u8) -> Self {
        Self { address, preference }
    }
}

impl Root<'_> {
    /// Replaces a node's parents, and makes it a destination. A parent may be named before it has
    /// named its own, and loops do no harm. A failed link to one of them, or a doubted route to the
    /// node, is trusted again. Dropping a parent takes a look at every route.
    ///
    /// # Errors
    /// [`Error::BadAddress`], [`Error::TooManyParents`], [`Error::NodesFull`] or
    /// [`Error::EdgesFull`].
    pub fn set_parents(&mut self, node: Ipv6Addr, parents: &[Parent]) -> Result<(), Error> {
        let more_parents = self.check_parents(node, parents)?;
        let addresses = parents.iter().map(|parent| parent.address).chain([node]);
        self.check_room(
            addresses.filter(|&it| self.directory.find(it).is_none()).count(),
            more_parents,
        )?;
        let node = self.assign(node, parents, true)?;
        self.leases.clear(node);
        Ok(())
    }

    /// Drops a node's parents and routes. It keeps its room while others name it as their parent.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::BadAddress`] for the root.
    pub fn forget(&mut self, node: Ipv6Addr) -> Result<(), Error> {
        match self.directory.find(node) {
            None => Err(Error::UnknownNode),
            Some(ROOT) => Err(Error::BadAddress),
            Some(node) => self.drop_node(node),
        }
    }

    /// A node's parents, in no set order. One whose link has failed is among them.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn parents(&self, node: Ipv6Addr) -> Result<impl Iterator<Item = Parent>, Error> {
        let network = self.planner.network();
        let parent = |hop| {
            Parent::new(self.directory.address(network.tail(hop)), (network.weight(hop) - 1) as u8)
        };
        Ok(self.arcs_into(self.directory.find(node).ok_or(Error::UnknownNode)?).map(parent))
    }

    fn arcs_into(&self, node: u16) -> impl Iterator<Item = Hop> {
        self.planner
            .network()
            .hops_from(node)
            .filter(|(hop, _)| hop.side() == 1)
            .map(|(hop, _)| hop.reversed())
    }

    /// Returns how many more parents the node would have.
    pub(super) fn check_parents(&self, node: Ipv6Addr, parents: &[Parent]) -> Result<usize, Error> {
        directory::check(node)?;
        if parents.len() > MOST {
            return Err(Error::TooManyParents);
        }
        for (at, parent) in parents.iter().enumerate() {
            directory::check(parent.address)?;
            if parent.address == node
                || parents.iter().take(at).any(|other| other.address == parent.address)
            {
                return Err(Error::BadAddress);
            }
        }
        match self.directory.find(node) {
            Some(ROOT) => Err(Error::BadAddress),
            known => Ok(parents
                .len()
                .saturating_sub(known.map_or(0, |node| self.arcs_into(node).count()))),
        }
    }

    pub(super) fn check_room(&self, nodes: usize, parents: usize) -> Result<(), Error> {
        let network = self.planner.network();
        if network.node_count() + nodes > network.capacity().nodes as usize {
            return Err(Error::NodesFull);
        }
        if network.edge_count() + parents > network.capacity().edges as usize {
            Err(Error::EdgesFull)
        } else {
            Ok(())
        }
    }

    /// It has been checked, and cannot fail. Only what `is_news` shows that failed links work again.
    pub(super) fn assign(
        &mut self,
        node: Ipv6Addr,
        parents: &[Parent],
        is_news: bool,
    ) -> Result<u16, Error> {
        let node = self.add_node(node)?;
        self.planner.set_served(id(node), true)?;
        self.drop_parents(node, parents)?;
        for parent in parents {
            let (tail, weight) = (self.add_node(parent.address)?, u32::from(parent.preference) + 1);
            let known = self.arcs_into(node).find(|&hop| self.planner.network().tail(hop) == tail);
            let Some(edge) = known.map(|hop| EdgeId(hop.edge().into())) else {
                self.planner.add_edge(Edge::arc(id(tail), id(node), weight))?;
                continue;
            };
            self.planner.set_weight(edge, weight, 0)?;
            if is_news {
                self.planner.set_edge_up(edge, true)?;
            }
        }
        if is_news {
            self.planner.trust(id(node))?;
        }
        Ok(node)
    }

    /// The node with this address, which is added if there is none.
    pub(crate) fn add_node(&mut self, address: Ipv6Addr) -> Result<u16, Error> {
        if let Some(node) = self.directory.find(address) {
            return Ok(node);
        }
        let node = self.planner.add_node()?.0 as u16;
        self.leases.clear(node);
        self.planner.lock().hold(&mut || _ = self.directory.insert(node, address));
        Ok(node)
    }

    pub(super) fn drop_node(&mut self, node: u16) -> Result<(), Error> {
        self.leases.clear(node);
        self.drop_parents(node, &[])?;
        self.planner.set_served(id(node), false)?;
        self.remove_if_unnamed(node)
    }

    fn drop_parents(&mut self, node: u16, kept: &[Parent]) -> Result<(), Error> {
        loop {
            let network = self.planner.network();
            let is_kept = |&hop: &Hop| {
                kept.iter().any(|it| it.address == self.directory.address(network.tail(hop)))
            };
            let Some(hop) = self.arcs_into(node).find(|hop| !is_kept(hop)) else { return Ok(()) };
            let parent = network.tail(hop);
            self.planner.remove_edge(EdgeId(hop.edge().into()))?;
            self.remove_if_unnamed(parent)?;
        }
    }

    /// A node that is no destination lasts only as long as it has children.
    fn remove_if_unnamed(&mut self, node: u16) -> Result<(), Error> {
        if node == ROOT
            || self.planner.network().first_hop(node) != Hop::NONE
            || self.planner.served(id(node)).is_ok()
        {
            return Ok(());
        }
        self.planner.lock().hold(&mut || _ = self.directory.remove(node));
        self.planner.remove_node(id(node))
    }
}
