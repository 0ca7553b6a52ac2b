//! Changes to a planner's network. Each is taken at once, and leaves a note of the work to come.

use super::health::{ALL, FAILED, GROUP_FAILED, IMPROVED, PRESENT};
use super::notes::{CHANGED, DUE, Note, PROVEN, SHARES_LEAST, UNCOUNTED, URGENT};
use super::pool::{DOUBTED, SERVED};
use super::{Forwarder, Planner};
use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::memory::Checked;
use crate::network::{Edge, Hop, Network};
use crate::parts;

/// What an edit of the network is about.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    AddNode,
    AddEdge,
    Weights(EdgeId),
    #[cfg(feature = "ffi")]
    State(Element, bool),
    Transit(NodeId),
    Risks(NodeId),
    Remove(Element),
    #[cfg(feature = "ffi")]
    Clear,
}

/// Makes the edit, and returns the id of what it added, if anything.
pub(crate) type Edit<'e> = &'e dyn Fn(&mut Network<'_>) -> Result<u32, Error>;

impl Planner<'_> {
    /// As [`Network::add_node`].
    ///
    /// # Errors
    /// The same.
    pub fn add_node(&mut self) -> Result<NodeId, Error> {
        self.apply(Change::AddNode, &|network| Ok(network.add_node()?.0)).map(NodeId)
    }

    /// As [`Network::add_edge`]. An edge in a risk group that is down is down too.
    ///
    /// # Errors
    /// The same.
    pub fn add_edge(&mut self, edge: Edge<'_>) -> Result<EdgeId, Error> {
        self.apply(Change::AddEdge, &|network| network.add(&edge)).map(EdgeId)
    }

    /// As [`Network::set_weight`].
    ///
    /// # Errors
    /// The same.
    pub fn set_weight(&mut self, edge: EdgeId, weight: u32, back: u32) -> Result<(), Error> {
        self.apply(Change::Weights(edge), &|network| {
            network.set_weight(edge, weight, back).map(|()| 0)
        })
        .map(drop)
    }

    /// Takes an edge down, or brings it back, also after [`Forwarder::fail`].
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_edge_up(&mut self, edge: EdgeId, up: bool) -> Result<(), Error> {
        self.set_up(Element::Edge(edge), up)
    }

    /// The same for a node. Its edges keep their own state.
    ///
    /// # Errors
    /// [`Error::UnknownNode`].
    pub fn set_node_up(&mut self, node: NodeId, up: bool) -> Result<(), Error> {
        self.set_up(Element::Node(node), up)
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
        self.apply(Change::Transit(node), &|network| network.set_transit(node, transit).map(|()| 0))
            .map(drop)
    }

    /// As [`Network::set_node_risks`]. Under a rule with risk groups, every pair is then unproven
    /// until its turn.
    ///
    /// # Errors
    /// The same.
    pub fn set_node_risks(&mut self, node: NodeId, risks: &[u32]) -> Result<(), Error> {
        self.apply(Change::Risks(node), &|network| network.set_node_risks(node, risks).map(|()| 0))
            .map(drop)
    }

    /// As [`Network::remove_edge`]. It takes a look at every route, so that none can come back with
    /// the id.
    ///
    /// # Errors
    /// The same.
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.apply(Change::Remove(Element::Edge(edge)), &|network| {
            network.remove_edge(edge).map(|()| 0)
        })
        .map(drop)
    }

    /// As [`Network::remove_node`], and at the cost of [`Planner::remove_edge`].
    ///
    /// # Errors
    /// The same, or [`Error::SourceIsFixed`].
    pub fn remove_node(&mut self, node: NodeId) -> Result<(), Error> {
        self.apply(Change::Remove(Element::Node(node)), &|network| {
            network.remove_node(node).map(|()| 0)
        })
        .map(drop)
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
        let node = self.served(destination)?;
        self.shared.pool.update(&self.shared.lock, node, &mut |room| room.flags &= !DOUBTED);
        self.report(node);
        Ok(())
    }

    /// Makes an edit. It is separate from its kind so that a program links only those that it uses.
    pub(crate) fn apply(&mut self, change: Change, edit: Edit<'_>) -> Result<u32, Error> {
        let Forwarder { health, lock, .. } = &self.shared;
        self.usage.steps += 1;
        match change {
            #[cfg(feature = "ffi")]
            Change::State(element, up) => self.set_up(element, up)?,
            Change::Weights(edge) => {
                let hop = Hop::forward(self.network.edge_index(edge)?);
                let old = self.weights(hop);
                edit(&mut self.network)?;
                self.note_weights(hop, old);
            }
            Change::AddNode | Change::AddEdge => {
                let id = edit(&mut self.network)?;
                let is_node = matches!(change, Change::AddNode);
                let place = if is_node { health.place_of_node(id as u16) } else { id as usize };
                health.change_locked(
                    lock,
                    place,
                    ALL,
                    PRESENT | if is_node { 0 } else { IMPROVED },
                );
                self.reshape();
                if is_node {
                    self.serve(id as u16, self.settings.serves_all && id != self.settings.source.0);
                } else {
                    self.gains.has_new_ways = true;
                    self.join_groups(place);
                }
                return Ok(id);
            }
            Change::Transit(node) => self.change_transit(node, edit)?,
            Change::Risks(node) => self.change_risks(node, edit)?,
            Change::Remove(element) if element == Element::Node(self.settings.source) => {
                return Err(self.network.check(element).err().unwrap_or(Error::SourceIsFixed));
            }
            _ => {
                edit(&mut self.network)?;
                self.forget_removed();
            }
        }
        Ok(0)
    }

    fn set_up(&mut self, element: Element, up: bool) -> Result<(), Error> {
        let place = self.shared.health.place_of(element)?;
        self.shared.health.change_locked(
            &self.shared.lock,
            place,
            FAILED,
            if up { 0 } else { FAILED },
        );
        self.follow_health(place);
        Ok(())
    }

    /// Catches up with what the forwarding path has reported.
    #[inline(never)]
    pub(super) fn take_news(&mut self) {
        let Forwarder { health, lock, .. } = self.shared;
        if !health.has_news() {
            return;
        }
        lock.hold(&mut || health.set_news(false));
        for place in 0..health.places() {
            if parts::RISKS && health.of(place) & GROUP_FAILED != 0 {
                health.recover(&lock, place);
                self.spend(health.memberships());
            }
            self.follow_health(place);
        }
        self.check_all_routes();
    }

    /// Makes the network's state of an element that of its health.
    fn follow_health(&mut self, place: usize) {
        let Forwarder { health, lock, .. } = &self.shared;
        let works = health.works(place);
        self.usage.steps += 1;
        if !self.network.switch(health.element_at(place), works) {
            return;
        }
        self.schedule.has_fresh_marks = false;
        if works {
            health.change_locked(lock, place, 0, IMPROVED);
            self.gains.has_new_ways = true;
        } else {
            self.check_all_routes();
        }
    }

    fn change_transit(&mut self, node: NodeId, edit: Edit<'_>) -> Result<(), Error> {
        let allowed = self.network.node(node)?.allows_transit();
        edit(&mut self.network)?;
        if self.network.node(node)?.allows_transit() == allowed {
            return Ok(());
        }
        self.reshape();
        if allowed {
            self.drop_all_broken(node.0 as u16);
        } else {
            let Forwarder { health, lock, .. } = &self.shared;
            health.change_locked(lock, health.place_of_node(node.0 as u16), 0, IMPROVED);
            self.gains.has_new_ways = true;
        }
        Ok(())
    }

    fn change_risks(&mut self, node: NodeId, edit: Edit<'_>) -> Result<(), Error> {
        edit(&mut self.network)?;
        if !parts::NODE_RISKS {
            return Ok(());
        }
        let (Forwarder { health, lock, .. }, view) = (self.shared, self.network.node(node)?);
        let place = health.place_of_node(node.0 as u16);
        health.leave(&lock, &|member, risk| member == place && view.risks().all(|it| it != risk));
        self.join_groups(place);
        lock.hold(&mut || health.set_news(true));
        self.take_news();
        self.reshape();
        if self.settings.rule.covers_risks() {
            self.flag_all(SHARES_LEAST | PROVEN, UNCOUNTED | URGENT | DUE);
            self.gains.has_rises = true;
        }
        Ok(())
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
        let Forwarder { health, lock, .. } = self.shared;
        self.reshape();
        for place in 0..health.places() {
            let element = health.element_at(place);
            if health.of(place) != 0 && self.network.check(element).is_err() {
                health.change_locked(&lock, place, ALL, 0);
                if let Element::Node(NodeId(node)) = element {
                    self.serve(node as u16, false);
                }
            }
        }
        health.leave(&lock, &|member, _| health.of(member) == 0);
        self.spend(health.places() + health.memberships());
        self.drop_all_broken(self.shared.source);
    }

    fn serve(&mut self, node: u16, served: bool) {
        if self.shared.pool.room(node).has(SERVED) == served {
            return;
        }
        self.leave_turn_of(node);
        self.rewrite(node, &mut |_, room| {
            (room.lengths, room.flags) = ([0; 2], if served { SERVED } else { 0 })
        });
        self.notes.put(
            node,
            Note { flags: if served { URGENT | CHANGED } else { CHANGED }, ..Note::default() },
        );
        self.find_urgent();
    }

    pub(crate) fn served(&self, destination: NodeId) -> Result<u16, Error> {
        let node = self.network.node_index(destination).ok();
        node.filter(|&node| self.shared.pool.room(node).has(SERVED))
            .ok_or(Error::UnknownDestination)
    }
}
