//! The bytes of a DAO (RFC 6550, sections 6.4 and 6.7). Its options are groups of targets, each
//! followed by the transits that apply to all of that group.

use core::iter::from_fn;
use core::net::Ipv6Addr;

use super::{WHOLE, prefix_of, take_address};
use crate::error::Error;

pub(super) const RPL_CONTROL: u8 = 155;
const DAO: u8 = 2;
const WANTS_ACK: u8 = 1 << 7;
const HAS_DODAG_ID: u8 = 1 << 6;
const PAD1: u8 = 0;
const TARGET: u8 = 5;
const TRANSIT: u8 = 6;
const EXTERNAL: u8 = 1 << 7;
/// No packet on a 6LoWPAN link is longer, and the limit bounds the work.
const LONGEST: usize = 1280;

const NO_PATH: u8 = 0;
const FOREVER: u8 = 0xff;

/// What a Target option names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rpl) struct Prefix {
    pub address: Ipv6Addr,
    pub length: u8,
}

#[derive(Clone, Copy)]
pub(in crate::rpl) struct Transit {
    /// Only a withdrawal may lack it, and then it means every parent.
    pub parent: Option<Ipv6Addr>,
    pub control: u8,
    pub sequence: u8,
    lifetime: u8,
    pub is_external: bool,
}

impl Transit {
    /// Its parent, unless it is a withdrawal.
    pub fn offer(&self) -> Option<Ipv6Addr> {
        self.parent.filter(|_| self.lifetime != NO_PATH)
    }

    /// Its lifetime, unless that is for ever.
    pub fn seconds(&self, unit: u16) -> Option<u32> {
        (self.lifetime != FOREVER).then(|| u32::from(self.lifetime) * u32::from(unit))
    }
}

#[derive(Clone, Copy)]
enum Item {
    Target(Prefix),
    Transit(Transit),
}

impl Item {
    fn target(self) -> Option<Prefix> {
        if let Self::Target(target) = self { Some(target) } else { None }
    }
}

/// A DAO's base object, and the options after it.
pub(in crate::rpl) struct Message<'a> {
    pub instance: u8,
    pub sequence: u8,
    pub wants_ack: bool,
    pub dodag: Option<&'a [u8; 16]>,
    options: &'a [u8],
    /// A bit for each of its [addresses](Message::addresses) that is the first mention of a router.
    routers: u64,
}

impl<'a> Message<'a> {
    /// Reads the base object alone.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let header = bytes.split_first_chunk::<8>().filter(|_| bytes.len() <= LONGEST);
        let (&[kind, code, _, _, instance, flags, _, sequence], mut options) =
            header.ok_or(Error::MalformedMessage)?;
        if [kind, code] != [RPL_CONTROL, DAO] {
            return Err(Error::ForeignMessage);
        }
        let mut dodag = None;
        if flags & HAS_DODAG_ID != 0 {
            let (address, rest) = options.split_first_chunk().ok_or(Error::MalformedMessage)?;
            dodag = Some(address);
            options = rest;
        }
        Ok(Self {
            instance,
            sequence,
            wants_ack: flags & WANTS_ACK != 0,
            dodag,
            options,
            routers: 0,
        })
    }

    /// Checks every option.
    pub fn check(&self) -> Result<(), Error> {
        let mut rest = self.options;
        let mut has_target = false;
        let mut awaits_transit = true;
        while let Some(item) = next_item(&mut rest)? {
            awaits_transit = matches!(item, Item::Target(_));
            has_target |= awaits_transit;
            if !has_target {
                return Err(Error::MalformedMessage);
            }
        }
        if awaits_transit { Err(Error::MalformedMessage) } else { Ok(()) }
    }

    fn items(&self) -> impl Iterator<Item = Item> + use<'a> {
        let mut rest = self.options;
        from_fn(move || next_item(&mut rest).ok()?)
    }

    pub fn transits_of(&self, target: Prefix) -> impl Iterator<Item = Transit> + use<'a> {
        let mut applies = false;
        let mut is_in_targets = false;
        self.items().filter_map(move |item| match item {
            Item::Target(prefix) => {
                applies = applies && is_in_targets || prefix == target;
                is_in_targets = true;
                None
            }
            Item::Transit(transit) => {
                is_in_targets = false;
                applies.then_some(transit)
            }
        })
    }

    /// Whether a target is a node of the mesh itself, and no leaf, prefix or multicast group.
    fn is_router(&self, target: Prefix) -> bool {
        target.length == WHOLE
            && !target.address.is_multicast()
            && self.transits_of(target).any(|transit| !transit.is_external)
    }

    /// Finds the routers among its targets, so that [`Message::routers`] takes only one look.
    #[inline(never)] // Its frame is off the stack during the pass.
    pub fn find_routers(&mut self) {
        let is_first = |at, target| self.addresses().take(at).all(|other| other != target);
        let is_wanted =
            |&(at, target): &(usize, Prefix)| is_first(at, target) && self.is_router(target);
        self.routers =
            self.addresses().enumerate().filter(is_wanted).fold(0, |bits, (at, _)| bits | 1 << at);
    }

    /// Each of them once.
    pub fn routers(&self) -> impl Iterator<Item = Prefix> {
        self.addresses()
            .enumerate()
            .filter_map(|(at, it)| (self.routers >> at & 1 != 0).then_some(it))
    }

    /// One more than the last place that [`Message::router`] has a router for.
    pub fn router_places(&self) -> usize {
        (u64::BITS - self.routers.leading_zeros()) as usize
    }

    /// The router that is first mentioned in this place among its addresses, if any.
    #[inline(never)] // Its frame is off the stack while that is taken.
    pub fn router(&self, at: usize) -> Option<Prefix> {
        (self.routers >> at & 1 != 0).then(|| self.addresses().nth(at))?
    }

    /// The targets that are whole addresses. Each takes 20 bytes, so there are fewer than 64.
    fn addresses(&self) -> impl Iterator<Item = Prefix> + use<'a> {
        self.items().filter_map(Item::target).filter(|target| target.length == WHOLE)
    }

    /// Each target that is no router, once.
    pub fn leaves(&self) -> impl Iterator<Item = Prefix> {
        self.distinct(Item::target).filter(|&target| !self.is_router(target))
    }

    /// Each parent that it offers to any target, once.
    pub fn parents(&self) -> impl Iterator<Item = Ipv6Addr> {
        let parents = self.distinct(|item| match item {
            Item::Transit(transit) => {
                transit.offer().map(|address| Prefix { address, length: WHOLE })
            }
            Item::Target(_) => None,
        });
        parents.map(|parent| parent.address)
    }

    fn distinct(&self, pick: fn(Item) -> Option<Prefix>) -> impl Iterator<Item = Prefix> {
        self.items().enumerate().filter_map(move |(at, item)| {
            pick(item).filter(|&it| self.items().take(at).all(|other| pick(other) != Some(it)))
        })
    }
}

/// Passes over padding, and over options that say nothing about routes.
fn next_item(bytes: &mut &[u8]) -> Result<Option<Item>, Error> {
    loop {
        let (kind, body, rest) = match *bytes {
            [] => return Ok(None),
            [PAD1, rest @ ..] => (PAD1, &[][..], rest),
            [kind, length, rest @ ..] => {
                let (body, rest) =
                    rest.split_at_checked(usize::from(*length)).ok_or(Error::MalformedMessage)?;
                (*kind, body, rest)
            }
            [_] => return Err(Error::MalformedMessage),
        };
        *bytes = rest;
        return Ok(Some(match (kind, body) {
            (TARGET, [_, WHOLE, address @ ..]) => {
                Item::Target(Prefix { address: take_address(address)?.0, length: WHOLE })
            }
            (TARGET, &[_, length @ ..WHOLE, ref prefix @ ..])
                if usize::from(length) <= 8 * prefix.len() =>
            {
                let mut bytes = [0; 16];
                bytes.iter_mut().zip(prefix).for_each(|(to, from)| *to = *from);
                Item::Target(Prefix { address: prefix_of(&bytes.into(), length), length })
            }
            (TRANSIT, &[flags, control, sequence, lifetime, ref parent @ ..])
                if parent.len() == 16 || parent.is_empty() && lifetime == NO_PATH =>
            {
                Item::Transit(Transit {
                    parent: take_address(parent).ok().map(|taken| taken.0),
                    control,
                    sequence,
                    lifetime,
                    is_external: flags & EXTERNAL != 0,
                })
            }
            (TARGET | TRANSIT, _) => return Err(Error::MalformedMessage),
            _ => continue,
        }));
    }
}
