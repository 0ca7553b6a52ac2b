//! The best routes so far, and what has been proven about them.

use super::occupancy::{self, COMMON};
use super::problem::Problem;
use super::workspace::{BEST, Workspace};
use crate::shortest::INFINITE;

/// The least cost that is too much for a route.
pub(crate) const OVERFLOW: u64 = u32::MAX as u64;

pub(crate) struct Record {
    /// The objective's value, or `INFINITE` while there are no routes.
    pub cost: u64,
    /// No set within the allowance costs less.
    pub bound: u64,
    /// The bound that would end the search. Only sets below it are worth finding.
    pub target: u64,
    /// How much the routes share, or `u32::MAX` while there are none.
    pub shared: u32,
    /// How much a set may share. It is proven that none shares less.
    pub allowance: u32,
    /// Whether one of the routes costs too much to report.
    pub overflows: bool,
    /// False if `cost` and `shared` are only a mark to beat.
    pub has_routes: bool,
}

impl Record {
    pub const ZERO: Self = Self {
        cost: 0,
        bound: 0,
        target: 0,
        shared: 0,
        allowance: 0,
        overflows: false,
        has_routes: false,
    };

    /// Forgets the routes, and all that was proven.
    pub fn restart(&mut self) {
        *self = Self::ZERO;
        (self.cost, self.target, self.shared) = (INFINITE, INFINITE, u32::MAX);
    }

    /// Whether the best routes are known to share as little as any can.
    pub fn shares_least(&self) -> bool {
        self.shared <= self.allowance
    }

    /// Whether nothing is left to find within the allowance.
    pub fn is_settled(&self) -> bool {
        self.bound >= self.target
    }

    #[inline(never)] // Saves flash: 64-bit arithmetic is long on a 32-bit target.
    pub fn raise_bound(&mut self, bound: u64) {
        self.bound = self.bound.max(bound);
    }

    /// Sets that share more may cost less, so the bound starts again.
    pub fn raise_allowance(&mut self, problem: &Problem, allowance: u32) {
        (self.allowance, self.bound) = (allowance, problem.least_value);
        self.aim(problem);
    }

    pub fn aim(&mut self, problem: &Problem) {
        self.target = if !self.shares_least() {
            INFINITE
        } else if self.overflows {
            // Epsilon is no excuse for an error, but sets that must overflow need no ranking.
            let routes = if problem.is_sum() { problem.count() } else { 1 };
            self.cost.min(OVERFLOW * routes as u64)
        } else {
            problem.epsilon.sufficient_bound(self.cost)
        };
    }
}

/// Keeps the routes in hand if the query allows them and they are better than the best.
/// `shared` is how much they share, where that is known.
#[inline(never)]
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
    let (problem, best, paths) = (&*work.problem, &mut *work.best, &mut work.paths);
    (best.cost, best.shared, best.overflows, best.has_routes) = (cost, shared, false, true);
    for route in problem.routes() {
        best.overflows |= paths.cost(route) >= OVERFLOW;
        paths.copy(route, BEST + route);
    }
    if !problem.has_other_ends() {
        for last in problem.new_routes().start + 1..problem.count() {
            for slot in (BEST + problem.new_routes().start..BEST + last).rev() {
                if paths.cost(slot + 1) < paths.cost(slot) {
                    paths.swap(slot, slot + 1);
                }
            }
        }
    }
    best.aim(problem);
}

/// The objective's value for the routes in hand.
#[cfg_attr(for_size, inline(never))]
pub(super) fn value(work: &Workspace<'_>) -> u64 {
    let (Workspace { problem, paths, .. }, first) = (work, work.problem.counted_routes().start);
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
