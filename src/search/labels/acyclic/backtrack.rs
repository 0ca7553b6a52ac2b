//! Recovers the routes from a label's predecessors (the paper's Algorithm 3).

use super::finish::{self, Ranks};
use super::moves::Move;
use super::store::Origin;
use super::tools::Tools;
use crate::network::Hop;
use crate::search::labels::find::Find;

/// Writes down the pair made of the min-sum finish from `state` and the moves that led to `origin`.
pub(super) fn write_down(tools: &mut Tools<'_, '_>, origin: Origin, mut state: Ranks) {
    let Tools { dijkstra, order, finishes, store, find, .. } = tools;

    // The finish runs towards the source, so its hops come in reverse.
    let mut swapped = false;
    while state[0] != 0 {
        let finish = finishes.at(order, state);
        record(find, order.room, finish.first_move, swapped);
        let (next, swaps) = finish::follow(order, dijkstra, state, finish.first_move);
        state = next;
        swapped ^= swaps;
    }
    (0..2).for_each(|route| find.reverse(order.room, route));

    let mut next = Some(origin);
    let mut swapped = false;
    while let Some(origin) = next {
        swapped ^= origin.swapped != 0;
        record(find, order.room, origin.step, swapped);
        next = store.origin(origin.parent);
    }
    find.is_waiting = true;
}

fn record(find: &mut Find, room: &mut [Hop], step: Move, swapped: bool) {
    for (route, &hop) in step.iter().enumerate() {
        if hop != Hop::NONE {
            find.push(room, usize::from((route == 1) != swapped), hop);
        }
    }
}
