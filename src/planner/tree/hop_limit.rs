//! What a hop limit adds to a repair of the tree.
//!
//! A route in the tree that is too long is not served. So a kept route gives way if it has so many
//! hops that another, which would fit by its true shortest route, does not. And no node is moved if
//! that would make the route of a destination too long that has no other.

use super::moves::{Mover, Outcome};
use super::verdicts::{Verdict, Verdicts};
use crate::memory::Checked;
use crate::network::Hop;
use crate::planner::shared::Slot;

pub(super) struct Limit<'a> {
    most: u16,
    /// For each node, the most nodes from it down to a destination that needs the tree, both counted.
    heights: &'a mut [u16],
    saves_hops: bool,
}

impl<'a> Limit<'a> {
    /// Judges the routes again, for their hops. `spare` has two halves for each node. If stored routes
    /// `may_be_broken`, every destination needs the tree.
    pub fn new(
        mover: &mut Mover<'_, '_, '_>,
        verdicts: &mut Verdicts<'_>,
        spare: &'a mut [u16],
        most: u16,
        may_be_broken: bool,
    ) -> Self {
        let (shared, dijkstra) = (mover.shared, mover.dijkstra);
        let (heights, other) = spare.split_at_mut_checked(mover.nodes().into()).unwrap_or_default();
        let mut depths = Depths { planned: heights, true_ones: other };
        depths.measure(mover, verdicts);
        let saves_hops = depths.find_needed(mover, most);
        verdicts.judge(mover, &|node| {
            depths.is_needed(node) && shared.parent(node) != Some(dijkstra.hop_to(node))
        });

        heights.fill(0);
        let mut limit = Self { most, heights, saves_hops };
        for node in 0..mover.nodes() {
            let has_route = verdicts.of(node) != Verdict::Dead && verdicts.depth(node) <= most;
            let needs_it = may_be_broken || !shared.has_route(node, Slot::First);
            if shared.is_served(node) && has_route && needs_it {
                limit.raise(mover, node, 1);
            }
        }
        limit
    }

    /// Takes it that the head of `hop` moves there, or else returns false because it may not.
    pub fn book_move(
        &mut self,
        mover: &mut Mover<'_, '_, '_>,
        hop: Hop,
        outcome: &mut Outcome,
    ) -> bool {
        let network = mover.dijkstra.network;
        let (tail, node) = (network.tail(hop), network.head(hop));
        let (mut depth, mut is_below_itself) = (0, false);
        for above in mover.shared.route(tail, Slot::Tree).take(self.most.into()) {
            // A node that was held back may still hang below this one.
            is_below_itself |= network.head(above) == node;
            depth += 1;
        }
        mover.steps += u32::from(depth);
        if depth >= self.most {
            return false;
        }
        let height = self.heights.at(node);
        if is_below_itself || height > self.most - depth {
            outcome.is_held_back = true;
            return false;
        }
        if height > 0 {
            self.raise(mover, tail, height + 1);
        }
        outcome.has_saved_hops |= self.saves_hops;
        true
    }

    /// Gives the node at least this height, and its ancestors more.
    fn raise(&mut self, mover: &mut Mover<'_, '_, '_>, mut node: u16, mut height: u16) {
        while self.heights.at(node) < height {
            self.heights.put(node, height);
            let Some(hop) = mover.shared.parent(node) else { break };
            (node, height) = (mover.dijkstra.network.tail(hop), height + 1);
            mover.steps += 1;
        }
    }
}

/// How many hops each node's route has.
struct Depths<'a> {
    /// Once all but the kept nodes have moved.
    planned: &'a mut [u16],
    /// If every node moved, or [`Depths::NEEDED`].
    true_ones: &'a mut [u16],
}

impl Depths<'_> {
    /// The node's true route is needed to bring some route within the limit.
    const NEEDED: u16 = u16::MAX;

    fn is_needed(&self, node: u16) -> bool {
        self.true_ones.at(node) == Self::NEEDED
    }

    fn measure(&mut self, mover: &mut Mover<'_, '_, '_>, verdicts: &Verdicts<'_>) {
        for node in mover.in_order() {
            let below =
                |depths: &[u16]| true_tail(mover, node).map_or(0, |tail| depths.at(tail) + 1);
            let is_kept = verdicts.of(node) == Verdict::Kept;
            self.planned
                .put(node, if is_kept { verdicts.depth(node) } else { below(self.planned) });
            self.true_ones.put(node, below(self.true_ones));
        }
        mover.steps += u32::from(mover.nodes());
    }

    /// Returns whether any true route is needed.
    fn find_needed(&mut self, mover: &Mover<'_, '_, '_>, most: u16) -> bool {
        let mut has_any = false;
        for node in mover.in_order().rev() {
            let is_too_deep = self.planned.at(node) > most && self.true_ones.at(node) <= most;
            if let Some(tail) =
                true_tail(mover, node).filter(|_| is_too_deep || self.is_needed(node))
            {
                self.true_ones.put(node, Self::NEEDED);
                self.true_ones.put(tail, Self::NEEDED);
                has_any = true;
            }
        }
        has_any
    }
}

fn true_tail(mover: &Mover<'_, '_, '_>, node: u16) -> Option<u16> {
    mover.true_parent(node).map(|hop| mover.dijkstra.network.tail(hop))
}
