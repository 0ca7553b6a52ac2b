//! What a DAO means for a leaf or a prefix that is one of its targets.

use core::net::Ipv6Addr;

use super::message::{Prefix, Transit};
use super::{Delivery, sequence};
use crate::error::Error;
use crate::rpl::leaves::WHOLE;
use crate::rpl::{Link, Root};

impl Delivery<'_> {
    /// The node that announces a prefix, if that is known: the sender, or else the message's first
    /// router if the two name the same parent.
    fn owner_of(&self, target: Prefix) -> Option<Ipv6Addr> {
        let first_parent = |of| self.internal_transits(of).next().map(|transit| transit.parent);
        self.sender.or_else(|| {
            let router = self.message.routers().next()?;
            (first_parent(router) == first_parent(target)).then_some(router.address)
        })
    }

    /// Each transit of a leaf or a prefix, with the router that it is about. An external one names that
    /// as its parent. Any other may name the router's own parent instead.
    fn services(&self, target: Prefix) -> impl Iterator<Item = (Transit, Option<Ipv6Addr>)> {
        let owner = self.owner_of(target);
        self.message.transits_of(target).map(move |it| {
            (it, if it.is_external { it.parent.or(self.sender) } else { owner.or(it.parent) })
        })
    }

    /// The transit with the best path control, of those that are no withdrawals, and its router.
    fn best_offer(&self, target: Prefix) -> Option<(Transit, Ipv6Addr)> {
        let offers = self.services(target).filter(|(transit, _)| transit.offer().is_some());
        let (best, router) = offers.min_by_key(|(transit, _)| !transit.control)?;
        Some((best, router?))
    }
}

impl Root<'_> {
    pub(super) fn check_leaf(&self, dao: &Delivery<'_>, target: Prefix) -> Result<(), Error> {
        let known = self.leaves.find(&target.address, target.length);
        for (transit, router) in dao.services(target) {
            if dao.sender.is_some() && router != dao.sender {
                return Err(Error::ForeignMessage);
            }
            // A leaf takes its sequence along when it moves, but each router counts for its own prefixes.
            let sequence = if target.length == WHOLE && transit.offer().is_some() {
                self.known_sequence(&target.address)
            } else {
                known
                    .filter(|leaf| router.is_none_or(|it| it == leaf.router()))
                    .and_then(|leaf| leaf.sequence())
            };
            sequence::is_repeat(transit.sequence, sequence)?;
        }
        Ok(())
    }

    /// The message has been checked. Returns false if the target is left to the stack.
    pub(super) fn take_leaf(&mut self, dao: &Delivery<'_>, target: Prefix) -> bool {
        let Prefix { address, length } = target;
        let Some((transit, router)) = dao.best_offer(target) else {
            // A leaf that has moved on is not withdrawn by the router that it left.
            let Some(leaf) = self.leaves.find(&address, length) else { return false };
            if dao.services(target).any(|(_, router)| router.is_none_or(|it| it == leaf.router())) {
                self.leaves.remove(self.lock(), &address, length);
            }
            return true;
        };
        let link = Link { lifetime: transit.seconds(self.lifetime_unit), ..Link::new(router, 0) };
        let outcome = self.put_leaf(&address, length, Some(transit.sequence), &link, dao.now);
        if outcome == Err(Error::LeavesFull) {
            self.end_life_as_router(&address, length);
        }
        outcome.is_ok()
    }
}
