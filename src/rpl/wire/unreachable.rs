//! ICMPv6 Destination Unreachable (RFC 4443, section 3.1).

use core::net::Ipv6Addr;

use super::{header, take_address};
use crate::error::Error;

const DESTINATION_UNREACHABLE: u8 = 1;
const NO_ROUTE: u8 = 0;
const ADDRESS_UNREACHABLE: u8 = 3;
/// RFC 6554, section 4.2.
const ERROR_IN_SOURCE_ROUTE: u8 = 7;
const HOP_BY_HOP: u8 = 0;
const ROUTING: u8 = 43;

/// A relay's report of a packet that it could not pass on.
pub(in crate::rpl) struct Unreachable<'a> {
    /// Whether it says that the next hop is no neighbour. The other codes may mean one lost frame.
    pub is_firm: bool,
    /// Of the packet.
    pub source: Ipv6Addr,
    destination: Ipv6Addr,
    next_header: u8,
    payload: &'a [u8],
}

impl<'a> Unreachable<'a> {
    /// Reads a message from its type on.
    pub fn open(message: &'a [u8]) -> Result<Self, Error> {
        let (&[kind, code, ..], quoted) =
            message.split_first_chunk::<8>().ok_or(Error::MalformedMessage)?;
        if kind != DESTINATION_UNREACHABLE
            || !matches!(code, NO_ROUTE | ADDRESS_UNREACHABLE | ERROR_IN_SOURCE_ROUTE)
        {
            return Err(Error::ForeignMessage);
        }
        let Some((&[0x60..0x70, .., next_header, _], addresses)) = quoted.split_first_chunk::<8>()
        else {
            return Err(Error::MalformedMessage);
        };
        let (source, rest) = take_address(addresses)?;
        let (destination, payload) = take_address(rest)?;
        let is_firm = code == ERROR_IN_SOURCE_ROUTE;
        Ok(Self { is_firm, source, destination, next_header, payload })
    }

    /// The hop that the report's `sender` could not reach.
    pub fn next_hop(&self, sender: Ipv6Addr) -> Result<Ipv6Addr, Error> {
        if self.destination != sender {
            return Ok(self.destination);
        }
        // The packet is quoted as it came, before its next hop was made its destination.
        self.routing_header()
            .and_then(|it| header::next_hop(it, sender))
            .ok_or(Error::MalformedMessage)
    }

    fn routing_header(&self) -> Option<&[u8]> {
        let (next_header, bytes) = match (self.next_header, self.payload) {
            (HOP_BY_HOP, &[next_header, units, ..]) => {
                (next_header, self.payload.get(8 + 8 * usize::from(units)..)?)
            }
            other => other,
        };
        (next_header == ROUTING && bytes.get(2) == Some(&header::ROUTING_TYPE)).then_some(bytes)
    }
}
