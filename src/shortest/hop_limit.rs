//! The shortest route of at most so many hops, on a network without hyperarcs.
//!
//! Most shortest routes are within the limit anyway. For the others, Bellman and Ford's rounds
//! give the cost and the first hop. A table of every round's hops would give the rest, but its
//! size grows with the limit. So the rounds are run again for each further hop, over just the few
//! nodes whose estimates allow that cost. One call runs them once, which keeps it short.

use super::dijkstra::Arrival;
use super::marks::DOWN;
use super::{Dijkstra, Entry, INFINITE, Paths, Terminals};
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::parts;

/// In place of the next node of the coming round: the list ends here.
const LAST: u16 = NONE - 1;

/// A route that is looked for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub ends: Terminals,
    /// The marks that close an element to it.
    pub banned: u16,
    /// It must cost less than this.
    pub limit: u64,
    /// `NONE` without a limit.
    pub max_hops: u16,
}

impl Dijkstra<'_> {
    /// As [`Dijkstra::shortest`], within the hop limit. Below the limit on cost, it puts the route
    /// in `slot`, and otherwise leaves that as it was.
    ///
    /// `None` means that the slot has only the start of the route so far. The caller must then ask
    /// for the same again, with the same marks, until it has the cost.
    pub fn find(&mut self, request: Request, paths: &mut Paths<'_>, slot: usize) -> Option<u64> {
        let Request { ends, banned, limit, max_hops } = request;
        if parts::SETS && paths.is_unfinished() {
            return self.find_next_hop(request, paths, slot);
        }
        let cost = self.shortest(ends, banned, limit);
        if cost >= limit {
            return Some(cost);
        }
        if !(parts::SETS && max_hops != NONE && self.is_longer(ends, max_hops)) {
            self.trace(ends, cost, paths, slot);
            return Some(cost);
        }
        let first = self.run_rounds(request, &[]);
        if first.cost() >= limit {
            return Some(limit);
        }
        paths.restart(slot, first.cost());
        self.take_hop(first.hop(), ends.sink, paths, slot)
    }

    /// The cost of the shortest route of at most `max_hops`, or `INFINITE`.
    pub fn cost_within(&mut self, ends: Terminals, max_hops: u16) -> u64 {
        self.run_rounds(Request { ends, banned: 0, limit: INFINITE, max_hops }, &[]).cost()
    }

    fn find_next_hop(&mut self, whole: Request, paths: &mut Paths<'_>, slot: usize) -> Option<u64> {
        let taken = paths.hops(slot);
        let source = self.network.head(*taken.last()?);
        let rest = Request {
            ends: Terminals { source, ..whole.ends },
            limit: paths.cost(slot) + 1,
            max_hops: whole.max_hops - taken.len() as u16,
            ..whole
        };
        let mut next = self.run_rounds(rest, taken);
        if next == Arrival::NEVER {
            // A planner has changed weights since the first hop was found.
            next = self.run_rounds(Request { limit: INFINITE, ..rest }, taken);
        }
        debug_assert!(next != Arrival::NEVER, "the previous run found a way on");
        self.take_hop(next.hop(), whole.ends.sink, paths, slot)
    }

    /// Returns the route's cost, if this hop finishes it.
    fn take_hop(&self, hop: Hop, sink: u16, paths: &mut Paths<'_>, slot: usize) -> Option<u64> {
        paths.push(slot, hop);
        let is_finished = self.network.head(hop) == sink;
        paths.set_unfinished(!is_finished);
        is_finished.then(|| paths.cost(slot))
    }

    fn is_longer(&self, ends: Terminals, max_hops: u16) -> bool {
        let mut node = ends.source;
        (0..max_hops).all(|_| {
            node = self.network.head(self.hop_to(node));
            node != ends.sink
        })
    }

    /// The best arrival at the source, going back from the sink, without the tails of the hops
    /// that are `taken`.
    fn run_rounds(&mut self, request: Request, taken: &[Hop]) -> Arrival {
        let Request { ends, banned, limit, max_hops: rounds } = request;
        let network = self.network;
        let closed = DOWN | banned;
        self.end();
        for &hop in taken {
            // Nothing improves on a cost of 0.
            self.improve(network.tail(hop), Arrival::new(0, hop));
        }
        // `entries` has a round's nodes at the costs that they began it with, and `positions` links
        // those of the next.
        self.queue.positions.fill(NONE);
        self.queue.entries.put(0_usize, Entry::new(0, ends.sink));
        let mut count = 1_usize;
        let mut found = Arrival::NEVER;
        for round in 0..rounds {
            let mut next = LAST;
            for at in 0..core::mem::take(&mut count) {
                let entry = self.queue.entries.at(at);
                let node = entry.node();
                let cost = entry.cost();
                self.steps += 1;
                if round > 0 && !self.is_passable(node, closed) {
                    continue;
                }
                for (outward, side) in network.hops_from(node) {
                    let hop = outward.reversed();
                    let tail = side.far;
                    let cost = cost + self.price(hop);
                    self.steps += 1;
                    if tail == ends.sink || cost >= found.cost() || !self.is_open(hop, closed) {
                        continue;
                    }
                    if tail == ends.source {
                        found = Arrival::new(cost, hop);
                    } else if cost + self.estimate(tail) < limit
                        && self.improve(tail, Arrival::new(cost, hop))
                        && self.queue.positions.at(tail) == NONE
                    {
                        self.queue.positions.put(tail, core::mem::replace(&mut next, tail));
                    }
                }
            }
            while next != LAST {
                let node = next;
                next = self.queue.positions.at(node);
                self.queue.positions.put(node, NONE);
                let cost = self.visits.at(node).latest.cost();
                self.queue.entries.put(count, Entry::new(cost, node));
                count += 1;
            }
        }
        for visit in &mut *self.visits {
            visit.latest = Arrival::NEVER;
        }
        self.steps += (self.visits.len() / 8) as u32;
        found
    }

    fn improve(&mut self, node: u16, arrival: Arrival) -> bool {
        let visit = self.visits.get_mut(usize::from(node));
        let better = visit.filter(|visit| arrival.cost() < visit.latest.cost());
        better.map(|visit| visit.latest = arrival).is_some()
    }
}
