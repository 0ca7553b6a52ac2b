//! Every change to a destination's stored routes. Each checks their health under the same hold of
//! the lock in which it writes, so no failure can come in between and cost a working route.

use super::Shared;
use super::route::id_of_found;
use super::service::{Service, Shape, Slot};
use crate::lock::Held;
use crate::network::Hop;
use crate::parts;
use crate::planner::settings::InUse;

/// One route or a pair, as a search found it.
pub(crate) struct Candidate<'a> {
    /// The second is empty unless the shape is `Two`.
    pub routes: [&'a [Hop]; 2],
    pub costs: [u32; 2],
    pub shape: Shape,
    /// The id of a route that should be in use again if it is one of these.
    pub favourite: Option<u32>,
}

impl Shared<'_> {
    /// Makes a node a destination without stored routes, or no destination.
    pub fn reset(&self, held: Held<'_>, node: u16, is_served: bool) {
        self.pool.write(held, node, [&[], &[]]);
        self.update_service(held, node, |_| match self.in_use {
            _ if !is_served => Service::NONE,
            InUse::Held => Service::NONE.preferring(Slot::First),
            InUse::Shortest => Service::NONE.preferring(Slot::Tree),
        });
    }

    /// Replaces the node's routes if the new ones all work, and returns whether they do. They fit its
    /// room. A doubted route stays doubted, and goes last. Otherwise the route in use stays in use
    /// if it is among them.
    pub fn store(&self, held: Held<'_>, node: u16, new: &Candidate<'_>) -> bool {
        let works =
            |route: &[Hop]| route.is_empty() || self.works(node, route.iter().rev().copied());
        let ([mut first, mut second], mut costs) = (new.routes, new.costs);
        if !(works(first) && works(second)) {
            return false;
        }
        let ids = [id_of_found(first), id_of_found(second)];
        let mut doubts =
            [self.is_doubted(node, ids[0]), !second.is_empty() && self.is_doubted(node, ids[1])];
        let in_use = || Some(self.route(node, self.in_use(held, node)?).id());
        let favourite = new.favourite.filter(|&id| id == ids[0] || id == ids[1]).or_else(in_use);
        let is_turned = if doubts[0] == doubts[1] { favourite == Some(ids[1]) } else { doubts[0] };
        if is_turned && !second.is_empty() {
            (first, second, costs, doubts) =
                (second, first, [costs[1], costs[0]], [doubts[1], doubts[0]]);
        }
        self.pool.write(held, node, [first, second]);
        self.describe(held, node, new.shape, doubts);
        self.set_costs(held, node, costs);
        true
    }

    /// Drops the stored routes that do not work.
    pub fn drop_broken(&self, held: Held<'_>, node: u16) {
        match (self.can_serve(held, node, Slot::First), self.can_serve(held, node, Slot::Second)) {
            (true, false) if self.has_route(node, Slot::Second) => {
                self.keep_only(held, node, Some(Slot::First))
            }
            (true, _) => {}
            (false, second_works) => {
                self.keep_only(held, node, second_works.then_some(Slot::Second))
            }
        }
    }

    /// Of two stored routes, drops the one that is not in use.
    pub fn drop_backup(&self, held: Held<'_>, node: u16) {
        let is_stored = |&slot: &Slot| slot != Slot::Tree;
        let kept =
            self.in_use(held, node).filter(is_stored).or_else(|| self.stand_in(held, node, None));
        self.keep_only(held, node, kept.filter(is_stored));
    }

    /// Records what the stored routes cost, where there is room for that.
    pub fn set_costs(&self, held: Held<'_>, node: u16, costs: [u32; 2]) {
        if let (true, Some([first, second])) = (parts::HYPERARCS, self.costs.get(usize::from(node)))
        {
            first.set(held, costs[0]);
            second.set(held, costs[1]);
        }
    }

    /// Whether the node has the route with this id, and doubts it.
    pub fn is_doubted(&self, node: u16, id: u32) -> bool {
        let service = self.service(node);
        Slot::ALL.into_iter().any(|slot| service.doubts(slot) && self.route(node, slot).id() == id)
    }

    fn keep_only(&self, held: Held<'_>, node: u16, kept: Option<Slot>) {
        let is_doubted = kept.is_some_and(|slot| self.service(node).doubts(slot));
        if let (true, Some(slot)) = (parts::HYPERARCS, kept) {
            self.set_costs(held, node, [self.cost(node, slot), 0]);
        }
        self.pool.keep(held, node, kept.map_or(&[], |slot| self.stored(node, slot)));
        self.describe(held, node, kept.map_or(Shape::Empty, |_| Shape::Lone), [is_doubted, false]);
    }

    /// Brings the node's service in line with the routes that were just written.
    fn describe(&self, held: Held<'_>, node: u16, shape: Shape, [first, second]: [bool; 2]) {
        self.update_service(held, node, |old| {
            let new = old
                .with_shape(shape)
                .with_doubt(Slot::First, first)
                .with_doubt(Slot::Second, second);
            if old.preferred() == Some(Slot::Second) { new.preferring(Slot::First) } else { new }
        });
    }
}
