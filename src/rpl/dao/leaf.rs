//! What a DAO means for a leaf or a prefix that is one of its targets.

use core::net::Ipv6Addr;

use super::{Delivery, Fate, sequence};
use crate::error::Error;
use crate::network::NONE;
use crate::rpl::wire::WHOLE;
use crate::rpl::wire::dao::{Prefix, Transit};
use crate::rpl::{Link, Root};

impl Delivery<'_> {
    /// The node that announces a prefix, if that is known: the sender, or else the message's first
    /// router if the two name the same parent.
    fn owner_of(&self, target: Prefix) -> Option<Ipv6Addr> {
        let first_parent = |of| self.internal_transits(of).next().map(|transit| transit.parent);
        self.sender.copied().or_else(|| {
            let router = self.message.routers().next()?;
            (first_parent(router) == first_parent(target)).then_some(router.address)
        })
    }

    /// A sender may speak only of its own leaves and prefixes.
    #[inline(never)] // Its frame is off the stack while routers are checked.
    pub(super) fn check_leaves(&self) -> Result<(), Error> {
        let Some(&sender) = self.sender else { return Ok(()) };
        let is_foreign = |it: Transit| router_of(&it, Some(sender)).is_some_and(|it| it != sender);
        let has_any = self.message.leaves().any(|it| self.message.transits_of(it).any(is_foreign));
        if has_any { Err(Error::ForeignMessage) } else { Ok(()) }
    }
}

/// The router that a transit of a leaf or a prefix is about. An external one names it as the parent.
/// Any other may name the router's own parent instead, so the `owner` counts if it is known.
fn router_of(transit: &Transit, owner: Option<Ipv6Addr>) -> Option<Ipv6Addr> {
    if transit.is_external { transit.parent } else { owner.or(transit.parent) }
}

/// What a message says of one leaf or prefix.
enum Claim {
    Stale,
    /// From the transit with the best path control.
    Offer {
        router: Ipv6Addr,
        transit: Transit,
    },
    Withdrawal,
    Nothing,
}

impl Root<'_> {
    /// The message has been checked.
    pub(super) fn take_leaf(&mut self, dao: &Delivery<'_>, target: Prefix) -> Fate {
        let Prefix { address, length } = &target;
        match self.claim_on(dao, target) {
            Claim::Stale => Fate::Stale,
            Claim::Withdrawal => {
                self.leaves.remove(self.lock(), address, *length);
                Fate::Taken
            }
            Claim::Offer { router, transit } if self.can_be_leaf(address, *length, &router) => {
                self.move_leaf(target, &router, &transit, dao.now)
            }
            Claim::Nothing if self.leaves.find(address, *length).is_some() => Fate::Taken,
            Claim::Nothing | Claim::Offer { .. } => Fate::Skipped,
        }
    }

    #[inline(never)] // Its frame is off the stack during a pass.
    fn claim_on(&self, dao: &Delivery<'_>, target: Prefix) -> Claim {
        let known = self.leaves.find(&target.address, target.length);
        let owner = dao.owner_of(target);
        let mut best = None::<Transit>;
        let mut is_withdrawn = false;
        for transit in dao.message.transits_of(target) {
            // A leaf that has moved on is not withdrawn by the router that it left.
            let router = router_of(&transit, owner).or(dao.sender.copied());
            let at_router = known.filter(|leaf| leaf.is_served_by(router));
            // A leaf takes its sequence along when it moves, but each router counts for its own prefixes.
            let sequence = if target.length == WHOLE && transit.offer().is_some() {
                self.sequence_for_offer(&target.address, transit.sequence)
            } else if transit.offer().is_some()
                && router.is_some_and(|it| self.latest_sequence(&it) == Some(transit.sequence))
            {
                // The prefix is as new as its router, which may just have restarted.
                None
            } else {
                at_router.and_then(|leaf| leaf.sequence())
            };
            if sequence::is_repeat(transit.sequence, sequence).is_err() {
                return Claim::Stale;
            }
            if transit.offer().is_none() {
                is_withdrawn |= at_router.is_some();
            } else if best.is_none_or(|best| transit.control > best.control) {
                best = Some(transit);
            }
        }
        match best.and_then(|transit| Some((router_of(&transit, owner)?, transit))) {
            Some((router, transit)) => Claim::Offer { router, transit },
            None if is_withdrawn => Claim::Withdrawal,
            None => Claim::Nothing,
        }
    }

    fn move_leaf(
        &mut self,
        target: Prefix,
        router: &Ipv6Addr,
        transit: &Transit,
        now: u32,
    ) -> Fate {
        let Prefix { address, length } = &target;
        self.planner.route_at_once();
        // A router that returns as a leaf no longer relays for its new router.
        let itself = if *length == WHOLE { self.directory.find(address) } else { NONE };
        let server = self.directory.find(router);
        let has_stake =
            self.has_route(target) || self.best_parent(target).is_some_and(|it| it != server);
        if has_stake && !self.planner.reaches_any_without(&[server], itself, 0) {
            return Fate::Deferred;
        }
        let mut fate = Fate::Taken;
        _ = self.change(&mut |root| {
            let lifetime = transit.seconds(root.lifetime_unit);
            let link = Link { lifetime, ..Link::new(*router, 0) };
            let was_router = root.planner.shared().is_served(itself);
            if root.put_leaf(address, *length, Some(transit.sequence), &link, now).is_err() {
                root.end_life_as_router(address, *length);
                fate = if was_router { Fate::Dropped } else { Fate::Skipped };
            }
            Ok(())
        });
        fate
    }
}
