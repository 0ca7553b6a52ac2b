//! What a hop limit adds to a repair of the tree.
//!
//! A route in the tree that is too long is not served. So a kept route gives way if it has so many
//! hops that another, which would fit by its true shortest route, does not. And no node is moved if
//! that would make the route of a destination too long that has no other.

use super::verdicts::Verdict;
use super::{Outcome, Repair};
use crate::memory::Checked;
use crate::network::Hop;
use crate::planner::shared::Shape;

pub(super) struct Limit<'a> {
    /// For each node, the most nodes from it down to a destination that needs the tree, both counted.
    heights: &'a mut [u16],
    saves_hops: bool,
}

impl<'a> Limit<'a> {
    /// Judges the routes again, for their hops. `spare` has two halves for each node. If stored routes
    /// `may_be_broken`, every destination needs the tree.
    pub fn new(repair: &mut Repair<'_, '_>, spare: &'a mut [u16], may_be_broken: bool) -> Self {
        let (heights, rest) = spare.split_at_mut_checked(repair.nodes().into()).unwrap_or_default();
        let saves_hops = find_too_deep(repair, heights, rest);
        let (shared, dijkstra) = (repair.shared, repair.dijkstra);
        repair.judge(&|node| {
            rest.at(node) == TOO_DEEP && shared.parent(node) != Some(dijkstra.hop_to(node))
        });

        heights.fill(0);
        let mut limit = Self { heights, saves_hops };
        for node in 0..repair.nodes() {
            let has_route = repair.verdicts.of(node) != Verdict::Dead
                && repair.verdicts.depth(node) <= shared.max_hops;
            let needs_it = may_be_broken || shared.service(node).shape() == Shape::Empty;
            if shared.is_served(node) && has_route && needs_it {
                limit.raise(repair, node, 1);
            }
        }
        limit
    }

    /// Whether `node` may take `hop` as its parent. If so, it is taken to do that.
    pub fn allows(
        &mut self,
        repair: &mut Repair<'_, '_>,
        node: u16,
        hop: Hop,
        outcome: &mut Outcome,
    ) -> bool {
        let (shared, tail) = (repair.shared, repair.network.tail(hop));
        let Some(depth) = shared.depth(tail, shared.max_hops.saturating_sub(1)) else {
            repair.steps += usize::from(shared.max_hops);
            return false;
        };
        repair.steps += usize::from(depth);
        // A node that was held back may still hang below this one.
        let mut ancestors =
            core::iter::successors(Some(tail), |&it| Some(repair.network.tail(shared.parent(it)?)));
        let height = self.heights.at(node);
        if ancestors.any(|it| it == node) || height > shared.max_hops - depth {
            outcome.is_held_back = true;
            return false;
        }
        if height > 0 {
            self.raise(repair, tail, height + 1);
        }
        outcome.has_saved_hops |= self.saves_hops;
        true
    }

    /// Gives the node at least this height, and its ancestors more.
    fn raise(&mut self, repair: &mut Repair<'_, '_>, mut node: u16, mut height: u16) {
        while self.heights.at(node) < height {
            self.heights.put(node, height);
            let Some(hop) = repair.shared.parent(node) else { break };
            (node, height) = (repair.network.tail(hop), height + 1);
            repair.steps += 1;
        }
    }
}

/// In place of a node's true depth: its true route is needed to keep some route within the limit.
const TOO_DEEP: u16 = u16::MAX;

/// Marks those nodes in `true_depths`, and returns whether there are any.
fn find_too_deep(
    repair: &mut Repair<'_, '_>,
    planned_depths: &mut [u16],
    true_depths: &mut [u16],
) -> bool {
    let (network, most) = (repair.network, repair.shared.max_hops);
    let tail_of = |node| repair.true_parent(node).map(|hop| network.tail(hop));
    for node in repair.in_order() {
        let below = |depths: &[u16]| tail_of(node).map_or(0, |tail| depths.at(tail) + 1);
        let is_kept = repair.verdicts.of(node) == Verdict::Kept;
        planned_depths
            .put(node, if is_kept { repair.verdicts.depth(node) } else { below(planned_depths) });
        true_depths.put(node, below(true_depths));
    }
    let mut has_any = false;
    for node in repair.in_order().rev() {
        let is_too_deep = planned_depths.at(node) > most && true_depths.at(node) <= most;
        if let Some(tail) =
            tail_of(node).filter(|_| is_too_deep || true_depths.at(node) == TOO_DEEP)
        {
            true_depths.put(node, TOO_DEEP);
            true_depths.put(tail, TOO_DEEP);
            has_any = true;
        }
    }
    repair.steps += usize::from(repair.nodes());
    has_any
}
