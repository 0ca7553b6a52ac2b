//! Moving nodes off routes that work, which must not cost any of them a route.

use super::hop_limit::Limit;
use super::moves::{Mover, Outcome, note_rerouted};
use super::verdicts::{Verdict, Verdicts};
use crate::planner::shared::News;

impl Mover<'_, '_, '_> {
    /// Moves the nodes whose routes work, but are too dear. It stops at the first failure, since that
    /// may have broken the new route and not the old.
    pub fn shorten(&mut self, verdicts: &Verdicts<'_>, mut limit: Option<Limit<'_>>) -> Outcome {
        let (shared, mut outcome) = (self.shared, Outcome::default());
        for node in self.in_order().filter(|&node| verdicts.of(node) == Verdict::Dear) {
            note_rerouted(shared, self.notes, node);
            let Some(hop) = self.true_parent(node).filter(|&hop| shared.parent(node) != Some(hop))
            else {
                continue;
            };
            if outcome.is_interrupted
                || limit.as_mut().is_some_and(|limit| !limit.book_move(self, hop, &mut outcome))
            {
                continue;
            }
            self.steps += 1;
            outcome.is_interrupted = shared.lock.hold(|held| {
                let has_failure = shared.health.has(News::Failure);
                if !has_failure {
                    shared.set_parent(held, node, Some(hop));
                }
                has_failure
            });
        }
        outcome
    }
}
