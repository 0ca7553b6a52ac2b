//! The sweep of an acyclic network, repaired for hyperarcs: a label belongs to a pair of
//! frontiers rather than to a pair of nodes. `docs/algorithms.md` explains why.
//!
//! The spare memory holds, in turn, the [`Order`], the [`Finishes`] and the [`Store`].

mod backtrack;
mod buckets;
mod finish;
mod frontier;
mod moves;
mod order;
mod store;
mod sweep;
mod tools;

use super::Usage;
use super::find::Find;
use crate::error::Error;
use crate::log::event;
use crate::search::record::Record;
use crate::search::workspace::Workspace;
use crate::shortest::INFINITE;
use buckets::Buckets;
use finish::{Filling, Finishes};
use order::{Order, Shape};
use store::Store;
use sweep::{Outcome, Sweep};
use tools::Tools;

/// A sweep starts with room for two frontier nodes a label, and doubles that up to this limit.
const MOST_FRONTIER_NODES: usize = 64;
/// How often a sweep that fills the store is repeated with coarser buckets.
const MOST_COARSENINGS: u8 = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Reach,
    Sort,
    Finishes,
    Sweep,
    Spent,
}

#[derive(Default)]
pub(super) struct Sweeps {
    stage: Stage,
    coarsenings: u8,
    shape: Shape,
    /// The size of [`Finishes`]: 0 where there is no room for it.
    finish_words: usize,
    filling: Filling,
    sweep: Sweep,
    /// By how much the cutoff last rose, and how many labels had been made by then.
    rise: u64,
    made: u64,
}

impl Sweeps {
    /// Whether it is known that the network is acyclic.
    pub fn is_sorted(&self) -> bool {
        self.stage > Stage::Sort
    }

    /// Whether the routes have had more than two open branches each.
    pub fn is_wide(&self) -> bool {
        self.sweep.width() > 4
    }

    /// Returns whether there is more to do.
    pub fn advance(
        &mut self,
        work: &mut Workspace<'_>,
        reserved: usize,
        usage: &mut Usage,
        find: &mut Find,
    ) -> Result<bool, Error> {
        self.stage = if self.is_sorted() {
            self.search(work, reserved, usage, find)
        } else {
            self.prepare(work, reserved, usage)?
        };
        Ok(self.stage != Stage::Spent)
    }

    #[inline(never)] // Kept apart, so that the stack holds the frame of one stage at a time.
    fn prepare(
        &mut self,
        work: &mut Workspace<'_>,
        reserved: usize,
        usage: &mut Usage,
    ) -> Result<Stage, Error> {
        let Workspace { problem, dijkstra, best, spare, .. } = work;
        let (mut order, rest) =
            Order::carve(spare, reserved, problem).ok_or(Error::MemoryTooSmall)?;
        usage.peak_words = reserved + Order::words(problem);
        if self.stage == Stage::Reach {
            order.find_reachable(dijkstra);
            return Ok(Stage::Sort);
        }
        self.shape = order.sort(dijkstra)?;
        self.sweep.restart(2, Buckets::new(problem.epsilon, self.shape.merges()));
        self.sweep.cutoff =
            if dijkstra.network.has_hyperarcs() { best.bound + 1 } else { INFINITE };
        let words = Finishes::words(self.shape.states);
        if words > rest.len() / 2 {
            return Ok(Stage::Sweep);
        }
        self.finish_words = words;
        usage.peak_words += 2 * words;
        Ok(Stage::Finishes)
    }

    #[inline(never)] // As above.
    fn search(
        &mut self,
        work: &mut Workspace<'_>,
        reserved: usize,
        usage: &mut Usage,
        find: &mut Find,
    ) -> Stage {
        let Workspace { problem, dijkstra, best, spare, .. } = work;
        let Some((order, rest)) = Order::carve(spare, reserved, problem) else {
            return Stage::Spent;
        };
        let (finishes, store) = rest.split_at_mut_checked(self.finish_words).unwrap_or_default();
        let mut finishes = Finishes::new(finishes);
        if self.stage == Stage::Finishes {
            let is_full = finishes.fill(&mut self.filling, &order, self.shape, dijkstra);
            return if is_full { Stage::Sweep } else { Stage::Finishes };
        }
        let store = Store::new(store, self.sweep.width());
        let outcome = self.sweep.advance(&mut Tools {
            problem,
            dijkstra,
            best,
            order,
            finishes,
            store,
            find,
            made: &mut usage.made,
        });
        usage.peak_words = usage
            .peak_words
            .max(reserved + Order::words(problem) + self.finish_words + self.sweep.words());
        self.after(outcome, dijkstra.network.has_hyperarcs(), best, usage.made)
    }

    /// A sweep that ran out of room proves nothing, but the pairs that it found stay.
    fn after(&mut self, outcome: Outcome, hyper: bool, best: &Record, made: u64) -> Stage {
        // With hyperarcs it is mostly states that fill the store, and buckets do not merge those.
        let most_coarsenings = if hyper { 1 } else { MOST_COARSENINGS };
        let width = self.sweep.width();
        let buckets = self.sweep.buckets;
        match outcome {
            Outcome::Running => {}
            Outcome::Finished if self.sweep.cutoff < best.target => {
                self.raise_cutoff(best.bound, made);
                self.sweep.restart(width, buckets);
            }
            Outcome::TooWide if width < MOST_FRONTIER_NODES => {
                self.sweep.restart(2 * width, buckets)
            }
            Outcome::Full if self.coarsenings < most_coarsenings => {
                event!("the label store is full: coarsening");
                self.coarsenings += 1;
                self.sweep.restart(width, buckets.coarser());
            }
            Outcome::Finished | Outcome::TooWide | Outcome::Full => return Stage::Spent,
        }
        Stage::Sweep
    }

    /// With hyperarcs there is no first pair to prune against, and a sweep finds none until its end.
    /// So it prunes just above the lower bound, and is repeated with a higher cutoff until it
    /// settles. The work grows steeply with the cutoff, which rises faster only while it does not.
    fn raise_cutoff(&mut self, bound: u64, made: u64) {
        let before = core::mem::replace(&mut self.made, made);
        self.rise = if made < 2 * before { self.rise + self.rise / 2 } else { self.rise }
            .max(bound / 128 + 1);
        self.sweep.cutoff = self.sweep.cutoff.max(bound) + self.rise;
    }
}
