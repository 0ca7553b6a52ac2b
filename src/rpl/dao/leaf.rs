//! What a DAO means for a leaf or a prefix that is one of its targets.

use core::net::Ipv6Addr;

use super::message::{Prefix, Transit};
use super::{Delivery, sequence};
use crate::error::Error;
use crate::rpl::target::WHOLE;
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
}

/// The router that a transit of a leaf or a prefix is about. An external one names it as the parent.
/// Any other may name the router's own parent instead, so the `owner` counts if it is known.
fn router_of(transit: &Transit, owner: Option<Ipv6Addr>) -> Option<Ipv6Addr> {
    if transit.is_external { transit.parent } else { owner.or(transit.parent) }
}

impl Root<'_> {
    #[inline(never)] // Its frame is off the stack during the pass.
    pub(super) fn check_leaves(&self, dao: &Delivery<'_>) -> Result<(), Error> {
        dao.message.leaves().try_for_each(|target| self.check_leaf(dao, target))
    }

    /// The message has been checked. Returns how many are left to the stack.
    #[inline(never)] // Its frame is off the stack while routers are put in.
    pub(super) fn take_leaves(&mut self, dao: &Delivery<'_>) -> u16 {
        let mut skipped = 0;
        for target in dao.message.leaves() {
            skipped += u16::from(!self.take_leaf(dao, target));
        }
        skipped
    }

    fn check_leaf(&self, dao: &Delivery<'_>, target: Prefix) -> Result<(), Error> {
        let (known, owner) =
            (self.leaves.find(&target.address, target.length), dao.owner_of(target));
        for transit in dao.message.transits_of(target) {
            let router = router_of(&transit, owner).or(dao.sender.copied());
            if dao.sender.is_some() && router.as_ref() != dao.sender {
                return Err(Error::ForeignMessage);
            }
            // A leaf takes its sequence along when it moves, but each router counts for its own prefixes.
            let sequence = if target.length == WHOLE && transit.offer().is_some() {
                self.known_sequence(&target.address)
            } else {
                known.filter(|leaf| leaf.is_served_by(router)).and_then(|leaf| leaf.sequence())
            };
            sequence::is_repeat(transit.sequence, sequence)?;
        }
        Ok(())
    }

    /// It goes to the router of the transit with the best path control.
    #[inline(never)] // Its frame is off the stack while the next is looked for.
    fn take_leaf(&mut self, dao: &Delivery<'_>, target: Prefix) -> bool {
        let (Prefix { address, length }, owner) = (target, dao.owner_of(target));
        let (known, mut best, mut is_withdrawn) =
            (self.leaves.find(&address, length), None::<Transit>, false);
        for transit in dao.message.transits_of(target) {
            if transit.offer().is_none() {
                // A leaf that has moved on is not withdrawn by the router that it left.
                let router = router_of(&transit, owner).or(dao.sender.copied());
                is_withdrawn |= known.is_some_and(|leaf| leaf.is_served_by(router));
            } else if best.is_none_or(|best| transit.control > best.control) {
                best = Some(transit);
            }
        }
        let Some((transit, router)) = best.and_then(|it| Some((it, router_of(&it, owner)?))) else {
            if is_withdrawn {
                self.leaves.remove(self.lock(), &address, length);
            }
            return known.is_some();
        };
        let link = Link { lifetime: transit.seconds(self.lifetime_unit), ..Link::new(router, 0) };
        let outcome = self.put_leaf(&address, length, Some(transit.sequence), &link, dao.now);
        if outcome == Err(Error::LeavesFull) {
            self.end_life_as_router(&address, length);
        }
        outcome.is_ok()
    }
}
