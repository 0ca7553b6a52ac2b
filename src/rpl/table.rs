//! Putting routers into the planner's network, and taking them out. Every check comes before the
//! first change.

use core::net::Ipv6Addr;

use heapless::Vec;

use super::stamp::{Flag, Stamp};
use super::target::{LinkState, MOST_LINKS, Target};
use super::wire::{WHOLE, is_allowed};
use super::{ROOT, Root, id};
use crate::error::Error;
use crate::lock::Lock;
use crate::network::{Edge, Hop, NONE};

/// The room that a change needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub nodes: usize,
    pub arcs: usize,
}

/// How a router's arcs differ from the links that it is to have.
struct Difference {
    /// Those from parents that it no longer names.
    spare: Vec<u16, MOST_LINKS>,
    /// How many of its new parents get arcs of their own. The others take over spare ones.
    to_add: usize,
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

    /// Checks a router, and puts it in.
    pub(super) fn put_checked(&mut self, router: &mut Target, now: u32) -> Result<(), Error> {
        self.prepare_router(router)?;
        self.put_router(router, now);
        Ok(())
    }

    #[inline(never)] // Its frame is off the stack while arcs are added.
    fn prepare_router(&self, router: &mut Target) -> Result<(), Error> {
        router.links.iter_mut().for_each(|link| link.parent = self.canonical(link.parent));
        router.derive_preferences();
        let is_new = |address| usize::from(self.directory.find(address) == NONE);
        let new_parents: usize = router.links().iter().map(|link| is_new(&link.parent)).sum();
        let arcs = self.check_router(router)?;
        self.check_room(Growth { nodes: is_new(&router.address) + new_parents, arcs })
    }

    /// Returns how many more parents it would have.
    pub(super) fn check_router(&self, router: &Target) -> Result<usize, Error> {
        let mut address = &router.address;
        let mut rest = router.links();
        loop {
            if !is_allowed(address) || rest.iter().any(|it| it.parent == *address) {
                return Err(Error::BadAddress);
            }
            let [link, after @ ..] = rest else { break };
            address = &link.parent;
            rest = after;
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

    /// It has been checked, and cannot fail.
    fn put_router(&mut self, router: &Target, now: u32) {
        let was_whole = self.planner.is_tree_whole();
        let node = self.add_node(&router.address);
        let Difference { mut spare, mut to_add } = self.difference(node, router);
        for link in router.links() {
            let parent = self.add_node(&link.parent);
            let arc = self.arc_from(parent, node).unwrap_or_else(|| {
                // Arcs are added before any is moved, so that the node has the most ways meanwhile.
                let taken_over = if to_add == 0 { spare.pop() } else { None };
                to_add = to_add.saturating_sub(1);
                self.add_arc([parent, node], taken_over)
            });
            self.write_link(arc, link, router.sequence.is_some());
        }
        spare.iter().for_each(|&arc| self.retire(arc));
        if was_whole {
            self.planner.route_alone(node);
        }
        self.start_lease(node, router, now);
        self.leaves.remove(self.lock(), &router.address, WHOLE);
    }

    #[inline(never)] // Its frame is off the stack while arcs are added.
    fn difference(&self, node: u16, router: &Target) -> Difference {
        let mut spare = self.arcs_into(node);
        let to_add = router.links().len().saturating_sub(spare.len());
        spare.retain(|&arc| {
            let parent = self.directory.address(self.ends_of(arc)[0]);
            router.links().iter().all(|link| link.parent != parent)
        });
        Difference { spare, to_add }
    }

    /// Makes a node that has its links a destination, from `now` on.
    #[inline(never)] // Its frame is off the stack while arcs are added.
    fn start_lease(&mut self, node: u16, router: &Target, now: u32) {
        let has_metrics = router.links().iter().any(|link| link.metric.is_some());
        let is_new = !self.planner.shared().is_served(node);
        self.directory.set_since(node, now);
        self.restamp(node, &|old| {
            let stamp = old.renewed(router.sequence).with(Flag::HasMetrics, has_metrics);
            // One that is back before the stack knew that it had gone has only changed.
            if is_new && !old.has(Flag::IsUntold) { stamp.with(Flag::IsNew, true) } else { stamp }
        });
        self.planner.serve(node, true);
        if router.links().iter().any(|link| link.sets_state && link.state == LinkState::Up) {
            self.stop_distrusting(node);
        }
    }

    fn stop_distrusting(&mut self, node: u16) {
        self.planner.stop_distrusting(node);
        if let Some(record) = self.directory.record(node) {
            record.distrust.stop();
        }
    }

    /// Changes a router's stamp, and notes that the stack has yet to be told of it.
    pub(super) fn restamp(&self, node: u16, change: &dyn Fn(Stamp) -> Stamp) {
        self.lock().hold(|locked| self.directory.restamp(locked, node, change));
    }

    pub(super) fn mark_untold(&self, node: u16) {
        self.restamp(node, &|stamp| stamp);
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
            if self.directory.stamp(node).has(Flag::IsUntold) {
                self.has_lost_track |= self.directory.address(node) != *address;
            }
            self.directory.insert(self.lock(), node, address);
        }
        node
    }

    pub(super) fn retire(&mut self, arc: u16) {
        self.planner.set_tag(arc, None);
        self.has_retired = true;
    }

    pub(super) fn drop_node(&mut self, node: u16) {
        if self.planner.shared().is_served(node) {
            self.restamp(node, &|it| it.renewed(None));
            self.stop_distrusting(node);
        }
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
