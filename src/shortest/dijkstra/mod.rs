//! One shortest-route pass: Dijkstra's, in Knuth's form for hyperarcs, guided by a tree (A*).
//!
//! The first pass of a query grows the *tree*. Every later pass runs the opposite way, and reads
//! the tree's distances as its estimate of what is left. Without hyperarcs the tree grows from the
//! source, so it also serves every other sink. Hyperarcs can only be followed forwards, so with
//! them the tree grows from the sink, and takes a hyperarc as one arc from each tail.
//!
//! A tree from the source can also be grown over hyperarcs. A pass back along it then follows
//! *chains*: it takes each hyperarc as one arc, from the tail that the tree reached last.

mod relax;
mod special;
mod tolls;

pub(crate) use tolls::Tolls;

use bytemuck::{Pod, Zeroable};

use super::marks::{DOWN, Marks};
use super::queue::{Entry, Queue, REFUSED, SETTLED};
use super::{INFINITE, Terminals};
use crate::memory::Checked;
use crate::network::{Component, Hop, NONE, Network};

/// A cost in the low 48 bits, and the hop that gave it in the high 16.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Arrival(u64);

impl Arrival {
    pub const NEVER: Self = Self(u64::MAX);

    pub fn new(cost: u64, hop: Hop) -> Self {
        Self(u64::from(hop.0) << 48 | cost)
    }

    pub fn cost(self) -> u64 {
        self.0 & INFINITE
    }

    pub fn hop(self) -> Hop {
        Hop((self.0 >> 48) as u16)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Visit {
    /// In the current pass.
    pub(super) latest: Arrival,
    pub(super) in_tree: Arrival,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) struct Dijkstra<'a> {
    pub marks: Marks<'a>,
    direction: Direction,
    pub follows_chains: bool,
    /// The marks that a risk group can have. A pass that none of them closes need not look at groups.
    pub group_marks: u16,
    pub tolls: Option<Tolls>,
    /// The marks that close an element to this pass.
    closed: u16,
    /// Reaching this node lowers the limit to its cost.
    goal: u16,
    pub network: &'a Network<'a>,
    pub(super) visits: &'a mut [Visit],
    pub(super) queue: Queue<'a>,
    /// Caps the estimates. Beyond it the tree was not finished; at 0 there are no estimates.
    pub horizon: u64,
    /// Nodes whose cost with its estimate is this or more are left out, and the least of them.
    limit: u64,
    left_out: u64,
    /// The work done since it was last collected.
    pub steps: u32,
}

impl<'a> Dijkstra<'a> {
    pub fn new(
        network: &'a Network<'a>,
        visits: &'a mut [Visit],
        entries: &'a mut [Entry],
        positions: &'a mut [u16],
        marks: Marks<'a>,
        horizon: u64,
    ) -> Self {
        let queue = Queue::new(entries, positions);
        let direction = Direction::Forward;
        Self {
            network,
            marks,
            visits,
            queue,
            horizon,
            direction,
            follows_chains: false,
            group_marks: u16::MAX,
            tolls: None,
            closed: 0,
            goal: 0,
            limit: 0,
            left_out: 0,
            steps: 0,
        }
    }

    /// Grows the tree afresh from all of `routes`, until it reaches `goal` or can grow no more.
    pub fn grow_tree(&mut self, routes: &[Terminals], goal: u16) {
        self.forget_tree();
        let is_hyper = self.network.has_hyperarcs() && !self.follows_chains();
        self.begin(if is_hyper { Direction::Backward } else { Direction::Forward }, 0);
        for route in routes {
            self.start_at(if is_hyper { route.sink } else { route.source });
        }
        self.run(goal);
        self.keep_as_tree();
    }

    /// Settles every node that `source` reaches by links and arcs, as the network is now and whatever
    /// the marks say. `price` gives the cost beyond a hop from that before it, if the hop can be taken.
    pub fn run_priced(
        &mut self,
        source: u16,
        price: &mut dyn FnMut(&Self, Hop, u64) -> Option<u64>,
    ) {
        let network = self.network;
        let horizon = core::mem::take(&mut self.horizon);
        self.begin(Direction::Forward, 0);
        if network.is_up(Component::Node(source)) {
            self.start_at(source);
        }
        while let Some((node, cost)) = self.settle_next() {
            for (hop, side) in network.hops_out_of(node) {
                self.steps += 1;
                if let Some(cost) = price(self, hop, cost) {
                    self.arrive(side.far, cost, hop);
                }
            }
        }
        self.horizon = horizon;
    }

    /// Ends the pass, and makes it the tree.
    pub fn keep_as_tree(&mut self) {
        self.reset(true);
    }

    pub fn forget_tree(&mut self) {
        self.queue.clear();
        bytemuck::try_cast_slice_mut(self.visits).unwrap_or_default().fill(u8::MAX);
        self.horizon = 0;
    }

    /// The cost of the shortest route that avoids whatever has one of the marks `banned`.
    ///
    /// If that is `limit` or more, the result is a lower bound, itself at least `limit`.
    /// Otherwise [`Dijkstra::trace`] gives the route.
    pub fn shortest(
        &mut self,
        Terminals { source, sink }: Terminals,
        banned: u16,
        limit: u64,
    ) -> u64 {
        let (start, direction, goal) = if self.network.has_hyperarcs() {
            (source, Direction::Forward, sink)
        } else {
            (sink, Direction::Backward, source)
        };
        self.begin(direction, banned);
        self.limit = limit;
        self.start_at(start);
        self.run(goal)
    }

    /// Starts a pass that has reached nothing yet.
    pub fn begin(&mut self, direction: Direction, banned: u16) {
        self.end();
        self.direction = direction;
        self.closed = DOWN | banned;
        self.goal = NONE;
        self.limit = INFINITE;
        self.left_out = INFINITE;
    }

    /// A pass goes on from where it starts, whatever that node's marks.
    pub fn start_at(&mut self, node: u16) {
        self.arrive(node, 0, Hop::NONE);
    }

    /// Leaves nothing of the latest pass behind.
    pub fn end(&mut self) {
        self.reset(false);
    }

    /// Resets the nodes that the pass touched, and no others.
    fn reset(&mut self, keep_as_tree: bool) {
        reset(self.visits, self.queue.waiting(), keep_as_tree);
        reset(self.visits, self.queue.settled(), keep_as_tree);
        self.queue.clear();
    }

    /// Settles nodes until `goal`, and returns its cost, or else a bound on it.
    pub fn run(&mut self, goal: u16) -> u64 {
        let entry = self.run_until(goal, 0);
        if entry.node() == NONE { self.left_out } else { entry.cost() }
    }

    /// The cost of a node that this pass has settled, if routes may go on from it.
    pub fn settled_cost(&self, node: u16) -> Option<u64> {
        let latest = self.visits.at(node).latest;
        let is_settled = latest != Arrival::NEVER && self.queue.positions.at(node) == SETTLED;
        is_settled.then(|| latest.cost())
    }

    /// Lets no route go on from a node that this pass has settled.
    pub fn refuse(&mut self, node: u16) {
        self.queue.positions.put(node, REFUSED);
    }

    /// The least cost at which this pass has reached `node`, or `INFINITE`.
    pub fn cost_to(&self, node: u16) -> u64 {
        self.visits.at(node).latest.cost()
    }

    /// The hop by which this pass reached `node`.
    pub fn hop_to(&self, node: u16) -> Hop {
        self.visits.at(node).latest.hop()
    }

    pub fn estimate(&self, node: u16) -> u64 {
        self.tree_cost(node).min(self.horizon)
    }

    pub fn tree_cost(&self, node: u16) -> u64 {
        self.visits.at(node).in_tree.cost()
    }

    /// The hop by which the tree reached `node`.
    pub fn tree_hop(&self, node: u16) -> Hop {
        self.visits.at(node).in_tree.hop()
    }

    /// For a caller that expands nodes in its own way: the nearest that is not settled yet, and its
    /// cost with its estimate.
    pub fn settle_next(&mut self) -> Option<(u16, u64)> {
        self.steps += 1;
        let entry = self.queue.pop();
        (entry != Entry::EXHAUSTED).then_some((entry.node(), entry.cost()))
    }

    /// What [`Dijkstra::settle_next`] has given, the latest first.
    pub fn settled(&self) -> impl DoubleEndedIterator<Item = (u16, u64)> {
        self.queue.settled().iter().map(|entry| (entry.node(), entry.cost()))
    }
}

fn reset(visits: &mut [Visit], entries: &[Entry], keep_as_tree: bool) {
    for &entry in entries {
        if let Some(visit) = visits.get_mut(usize::from(entry.node())) {
            if keep_as_tree {
                visit.in_tree = visit.latest;
            }
            visit.latest = Arrival::NEVER;
        }
    }
}
