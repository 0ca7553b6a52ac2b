//! Routes as lists of hops, and how they are read off a finished pass.

use super::queue::REFUSED;
use super::shortest::Pass;
use crate::memory::Total;
use crate::network::Hop;

/// A route in the making. It reaches each node at most once, so one hop a node is room enough.
#[derive(Default)]
pub(crate) struct Trace<'a> {
    room: &'a mut [Hop],
    pub len: usize,
    pub cost: u64,
}

impl<'a> Trace<'a> {
    pub fn new(room: &'a mut [Hop]) -> Self {
        Self { room, len: 0, cost: 0 }
    }

    #[inline]
    pub fn hops(&self) -> &[Hop] {
        self.room.first_n(self.len)
    }

    #[inline]
    pub fn push(&mut self, hop: Hop) {
        self.room.put(self.len, hop);
        self.len += 1;
    }

    pub fn copy_from(&mut self, other: &Trace<'_>) {
        for (to, from) in self.room.iter_mut().zip(other.hops()) {
            *to = *from;
        }
        (self.len, self.cost) = (other.len, other.cost);
    }

    #[cfg(feature = "labels")]
    pub fn into_room(self) -> &'a mut [Hop] {
        self.room
    }

    pub fn into_hops(self) -> &'a [Hop] {
        let room: &'a [Hop] = self.room;
        room.first_n(self.len)
    }

    pub fn reverse(&mut self) {
        for front in 0..self.len / 2 {
            let back = self.len - 1 - front;
            let hop = self.room.at(front);
            self.room.put(front, self.room.at(back));
            self.room.put(back, hop);
        }
    }
}

impl Pass<'_> {
    /// The route that [`Pass::shortest`] has just found.
    pub fn trace(&mut self, cost: u64, route: &mut Trace<'_>) {
        (route.len, route.cost) = (0, cost);
        if self.problem.hyper {
            self.trace_forward_pass(route);
        } else {
            let mut node = self.problem.source;
            while node != self.problem.sink {
                node = self.extend(node, route);
            }
        }
        self.steps += route.len as u32;
    }

    /// Adds the hop by which a backward pass leads on from `node`, and returns its head.
    pub(super) fn extend(&self, node: u16, route: &mut Trace<'_>) -> u16 {
        let hop = self.visits.at(node).latest.hop();
        route.push(hop);
        self.problem.network.head(hop)
    }

    /// Every tail settled before its head. So, going through the settled nodes from the latest,
    /// each is met after all that need it, and the hops come out in reverse order of use.
    pub fn trace_forward_pass(&mut self, route: &mut Trace<'_>) {
        const NEEDED: u16 = REFUSED - 1;
        self.queue.set_place(self.problem.sink, NEEDED);
        let mut back = 0;
        while let Some(node) = self.queue.settled(back) {
            if self.queue.place(node) == NEEDED && node != self.problem.source {
                let hop = self.visits.at(node).latest.hop();
                route.push(hop);
                for tail in self.problem.network.tails(hop) {
                    self.queue.set_place(tail, NEEDED);
                }
            }
            back += 1;
        }
        route.reverse();
    }

    /// The route to the sink in a tree that grew from the source.
    pub fn trace_tree(&mut self, route: &mut Trace<'_>) {
        let mut node = self.problem.sink;
        (route.len, route.cost) = (0, self.tree_cost(node));
        while node != self.problem.source {
            let hop = self.visits.at(node).in_tree.hop();
            route.push(hop);
            node = self.problem.network.head(hop.reversed());
        }
        route.reverse();
        self.steps += route.len as u32;
    }
}
