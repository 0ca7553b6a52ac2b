//! What a DAO means for a router that is one of its targets.

use core::net::Ipv6Addr;

use heapless::Vec;

use super::{Delivery, Fate, sequence};
use crate::error::Error;
use crate::network::NONE;
use crate::rpl::stamp::Flag;
use crate::rpl::table::Growth;
use crate::rpl::wire::dao::{Prefix, Transit};
use crate::rpl::{Link, LinkState, Root, Target};

/// The parents whose links have not failed.
type Ways = Vec<u16, { Root::MAX_PARENTS }>;

impl Delivery<'_> {
    /// Those that lead to the mesh's own nodes.
    pub(super) fn internal_transits(&self, target: Prefix) -> impl Iterator<Item = Transit> {
        self.message.transits_of(target).filter(|transit| !transit.is_external)
    }

    fn offers(&self, target: Prefix, parent: Ipv6Addr) -> bool {
        self.internal_transits(target).any(|transit| transit.offer() == Some(parent))
    }
}

impl Root<'_> {
    /// Checks all that the message says of routers, and that there is room for it.
    pub(super) fn check_routers(&self, dao: &Delivery<'_>) -> Result<(), Error> {
        let mut growth = Growth { nodes: self.count_new_nodes(dao), arcs: 0 };
        for target in dao.message.routers() {
            if dao.sender.is_some_and(|sender| *sender != target.address) {
                return Err(Error::ForeignMessage);
            }
            growth.arcs += self.check_update(dao, target)?;
        }
        self.check_room(growth)
    }

    /// Returns how many more parents the router would have.
    #[inline(never)] // Only one copy of a router is on the stack at a time.
    fn check_update(&self, dao: &Delivery<'_>, target: Prefix) -> Result<usize, Error> {
        let mut router = Target::router(target.address);
        match self.interpret(dao, target, &mut router) {
            Err(Error::StaleMessage) => Ok(0),
            outcome => outcome.and_then(|_| self.check_router(&router)),
        }
    }

    #[inline(never)] // Its frame is off the stack while a router is on it.
    fn count_new_nodes(&self, dao: &Delivery<'_>) -> usize {
        let is_new = |address| self.directory.find(&address) == NONE;
        let is_named = |parent| dao.message.routers().any(|target| dao.offers(target, parent));
        let joins = |target: &Prefix| {
            is_new(target.address)
                && dao.internal_transits(*target).any(|transit| transit.offer().is_some())
                && !is_named(target.address)
        };
        dao.message.routers().filter(joins).count()
            + dao.message.parents().filter(|&it| is_new(it) && is_named(it)).count()
    }

    /// The message has been checked.
    pub(super) fn take_router(&mut self, dao: &Delivery<'_>, target: Prefix) -> Fate {
        self.planner.route_at_once();
        let fate = self.judge_router(dao, target);
        let outcome = self.change(&mut |root| match fate {
            Fate::Taken => root.update_router(dao, target),
            Fate::Deferred => root.renew_links(dao, target),
            _ => Ok(()),
        });
        if fate == Fate::Taken && outcome.is_err() { Fate::Stale } else { fate }
    }

    /// A router does not give up a route, or a parent that may have one again, for parents that have none.
    #[inline(never)] // Its frame is off the stack while the router is put in.
    fn judge_router(&mut self, dao: &Delivery<'_>, target: Prefix) -> Fate {
        let Ok(ways) = self.new_ways(dao, target) else { return Fate::Stale };
        let has_stake = |ways: &Ways| {
            self.has_route(target)
                || self.best_parent(target).is_some_and(|parent| !ways.contains(&parent))
        };
        let Some(ways) = ways.filter(has_stake) else { return Fate::Taken };
        let node = self.directory.find(&target.address);
        if self.planner.reaches_any_without(&ways, node, 1) {
            return Fate::Taken;
        }
        let is_below = |&parent: &u16| self.planner.shared().descends_from(parent, node);
        if node != NONE && ways.iter().all(is_below) { Fate::Looped } else { Fate::Deferred }
    }

    /// The ways in that the router would have, if the message offers it any parent.
    #[inline(never)] // Its router is off the stack during the pass.
    fn new_ways(&self, dao: &Delivery<'_>, target: Prefix) -> Result<Option<Ways>, Error> {
        let mut router = Target::router(target.address);
        let mut ways = Ways::new();
        let has_offers = self.interpret(dao, target, &mut router)?;
        for link in router.links().iter().filter(|link| link.state != LinkState::Failed) {
            _ = ways.push(self.directory.find(&link.parent));
        }
        Ok(has_offers.then_some(ways))
    }

    #[inline(never)] // Its router is off the stack during the pass.
    fn update_router(&mut self, dao: &Delivery<'_>, target: Prefix) -> Result<(), Error> {
        let mut router = Target::router(target.address);
        self.interpret(dao, target, &mut router)?;
        if router.links().is_empty() {
            self.end_life_as_router(&target.address, target.length);
            return Ok(());
        }
        // One that was stale, and so not checked, may have been cut off by an interrupt since.
        self.put_checked(&mut router, dao.now)
    }

    /// A deferred router keeps all its links, but those that it has named again must not run out.
    #[inline(never)] // Its router is off the stack during the pass.
    fn renew_links(&mut self, dao: &Delivery<'_>, target: Prefix) -> Result<(), Error> {
        let node = self.directory.find(&target.address);
        let mut router = Target::router(target.address);
        self.read_links(&mut router, dao.now);
        router.sequence = self.directory.stamp(node).sequence();
        router.links.iter_mut().for_each(|link| self.renew_link(dao, target, link));
        if router.links().iter().any(|link| link.sets_state) {
            self.put_checked(&mut router, dao.now)?;
            self.restamp(node, &|it| it.with(Flag::IsOverdue, true));
        }
        Ok(())
    }

    #[inline(never)] // Its frame is off the stack while the router is put in.
    fn renew_link(&self, dao: &Delivery<'_>, target: Prefix, link: &mut Link) {
        let names_it = |it: &Transit| it.offer().map(|it| self.canonical(it)) == Some(link.parent);
        let offer = dao.internal_transits(target).find(names_it);
        link.sets_state = offer.is_some();
        if let Some(offer) = offer {
            link.lifetime = offer.seconds(self.lifetime_unit);
            // Its sequence stays the old one, so what shows that it may have restarted must stay too.
            link.state = match link.state {
                LinkState::Failed | LinkState::Retried => LinkState::Retried,
                _ => LinkState::Up,
            };
        }
    }

    /// Makes `router` what the message leaves of the target. Returns whether it offers any parent.
    fn interpret(
        &self,
        dao: &Delivery<'_>,
        target: Prefix,
        router: &mut Target,
    ) -> Result<bool, Error> {
        let transits = || dao.internal_transits(target);
        let sequence = transits().next().map_or(0, |first| first.sequence);
        if transits().any(|other| other.sequence != sequence) {
            return Err(Error::MalformedMessage);
        }
        let node = self.directory.find(&target.address);
        let has_offers = transits().any(|transit| transit.offer().is_some());
        let known = if has_offers {
            self.sequence_for_offer(&target.address, sequence)
        } else {
            self.latest_sequence(&target.address)
        };
        let is_repeat = sequence::is_repeat(sequence, known)?;
        self.read_links(router, dao.now);
        router.sequence = Some(sequence);
        // A node that was cut off may have restarted, even at the sequence that is known.
        let may_be_new = has_offers && self.was_cut_off(node);
        router.links.retain_mut(|link| {
            link.sets_state = false;
            link.lifetime != Some(0)
                && !(may_be_new && matches!(link.state, LinkState::Failed | LinkState::Retried))
                && !transits().any(|it| self.displaces(&it, link, is_repeat))
        });
        for transit in transits() {
            let Some(parent) = transit.offer().map(|it| self.canonical(it)) else { continue };
            let lifetime = transit.seconds(self.lifetime_unit);
            if let Some(link) = router.links.iter_mut().find(|link| link.parent == parent) {
                link.path_control |= transit.control;
                link.lifetime = link.lifetime.zip(lifetime).map(|(one, other)| one.max(other));
            } else {
                let metric = self.kept_metric(&parent, node);
                router.push(Link {
                    path_control: transit.control,
                    lifetime,
                    metric,
                    ..Link::new(parent, 0)
                })?;
            }
        }
        router.derive_preferences();
        Ok(has_offers)
    }

    /// Whether a transit withdraws or replaces a link that was there before its message.
    fn displaces(&self, transit: &Transit, link: &Link, is_repeat: bool) -> bool {
        let has_same_bits =
            transit.control & link.path_control != 0 || transit.control == link.path_control;
        transit.parent.is_none_or(|parent| self.canonical(parent) == link.parent)
            || transit.offer().is_some() && (!is_repeat || has_same_bits)
    }
}
