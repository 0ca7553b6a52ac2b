//! Who is whose parent. Every check comes before the first change.

use core::net::Ipv6Addr;

use super::{ROOT, Root, directory, id};
use crate::error::Error;
use crate::network::{Component, Edge, Hop, NONE, Side};

pub(super) const MOST: usize = 8;

/// One of a node's parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)] // The layout of `tp_rpl_parent`.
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
        self.replace_parents(&node, parents)
    }

    pub(crate) fn replace_parents(
        &mut self,
        node: &Ipv6Addr,
        parents: &[Parent],
    ) -> Result<(), Error> {
        let more_parents = self.check_parents(node, parents)?;
        let is_new = |address| usize::from(self.directory.find(address) == NONE);
        let more_nodes = parents.iter().fold(is_new(node), |sum, it| sum + is_new(&it.address));
        self.check_room(more_nodes, more_parents)?;
        let node = self.assign(node, parents, true);
        self.leases.clear(node);
        Ok(())
    }

    /// Drops a node's parents and routes. It keeps its room while others name it as their parent.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::BadAddress`] for the root.
    pub fn forget(&mut self, node: Ipv6Addr) -> Result<(), Error> {
        self.forget_by(&node)
    }

    #[inline(always)]
    pub(crate) fn forget_by(&mut self, address: &Ipv6Addr) -> Result<(), Error> {
        match self.directory.find(address) {
            NONE => return Err(Error::UnknownNode),
            ROOT => return Err(Error::BadAddress),
            node => self.drop_node(node),
        }
        Ok(())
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
        match self.directory.find(&node) {
            NONE => Err(Error::UnknownNode),
            node => Ok(self.arcs_into(node).map(parent)),
        }
    }

    #[inline(always)]
    fn arcs_into(&self, node: u16) -> impl Iterator<Item = Hop> {
        let hops = self.planner.network().hops_from(node);
        hops.filter(|(hop, _)| hop.side() == 1).map(|(hop, _)| hop.reversed())
    }

    /// Returns how many more parents the node would have.
    #[inline(always)]
    pub(super) fn check_parents(
        &self,
        node: &Ipv6Addr,
        parents: &[Parent],
    ) -> Result<usize, Error> {
        if parents.len() > MOST {
            return Err(Error::TooManyParents);
        }
        let (mut address, mut rest) = (node, parents);
        loop {
            let is_repeated = rest.iter().any(|it| directory::is_same(&it.address, address));
            if is_repeated || !directory::is_allowed(address) {
                return Err(Error::BadAddress);
            }
            let [parent, after @ ..] = rest else { break };
            (address, rest) = (&parent.address, after);
        }
        match self.directory.find(node) {
            ROOT => Err(Error::BadAddress),
            NONE => Ok(parents.len()),
            node => Ok(parents.len().saturating_sub(self.arcs_into(node).count())),
        }
    }

    #[inline(always)]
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
    pub(super) fn assign(&mut self, node: &Ipv6Addr, parents: &[Parent], is_news: bool) -> u16 {
        let node = self.add_node(node);
        self.planner.serve(node, true);
        self.drop_parents(node, parents);
        for parent in parents {
            let (tail, weight) = (self.add_node(&parent.address), u32::from(parent.preference) + 1);
            let mut hops = self.planner.network().hops_from(node);
            let Some((hop, _)) = hops.find(|(hop, side)| hop.side() == 1 && side.far == tail)
            else {
                _ = self.planner.add_edge(Edge::arc(id(tail), id(node), weight));
                continue;
            };
            self.planner.reweigh(hop.edge(), [weight, 0]);
            if is_news {
                self.planner.set_up(Component::Edge(hop.edge()), true);
            }
        }
        if is_news {
            self.planner.stop_doubting(node);
        }
        node
    }

    /// The node with this address, which is added if there is none. There is room for it.
    pub(crate) fn add_node(&mut self, address: &Ipv6Addr) -> u16 {
        let mut node = self.directory.find(address);
        if node == NONE {
            node = self.planner.add_node().map_or(NONE, |node| node.0 as u16);
            self.planner.shared().lock.hold(|held| self.directory.insert(held, node, address));
        }
        node
    }

    pub(super) fn drop_node(&mut self, node: u16) {
        self.leases.clear(node);
        self.drop_parents(node, &[]);
        self.planner.serve(node, false);
        self.remove_if_unnamed(node);
    }

    fn drop_parents(&mut self, node: u16, kept: &[Parent]) {
        let mut next = self.planner.network().first_hop(node);
        while let Some(Side { far: parent, next: after, .. }) =
            self.planner.network().sides().get(next)
        {
            let hop = core::mem::replace(&mut next, after);
            if hop.side() == 1 && kept.iter().all(|it| self.directory.find(&it.address) != parent) {
                self.planner.drop_edge(hop.edge());
                self.remove_if_unnamed(parent);
            }
        }
    }

    /// A node that is no destination lasts only as long as it has children.
    fn remove_if_unnamed(&mut self, node: u16) {
        let has_arcs = self.planner.network().first_hop(node) != Hop::NONE;
        if node != ROOT && !has_arcs && !self.planner.shared().is_served(node) {
            self.planner.shared().lock.hold(|held| self.directory.remove(held, node));
            self.planner.drop_node(node);
        }
    }
}
