//! One destination's turn: a search that starts from the pair that it has.
//!
//! The search is told that it already has a pair somewhat cheaper than the stored one, so most end
//! at their first bound. It may run on while weights change and
//! elements fail, since what it finds is measured and checked again when it is stored.

use super::Planner;
use super::notes::{
    BOUND_IS_NEWER, CRAMPED, DUE, PROVEN, SHARES_LEAST, UNCOUNTED, UNREACHABLE, URGENT,
};
use super::pool::TWIN;
use crate::ids::NodeId;
use crate::memory::Checked;
use crate::network::Hop;
use crate::search::{Rating, Record, partner};
use crate::shortest::INFINITE;

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub node: u16,
    /// It ends as soon as the pair shares least.
    pub is_urgent: bool,
    /// It ends when other work becomes urgent.
    pub can_wait: bool,
}

impl Planner<'_> {
    /// Searches only if the stored bound no longer proves the pair good.
    pub(super) fn review(&mut self, node: u16, can_wait: bool) {
        if self.note(node).has(UNREACHABLE) {
            return self.flag(node, DUE, 0);
        }
        self.check_routes(node);
        let held = self.rate_stored(node);
        if !held.is_some_and(|held| self.prove_at(node, held.cost)) {
            self.begin_turn(Turn { node, is_urgent: false, can_wait }, held);
        }
    }

    /// Readies the engine for a search to `node`. Returns false if it refuses, which it never does.
    #[inline(never)]
    pub(super) fn aim_at(&mut self, node: u16) -> bool {
        // Marks are set a word at a time, which is a small part of a step.
        self.spend(self.network.numbering().elements() / 16);
        let Self { engine, network, workspace, schedule, settings, .. } = self;
        schedule.is_misled = false;
        if core::mem::replace(&mut schedule.has_fresh_marks, true) {
            return engine.retarget(network, NodeId(node.into()), workspace).is_ok();
        }
        let outcome = engine.start(network, &settings.query(node), workspace);
        engine.stages.drop_tree();
        engine.stages.uses_whole_tree = true;
        outcome.is_ok()
    }

    /// Gets as far as a first pair, whatever the budget.
    #[inline(always)]
    pub(super) fn begin_turn(&mut self, turn: Turn, held: Option<Rating>) {
        let node = turn.node;
        self.flag(node, URGENT | PROVEN | CRAMPED, DUE);
        if self.aim_at(node) {
            self.search(u64::MAX, |record| record.cost < INFINITE);
        }
        self.take_first_pair(turn, held);
    }

    #[inline(never)]
    fn take_first_pair(&mut self, turn: Turn, mut held: Option<Rating>) {
        let node = turn.node;
        if self.engine.record().cost == INFINITE {
            // What was proven of its last pair will not hold once it can be reached again.
            self.flag(node, DUE | SHARES_LEAST, UNREACHABLE | PROVEN);
            return self.report(node);
        }
        self.flag(node, UNREACHABLE, 0);
        if held.is_none() {
            held = self.find_partner(node);
        }
        let found = self.engine.record().rating();
        if held.is_none_or(|held| self.is_worth_a_change(found, held)) {
            held = self.place_best(node, found).or(held);
        }
        self.schedule.turn = Some(turn);
        match held.filter(|_| !self.note(node).has(CRAMPED)) {
            Some(held) => {
                let mut cost = self.settings.price_to_beat(held.cost);
                if self.is_first_try() {
                    // A bound that is only just enough would be lost to the next jitter.
                    cost += (held.cost - cost) * 3 / 4;
                }
                cost = if found.shared == held.shared { cost.min(found.cost) } else { cost };
                self.engine.look_only_below(Rating { cost, ..held });
                self.learn(node);
                if self.prove_at(node, held.cost)
                    || turn.is_urgent && self.engine.record().shares_least()
                {
                    self.leave_turn(node);
                }
            }
            None => self.leave_turn(node),
        }
        self.report(node);
    }

    /// Searches for `steps` more, and ends the turn if there are none or it is over.
    pub(super) fn go_on(&mut self, turn: Turn, steps: u64) {
        let quota = self.quota(turn);
        let is_enough = if turn.is_urgent { Record::shares_least } else { |_: &Record| false };
        self.search(steps.min(quota.saturating_sub(self.engine.stages.steps)), is_enough);
        let (is_done, is_spent) =
            (!self.engine.stages.is_paused(), self.engine.stages.steps >= quota);
        if steps == 0 || is_done || is_spent || is_enough(self.engine.record()) {
            self.end_turn(turn, is_done, is_spent);
        }
    }

    #[inline(never)] // Its locals would otherwise stay on the stack under the search.
    fn end_turn(&mut self, turn: Turn, is_done: bool, is_spent: bool) {
        let node = turn.node;
        self.check_routes(node);
        let (mut held, found) = (self.rate_stored(node), self.rate_best());
        if let Some(found) =
            found.filter(|&found| held.is_none_or(|held| self.is_worth_a_change(found, held)))
        {
            held = self.place_best(node, found).or(held);
        }
        self.learn(node);
        let is_current = self.schedule.has_fresh_marks && !self.gains.are_pending();
        let gives_up =
            is_current && (is_done || self.engine.stages.steps >= self.settings.max_steps);
        if !held.is_some_and(|held| self.prove_at(node, held.cost)) && gives_up {
            self.flag(node, DUE, 0);
        } else if (is_spent || is_done && self.gains.are_pending())
            && self.note(node).has(DUE)
            && !turn.is_urgent
        {
            // It waits for the next round, which brings new bounds or a larger quota.
            (self.schedule.turn, self.schedule.is_unfinished) = (None, true);
        }
        self.leave_turn(node);
        self.report(node);
    }

    /// A pair that does not fit the pool is not polished.
    fn leave_turn(&mut self, node: u16) {
        if self.note(node).has(CRAMPED) {
            self.flag(node, DUE | PROVEN, 0);
        }
        if self.schedule.turn.take().is_some() && self.note(node).has(DUE) {
            self.make_due(node);
        }
    }

    #[inline(always)]
    fn search(&mut self, steps: u64, is_enough: fn(&Record) -> bool) {
        let before = self.engine.stages.steps;
        self.engine.run(&self.network, self.workspace, steps, is_enough);
        self.usage.steps += self.engine.stages.steps - before;
        self.usage.label_bytes = self.usage.label_bytes.max(self.engine.stages.label_bytes());
    }

    fn is_worth_a_change(&self, found: Rating, held: Rating) -> bool {
        (found.shared, found.cost) < (held.shared, self.settings.price_to_beat(held.cost))
    }

    /// Notes what the search has proven about pairs that share as much as the stored one.
    fn learn(&mut self, node: u16) {
        let (record, mut note) = (self.engine.record(), self.note(node));
        if record.allowance == note.shared.into() {
            let known = if note.has(SHARES_LEAST) { note.bound } else { 0 };
            let found = if self.schedule.is_misled {
                0
            } else {
                record.bound.min(record.cost).min(u32::MAX.into()) as u32
            };
            (note.bound, note.flags) = (known.max(found), note.flags | SHARES_LEAST);
            if found > known && self.gains.are_pending() {
                note.flags |= BOUND_IS_NEWER;
            }
            self.notes.put(node, note);
        }
    }

    /// If the stored pair, at `cost`, is known to be good, it needs no more work.
    fn prove_at(&mut self, node: u16, cost: u64) -> bool {
        let note = self.note(node);
        let is_good = note.has(SHARES_LEAST) && self.settings.is_good(cost, note.bound);
        if is_good {
            self.flag(node, DUE | CRAMPED, PROVEN);
        } else {
            self.flag(node, PROVEN, 0);
        }
        is_good
    }

    /// The stored pair at today's weights, if there are two routes. No search may be under way.
    pub(super) fn rate_stored(&mut self, node: u16) -> Option<Rating> {
        let room = self.shared.pool.room(node);
        if room.lengths[1] == 0 && !room.has(TWIN) {
            return None;
        }
        if crate::parts::NODE_RISKS && self.note(node).has(UNCOUNTED) {
            self.aim_at(node);
            let shared = partner::count_shared(
                &mut self.engine,
                &self.network,
                self.workspace,
                self.shared.pool.routes(&room),
            );
            self.spend(2 * room.used());
            self.set_shared(node, shared);
        }
        Some(Rating { shared: self.note(node).shared.into(), cost: self.cost_of_stored(node) })
    }

    /// The dearer route at today's weights.
    pub(super) fn cost_of_stored(&mut self, node: u16) -> u64 {
        let mut cost = 0;
        for route in self.shared.pool.routes(&self.shared.pool.room(node)) {
            cost = cost.max(self.measure(&mut route.iter().map(|hop| Hop(hop.get()))));
        }
        cost
    }

    /// Hyperpaths are measured in the engine's workspace, between its passes.
    pub(super) fn measure(&mut self, hops: &mut dyn ExactSizeIterator<Item = Hop>) -> u64 {
        self.spend(hops.len());
        if !self.network.has_hyperarcs() {
            return hops.map(|hop| u64::from(self.network.weight(hop))).sum();
        }
        if self.schedule.turn.is_none() && !self.schedule.has_fresh_marks {
            // Any node will do: the workspace only has to fit the network.
            let any = (0..self.nodes()).find(|&node| self.served(NodeId(node.into())).is_ok());
            if let Some(node) = any {
                self.aim_at(node);
            }
        }
        self.engine.measure(&self.network, self.workspace, &mut { hops })
    }

    /// The search's own pair at today's weights, if it has found one and that still works.
    fn rate_best(&mut self) -> Option<Rating> {
        if !self.engine.record().has_routes {
            return None;
        }
        let paths = self.engine.pair(self.workspace, false);
        let works = paths.iter().all(|hops| hops.iter().all(|&hop| self.shared.can_take(hop)));
        self.usage.steps += 2 * (paths[0].len() + paths[1].len()) as u64;
        let shared = self.engine.record().shared;
        works.then(|| Rating {
            shared,
            cost: self.engine.measure_best(&self.network, self.workspace),
        })
    }
}
