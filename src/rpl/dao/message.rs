//! The bytes of a DAO (RFC 6550, sections 6.4 and 6.7). Its options are groups of targets, each
//! followed by the transits that apply to all of that group.

use core::iter::from_fn;
use core::net::Ipv6Addr;

use crate::error::Error;
use crate::rpl::unreachable::take_address;

const RPL_CONTROL: u8 = 155;
const DAO: u8 = 2;
const WANTS_ACK: u8 = 1 << 7;
const HAS_DODAG_ID: u8 = 1 << 6;
const PAD1: u8 = 0;
const TARGET: u8 = 5;
const TRANSIT: u8 = 6;
const EXTERNAL: u8 = 1 << 7;
/// No packet on a 6LoWPAN link is longer, and the limit bounds the work.
const LONGEST: usize = 1280;

pub(super) const NO_PATH: u8 = 0;
pub(super) const FOREVER: u8 = 0xff;

#[derive(Clone, Copy)]
pub(super) struct Transit {
    /// Only a withdrawal may lack it, and then it means every parent.
    pub parent: Option<Ipv6Addr>,
    pub preference: u8,
    pub sequence: u8,
    pub lifetime: u8,
    is_external: bool,
}

#[derive(Clone, Copy)]
enum Item {
    /// `None` for a prefix.
    Target(Option<Ipv6Addr>),
    Transit(Transit),
}

pub(super) struct Message<'a> {
    pub sequence: u8,
    pub wants_ack: bool,
    options: &'a [u8],
}

impl<'a> Message<'a> {
    /// Checks every option.
    pub fn parse(bytes: &'a [u8], instance: u8, root: Ipv6Addr) -> Result<Self, Error> {
        let header = bytes.split_first_chunk::<8>().filter(|_| bytes.len() <= LONGEST);
        let (&[kind, code, _, _, of_instance, flags, _, sequence], rest) =
            header.ok_or(Error::MalformedMessage)?;
        if [kind, code, of_instance] != [RPL_CONTROL, DAO, instance] {
            return Err(Error::ForeignMessage);
        }
        let (dodag, options) =
            if flags & HAS_DODAG_ID == 0 { (root, rest) } else { take_address(rest)? };
        if dodag != root {
            return Err(Error::ForeignMessage);
        }
        let (mut rest, mut has_target, mut awaits_transit) = (options, false, true);
        while let Some(item) = next_item(&mut rest)? {
            awaits_transit = matches!(item, Item::Target(_));
            has_target |= awaits_transit;
            if !has_target {
                return Err(Error::MalformedMessage);
            }
        }
        if awaits_transit {
            Err(Error::MalformedMessage)
        } else {
            Ok(Self { sequence, wants_ack: flags & WANTS_ACK != 0, options })
        }
    }

    fn items(&self) -> impl Iterator<Item = Item> + use<'a> {
        let mut rest = self.options;
        from_fn(move || next_item(&mut rest).ok()?)
    }

    /// Those that lead to nodes of the mesh itself.
    pub fn transits_of(&self, target: Ipv6Addr) -> impl Iterator<Item = Transit> + use<'a> {
        let (mut applies, mut is_in_targets) = (false, false);
        self.items().filter_map(move |item| match item {
            Item::Target(address) => {
                applies = applies && is_in_targets || address == Some(target);
                is_in_targets = true;
                None
            }
            Item::Transit(transit) => {
                is_in_targets = false;
                (applies && !transit.is_external).then_some(transit)
            }
        })
    }

    fn is_node(&self, target: Option<Ipv6Addr>) -> bool {
        target.is_some_and(|target| self.transits_of(target).next().is_some())
    }

    pub fn distinct_targets(&self) -> impl Iterator<Item = Ipv6Addr> {
        let target = |item| if let Item::Target(address) = item { address } else { None };
        self.distinct(target).filter(|&target| self.is_node(Some(target)))
    }

    /// The parents that it offers.
    pub fn distinct_parents(&self) -> impl Iterator<Item = Ipv6Addr> {
        self.distinct(|item| match item {
            Item::Transit(Transit { parent, lifetime: 1.., is_external: false, .. }) => parent,
            _ => None,
        })
    }

    fn distinct(&self, pick: fn(Item) -> Option<Ipv6Addr>) -> impl Iterator<Item = Ipv6Addr> {
        self.items().enumerate().filter_map(move |(at, item)| {
            pick(item)
                .filter(|&address| self.items().take(at).all(|other| pick(other) != Some(address)))
        })
    }

    pub fn skipped(&self) -> u16 {
        self.items()
            .filter(|&item| matches!(item, Item::Target(target) if !self.is_node(target)))
            .count() as u16
    }
}

/// Passes over padding, and over options that say nothing about routes.
#[inline(never)]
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
            (TARGET, [_, 128, prefix @ ..]) => Item::Target(Some(take_address(prefix)?.0)),
            (TARGET, [_, bits @ ..128, prefix @ ..]) if usize::from(*bits) <= 8 * prefix.len() => {
                Item::Target(None)
            }
            (TRANSIT, &[flags, control, sequence, lifetime, ref parent @ ..])
                if parent.len() == 16 || parent.is_empty() && lifetime == NO_PATH =>
            {
                Item::Transit(Transit {
                    parent: take_address(parent).ok().map(|taken| taken.0),
                    // Some stacks leave every bit clear, for their one parent.
                    preference: (control.leading_zeros() / 2 % 4) as u8,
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
