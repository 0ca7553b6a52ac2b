//! Where each destination stands, and the checks that keep that true without a search.
//!
//! Every change of state goes through [`Destinations::apply`], which notes the round that the
//! destination then waits for. So no caller has to remember to wake one.

mod choice;
mod notes;
mod room;
mod state;

pub(super) use notes::{Mark, Notes};
pub(super) use room::Placed;
pub(super) use state::{Event, State};

use super::searcher::{Searcher, Steps};
use super::settings::InUse;
use super::shared::{Condition, News, Service, Shared, Slot};
use crate::network::{Component, Hop, Network};
use room::Tally;

/// The rounds that some destination has come to wait for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Wakes {
    pub urgent: bool,
    pub due: bool,
}

/// Which stored routes may have broken since they were last looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Suspects {
    None,
    Through(u16),
    All,
}

#[repr(C)] // What is used most lies at short offsets, which saves flash.
pub(super) struct Destinations<'m> {
    wakes: Wakes,
    /// Whether one may be using a route of its pair, although the shortest is wanted.
    is_any_off_tree: bool,
    /// Whether one is left with distrusted routes for want of room.
    has_waiting_distrust: bool,
    /// Whether routes in the pool may have edges that have been removed.
    has_removed: bool,
    /// One more than the highest node that was ever a destination.
    reach: u16,
    /// Where [`Destinations::next_changed`] goes on.
    next_to_list: u16,
    tally: Tally,
    notes: Notes<'m>,
    steps: Steps,
    pub shared: Shared<'m>,
}

impl<'m> Destinations<'m> {
    pub fn new(shared: Shared<'m>, notes: Notes<'m>) -> Self {
        Self {
            wakes: Wakes::default(),
            is_any_off_tree: false,
            has_waiting_distrust: false,
            has_removed: false,
            reach: 0,
            next_to_list: 0,
            tally: Tally::default(),
            notes,
            steps: Steps(0),
            shared,
        }
    }

    pub fn notes(&self) -> &Notes<'m> {
        &self.notes
    }

    pub fn steps(&self) -> u64 {
        self.steps.0
    }

    pub fn wakes(&self) -> Wakes {
        self.wakes
    }

    pub fn take_wakes(&mut self) -> Wakes {
        core::mem::take(&mut self.wakes)
    }

    pub fn apply(&mut self, node: u16, event: Event) {
        let old = self.notes.state(node);
        self.notes.apply(node, event);
        let new = self.notes.state(node);
        // One that was waiting already has its round to come, or is having its turn.
        self.wakes.urgent |= new.is_urgent() && !old.is_urgent();
        self.wakes.due |= new.is_due() && !old.is_due();
    }

    /// Has a round come back to the node, if it still waits after its turn.
    pub fn requeue(&mut self, node: u16) {
        self.wakes.urgent |= self.notes.state(node).is_urgent();
        self.wakes.due |= self.is_due(node);
    }

    /// A cramped destination is due as soon as there is room.
    pub fn is_due(&self, node: u16) -> bool {
        self.notes.state(node).is_due()
            || self.notes.wanted(node).is_some_and(|wanted| self.has_room_for(node, wanted))
    }

    /// Whether it has no route, although there may be one by a hyperarc, which no tree can give.
    pub fn lacks_route(&self, node: u16, network: &Network<'_>) -> bool {
        network.has_hyperarcs()
            && !self.shared.has_route(node, Slot::First)
            && !self.shared.has_route(node, Slot::Tree)
    }

    pub fn serve(&mut self, node: u16, is_served: bool) {
        self.reach = self.reach.max(node + 1);
        self.change_routes(node, &mut |shared, locked| shared.reset(locked, node, is_served));
        self.apply(node, if is_served { Event::Served } else { Event::Withdrawn });
    }

    /// Takes a bound that a search has just proven, if it is news.
    pub fn raise_bound(&mut self, node: u16, bound: u32) {
        if Some(bound) > self.notes.bound(node) {
            self.notes.set_bound(node, bound);
            self.notes.mark(node, Mark::PredatesLosses, false);
        }
    }

    /// Takes what a change has left of a bound.
    pub fn discount_bound(&mut self, node: u16, bound: u32) {
        self.notes.set_bound(node, bound);
    }

    /// Notes that all that is proven so far predates the losses to come.
    pub fn mark_bounds(&mut self) {
        (0..self.reach).for_each(|node| _ = self.notes.mark(node, Mark::PredatesLosses, true));
    }

    /// Notes that the node's route in a tree is about to change, or to go.
    pub fn note_rerouted(&mut self, node: u16, tree: Slot) {
        let Self { shared, notes, wakes, .. } = self;
        notes.mark(node, Mark::Rerouted, true);
        wakes.urgent = true;
        let is_shortest = shared.in_use == InUse::Shortest;
        if shared.is_served(node) && (is_shortest || !shared.has_route(node, Slot::First)) {
            notes.list(node);
        }
        // Any distrust was of the old route.
        if shared.service(node).distrusts(tree) && tree == shared.distrusted_tree(node) {
            // A root's traffic takes the new route at once. Any other planner first has to compare it with
            // the route in use.
            let prefer = |it: Service| if shared.is_root() { it.preferring(tree) } else { it };
            shared.change_service(node, &|it| prefer(it).with_distrust(tree, false));
        }
    }

    /// Whether [`Destinations::look_over`] has anything to do, short of a look for broken routes.
    pub fn needs_look(&self, node: u16) -> bool {
        self.notes.has(node, Mark::Rerouted) || self.shared.service(node).needs_listing()
    }

    /// Brings a destination up to date with all that has happened to it. No tree is broken.
    pub fn look_over(&mut self, node: u16, suspects: Suspects, searcher: &mut Searcher<'_>) {
        let is_rerouted = self.notes.mark(node, Mark::Rerouted, false);
        if !self.shared.is_served(node) {
            return;
        }
        if suspects != Suspects::None {
            self.drop_broken(node, suspects);
            if searcher.network.has_hyperarcs() {
                searcher.measure_stored(&self.shared, node);
            }
        }
        if is_rerouted {
            self.follow_tree(node);
        }
        if is_rerouted || suspects != Suspects::None || self.shared.service(node).has_distrust() {
            self.choose(node, searcher);
        }
        self.report(node);
    }

    fn drop_broken(&mut self, node: u16, suspects: Suspects) {
        let hops = self.shared.pool.hops(node);
        if let Suspects::Through(edge) = suspects {
            if hops.iter().all(|hop| Hop(hop.get()).edge() != edge) {
                return self.steps.add_scan(hops.len());
            }
        }
        self.steps.add(hops.len());
        if self.shared.is_broken(node, Slot::First) || self.shared.is_broken(node, Slot::Second) {
            self.change_routes(node, &mut |shared, locked| shared.drop_broken(locked, node));
            // A way round can do without its last resort, and a new pair might have a route that was lost.
            // A root trusts again only after a report, so it must not be left improvising without one.
            if !self.has_way_round(node) || self.shared.is_root() {
                self.apply(node, Event::LacksPair);
            }
            self.note_distrust(node);
        }
    }

    /// Whether it has been given a route that keeps off the distrusted ones, and can still rely on that.
    fn has_way_round(&self, node: u16) -> bool {
        self.notes.state(node) == State::Improvised
            && self.shared.has_route(node, Slot::First)
            && !self.shared.service(node).distrusts(Slot::First)
    }

    /// Draws the consequences of a new route in a tree.
    fn follow_tree(&mut self, node: u16) {
        match self.notes.state(node) {
            State::Unreachable => self.apply(node, Event::NewWay),
            State::Cramped => self.apply(node, Event::Outdated),
            _ => {}
        }
        if self.shared.service(node).has_distrust() {
            self.shared.lock.hold(|locked| self.shared.carry_distrust_over(locked, node));
            self.steps.add(self.shared.route(node, self.shared.tree_of(node)).len());
            self.note_distrust(node);
        }
    }

    /// Sees to the routes that the forwarding path has come to distrust.
    pub fn take_distrust(&mut self) {
        self.is_any_off_tree = true;
        for node in 0..self.reach {
            if self.shared.service(node).needs_listing() {
                self.note_distrust(node);
            }
        }
        self.steps.add_scan(self.reach.into());
    }

    /// Has the node get another route if all that it has are distrusted.
    pub fn note_distrust(&mut self, node: u16) {
        if self.shared.distrusts_all(node) {
            self.apply(node, Event::AllDistrusted);
        }
    }

    pub fn trust(&mut self, node: u16, searcher: &Searcher<'_>) {
        if self.shared.service(node).has_distrust() {
            self.shared.change_service(node, &Service::without_distrust);
            self.notes.list(node);
        }
        self.apply(node, Event::Trusted);
        self.choose(node, searcher);
    }

    /// Withdraws every route through an edge that is about to be removed.
    pub fn withdraw_edge(&mut self, edge: u16) {
        self.shared.set_condition(Component::Edge(edge), &|_| Condition::REMOVED);
        // The id may soon be another edge's. The pool's routes are dropped before that can happen.
        for &tree in self.shared.trees() {
            if let Some(child) = self.shared.child_by(edge, tree) {
                self.note_rerouted(child, tree);
                self.shared.lock.hold(|locked| self.shared.set_parent(locked, child, tree, None));
            }
        }
        self.has_removed = true;
        self.steps.add(1);
    }

    /// Drops every broken route now, so that the ids of removed edges can be used again.
    pub fn purge_removed(&mut self, suspects: Suspects, searcher: &Searcher<'_>) {
        (0..self.reach).for_each(|node| self.drop_broken(node, suspects));
        self.forget_removed(searcher);
    }

    /// Frees those ids, now that no stored route has a removed edge any more.
    pub fn forget_removed(&mut self, searcher: &Searcher<'_>) {
        if core::mem::take(&mut self.has_removed) {
            for edge in searcher.network.edge_slots().map(Component::Edge) {
                if self.shared.health.of(edge) == Condition::REMOVED {
                    self.shared.set_condition(edge, &|_| Condition::ABSENT);
                }
            }
            self.steps.add_scan(searcher.pass());
        }
    }

    /// Has what each pair shares be counted again.
    pub fn note_regrouped(&mut self) {
        (0..self.reach).for_each(|node| self.apply(node, Event::Regrouped));
        self.steps.add_scan(self.reach.into());
    }

    /// Lists the node as changed if its protection is not what it was, or if someone may have seen
    /// it otherwise. A change to its routes lists it where it is made.
    pub fn report(&mut self, node: u16) {
        let Self { shared, notes, .. } = self;
        let is_beyond_help = notes.is_beyond_help(node);
        if notes.mark(node, Mark::WasBeyondHelp, is_beyond_help) != is_beyond_help {
            notes.list(node);
        }
        if shared.service(node).needs_listing() {
            // The flag also shows whose distrust the news is about, so it stays until that is taken.
            shared.change_service(node, &|it| it.with_listing(shared.health.has(News::Distrust)));
            notes.list(node);
        }
    }

    pub fn next_changed(&mut self) -> Option<u16> {
        for _ in 0..self.reach {
            let node = self.next_to_list;
            self.next_to_list = if node + 1 < self.reach { node + 1 } else { 0 };
            if self.notes.mark(node, Mark::Changed, false) {
                return Some(node);
            }
        }
        None
    }
}
