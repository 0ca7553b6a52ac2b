//! The best routes so far, and what has been proven about them.

use core::ops::{Deref, DerefMut};

use super::occupancy::{self, COMMON};
use super::paths::Paths;
use super::problem::Problem;
use crate::shortest::{Dijkstra, INFINITE};

/// The least cost that is too much for a route.
pub(crate) const OVERFLOW: u64 = u32::MAX as u64;

/// How good a set of routes is: first by what it shares, and then by its cost.
#[derive(Clone, Copy)]
pub(crate) struct Rating {
    pub shared: u32,
    pub cost: u64,
}

#[derive(Default)]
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
    pub const EMPTY: Self = Self {
        cost: INFINITE,
        bound: 0,
        target: INFINITE,
        shared: u32::MAX,
        allowance: 0,
        overflows: false,
        has_routes: false,
    };

    pub fn rating(&self) -> Rating {
        Rating { shared: self.shared, cost: self.cost }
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

pub(crate) struct Best<'a> {
    pub(super) record: &'a mut Record,
    /// Those with ends of their own as they were asked for. Otherwise a kept one, and then the
    /// cheapest first.
    pub routes: Paths<'a>,
}

impl Deref for Best<'_> {
    type Target = Record;

    #[inline(always)]
    fn deref(&self) -> &Record {
        self.record
    }
}

impl DerefMut for Best<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Record {
        self.record
    }
}

impl Best<'_> {
    /// Keeps the set if the query allows it and it is better than the best.
    /// `shared` is how much it shares, where that is known.
    #[inline(never)]
    pub fn offer(
        &mut self,
        problem: &Problem,
        dijkstra: &mut Dijkstra<'_>,
        set: &Paths<'_>,
        shared: Option<u32>,
    ) {
        let cost = value(problem, set);
        let is_cheaper = cost < self.cost;
        if self.shares_least() && !is_cheaper || !is_within_limits(problem, set) {
            return;
        }
        let shared = shared.unwrap_or_else(|| occupancy::count_shared(problem, dijkstra, set));
        let is_better = shared < self.shared || shared == self.shared && is_cheaper;
        if !is_better || shared > 0 && !problem.allows_sharing() {
            return;
        }
        if problem.allows_sharing() {
            for route in problem.routes() {
                occupancy::unmark(problem, dijkstra, self.routes.get(route).hops, COMMON);
            }
            if shared > 0 {
                let paint = &mut |marks: &mut crate::shortest::marks::Marks<'_>, _, element| {
                    marks.set(element, COMMON)
                };
                occupancy::for_each_repeat(problem, dijkstra, set, paint);
            }
        }
        (self.cost, self.shared, self.overflows, self.has_routes) = (cost, shared, false, true);
        for route in problem.routes() {
            self.overflows |= set.cost(route) >= OVERFLOW;
            self.routes.put(place(problem, set, route), set.get(route));
        }
        self.aim(problem);
    }
}

/// The objective's value.
pub(super) fn value(problem: &Problem, set: &Paths<'_>) -> u64 {
    problem.counted_routes().fold(0, |value, route| problem.combine(value, set.cost(route)))
}

fn is_within_limits(problem: &Problem, set: &Paths<'_>) -> bool {
    problem.new_routes().all(|route| {
        let path = set.get(route);
        let place = if problem.is_shortest_first() { place(problem, set, route) } else { 1 };
        path.cost < problem.ceiling(place) && path.hops.len() <= problem.max_hops().into()
    })
}

/// Where `route` comes in an answer.
fn place(problem: &Problem, set: &Paths<'_>, route: usize) -> usize {
    let new = problem.new_routes();
    if problem.has_other_ends() || route < new.start {
        return route;
    }
    new.start + new.filter(|&other| (set.cost(other), other) < (set.cost(route), route)).count()
}
