//! The arcs of the paper's auxiliary hypergraph, generated as they are needed.

use super::order::Order;
use crate::network::Hop;
use crate::shortest::Dijkstra;

/// The hop that each route takes. Route 1 has `Hop::NONE` when it stands still.
pub(super) type Move = [Hop; 2];

/// The ways to take the topologically last open node off the frontiers. Route 0 holds it. If
/// route 1 does too, both leave it in one move, by different hops.
#[derive(Clone, Copy)]
pub(super) struct Moves {
    node: u16,
    both: bool,
    /// Where each route is in the node's list, and the hop that route 0 holds meanwhile.
    outward: [Hop; 2],
    held: Hop,
}

impl Moves {
    pub fn new(dijkstra: &Dijkstra<'_>, node: u16, both: bool) -> Self {
        Self { node, both, outward: [dijkstra.network.first_hop(node), Hop::NONE], held: Hop::NONE }
    }

    pub fn next(&mut self, order: &Order<'_>, dijkstra: &mut Dijkstra<'_>) -> Option<Move> {
        loop {
            match order.next_hop_into(dijkstra, self.node, &mut self.outward[1]) {
                Some(hop) if hop == self.held => continue,
                Some(hop) => return Some([self.held, hop]),
                None => {
                    self.held = order.next_hop_into(dijkstra, self.node, &mut self.outward[0])?
                }
            }
            if !self.both {
                return Some([self.held, Hop::NONE]);
            }
            self.outward[1] = dijkstra.network.first_hop(self.node);
        }
    }
}
