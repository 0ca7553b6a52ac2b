//! Changes to a planner's network. Each is taken at once, and leaves a note of the work to come.

use super::Planner;
use super::effect::Effect;
use super::shared::Condition;
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
#[cfg(doc)]
use crate::network::Network;
use crate::network::{Component, Edge};
use crate::parts;

impl Planner<'_> {
    /// Adds a node that is up and allows transit. It is a destination if
    /// [`Settings::serves_all`](crate::Settings::serves_all).
    ///
    /// # Errors
    /// [`Error::NodesFull`].
    pub fn add_node(&mut self) -> Result<NodeId, Error> {
        let id = self.searcher.network.add_node()?;
        let node = id.0 as u16;
        self.shared().set_condition(Component::Node(node), &|_| Condition::NEW);
        self.react(Effect::Reshaped);
        self.schedule.lengthen_rounds(self.searcher.nodes());
        self.serve(node, self.searcher.settings.serves_all && node != self.shared().source);
        Ok(id)
    }

    /// Adds an edge. It is up, unless it is in a risk group that is down.
    ///
    /// # Errors
    /// Those of [`Network::add_edge`].
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        let health = &self.destinations.shared.health;
        let is_removed = |id| health.of(Component::Edge(id)) == Condition::REMOVED;
        if !self.searcher.network.avoid_edge_ids(is_removed) {
            self.turn.abandon();
            self.destinations.purge_removed(self.schedule.suspects(), &self.searcher);
        }
        let edge = self.searcher.network.add(&edge)? as u16;
        let is_hyperarc = self.searcher.network.is_hyperarc(edge);
        let condition = if is_hyperarc { Condition::NEW_HYPERARC } else { Condition::NEW };
        self.shared().set_condition(Component::Edge(edge), &|_| condition);
        self.note_new_way(Component::Edge(edge));
        self.join_groups(Component::Edge(edge));
        Ok(EdgeId(edge.into()))
    }

    /// Sets an edge's weight. `back` is that of a link from its second node to its first; a one-way
    /// edge ignores it. First and second are as the link was added, though
    /// [`Network::edges_between`](crate::Network::edges_between) finds it either way round.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        self.reweigh(self.searcher.network.edge_index(edge)?, [weight, back]);
        Ok(())
    }

    /// Takes an edge down, or brings it back, also after [`Forwarder::fail`](crate::Forwarder::fail).
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Edge(self.searcher.network.edge_index(edge)?), up);
        Ok(())
    }

    /// Takes a node down, or brings it back. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Node(self.searcher.network.node_index(node)?), up);
        Ok(())
    }

    /// Takes a risk group down, or brings it back, under any rule. Its members are down while it is.
    /// A group that loses its last member is forgotten.
    ///
    /// # Errors
    /// [`Error::UnknownRisk`].
    pub fn set_risk_up(&mut self, risk: u32, up: bool) -> Result<(), Error> {
        self.searcher.network.group_of(risk).ok_or(Error::UnknownRisk)?;
        self.set_group_up(risk, up);
        Ok(())
    }

    /// Allows or forbids routes through a node. Forbidding it withdraws those routes at once.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_transit(&mut self, node: NodeId, transit: bool) -> Result<(), Error> {
        let index = self.searcher.network.node_index(node)?;
        if self.searcher.network.allows_transit(index) == transit {
            return Ok(());
        }
        self.searcher.network.set_transit(node, transit)?;
        self.shared().set_condition(Component::Node(index), &|it| it.with_transit(transit));
        if transit {
            self.note_new_way(Component::Node(index));
        } else {
            self.react(Effect::Reshaped);
            self.react(Effect::Lost(Component::Node(index)));
        }
        Ok(())
    }

    /// Marks a node as [`Network::set_medium`] does, for the segments of its routes. No route changes.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_medium(&mut self, node: NodeId, is_medium: bool) -> Result<(), Error> {
        self.searcher.network.set_medium(node, is_medium)
    }

    /// Puts a node in these risk groups and no others. Under a rule with risk groups, every pair is
    /// then unproven until its turn.
    ///
    /// # Errors
    /// Those of [`Network::set_node_risks`].
    pub fn set_node_risks(&mut self, node: NodeId, risks: &[u32]) -> Result<(), Error> {
        let component = Component::Node(self.searcher.network.check_node_risks(node, risks)?);
        if !parts::NODE_RISKS {
            return Ok(());
        }
        self.shared().leave_groups(self.network(), component, risks);
        self.searcher.network.set_node_risks(node, risks)?;
        self.react(Effect::Reshaped);
        self.join_groups(component);
        if self.searcher.settings.rule.covers_risks() {
            self.destinations.note_regrouped();
        }
        Ok(())
    }

    /// Removes an edge and frees its room. Routes through it are withdrawn at once, and cannot come
    /// back with its id.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.drop_edge(self.network().edge_index(edge)?);
        Ok(())
    }

    /// Removes a node with every edge that touches it, and frees their room.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] or [`Error::SourceIsFixed`].
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        let node = self.network().node_index(node)?;
        if node == self.shared().source {
            return Err(Error::SourceIsFixed);
        }
        self.drop_node(node);
        Ok(())
    }

    /// Makes a node a destination, or withdraws its routes and frees their room.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::SameEnds`] for the source.
    pub fn set_served(&mut self, node: NodeId, served: bool) -> Result<(), Error> {
        let node = self.searcher.network.node_index(node)?;
        if node == self.shared().source {
            return Err(Error::SameEnds);
        }
        self.serve(node, served);
        Ok(())
    }

    /// Ends all distrust of a destination's routes, after
    /// [`Forwarder::undelivered`](crate::Forwarder::undelivered). They count as protection again, and
    /// under [`InUse::Shortest`](crate::InUse::Shortest) traffic returns to the shortest.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`].
    pub fn trust(&mut self, destination: NodeId) -> Result<(), Error> {
        self.stop_distrusting(self.served(destination)?);
        Ok(())
    }
}

/// The parts of those changes.
impl Planner<'_> {
    pub(crate) fn reweigh(&mut self, edge: u16, weights: [u32; 2]) {
        let network = &mut self.searcher.network;
        if self.bounds.note_weights(network, edge, weights) {
            let lock = &self.destinations.shared.lock;
            lock.hold(|locked| network.set_shared_weights(locked, edge, weights));
            self.react(Effect::Reweighed);
        }
        self.searcher.steps.add(1);
    }

    fn set_up(&mut self, component: Component, up: bool) {
        self.shared().set_condition(component, &|it| it.with_failure(!up));
        self.follow_health(component);
    }

    pub(super) fn note_new_way(&mut self, component: Component) {
        self.bounds.note_new_way(component, &mut self.searcher);
        self.react(Effect::Reshaped);
        self.react(Effect::Gained);
    }

    pub(crate) fn drop_edge(&mut self, edge: u16) {
        self.destinations.withdraw_edge(edge);
        self.shared().leave_groups(self.network(), Component::Edge(edge), &[]);
        self.searcher.network.vacate_edge(edge);
        self.react(Effect::Reshaped);
        self.react(Effect::Lost(Component::Edge(edge)));
    }

    pub(crate) fn drop_node(&mut self, node: u16) {
        self.serve(node, false);
        self.shared().set_condition(Component::Node(node), &|_| Condition::ABSENT);
        while let Some(edge) = self.network().any_edge_at(node) {
            self.drop_edge(edge);
        }
        self.shared().leave_groups(self.network(), Component::Node(node), &[]);
        self.searcher.network.vacate_node(node);
        self.react(Effect::Reshaped);
    }

    /// Forgets all that was added since the network was last empty, in which time nothing was planned.
    pub(crate) fn clear(&mut self) {
        (0..self.searcher.nodes()).for_each(|node| self.serve(node, false));
        self.shared().clear(self.network());
        self.searcher.network.clear();
    }

    pub(crate) fn serve(&mut self, node: u16, is_served: bool) {
        if self.shared().is_served(node) != is_served {
            if self.turn.node() == Some(node) {
                self.turn.abandon();
            }
            self.destinations.serve(node, is_served);
        }
    }

    pub(crate) fn stop_distrusting(&mut self, node: u16) {
        self.destinations.trust(node, &self.searcher);
    }

    pub(super) fn served(&self, destination: NodeId) -> Result<u16, Error> {
        let node = self.network().node_index(destination).ok();
        node.filter(|&node| self.shared().is_served(node)).ok_or(Error::UnknownDestination)
    }
}
