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
    /// Whether the first gets another chance, even if it was doubted.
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
    /// room. A doubted route stays doubted, and goes last. Otherwise the route in use stays in use
    /// if it is among them.
    pub fn store(&self, locked: Locked<'_>, node: u16, new: &Candidate<'_>) -> bool {
        let works =
            |route: &[Hop]| route.is_empty() || self.works(node, route.iter().rev().copied());
        let Candidate { mut routes, mut costs, shape, is_on_trial } = *new;
        if !(works(routes[0]) && works(routes[1])) {
            return false;
        }
        let ids = [id_of_found(routes[0]), id_of_found(routes[1])];
        let mut doubts = [
            !is_on_trial && self.is_doubted(node, ids[0]),
            shape == Shape::Two && self.is_doubted(node, ids[1]),
        ];
        let in_use = self.in_use(locked, node).map(|slot| self.route(node, slot).id());
        let is_turned = if doubts[0] == doubts[1] { in_use == Some(ids[1]) } else { doubts[0] };
        if is_turned && shape == Shape::Two {
            routes = [routes[1], routes[0]];
            costs = [costs[1], costs[0]];
            doubts = [doubts[1], doubts[0]];
        }
        self.pool.write(locked, node, routes);
        self.describe(locked, node, shape, doubts);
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

    /// Whether the node has the route with this id, and doubts it.
    pub fn is_doubted(&self, node: u16, id: u32) -> bool {
        let service = self.service(node);
        [Slot::First, Slot::Second, self.doubted_tree(node)]
            .into_iter()
            .any(|slot| service.doubts(slot) && self.route(node, slot).id() == id)
    }

    /// A [`Service`] has one doubt for both trees. This is the tree that it is about.
    pub fn doubted_tree(&self, node: u16) -> Slot {
        if parts::SETS && self.pool.row(node).is_some_and(Row::has_flag) {
            Slot::Fewest
        } else {
            Slot::Tree
        }
    }

    pub(super) fn set_doubted_tree(&self, locked: Locked<'_>, node: u16, tree: Slot) {
        if let Some(row) = self.pool.row(node).filter(|_| parts::SETS) {
            row.set_flag(locked, tree == Slot::Fewest);
        }
    }

    /// Has that doubt be about the tree that counts now, whose route may be one that is doubted
    /// already.
    pub fn carry_doubt_over(&self, locked: Locked<'_>, node: u16) {
        let tree = self.tree_of(node);
        let is_doubted = self.is_doubted(node, self.route(node, tree).id());
        self.update_service(locked, node, |it| it.with_doubt(tree, is_doubted));
        self.set_doubted_tree(locked, node, tree);
    }

    fn keep_only(&self, locked: Locked<'_>, node: u16, kept: Option<Slot>) {
        let is_doubted = kept.is_some_and(|slot| self.service(node).doubts(slot));
        if let (true, Some(slot)) = (parts::HYPERARCS, kept) {
            self.set_costs(locked, node, [self.cost(node, slot), 0]);
        }
        let hops = kept.map_or(&[][..], |slot| self.stored(node, slot));
        self.pool.keep(locked, node, hops);
        self.describe(
            locked,
            node,
            kept.map_or(Shape::Empty, |_| Shape::Lone),
            [is_doubted, false],
        );
    }

    /// Brings the node's service in line with the routes that were just written.
    fn describe(&self, locked: Locked<'_>, node: u16, shape: Shape, [first, second]: [bool; 2]) {
        self.update_service(locked, node, |old| {
            let new = old
                .with_shape(shape)
                .with_doubt(Slot::First, first)
                .with_doubt(Slot::Second, second);
            if old.preferred() == Some(Slot::Second) { new.preferring(Slot::First) } else { new }
        });
    }
}
