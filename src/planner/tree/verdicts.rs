//! Judging the routes that the tree has against the true distances.

use super::Repair;
use crate::memory::Checked;
use crate::network::{Component, Hop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Unknown,
    /// The node's route stays.
    Kept,
    /// It works, but it or a route that it builds on is beyond the hold.
    Dear,
    /// It does not work, or there is none.
    Dead,
}

/// What is known about each node's route. It lives in the engine's idle memory.
pub(super) struct Verdicts<'a> {
    verdicts: &'a mut [u16],
    /// Those of overflowing routes all count alike.
    costs: &'a mut [u32],
    depths: &'a mut [u16],
    /// The nodes that wait for their parents' verdicts.
    stack: &'a mut [u16],
}

impl<'a> Verdicts<'a> {
    /// Also returns the halves that are left.
    pub fn carve(
        words: &'a mut [u32],
        halves: &'a mut [u16],
        nodes: usize,
    ) -> (Self, &'a mut [u16]) {
        let (verdicts, rest) = halves.split_at_mut_checked(nodes).unwrap_or_default();
        let (depths, rest) = rest.split_at_mut_checked(nodes).unwrap_or_default();
        let (stack, rest) = rest.split_at_mut_checked(nodes).unwrap_or_default();
        (Self { verdicts, costs: words, depths, stack }, rest)
    }

    pub fn of(&self, node: u16) -> Verdict {
        match self.verdicts.at(node) {
            0 => Verdict::Unknown,
            1 => Verdict::Kept,
            2 => Verdict::Dear,
            _ => Verdict::Dead,
        }
    }

    /// The hops of a route that is not dead.
    pub fn depth(&self, node: u16) -> u16 {
        self.depths.at(node)
    }

    fn set(&mut self, node: u16, verdict: Verdict, cost: u32, depth: u16) {
        self.verdicts.put(node, verdict as u16);
        self.costs.put(node, cost);
        self.depths.put(node, depth);
    }
}

impl Repair<'_, '_> {
    /// Judges every node's route, each after its parent's. A node that `must_move` is not kept.
    pub(super) fn judge(&mut self, must_move: &dyn Fn(u16) -> bool) {
        let source = self.shared.source;
        self.verdicts.verdicts.fill(Verdict::Unknown as u16);
        let is_up = self.network.is_up(Component::Node(source));
        self.verdicts.set(source, if is_up { Verdict::Kept } else { Verdict::Dead }, 0, 0);
        for mut node in 0..self.nodes() {
            let mut waiting = 0_usize;
            while self.verdicts.of(node) == Verdict::Unknown {
                self.verdicts.set(node, Verdict::Dead, 0, 0);
                let Some(hop) = self.shared.parent(node) else { break };
                self.verdicts.stack.put(waiting, hop.0);
                (node, waiting) = (self.network.tail(hop), waiting + 1);
            }
            for at in (0..waiting).rev() {
                self.judge_hop(Hop(self.verdicts.stack.at(at)), must_move);
            }
            self.steps += waiting;
        }
    }

    /// Judges the route that ends with `hop`, whose tail has its verdict.
    fn judge_hop(&mut self, hop: Hop, must_move: &dyn Fn(u16) -> bool) {
        let (network, verdicts) = (self.network, &mut self.verdicts);
        let (tail, node) = (network.tail(hop), network.head(hop));
        let works = verdicts.of(tail) != Verdict::Dead
            && (tail == self.shared.source || network.allows_transit(tail))
            && network.is_up(Component::Edge(hop.edge()))
            && network.is_up(Component::Node(node));
        if works {
            let cost = verdicts.costs.at(tail).saturating_add(network.weight(hop));
            let is_kept = verdicts.of(tail) == Verdict::Kept
                && self.hold.admits(cost.into(), self.dijkstra.cost_to(node))
                && !must_move(node);
            let verdict = if is_kept { Verdict::Kept } else { Verdict::Dear };
            verdicts.set(node, verdict, cost, verdicts.depth(tail) + 1);
        }
    }
}
