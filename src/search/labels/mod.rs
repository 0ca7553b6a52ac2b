//! The label sweep of Yu and Zhang, repaired for hyperarcs: a label belongs to a pair of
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
mod survey;
mod sweep;

use super::INFINITE;
use super::best::Best;
use super::workspace::Workspace;
use crate::error::Error;
use crate::log::event;
use crate::query::{Objective, Rule};
use buckets::Buckets;
use finish::{Filling, Finishes};
use order::{Order, Shape};
use store::Store;
use sweep::{Outcome, Sweep, Tools};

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
pub(crate) struct Labels {
    stage: Stage,
    coarsenings: u8,
    shape: Shape,
    /// The size of [`Finishes`]: 0 with hyperarcs, or where there is no room for it.
    finish_words: usize,
    filling: Filling,
    sweep: Sweep,
    made: u64,
    peak_words: usize,
}

impl Labels {
    /// What rules labels out before the network is looked at.
    pub fn check(rule: Rule, objective: Objective) -> Result<(), Error> {
        if rule.covers_risks() {
            Err(Error::LabelsRule)
        } else if objective == Objective::ShortestFirst {
            Err(Error::LabelsObjective)
        } else {
            Ok(())
        }
    }

    /// Whether labels have done all that they can.
    pub fn is_spent(&self) -> bool {
        self.stage == Stage::Spent
    }

    /// Whether it is known if the network is acyclic.
    pub fn is_checked(&self) -> bool {
        self.stage > Stage::Sort
    }

    pub fn made(&self) -> u64 {
        self.made
    }

    /// The spare words with which the search would have run just as it did.
    pub fn peak_words(&self) -> usize {
        self.peak_words
    }

    /// An error says why labels do not apply; they are then spent.
    pub fn advance(&mut self, work: &mut Workspace<'_>) -> Result<(), Error> {
        let stage =
            if self.stage < Stage::Finishes { self.prepare(work) } else { Ok(self.search(work)) };
        self.stage = stage.unwrap_or(Stage::Spent);
        stage.map(drop)
    }

    #[inline(never)] // Kept apart, so that the stack holds the frame of one stage at a time.
    fn prepare(&mut self, work: &mut Workspace<'_>) -> Result<Stage, Error> {
        let Workspace { pass, best, spare, .. } = work;
        let (mut order, rest) = Order::carve(spare, pass).ok_or(Error::MemoryTooSmall)?;
        self.peak_words = Order::words(pass);
        if self.stage == Stage::Reach {
            order.find_reachable(pass);
            return Ok(Stage::Sort);
        }
        self.shape = order.sort(pass)?;
        self.sweep.restart(2, Buckets::new(pass.problem.epsilon, self.shape.merges()));
        self.sweep.cutoff = if pass.problem.hyper { somewhat_above(best.bound) } else { INFINITE };
        let words = Finishes::words(self.shape.states);
        if pass.problem.hyper || words > rest.len() / 2 {
            return Ok(Stage::Sweep);
        }
        self.finish_words = words;
        self.peak_words += 2 * words;
        Ok(Stage::Finishes)
    }

    #[inline(never)] // As above.
    fn search(&mut self, work: &mut Workspace<'_>) -> Stage {
        let Workspace { pass, best, spare, .. } = work;
        let Some((order, rest)) = Order::carve(spare, pass) else { return Stage::Spent };
        let (finishes, store) = rest.split_at_mut_checked(self.finish_words).unwrap_or_default();
        let mut finishes = Finishes::new(finishes);
        if self.stage == Stage::Finishes {
            let is_full = finishes.fill(&mut self.filling, &order, self.shape, pass);
            return if is_full { Stage::Sweep } else { Stage::Finishes };
        }
        let store = Store::new(store, self.sweep.width());
        let outcome = self.sweep.advance(&mut Tools {
            pass,
            best,
            order,
            finishes,
            store,
            made: &mut self.made,
        });
        self.peak_words =
            self.peak_words.max(Order::words(pass) + self.finish_words + self.sweep.words());
        self.after(outcome, pass.problem.hyper, best)
    }

    /// A sweep that ran out of room proves nothing, but the pairs that it found stay.
    fn after(&mut self, outcome: Outcome, hyper: bool, best: &Best<'_>) -> Stage {
        // With hyperarcs it is mostly states that fill the store, and buckets do not merge those.
        let most_coarsenings = if hyper { 1 } else { MOST_COARSENINGS };
        let (width, buckets) = (self.sweep.width(), self.sweep.buckets);
        match outcome {
            Outcome::Running => {}
            Outcome::Finished if self.sweep.cutoff < best.target => {
                self.sweep.cutoff = somewhat_above(self.sweep.cutoff.max(best.bound));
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
}

/// With hyperarcs there is no first pair to prune against, and a sweep finds none until its end.
/// So it prunes just above the lower bound, and is repeated with a higher cutoff until it settles.
fn somewhat_above(bound: u64) -> u64 {
    bound + bound / 8 + 1
}
