//! Putting routers into the planner's network, and taking them out. Every check comes before the
//! first change.

use core::net::Ipv6Addr;

use super::target::{Target, WHOLE};
use super::{ROOT, Root, directory, id};
use crate::error::Error;
use crate::lock::Lock;
use crate::network::{Edge, Hop, NONE};

/// The room that a change needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub nodes: usize,
    pub arcs: usize,
}

impl Root<'_> {
    /// Runs `edit`, gives every node its new route, and only then drops the arcs that were retired. An
    /// edit that fails has changed nothing.
    pub(super) fn change(
        &mut self,
        edit: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        edit(self)?;
        self.planner.route_at_once();
        if core::mem::take(&mut self.has_retired) {
            for arc in self.planner.network().edge_slots() {
                if self.planner.is_retired(arc) {
                    let ends = self.ends_of(arc);
                    self.planner.drop_edge(arc);
                    ends.into_iter().for_each(|node| self.remove_if_unnamed(node));
                }
            }
        }
        Ok(())
    }

    pub(super) fn lock(&self) -> &Lock {
        &self.planner.shared().lock
    }

    /// The node with this address, where all of the root's addresses stand for the root.
    pub(super) fn find_parent(&self, address: &Ipv6Addr) -> u16 {
        self.directory.find_parent(self.planner.shared(), address)
    }

    /// The address by which routes know a parent.
    pub(super) fn canonical(&self, address: Ipv6Addr) -> Ipv6Addr {
        if self.find_parent(&address) == ROOT { self.directory.address(ROOT) } else { address }
    }

    /// Checks a router that the stack has described, and puts it in.
    pub(super) fn put_checked(&mut self, router: &mut Target, now: u32) -> Result<(), Error> {
        router.links.iter_mut().for_each(|link| link.parent = self.canonical(link.parent));
        router.derive_preferences();
        let is_new = |address| usize::from(self.directory.find(address) == NONE);
        let new_parents: usize = router.links().iter().map(|link| is_new(&link.parent)).sum();
        let arcs = self.check_router(router)?;
        self.check_room(Growth { nodes: is_new(&router.address) + new_parents, arcs })?;
        self.put_router(router, now);
        Ok(())
    }

    /// Returns how many more parents it would have.
    pub(super) fn check_router(&self, router: &Target) -> Result<usize, Error> {
        let (mut address, mut rest) = (&router.address, router.links());
        loop {
            if !directory::is_allowed(address) || rest.iter().any(|it| it.parent == *address) {
                return Err(Error::BadAddress);
            }
            let [link, after @ ..] = rest else { break };
            (address, rest) = (&link.parent, after);
        }
        match self.find_parent(&router.address) {
            ROOT => Err(Error::BadAddress),
            node => Ok(router.links().len().saturating_sub(self.arcs_into(node).len())),
        }
    }

    pub(super) fn check_room(&self, growth: Growth) -> Result<(), Error> {
        let network = self.planner.network();
        if network.node_count() + growth.nodes > network.capacity().nodes as usize {
            Err(Error::NodesFull)
        } else if network.edge_count() + growth.arcs > network.capacity().edges as usize {
            Err(Error::EdgesFull)
        } else {
            Ok(())
        }
    }

    /// It has been checked, and cannot fail. A new parent takes over the arc of an old one if it can.
    pub(super) fn put_router(&mut self, router: &Target, now: u32) {
        let was_whole = self.planner.is_tree_whole();
        let node = self.add_node(&router.address);
        let (mut spare, mut missing) = (self.arcs_into(node), router.links().len());
        spare.retain(|&arc| {
            let parent = self.directory.address(self.ends_of(arc)[0]);
            let is_named = router.links().iter().any(|link| link.parent == parent);
            missing -= usize::from(is_named);
            !is_named
        });
        for link in router.links() {
            let parent = self.add_node(&link.parent);
            let arc = self.arc_from(parent, node).unwrap_or_else(|| {
                // Arcs are added before any is moved, so that the node has the most ways meanwhile.
                missing -= 1;
                self.add_arc([parent, node], if missing < spare.len() { spare.pop() } else { None })
            });
            self.write_link(arc, link, router.sequence.is_some());
        }
        spare.iter().for_each(|&arc| self.retire(arc));
        self.timers.start_lease(node, router, now);
        if was_whole {
            self.planner.route_alone(node);
        }
        self.planner.serve(node, true);
        self.leaves.remove(self.lock(), &router.address, WHOLE);
        if router.links().iter().any(|link| link.is_confirmed) {
            self.planner.stop_doubting(node);
            self.timers.stop_doubt(node);
        }
    }

    fn add_arc(&mut self, [parent, child]: [u16; 2], spare: Option<u16>) -> u16 {
        let Some(arc) = spare else {
            let added = self.planner.add_edge(Edge::arc(id(parent), id(child), 1));
            return added.map_or(NONE, |arc| arc.0 as u16);
        };
        let [old_parent, _] = self.ends_of(arc);
        self.planner.move_arc(arc, parent);
        self.remove_if_unnamed(old_parent);
        arc
    }

    /// The node with this address, which is added if there is none. There is room for it.
    pub(super) fn add_node(&mut self, address: &Ipv6Addr) -> u16 {
        let mut node = self.directory.find(address);
        if node == NONE {
            node = self.planner.add_node().map_or(NONE, |node| node.0 as u16);
            self.directory.insert(self.lock(), node, address);
        }
        node
    }

    pub(super) fn retire(&mut self, arc: u16) {
        self.planner.retire(arc);
        self.has_retired = true;
    }

    pub(super) fn drop_node(&mut self, node: u16) {
        self.timers.end_lease(node);
        self.planner.serve(node, false);
        self.arcs_into(node).iter().for_each(|&arc| self.retire(arc));
        self.remove_if_unnamed(node);
    }

    /// A node that is no destination lasts only as long as it has arcs.
    fn remove_if_unnamed(&mut self, node: u16) {
        let has_arcs = self.planner.network().first_hop(node) != Hop::NONE;
        if node != ROOT && !has_arcs && !self.planner.shared().is_served(node) {
            self.directory.remove(self.lock(), node);
            self.planner.drop_node(node);
        }
    }
}
