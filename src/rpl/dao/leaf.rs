//! What a DAO means for a leaf or a prefix that is one of its targets.

use core::net::Ipv6Addr;

use super::message::{Prefix, Transit};
use super::{Delivery, sequence};
use crate::error::Error;
use crate::rpl::leaves::WHOLE;
use crate::rpl::{Link, Root};

impl Delivery<'_> {
    /// The router that a transit of a leaf or a prefix is about. An external one names it as the
    /// parent. Any other belongs to the node that sent it, whose own parent it may name instead.
    fn router_of(&self, transit: &Transit) -> Option<Ipv6Addr> {
        let shares_parent = |&speaker: &Prefix| {
            self.internal_transits(speaker).any(|its| its.parent == transit.parent)
        };
        if transit.is_external {
            return transit.parent.or(self.sender);
        }
        self.sender.or(self.speaker.filter(shares_parent).map(|it| it.address)).or(transit.parent)
    }

    /// The transit with the best path control, of those that are no withdrawals, and its router.
    fn best_offer(&self, target: Prefix) -> Option<(Transit, Ipv6Addr)> {
        let offers = self.message.transits_of(target).filter(|transit| transit.offer().is_some());
        let best = offers.min_by_key(|transit| !transit.control)?;
        Some((best, self.router_of(&best)?))
    }
}

impl Root<'_> {
    pub(super) fn check_leaf(&self, dao: &Delivery<'_>, target: Prefix) -> Result<(), Error> {
        let known = self.leaves.find(&target.address, target.length);
        for transit in dao.message.transits_of(target) {
            let router = dao.router_of(&transit);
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
            let is_its_own = |it| dao.router_of(&it).is_none_or(|router| router == leaf.router());
            if dao.message.transits_of(target).any(is_its_own) {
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
