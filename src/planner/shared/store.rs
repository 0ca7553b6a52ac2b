//! Every change to a destination's stored routes. Each checks their health under the same hold of
//! the lock in which it writes, so no failure can come in between and cost a working route.

use super::Shared;
use super::pool::Row;
use super::route::id_of_found;
use super::service::{Service, Shape, Slot};
use crate::lock::Locked;
use crate::network::Hop;
use crate::parts;
use crate::planner::settings::InUse;

/// One route or a pair, as a search found it.
pub(crate) struct Candidate<'a> {
    /// The second is empty unless the shape is `Two`.
    pub routes: [&'a [Hop]; 2],
    pub costs: [u32; 2],
    pub shape: Shape,
    /// Whether the first gets another chance, even if it was distrusted.
    pub is_on_trial: bool,
}

impl Shared<'_> {
    /// Makes a node a destination without stored routes, or no destination.
    pub fn reset(&self, locked: Locked<'_>, node: u16, is_served: bool) {
        self.pool.write(locked, node, [&[], &[]]);
        self.update_service(locked, node, |_| match self.in_use {
            _ if !is_served => Service::NONE,
            InUse::Held => Service::NONE.preferring(Slot::First),
            InUse::Shortest => Service::NONE.preferring(Slot::Tree),
        });
    }

    /// Replaces the node's routes if the new ones all work, and returns whether they do. They fit its
    /// room. A distrusted route stays distrusted, and goes last. Otherwise the route in use stays in use
    /// if it is among them.
    pub fn store(&self, locked: Locked<'_>, node: u16, new: &Candidate<'_>) -> bool {
        let works =
            |route: &[Hop]| route.is_empty() || self.works(node, route.iter().rev().copied());
        let Candidate { mut routes, mut costs, shape, is_on_trial } = *new;
        if !(works(routes[0]) && works(routes[1])) {
            return false;
        }
        let ids = [id_of_found(routes[0]), id_of_found(routes[1])];
        let mut distrusts = [
            !is_on_trial && self.is_distrusted(node, ids[0]),
            shape == Shape::Two && self.is_distrusted(node, ids[1]),
        ];
        let in_use = self.in_use(locked, node).map(|slot| self.route(node, slot).id());
        let is_turned =
            if distrusts[0] == distrusts[1] { in_use == Some(ids[1]) } else { distrusts[0] };
        if is_turned && shape == Shape::Two {
            routes = [routes[1], routes[0]];
            costs = [costs[1], costs[0]];
            distrusts = [distrusts[1], distrusts[0]];
        }
        self.pool.write(locked, node, routes);
        self.describe(locked, node, shape, distrusts);
        self.set_costs(locked, node, costs);
        true
    }

    /// Keeps just the stored route that works, if there is one. Another has been seen to be broken.
    pub fn drop_broken(&self, locked: Locked<'_>, node: u16) {
        let works = |&slot: &Slot| self.has_working(node, slot);
        self.keep_only(locked, node, [Slot::First, Slot::Second].into_iter().find(works));
    }

    /// Of two stored routes, drops the one that is not in use.
    pub fn drop_backup(&self, locked: Locked<'_>, node: u16) {
        let is_stored = |slot: &Slot| slot.is_stored();
        let kept = self
            .in_use(locked, node)
            .filter(is_stored)
            .or_else(|| self.stand_in(locked, node, None));
        self.keep_only(locked, node, kept.filter(is_stored));
    }

    /// Records what the stored routes cost, where there is room for that.
    pub fn set_costs(&self, locked: Locked<'_>, node: u16, costs: [u32; 2]) {
        if let (true, Some([first, second])) = (parts::HYPERARCS, self.costs.get(usize::from(node)))
        {
            first.set(locked, costs[0]);
            second.set(locked, costs[1]);
        }
    }

    /// Whether the node has the route with this id, and distrusts it.
    pub fn is_distrusted(&self, node: u16, id: u32) -> bool {
        let service = self.service(node);
        [Slot::First, Slot::Second, self.distrusted_tree(node)]
            .into_iter()
            .any(|slot| service.distrusts(slot) && self.route(node, slot).id() == id)
    }

    /// A [`Service`] has one bit of distrust for both trees. This is the tree that it is about.
    pub fn distrusted_tree(&self, node: u16) -> Slot {
        if parts::SETS && self.pool.row(node).is_some_and(Row::has_flag) {
            Slot::Fewest
        } else {
            Slot::Tree
        }
    }

    pub(super) fn set_distrusted_tree(&self, locked: Locked<'_>, node: u16, tree: Slot) {
        if let Some(row) = self.pool.row(node).filter(|_| parts::SETS) {
            row.set_flag(locked, tree == Slot::Fewest);
        }
    }

    /// Has that bit be about the tree that counts now, whose route may be one that is distrusted
    /// already.
    pub fn carry_distrust_over(&self, locked: Locked<'_>, node: u16) {
        let tree = self.tree_of(node);
        let is_distrusted = self.is_distrusted(node, self.route(node, tree).id());
        self.update_service(locked, node, |it| it.with_distrust(tree, is_distrusted));
        self.set_distrusted_tree(locked, node, tree);
    }

    fn keep_only(&self, locked: Locked<'_>, node: u16, kept: Option<Slot>) {
        let is_distrusted = kept.is_some_and(|slot| self.service(node).distrusts(slot));
        if let (true, Some(slot)) = (parts::HYPERARCS, kept) {
            self.set_costs(locked, node, [self.cost(node, slot), 0]);
        }
        let hops = kept.map_or(&[][..], |slot| self.stored(node, slot));
        self.pool.keep(locked, node, hops);
        self.describe(
            locked,
            node,
            kept.map_or(Shape::Empty, |_| Shape::Lone),
            [is_distrusted, false],
        );
    }

    /// Brings the node's service in line with the routes that were just written.
    fn describe(&self, locked: Locked<'_>, node: u16, shape: Shape, [first, second]: [bool; 2]) {
        self.update_service(locked, node, |old| {
            let new = old
                .with_shape(shape)
                .with_distrust(Slot::First, first)
                .with_distrust(Slot::Second, second);
            if old.preferred() == Some(Slot::Second) { new.preferring(Slot::First) } else { new }
        });
    }
}
