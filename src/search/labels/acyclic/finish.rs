//! The min-sum way to finish from each pair of nodes.
//!
//! Without hyperarcs it bounds every label of that state, and completes any of them to a real pair.
//! With them it follows just the dearest pair of tails, so it is only a bound, but one that holds
//! for every pair of nodes in a label's frontiers. The table has only the pairs that two routes can
//! be at, which is far fewer than n^2 where edges are short.

use bytemuck::{Pod, Zeroable};

use super::moves::{Move, Moves};
use super::order::{Order, Shape};
use crate::memory::{Arena, Checked};
use crate::network::Hop;
use crate::shortest::Dijkstra;

/// The rank of each route. In a state of the table, the higher one is first.
pub(super) type Ranks = [u16; 2];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Finish {
    /// What each route has yet to pay, rounded down to 32 bits. With hyperarcs, only their total
    /// has a meaning.
    pub costs: [u32; 2],
    pub first_move: Move,
}

impl Finish {
    const IMPOSSIBLE: Self = Self { costs: [u32::MAX; 2], first_move: [Hop::NONE; 2] };

    pub fn is_possible(self) -> bool {
        self.first_move[0] != Hop::NONE
    }

    pub fn total(self) -> u64 {
        u64::from(self.costs[0]) + u64::from(self.costs[1])
    }
}

/// How far the table is filled.
#[derive(Default)]
pub(super) struct Filling {
    state: Ranks,
    moves: Option<Moves>,
}

pub(super) struct Finishes<'a>(&'a mut [Finish]);

impl<'a> Finishes<'a> {
    pub fn words(states: u32) -> usize {
        // Saturation keeps a huge table too big on a 32-bit target.
        (states as usize).saturating_mul(size_of::<Finish>()).div_ceil(size_of::<u64>())
    }

    pub fn new(words: &'a mut [u64]) -> Self {
        let count = size_of_val(words) / size_of::<Finish>();
        Self(Arena::of_words(words).take(count))
    }

    /// There may be no room for a table.
    pub fn exist(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn at(&self, order: &Order<'_>, state: Ranks) -> Finish {
        self.0.at(index(order, state))
    }

    /// Fills some more of the table, and returns whether it is complete. A state depends only on
    /// those before it.
    pub fn fill(
        &mut self,
        filling: &mut Filling,
        order: &Order<'_>,
        shape: Shape,
        dijkstra: &mut Dijkstra<'_>,
    ) -> bool {
        while dijkstra.steps < shape.ranks.into() {
            let [high, low] = filling.state;
            let at = index(order, filling.state);
            if filling.moves.is_none() {
                self.0.put(at, if high == 0 { Finish::zeroed() } else { Finish::IMPOSSIBLE });
                let may_meet = order.may_meet || high + 1 == shape.ranks;
                if high != 0 && (high != low || may_meet) {
                    filling.moves = Some(Moves::new(dijkstra, order.stop(high).node, high == low));
                }
            }
            if let Some(step) = filling.moves.as_mut().and_then(|moves| moves.next(order, dijkstra))
            {
                self.improve(order, dijkstra, filling.state, step);
                continue;
            }
            dijkstra.steps += 1;
            filling.moves = None;
            filling.state =
                if high < order.stop(low).reach { [high + 1, low] } else { [low + 1; 2] };
            if filling.state[1] == shape.ranks {
                return true;
            }
        }
        false
    }

    fn improve(
        &mut self,
        order: &Order<'_>,
        dijkstra: &mut Dijkstra<'_>,
        state: Ranks,
        step: Move,
    ) {
        let network = dijkstra.network;
        let mut rest = Finish::zeroed();
        for one in network.tails(step[0]).map(|tail| order.rank(tail)) {
            let mut consider = |other: u16| {
                let mut finish = self.0.at(index(order, [one.max(other), one.min(other)]));
                if one < other {
                    finish.costs.reverse();
                }
                if rest.is_possible() && finish.total() >= rest.total() {
                    rest = finish;
                }
            };
            match step[1] {
                Hop::NONE => consider(state[1]),
                hop => network.tails(hop).for_each(|tail| consider(order.rank(tail))),
            }
            dijkstra.steps += u32::from(network.has_hyperarcs());
        }
        let cost = |route: usize| rest.costs[route].saturating_add(network.weight(step[route]));
        let finish = Finish { costs: [cost(0), cost(1)], first_move: step };
        let at = index(order, state);
        let known = self.0.at(at);
        if rest.is_possible() && (!known.is_possible() || finish.total() < known.total()) {
            self.0.put(at, finish);
        }
    }
}

/// The state after `step`, and whether the routes have swapped places in it.
pub(super) fn follow(
    order: &Order<'_>,
    dijkstra: &Dijkstra<'_>,
    state: Ranks,
    step: Move,
) -> (Ranks, bool) {
    let rank_of_tail = |hop: Hop| order.rank(dijkstra.network.tail(hop));
    let first = rank_of_tail(step[0]);
    let second = if step[1] == Hop::NONE { state[1] } else { rank_of_tail(step[1]) };
    ([first.max(second), first.min(second)], first < second)
}

fn index(order: &Order<'_>, [high, low]: Ranks) -> usize {
    order.stop(low).states_before as usize + usize::from(high - low)
}
