//! Reading a route off a finished pass, and finding the cost of one that is given.

use super::paths::reverse;
use super::queue::REFUSED;
use super::{Dijkstra, Direction, Paths, Terminals};
use crate::memory::Checked;
use crate::network::Hop;

impl Dijkstra<'_> {
    /// The route that [`Dijkstra::shortest`] has just found.
    pub fn trace(&mut self, ends: Terminals, cost: u64, paths: &mut Paths<'_>, slot: usize) {
        paths.restart(slot, cost);
        if self.network.has_hyperarcs() {
            self.trace_forward_pass(ends, paths, slot);
        } else {
            let mut node = ends.source;
            while node != ends.sink {
                node = self.extend(node, paths, slot);
            }
        }
        self.steps += paths.len(slot);
    }

    /// Adds the hop by which a backward pass leads on from `node`, and returns its head.
    pub fn extend(&self, node: u16, paths: &mut Paths<'_>, slot: usize) -> u16 {
        let hop = self.hop_to(node);
        paths.push(slot, hop);
        self.network.head(hop)
    }

    /// Every tail settled before its head. So, going through the settled nodes from the latest,
    /// each is met after all that need it, and the hops come out in reverse order of use.
    fn trace_forward_pass(&mut self, ends: Terminals, paths: &mut Paths<'_>, slot: usize) {
        const NEEDED: u16 = REFUSED - 1;
        self.queue.positions.put(ends.sink, NEEDED);
        for back in 0..self.queue.settled().len() {
            let node = self.queue.settled().at(back).node();
            if self.queue.positions.at(node) == NEEDED && node != ends.source {
                let hop = self.hop_to(node);
                paths.push(slot, hop);
                for tail in self.network.tails(hop) {
                    self.queue.positions.put(tail, NEEDED);
                }
            }
        }
        reverse(paths.hops_mut(slot));
    }

    /// The route to the sink in a tree that grew from its source alone.
    pub fn trace_tree(&mut self, ends: Terminals, paths: &mut Paths<'_>, slot: usize) {
        let mut node = ends.sink;
        paths.restart(slot, self.tree_cost(node));
        while node != ends.source {
            let hop = self.visits.at(node).in_tree.hop();
            paths.push(slot, hop);
            node = self.tail(hop);
        }
        reverse(paths.hops_mut(slot));
        self.steps += paths.len(slot);
    }

    /// What a route costs at today's weights.
    pub fn measure(&mut self, source: u16, hops: &mut dyn Iterator<Item = Hop>) -> u64 {
        let network = self.network;
        if !network.has_hyperarcs() {
            return hops
                .inspect(|_| self.steps += 1)
                .map(|hop| u64::from(network.weight(hop)))
                .sum();
        }
        let horizon = core::mem::take(&mut self.horizon);
        self.begin(Direction::Forward, 0);
        self.start_at(source);
        let mut cost = 0;
        for hop in hops {
            self.steps += 1;
            let tails = network.tails(hop).map(|tail| self.visits.at(tail).latest.cost());
            cost = tails.fold(0, u64::max) + u64::from(network.weight(hop));
            self.arrive(network.head(hop), cost, hop);
        }
        self.horizon = horizon;
        cost
    }
}
