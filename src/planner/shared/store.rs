//! Every change to a destination's stored routes. Each checks their health under the same hold of
//! the lock in which it writes, so no failure can come in between and cost a working route.

use super::Shared;
use super::route::Route;
use super::service::{Service, Shape, Slot};
use crate::lock::Held;
use crate::network::Hop;
use crate::planner::settings::InUse;
use crate::query::Epsilon;

/// One route or a pair, as a search found it.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    /// The second is empty unless the shape is `Two`.
    pub routes: [&'a [Hop]; 2],
    pub costs: [u64; 2],
    pub shape: Shape,
    /// The id of a route that should be in use again if it is one of these.
    pub favourite: Option<u32>,
}

impl Candidate<'_> {
    pub fn hops(&self) -> usize {
        self.routes[0].len() + self.routes[1].len()
    }
}

impl Shared<'_> {
    /// Makes a node a destination without stored routes, or no destination.
    pub fn reset(&self, held: Held<'_>, node: u16, is_served: bool) {
        self.pool.write(held, node, &mut core::iter::empty());
        self.update_service(held, node, |service| {
            *service = Service::NONE;
            match self.in_use {
                _ if !is_served => {}
                InUse::Held => service.prefer(Slot::First),
                InUse::Shortest => service.prefer(Slot::Tree),
            }
        });
    }

    /// Replaces the node's routes if the new ones all work, and returns whether they do. They fit its
    /// room. A doubted route stays doubted, and goes last. Otherwise the route in use stays in use
    /// if it is among them.
    pub fn store(&self, held: Held<'_>, node: u16, new: &Candidate<'_>) -> bool {
        let routes = new.routes.map(|hops| self.found(hops));
        if !routes.iter().all(|route| route.works()) {
            return false;
        }
        let doubts = routes.map(|route| self.is_doubted(node, route));
        let is_second_in_use = match routes.iter().position(|it| new.favourite == Some(it.id())) {
            Some(favourite) => favourite == 1,
            None => self.in_use(held, node).is_some_and(|it| it.route.is(routes[1])),
        };
        let is_turned = new.shape == Shape::Two
            && if doubts[0] == doubts[1] { is_second_in_use } else { doubts[0] };
        let [first, second] = if is_turned { [1, 0] } else { [0, 1] };
        self.pool.write(
            held,
            node,
            &mut new.routes[first].iter().chain(new.routes[second]).copied(),
        );
        self.describe(held, node, new.shape, [doubts[first], doubts[second]]);
        self.set_costs(held, node, [new.costs[first], new.costs[second]]);
        true
    }

    /// Drops the stored routes that do not work.
    pub fn drop_broken(&self, held: Held<'_>, node: u16) {
        match Slot::PAIR.map(|slot| self.route(node, slot).map(Route::works)) {
            [Some(true), Some(false)] => self.keep_only(held, node, Some(Slot::First)),
            [Some(false), Some(true)] => self.keep_only(held, node, Some(Slot::Second)),
            [Some(false), _] => self.keep_only(held, node, None),
            _ => {}
        }
    }

    /// Of two stored routes, drops the one that is not in use.
    pub fn drop_backup(&self, held: Held<'_>, node: u16) {
        let in_use = self.in_use(held, node).filter(|it| it.slot != Slot::Tree);
        let kept = in_use.or_else(|| self.stand_in(held, node, None)).map(|it| it.slot);
        self.keep_only(held, node, kept.filter(|&slot| slot != Slot::Tree));
    }

    /// Records what the stored routes cost, where there is room for that.
    pub fn set_costs(&self, held: Held<'_>, node: u16, costs: [u64; 2]) {
        for (cell, cost) in self.costs.get(usize::from(node)).into_iter().flatten().zip(costs) {
            cell.set(held, cost.try_into().unwrap_or(u32::MAX));
        }
    }

    /// The node has a new route in the tree, which is doubted only if it is a doubted one of its pair.
    pub fn rejudge_tree(&self, held: Held<'_>, node: u16) {
        self.update_service(held, node, |it| it.set_doubt(Slot::Tree, false));
        let is_doubted = self.route(node, Slot::Tree).is_some_and(|it| self.is_doubted(node, it));
        self.update_service(held, node, |it| it.set_doubt(Slot::Tree, is_doubted));
    }

    /// Under [`InUse::Shortest`], chooses the route to use, and returns whether that is a change. It
    /// is the tree's unless that is doubted, or may be far from the shortest: with hyperarcs, or
    /// under a hop limit. Then a route gives way to one that is cheaper by more than the `hold`.
    pub fn choose(&self, held: Held<'_>, node: u16, has_hyperarcs: bool, hold: Epsilon) -> bool {
        let service = self.service(node);
        let (InUse::Shortest, Some(old)) = (self.in_use, service.preferred()) else { return false };
        let is_plain = !has_hyperarcs && self.max_hops == crate::network::NONE;
        let new = if is_plain && !service.doubts(Slot::Tree) {
            Slot::Tree
        } else {
            // Of a path, the tree's is the best guess at the shortest. A hyperpath may be anywhere.
            let favourite = if has_hyperarcs { old } else { Slot::Tree };
            self.within_hold(held, node, [favourite, old], hold).unwrap_or(old)
        };
        self.update_service(held, node, |it| it.prefer(new));
        new != old
    }

    /// The first of the `favourites` that is trusted and within the hold of the cheapest that is, or
    /// else that one. If all are doubted, the one in use.
    fn within_hold(
        &self,
        held: Held<'_>,
        node: u16,
        favourites: [Slot; 2],
        hold: Epsilon,
    ) -> Option<Slot> {
        let service = self.service(node);
        let prices = Slot::ALL.map(|slot| {
            self.working(held, node, slot).filter(|_| !service.doubts(slot)).map(|it| it.price())
        });
        let Some(least) = prices.into_iter().flatten().min() else {
            return self.in_use(held, node).map(|it| it.slot);
        };
        let price = |slot: Slot| prices.get(slot as usize).copied().flatten();
        let is_near =
            |&slot: &Slot| price(slot).is_some_and(|it| hold.admits(it.into(), least.into()));
        let is_cheapest = |&slot: &Slot| price(slot) == Some(least);
        favourites.into_iter().find(is_near).or_else(|| Slot::ALL.into_iter().find(is_cheapest))
    }

    /// Whether the node has this route, and doubts it.
    pub fn is_doubted(&self, node: u16, route: Route<'_>) -> bool {
        let mut doubted = Slot::ALL.into_iter().filter(|&slot| self.service(node).doubts(slot));
        doubted.any(|slot| self.route(node, slot).is_some_and(|it| it.is(route)))
    }

    fn keep_only(&self, held: Held<'_>, node: u16, kept: Option<Slot>) {
        let hops = kept.map_or(&[][..], |slot| self.stored(node, slot));
        let is_doubted = kept.is_some_and(|slot| self.service(node).doubts(slot));
        self.pool.write(held, node, &mut hops.iter().map(|hop| Hop(hop.get())));
        self.describe(held, node, kept.map_or(Shape::Empty, |_| Shape::Lone), [is_doubted, false]);
        if let (Some(Slot::Second), Some([first, second])) =
            (kept, self.costs.get(usize::from(node)))
        {
            first.set(held, second.get());
        }
    }

    /// Brings the node's service in line with the routes that were just written.
    fn describe(&self, held: Held<'_>, node: u16, shape: Shape, [first, second]: [bool; 2]) {
        self.update_service(held, node, |service| {
            service.set_shape(shape);
            service.set_doubt(Slot::First, first);
            service.set_doubt(Slot::Second, second);
            if service.preferred() == Some(Slot::Second) {
                service.prefer(Slot::First);
            }
        });
    }
}
