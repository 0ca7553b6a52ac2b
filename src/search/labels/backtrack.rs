//! Recovers the routes from a label's predecessors (the paper's Algorithm 3).

use super::finish::{self, Ranks};
use super::moves::Move;
use super::store::Origin;
use super::sweep::Tools;
use crate::network::Hop;
use crate::search::trace::Trace;

/// Offers the pair made of the min-sum finish from `state` and the moves that led to `origin`.
pub(super) fn offer(tools: &mut Tools<'_, '_>, origin: Origin, mut state: Ranks) {
    let Tools { pass, best, order, finishes, store, .. } = tools;
    let [one, other] = core::mem::take(&mut order.rooms);
    let mut routes = [Trace::new(one), Trace::new(other)];

    // The finish runs towards the source, so its hops come in reverse.
    let mut swapped = false;
    while let Some(finish) = finishes.get(order, state).filter(|_| state[0] != 0) {
        record(&mut routes, finish.first_move, swapped);
        let (next, swaps) = finish::follow(order, pass, state, finish.first_move);
        (state, swapped) = (next, swapped ^ swaps);
    }
    routes.iter_mut().for_each(Trace::reverse);

    let (mut next, mut swapped) = (Some(origin), false);
    while let Some(origin) = next {
        swapped ^= origin.swapped != 0;
        record(&mut routes, origin.step, swapped);
        next = store.origin(origin.parent);
    }

    // A label's distances may be those of another that was merged into it.
    for route in &mut routes {
        pass.measure(route);
    }
    best.offer(pass, &routes[0], &routes[1]);
    order.rooms = routes.map(Trace::into_room);
}

fn record(routes: &mut [Trace<'_>; 2], step: Move, swapped: bool) {
    for (route, &hop) in step.iter().enumerate() {
        if hop != Hop::NONE {
            routes[usize::from((route == 1) != swapped)].push(hop);
        }
    }
}
