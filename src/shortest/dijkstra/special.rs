//! Off the hot path: hyperarcs, and edges that are in risk groups or may take a toll.

use super::{Arrival, Dijkstra, Direction};
use crate::memory::Checked;
use crate::network::Hop;
use crate::parts;
use crate::shortest::marks::DOWN;

impl Dijkstra<'_> {
    /// An edge with risk groups or a toll, or a hyperarc taken backwards.
    #[inline(never)] // Keeps the inner loop of a pass short.
    pub(super) fn follow_special(&mut self, hop: Hop, cost: u64) {
        let network = self.network;
        let cost = cost + self.price(hop);
        let far = if self.direction == Direction::Forward {
            network.head(hop)
        } else {
            network.tail(hop)
        };
        let is_useless = !network.is_hyperarc(hop.edge()) && cost >= self.cost_to(far);
        if is_useless || !self.is_open(hop, self.closed) {
            return;
        }
        if self.direction == Direction::Forward {
            self.arrive(far, cost, hop);
        } else if self.follows_chains() {
            // A tail that the tree did not pass, other than its root, keeps the hyperarc shut.
            let is_root =
                |this: &Self, tail| this.visits.at(tail).in_tree == Arrival::new(0, Hop::NONE);
            if network.tails(hop).all(|tail| is_root(self, tail) || self.is_passable(tail, DOWN)) {
                self.arrive(self.tail(hop), cost, hop);
            }
        } else {
            for tail in network.tails(hop) {
                self.arrive(tail, cost, hop);
            }
        }
    }

    pub(super) fn follows_chains(&self) -> bool {
        parts::CHAINS && self.follows_chains
    }

    /// The node before `hop` on a path or a chain.
    pub fn tail(&self, hop: Hop) -> u16 {
        if self.follows_chains() { self.last_tail(hop) } else { self.network.tail(hop) }
    }

    fn last_tail(&self, hop: Hop) -> u16 {
        self.network.tails(hop).max_by_key(|&tail| self.tree_cost(tail)).unwrap_or(0)
    }

    /// Follows each hyperarc of which `node` is the last tail to settle.
    #[inline(never)] // As above.
    pub(super) fn fire_hyperarcs(&mut self, node: u16) {
        let network = self.network;
        'hyperarcs: for hop in network.hyperarcs_from(node) {
            self.steps += 1;
            let mut slowest = 0;
            for tail in network.tails(hop) {
                let Some(cost) = self.settled_cost(tail) else { continue 'hyperarcs };
                slowest = slowest.max(cost);
            }
            if self.is_open(hop, self.closed) {
                self.arrive(network.head(hop), slowest + self.price(hop), hop);
            }
        }
    }
}
