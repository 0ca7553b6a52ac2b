//! The tree in front of the pairs: one parent hop for each node, which gives everyone a route.
//!
//! A repair takes one pass for the true distances. A node keeps its route if that works, and is within
//! the hold at every node on it. Any other takes the last hop of its true shortest route. That hop
//! comes from a node which is within the hold, so it ends up within the hold too.
//!
//! Nodes are moved in the order of their true distances, so each new parent already has its final
//! route. The tree is therefore free of loops whenever the lock is free. It has no hyperarcs.

mod hop_limit;
mod verdicts;

use super::Planner;
use super::schedule::Tree;
use super::settings::InUse;
use super::shared::{News, Shared};
use crate::network::{Component, ElementIndex, Hop, NONE, Network};
use crate::parts;
use crate::query::Epsilon;
use crate::search::Scratch;
use crate::shortest::Dijkstra;
use crate::shortest::marks::lent;
use hop_limit::Limit;
use verdicts::{Verdict, Verdicts};

const HYPERARC: u16 = lent(2);

/// What a repair works with.
struct Repair<'a, 'w> {
    shared: &'a Shared<'a>,
    network: &'a Network<'a>,
    /// It has the true shortest routes.
    dijkstra: &'a Dijkstra<'w>,
    hold: Epsilon,
    verdicts: Verdicts<'a>,
    steps: usize,
}

/// How far a repair got with shortening the routes that were too dear.
#[derive(Clone, Copy, Default)]
struct Outcome {
    /// A failure came in, which the true routes do not allow for.
    is_interrupted: bool,
    /// A node was not moved, for the sake of the hop limit.
    is_held_back: bool,
    /// Nodes were moved to save hops, which may have cost others some.
    has_saved_hops: bool,
}

impl Planner<'_> {
    pub(super) fn repair_tree(&mut self) {
        let is_first_go = self.schedule.is_disturbed();
        self.aim_at(self.shared.source);
        let outcome = self.move_nodes();
        let may_gain = outcome.has_saved_hops || outcome.is_held_back && is_first_go;
        self.schedule.is_tree_held_back = outcome.is_held_back;
        self.schedule.tree = match outcome {
            Outcome { is_interrupted: true, .. } => Tree::Stale,
            _ if may_gain => Tree::Unfinished,
            _ => Tree::Fresh,
        };

        self.schedule.has_nodes_off_tree = self.shared.max_hops != NONE;
        for node in 0..self.nodes() {
            let is_present = self.shared.health.of(Component::Node(node)).is_present();
            self.schedule.has_nodes_off_tree |=
                is_present && node != self.shared.source && self.shared.parent(node).is_none();
            if self.notes.get(node).is_rerouted {
                self.notes.update(node, |note| note.is_rerouted = false);
                self.note_rerouted(node);
            }
        }
        self.spend_on_scan(self.nodes().into());

        // Hyperpaths' costs may have changed, and with any cost the choice of the route in use.
        let has_choices = self.settings.in_use == InUse::Shortest
            && (!self.is_tree_shortest() || self.schedule.has_routes_off_tree);
        if has_choices || self.network.has_hyperarcs() {
            self.schedule.has_routes_off_tree = false;
            self.check_all_routes();
        }
        self.find_urgent();
    }

    /// Notes each node whose route it changes.
    fn move_nodes(&mut self) -> Outcome {
        let Self { shared, network, notes, engine, workspace, .. } = self;
        let (mut work, stages) = engine.open(network, workspace);
        let Scratch { dijkstra, words, halves } = work.scratch();
        if network.has_hyperarcs() {
            for edge in
                (0..network.numbering().first_node as u16).filter(|&it| network.is_hyperarc(it))
            {
                dijkstra.marks.set(ElementIndex(edge.into()), HYPERARC);
            }
        }
        dijkstra.survey(shared.source, HYPERARC);

        let nodes = network.numbering().nodes();
        let (verdicts, spare) = Verdicts::carve(words, halves, nodes);
        let mut repair =
            Repair { shared, network, dijkstra, hold: self.settings.hold, verdicts, steps: 0 };
        let mut note_rerouted = |node| notes.update(node, |note| note.is_rerouted = true);
        repair.judge(&|_| false);
        repair.reconnect(&mut note_rerouted);
        let limit = (parts::SETS && shared.max_hops != NONE)
            .then(|| Limit::new(&mut repair, spare, self.schedule.has_unchecked()));
        let outcome = repair.shorten(limit, &mut note_rerouted);

        self.steps += repair.steps as u64 + u64::from(dijkstra.steps);
        dijkstra.keep_as_tree();
        if !network.has_hyperarcs() {
            stages.adopt_tree();
        }
        outcome
    }

    /// The node whose route in the tree ends with this edge.
    pub(super) fn child_by(&self, edge: u16) -> Option<u16> {
        let hops = [Hop::forward(edge), Hop::forward(edge).reversed()];
        let mut heads = hops.into_iter().map(|hop| (self.network.head(hop), Some(hop)));
        heads.find(|&(head, hop)| self.shared.parent(head) == hop).map(|it| it.0)
    }

    pub(super) fn is_in_tree(&self, component: Component) -> bool {
        match component {
            Component::Node(node) => {
                node == self.shared.source || self.shared.parent(node).is_some()
            }
            Component::Edge(edge) => self.child_by(edge).is_some(),
        }
    }
}

impl<'a, 'w> Repair<'a, 'w> {
    fn nodes(&self) -> u16 {
        self.network.numbering().nodes() as u16
    }

    /// The last hop of the node's true shortest route.
    fn true_parent(&self, node: u16) -> Option<Hop> {
        let hop = self.dijkstra.hop_to(node);
        (hop != Hop::NONE && self.network.is_up(Component::Node(node))).then_some(hop)
    }

    /// The nodes that can be reached, the nearest first.
    fn in_order(&self) -> impl DoubleEndedIterator<Item = u16> + use<'a, 'w> {
        self.dijkstra.settled().rev().map(|(node, _)| node)
    }

    /// Gives the nodes whose routes are dead their true parents. No working route is touched, so a
    /// failure in the meantime does no harm. The wrong parents go first, since a node that came back
    /// to life by one would then have a working route to lose.
    fn reconnect(&mut self, note_rerouted: &mut dyn FnMut(u16)) {
        for node in 0..self.nodes() {
            let (old, new) = (self.shared.parent(node), self.true_parent(node));
            if self.verdicts.of(node) == Verdict::Dead && old.or(new).is_some() {
                note_rerouted(node);
                if old != new {
                    self.set_parent(node, None);
                }
            }
        }
        for node in self.in_order() {
            if self.verdicts.of(node) == Verdict::Dead {
                self.set_parent(node, self.true_parent(node));
            }
        }
    }

    fn set_parent(&mut self, node: u16, parent: Option<Hop>) {
        let shared = self.shared;
        if shared.parent(node) != parent {
            shared.lock.hold(|held| shared.set_parent(held, node, parent));
            self.steps += 1;
        }
    }

    /// Moves the nodes whose routes work, but are too dear. It stops at the first failure, since that
    /// may have broken the new route and not the old.
    fn shorten(
        &mut self,
        mut limit: Option<Limit<'_>>,
        note_rerouted: &mut dyn FnMut(u16),
    ) -> Outcome {
        let (shared, mut outcome) = (self.shared, Outcome::default());
        for node in self.in_order() {
            let Some(hop) =
                self.true_parent(node).filter(|_| self.verdicts.of(node) == Verdict::Dear)
            else {
                continue;
            };
            note_rerouted(node);
            if outcome.is_interrupted || shared.parent(node) == Some(hop) {
                continue;
            }
            if limit.as_mut().is_some_and(|limit| !limit.allows(self, node, hop, &mut outcome)) {
                continue;
            }
            self.steps += 1;
            outcome.is_interrupted = shared.lock.hold(|held| {
                let has_failure = shared.health.has(News::Failure);
                if !has_failure {
                    shared.set_parent(held, node, Some(hop));
                }
                has_failure
            });
        }
        outcome
    }
}
