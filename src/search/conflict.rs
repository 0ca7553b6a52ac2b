//! Conflict search: branch and bound over who gives way.
//!
//! Each route is the shortest that avoids its own bans, so the pair in hand is a lower bound for
//! its branch. If the routes overlap, contested things are tried as bans for each route, and the
//! search branches on the one that hurts both most: banned for one route, banned for the other
//! or, while the allowance lasts, shared.

use super::INFINITE;
use super::marks::{BANNED, SEEN, SHARED};
use super::shortest::Pass;
use super::things::Thing;
use super::trail::Decision;
use super::workspace::Workspace;

/// In place of the rise in a route's cost: giving way cannot lead to a better pair.
const HOPELESS: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Conflict {
    /// The latest candidate, and by how much route 0 rose without it.
    candidate: u32,
    first_rise: u32,
    /// Whether it has yet to be tried for route 1.
    is_half_tried: bool,
    choice: Choice,
    /// The routes whose bans have changed since they were found.
    stale: [bool; 2],
    /// How many things every pair shares. They are marked `SHARED`, but are not on the trail.
    needed: u32,
    /// The least bound of all that has been pruned.
    floor: u64,
    pub branches: u64,
}

/// The best candidate so far.
#[derive(Clone, Copy, Default)]
struct Choice {
    thing: u32,
    /// The route that gives way first, because it rises less.
    route: usize,
    score: u64,
}

impl Conflict {
    /// Starts at the root, where both routes are the shortest one, which is in `trial`.
    pub fn start(&mut self, work: &mut Workspace<'_>) {
        (self.needed, self.floor) = (work.best.allowance, INFINITE);
        for route in &mut work.routes {
            route.copy_from(&work.trial);
        }
        self.examine(work);
    }

    /// Takes back every decision. The next advance starts again at the root.
    pub fn unwind(&mut self, work: &mut Workspace<'_>) {
        while work.trail.undo(&mut work.pass.marks).is_some() {}
        (self.floor, self.stale) = (INFINITE, [true; 2]);
    }

    pub fn advance(&mut self, work: &mut Workspace<'_>) {
        let route = usize::from(!self.stale[0]);
        if !self.stale[route] {
            self.try_candidate(work);
        } else if self.find_trial(work, route) {
            self.adopt_trial(work, route);
        } else {
            self.backtrack(work);
        }
    }

    /// Puts the shortest `route` under its bans in `trial`, if it could be part of a better pair.
    fn find_trial(&mut self, work: &mut Workspace<'_>, route: usize) -> bool {
        let Workspace { pass, best, routes, trial, .. } = work;
        let (route, other) = (route & 1, !route & 1);
        let partner = if self.stale[other] { pass.problem.shortest } else { routes[other].cost };
        let ceiling = pass.problem.ceilings[route];
        let spent = if pass.problem.is_sum() && best.target < INFINITE { partner } else { 0 };
        let cost = pass.shortest(BANNED[route], best.target.saturating_sub(spent).min(ceiling));
        let bound = if cost < ceiling { pass.problem.value(cost, partner) } else { INFINITE };
        if bound >= best.target {
            self.floor = self.floor.min(bound);
            return false;
        }
        pass.trace(cost, trial);
        true
    }

    fn adopt_trial(&mut self, work: &mut Workspace<'_>, route: usize) {
        work.routes[route & 1].copy_from(&work.trial);
        self.stale[route & 1] = false;
        if !self.stale[!route & 1] {
            self.examine(work);
        }
    }

    /// Looks at a new pair in hand. If it contests nothing, its branch is solved.
    fn examine(&mut self, work: &mut Workspace<'_>) {
        self.branches += 1;
        (self.is_half_tried, self.choice) = (false, Choice::default());
        list_candidates(work);
        let is_solved = !work.trail.has_candidates();
        if is_solved || work.pass.problem.allow_sharing && !work.best.shares_least() {
            work.offer_routes();
        }
        let bound = work.pass.problem.value(work.routes[0].cost, work.routes[1].cost);
        let least = bound.min(self.floor);
        if work.trail.open == 0 {
            // No other branch is left, so the bound of this one holds for the whole search.
            work.best.raise_bound(least);
        }
        if is_solved || bound >= work.best.target {
            self.floor = least;
            self.backtrack(work);
        }
    }

    /// Bans the next candidate for one route, and acts once both sides of it are known.
    fn try_candidate(&mut self, work: &mut Workspace<'_>) {
        let is_second = core::mem::take(&mut self.is_half_tried);
        let thing = if is_second { Thing(self.candidate) } else { work.trail.pop_candidate() };
        let rise = self.rise(work, thing, is_second.into());
        if !is_second {
            (self.candidate, self.first_rise) = (thing.0, rise);
            if !is_mirrored(work) {
                self.is_half_tried = true;
                return;
            }
        }
        let rises = [self.first_rise, rise];
        let route = usize::from(rises[1] < rises[0]);
        if rises[route] == HOPELESS {
            return self.share_or_backtrack(work, thing);
        }
        if rises[route ^ 1] == HOPELESS && !self.may_share(work) {
            // A hopeless trial leaves no route, so `trial` still holds that of the other side.
            self.decide(work, Decision::new(thing, 0), BANNED[route]);
            return self.adopt_trial(work, route);
        }
        let score = u64::from(rises[0].saturating_add(1)) * u64::from(rises[1].saturating_add(1));
        if score > self.choice.score {
            self.choice = Choice { thing: thing.0, route, score };
        }
        if !work.trail.has_candidates() {
            let other_route = if is_mirrored(work) { 0 } else { Decision::THEN_OTHER_ROUTE };
            let share = if self.may_share(work) { Decision::THEN_SHARE } else { 0 };
            let Choice { thing, route, .. } = self.choice;
            self.decide(work, Decision::new(Thing(thing), other_route | share), BANNED[route & 1]);
        }
    }

    /// How much more `route` costs if it gives up `thing`.
    fn rise(&mut self, work: &mut Workspace<'_>, thing: Thing, route: usize) -> u32 {
        let route = route & 1;
        work.pass.marks.set(thing, BANNED[route]);
        let is_found = self.find_trial(work, route);
        let Workspace { pass, best, routes, trial, trail, .. } = work;
        pass.marks.clear(thing, BANNED[route]);
        if !is_found {
            return HOPELESS;
        }
        best.offer(pass, trial, &routes[route ^ 1]);
        // The candidates that the same detour avoids hurt no more, so they get no trial.
        pass.mark(trial, SEEN);
        trail.retain_candidates(&pass.marks, SEEN);
        pass.unmark(trial, SEEN);
        (trial.cost - routes[route].cost).min(u64::from(HOPELESS - 1)) as u32
    }

    /// Neither route can give way.
    fn share_or_backtrack(&mut self, work: &mut Workspace<'_>, thing: Thing) {
        let Workspace { pass, best, trail, .. } = work;
        if trail.depth == 0 && pass.problem.allow_sharing && !best.shares_least() {
            // Every pair shares it, whatever the allowance, so it is never taken back.
            pass.marks.set(thing, SHARED);
            self.needed += 1;
            if self.needed > best.allowance {
                let bound = best.bound;
                best.raise_allowance(&pass.problem, self.needed);
                if thing.0 >= pass.problem.first_group {
                    // A shared risk group lets in no pair that Suurballe's bound left out.
                    best.raise_bound(bound);
                }
            }
        } else if self.may_share(work) {
            self.decide(work, Decision::new(thing, 0), SHARED);
        } else {
            return self.backtrack(work);
        }
        self.examine(work);
    }

    /// Moves to the next open branch. If there is none, the floor is the search's lower bound.
    fn backtrack(&mut self, work: &mut Workspace<'_>) {
        while let Some((decision, mark)) = work.trail.undo(&mut work.pass.marks) {
            self.note_change(mark);
            let (thing, to_come) = (decision.thing(), decision.to_come());
            if to_come & Decision::THEN_OTHER_ROUTE != 0 {
                let rest = Decision::new(thing, to_come & Decision::THEN_SHARE);
                return self.decide(work, rest, mark ^ (BANNED[0] | BANNED[1]));
            }
            if to_come != 0 {
                return self.decide(work, Decision::new(thing, 0), SHARED);
            }
        }
        work.best.raise_bound(self.floor);
        self.unwind(work);
    }

    fn decide(&mut self, work: &mut Workspace<'_>, decision: Decision, mark: u16) {
        work.trail.decide(&mut work.pass.marks, decision, mark);
        self.note_change(mark);
    }

    fn note_change(&mut self, mark: u16) {
        self.stale[0] |= mark == BANNED[0];
        self.stale[1] |= mark == BANNED[1];
    }

    fn may_share(&self, work: &Workspace<'_>) -> bool {
        self.needed + ((work.trail.depth - work.trail.bans) as u32) < work.best.allowance
    }
}

/// Before the first ban, giving way is the same for both routes.
fn is_mirrored(work: &Workspace<'_>) -> bool {
    work.trail.bans == 0 && work.pass.problem.is_symmetric()
}

/// Lists what both routes occupy and may not share. Those nearest the sink are tried first: in a
/// hyperpath they decide which branches exist at all.
fn list_candidates(work: &mut Workspace<'_>) {
    let Workspace { pass, routes: [one, other], trail, .. } = work;
    pass.steps += (one.len + other.len) as u32;
    trail.clear_candidates();
    pass.mark(other, SEEN);
    let Pass { problem, marks, .. } = pass;
    // Under a node rule, edges wait until no node is contested: a node takes its edges with it.
    let mut first_wanted = if problem.rule.covers_nodes() { problem.first_node } else { 0 };
    loop {
        for thing in problem.things(one.hops()) {
            if thing.0 >= first_wanted && marks.has(thing, SEEN) && !marks.has(thing, SHARED) {
                marks.clear(thing, SEEN);
                trail.push_candidate(thing);
            }
        }
        if trail.has_candidates() || core::mem::take(&mut first_wanted) == 0 {
            break;
        }
    }
    pass.unmark(other, SEEN);
}
