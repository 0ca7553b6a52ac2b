//! Reading a route off a finished pass, and finding the cost of one that is given.

use super::queue::REFUSED;
use super::{Dijkstra, Direction, PathBuf, Terminals};
use crate::memory::Checked;
use crate::network::Hop;

impl Dijkstra<'_> {
    /// The route that [`Dijkstra::shortest`] has just found.
    pub fn trace(&mut self, ends: Terminals, cost: u64, path: &mut PathBuf<'_>) {
        path.restart(cost);
        if self.network.has_hyperarcs() {
            self.trace_forward_pass(ends, path);
        } else {
            let mut node = ends.source;
            while node != ends.sink {
                node = self.extend(node, path);
            }
        }
        self.steps += path.extent.len;
    }

    /// Adds the hop by which a backward pass leads on from `node`, and returns its head.
    pub fn extend(&self, node: u16, path: &mut PathBuf<'_>) -> u16 {
        let hop = self.hop_to(node);
        path.push(hop);
        self.network.head(hop)
    }

    /// Every tail settled before its head. So, going through the settled nodes from the latest,
    /// each is met after all that need it, and the hops come out in reverse order of use.
    fn trace_forward_pass(&mut self, ends: Terminals, path: &mut PathBuf<'_>) {
        const NEEDED: u16 = REFUSED - 1;
        self.queue.set_place(ends.sink, NEEDED);
        for back in 0..self.queue.settled().len() {
            let node = self.queue.settled().at(back) as u16;
            if self.queue.place(node) == NEEDED && node != ends.source {
                let hop = self.hop_to(node);
                path.push(hop);
                for tail in self.network.tails(hop) {
                    self.queue.set_place(tail, NEEDED);
                }
            }
        }
        path.reverse();
    }

    /// The route to the sink in a tree that grew from its source alone.
    pub fn trace_tree(&mut self, ends: Terminals, path: &mut PathBuf<'_>) {
        let mut node = ends.sink;
        path.restart(self.tree_cost(node));
        while node != ends.source {
            let hop = self.visits.at(node).in_tree.hop();
            path.push(hop);
            node = self.tail(hop);
        }
        path.reverse();
        self.steps += path.extent.len;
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
