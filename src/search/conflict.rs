//! Conflict search: branch and bound over who gives way.
//!
//! Each route is the shortest that avoids its own bans, so the pair in hand is a lower bound for
//! its branch. If the routes overlap, every contested thing is tried as a ban for each route, and
//! the search branches on the one whose cheaper side is dearest: banned for one route, banned for
//! the other or, while the allowance lasts, shared.

use super::INFINITE;
use super::marks::{BANNED, SEEN, SHARED};
use super::shortest::Pass;
use super::things::Thing;
use super::workspace::Workspace;
use crate::memory::Total;

// A word of the trail is a thing, with these flags above it.
const THING: u32 = (1 << 24) - 1;
/// In a decision: the branches that are still to come.
const THEN_OTHER_ROUTE: u32 = 1 << 24;
const THEN_SHARE: u32 = 1 << 25;
/// In a candidate: a trial has shown that it cannot be the best choice.
const OUTCLASSED: u32 = 1 << 24;

#[derive(Default)]
pub(crate) struct Conflict {
    /// The trail holds the decisions in force up to `depth`, and then the candidates for the next.
    depth: usize,
    next_candidate: usize,
    end_of_candidates: usize,
    /// The bound from banning the next candidate for route 0, once that has been tried.
    first_side: Option<u64>,
    choice: Choice,
    /// The routes whose bans have changed since they were found.
    stale: [bool; 2],
    bans: u32,
    shares: u32,
    /// The decisions that have a branch still to come.
    open: u32,
    /// The least bound of all that has been pruned.
    floor: u64,
    pub branches: u64,
}

/// The best candidate so far.
#[derive(Clone, Copy, Default)]
struct Choice {
    thing: u32,
    /// The route that gives way first, because that is cheaper.
    route: usize,
    /// One more than the bound when it does; 0 while there is no choice.
    score: u64,
}

impl Conflict {
    /// Starts at the root, where both routes in hand are the shortest and `shares` cuts are shared.
    pub fn start(&mut self, work: &mut Workspace<'_>, shares: u32) {
        *self = Self { shares, floor: INFINITE, ..Self::default() };
        for route in &mut work.routes {
            route.copy_from(&work.trial);
        }
        self.examine(work);
    }

    /// Takes back every decision. The next advance starts again at the root.
    pub fn unwind(&mut self, work: &mut Workspace<'_>) {
        while self.depth > 0 {
            self.undo(work);
        }
        (self.open, self.floor, self.stale) = (0, INFINITE, [true; 2]);
    }

    pub fn advance(&mut self, work: &mut Workspace<'_>) {
        match self.stale.iter().position(|&stale| stale) {
            Some(route) => self.reroute(work, route),
            None => self.try_candidate(work),
        }
    }

    fn reroute(&mut self, work: &mut Workspace<'_>, route: usize) {
        if self.find_trial(work, route) == INFINITE {
            self.backtrack(work);
        } else {
            self.adopt_trial(work, route);
        }
    }

    fn adopt_trial(&mut self, work: &mut Workspace<'_>, route: usize) {
        core::mem::swap(&mut work.trial, &mut work.routes[route & 1]);
        self.stale[route & 1] = false;
        if self.stale == [false; 2] {
            self.examine(work);
        }
    }

    /// Finds the shortest `route` under its bans, and returns the bound that it gives the pair.
    /// If that cannot beat the best pair, prunes and returns `INFINITE`.
    fn find_trial(&mut self, work: &mut Workspace<'_>, route: usize) -> u64 {
        let Workspace { pass, best, routes, trial, .. } = work;
        let (route, other) = (route & 1, !route & 1);
        let partner = if self.stale[other] { pass.problem.shortest } else { routes[other].cost };
        let ceiling = pass.problem.ceilings[route];
        let spent = if pass.problem.is_sum() && best.target < INFINITE { partner } else { 0 };
        let cost = pass.shortest(BANNED[route], best.target.saturating_sub(spent).min(ceiling));
        let bound = if cost < ceiling { pass.problem.value(cost, partner) } else { INFINITE };
        if bound >= best.target {
            self.floor = self.floor.min(bound);
            return INFINITE;
        }
        pass.trace(cost, trial);
        bound
    }

    /// Lists what the pair in hand contests. If that is nothing, this branch is solved.
    fn examine(&mut self, work: &mut Workspace<'_>) {
        self.branches += 1;
        let Workspace { pass, routes: [one, other], trail, .. } = work;
        let Pass { problem, marks, steps, .. } = pass;
        *steps += (one.len + other.len) as u32;
        let bound = problem.value(one.cost, other.cost);
        let mut end = self.depth;
        marks.paint(problem, other.hops(), 0, SEEN, 0);
        // Nodes and risk groups go first: giving one up also gives up its edges.
        for edges_too in [!problem.rule.covers_nodes(), true] {
            for thing in problem.things(one.hops()) {
                let is_wanted = edges_too || thing.0 >= problem.first_node;
                if is_wanted && marks.has(thing, SEEN) && !marks.has(thing, SHARED) {
                    marks.clear(thing, SEEN);
                    trail.put(end, thing.0);
                    end += 1;
                }
            }
            if end > self.depth {
                break;
            }
        }
        marks.paint(problem, other.hops(), 0, 0, SEEN);
        (self.next_candidate, self.end_of_candidates) = (self.depth, end);
        (self.first_side, self.choice) = (None, Choice::default());

        let is_solved = end == self.depth;
        if is_solved || !work.best.shares_least() && work.pass.problem.allow_sharing {
            work.offer_routes();
        }
        self.note_bound(work, bound);
        if is_solved || bound >= work.best.target {
            self.floor = self.floor.min(bound);
            self.backtrack(work);
        }
    }

    /// With no other branch open, the bound of this one holds for all that has not been pruned.
    fn note_bound(&self, work: &mut Workspace<'_>, bound: u64) {
        if self.open == 0 {
            work.best.raise_bound(bound.min(self.floor));
        }
    }

    /// Bans the next candidate for one route, to see what that costs.
    fn try_candidate(&mut self, work: &mut Workspace<'_>) {
        let thing = Thing(work.trail.at(self.next_candidate) & THING);
        let route = usize::from(self.first_side.is_some());
        work.pass.marks.set(thing, BANNED[route]);
        let bound = self.find_trial(work, route);
        work.pass.marks.clear(thing, BANNED[route]);
        if bound < INFINITE {
            self.learn_from_trial(work, route, bound);
        }

        let sides = match self.first_side.take() {
            Some(first) => [first, bound],
            None if self.is_mirrored(work) => [bound; 2],
            None if bound < self.choice.score => [bound; 2],
            None => return self.first_side = Some(bound),
        };
        let [least, most] = [sides[0].min(sides[1]), sides[0].max(sides[1])];
        let giving_way = usize::from(sides[1] < sides[0]);
        if least == INFINITE {
            return self.share_or_backtrack(work, thing);
        }
        if most == INFINITE && !self.may_share(work) {
            self.decide(work, thing.0, BANNED[giving_way]);
            // A failed trial leaves no trace, so the one in hand is that of the other side.
            return self.adopt_trial(work, giving_way);
        }
        if least >= self.choice.score {
            self.choice = Choice { thing: thing.0, route: giving_way, score: least + 1 };
        }
        self.next_candidate += 1;
        while self.next_candidate < self.end_of_candidates {
            if work.trail.at(self.next_candidate) & OUTCLASSED == 0 {
                return;
            }
            self.next_candidate += 1;
        }
        self.branch(work);
    }

    /// A trial route may complete a pair. It also shows a way round the other candidates that it
    /// avoids, and those need no trial of their own.
    fn learn_from_trial(&mut self, work: &mut Workspace<'_>, route: usize, _bound: u64) {
        let Workspace { pass, best, routes, trial, trail, .. } = work;
        best.offer(pass, trial, &routes[!route & 1]);
        if route == 0 {
            pass.marks.paint(&pass.problem, trial.hops(), 0, SEEN, 0);
            for word in
                trail.get_mut(self.next_candidate..self.end_of_candidates).unwrap_or_default()
            {
                if !pass.marks.has(Thing(*word & THING), SEEN) {
                    *word |= OUTCLASSED;
                }
            }
            pass.marks.paint(&pass.problem, trial.hops(), 0, 0, SEEN);
        }
    }

    fn branch(&mut self, work: &mut Workspace<'_>) {
        let Choice { thing, route, score } = self.choice;
        let mut word = thing;
        if !self.is_mirrored(work) {
            word |= THEN_OTHER_ROUTE;
        }
        if self.may_share(work) {
            word |= THEN_SHARE;
        }
        let _ = score;
        self.decide(work, word, BANNED[route & 1]);
    }

    /// Neither route can give way.
    fn share_or_backtrack(&mut self, work: &mut Workspace<'_>, thing: Thing) {
        let Workspace { pass, best, .. } = work;
        let is_needed = self.depth == 0 && pass.problem.allow_sharing && !best.shares_least();
        if is_needed {
            // Every pair shares it, whatever the allowance, so it is never taken back.
            if self.shares == best.allowance {
                let bound = best.bound;
                best.raise_allowance(&pass.problem, self.shares + 1);
                // A shared risk group lets no pair in that Suurballe's bound left out.
                if thing.0 >= pass.problem.first_group {
                    best.raise_bound(bound);
                }
            }
            pass.marks.set(thing, SHARED);
            self.shares += 1;
        } else if self.may_share(work) {
            self.decide(work, thing.0, SHARED);
        } else {
            return self.backtrack(work);
        }
        self.examine(work);
    }

    fn backtrack(&mut self, work: &mut Workspace<'_>) {
        while self.depth > 0 {
            let (word, mark) = self.undo(work);
            if word & THEN_OTHER_ROUTE != 0 {
                return self.decide(work, word & !THEN_OTHER_ROUTE, mark ^ (BANNED[0] | BANNED[1]));
            }
            if word & THEN_SHARE != 0 {
                return self.decide(work, word & THING, SHARED);
            }
        }
        work.best.raise_bound(self.floor);
        self.unwind(work);
    }

    fn decide(&mut self, work: &mut Workspace<'_>, word: u32, mark: u16) {
        work.trail.put(self.depth, word);
        work.pass.marks.set(Thing(word & THING), mark);
        self.depth += 1;
        self.account(word, mark, 1);
    }

    fn undo(&mut self, work: &mut Workspace<'_>) -> (u32, u16) {
        self.depth -= 1;
        let word = work.trail.at(self.depth);
        let thing = Thing(word & THING);
        let mark = work.pass.marks.0.at(thing) & (BANNED[0] | BANNED[1] | SHARED);
        work.pass.marks.clear(thing, mark);
        self.account(word, mark, -1);
        (word, mark)
    }

    fn account(&mut self, word: u32, mark: u16, change: i32) {
        if word > THING {
            self.open = self.open.wrapping_add_signed(change);
        }
        if mark == SHARED {
            self.shares = self.shares.wrapping_add_signed(change);
        } else {
            self.bans = self.bans.wrapping_add_signed(change);
            self.stale[usize::from(mark == BANNED[1])] = true;
        }
    }

    fn may_share(&self, work: &Workspace<'_>) -> bool {
        self.shares < work.best.allowance
    }

    /// Before the first ban, giving way is the same for both routes.
    fn is_mirrored(&self, work: &Workspace<'_>) -> bool {
        self.bans == 0 && work.pass.problem.is_symmetric()
    }
}
