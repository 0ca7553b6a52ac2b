//! Changes to a planner's network. Each is taken at once, and leaves a note of the work to come.

use super::health::{ALL, FAILED, GROUP_FAILED, IMPROVED, PRESENT};
use super::notes::{DUE, Note, PROVEN, SHARES_LEAST, UNCOUNTED, URGENT};
use super::pool::{DOUBTED, SERVED};
use super::{Forwarder, Planner};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::memory::Checked;
#[cfg(doc)]
use crate::network::Network;
use crate::network::{Edge, NONE};
use crate::parts;

impl Planner<'_> {
    /// As [`Network::add_node`].
    ///
    /// # Errors
    /// The same.
    pub fn add_node(&mut self) -> Result<NodeId, Error> {
        let node = self.network.add_node()?;
        self.note_new_node(node.0 as u16);
        Ok(node)
    }

    /// As [`Network::add_edge`]. An edge in a risk group that is down is down too.
    ///
    /// # Errors
    /// The same.
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        let edge = self.network.add(&edge)?;
        self.note_new_edge(edge as u16);
        Ok(EdgeId(edge))
    }

    /// As [`Network::set_weight`].
    ///
    /// # Errors
    /// The same.
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        self.reweigh(self.network.edge_index(edge)?, [weight, back]);
        Ok(())
    }

    /// Takes an edge down, or brings it back, also after [`Forwarder::fail`].
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        self.set_up(self.network.edge_index(edge)?.into(), up);
        Ok(())
    }

    /// The same for a node. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        self.set_up(self.shared.health.place_of_node(self.network.node_index(node)?), up);
        Ok(())
    }

    /// The same for a risk group, under any rule. Its members are down while it is. A group that
    /// loses its last member is forgotten.
    ///
    /// # Errors
    /// [`Error::UnknownRisk`].
    pub fn set_risk_up(&mut self, risk: u32, up: bool) -> Result<(), Error> {
        self.shared.health.set_group(&self.shared.lock, risk, !up)?;
        self.spend(2 * self.shared.health.memberships());
        self.take_news();
        Ok(())
    }

    /// As [`Network::set_transit`]. Forbidding it withdraws the routes through the node at once,
    /// which takes a look at every route.
    ///
    /// # Errors
    /// The same.
    pub fn set_transit(&mut self, node: NodeId, transit: bool) -> Result<(), Error> {
        if self.network.node(node)?.allows_transit() == transit {
            return Ok(());
        }
        self.network.set_transit(node, transit)?;
        self.reshape();
        if transit {
            self.note_new_way(self.shared.health.place_of_node(node.0 as u16));
        } else {
            self.drop_all_broken(node.0 as u16);
        }
        Ok(())
    }

    /// As [`Network::set_node_risks`]. Under a rule with risk groups, every pair is then unproven
    /// until its turn.
    ///
    /// # Errors
    /// The same.
    pub fn set_node_risks(&mut self, node: NodeId, risks: &[u32]) -> Result<(), Error> {
        self.network.set_node_risks(node, risks)?;
        if !parts::NODE_RISKS {
            return Ok(());
        }
        let Forwarder { health, lock, .. } = &self.shared;
        let place = health.place_of_node(node.0 as u16);
        health.leave(lock, &|member, risk| member == place && !risks.contains(&risk));
        self.join_groups(place);
        self.shared.lock.hold(&mut || self.shared.health.set_news(true));
        self.take_news();
        self.reshape();
        if self.settings.rule.covers_risks() {
            self.flag_all(SHARES_LEAST | PROVEN, UNCOUNTED | URGENT | DUE);
            self.gains.has_rises = true;
        }
        Ok(())
    }

    /// As [`Network::remove_edge`]. It takes a look at every route, so that none can come back with
    /// the id.
    ///
    /// # Errors
    /// The same.
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.drop_edge(self.network.edge_index(edge)?);
        Ok(())
    }

    /// As [`Network::remove_node`], and at the cost of [`Planner::remove_edge`].
    ///
    /// # Errors
    /// The same, or [`Error::SourceIsFixed`].
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        if self.network.node_index(node)? == self.shared.source {
            return Err(Error::SourceIsFixed);
        }
        self.network.remove_node(node)?;
        self.forget_removed();
        Ok(())
    }

    /// Makes a node a destination, or withdraws its routes and frees their room.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] or [`Error::SameEnds`].
    pub fn set_served(&mut self, node: NodeId, served: bool) -> Result<(), Error> {
        let node = self.network.node_index(node)?;
        if node == self.shared.source {
            return Err(Error::SameEnds);
        }
        self.serve(node, served);
        Ok(())
    }

    /// Counts a destination's other route as protection again, after [`Forwarder::undelivered`].
    ///
    /// # Errors
    /// [`Error::UnknownDestination`].
    pub fn trust(&mut self, destination: NodeId) -> Result<(), Error> {
        self.stop_doubting(self.served(destination)?);
        Ok(())
    }

    /// Removes everything, the source too.
    #[cfg(feature = "ffi")]
    pub(crate) fn clear(&mut self) {
        self.network.clear();
        self.forget_removed();
    }
}

/// The same changes for elements that are known to exist.
impl Planner<'_> {
    fn note_new_node(&mut self, node: u16) {
        self.shared.set_health(self.shared.health.place_of_node(node), ALL, PRESENT);
        self.reshape();
        self.serve(node, self.settings.serves_all && node != self.shared.source);
    }

    fn note_new_edge(&mut self, edge: u16) {
        self.shared.set_health(edge.into(), ALL, PRESENT | IMPROVED);
        self.gains.has_new_ways = true;
        self.reshape();
        self.join_groups(edge.into());
    }

    fn note_new_way(&mut self, place: usize) {
        self.shared.set_health(place, 0, IMPROVED);
        self.gains.has_new_ways = true;
    }

    pub(crate) fn set_up(&mut self, place: usize, up: bool) {
        self.shared.set_health(place, FAILED, if up { 0 } else { FAILED });
        self.follow_health(place);
    }

    pub(crate) fn drop_edge(&mut self, edge: u16) {
        self.network.vacate_edge(edge);
        self.forget_removed();
    }

    /// No edge touches it.
    #[cfg(feature = "rpl")]
    pub(crate) fn drop_lone_node(&mut self, node: u16) {
        self.network.vacate_node(node);
        self.forget_removed();
    }

    pub(crate) fn stop_doubting(&mut self, node: u16) {
        self.shared.lock.hold(&mut || self.shared.pool.change(node, DOUBTED, 0));
        self.report(node);
    }

    pub(crate) fn serve(&mut self, node: u16, served: bool) {
        if self.is_served(node) == served {
            return;
        }
        if self.schedule.turn.is_some_and(|turn| turn.node == node) {
            self.drop_turn();
        }
        let (pool, before) = (&self.shared.pool, self.shared.pool.used(node));
        self.shared.lock.hold(&mut || pool.clear(node, if served { SERVED } else { 0 }));
        self.notes.put(node, Note { bound: 0, shared: 0, flags: if served { URGENT } else { 0 } });
        self.account_for(node, before);
        self.find_urgent();
    }

    pub(crate) fn is_served(&self, node: u16) -> bool {
        self.shared.pool.has(node, SERVED)
    }

    pub(super) fn served(&self, destination: NodeId) -> Result<u16, Error> {
        let node = self.network.node_index(destination).ok();
        node.filter(|&node| self.is_served(node)).ok_or(Error::UnknownDestination)
    }

    /// Catches up with what the forwarding path has reported.
    #[inline(never)]
    pub(super) fn take_news(&mut self) {
        if !self.shared.health.has_news() {
            return;
        }
        self.shared.lock.hold(&mut || self.shared.health.set_news(false));
        for place in 0..self.shared.health.places() {
            let Forwarder { health, lock, .. } = &self.shared;
            if parts::RISKS && health.of(place) & GROUP_FAILED != 0 {
                health.recover(lock, place);
                self.spend(health.memberships());
            }
            self.follow_health(place);
        }
        self.check_all_routes();
    }

    /// Makes the network's state of an element that of its health.
    fn follow_health(&mut self, place: usize) {
        let works = self.shared.health.works(place);
        self.spend(1);
        if !self.network.switch(self.shared.health.element_at(place), works) {
            return;
        }
        self.schedule.has_fresh_marks = false;
        if works {
            self.note_new_way(place);
        } else {
            self.check_all_routes();
        }
    }

    fn join_groups(&mut self, place: usize) {
        let Forwarder { health, lock, .. } = &self.shared;
        let groups = match health.element_at(place) {
            Element::Node(NodeId(node)) => self.network.node_groups(node as u16),
            _ => self.network.groups(place as u16),
        };
        for group in groups {
            health.join(lock, place, self.network.risk_of(group));
            self.usage.steps += 3 * health.memberships() as u64;
        }
        self.follow_health(place);
    }

    /// Removing a node removes edges too, so this looks for whatever has gone.
    fn forget_removed(&mut self) {
        self.reshape();
        for place in 0..self.shared.health.places() {
            let element = self.shared.health.element_at(place);
            if self.shared.health.of(place) != 0 && !self.network.has(element) {
                self.shared.set_health(place, ALL, 0);
                if let Element::Node(NodeId(node)) = element {
                    self.serve(node as u16, false);
                }
            }
        }
        let Forwarder { health, lock, .. } = &self.shared;
        health.leave(lock, &|member, _| health.of(member) == 0);
        self.spend(health.places() + health.memberships());
        self.drop_all_broken(NONE);
    }
}
