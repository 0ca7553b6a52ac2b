//! Recovers the routes from a label's predecessors (the paper's Algorithm 3).

use super::finish::{self, Ranks};
use super::moves::Move;
use super::store::Origin;
use super::sweep::Tools;
use crate::network::Hop;
use crate::search::paths::Paths;

/// Offers the pair made of the min-sum finish from `state` and the moves that led to `origin`.
pub(super) fn offer(tools: &mut Tools<'_, '_>, origin: Origin, mut state: Ranks) {
    let Tools { problem, dijkstra, best, order, finishes, store, .. } = tools;
    let mut extents = Default::default();
    let room = core::mem::take(&mut order.room);
    let mut routes = Paths { room, extents: &mut extents };
    routes.divide(2, problem.numbering.nodes());

    // The finish runs towards the source, so its hops come in reverse.
    let mut swapped = false;
    while state[0] != 0 {
        let finish = finishes.at(order, state);
        record(&mut routes, finish.first_move, swapped);
        let (next, swaps) = finish::follow(order, dijkstra, state, finish.first_move);
        (state, swapped) = (next, swapped ^ swaps);
    }
    (0..2).for_each(|route| routes.edit(route).reverse());

    let (mut next, mut swapped) = (Some(origin), false);
    while let Some(origin) = next {
        swapped ^= origin.swapped != 0;
        record(&mut routes, origin.step, swapped);
        next = store.origin(origin.parent);
    }

    // A label's distances may be those of another that was merged into it.
    for route in 0..2 {
        routes.edit(route).extent.cost =
            dijkstra.measure(problem.ends(0).source, &mut routes.get(route).hops.iter().copied());
    }
    best.offer(problem, dijkstra, &routes, None);
    order.room = room;
}

fn record(routes: &mut Paths<'_>, step: Move, swapped: bool) {
    for (route, &hop) in step.iter().enumerate() {
        if hop != Hop::NONE {
            routes.edit(usize::from((route == 1) != swapped)).push(hop);
        }
    }
}
