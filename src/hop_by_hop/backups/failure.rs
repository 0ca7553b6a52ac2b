//! What fails with the primary in hand, and whether a segment can meet that.
//!
//! A stretch of a shortest route after the failure is safe as one segment if it costs less than every walk
//! between its ends that passes the failure. Such walks pass the source, the neighbour or "the rest", and
//! a pass to and from each of those gives their least cost for all pairs of ends at once.
//!
//! No safe stretch returns to the source, so a walk by the source stands for one over any of its edges.
//! The rest is taken as one place. That is exact for a medium or a single link. For a larger risk group it
//! errs towards another segment, which can take a backup beyond a limit on those.

use super::run::Work;
use crate::hop_by_hop::pass::{NEVER, seed};
use crate::memory::Checked;
use crate::network::{ElementIndex, Groups, Hop, NONE};
use crate::query::Rule;

/// The protections, the best first.
const LEVELS: [Rule; 4] = [Rule::NodeAndRisk, Rule::LinkAndRisk, Rule::Node, Rule::Link];

/// A place in [`LEVELS`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(pub u8);

impl Level {
    pub const NONE: Self = Self(LEVELS.len() as u8);

    pub fn of(covers_nodes: bool, covers_risks: bool) -> Self {
        Self(2 * u8::from(!covers_risks) + u8::from(!covers_nodes))
    }

    pub fn rule(self) -> Option<Rule> {
        LEVELS.get(usize::from(self.0)).copied()
    }

    pub fn covers_nodes(self) -> bool {
        self.rule().is_some_and(Rule::covers_nodes)
    }

    pub fn covers_risks(self) -> bool {
        self.rule().is_some_and(Rule::covers_risks)
    }
}

impl Work<'_> {
    /// The level to try after the present one.
    pub(super) fn lower_level(&self) -> Level {
        let level = self.run.level;
        if level.covers_nodes() {
            Level::of(false, level.covers_risks())
        } else if self.heeds_risks() {
            Level::of(self.run.protect.covers_nodes(), false)
        } else {
            Level::NONE
        }
    }

    /// Whether risk groups add to the failure at the present level.
    pub(super) fn heeds_risks(&self) -> bool {
        self.run.is_risky() && self.run.level.covers_risks()
    }

    /// Marks every edge and node that shares a risk group with the primary, but the source.
    pub(super) fn mark_risks(&mut self) {
        let network = self.graph.network;
        let numbering = network.numbering();
        let at_risk = &mut *self.tables.at_risk;
        at_risk.fill(0);
        self.graph.for_each_group(self.run.primary, &mut |it| at_risk.put(numbering.group(it), 1));
        let mut mark = |element, mut groups: Groups<'_>| {
            let is_member = groups.any(|group| at_risk.at(numbering.group(group)) != 0);
            at_risk.put(element, is_member.into());
        };
        for edge in network.edge_slots() {
            mark(ElementIndex(edge.into()), network.groups(edge));
        }
        for node in (0..self.graph.nodes()).filter(|&node| node != self.run.source) {
            mark(numbering.node(node), network.node_groups(node));
        }
        self.pass.steps += numbering.elements() as u32;
    }

    /// Whether the hop or its head has been marked. A packet cannot choose among the ways off a LAN to one
    /// router, so those count as one.
    pub(super) fn is_at_risk(&self, hop: Hop) -> bool {
        let network = self.graph.network;
        let is_marked = |element: ElementIndex| self.tables.at_risk.at(element) != 0;
        let is_hit = |hop| is_marked(ElementIndex::edge(hop));
        is_hit(hop)
            || is_marked(network.numbering().node(network.head(hop)))
            || network.is_medium(network.tail(hop)) && self.graph.any_parallel(hop, &is_hit)
    }

    /// Whether the failure at the present level takes this hop.
    pub(super) fn has_failed(&self, hop: Hop) -> bool {
        let primary = self.run.primary;
        let head = self.graph.network.head(hop);
        hop.edge() == primary.entry.edge()
            || head == self.graph.medium(primary)
            || self.run.level.covers_nodes() && head == self.graph.neighbour(primary)
            || self.heeds_risks() && self.is_at_risk(hop)
    }

    /// Whether more has failed than the source's edges and the neighbour.
    pub(super) fn has_rest(&self) -> bool {
        self.heeds_risks() || self.graph.medium(self.run.primary) != NONE
    }

    /// Readies the passes to and from the rest. Without risk groups, that is the same at every level.
    pub(super) fn seed_rest(&mut self) {
        let graph = self.graph;
        let has_own_detour = self.heeds_risks() && self.run.level.covers_nodes();
        let neighbour = if has_own_detour { graph.neighbour(self.run.primary) } else { NONE };
        self.tables.by_rest.to.fill(NEVER);
        self.tables.by_rest.from.fill(NEVER);
        for hop in graph.all_hops() {
            let ends @ [tail, head] = [graph.network.tail(hop), graph.network.head(hop)];
            let is_rest = head == graph.medium(self.run.primary)
                || self.heeds_risks() && self.is_at_risk(hop);
            if is_rest && !ends.iter().any(|&end| end == self.run.source || end == neighbour) {
                seed(self.tables.by_rest.to, tail, graph.weight(hop));
                seed(self.tables.by_rest.from, head, 0);
            }
        }
        self.count_scan(2 * graph.network.edge_slots().len());
    }

    /// A cost below which no walk from `start` to `end` meets the failure.
    pub(super) fn safe_below(&self, start: u16, end: u16) -> u64 {
        let tables = &self.tables;
        let neighbour = self.graph.neighbour(self.run.primary);
        let allows_transit = |node| self.graph.network.allows_transit(node);
        let detours = [
            (allows_transit(self.run.source), &tables.by_source),
            (self.run.level.covers_nodes() && allows_transit(neighbour), &tables.by_neighbour),
            (self.has_rest(), &tables.by_rest),
        ];
        let mut least = u64::MAX;
        for (counts, detour) in detours {
            if counts {
                least = least.min(detour.between(start, end));
            }
        }
        least
    }
}
