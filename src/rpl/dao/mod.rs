//! Taking a non-storing DAO. All of it is checked before any of it is taken.

mod ack;
mod leaf;
mod message;
mod router;
mod sequence;

use core::net::Ipv6Addr;

#[cfg(feature = "ffi")]
pub(crate) use ack::ack_for;
pub use ack::write_ack;

use super::{ROOT, Root};
use crate::error::Error;
use message::Message;

/// What came of a DAO that was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Dao {
    /// Its DAOSequence.
    pub sequence: u8,
    /// Whether its K flag is set, which asks for [an answer](write_ack).
    pub wants_ack: bool,
    /// How many of its targets are left to the stack: multicast groups, and leaves and prefixes that
    /// have no room here or are withdrawn without being known.
    pub skipped: u16,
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
    /// A newer path sequence replaces a router's parents. The same one replaces only those with the
    /// same path control bits. Either renews and trusts the links that it names, and a lifetime of 0
    /// withdraws one. The path control gives a parent's preference. Reading the message takes time
    /// that is quadratic in its options, times the routers that it names. Routing then takes what
    /// [`Root`] says, and a pass more if a loop has to be ruled out.
    ///
    /// # Errors
    /// [`Error::MalformedMessage`]; [`Error::ForeignMessage`] for another type, instance or DODAG;
    /// [`Error::StaleMessage`] if any path sequence is older than the one known;
    /// [`Error::ParentLoop`]; or those of [`Root::set_parents`]. Nothing of the message is then taken.
    pub fn take_dao(&mut self, message: &[u8], now: u32) -> Result<Dao, Error> {
        self.take_delivery(None, message, now)
    }

    /// Takes a DAO whose IPv6 source is `sender`, which may speak only for itself and its own leaves
    /// and prefixes. Prefer this to [`Root::take_dao`], which it is otherwise like, so that no node can
    /// invent links for another. One can still claim another's address as its leaf, as it must when a
    /// router returns as one.
    ///
    /// # Errors
    /// Those of [`Root::take_dao`], and [`Error::ForeignMessage`] if it speaks for another router, or
    /// for another's leaf or prefix.
    pub fn take_dao_from(
        &mut self,
        sender: Ipv6Addr,
        message: &[u8],
        now: u32,
    ) -> Result<Dao, Error> {
        self.take_delivery(Some(&sender), message, now)
    }

    pub(crate) fn take_delivery(
        &mut self,
        sender: Option<&Ipv6Addr>,
        bytes: &[u8],
        now: u32,
    ) -> Result<Dao, Error> {
        let (mut dao, mut skipped) = (Delivery { message: Message::open(bytes)?, sender, now }, 0);
        self.check_delivery(&mut dao)?;
        self.change(&mut |root| {
            for target in dao.message.routers() {
                root.take_router(&dao, target);
            }
            skipped = root.take_leaves(&dao);
            Ok(())
        })?;
        Ok(Dao { sequence: dao.message.sequence, wants_ack: dao.message.wants_ack, skipped })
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
        let suspect = self.check_routers(dao)?;
        self.check_leaves(dao)?;
        match suspect {
            Some((node, parents)) if !self.planner.reaches_any_without(&parents, node) => {
                Err(Error::ParentLoop)
            }
            _ => Ok(()),
        }
    }
}
