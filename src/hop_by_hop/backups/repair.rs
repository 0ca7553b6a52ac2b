//! The shortest routes after a failure, each with its segments.
//!
//! One pass finds both. A route's last segment goes on for as long as it is safe, and among routes of equal
//! cost a node keeps the one with the fewest segments, and then with the most room to go on.

use core::cmp::Ordering;

use bytemuck::{Pod, Zeroable};

use super::run::Work;
use crate::hop_by_hop::pass::start_at;
use crate::hop_by_hop::steering::Leg;
use crate::memory::Checked;
use crate::network::Hop;
use crate::shortest::Direction;

/// The last leg of the route to a node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Label {
    /// The router at which it starts.
    start: u16,
    /// The hop by which the route left the last router before this node.
    hop: Hop,
    /// How many legs the route has, the first hop included.
    legs: u16,
    /// 1 if it is a node segment, and 0 if it is just `hop`.
    is_node: u16,
}

impl Label {
    pub fn segments(self) -> u32 {
        u32::from(self.legs).saturating_sub(1)
    }

    pub fn is_plain(self) -> bool {
        self.segments() <= self.is_node.into()
    }
}

impl Work<'_> {
    /// Runs the pass until `wanted` nodes that need a backup have their labels.
    pub(super) fn repair(&mut self, mut wanted: usize) {
        let graph = self.graph;
        let source = self.run.source;
        start_at(self.tables.costs, source);
        self.tables.labels.put(source, Label::zeroed());
        self.pass.begin(self.tables.costs);
        while let Some(node) = self.pass.settle_next() {
            wanted -= usize::from(self.tables.needs.at(node).is_for_repair());
            if wanted == 0 {
                break;
            }
            for (hop, head) in graph.hops(node, Direction::Forward) {
                if graph.passes(node, source) && !self.has_failed(hop) {
                    self.extend(node, hop, head);
                }
            }
        }
    }

    fn extend(&mut self, tail: u16, hop: Hop, head: u16) {
        let cost = self.tables.costs.at(tail).saturating_add(self.graph.weight(hop));
        let order = self.pass.offer(self.tables.costs, head, cost);
        if order == Ordering::Greater {
            return;
        }
        let is_on_lan = self.graph.network.is_medium(tail);
        let label =
            self.label_by(if is_on_lan { self.tables.labels.at(tail).hop } else { hop }, head);
        if order == Ordering::Less || self.is_better(label, self.tables.labels.at(head), head) {
            self.tables.labels.put(head, label);
        }
    }

    /// The label of `end`, if its route leaves the last router by `hop`.
    fn label_by(&self, hop: Hop, end: u16) -> Label {
        let router = self.graph.network.tail(hop);
        let before = self.tables.labels.at(router);
        if before.is_node != 0 && self.room(before.start, end) > 0 {
            return Label { hop, ..before };
        }
        let is_node = router != self.run.source && self.room(router, end) > 0;
        Label { start: router, hop, legs: before.legs + 1, is_node: is_node.into() }
    }

    /// By how much a segment from `start` to `end` is safe, or 0.
    fn room(&self, start: u16, end: u16) -> u64 {
        let cost = self.tables.costs.at(end) - self.tables.costs.at(start);
        self.safe_below(start, end).saturating_sub(cost.into())
    }

    fn is_better(&self, label: Label, other: Label, end: u16) -> bool {
        let room = |it: Label| if it.is_node != 0 { self.room(it.start, end) } else { 0 };
        label.legs < other.legs || label.legs == other.legs && room(label) > room(other)
    }

    /// Writes out the route to a node that has its label, and returns how many legs it has.
    pub(super) fn write_legs(&mut self, mut node: u16) -> usize {
        let count = self.tables.labels.at(node).legs.into();
        for at in (0..count).rev() {
            let label = self.tables.labels.at(node);
            let leg =
                if label.is_node != 0 { Leg::to_node(node) } else { Leg::by_edge(label.hop, node) };
            self.legs().put(at, leg);
            node = label.start;
        }
        count
    }
}
