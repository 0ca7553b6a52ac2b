//! Which route is in use, where there is a choice.
//!
//! A held route gives way only if it is distrusted. The shortest is the tree's, unless that is distrusted,
//! may break a hop limit, or may be far from the shortest because the tree leaves hyperarcs out. Only then are
//! costs compared.

use super::Destinations;
use crate::lock::Locked;
use crate::planner::searcher::Searcher;
use crate::planner::settings::InUse;
use crate::planner::shared::{Shared, Slot};

impl Destinations<'_> {
    /// Says whether the choice must be made again for every destination, now that the tree is repaired.
    pub fn take_open_choices(&mut self) -> bool {
        let may_be_off_tree = core::mem::take(&mut self.is_any_off_tree);
        self.shared.in_use == InUse::Shortest && may_be_off_tree
    }

    pub(super) fn choose(&mut self, node: u16, searcher: &Searcher<'_>) {
        let shared = &self.shared;
        let service = shared.service(node);
        let is_on_best = service.preferred() == Some(Slot::Tree) && is_tree_best(shared, searcher);
        // A cheaper route than a way round may well be one that was lost before.
        let is_on_way_round = service.preferred() == Some(Slot::First) && self.has_way_round(node);
        if is_on_way_round
            || (shared.in_use == InUse::Held || is_on_best) && !service.has_distrust()
        {
            return;
        }
        let is_changed = shared.lock.hold_for(|locked| {
            let old = shared.service(node).preferred();
            if let Some(new) = old.and_then(|old| best_slot(shared, locked, node, old, searcher)) {
                shared.update_service(locked, node, |it| it.preferring(new));
            }
            shared.service(node).preferred() != old
        });
        if is_changed {
            self.notes.list(node);
        }
        self.is_any_off_tree |= shared.service(node).preferred() != Some(Slot::Tree);
        self.steps.add(shared.pool.used(node));
    }
}

/// Whether a route in the tree is wanted without a look at costs.
fn is_tree_best(shared: &Shared<'_>, searcher: &Searcher<'_>) -> bool {
    shared.follows_ranks() || !searcher.network.has_hyperarcs() && shared.max_hops().is_none()
}

fn best_slot(
    shared: &Shared<'_>,
    locked: Locked<'_>,
    node: u16,
    old: Slot,
    searcher: &Searcher<'_>,
) -> Option<Slot> {
    let service = shared.service(node);
    if shared.in_use == InUse::Held {
        let is_better =
            |&slot: &Slot| slot.is_stored() && service.distrusts(old) && !service.distrusts(slot);
        return shared.stand_in(locked, node, None).filter(is_better);
    }
    if is_tree_best(shared, searcher) && !service.distrusts(Slot::Tree) {
        return Some(Slot::Tree);
    }
    let cost = |slot| {
        (!service.distrusts(slot) && shared.can_serve(locked, node, slot))
            .then(|| shared.cost(node, slot))
    };
    let Some((least, cheapest)) =
        Slot::MAIN.into_iter().filter_map(|slot| Some((cost(slot)?, slot))).min()
    else {
        return shared.in_use(locked, node);
    };
    let is_near = |cost: u32| searcher.settings.hold.admits(cost.into(), least.into());
    // Among paths, one that is dearer than the tree's may be beyond the hold of the shortest.
    let tree = cost(Slot::Tree).filter(|&tree| is_near(tree) && !searcher.network.has_hyperarcs());
    Some(match (cost(old), tree) {
        (Some(cost), Some(tree)) if cost <= tree => old,
        (_, Some(_)) => Slot::Tree,
        (Some(cost), None) if is_near(cost) => old,
        _ => cheapest,
    })
}
