//! What a non-storing DAO means for the mesh: sequences and lifetimes.

mod message;

use core::cmp::Ordering;
use core::net::Ipv6Addr;

use heapless::Vec;

use super::parents::{self, Parent};
use super::{ROOT, Root};
use crate::error::Error;
use crate::memory::{Arena, Checked};
use crate::network::NONE;
use message::{FOREVER, Message, NO_PATH};

/// What the stack needs to acknowledge a DAO that was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Dao {
    /// Its DAOSequence.
    pub sequence: u8,
    /// Its K flag.
    pub wants_ack: bool,
    /// How many of its targets are prefixes or external, and so are left to the stack.
    pub skipped: u16,
}

/// For each node that a DAO set: its path sequence, and when it expires.
pub(super) struct Leases<'m> {
    ends: &'m mut [u32],
    /// The sequence, and the two flags below.
    states: &'m mut [u16],
}

const HAS_SEQUENCE: u16 = 1 << 8;
const HAS_END: u16 = 1 << 9;

impl<'m> Leases<'m> {
    pub const BYTES_A_NODE: usize = size_of::<u32>() + size_of::<u16>();

    pub fn new(arena: &mut Arena<'m>, nodes: usize) -> Self {
        let leases = Self { ends: arena.take(nodes), states: arena.take(nodes) };
        leases.states.fill(0);
        leases
    }

    pub fn clear(&mut self, node: u16) {
        self.states.put(node, 0);
    }
}

/// What a message comes to for one target.
#[derive(Default)]
struct Update {
    parents: Vec<Parent, { parents::MOST }>,
    sequence: u8,
    /// The shortest of its transits, if it has any that are not withdrawals.
    lifetime: Option<u8>,
    is_news: bool,
}

impl Root<'_> {
    /// Takes a DAO, from its ICMPv6 type on. `now` is in seconds, on any clock, and may wrap.
    ///
    /// A newer path sequence replaces a target's parents, and the same one adds to them. A lifetime
    /// of 0 withdraws the parent that it names. The path control's first pair of bits that is not
    /// clear gives a parent's preference. The work is quadratic in the message's options.
    ///
    /// # Errors
    /// [`Error::MalformedMessage`]; [`Error::ForeignMessage`] for another type, instance or DODAG;
    /// [`Error::StaleMessage`] if any path sequence is older than the one known; or as
    /// [`Root::set_parents`]. Nothing of the message is then taken.
    pub fn take_dao(&mut self, message: &[u8], now: u32) -> Result<Dao, Error> {
        let message = Message::parse(message, self.instance, self.directory.address(ROOT))?;
        let is_new = |address| self.directory.find(&address) == NONE;
        let (mut nodes, mut parents) =
            (message.distinct_parents().filter(|&it| is_new(it)).count(), 0);
        let mut update = Update::default();
        for target in message.distinct_targets() {
            self.interpret(&message, target, &mut update)?;
            parents += self.check_parents(&target, &update.parents)?;
            nodes += usize::from(
                is_new(target)
                    && update.lifetime.is_some()
                    && message.distinct_parents().all(|it| it != target),
            );
        }
        self.check_room(nodes, parents)?;

        for target in message.distinct_targets() {
            self.interpret(&message, target, &mut update)?;
            if update.lifetime.is_some() || self.directory.find(&target) != NONE {
                let node = self.assign(
                    &target,
                    &update.parents,
                    update.is_news && update.lifetime.is_some(),
                );
                self.renew(node, &update, now);
            }
        }
        Ok(Dao {
            sequence: message.sequence,
            wants_ack: message.wants_ack,
            skipped: message.skipped(),
        })
    }

    /// Forgets the nodes whose lifetimes are over, and returns how many. Call it every few seconds.
    /// Linear in the nodes, plus [`Root::forget`] for each.
    pub fn expire(&mut self, now: u32) -> u32 {
        let mut count = 0;
        for node in 0..self.leases.states.len() as u16 {
            let is_over = now.wrapping_sub(self.leases.ends.at(node)) < 1 << 31;
            if self.leases.states.at(node) & HAS_END != 0 && is_over {
                self.drop_node(node);
                count += 1;
            }
        }
        count
    }

    fn interpret(
        &self,
        message: &Message<'_>,
        target: Ipv6Addr,
        update: &mut Update,
    ) -> Result<(), Error> {
        self.read_sequence(message, target, update)?;
        self.gather_parents(message, target, update)
    }

    /// The target's sequence and lifetime, and whether they are news.
    #[inline(never)]
    fn read_sequence(
        &self,
        message: &Message<'_>,
        target: Ipv6Addr,
        update: &mut Update,
    ) -> Result<(), Error> {
        let mut transits = message.transits_of(target);
        update.sequence = transits.next().map_or(0, |first| first.sequence);
        if transits.any(|other| other.sequence != update.sequence) {
            return Err(Error::MalformedMessage);
        }
        let state = self.leases.states.at(self.directory.find(&target));
        update.is_news =
            match compare(update.sequence, state as u8).filter(|_| state & HAS_SEQUENCE != 0) {
                Some(Ordering::Less) => return Err(Error::StaleMessage),
                order => order != Some(Ordering::Equal),
            };
        update.lifetime =
            message.transits_of(target).map(|it| it.lifetime).filter(|&it| it != NO_PATH).min();
        Ok(())
    }

    /// The parents that the target is left with.
    #[inline(never)] // This and the above are not on the stack together.
    fn gather_parents(
        &self,
        message: &Message<'_>,
        target: Ipv6Addr,
        update: &mut Update,
    ) -> Result<(), Error> {
        update.parents.clear();
        let mut add = |parent: Parent| match update
            .parents
            .iter_mut()
            .find(|it| it.address == parent.address)
        {
            Some(known) => {
                known.preference = known.preference.min(parent.preference);
                Ok(())
            }
            None => update.parents.push(parent).map_err(|_| Error::TooManyParents),
        };
        if !update.is_news || update.lifetime.is_none() {
            let is_withdrawn = |parent: &Parent| {
                message.transits_of(target).any(|it| {
                    it.lifetime == NO_PATH && it.parent.is_none_or(|it| it == parent.address)
                })
            };
            self.parents(target)
                .into_iter()
                .flatten()
                .filter(|it| !is_withdrawn(it))
                .try_for_each(&mut add)?;
        }
        let mut offered = message.transits_of(target).filter(|it| it.lifetime != NO_PATH);
        offered.try_for_each(|transit| {
            transit.parent.map_or(Ok(()), |address| add(Parent::new(address, transit.preference)))
        })
    }

    /// Only a new sequence starts a lifetime. A node that has lost every parent is remembered for one
    /// unit, so that a DAO which the withdrawal overtook is still known to be stale.
    fn renew(&mut self, node: u16, update: &Update, now: u32) {
        let old = self.leases.states.at(node) & HAS_END;
        let lifetime = if update.parents.is_empty() { Some(1) } else { update.lifetime };
        let end =
            now.wrapping_add(u32::from(lifetime.unwrap_or(0)) * u32::from(self.lifetime_unit));
        let is_sooner = old == 0 || end.wrapping_sub(self.leases.ends.at(node)) >= 1 << 31;
        let has_end = match lifetime {
            Some(FOREVER) if update.is_news => 0,
            Some(lifetime) if update.is_news || is_sooner && lifetime != FOREVER => {
                self.leases.ends.put(node, end);
                HAS_END
            }
            _ => old,
        };
        self.leases.states.put(node, HAS_SEQUENCE | has_end | u16::from(update.sequence));
    }
}

/// The order of two lollipop counters (RFC 6550, section 7.2), which start from 128 or more and then
/// circle below it. `None` if they are too far apart, and then the later message counts.
fn compare(one: u8, other: u8) -> Option<Ordering> {
    const WINDOW: u8 = 16;
    let (ahead, behind) = (one.wrapping_sub(other), other.wrapping_sub(one));
    match (one < 128, other < 128) {
        (true, false) => Some(if ahead <= WINDOW { Ordering::Greater } else { Ordering::Less }),
        (false, true) => Some(if behind <= WINDOW { Ordering::Less } else { Ordering::Greater }),
        (true, true) => {
            ((ahead % 128).min(behind % 128) <= WINDOW).then(|| (behind % 128).cmp(&(ahead % 128)))
        }
        (false, false) => (one.abs_diff(other) <= WINDOW).then(|| one.cmp(&other)),
    }
}
