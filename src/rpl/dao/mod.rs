//! Taking a non-storing DAO.
//!
//! All of it is checked before any of it is taken. Each target then stands by itself: one that is
//! stale, or that would lose its route, keeps what it has.

mod leaf;
mod router;
mod sequence;

use core::net::Ipv6Addr;

use super::wire::WHOLE;
use super::wire::dao::{Message, Prefix};
use super::{ROOT, Root};
use crate::error::Error;
use crate::memory::Checked;
use crate::network::NONE;

/// What came of a DAO that was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Dao {
    /// Its DAOSequence.
    pub sequence: u8,
    /// Whether to [acknowledge](super::write_ack) it: its K flag is set, nothing in it is deferred, and
    /// no router in it is stale. A node that gets no answer repeats its DAO.
    pub wants_ack: bool,
    /// How many of its targets are left to the stack: multicast groups, and leaves and prefixes that
    /// have no room here or are withdrawn without being known.
    pub skipped: u16,
    /// How many of its targets keep their old routes, because the parents or the router that it names
    /// for them have none yet.
    pub deferred: u16,
    /// How many of its targets are left as they were, because their path sequences are older than those
    /// that are known.
    pub stale: u16,
}

/// What became of one target.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Taken,
    Skipped,
    /// It is skipped for want of room, and is no router any more.
    Dropped,
    Stale,
    Deferred,
    /// It is deferred, and its new parents are all below it.
    Looped,
}

/// How many targets have met each [`Fate`].
#[derive(Clone, Copy, Default)]
struct Fates([u16; 6]);

impl Fates {
    fn add(&mut self, fate: Fate) {
        let count = self.of(fate) + 1;
        self.0.put(fate as usize, count);
    }

    fn of(&self, fate: Fate) -> u16 {
        self.0.at(fate as usize)
    }
}

/// A message, and how it came.
struct Delivery<'a> {
    message: Message<'a>,
    sender: Option<&'a Ipv6Addr>,
    now: u32,
}

impl Root<'_> {
    /// Takes a DAO, from its ICMPv6 type on. `now` is in seconds, on any clock, and may wrap.
    ///
    /// `sender` is its IPv6 source, which may speak only for itself and its own leaves and prefixes, so that
    /// no node can invent links for another. One can still claim another's address as its leaf, as it must
    /// when a router returns as one.
    ///
    /// A newer path sequence replaces a router's parents. The same one replaces only those with the
    /// same path control bits. Either renews and trusts the links that it names, and a lifetime of 0
    /// withdraws one. A router whose links are all withdrawn is forgotten, and one that a failed link has
    /// cut off may start its sequence again. The path control gives a parent's preference.
    ///
    /// A target that is [stale](Dao::stale) stays as it was, one that is [deferred](Dao::deferred) keeps
    /// its links, and the rest are taken. Acknowledge the DAO only if this succeeds and [`Dao::wants_ack`].
    ///
    /// Reading the message takes time that is quadratic in its options, times the routers that it
    /// names. Routing each then takes what [`Root`] says, and a pass more for each look for a way to a
    /// parent that has no plain one.
    ///
    /// # Errors
    /// [`Error::MalformedMessage`]; [`Error::ForeignMessage`] for another type, instance or DODAG, or if it
    /// speaks for another router or for another's leaf or prefix; or those of [`Root::set_parents`]. If none is taken or deferred, [`Error::StaleMessage`] says that one is
    /// stale, and [`Error::ParentLoop`] that one has named only nodes below it. Nothing has then changed.
    pub fn take_dao_from(
        &mut self,
        sender: Ipv6Addr,
        message: &[u8],
        now: u32,
    ) -> Result<Dao, Error> {
        self.take_delivery(Some(&sender), message, now)
    }

    /// **Superseded** by [`Root::take_dao_from`]. It is the same without a sender, so it believes any message.
    ///
    /// # Errors
    /// Those of [`Root::take_dao_from`].
    pub fn take_dao(&mut self, message: &[u8], now: u32) -> Result<Dao, Error> {
        self.take_delivery(None, message, now)
    }

    pub(crate) fn take_delivery(
        &mut self,
        sender: Option<&Ipv6Addr>,
        bytes: &[u8],
        now: u32,
    ) -> Result<Dao, Error> {
        let mut dao = Delivery { message: Message::open(bytes)?, sender, now };
        self.check_delivery(&mut dao)?;
        let mut fates = self.take_routers(&dao);
        let has_stale_router = fates.of(Fate::Stale) > 0;
        self.take_leaves(&dao, &mut fates);
        let stale = fates.of(Fate::Stale);
        let looped = fates.of(Fate::Looped);
        let deferred = fates.of(Fate::Deferred) + looped;
        match fates.of(Fate::Taken) + fates.of(Fate::Dropped) + fates.of(Fate::Deferred) {
            0 if stale > 0 => Err(Error::StaleMessage),
            0 if looped > 0 => Err(Error::ParentLoop),
            _ => Ok(Dao {
                sequence: dao.message.sequence,
                wants_ack: dao.message.wants_ack && deferred == 0 && !has_stale_router,
                skipped: fates.of(Fate::Skipped) + fates.of(Fate::Dropped),
                deferred,
                stale,
            }),
        }
    }

    #[inline(never)] // Its frame is off the stack while routers are taken.
    fn take_leaves(&mut self, dao: &Delivery<'_>, fates: &mut Fates) {
        let has_stale_router = fates.of(Fate::Stale) > 0;
        for target in dao.message.leaves() {
            // A prefix has no sequence of its own to show that its router's message is out of date.
            let is_stale = has_stale_router && target.length != WHOLE;
            fates.add(if is_stale { Fate::Stale } else { self.take_leaf(dao, target) });
        }
    }

    /// A router that is deferred is tried again for as long as others are taken, since one of those may
    /// be its parent.
    fn take_routers(&mut self, dao: &Delivery<'_>) -> Fates {
        // The fates that are final, and those routers' places in the message, as bits.
        let mut settled = Fates::default();
        let mut places = 0_u64;
        loop {
            let mut all = settled;
            let earlier = places;
            for at in (0..dao.message.router_places()).filter(|at| earlier >> at & 1 == 0) {
                if let Some(target) = dao.message.router(at) {
                    let fate = self.take_router(dao, target);
                    all.add(fate);
                    if !matches!(fate, Fate::Deferred | Fate::Looped) {
                        settled.add(fate);
                        places |= 1 << at;
                    }
                }
            }
            let is_any_waiting = all.0 != settled.0;
            if !is_any_waiting || places == earlier {
                return all;
            }
        }
    }

    /// Whether packets for a target have a way to go. The tree is whole.
    fn has_route(&self, target: Prefix) -> bool {
        let leaf = self.leaves.find(&target.address, target.length);
        let router =
            leaf.map(|it| it.router()).or((target.length == WHOLE).then_some(target.address));
        router.is_some_and(|it| self.planner.shared().has_tree_route(self.directory.find(&it)))
    }

    /// A leaf's router, or a router's best-ranked parent by a link that has not failed, if that one has
    /// announced itself. Its route may then be gone only for a while.
    #[inline(never)] // Its frame is off the stack during a pass.
    fn best_parent(&self, target: Prefix) -> Option<u16> {
        let node = if target.length == WHOLE { self.directory.find(&target.address) } else { NONE };
        let arcs = self.arcs_into(node);
        let sound = arcs.iter().copied().filter(|&arc| !self.has_failed(arc));
        let best = sound.min_by_key(|&arc| self.planner.tag(arc).map(|tag| tag.rank));
        let parent = match self.leaves.find(&target.address, target.length) {
            Some(leaf) => self.directory.find(&leaf.router()),
            None => self.ends_of(best?)[0],
        };
        self.planner.shared().is_served(parent).then_some(parent)
    }

    #[inline(never)] // Its frame is off the stack while the message is taken.
    fn check_delivery(&mut self, dao: &mut Delivery<'_>) -> Result<(), Error> {
        let message = &mut dao.message;
        let is_for_other_dodag =
            message.dodag.is_some_and(|it| *it != self.directory.address(ROOT).octets());
        if message.instance != self.instance || is_for_other_dodag {
            return Err(Error::ForeignMessage);
        }
        message.check()?;
        message.find_routers();
        self.check_routers(dao)?;
        dao.check_leaves()
    }
}
