//! One shortest-route pass: Dijkstra's, in Knuth's form for hyperarcs, guided by a tree (A*).
//!
//! The first pass of a query grows the *tree*. Every later pass runs the opposite way, and reads
//! the tree's distances as its estimate of what is left. Without hyperarcs the tree grows from the
//! source, so it also serves every other sink. Hyperarcs can only be followed forwards, so with
//! them the tree grows from the sink, and takes a hyperarc as one arc from each tail.

use bytemuck::{Pod, Zeroable};

use super::INFINITE;
use super::marks::{DOWN, HYPER, Marks, NO_TRANSIT, RISKY};
use super::problem::Problem;
use super::queue::{EXHAUSTED, Entry, Queue, REFUSED, SETTLED};
use super::things::Thing;
use crate::memory::Total;
use crate::network::Hop;

/// A cost in the high 48 bits, and the hop that gave it in the low 16.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Arrival(u64);

impl Arrival {
    const NEVER: Self = Self(u64::MAX);

    #[inline]
    pub fn cost(self) -> u64 {
        self.0 >> 16
    }

    #[inline]
    pub fn hop(self) -> Hop {
        Hop(self.0 as u16)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Visit {
    /// In the current pass. Its cost includes the estimate.
    pub latest: Arrival,
    pub in_tree: Arrival,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward = 0,
    Backward = 1,
}

pub(crate) struct Pass<'a> {
    pub problem: Problem<'a>,
    pub marks: Marks<'a>,
    pub(super) visits: &'a mut [Visit],
    pub(super) queue: Queue<'a>,
    /// Caps the estimates. Beyond it the tree was not finished; at 0 there are no estimates.
    pub horizon: u64,
    direction: Direction,
    start: u16,
    /// The marks that close a thing to this pass.
    closed: u16,
    /// The work done since the solver last collected it.
    pub steps: u32,
}

impl<'a> Pass<'a> {
    pub fn new(
        problem: Problem<'a>,
        visits: &'a mut [Visit],
        entries: &'a mut [Entry],
        places: &'a mut [u16],
        marks: &'a mut [u16],
    ) -> Self {
        Self {
            problem,
            marks: Marks(marks),
            visits,
            queue: Queue::new(entries, places),
            horizon: 0,
            direction: Direction::Forward,
            start: 0,
            closed: DOWN,
            steps: 0,
        }
    }

    /// Grows the tree afresh, until it reaches `goal` or can grow no more.
    pub fn grow_tree(&mut self, goal: u16) {
        self.forget_tree();
        if self.problem.hyper {
            self.begin(self.problem.sink, Direction::Backward, 0);
        } else {
            self.begin(self.problem.source, Direction::Forward, 0);
        }
        self.run(goal, INFINITE);
        self.finish(true);
    }

    pub fn forget_tree(&mut self) {
        self.queue.drain();
        self.visits.fill(Visit { latest: Arrival::NEVER, in_tree: Arrival::NEVER });
        self.horizon = 0;
    }

    /// The cost of the shortest route that avoids whatever has one of the marks `banned`.
    ///
    /// If that is `limit` or more, the result is a lower bound, itself at least `limit`.
    /// Otherwise [`Pass::trace`] gives the route.
    pub fn shortest(&mut self, banned: u16, limit: u64) -> u64 {
        let Problem { source, sink, hyper, .. } = self.problem;
        let (start, direction, goal) = if hyper {
            (source, Direction::Forward, sink)
        } else {
            (sink, Direction::Backward, source)
        };
        self.begin(start, direction, banned);
        self.run(goal, limit)
    }

    pub(super) fn begin(&mut self, start: u16, direction: Direction, banned: u16) {
        self.finish(false);
        (self.start, self.direction, self.closed) = (start, direction, DOWN | banned);
        self.arrive(start, 0, Hop::NONE);
    }

    /// Resets the nodes that the pass touched, and no others.
    fn finish(&mut self, keep_as_tree: bool) {
        for entries in self.queue.drain() {
            for &entry in entries {
                if let Some(visit) = self.visits.get_mut(usize::from(entry as u16)) {
                    let latest = core::mem::replace(&mut visit.latest, Arrival::NEVER);
                    if keep_as_tree {
                        visit.in_tree = latest;
                    }
                }
            }
        }
    }

    /// Settles nodes until `goal`, or until their cost reaches `limit`, and returns that cost.
    /// It leaves the goal unexpanded, and may be called again to go on.
    pub(super) fn run(&mut self, goal: u16, limit: u64) -> u64 {
        self.run_until(goal, 0, limit) >> 16
    }

    /// As [`Pass::run`], but it also stops at a node that has one of the marks `stop`, and returns
    /// the whole entry.
    pub(super) fn run_until(&mut self, goal: u16, stop: u16, limit: u64) -> Entry {
        loop {
            let Some(entry) = self.queue.pop() else { return EXHAUSTED };
            let (node, cost) = (entry as u16, entry >> 16);
            let marks = self.marks.0.at(self.problem.node(node));
            self.steps += 1;
            if node == goal || cost >= limit || marks & stop != 0 {
                return entry;
            }
            if marks & (self.closed | NO_TRANSIT) == 0 || node == self.start {
                self.expand(node, cost);
            } else {
                self.queue.set_place(node, REFUSED);
            }
        }
    }

    /// Follows every open edge from `node`, whose cost with its estimate is `estimated`.
    #[inline]
    pub(super) fn expand(&mut self, node: u16, estimated: u64) {
        let network = self.problem.network;
        let sides = network.sides();
        let cost = estimated - self.estimate(node);
        let mut outward = network.first_hop(node);
        while let Some(side) = sides.get(usize::from(outward.0)) {
            let hop = Hop(outward.0 ^ self.direction as u16);
            // Side 1 is also the mark ONE_WAY, so this closes an arc against its direction.
            let marks =
                self.marks.0.at(Thing::edge(hop)) & (self.closed | hop.side() | HYPER | RISKY);
            if marks == 0 {
                self.relax(side.far, cost + u64::from(sides.at(hop.0).weight), hop);
            } else if marks & !(HYPER | RISKY) == 0 {
                self.follow_special(hop, cost);
            }
            outward = side.next;
            self.steps += 1;
        }
        if self.problem.hyper && self.direction == Direction::Forward {
            self.fire_hyperarcs(node);
        }
    }

    /// An edge with risk groups, or a hyperarc taken backwards.
    #[inline(never)]
    fn follow_special(&mut self, hop: Hop, cost: u64) {
        let network = self.problem.network;
        let cost = cost + u64::from(network.weight(hop));
        if !self.is_open(hop, self.closed) {
            return;
        }
        if self.direction == Direction::Forward {
            return self.arrive(network.head(hop), cost, hop);
        }
        for tail in network.tails(hop) {
            self.arrive(tail, cost, hop);
        }
    }

    /// Follows each hyperarc of which `node` is the last tail to settle.
    #[inline(never)]
    fn fire_hyperarcs(&mut self, node: u16) {
        let network = self.problem.network;
        'hyperarcs: for hop in network.hyperarcs_from(node) {
            self.steps += 1;
            let mut slowest = 0;
            for tail in network.tails(hop) {
                let Some(cost) = self.settled_cost(tail) else { continue 'hyperarcs };
                slowest = slowest.max(cost);
            }
            if self.is_open(hop, self.closed) {
                self.arrive(network.head(hop), slowest + u64::from(network.weight(hop)), hop);
            }
        }
    }

    /// Whether neither the edge of `hop` nor any of its risk groups has one of the marks `closed`.
    pub fn is_open(&mut self, hop: Hop, closed: u16) -> bool {
        let marks = self.marks.0.at(Thing::edge(hop));
        if marks & RISKY != 0 {
            for group in self.problem.network.groups(hop.edge()) {
                self.steps += 1;
                if self.marks.has(self.problem.group(group), closed) {
                    return false;
                }
            }
        }
        marks & (closed | hop.side()) == 0
    }

    /// The cost of a node that this pass has settled, if routes may go on from it.
    #[inline]
    pub fn settled_cost(&self, node: u16) -> Option<u64> {
        let latest = self.visits.at(node).latest;
        let is_settled = latest != Arrival::NEVER && self.queue.place(node) == SETTLED;
        is_settled.then(|| latest.cost() - self.estimate(node))
    }

    #[inline]
    pub(super) fn estimate(&self, node: u16) -> u64 {
        self.tree_cost(node).min(self.horizon)
    }

    #[inline]
    pub fn tree_cost(&self, node: u16) -> u64 {
        self.visits.at(node).in_tree.cost()
    }

    /// [`Pass::relax`] for callers off the hot path, so that its code is not repeated.
    #[inline(never)]
    pub(super) fn arrive(&mut self, node: u16, cost: u64, hop: Hop) {
        self.relax(node, cost, hop);
    }

    #[inline]
    fn relax(&mut self, node: u16, cost: u64, hop: Hop) {
        let Some(visit) = self.visits.get_mut(usize::from(node)) else { return };
        let estimated = cost + visit.in_tree.cost().min(self.horizon);
        if estimated < visit.latest.cost() {
            let is_new = visit.latest == Arrival::NEVER;
            // The tree never passed through a refused node, so its estimate can mislead.
            if is_new || self.queue.place(node) < REFUSED {
                visit.latest = Arrival(estimated << 16 | u64::from(hop.0));
                self.queue.push(estimated << 16 | u64::from(node), is_new);
            }
        }
    }
}
