//! The sweep from the sink to the source (the paper's Algorithms 1 and 2).
//!
//! The queue yields the labels of a state together, shortest first. A label that an earlier one
//! covers is merged into it; the others are expanded. A merged label lives on in the survivor's
//! distances, so the least bound of all that is pruned or completed is a true lower bound, however
//! coarse the buckets are.

use heapless::Deque;

use super::backtrack;
use super::buckets::Buckets;
use super::frontier::{self, Open, Refusal};
use super::moves::{Move, Moves};
use super::store::{NO_LABEL, Origin, Store, Usage};
use super::tools::Tools;
use crate::memory::Checked;
use crate::network::Hop;
use crate::shortest::INFINITE;

/// How many of a state's latest survivors a label is compared with. Without hyperarcs the very
/// latest is the only one that can cover it.
const WINDOW: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Running,
    Finished,
    Full,
    TooWide,
}

#[derive(Default)]
pub(super) struct Sweep {
    pub buckets: Buckets,
    /// Labels with this bound or more are pruned, although they might beat the best pair.
    pub cutoff: u64,
    width: usize,
    usage: Usage,
    /// Survivors that may still absorb others, and so must not be expanded yet.
    window: Deque<u32, WINDOW>,
    expanding: Option<(u32, Moves)>,
    /// The least bound of all that has been pruned or completed.
    floor: u64,
}

impl Sweep {
    /// Starts afresh, with room for `width` frontier nodes in each label.
    pub fn restart(&mut self, width: usize, buckets: Buckets) {
        self.buckets = buckets;
        self.width = width;
        self.floor = INFINITE;
        self.usage = Usage::default();
        self.expanding = None;
        self.window.clear();
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The words of the store that have been used.
    pub fn words(&self) -> usize {
        if self.usage.peak == 0 { 0 } else { Store::words(self.width, self.usage.peak) }
    }

    /// Works for about as many steps as the network has nodes.
    pub fn advance(&mut self, tools: &mut Tools<'_, '_>) -> Outcome {
        let mut outcome = Outcome::Running;
        if self.usage.peak == 0 {
            let sink = tools.order.rank(tools.problem.ends(0).sink);
            tools.store.draft.set(&[Open::new(sink, 0, 0), Open::new(sink, 1, 0)]);
            outcome = self.keep_draft(tools, Origin::new(NO_LABEL, [Hop::NONE; 2], false));
        }
        let nodes = tools.dijkstra.marks.numbering.nodes() as u32;
        while outcome == Outcome::Running
            && tools.dijkstra.steps < nodes
            && !tools.best.is_settled()
            && !tools.find.is_waiting
        {
            tools.dijkstra.steps += 1;
            outcome = match &mut self.expanding {
                None => self.take_from_queue(tools),
                Some((label, moves)) => match (*label, moves.next(&tools.order, tools.dijkstra)) {
                    (label, Some(step)) => self.extend(tools, label, step),
                    (label, None) => {
                        tools.store.release(&mut self.usage, label);
                        self.expanding = None;
                        Outcome::Running
                    }
                },
            };
        }
        outcome
    }

    /// Merges the next label or puts it in the window, unless the window has to make way first.
    fn take_from_queue(&mut self, tools: &mut Tools<'_, '_>) -> Outcome {
        let Tools { dijkstra, best, order, store, .. } = tools;
        let next = store.peek(&self.usage);
        if let Some(&oldest) = self.window.front() {
            let opens = store.opens(oldest);
            if self.window.is_full()
                || !next.is_some_and(|next| frontier::is_same_state(opens, store.opens(next)))
            {
                self.window.pop_front();
                let top = opens.at(0_usize).rank();
                let second = opens.at(1_usize).rank();
                self.expanding =
                    Some((oldest, Moves::new(dijkstra, order.stop(top).node, top == second)));
                return Outcome::Running;
            }
        }
        let Some(label) = next else {
            best.raise_bound(self.floor);
            return Outcome::Finished;
        };
        dijkstra.steps += store.pop(&mut self.usage);
        match self
            .window
            .iter()
            .find(|&&kept| self.buckets.covers(store.opens(kept), store.opens(label)))
        {
            Some(&kept) => {
                store.absorb(kept, label);
                store.release(&mut self.usage, label);
            }
            // It cannot fail: a full window has made way above.
            None => drop(self.window.push_back(label)),
        }
        Outcome::Running
    }

    /// Replaces the last open node of `parent` by the tails of the hops in `step`.
    fn extend(&mut self, tools: &mut Tools<'_, '_>, parent: u32, step: Move) -> Outcome {
        let Tools { dijkstra, order, store, .. } = tools;
        let network = dijkstra.network;
        let may_meet = order.may_meet;
        let movers = 1 + usize::from(step[1] != Hop::NONE);
        store.draft_from(parent, movers);
        for (route, &hop) in step.first_n(movers).iter().enumerate() {
            let distance =
                store.opens(parent).at(route).distance.saturating_add(network.weight(hop));
            for tail in network.tails(hop) {
                match store.draft.add(Open::new(order.rank(tail), route, distance), may_meet) {
                    Ok(()) => {}
                    Err(Refusal::Taken) => return Outcome::Running,
                    Err(Refusal::TooWide) => return Outcome::TooWide,
                }
            }
        }
        let origin = Origin::new(parent, step, store.draft.put_leader_first());
        let bound = assess(tools, origin, self.cutoff);
        let is_complete = tools.store.draft.opens().at(0_usize).rank() == 0;
        if is_complete || bound >= tools.best.target.min(self.cutoff) {
            self.floor = self.floor.min(bound);
            return Outcome::Running;
        }
        self.keep_draft(tools, origin)
    }

    fn keep_draft(&mut self, tools: &mut Tools<'_, '_>, origin: Origin) -> Outcome {
        let Some(steps) = tools.store.push_draft(&mut self.usage, origin) else {
            return Outcome::Full;
        };
        tools.dijkstra.steps += steps;
        *tools.made += 1;
        Outcome::Running
    }
}

/// Returns the least that a pair grown from the draft can cost. If the draft is complete, or its
/// min-sum finish looks better than the best pair, that pair is written down.
fn assess(tools: &mut Tools<'_, '_>, origin: Origin, cutoff: u64) -> u64 {
    let problem = tools.problem;
    let opens = tools.store.draft.opens();
    let mut least = [0; 2];
    for open in opens {
        let through = u64::from(open.distance) + u64::from(tools.order.estimate(open.rank()));
        least[open.route()] = least[open.route()].max(through);
    }
    if least[0].max(least[1]) >= problem.ceilings[1] {
        return INFINITE;
    }
    let mut bound = problem.combine(least[0], least[1]);
    let [leader, other] = [opens.at(0_usize), opens.at(1_usize)];
    let state = [leader.rank(), other.rank()];
    let mut candidate = if leader.rank() == 0 { bound } else { INFINITE };
    let limit = tools.best.target.min(cutoff);
    for (at, high) in opens.iter().enumerate().take_while(|_| tools.finishes.exist()) {
        for low in opens.iter().skip(at + 1).filter(|low| low.route() != high.route()) {
            let finish = tools.finishes.at(&tools.order, [high.rank(), low.rank()]);
            if !finish.is_possible() {
                return INFINITE;
            }
            let first = u64::from(high.distance) + u64::from(finish.costs[0]);
            let second = u64::from(low.distance) + u64::from(finish.costs[1]);
            bound = bound.max(problem.value_of_total(first + second));
            if !tools.dijkstra.network.has_hyperarcs() {
                candidate = problem.combine(first, second);
            } else if bound >= limit {
                return bound;
            }
        }
        tools.dijkstra.steps += u32::from(tools.dijkstra.network.has_hyperarcs());
    }
    if candidate < tools.best.cost || !tools.best.shares_least() && candidate < INFINITE {
        backtrack::write_down(tools, origin, state);
    }
    bound
}
