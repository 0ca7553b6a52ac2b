//! What the best routes so far are worth, and what has been proven about them.

use super::problem::Problem;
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
        self.cost = INFINITE;
        self.target = INFINITE;
        self.shared = u32::MAX;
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
        self.allowance = allowance;
        self.bound = problem.least_value;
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
