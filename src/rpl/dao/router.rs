//! What a DAO means for a router that is one of its targets.

use core::net::Ipv6Addr;

use heapless::Vec;

use super::message::{Prefix, Transit};
use super::{Delivery, sequence};
use crate::error::Error;
use crate::network::NONE;
use crate::rpl::table::Growth;
use crate::rpl::{Link, Root, Target};

/// A node, and the parents that it would have.
type Suspect = (u16, Vec<u16, { Root::MAX_PARENTS }>);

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
    /// Checks all that the message says of routers, and that there is room for it. Returns a router
    /// that it may hang below itself, which takes a pass to be sure of.
    pub(super) fn check_routers(&self, dao: &Delivery<'_>) -> Result<Option<Suspect>, Error> {
        let (mut growth, mut suspect) =
            (Growth { nodes: self.count_new_nodes(dao), arcs: 0 }, None);
        for target in dao.message.routers() {
            if dao.sender.is_some_and(|sender| *sender != target.address) {
                return Err(Error::ForeignMessage);
            }
            growth.arcs += self.check_update(dao, target, &mut suspect)?;
        }
        self.check_room(growth).map(|()| suspect)
    }

    /// Returns how many more parents the router would have.
    #[inline(never)] // Only one copy of a router is on the stack at a time.
    fn check_update(
        &self,
        dao: &Delivery<'_>,
        target: Prefix,
        suspect: &mut Option<Suspect>,
    ) -> Result<usize, Error> {
        let mut router = Target::router(target.address);
        if self.interpret(dao, target, &mut router)? && suspect.is_none() {
            *suspect = self.suspect_loop(dao, &router);
        }
        self.check_router(&router)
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
    #[inline(never)] // Its router is off the stack during the pass.
    pub(super) fn take_router(&mut self, dao: &Delivery<'_>, target: Prefix) {
        let mut router = Target::router(target.address);
        let has_offers = self.interpret(dao, target, &mut router) == Ok(true);
        if has_offers || self.planner.shared().is_served(self.directory.find(&target.address)) {
            self.put_router(&router, dao.now);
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
        let is_repeat = sequence::is_repeat(sequence, self.known_sequence(&target.address))?;
        self.read_links(router, dao.now);
        router.sequence = Some(sequence);
        router.links.retain_mut(|link| {
            link.is_confirmed = false;
            link.lifetime != Some(0) && !transits().any(|it| self.displaces(&it, link, is_repeat))
        });
        let (node, mut has_offers) = (self.directory.find(&target.address), false);
        for transit in transits() {
            let Some(parent) = transit.offer().map(|it| self.canonical(it)) else { continue };
            let lifetime = transit.seconds(self.lifetime_unit);
            has_offers = true;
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

    /// A router is suspect if it has a route, and would have only parents whose routes pass through
    /// itself, and which the same message does not move.
    #[inline(never)] // Its frame is off the stack while the message is read.
    fn suspect_loop(&self, dao: &Delivery<'_>, router: &Target) -> Option<Suspect> {
        let (routes, node) = (self.planner.shared(), self.directory.find(&router.address));
        let mut parents = Vec::new();
        routes.parent(node)?;
        for link in router.links() {
            let parent = self.directory.find(&link.parent);
            let is_moved = || dao.message.routers().any(|other| other.address == link.parent);
            if !routes.descends_from(parent, node) || is_moved() {
                return None;
            }
            parents.push(parent).ok()?;
        }
        Some((node, parents))
    }
}
