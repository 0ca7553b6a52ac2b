//! How many hops a route in the main tree may have under a hop limit.
//!
//! A route that is within the hold can have more hops than the true shortest one. It may stay only while
//! each node whose true route passes there, and fits the limit, would still fit.

use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::shortest::Dijkstra;

pub(super) struct Headroom<'a> {
    /// For each node, the most hops that its route may have.
    most: &'a mut [u16],
    /// The hops of its true route, and then of the route that it has, if that may stay.
    hops: &'a mut [u16],
}

impl<'a> Headroom<'a> {
    /// `dijkstra` has just found the true routes. `spare` has two halves for each node.
    pub fn new(dijkstra: &mut Dijkstra<'_>, spare: &'a mut [u16], limit: u16) -> Self {
        let nodes = dijkstra.network.numbering().nodes();
        dijkstra.steps += nodes as u32;
        let (most, hops) = spare.split_at_mut_checked(nodes).unwrap_or_default();
        let true_tail = |node| {
            Some(dijkstra.hop_to(node))
                .filter(|&it| it != Hop::NONE)
                .map(|it| dijkstra.network.tail(it))
        };
        most.fill(NONE);
        for (node, _) in dijkstra.settled().rev() {
            hops.put(node, true_tail(node).map_or(0, |tail| hops.at(tail) + 1));
        }
        for (node, _) in dijkstra.settled().filter(|&(node, _)| hops.at(node) <= limit) {
            most.put(node, most.at(node).min(limit));
            if let Some(tail) = true_tail(node) {
                most.put(tail, most.at(tail).min(most.at(node) - 1));
            }
        }
        Self { most, hops }
    }

    /// Whether `head` may keep its route by `tail`, which keeps its own.
    pub fn admits(&mut self, tail: u16, head: u16) -> bool {
        self.hops.put(head, self.hops.at(tail) + 1);
        self.hops.at(head) <= self.most.at(head)
    }
}
