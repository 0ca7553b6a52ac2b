//! The sweep of a network that has cycles but no hyperarcs, and how it is repeated.
//!
//! The spare memory holds the [`Levels`] and then the [`Store`].

mod levels;
mod store;
mod sweep;

use super::Usage;
use super::find::Find;
use crate::log::event;
use crate::search::workspace::Workspace;
use levels::Levels;
use store::{Counts, Store};
use sweep::{Floors, Plan, Sweep};

/// The first cutoff is above the min-sum bound by this fraction of it, and the gap then doubles.
const FIRST_GAP: u64 = 256;
/// Few merges lie on any one chain of labels, so buckets begin at this fraction of the tolerance.
/// They narrow by as much if that leaves the query open, and widen by as much if the store fills.
const BUCKETS: u32 = 4;
const MOST_COARSENINGS: u8 = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Spine,
    Levels,
    Ranks,
    Start,
    Sweep,
}

#[derive(Default)]
pub(super) struct Sweeps {
    stage: Stage,
    coarsenings: u8,
    spine_hops: u16,
    /// The min-sum bound, from which the cutoff rises.
    base: u64,
    plan: Plan,
    floors: Floors,
    counts: Counts,
}

impl Sweeps {
    /// Returns whether there is more to do.
    pub fn advance(
        &mut self,
        work: &mut Workspace<'_>,
        usage: &mut Usage,
        find: &mut Find,
    ) -> bool {
        // These passes count in costs of their own, so they take no estimates.
        let horizon = core::mem::take(&mut work.dijkstra.horizon);
        let is_prepared = matches!(self.stage, Stage::Start | Stage::Sweep);
        let next =
            if is_prepared { self.sweep(work, usage, find) } else { self.prepare(work, usage) };
        work.dijkstra.horizon = horizon;
        next.map(|stage| self.stage = stage).is_some()
    }

    #[inline(never)] // Kept apart, so that the stack holds the frame of one stage at a time.
    fn prepare(&mut self, work: &mut Workspace<'_>, usage: &mut Usage) -> Option<Stage> {
        let Workspace { problem, dijkstra, best, spare, .. } = work;
        let (mut levels, _) = Levels::carve(spare, problem)?;
        usage.peak_words = usage.peak_words.max(Levels::words(problem));
        match self.stage {
            Stage::Spine => {
                self.spine_hops = levels.find_spine(dijkstra)?;
                Some(Stage::Levels)
            }
            Stage::Levels => {
                levels.find_levels(problem, dijkstra, self.spine_hops).then_some(Stage::Ranks)
            }
            _ => {
                levels.rank(dijkstra, self.spine_hops);
                self.base = best.bound;
                let tolerance = self.base - problem.epsilon.sufficient_bound(self.base);
                let width = u32::try_from(tolerance).unwrap_or(u32::MAX) / BUCKETS;
                self.plan = Plan {
                    cutoff: self.base + self.base / FIRST_GAP + 1,
                    width,
                    has_excursions: false,
                };
                Some(Stage::Start)
            }
        }
    }

    #[inline(never)] // As above.
    fn sweep(
        &mut self,
        work: &mut Workspace<'_>,
        usage: &mut Usage,
        find: &mut Find,
    ) -> Option<Stage> {
        let Workspace { problem, dijkstra, best, spare, .. } = work;
        let all_words = spare.len();
        let (levels, rest) = Levels::carve(spare, problem)?;
        if self.stage == Stage::Start {
            self.floors = Floors::NONE;
            self.counts = Counts::default();
        }
        let store = Store::new(rest, &mut self.counts);
        let plan = self.plan;
        let floors = &mut self.floors;
        let made = &mut usage.made;
        let mut sweep = Sweep {
            problem,
            dijkstra,
            best,
            levels,
            store,
            plan,
            floors,
            made,
            find,
            completed: None,
        };
        let is_finished = if self.stage == Stage::Start {
            sweep.start().map(|()| false)
        } else {
            sweep.advance()
        };
        usage.peak_words = usage.peak_words.max(Levels::words(problem) + self.counts.words());
        match is_finished {
            Some(false) => Some(Stage::Sweep),
            Some(true) => {
                let Floors { pruned, completed, unexplored } = self.floors;
                best.raise_bound(pruned.min(completed).min(unexplored));
                self.plan_next(best.target).then_some(Stage::Start)
            }
            None => {
                event!("the label store is full: coarsening");
                usage.peak_words = all_words;
                self.coarsenings += 1;
                self.plan.width =
                    self.plan.width.saturating_mul(BUCKETS).max((self.base >> 10) as u32 + 1);
                (self.coarsenings <= MOST_COARSENINGS).then_some(Stage::Start)
            }
        }
    }

    /// Returns whether another sweep can add anything.
    fn plan_next(&mut self, target: u64) -> bool {
        let Floors { pruned, completed, unexplored } = self.floors;
        let plan = &mut self.plan;
        if pruned < target && completed >= target {
            plan.cutoff = (self.base + (plan.cutoff - self.base) * 2).max(pruned + 1);
        } else if completed < target
            && plan.width > 0
            && self.coarsenings == 0
            && !plan.has_excursions
        {
            plan.width /= BUCKETS;
            plan.cutoff = plan.cutoff.max(target);
        } else if unexplored < target {
            plan.has_excursions = true;
            plan.cutoff = target;
        } else {
            return false;
        }
        true
    }
}
