//! A shortest-route pass that leaves its costs in a table, so that several can be compared.

use core::cmp::Ordering;

use super::graph::Graph;
use crate::memory::Checked;
use crate::shortest::{Direction, Entry, Queue, SETTLED};

/// The cost of a node that no route reaches, or none that costs at most
/// [`Route::MAX_COST`](crate::Route::MAX_COST).
pub(super) const NEVER: u32 = u32::MAX;
/// Stands in for a position until a node is in the queue.
const UNSEEN: u16 = SETTLED - 1;

pub(super) struct Pass<'a> {
    pub graph: Graph<'a>,
    pub queue: Queue<'a>,
    /// A pass takes one for each node that it settles, and at most one for each edge.
    pub steps: u32,
    /// Whether the latest pass has reached a node only at a cost that does not fit.
    pub has_overflowed: bool,
}

impl<'a> Pass<'a> {
    /// The bytes that its queue takes for each node.
    pub const NODE_BYTES: usize = size_of::<Entry>() + size_of::<u16>();

    pub fn new(graph: Graph<'a>, entries: &'a mut [Entry], positions: &'a mut [u16]) -> Self {
        Self { graph, queue: Queue::new(entries, positions), steps: 0, has_overflowed: false }
    }

    /// Finds the costs from `origin` to every node, or backwards to it.
    pub fn run_from(&mut self, costs: &mut [u32], origin: u16, direction: Direction) {
        start_at(costs, origin);
        self.run(costs, origin, direction);
    }

    /// Goes on from every node that has a cost. Only `origin`, if there is one, need not allow transit.
    pub fn run(&mut self, costs: &mut [u32], origin: u16, direction: Direction) {
        self.begin(costs);
        while let Some(node) = self.settle_next() {
            if self.graph.passes(node, origin) {
                for (hop, far) in self.graph.hops(node, direction) {
                    self.offer(costs, far, costs.at(node).saturating_add(self.graph.weight(hop)));
                }
            }
        }
    }

    /// Queues every node that has a cost.
    pub fn begin(&mut self, costs: &[u32]) {
        self.has_overflowed = false;
        self.queue.clear();
        self.queue.positions.fill(UNSEEN);
        for (node, &cost) in costs.iter().enumerate().filter(|(_, cost)| **cost != NEVER) {
            let at = self.queue.grow();
            self.queue.lower(at, Entry::new(cost.into(), node as u16));
        }
    }

    /// The nearest node that is not settled yet.
    pub fn settle_next(&mut self) -> Option<u16> {
        let entry = self.queue.pop();
        self.has_overflowed |= entry.cost() == NEVER.into();
        self.steps += 1;
        (entry.cost() < NEVER.into()).then_some(entry.node())
    }

    /// Offers a node a cost, and says how that compares with what it had. For one that is settled, any cost
    /// is greater.
    pub fn offer(&mut self, costs: &mut [u32], node: u16, cost: u32) -> Ordering {
        let (at, order) = match self.queue.positions.at(node) {
            SETTLED => return Ordering::Greater,
            UNSEEN => (self.queue.grow(), Ordering::Less),
            at => (at.into(), cost.cmp(&costs.at(node))),
        };
        self.steps += 1;
        if order == Ordering::Less {
            costs.put(node, cost);
            self.queue.lower(at, Entry::new(cost.into(), node));
        }
        order
    }
}

/// Readies a table for a pass from one node.
pub(super) fn start_at(costs: &mut [u32], origin: u16) {
    costs.fill(NEVER);
    costs.put(origin, 0);
}

/// Has a pass start at `node` with at most this cost.
pub(super) fn seed(costs: &mut [u32], node: u16, cost: u32) {
    costs.put(node, cost.min(costs.at(node)));
}
