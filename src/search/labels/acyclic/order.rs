//! The part of the network that lies between source and sink, in topological order.
//!
//! A node's position in that order is its *rank*. The source has rank 0 and the sink the highest.

use bytemuck::{Pod, Zeroable};

use crate::error::Error;
use crate::ids::NodeId;
use crate::memory::Checked;
use crate::network::Hop;
use crate::search::labels::find::Find;
use crate::search::labels::survey::survey;
use crate::search::problem::Problem;
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Terminals};

/// In place of a rank: no route goes on from this node.
const UNUSABLE: u16 = u16::MAX;
/// In place of a rank: the source reaches this node, but the sort has not met it yet.
const UNSORTED: u16 = u16::MAX - 1;

/// What is known about a rank.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Stop {
    pub node: u16,
    /// The highest rank that an edge from here leads to. While one route waits here, the other is
    /// at most there. On the sort's stack: the next hop to look at instead.
    pub reach: u16,
    /// How many pair states have their lower node at a lower rank.
    pub states_before: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub ranks: u16,
    /// How many pairs of ranks two paths can be at.
    pub states: u32,
}

impl Shape {
    /// Each move lowers a label's highest rank, so a chain of labels has at most this many.
    pub fn merges(self) -> u32 {
        self.ranks.into()
    }
}

pub(super) struct Order<'a> {
    stops: &'a mut [Stop],
    /// By node: the cost from the source, rounded down to 32 bits.
    estimates: &'a mut [u32],
    ranks: &'a mut [u16],
    /// For a [`Find`].
    pub room: &'a mut [Hop],
    ends: Terminals,
    /// Whether the rule lets both routes pass one node.
    pub may_meet: bool,
}

impl<'a> Order<'a> {
    pub fn words(problem: &Problem) -> usize {
        let node = size_of::<Stop>() + size_of::<u32>() + size_of::<u16>();
        Find::words(problem, problem.numbering.nodes() * node)
    }

    /// The order at the start of `spare`, and the rest but for the last `reserved` words.
    pub fn carve(
        spare: &'a mut [u64],
        reserved: usize,
        problem: &Problem,
    ) -> Option<(Self, &'a mut [u64])> {
        let (spare, _) = spare.split_at_mut_checked(spare.len().checked_sub(reserved)?)?;
        let (room, mut arena, rest) = Find::carve(spare, problem, Self::words(problem))?;
        let nodes = problem.numbering.nodes();
        let stops = arena.take(nodes);
        let estimates = arena.take(nodes);
        let ranks = arena.take(nodes);
        let ends = problem.ends(0);
        let may_meet = !problem.rule.covers_nodes();
        Some((Self { stops, estimates, ranks, room, ends, may_meet }, rest))
    }

    pub fn stop(&self, rank: u16) -> Stop {
        self.stops.at(rank)
    }

    pub fn rank(&self, node: u16) -> u16 {
        self.ranks.at(node)
    }

    pub fn estimate(&self, rank: u16) -> u32 {
        self.estimates.at(self.stop(rank).node)
    }

    /// Whether a route could take `hop`, which enters `head`.
    pub fn is_usable(&self, dijkstra: &mut Dijkstra<'_>, hop: Hop, head: u16) -> bool {
        dijkstra.steps += 1;
        let network = dijkstra.network;
        let sink = self.ends.sink;
        dijkstra.is_open(hop, DOWN)
            && network
                .tails(hop)
                .all(|tail| tail != head && tail != sink && self.rank(tail) != UNUSABLE)
    }

    pub fn find_reachable(&mut self, dijkstra: &mut Dijkstra<'_>) {
        let ranks = &mut *self.ranks;
        let estimates = &mut *self.estimates;
        survey(dijkstra, self.ends, |node, cost| {
            ranks.put(node, if cost.is_some() { UNSORTED } else { UNUSABLE });
            estimates.put(node, cost.unwrap_or(0));
        });
    }

    /// A depth-first search back from the sink, which ranks a node once its tails are ranked.
    ///
    /// `stops` holds the ranked nodes from the front and the stack from the back. A node on the
    /// stack has its place there for a rank, so meeting such a rank means a cycle.
    pub fn sort(&mut self, dijkstra: &mut Dijkstra<'_>) -> Result<Shape, Error> {
        let network = dijkstra.network;
        let mut ranked = 1;
        let mut top = self.stops.len() as u16;
        self.set_rank(0, self.ends.source, 0);
        let mut descend = Some(self.ends.sink);
        loop {
            if let Some(node) = descend.take() {
                top -= 1;
                self.set_rank(top, node, network.first_hop(node).0);
            }
            let Some(&Stop { node, reach: outward, .. }) = self.stops.get(usize::from(top)) else {
                break;
            };
            let Some(side) = network.sides().get(Hop(outward)) else {
                top += 1;
                self.set_rank(ranked, node, ranked);
                self.extend_reach_of_tails(dijkstra, node, ranked);
                ranked += 1;
                continue;
            };
            let hop = Hop(outward).reversed();
            if self.is_usable(dijkstra, hop, node) {
                descend = network.tails(hop).find(|&tail| self.rank(tail) >= ranked);
            }
            match descend {
                Some(tail) if self.rank(tail) != UNSORTED => {
                    return Err(Error::LabelsCycle(NodeId(tail.into())));
                }
                Some(_) => {}
                None => self.set_rank(top, node, side.next.0),
            }
        }

        let mut states = 0;
        for (rank, stop) in (0..ranked).zip(&mut *self.stops) {
            stop.states_before = states;
            states += u32::from(stop.reach - rank) + 1;
        }
        Ok(Shape { ranks: ranked, states })
    }

    fn extend_reach_of_tails(&mut self, dijkstra: &mut Dijkstra<'_>, head: u16, rank: u16) {
        let network = dijkstra.network;
        let mut outward = network.first_hop(head);
        while let Some(hop) = self.next_hop_into(dijkstra, head, &mut outward) {
            for tail in network.tails(hop) {
                if let Some(stop) = self.stops.get_mut(usize::from(self.ranks.at(tail))) {
                    stop.reach = rank;
                }
            }
        }
    }

    /// The next usable hop into `head`. `outward` is a place in that node's list, and moves on.
    pub fn next_hop_into(
        &self,
        dijkstra: &mut Dijkstra<'_>,
        head: u16,
        outward: &mut Hop,
    ) -> Option<Hop> {
        loop {
            let next = dijkstra.network.sides().get(*outward)?.next;
            let hop = core::mem::replace(outward, next).reversed();
            if self.is_usable(dijkstra, hop, head) {
                return Some(hop);
            }
        }
    }

    fn set_rank(&mut self, rank: u16, node: u16, reach: u16) {
        self.stops.put(rank, Stop { node, reach, states_before: 0 });
        self.ranks.put(node, rank);
    }
}
