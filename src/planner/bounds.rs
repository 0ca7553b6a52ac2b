//! Keeps each destination's lower bound true when the network gets better.
//!
//! A loss or a rise in weight leaves every bound true. After a gain, three arguments each say how
//! much of a bound is left, and the best one counts:
//!
//! - Only a pair that uses an improved element can be cheaper, so the cheapest way there through
//!   one is a bound. Two passes give that for all destinations.
//! - No route has fallen by more than all weights together.
//! - No route can have only the worst falls: see [`drift`](super::drift).

use super::drift::Drifts;
use super::health::IMPROVED;
use super::notes::{BOUND_IS_NEWER, DUE, Note, PROVEN, SHARES_LEAST, UNREACHABLE, URGENT};
use super::{Forwarder, Planner};
use crate::ids::{Element, NodeId};
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// What has changed since the bounds were last brought up to date.
#[derive(Clone, Copy)]
pub(super) struct Gains {
    /// An element is new or back.
    pub has_new_ways: bool,
    pub has_rises: bool,
    /// All falls in weight together.
    fall: u32,
    pub drifts: Drifts,
}

impl Gains {
    pub const NONE: Self =
        Self { has_new_ways: false, has_rises: false, fall: 0, drifts: Drifts::NONE };

    fn has_improved(&self) -> bool {
        self.has_new_ways || self.fall > 0
    }

    #[cfg_attr(for_size, inline(never))]
    pub fn are_pending(&self) -> bool {
        self.has_new_ways || self.has_rises || self.fall > 0
    }

    /// Lowers a bound as far as the falls or the drifts leave it, or to the cost of the cheapest way
    /// `through` an improvement.
    #[inline(never)]
    fn discount(&self, note: &mut Note, left_by_drifts: u32, through: u64) {
        let left = if self.has_new_ways { 0 } else { note.bound.saturating_sub(self.fall) };
        let left = left.max(left_by_drifts);
        let bound = left.max(note.bound.min(through.try_into().unwrap_or(u32::MAX)));
        let (may_gain, mut flags) = (through < INFINITE, note.flags & !BOUND_IS_NEWER);
        if self.has_new_ways && may_gain && note.has(UNREACHABLE) {
            flags = flags & !(UNREACHABLE | PROVEN) | URGENT;
        } else if self.has_new_ways && may_gain && note.shared > 0 {
            flags = flags & !SHARES_LEAST | DUE;
        } else if self.has_rises || bound < note.bound || may_gain && !note.has(PROVEN) {
            flags |= DUE;
        }
        (note.bound, note.flags) = (bound, flags);
    }
}

impl Planner<'_> {
    /// Sets an edge's weights, of which any that falls does so by no more than `fall`.
    #[inline(always)]
    pub(super) fn set_weights(&mut self, edge: u16, weights: [u32; 2], has_risen: bool, fall: u32) {
        self.network.sides().set_weights(edge, weights);
        self.spend(1);
        if has_risen || fall > 0 {
            self.engine.stages.drop_tree();
        }
        self.gains.has_rises |= has_risen;
        if fall > 0 {
            self.gains.fall = self.gains.fall.saturating_add(fall);
            self.schedule.is_misled = true;
            self.shared.set_health(edge.into(), 0, IMPROVED);
        }
    }

    /// For weights that never jitter. It notes no drift, so a planner that takes this must not take
    /// [`Planner::set_weight`] too.
    #[cfg(feature = "rpl")]
    pub(crate) fn reweigh_arc(&mut self, edge: u16, weight: u32) {
        let old = self.network.weight(Hop::forward(edge));
        self.set_weights(edge, [weight, 0], weight > old, old.saturating_sub(weight));
    }

    /// Lowers the bounds that the gains can affect, and makes those destinations due.
    #[inline(never)]
    pub(super) fn update_bounds(&mut self) {
        // Any destination will do for the tree. With hyperarcs there is none, and all are affected.
        let any = (0..self.nodes()).find(|&node| self.is_served(node));
        let any = any.filter(|_| self.gains.has_improved() && !self.network.has_hyperarcs());
        if let Some(node) = any {
            self.aim_at(node);
        }
        self.discount_bounds(any.is_some());
        if self.gains.has_new_ways {
            self.find_urgent();
        }
        self.gains = Gains::NONE;
    }

    /// `is_screened` if the engine has a search whose tree can show what an improvement affects.
    #[inline(never)] // Its workspace is not on the stack while that search is started.
    fn discount_bounds(&mut self, is_screened: bool) {
        let nodes = self.nodes();
        self.spend(2 * usize::from(nodes) + self.shared.health.places());
        let Self { shared, notes, network, engine, workspace, usage, gains, .. } = self;
        let (mut work, stages) = engine.open(network, workspace);
        if is_screened {
            stages.complete_tree(&mut work);
            work.dijkstra.horizon = 0;
        }
        let notes = notes.get_mut(..nodes.into()).unwrap_or_default();
        let has_drifts =
            gains.drifts.settle(&mut work, shared, notes, is_screened && !gains.has_new_ways);
        find_ways(&mut work.dijkstra, shared, is_screened);
        let is_blind = gains.has_improved() && !is_screened;
        for (node, note) in (0..).zip(notes) {
            let left = if has_drifts { work.scratch().at(node) } else { 0 };
            let through = if is_screened { work.dijkstra.cost_to(node) } else { INFINITE };
            gains.discount(note, left, if is_blind { 0 } else { through });
        }
        usage.steps += u64::from(work.dijkstra.steps);
    }
}

/// Takes back the notes of what has improved. If `is_screened`, it runs a pass from the
/// improvements, which gives the cheapest way through one to each node.
fn find_ways(dijkstra: &mut Dijkstra<'_>, shared: &Forwarder<'_>, is_screened: bool) {
    dijkstra.begin(Direction::Forward, 0);
    for place in 0..shared.health.places() {
        if shared.health.of(place) & IMPROVED != 0 {
            shared.set_health(place, IMPROVED, 0);
            match shared.health.element_at(place) {
                _ if !is_screened => {}
                Element::Node(NodeId(node)) => {
                    dijkstra.arrive(node as u16, dijkstra.tree_cost(node as u16), Hop::NONE);
                }
                _ => {
                    start_beyond(dijkstra, Hop::forward(place as u16));
                    start_beyond(dijkstra, Hop::forward(place as u16).reversed());
                }
            }
        }
    }
    dijkstra.run(NONE);
}

/// Has the pass go on from the head of a hop, at what it costs to get there by it.
fn start_beyond(dijkstra: &mut Dijkstra<'_>, hop: Hop) {
    let network = dijkstra.network;
    if dijkstra.is_open(hop, DOWN) {
        let cost = dijkstra.tree_cost(network.tail(hop)) + u64::from(network.weight(hop));
        dijkstra.arrive(network.head(hop), cost, hop);
    }
}
