//! Sorting a network by a depth-first search back from the sink, which ranks a node once the tails of all
//! its edges are ranked. That is also when its cost is known, so what the source does not reach is left out.

use bytemuck::{Pod, Zeroable};

use super::{Acyclic, Choice, Order, Stop, Way};
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Terminals};

/// In place of a rank: the search has not met the node, or it is on the stack, or no route can use it.
const UNSEEN: u16 = NONE;
const OPEN: u16 = NONE - 1;
const USELESS: u16 = NONE - 2;

/// A node on the stack, and the place in its list of hops.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Frame {
    node: u16,
    outward: Hop,
}

impl Acyclic<'_> {
    /// Sorts what lies between the ends, and fills [`Table::Root`](super::Table::Root). `None` if it meets
    /// a cycle, or finds no route.
    pub fn sort(&mut self, dijkstra: &mut Dijkstra<'_>, ends: Terminals) -> Option<()> {
        let order = &mut self.order;
        let network = order.network;
        let (root, rest) = self.tables.split_at_mut_checked(order.ranks.len())?;
        let stack: &mut [Frame] = bytemuck::try_cast_slice_mut(rest).ok()?;
        order.ranks.fill(UNSEEN);
        order.ranks.put(ends.source, 0);
        order.ranks.put(ends.sink, USELESS);
        order.stops.put(0_usize, Stop { node: ends.source, end_of_ways: 0 });
        root.put(0_usize, Choice::new(0, 0));
        self.count = 1;

        let mut frame = Frame { node: ends.sink, outward: network.first_hop(ends.sink) };
        let mut depth = 0;
        loop {
            match order.next_unranked(dijkstra, &mut frame) {
                Some(tail) if order.ranks.at(tail) == OPEN => return None,
                Some(tail) if !dijkstra.is_passable(tail, DOWN) => order.ranks.put(tail, USELESS),
                Some(tail) => {
                    order.ranks.put(tail, OPEN);
                    stack.put(depth, frame);
                    depth += 1;
                    frame = Frame { node: tail, outward: network.first_hop(tail) };
                }
                None => {
                    let is_useful = order.rank(dijkstra, frame.node, self.count, root);
                    self.count += u16::from(is_useful);
                    if depth == 0_usize {
                        return is_useful.then_some(());
                    }
                    depth -= 1;
                    frame = stack.at(depth);
                }
            }
        }
    }
}

impl Order<'_> {
    /// Moves on to an open edge with a tail that is not ranked yet, and returns that tail.
    fn next_unranked(&self, dijkstra: &mut Dijkstra<'_>, frame: &mut Frame) -> Option<u16> {
        loop {
            let next = self.network.sides().get(frame.outward)?.next;
            let hop = frame.outward.reversed();
            dijkstra.steps += 1;
            if dijkstra.is_open(hop, DOWN) {
                let is_unranked = |&tail: &u16| self.ranks.at(tail) >= OPEN && tail != frame.node;
                if let Some(tail) = self.network.tails(hop).find(is_unranked) {
                    return Some(tail);
                }
            }
            frame.outward = next;
        }
    }

    /// Gives a node this rank, if it has any way. Returns whether it has.
    fn rank(
        &mut self,
        dijkstra: &mut Dijkstra<'_>,
        node: u16,
        rank: u16,
        root: &mut [Choice],
    ) -> bool {
        let mut end_of_ways = self.stops.at(rank - 1).end_of_ways;
        let mut best = Choice::NONE;
        for hop in self.network.hops_from(node).map(|(outward, _)| outward.reversed()) {
            if let Some(way) = dijkstra.is_open(hop, DOWN).then(|| self.way_by(hop)).flatten() {
                self.ways.put(end_of_ways, way);
                best = best.min(self.price(root, end_of_ways, &dijkstra.marks, 0));
                end_of_ways += 1;
            }
        }
        self.ranks.put(node, if best == Choice::NONE { USELESS } else { rank });
        self.stops.put(rank, Stop { node, end_of_ways });
        root.put(rank, best);
        best != Choice::NONE
    }

    /// `None` if any of its tails has no rank.
    fn way_by(&self, hop: Hop) -> Option<Way> {
        let mut tails = [NONE; 3];
        for (at, rank) in self.network.tails(hop).map(|tail| self.ranks.at(tail)).enumerate() {
            match tails.get_mut(at..) {
                _ if rank >= USELESS => return None,
                Some(rest @ [_, ..]) => rest.fill(rank),
                _ => tails = [NONE; 3],
            }
        }
        Some(Way { weight: self.network.weight(hop), hop, tails })
    }
}
