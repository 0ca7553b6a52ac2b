//! Keeping the routes in hand, if they are the best so far.

use core::ops::Range;

use super::occupancy::{self, COMMON};
use super::record::OVERFLOW;
use super::workspace::{BEST, Workspace};
use crate::shortest::Paths;

/// Keeps the routes in hand if the query allows them and they are better than the best.
/// `shared` is how much they share, where that is known.
pub(super) fn offer(work: &mut Workspace<'_>, shared: Option<u32>) {
    let cost = value(work);
    let is_cheaper = cost < work.best.cost;
    if work.best.shares_least() && !is_cheaper || !is_within_limits(work) {
        return;
    }
    let shared = shared.unwrap_or_else(|| occupancy::count_shared(work));
    let is_better = shared < work.best.shared || shared == work.best.shared && is_cheaper;
    if !is_better || shared > 0 && !work.problem.allows_sharing() {
        return;
    }
    if work.problem.allows_sharing() {
        work.problem.routes().for_each(|route| occupancy::unmark(work, BEST + route, COMMON));
        if shared > 0 {
            occupancy::for_each_repeat(work, Some(&mut |view, _, it| view.marks.set(it, COMMON)));
        }
    }
    let problem = &*work.problem;
    let best = &mut *work.best;
    let paths = &mut work.paths;
    best.cost = cost;
    best.shared = shared;
    best.overflows = false;
    best.has_routes = true;
    for route in problem.routes() {
        best.overflows |= paths.cost(route) >= OVERFLOW;
        paths.copy(route, BEST + route);
    }
    if !problem.has_other_ends() {
        sort_by_cost(paths, BEST + problem.new_routes().start..BEST + problem.count());
    }
    best.aim(problem);
}

fn sort_by_cost(paths: &mut Paths<'_>, slots: Range<usize>) {
    for last in slots.start + 1..slots.end {
        for slot in (slots.start..last).rev() {
            if paths.cost(slot + 1) < paths.cost(slot) {
                paths.swap(slot, slot + 1);
            }
        }
    }
}

/// The objective's value for the routes in hand.
pub(super) fn value(work: &Workspace<'_>) -> u64 {
    let Workspace { problem, paths, .. } = work;
    let first = work.problem.counted_routes().start;
    (first + 1..problem.count())
        .fold(paths.cost(first), |value, route| problem.combine(value, paths.cost(route)))
}

fn is_within_limits(work: &Workspace<'_>) -> bool {
    let Workspace { problem, paths, .. } = work;
    // With common ends, any of the routes may be the one that is shortest.
    let mut has_first = !problem.is_shortest_first();
    for route in problem.new_routes() {
        if paths.cost(route) >= problem.ceiling(1) || problem.is_too_long(paths.hops(route)) {
            return false;
        }
        has_first |=
            (route == 0 || !problem.has_other_ends()) && paths.cost(route) < problem.ceiling(0);
    }
    has_first
}
