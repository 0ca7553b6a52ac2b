//! The shortest route of at most so many hops, on a network without hyperarcs.
//!
//! Most shortest routes are within the limit anyway. For the others, Bellman and Ford's rounds
//! give the cost and the first hop. A table of every round's hops would give the rest, but its
//! size grows with the limit. So the rounds are run again for each further hop, over just the few
//! nodes whose estimates allow that cost.

use super::dijkstra::Arrival;
use super::marks::DOWN;
use super::{Dijkstra, Paths, Terminals};
use crate::memory::Checked;
use crate::network::NONE;
use crate::parts;

/// In place of the next node of the coming round: the list ends here.
const LAST: u16 = NONE - 1;

impl Dijkstra<'_> {
    /// As [`Dijkstra::shortest`], within `max_hops`. Below `limit`, it puts the route in `slot`.
    /// Otherwise it leaves `slot` as it was.
    pub fn find(
        &mut self,
        ends: Terminals,
        banned: u16,
        limit: u64,
        max_hops: u16,
        paths: &mut Paths<'_>,
        slot: usize,
    ) -> u64 {
        let cost = self.shortest(ends, banned, limit);
        if cost >= limit {
            return cost;
        }
        if parts::SETS && max_hops != NONE && self.is_longer(ends, max_hops) {
            return self.find_by_rounds(ends, DOWN | banned, limit, max_hops, paths, slot);
        }
        self.trace(ends, cost, paths, slot);
        cost
    }

    fn is_longer(&self, ends: Terminals, max_hops: u16) -> bool {
        let mut node = ends.source;
        (0..max_hops).all(|_| {
            node = self.network.head(self.hop_to(node));
            node != ends.sink
        })
    }

    #[inline(never)]
    fn find_by_rounds(
        &mut self,
        mut ends: Terminals,
        closed: u16,
        limit: u64,
        max_hops: u16,
        paths: &mut Paths<'_>,
        slot: usize,
    ) -> u64 {
        self.end();
        let (mut first, mut hops) = self.run_rounds(ends, closed, limit, max_hops);
        let cost = first.cost();
        if cost >= limit {
            return limit;
        }
        // Each run gives the fewest hops at the least cost, so no node can come twice.
        paths.restart(slot, cost);
        let mut cutoff = cost + 1;
        while hops > 0 {
            paths.push(slot, first.hop());
            ends.source = self.network.head(first.hop());
            if hops == 1 {
                break;
            }
            let rest = self.run_rounds(ends, closed, cutoff, hops - 1);
            // Only estimates that a planner's changes have outdated can cut the rest off.
            if rest.1 == 0 && cutoff < super::INFINITE {
                cutoff = super::INFINITE;
                (first, hops) = self.run_rounds(ends, closed, cutoff, hops - 1);
            } else {
                (first, hops) = rest;
            }
        }
        cost
    }

    /// The best arrival at the source, going back from the sink, and the round that gave it.
    fn run_rounds(
        &mut self,
        ends: Terminals,
        closed: u16,
        limit: u64,
        rounds: u16,
    ) -> (Arrival, u16) {
        let network = self.network;
        // `entries` has a round's nodes at the costs that they began it with, and `places` links
        // those of the next.
        self.queue.places.fill(NONE);
        self.queue.entries.put(0_usize, ends.sink.into());
        let (mut count, mut found) = (1_usize, (Arrival::NEVER, 0));
        for round in 0..rounds {
            let mut next = LAST;
            for at in 0..core::mem::take(&mut count) {
                let entry = self.queue.entries.at(at);
                let (node, cost) = (entry as u16, entry >> 16);
                self.steps += 1;
                if round > 0 && !self.is_passable(node, closed) {
                    continue;
                }
                for (outward, side) in network.hops_from(node) {
                    let (hop, tail) = (outward.reversed(), side.far);
                    let cost = cost + u64::from(network.weight(hop));
                    self.steps += 1;
                    if tail == ends.sink || cost >= found.0.cost() || !self.is_open(hop, closed) {
                        continue;
                    }
                    if tail == ends.source {
                        found = (Arrival::new(cost, hop), round + 1);
                    } else if cost + self.estimate(tail) < limit
                        && self.improve(tail, Arrival::new(cost, hop))
                        && self.queue.place(tail) == NONE
                    {
                        self.queue.set_place(tail, core::mem::replace(&mut next, tail));
                    }
                }
            }
            while next != LAST {
                let node = next;
                next = self.queue.place(node);
                self.queue.set_place(node, NONE);
                let cost = self.visits.at(node).latest.cost();
                self.queue.entries.put(count, cost << 16 | u64::from(node));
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
