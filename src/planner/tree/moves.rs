//! Moving nodes to the parents that a pass has found for them.

use crate::network::{Component, Hop};
use crate::planner::notes::{Mark, Notes};
use crate::planner::settings::InUse;
use crate::planner::shared::{Service, Shared, Slot};
use crate::shortest::Dijkstra;

pub(super) struct Mover<'a, 'm, 'w> {
    pub shared: &'a Shared<'a>,
    /// It has the *true* routes: those that nodes are moved to.
    pub dijkstra: &'a Dijkstra<'w>,
    pub notes: &'a mut Notes<'m>,
    pub steps: u32,
}

/// How far a repair got with the routes that were too dear.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    /// A failure came in, which the true routes do not allow for.
    pub is_interrupted: bool,
    /// A node was not moved, for the sake of the hop limit.
    pub is_held_back: bool,
    /// Nodes were moved to save hops, which may have cost others some.
    pub has_saved_hops: bool,
}

impl<'a, 'm, 'w> Mover<'a, 'm, 'w> {
    pub fn nodes(&self) -> u16 {
        self.dijkstra.network.numbering().nodes() as u16
    }

    /// The last hop of the node's true route.
    pub fn true_parent(&self, node: u16) -> Option<Hop> {
        let hop = self.dijkstra.hop_to(node);
        (hop != Hop::NONE && self.dijkstra.network.is_up(Component::Node(node))).then_some(hop)
    }

    /// The nodes that can be reached, the nearest first.
    pub fn in_order(&self) -> impl DoubleEndedIterator<Item = u16> + use<'a, 'm, 'w> {
        self.dijkstra.settled().rev().map(|(node, _)| node)
    }

    /// Gives the nodes whose routes are dead their true parents. No working route is touched, so a
    /// failure in the meantime does no harm. The wrong parents go first, since a node that came back
    /// to life by one would then have a working route to lose.
    pub fn reconnect(&mut self, is_dead: &dyn Fn(u16) -> bool) {
        for node in (0..self.nodes()).filter(|&node| is_dead(node)) {
            let (old, new) = (self.shared.parent(node), self.true_parent(node));
            if old.or(new).is_some() {
                note_rerouted(self.shared, self.notes, node);
                self.set_parent(node, old.filter(|_| old == new));
            }
        }
        for node in self.in_order().filter(|&node| is_dead(node)) {
            self.set_parent(node, self.true_parent(node));
        }
    }

    pub fn set_parent(&mut self, node: u16, parent: Option<Hop>) {
        let shared = self.shared;
        if shared.parent(node) != parent {
            shared.lock.hold(|held| shared.set_parent(held, node, parent));
            self.steps += 1;
        }
    }
}

/// Notes that a node's route in the tree is changing. Any doubt was of the old one.
pub(super) fn note_rerouted(shared: &Shared<'_>, notes: &mut Notes<'_>, node: u16) {
    notes.mark(node, Mark::Rerouted, true);
    let is_shortest = shared.in_use == InUse::Shortest;
    if shared.is_served(node) && (is_shortest || !shared.has_route(node, Slot::First)) {
        notes.list(node);
    }
    if shared.service(node).doubts(Slot::Tree) {
        // A root's traffic takes the new route at once. Any other planner first has to compare it with
        // the route in use, at the node's turn.
        let slot = |it: Service| if shared.is_root { it.preferring(Slot::Tree) } else { it };
        shared.change_service(node, &|it| slot(it).with_doubt(Slot::Tree, false));
    }
}
