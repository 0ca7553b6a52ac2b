//! The best pair so far, and what has been proven about it.

use super::INFINITE;
use super::marks::COMMON;
use super::problem::Problem;
use super::shortest::Pass;
use super::trace::Trace;

/// The least cost that is too much for a route.
pub(crate) const OVERFLOW: u64 = u32::MAX as u64;

pub(crate) struct Best<'a> {
    /// The cheaper one first.
    pub routes: [Trace<'a>; 2],
    /// The objective's value, or `INFINITE` while there is no pair.
    pub cost: u64,
    /// How many things the routes share, or `u32::MAX` while there is no pair.
    pub shared: u32,
    /// How many things a pair may share. It is proven that none shares fewer.
    pub allowance: u32,
    /// No pair within the allowance costs less.
    pub bound: u64,
    /// The bound that would end the search. Only pairs below it are worth finding.
    pub target: u64,
}

impl<'a> Best<'a> {
    pub fn new(routes: [Trace<'a>; 2]) -> Self {
        Self { routes, cost: INFINITE, shared: u32::MAX, allowance: 0, bound: 0, target: INFINITE }
    }

    pub fn clear(&mut self) {
        *self = Self::new(core::mem::take(&mut self.routes));
        self.routes[0].len = 0;
    }

    /// Whether the best pair is known to share as little as any can.
    pub fn shares_least(&self) -> bool {
        self.shared <= self.allowance
    }

    /// Whether nothing is left to find within the allowance.
    pub fn is_settled(&self) -> bool {
        self.bound >= self.target
    }

    pub fn overflows(&self) -> bool {
        self.routes[1].cost >= OVERFLOW
    }

    #[inline(never)] // Saves flash: 64-bit arithmetic is long on a 32-bit target.
    pub fn raise_bound(&mut self, bound: u64) {
        self.bound = self.bound.max(bound);
    }

    /// Pairs that share more may cost less, so the bound starts again.
    pub fn raise_allowance(&mut self, problem: &Problem<'_>, allowance: u32) {
        self.allowance = allowance;
        self.bound = problem.value(problem.shortest, problem.shortest);
        self.aim(problem);
    }

    /// Keeps the pair if the query allows it and it is better than the best.
    pub fn offer(&mut self, pass: &mut Pass<'_>, one: &Trace<'_>, other: &Trace<'_>) {
        let problem = &pass.problem;
        let (first, second) = if one.cost <= other.cost { (one, other) } else { (other, one) };
        let cost = problem.value(first.cost, second.cost);
        let is_cheaper = cost < self.cost;
        let fits = first.cost < problem.ceilings[0] && second.cost < problem.ceilings[1];
        if !fits || (self.shares_least() && !is_cheaper) {
            return;
        }
        pass.steps += (first.len + second.len) as u32;
        let shared = pass.overlap(first, second, 0);
        let is_better = shared < self.shared || (shared == self.shared && is_cheaper);
        if is_better && (shared == 0 || pass.problem.allow_sharing) {
            if pass.problem.allow_sharing {
                pass.unmark(&self.routes[0], COMMON);
                pass.overlap(first, second, COMMON);
            }
            self.routes[0].copy_from(first);
            self.routes[1].copy_from(second);
            (self.cost, self.shared) = (cost, shared);
            self.aim(&pass.problem);
        }
    }

    /// For a query that wants one route: the shortest is its own proof.
    pub fn accept_single(&mut self, route: &Trace<'_>) {
        self.routes[0].copy_from(route);
        self.routes[1].cost = route.cost;
        (self.cost, self.bound, self.target, self.shared) = (route.cost, route.cost, route.cost, 0);
    }

    fn aim(&mut self, problem: &Problem<'_>) {
        self.target = if !self.shares_least() {
            INFINITE
        } else if self.overflows() {
            // Epsilon is no excuse for an error, but pairs that must overflow need no ranking.
            self.cost.min(problem.value(OVERFLOW, OVERFLOW))
        } else {
            problem.epsilon.sufficient_bound(self.cost)
        };
    }
}
