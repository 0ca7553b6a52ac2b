//! Conflict search: branch and bound over who gives way.
//!
//! Each route is the shortest that avoids its own bans, so the set in hand is a lower bound for
//! its branch. If routes overlap, contested elements are tried as bans for each rival, and the
//! search branches on the one that hurts most: banned for one rival after another or, while the
//! allowance lasts, shared.

mod contest;
mod decisions;
mod repairs;
mod trial;

use super::best;
use super::occupancy::{self, ONE_SHARE, SEEN, SHARES};
use super::workspace::{DETOUR, Workspace};
use crate::network::ElementIndex;
use crate::parts;
use crate::shortest::INFINITE;
use decisions::{Decision, Decisions, Routes, ban, first_of, without_first};
use repairs::Repairs;
use trial::{HOPELESS, Trial, narrow};

/// With hyperarcs the first sets that are found are poor, and a search can be lost among them for
/// long. After this many branches it starts again, in rounds that each look only a fraction above
/// the lower bound.
const FIRST_DIVE: u64 = 64;
const ROUND: u64 = 16;

pub(super) struct Conflict {
    decisions: Decisions,
    /// The routes whose bans have changed since they were found.
    stale: Routes,
    trial: Trial,
    /// The best candidate so far, and how much it hurts.
    choice: Decision,
    score: u64,
    /// How much every set shares. Those shares are marked, but are not decisions.
    needed: u32,
    /// The least bound of all that has been pruned.
    floor: u64,
    /// Branches with this bound or more are left for a later round.
    cutoff: u64,
    pub branches: u64,
    /// The candidate that is likeliest to end the search at its root.
    pub first_to_try: Option<ElementIndex>,
    pub repairs: Repairs,
}

impl Conflict {
    pub const NEW: Self = Self {
        decisions: Decisions::NONE,
        stale: 0,
        trial: Trial::NONE,
        choice: Decision::ban(ElementIndex(0), 0, 0, false),
        score: 0,
        needed: 0,
        floor: 0,
        cutoff: 0,
        branches: 0,
        first_to_try: None,
        repairs: Repairs::NEW,
    };

    /// Starts at the root. If `is_at_hand`, every new route begins as the detour.
    #[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack during the search.
    pub fn start(&mut self, work: &mut Workspace<'_>, is_at_hand: bool) {
        self.needed = work.best.allowance;
        self.unwind(work);
        let Workspace { problem, dijkstra, .. } = work;
        if !problem.allows_sharing() && (problem.is_kept() || problem.has_other_ends()) {
            // What cannot give way is closed from the start.
            let bans = problem.new_routes().fold(0, |bans, route| bans | ban(route));
            occupancy::paint_ends(problem, &mut dijkstra.marks, 0, bans);
            if problem.is_kept() {
                return occupancy::mark(work, 0, bans);
            }
        }
        if is_at_hand {
            work.problem.new_routes().for_each(|route| work.paths.copy(DETOUR, route));
            self.stale = 0;
            self.examine(work);
        }
    }

    /// Takes back every decision. The next advance starts again at the root.
    pub fn unwind(&mut self, work: &mut Workspace<'_>) {
        while self.decisions.pop(work).is_some() {}
        work.paths.set_unfinished(false);
        self.cutoff = if self.is_in_rounds(work) {
            work.best.bound + work.best.bound / ROUND + 1
        } else {
            INFINITE
        };
        let new = work.problem.new_routes();
        self.floor = INFINITE;
        self.stale = (1 << new.end) - (1 << new.start);
        self.repairs.outdate(self.stale);
    }

    pub fn advance(&mut self, work: &mut Workspace<'_>) {
        if self.is_in_rounds(work) && self.cutoff == INFINITE {
            self.unwind(work);
        }
        if self.repairs.prepare(work) {
            return;
        }
        if self.stale == 0 {
            return self.try_candidate(work);
        }
        let route = first_of(self.stale);
        match self.find_detour(work, route, None) {
            Some(true) => self.adopt_detour(work, route),
            Some(false) => self.backtrack(work),
            None => {}
        }
    }

    /// Makes the shortest `route` under its bans the detour, if it could be part of a better set.
    /// Otherwise the detour stays as it was. `None` if the next advance must go on with it. One ban may
    /// be only `on_trial`.
    fn find_detour(
        &mut self,
        work: &mut Workspace<'_>,
        route: usize,
        on_trial: Option<ElementIndex>,
    ) -> Option<bool> {
        let target = self.target(work);
        let Workspace { problem, paths, .. } = work;
        let mut others = 0;
        for other in problem.counted_routes().filter(|&other| other != route) {
            let is_stale = self.stale & 1 << other != 0;
            others = problem
                .combine(others, if is_stale { problem.shortest } else { paths.cost(other) });
        }
        let ceiling = problem.ceiling(route);
        let is_counted = route >= problem.counted_routes().start;
        let limit = match target {
            target if others >= target => 0,
            _ if !is_counted => ceiling,
            target if problem.is_sum() && target < INFINITE => ceiling.min(target - others),
            target => ceiling.min(target),
        };
        let repaired = self.repairs.find_detour(work, route, on_trial, limit);
        let cost = repaired.or_else(|| work.find_detour(route, ban(route), limit))?;
        if cost >= limit && cost < ceiling {
            self.floor =
                self.floor.min(work.problem.combine(others, if is_counted { cost } else { 0 }));
        }
        Some(cost < limit)
    }

    fn adopt_detour(&mut self, work: &mut Workspace<'_>, route: usize) {
        work.paths.swap(route, DETOUR);
        self.stale &= !(1 << route);
        if self.stale == 0 {
            self.examine(work);
        }
    }

    /// Looks at a new set in hand. If it contests nothing, its branch is solved.
    fn examine(&mut self, work: &mut Workspace<'_>) {
        self.branches += 1;
        self.trial.untried = 0;
        self.score = 0;
        let shared = contest::list_candidates(work, &mut self.decisions);
        if let (true, 0, Some(first)) = (parts::SHORTCUTS, self.decisions.depth, self.first_to_try)
        {
            self.decisions.bring_forward(work.decisions, first);
        }
        let is_solved = !self.decisions.has_candidates();
        if is_solved || work.problem.allows_sharing() && shared < work.best.shared {
            best::offer(work, Some(shared));
        }
        let bound = best::value(work);
        let least = bound.min(self.floor);
        if self.decisions.open == 0 {
            // No other branch is left, so the bound of this one holds for the whole search.
            work.best.raise_bound(least);
        }
        if is_solved || bound >= self.target(work) {
            self.floor = least;
            self.backtrack(work);
        }
    }

    /// Bans a candidate for its next rival, and acts once all of them have been tried.
    fn try_candidate(&mut self, work: &mut Workspace<'_>) {
        if self.trial.untried == 0 {
            self.begin_trial(work);
        }
        if self.trial.untried != 0 {
            let route = first_of(self.trial.untried);
            let Some(rise) = self.rise(work, route) else { return };
            // For min-max, the route that is left cheapest gives way first, which evens the set out.
            // A hyperpath's cost says too little about what else it must give up.
            let by_rise = work.problem.is_sum() || work.dijkstra.network.has_hyperarcs();
            let rank = if by_rise { rise } else { narrow(work.paths.cost(DETOUR)) };
            self.trial.record(route, rise, rank);
            if self.is_outclassed(work) {
                self.trial.untried = 0;
                return self.decide_if_all_are_tried(work);
            }
        }
        let Trial { element, untried: 0, viable, cheapest, keeper, rises, .. } = self.trial else {
            return;
        };
        if viable == 0 {
            return self.share_or_backtrack(work, element);
        }
        let route = usize::from(cheapest);
        let may_share = self.may_share(work);
        let others = viable & !(1 << route);
        let decision = Decision::ban(element, route, others, may_share);
        // Between mirrors there is no branch either. With hyperarcs it still pays to choose well.
        if others == 0 && !may_share && (keeper != 0 || !work.dijkstra.network.has_hyperarcs()) {
            // A hopeless trial leaves the detour, so that is still this route's.
            if work.problem.count() > 2 {
                self.ban_the_rest(work, element, route, keeper);
            }
            self.decide(work, decision);
            return self.adopt_detour(work, route);
        }
        let score = u64::from(rises[0] + 1) * u64::from(rises[1] + 1);
        if score > self.score {
            self.choice = decision;
            self.score = score;
        }
        self.decide_if_all_are_tried(work);
    }

    /// Two paths mostly pay about the same to get round an element. So a candidate gets no second trial if
    /// that would have to hurt more than the first to make it the choice.
    fn is_outclassed(&self, work: &Workspace<'_>) -> bool {
        let Trial { untried, keeper, rises: [rise, _], .. } = self.trial;
        parts::SHORTCUTS
            && work.problem.is_pair()
            && !work.dijkstra.network.has_hyperarcs()
            && untried != 0
            && keeper == 0
            && u64::from(rise + 1).pow(2) < self.score
    }

    fn decide_if_all_are_tried(&mut self, work: &mut Workspace<'_>) {
        if !self.decisions.has_candidates() {
            self.decide(work, self.choice);
        }
    }

    /// Takes the next candidate. A kept route cannot give way, and of routes that have the same
    /// ends and bans, only one need try to.
    fn begin_trial(&mut self, work: &mut Workspace<'_>) {
        let element = self.decisions.pop_candidate(work);
        let Workspace { problem, dijkstra, paths, .. } = &*work;
        let rivals = contest::rivals(problem, dijkstra.network, &dijkstra.marks, paths, element);
        let untried = rivals & !Routes::from(problem.is_kept());
        self.trial = Trial::new(element, untried, rivals & !untried);
        for later in 1..problem.count() {
            for earlier in 0..later {
                let both = 1 << earlier | 1 << later;
                if untried & both == both && self.are_mirrors(work, earlier, later) {
                    self.trial.untried &= !(1 << later);
                }
            }
        }
    }

    /// Whether two new routes, of which `one` is the earlier, could trade places in any set.
    fn are_mirrors(&self, work: &Workspace<'_>, one: usize, other: usize) -> bool {
        (one > 0 || !work.problem.is_shortest_first())
            && work.problem.ends(one) == work.problem.ends(other)
            && self.decisions.ban_alike(work, one, other)
    }

    /// `route` has to give up `element`, and no more can be shared. If a `keeper` is why, so must
    /// every other route. Otherwise all its mirrors but one must, and they take the same detour.
    fn ban_the_rest(
        &mut self,
        work: &mut Workspace<'_>,
        element: ElementIndex,
        route: usize,
        keeper: Routes,
    ) {
        let is_mirror = |other| other > route && self.are_mirrors(work, route, other);
        let mirrors = work
            .problem
            .new_routes()
            .fold(0, |all, other| all | Routes::from(is_mirror(other)) << other);
        let losers = if keeper == 0 { without_first(mirrors) } else { !(keeper | 1 << route) };
        for loser in work.problem.new_routes().filter(|loser| losers & 1 << loser != 0) {
            let Workspace { problem, dijkstra, paths, .. } = work;
            if dijkstra.marks.has(element, ban(loser) | SHARES) {
                continue;
            }
            if mirrors & 1 << loser != 0 {
                paths.copy(DETOUR, loser);
            } else if occupancy::occupies(problem, dijkstra.network, paths.hops(loser), element) {
                self.stale |= 1 << loser;
            }
            self.decisions.push(work, Decision::ban(element, loser, 0, false));
        }
    }

    /// How much more `route` costs if it gives up the candidate, once that is known.
    fn rise(&mut self, work: &mut Workspace<'_>, route: usize) -> Option<u32> {
        work.dijkstra.marks.set(self.trial.element, ban(route));
        let is_found = self.find_detour(work, route, Some(self.trial.element));
        work.dijkstra.marks.clear(self.trial.element, ban(route));
        if !is_found? {
            return Some(HOPELESS);
        }
        if self.decisions.has_candidates() {
            // The candidates that the same detour avoids hurt no more, so they get no trial.
            occupancy::mark(work, DETOUR, SEEN);
            self.decisions.retain_candidates(work, SEEN);
            occupancy::unmark(work, DETOUR, SEEN);
        }
        // One detour often parts a pair, but seldom more routes, and not while it has a candidate.
        if work.problem.count() == 2 && (work.best.shared > 0 || !self.decisions.has_candidates()) {
            work.paths.swap(route, DETOUR);
            best::offer(work, None);
            work.paths.swap(route, DETOUR);
        }
        Some(narrow(work.paths.cost(DETOUR)).saturating_sub(narrow(work.paths.cost(route))))
    }

    /// No rival can give way.
    fn share_or_backtrack(&mut self, work: &mut Workspace<'_>, element: ElementIndex) {
        let Workspace { problem, dijkstra, best, .. } = work;
        if self.decisions.depth == 0 && problem.allows_sharing() && !best.shares_least() {
            // Every set shares it, whatever the allowance, so it is never taken back.
            dijkstra.marks.add(element, ONE_SHARE);
            self.needed += 1;
            if self.needed > best.allowance {
                let bound = best.bound;
                best.raise_allowance(problem, self.needed);
                if element.0 >= problem.numbering.first_group && !problem.is_kept() {
                    // A shared risk group lets in no set that the min-sum bound left out.
                    best.raise_bound(bound);
                }
            }
        } else if self.may_share(work) {
            self.decide(work, Decision::share(element));
        } else {
            return self.backtrack(work);
        }
        self.examine(work);
    }

    /// Moves to the next open branch. If there is none, the floor is the search's lower bound.
    fn backtrack(&mut self, work: &mut Workspace<'_>) {
        while let Some(decision) = self.decisions.pop(work) {
            self.note_change(decision);
            if let Some(next) = decision.next() {
                return self.decide(work, next);
            }
        }
        work.best.raise_bound(self.floor);
        self.unwind(work);
    }

    fn decide(&mut self, work: &mut Workspace<'_>, decision: Decision) {
        self.decisions.push(work, decision);
        self.note_change(decision);
    }

    fn note_change(&mut self, decision: Decision) {
        let routes = decision.route().map_or(0, |route| 1 << route);
        self.stale |= routes;
        self.repairs.outdate(routes);
    }

    fn is_in_rounds(&self, work: &Workspace<'_>) -> bool {
        parts::CHAINS
            && work.dijkstra.network.has_hyperarcs()
            && self.branches >= FIRST_DIVE
            && work.best.shares_least()
    }

    /// Only sets that cost less are looked for.
    fn target(&self, work: &Workspace<'_>) -> u64 {
        if parts::CHAINS && work.dijkstra.network.has_hyperarcs() {
            work.best.target.min(self.cutoff)
        } else {
            work.best.target
        }
    }

    fn may_share(&self, work: &Workspace<'_>) -> bool {
        work.problem.allows_sharing() && self.needed + self.decisions.shares < work.best.allowance
    }
}
