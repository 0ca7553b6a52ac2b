//! Judging the routes that the tree has against the true distances.

use bytemuck::{Pod, Zeroable};

use super::moves::Mover;
use crate::memory::Checked;
use crate::network::{Component, Hop};
use crate::query::Epsilon;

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
    hold: Epsilon,
    /// Those of overflowing routes all count alike.
    costs: &'a mut [u32],
    rows: &'a mut [Row],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Row {
    verdict: u16,
    /// The hops of the route.
    depth: u16,
    /// Whatever the node, an entry of the stack of hops that wait for their tails' verdicts.
    waiting: Hop,
}

impl<'a> Verdicts<'a> {
    /// Also returns the halves that are left.
    pub fn carve(
        words: &'a mut [u32],
        halves: &'a mut [u16],
        nodes: usize,
        hold: Epsilon,
    ) -> (Self, &'a mut [u16]) {
        let (rows, rest) = halves.split_at_mut_checked(3 * nodes).unwrap_or_default();
        let rows = bytemuck::try_cast_slice_mut(rows).unwrap_or_default();
        (Self { hold, costs: words, rows }, rest)
    }

    pub fn of(&self, node: u16) -> Verdict {
        match self.rows.at(node).verdict {
            0 => Verdict::Unknown,
            1 => Verdict::Kept,
            2 => Verdict::Dear,
            _ => Verdict::Dead,
        }
    }

    /// The hops of a route that is not dead.
    pub fn depth(&self, node: u16) -> u16 {
        self.rows.at(node).depth
    }

    fn set(&mut self, node: u16, verdict: Verdict, cost: u32, depth: u16) {
        self.costs.put(node, cost);
        if let Some(row) = self.rows.get_mut(usize::from(node)) {
            (row.verdict, row.depth) = (verdict as u16, depth);
        }
    }

    /// Judges every node's route, each after its parent's. A node that `must_move` is not kept.
    pub fn judge(&mut self, mover: &mut Mover<'_, '_, '_>, must_move: &dyn Fn(u16) -> bool) {
        let (shared, network) = (mover.shared, mover.dijkstra.network);
        self.rows.iter_mut().for_each(|row| row.verdict = Verdict::Unknown as u16);
        let is_up = network.is_up(Component::Node(shared.source));
        self.set(shared.source, if is_up { Verdict::Kept } else { Verdict::Dead }, 0, 0);
        for mut node in 0..mover.nodes() {
            let mut waiting = 0_usize;
            while self.of(node) == Verdict::Unknown {
                self.set(node, Verdict::Dead, 0, 0);
                let Some((hop, row)) = shared.parent(node).zip(self.rows.get_mut(waiting)) else {
                    break;
                };
                row.waiting = hop;
                (node, waiting) = (network.tail(hop), waiting + 1);
            }
            for at in (0..waiting).rev() {
                self.judge_hop(mover, self.rows.at(at).waiting, must_move);
            }
            mover.steps += waiting as u32;
        }
    }

    /// Judges the route that ends with `hop`, whose tail has its verdict.
    fn judge_hop(&mut self, mover: &Mover<'_, '_, '_>, hop: Hop, must_move: &dyn Fn(u16) -> bool) {
        let network = mover.dijkstra.network;
        let (tail, node) = (network.tail(hop), network.head(hop));
        if self.of(tail) != Verdict::Dead && network.leads_on(hop, mover.shared.source) {
            let cost = self.costs.at(tail).saturating_add(network.weight(hop));
            let is_kept = self.of(tail) == Verdict::Kept
                && self.hold.admits(cost.into(), mover.dijkstra.cost_to(node))
                && !must_move(node);
            let verdict = if is_kept { Verdict::Kept } else { Verdict::Dear };
            self.set(node, verdict, cost, self.depth(tail) + 1);
        }
    }
}
