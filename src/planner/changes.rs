//! Changes to a planner's network. Each is taken at once, and leaves a note of the work to come.

use super::Planner;
use super::shared::Condition;
use super::state::Event;
use super::tree::Freshness;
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
        let id = self.network.add_node()?;
        let node = id.0 as u16;
        self.set_condition(Component::Node(node), &|_| Condition::NEW);
        self.reshape();
        self.schedule.lengthen_rounds(self.nodes());
        self.serve(node, self.settings.serves_all && node != self.shared.source);
        Ok(id)
    }

    /// Adds an edge. It is up, unless it is in a risk group that is down.
    ///
    /// # Errors
    /// Those of [`Network::add_edge`].
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        let health = &self.shared.health;
        let is_removed = |id| health.of(Component::Edge(id)) == Condition::REMOVED;
        if !self.network.avoid_edge_ids(is_removed) {
            self.purge_removed();
        }
        let edge = self.network.add(&edge)? as u16;
        let is_hyperarc = self.network.is_hyperarc(edge);
        let condition = if is_hyperarc { Condition::NEW_HYPERARC } else { Condition::NEW };
        self.set_condition(Component::Edge(edge), &|_| condition);
        self.reshape();
        self.note_new_way(Component::Edge(edge));
        self.join_groups(Component::Edge(edge));
        Ok(EdgeId(edge.into()))
    }

    /// Sets an edge's weight. `back` is that of a link from its second node to its first; a one-way
    /// edge ignores it.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        self.reweigh(self.network.edge_index(edge)?, [weight, back]);
        Ok(())
    }

    /// Takes an edge down, or brings it back, also after [`Forwarder::fail`](crate::Forwarder::fail).
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Edge(self.network.edge_index(edge)?), up);
        Ok(())
    }

    /// Takes a node down, or brings it back. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        self.set_up(Component::Node(self.network.node_index(node)?), up);
        Ok(())
    }

    /// Takes a risk group down, or brings it back, under any rule. Its members are down while it is.
    /// A group that loses its last member is forgotten.
    ///
    /// # Errors
    /// [`Error::UnknownRisk`].
    pub fn set_risk_up(&mut self, risk: u32, up: bool) -> Result<(), Error> {
        self.network.group_of(risk).ok_or(Error::UnknownRisk)?;
        self.set_group_up(risk, up);
        Ok(())
    }

    /// Allows or forbids routes through a node. Forbidding it withdraws those routes at once.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_transit(&mut self, node: NodeId, transit: bool) -> Result<(), Error> {
        let index = self.network.node_index(node)?;
        if self.network.allows_transit(index) == transit {
            return Ok(());
        }
        self.network.set_transit(node, transit)?;
        self.set_condition(Component::Node(index), &|it| it.with_transit(transit));
        self.reshape();
        if transit {
            self.note_new_way(Component::Node(index));
        } else {
            self.check_all_routes(None);
        }
        Ok(())
    }

    /// Puts a node in these risk groups and no others. Under a rule with risk groups, every pair is
    /// then unproven until its turn.
    ///
    /// # Errors
    /// Those of [`Network::set_node_risks`].
    pub fn set_node_risks(&mut self, node: NodeId, risks: &[u32]) -> Result<(), Error> {
        let component = Component::Node(self.network.check_node_risks(node, risks)?);
        if !parts::NODE_RISKS {
            return Ok(());
        }
        self.leave_groups(component, risks);
        self.network.set_node_risks(node, risks)?;
        self.reshape();
        self.join_groups(component);
        if self.settings.rule.covers_risks() {
            (0..self.nodes()).for_each(|node| self.notes.apply(node, Event::Regrouped));
            self.spend_on_scan(self.nodes().into());
        }
        Ok(())
    }

    /// Removes an edge and frees its room. Routes through it are withdrawn at once, and cannot come
    /// back with its id.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.drop_edge(self.network.edge_index(edge)?);
        Ok(())
    }

    /// Removes a node with every edge that touches it, and frees their room.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] or [`Error::SourceIsFixed`].
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        let node = self.network.node_index(node)?;
        if node == self.shared.source {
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
        let node = self.network.node_index(node)?;
        if node == self.shared.source {
            return Err(Error::SameEnds);
        }
        self.serve(node, served);
        Ok(())
    }

    /// Ends all doubt of a destination's routes, after
    /// [`Forwarder::undelivered`](crate::Forwarder::undelivered). They count as protection again, and
    /// under [`InUse::Shortest`](crate::InUse::Shortest) traffic returns to the shortest.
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
        for node in 0..self.nodes() {
            if self.shared.health.of(Component::Node(node)).is_present() {
                self.drop_node(node);
            }
        }
        self.purge_removed();
        self.network.clear();
    }
}

/// The same changes for elements that are known to exist.
impl Planner<'_> {
    pub(crate) fn set_up(&mut self, component: Component, up: bool) {
        self.set_condition(component, &|it| it.with_failure(!up));
        self.follow_health(component);
    }

    pub(crate) fn drop_edge(&mut self, edge: u16) {
        let (shared, child) = (&self.shared, self.child_by(edge));
        shared.lock.hold(|held| {
            shared.health.set(held, Component::Edge(edge), Condition::REMOVED);
            child.inspect(|&child| shared.set_parent(held, child, None));
        });
        if let Some(child) = child {
            self.note_rerouted(child);
        }
        self.leave_groups(Component::Edge(edge), &[]);
        self.network.vacate_edge(edge);
        self.spend(1);
        self.reshape();
        self.tally.has_removed = true;
        self.check_all_routes(Some(edge));
    }

    pub(crate) fn drop_node(&mut self, node: u16) {
        self.serve(node, false);
        self.set_condition(Component::Node(node), &|_| Condition::ABSENT);
        while let Some(edge) = self.network.any_edge_at(node) {
            self.drop_edge(edge);
        }
        self.leave_groups(Component::Node(node), &[]);
        self.network.vacate_node(node);
        self.reshape();
    }

    pub(crate) fn serve(&mut self, node: u16, is_served: bool) {
        if self.shared.is_served(node) == is_served {
            return;
        }
        self.drop_turn_of(node);
        self.change_routes(node, &mut |shared, held| shared.reset(held, node, is_served));
        self.notes.apply(node, if is_served { Event::Served } else { Event::Withdrawn });
        self.requeue(node);
    }

    pub(super) fn served(&self, destination: NodeId) -> Result<u16, Error> {
        let node = self.network.node_index(destination).ok();
        node.filter(|&node| self.shared.is_served(node)).ok_or(Error::UnknownDestination)
    }

    /// The control task follows its own changes at once, so they are no news.
    pub(super) fn set_condition(
        &self,
        component: Component,
        change: &dyn Fn(Condition) -> Condition,
    ) {
        let health = &self.shared.health;
        self.shared.lock.hold(|held| health.set(held, component, change(health.of(component))));
    }

    /// The network has other elements than a search was started on, so that cannot go on.
    pub(super) fn reshape(&mut self) {
        self.has_fresh_marks = false;
        self.tree.outdate(Freshness::Broken);
        self.drop_turn();
    }
}
