//! Keeps each destination's lower bound true when the network gets better.
//!
//! A loss or a rise in weight leaves every bound true. This part notes the gains, and gathers the
//! [`Evidence`] for what they leave of each. Where a link has only returned, a bound that was found before
//! it went down needs none.

mod drift;
mod evidence;
#[cfg(test)]
mod tests;

use super::destinations::{Destinations, Event, Mark, State};
use super::searcher::{Searcher, narrow};
use crate::memory::{Arena, Checked};
use crate::network::{Capacity, Component, Hop, NONE, Network};
use crate::search::Scratch;
use crate::shortest::{Dijkstra, Direction, INFINITE};
use drift::{Drift, Drifts};
use evidence::Evidence;

/// What has changed since the bounds were last brought up to date.
pub(super) struct Bounds<'m> {
    ways: Ways,
    has_rises: bool,
    /// No edge that a route can use has drifted further, unless there are new ways.
    worst: Drift,
    losses: Losses,
    /// All falls in weight together.
    fall: u32,
    drifts: Drifts<'m>,
}

/// The nodes and edges that routes could not use before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ways {
    None,
    /// They are all among the latest losses.
    Returned,
    New,
}

/// The *latest losses* are what has gone down since the bounds that predate them were marked so. The
/// edges among them have no drift. Any other edge that is out of use has an unknown one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Losses {
    /// There are none, or no bound is known to predate them.
    Forgotten,
    /// A further loss joins them.
    Growing,
    /// Some have returned, so a further loss starts afresh.
    Ending,
}

impl<'m> Bounds<'m> {
    pub const fn bytes(capacity: Capacity) -> usize {
        Drifts::bytes(capacity)
    }

    pub fn carve(arena: &mut Arena<'m>, capacity: Capacity) -> Self {
        Self {
            ways: Ways::None,
            has_rises: false,
            worst: Drift::NONE,
            losses: Losses::Forgotten,
            fall: 0,
            drifts: Drifts::carve(arena, capacity),
        }
    }

    pub fn has_new_ways(&self) -> bool {
        self.ways != Ways::None
    }

    pub fn has_new_weights(&self) -> bool {
        self.has_rises || self.fall > 0
    }

    pub fn is_outdated(&self) -> bool {
        self.has_new_ways() || self.has_new_weights()
    }

    fn has_gains(&self) -> bool {
        self.has_new_ways() || self.fall > 0
    }

    fn has_only_returns(&self) -> bool {
        self.ways != Ways::New && self.fall == 0
    }

    /// Notes the weights that an edge is about to get. Returns whether they differ from its own.
    pub fn note_weights(&mut self, network: &Network<'_>, edge: u16, weights: [u32; 2]) -> bool {
        let mut drift = Drift::LEAST;
        let mut fall = 0;
        let mut has_risen = false;
        for side in 0..if network.is_one_way(edge) { 1 } else { 2 } {
            let old = network.weight(Hop(Hop::forward(edge).0 + side));
            let new = weights.at(side);
            drift = drift.max(Drift::between(old, new));
            fall = fall.max(old.saturating_sub(new));
            has_risen |= new > old;
        }
        if !has_risen && fall == 0 {
            return false;
        }
        self.worst = self.worst.max(self.drifts.add(edge, drift));
        self.fall = self.fall.saturating_add(fall);
        self.has_rises |= has_risen;
        true
    }

    /// Notes an edge that is new, or a node that routes may now pass.
    pub fn note_new_way(&mut self, component: Component, searcher: &mut Searcher<'_>) {
        self.ways = Ways::New;
        if let Component::Edge(edge) = component {
            self.drifts.set(edge, Drift::UNKNOWN);
        }
        self.note_return(component, searcher);
    }

    /// Notes a node or an edge that is up again.
    pub fn note_return(&mut self, component: Component, searcher: &mut Searcher<'_>) {
        let network = &searcher.network;
        let mut edges = 0;
        let mut note = |edge| {
            edges += 1;
            if network.is_usable(edge) {
                let is_latest =
                    self.losses != Losses::Forgotten && self.drifts.of(edge) == Drift::NONE;
                self.ways = self.ways.max(if is_latest { Ways::Returned } else { Ways::New });
                self.drifts.set(edge, Drift::UNKNOWN);
            }
        };
        match component {
            Component::Edge(edge) => note(edge),
            Component::Node(node) => network.edges_at(node).for_each(note),
        }
        searcher.steps.add_scan(edges);
    }

    /// Notes that something is about to go down.
    pub fn note_loss(&mut self, searcher: &mut Searcher<'_>, destinations: &mut Destinations<'_>) {
        if core::mem::replace(&mut self.losses, Losses::Growing) == Losses::Growing {
            return;
        }
        if self.has_new_ways() {
            // They were among the losses before these, which not every bound predates.
            self.ways = Ways::New;
        }
        destinations.mark_bounds();
        self.set_drifts(&searcher.network, false, Drift::UNKNOWN);
        searcher.steps.add_scan(searcher.pass());
    }

    /// Lowers the bounds that the changes can affect, and makes those destinations due. The engine is
    /// idle. If it `is_hurried` it saves a pass, which leaves the bounds lower.
    pub fn update(
        &mut self,
        searcher: &mut Searcher<'_>,
        destinations: &mut Destinations<'_>,
        is_hurried: bool,
    ) {
        let source = destinations.shared.source;
        let nodes = searcher.nodes();
        // With hyperarcs the cheapest way through an edge is no bound, so a gain may affect all.
        let is_screened = self.has_gains() && !searcher.network.has_hyperarcs();
        let has_credits =
            is_screened && !is_hurried && !self.has_new_ways() && self.worst < Drift::UNKNOWN;
        searcher.aim_at(source);
        searcher.in_workspace(&mut |work, stages| {
            if is_screened {
                stages.complete_tree(work);
            }
            let Scratch { dijkstra, words: credits, .. } = work.scratch();
            if has_credits {
                self.drifts.find_credits(dijkstra, source, self.worst);
                (0..nodes).for_each(|node| credits.put(node, narrow(dijkstra.cost_to(node))));
            }
            if is_screened {
                self.find_ways_through(dijkstra, source);
            }
            for node in 0..nodes {
                let is_spared = !self.has_gains()
                    || self.has_only_returns()
                        && destinations.notes().has(node, Mark::PredatesLosses);
                let through = if is_screened { dijkstra.cost_to(node) } else { 0 };
                let credit = Some(credits.at(node)).filter(|&it| has_credits && it < u32::MAX);
                let evidence = Evidence {
                    through: (!is_spared && through < INFINITE).then_some(narrow(through)),
                    fall: (!self.has_new_ways()).then_some(self.fall),
                    credit: credit.map(|credit| (credit, self.worst)),
                };
                self.discount(node, evidence, destinations);
            }
        });
        searcher.steps.add(nodes.into());
        searcher.steps.add_scan(2 * searcher.pass());
        self.start_afresh(&searcher.network);
    }

    /// Runs a pass from the improved edges, which gives the cheapest way through one to each node.
    fn find_ways_through(&self, dijkstra: &mut Dijkstra<'_>, source: u16) {
        let network = dijkstra.network;
        dijkstra.begin(Direction::Forward, 0);
        dijkstra.horizon = 0;
        for hop in (0..2 * network.edge_slots().end).map(Hop) {
            if self.drifts.of(hop.edge()) > Drift::NONE && network.leads_on(hop, source) {
                let cost = dijkstra.tree_cost(network.tail(hop)) + u64::from(network.weight(hop));
                dijkstra.arrive(network.head(hop), cost, hop);
            }
        }
        dijkstra.run(NONE);
    }

    /// Lowers one destination's bound, and moves its state on.
    fn discount(&self, node: u16, evidence: Evidence, destinations: &mut Destinations<'_>) {
        let may_gain = evidence.through.is_some();
        let old = destinations.notes().bound(node);
        let new = old.map(|bound| evidence.leaves_of(bound));
        if let Some(bound) = new {
            destinations.discount_bound(node, bound);
        }
        if may_gain && self.has_new_ways() {
            let notes = destinations.notes();
            if notes.overlap(node) > 0 || notes.state(node) == State::Unreachable {
                destinations.apply(node, Event::NewWay);
            }
            destinations.note_distrust(node);
        }
        let notes = destinations.notes();
        let may_be_beaten = if notes.state(node) == State::Good { new < old } else { may_gain };
        // A search is wasted on one that lacks the room for even half of what it wants.
        let may_fit =
            notes.wanted(node).is_none_or(|it| destinations.has_room_for(node, it.div_ceil(2)));
        if (self.has_rises || may_be_beaten) && may_fit {
            destinations.apply(node, Event::Outdated);
        }
    }

    fn start_afresh(&mut self, network: &Network<'_>) {
        self.losses = match self.losses {
            Losses::Growing if !self.has_gains() => Losses::Growing,
            Losses::Growing | Losses::Ending if self.has_only_returns() => Losses::Ending,
            _ => Losses::Forgotten,
        };
        self.ways = Ways::None;
        self.has_rises = false;
        self.worst = Drift::NONE;
        self.fall = 0;
        self.set_drifts(network, true, Drift::NONE);
    }

    /// Gives this drift to the edges that routes can use, or else to those that they cannot.
    fn set_drifts(&mut self, network: &Network<'_>, is_usable: bool, drift: Drift) {
        for edge in network.edge_slots() {
            if self.drifts.of(edge) != drift && network.is_usable(edge) == is_usable {
                self.drifts.set(edge, drift);
            }
        }
    }
}
