//! The uses of a pass that only labels have.

use crate::memory::Total;
use crate::network::NONE;
use crate::search::INFINITE;
use crate::search::queue::REFUSED;
use crate::search::shortest::{Direction, Pass};
use crate::search::trace::Trace;

impl Pass<'_> {
    pub(super) fn node_count(&self) -> usize {
        self.visits.len()
    }

    /// Reports each node with its cost from the source, or `None` if no route goes on from it.
    pub(super) fn survey(&mut self, mut report: impl FnMut(u16, Option<u64>)) {
        let horizon = core::mem::take(&mut self.horizon);
        self.begin(self.problem.source, Direction::Forward, 0);
        self.run(self.problem.sink, INFINITE);
        self.queue.set_place(self.problem.sink, REFUSED);
        self.run(NONE, INFINITE);
        for node in 0..self.node_count() as u16 {
            report(node, self.settled_cost(node));
        }
        self.horizon = horizon;
    }

    /// Sets the cost of `route` from its hops.
    pub(super) fn measure(&mut self, route: &mut Trace<'_>) {
        let network = self.problem.network;
        self.begin(self.problem.source, Direction::Forward, 0);
        let mut cost = 0;
        for &hop in route.hops() {
            let tails = network
                .tails(hop)
                .map(|tail| self.visits.at(tail).latest.cost() - self.estimate(tail));
            cost = tails.fold(0, u64::max) + u64::from(network.weight(hop));
            self.arrive(network.head(hop), cost, hop);
        }
        route.cost = cost;
        self.steps += route.len as u32;
    }
}
