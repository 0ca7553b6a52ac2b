//! Which route is in use under [`InUse::Shortest`].
//!
//! It is the tree's, unless that is doubted or may be far from the shortest: with hyperarcs, which the
//! tree leaves out, or under a hop limit. Only then are costs compared.

use super::Planner;
use super::settings::InUse;
use super::shared::Slot;
use crate::lock::Held;

impl Planner<'_> {
    /// Whether every node that can be reached has a route in the tree, within the hold of the shortest.
    pub(super) fn is_tree_shortest(&self) -> bool {
        !self.network.has_hyperarcs() && self.shared.max_hops().is_none()
    }

    /// Whether a route in the tree is wanted without a look at costs.
    fn is_tree_best(&self) -> bool {
        self.tree.follows_ranks() || self.is_tree_shortest()
    }

    /// Chooses the node's route in use, where there is a choice.
    pub(super) fn choose(&mut self, node: u16) {
        let service = self.shared.service(node);
        let is_on_tree = service.preferred() == Some(Slot::Tree) && !service.has_doubts();
        if self.settings.in_use == InUse::Held || is_on_tree && self.is_tree_best() {
            return;
        }
        let is_changed = self.shared.lock.hold(|held| {
            let old = self.shared.service(node).preferred();
            let new = old.and_then(|old| self.best_slot(held, node, old));
            if let Some(new) = new {
                self.shared.update_service(held, node, |it| it.preferring(new));
            }
            new.is_some() && new != old
        });
        if is_changed {
            self.notes.list(node);
        }
        self.tree.has_deserters |= self.shared.service(node).preferred() != Some(Slot::Tree);
        self.spend(self.shared.pool.used(node));
    }

    fn best_slot(&self, held: Held<'_>, node: u16, old: Slot) -> Option<Slot> {
        let (shared, service) = (&self.shared, self.shared.service(node));
        if self.is_tree_best() && !service.doubts(Slot::Tree) {
            return Some(Slot::Tree);
        }
        let cost = |slot| {
            (!service.doubts(slot) && shared.can_serve(held, node, slot))
                .then(|| shared.cost(node, slot))
        };
        let Some((least, cheapest)) =
            Slot::ALL.into_iter().filter_map(|slot| Some((cost(slot)?, slot))).min()
        else {
            return shared.in_use(held, node);
        };
        let is_near = |cost: u32| self.settings.hold.admits(cost.into(), least.into());
        // Among paths, one that is dearer than the tree's may be beyond the hold of the shortest.
        let tree = cost(Slot::Tree).filter(|&tree| is_near(tree) && !self.network.has_hyperarcs());
        Some(match (cost(old), tree) {
            (Some(cost), Some(tree)) if cost <= tree => old,
            (_, Some(_)) => Slot::Tree,
            (Some(cost), None) if is_near(cost) => old,
            _ => cheapest,
        })
    }
}
