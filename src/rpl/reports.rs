//! Reports of links that have failed, on the forwarding path.

use core::net::Ipv6Addr;

use super::wire::unreachable::Unreachable;
use super::{Forwarder, ROOT};
use crate::error::Error;
use crate::network::{Component, Hop, NONE};
use crate::planner::shared::{News, Shared};

impl Forwarder<'_> {
    /// Takes an ICMPv6 message, from its type on, that came from `sender`. If it says that the
    /// sender could not pass on a packet of the root's, this reports that link and returns the child.
    ///
    /// Code 7 [fails](Forwarder::fail_link) the link. Codes 0 and 3 can come of one lost frame, so they
    /// make it a [last resort](super::LinkState::LastResort) for as long.
    ///
    /// # Errors
    /// [`Error::MalformedMessage`]; [`Error::ForeignMessage`] for another type or code, or another
    /// sender's packet; or those of [`Forwarder::fail_link`].
    pub fn take_unreachable(&self, sender: Ipv6Addr, message: &[u8]) -> Result<Ipv6Addr, Error> {
        let report = Unreachable::open(message)?;
        let Self { routes, directory, .. } = self;
        if routes.lock.hold_for(|_| directory.find_parent(routes, &report.source)) != ROOT {
            return Err(Error::ForeignMessage);
        }
        let child = report.next_hop(sender)?;
        self.report_arc(&sender, &child, report.is_firm).map(|()| child)
    }

    /// Reports that `parent` cannot reach `child`. No route takes that hop until the child names
    /// that parent again, [`Root::restore_link`](super::Root::restore_link) is called, or
    /// [its time](super::Config::retry_after) has come. It takes time linear in all parents, with the
    /// lock held only briefly.
    ///
    /// A leaf has no other way, so it keeps its route. It may then start its path sequence again.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::UnknownEdge`] if the one is no parent of the other.
    pub fn fail_link(&self, parent: Ipv6Addr, child: Ipv6Addr) -> Result<(), Error> {
        self.report_arc(&parent, &child, true)
    }

    /// The arc is looked for without the lock. Ids may go to others meanwhile, so it fails only if it
    /// still joins the two once the lock is held again. Unless the report `is_firm`, it stays a last resort.
    pub(crate) fn report_arc(
        &self,
        parent: &Ipv6Addr,
        child: &Ipv6Addr,
        is_firm: bool,
    ) -> Result<(), Error> {
        let Shared { lock, health, .. } = &self.routes;
        let find_ends =
            || [self.directory.find_parent(&self.routes, parent), self.directory.find(child)];
        let ends = lock.hold_for(|_| find_ends());
        let guess = (0..health.edges()).find(|&edge| self.is_arc(edge, ends));
        lock.hold_for(|locked| {
            let ends = find_ends();
            if is_firm && self.leaves.forget_sequence(locked, child, parent).is_some() {
                return Ok(());
            }
            if ends.contains(&NONE) {
                return Err(Error::UnknownNode);
            }
            let arc = guess.filter(|&arc| self.is_arc(arc, ends)).ok_or(Error::UnknownEdge)?;
            let old = health.of(Component::Edge(arc));
            let new = if is_firm { old.with_failure(true) } else { old.with_weakness(true) };
            if new != old {
                health.set(locked, Component::Edge(arc), new);
                health.announce(locked, News::Failure);
                self.directory.restamp(locked, ends[1], &|it| it);
            }
            Ok(())
        })
    }

    /// Whether `edge` is there and joins these ends. Without the lock the answer is only a guess.
    fn is_arc(&self, edge: u16, [tail, head]: [u16; 2]) -> bool {
        let hop = Hop::forward(edge);
        let Shared { sides, health, .. } = &self.routes;
        health.edge(edge.into()).is_some()
            && sides.head(hop) == head
            && sides.head(hop.reversed()) == tail
    }
}
