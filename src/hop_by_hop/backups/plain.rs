//! Loop-free alternates, for destinations whose shortest backup needs segments.
//!
//! Such destinations wait, each with its primary, until a *sweep* serves them all with one pass from each
//! neighbour. What fails with a primary lies on a shortest route to its destination, so the costs from the
//! source say what a walk through it would cost. Only risk groups need a further pass.

use bytemuck::{Pod, Zeroable};

use super::failure::Level;
use super::run::Work;
use crate::hop_by_hop::graph::Way;
use crate::hop_by_hop::pass::{NEVER, seed};
use crate::hop_by_hop::steering::Leg;
use crate::memory::Checked;
use crate::network::NONE;

/// A destination that waits for a sweep, with the best alternate so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Waiting {
    pub cost: u32,
    /// `Way::NONE` if it does not wait.
    pub primary: Way,
    alternate: Way,
    level: u8,
    unused: [u8; 3],
}

impl Waiting {
    pub const NONE: Self = Self::new(Way::NONE);

    pub const fn new(primary: Way) -> Self {
        Self { cost: NEVER, primary, alternate: Way::NONE, level: Level::NONE.0, unused: [0; 3] }
    }

    pub fn is_some(self) -> bool {
        self.primary != Way::NONE
    }

    pub fn level(self) -> Level {
        Level(self.level)
    }
}

impl Work<'_> {
    /// Whether any destination waits with a primary that has another edge than `alternate`.
    pub(super) fn could_serve(&mut self, alternate: Way) -> bool {
        self.count_scan(self.tables.waiting.len());
        self.tables.waiting.iter().any(|it| it.is_some() && it.primary.entry != alternate.entry)
    }

    /// Readies a pass for the cheapest walks from the alternate's neighbour that meet the risk groups of the
    /// primary in hand. They take the place of the costs to that primary's neighbour.
    pub(super) fn seed_risks(&mut self, alternate: Way) {
        let graph = self.graph;
        self.tables.by_neighbour.to.fill(NEVER);
        for hop in graph.all_hops() {
            let tail = graph.network.tail(hop);
            if self.is_at_risk(hop) && graph.passes(tail, graph.neighbour(alternate)) {
                let cost = self.tables.costs.at(tail).saturating_add(graph.weight(hop));
                seed(self.tables.by_neighbour.to, graph.network.head(hop), cost);
            }
        }
        self.count_scan(2 * graph.network.edge_slots().len());
    }

    /// Offers an alternate to all that wait. The costs are those from its neighbour.
    pub(super) fn offer_alternate(&mut self, alternate: Way) {
        let graph = self.graph;
        let is_at_risk = self.run.is_risky()
            && graph.hops_of(alternate).iter().flatten().any(|&hop| self.is_at_risk(hop));
        let first_cost = graph.cost(alternate);
        for sink in 0..graph.nodes() {
            let waiting = self.tables.waiting.at(sink);
            if !waiting.is_some() {
                continue;
            }
            let level = self.level_of(alternate, is_at_risk, waiting.primary, sink);
            let cost = first_cost + u64::from(self.tables.costs.at(sink));
            if level != Level::NONE && (level, cost) < (waiting.level(), waiting.cost.into()) {
                let cost = cost.min(NEVER.into()) as u32;
                self.tables
                    .waiting
                    .put(sink, Waiting { cost, alternate, level: level.0, ..waiting });
            }
        }
        self.count_scan(graph.nodes().into());
    }

    /// The best protection that an alternate gives `sink`, of what was asked.
    fn level_of(&self, alternate: Way, is_at_risk: bool, primary: Way, sink: u16) -> Level {
        let graph = self.graph;
        let tables = &self.tables;
        let start = graph.neighbour(alternate);
        let cost = tables.costs.at(sink);
        // `node` lies on a shortest route from the source to the sink.
        let avoids = |node: u16| {
            let onwards = tables.by_source.from.at(sink) - tables.by_source.from.at(node);
            let is_passed = u64::from(tables.costs.at(node)) + u64::from(onwards) <= cost.into();
            node != sink && !(is_passed && graph.passes(node, start))
        };
        let medium = graph.medium(primary);
        let avoids_link = alternate.entry != primary.entry
            && if medium == NONE {
                avoids(self.run.source)
            } else {
                graph.medium(alternate) != medium && avoids(medium)
            };
        if cost == NEVER || !graph.passes(start, sink) || !avoids_link {
            return Level::NONE;
        }
        // Those that wait with other primaries than the one in hand have no risk groups.
        let meets_risks = self.run.is_risky()
            && primary == self.run.primary
            && (is_at_risk || tables.by_neighbour.to.at(sink) <= cost);
        let asked = self.run.protect;
        Level::of(
            asked.covers_nodes() && avoids(graph.neighbour(primary)),
            asked.covers_risks() && !meets_risks,
        )
    }

    /// Writes out the alternate that a sweep has chosen, and returns how many legs it has.
    pub(super) fn write_plain_legs(&mut self, sink: u16, waiting: Waiting) -> usize {
        if waiting.alternate == Way::NONE {
            return 0;
        }
        let neighbour = self.graph.neighbour(waiting.alternate);
        self.legs().put(0_usize, Leg::by_edge(waiting.alternate.entry, neighbour));
        self.legs().put(1_usize, Leg::to_node(sink));
        if neighbour == sink { 1 } else { 2 }
    }
}
