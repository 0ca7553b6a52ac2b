//! The inner loop of a pass, in which a search spends most of its time.

use super::{Arrival, Dijkstra, Direction};
use crate::memory::Checked;
use crate::network::{ElementIndex, Groups, Hop};
use crate::parts;
use crate::shortest::marks::{NO_TRANSIT, ONE_WAY, SPECIAL};
use crate::shortest::queue::{Entry, REFUSED};

impl Dijkstra<'_> {
    /// Settles nodes until one is `goal` or has any of the marks `stop`. Returns it, with its cost and
    /// its estimate together. It leaves out what cannot come before the goal.
    pub fn run_until(&mut self, goal: u16, stop: u16) -> Entry {
        let unusual = self.closed | NO_TRANSIT | SPECIAL | stop;
        let is_guided = parts::SHORTCUTS
            && self.direction == Direction::Backward
            && !self.network.has_hyperarcs();
        self.goal = goal;
        loop {
            let entry = self.queue.pop();
            let node = entry.node();
            self.steps += 1;
            let Some(visit) = self.visits.get(usize::from(node)) else { return entry };
            let marks = self.marks.words.at(self.marks.node(node)) & unusual;
            if node == goal || marks & stop != 0 {
                return entry;
            }
            let cost = visit.latest.cost();
            if marks != 0 && !self.may_go_on(node) {
                self.refuse(node);
            } else if is_guided && self.follow_tree(node, cost) && self.limit <= entry.cost() {
                // The goal has set the limit, and nothing that waits is cheaper than this entry.
                return Entry::new(self.limit, goal);
            } else {
                self.expand(node, cost);
            }
        }
    }

    fn may_go_on(&mut self, node: u16) -> bool {
        self.hop_to(node) == Hop::NONE || self.is_passable(node, self.closed)
    }

    /// Goes back along the route that the tree has to `node`, while that is open and improves on what
    /// the pass knows. If it comes to the goal, no node on the way has to be expanded.
    fn follow_tree(&mut self, mut node: u16, mut cost: u64) -> bool {
        if self.tree_cost(node) >= self.horizon {
            return false;
        }
        loop {
            let hop = self.visits.at(node).in_tree.hop();
            if hop == Hop::NONE || !self.is_open(hop, self.closed) {
                return false;
            }
            node = self.network.tail(hop);
            cost += u64::from(self.network.weight(hop));
            if !self.arrive(node, cost, hop) {
                return false;
            }
            self.steps += 1;
            if node == self.goal || !self.is_passable(node, self.closed) {
                return node == self.goal;
            }
        }
    }

    /// Follows every open edge from `node`, as if it cost `cost`.
    pub fn expand(&mut self, node: u16, cost: u64) {
        match self.direction {
            Direction::Forward => self.follow_edges(node, cost, Direction::Forward),
            Direction::Backward => self.follow_edges(node, cost, Direction::Backward),
        }
        if self.network.has_hyperarcs() && self.direction == Direction::Forward {
            self.fire_hyperarcs(node);
        }
    }

    #[cfg_attr(not(for_size), inline(always))] // A build for speed gets a loop for each direction.
    fn follow_edges(&mut self, node: u16, cost: u64, direction: Direction) {
        let network = self.network;
        let closed = self.closed | SPECIAL;
        let mut steps = 0;
        let sides = network.sides();
        let is_forward = direction == Direction::Forward;
        let mut outward = network.first_hop(node);
        while let Some(side) = sides.get(outward) {
            let hop = if is_forward { outward } else { outward.reversed() };
            // Side 1 is also the flag ONE_WAY, so this closes an arc against its direction.
            let marks = self.marks.words.at(hop.edge()) & (closed | hop.side());
            outward = side.next;
            steps += 1;
            if marks == 0 {
                let cost =
                    cost + u64::from(if is_forward { side.weight } else { sides.weight(hop) });
                // Most edges lead to nothing better, which shows without a call.
                if self.visits.get(usize::from(side.far)).is_some_and(|it| cost < it.latest.cost())
                {
                    self.arrive(side.far, cost, hop);
                }
            } else if is_forward && marks & ONE_WAY != 0 {
                // The rest of the list is arcs into the node, too.
                break;
            } else if marks == SPECIAL && (parts::HYPERARCS || parts::RISKS || parts::SHARING) {
                self.follow_special(hop, cost);
            }
        }
        self.steps += steps;
    }

    /// Reaches `node` by `hop`. Returns false if the pass has reached it as cheaply, or leaves it out.
    #[cfg_attr(not(for_size), inline(always))] // Most edges of a pass come here.
    pub fn arrive(&mut self, node: u16, cost: u64, hop: Hop) -> bool {
        let visit = self.visits.get_mut(usize::from(node));
        let Some(visit) = visit.filter(|visit| cost < visit.latest.cost()) else { return false };
        let estimated = cost + visit.in_tree.cost().min(self.horizon);
        if estimated >= self.limit {
            self.left_out = self.left_out.min(estimated);
            return false;
        }
        let position = if visit.latest == Arrival::NEVER {
            self.queue.grow()
        } else {
            self.queue.positions.at(node).into()
        };
        // The tree never passed through a refused node, so its estimate can mislead.
        if position >= REFUSED.into() {
            return false;
        }
        visit.latest = Arrival::new(cost, hop);
        if node == self.goal {
            self.limit = estimated;
        }
        self.queue.lower(position, Entry::new(estimated, node));
        true
    }

    /// Whether `hop` is with its edge's direction, and neither the edge nor any of its risk groups
    /// has one of the marks `closed`.
    pub fn is_open(&mut self, hop: Hop, closed: u16) -> bool {
        let network = self.network;
        let marks = self.marks.of(ElementIndex::edge(hop));
        marks & (closed | hop.side()) == 0
            && (marks & SPECIAL == 0 || self.are_open(network.groups(hop.edge()), closed))
    }

    /// The same for a node, which must also allow transit.
    pub fn is_passable(&mut self, node: u16, closed: u16) -> bool {
        let network = self.network;
        let marks = self.marks.of(self.marks.node(node));
        marks & (closed | NO_TRANSIT) == 0
            && (marks & SPECIAL == 0
                || !parts::NODE_RISKS
                || self.are_open(network.node_groups(node), closed))
    }

    fn are_open(&mut self, mut groups: Groups<'_>, closed: u16) -> bool {
        closed & self.group_marks == 0
            || groups.all(|group| {
                self.steps += 1;
                !self.marks.has(self.marks.numbering.group(group), closed)
            })
    }
}
