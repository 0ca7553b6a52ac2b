//! ICMPv6 Destination Unreachable (RFC 4443, section 3.1), as the report of a failed link.

use core::net::Ipv6Addr;

use super::{Forwarder, ROOT, header};
use crate::error::Error;

const DESTINATION_UNREACHABLE: u8 = 1;
const NO_ROUTE: u8 = 0;
const ADDRESS_UNREACHABLE: u8 = 3;
/// RFC 6554, section 4.2.
const ERROR_IN_SOURCE_ROUTE: u8 = 7;
const HOP_BY_HOP: u8 = 0;
const ROUTING: u8 = 43;

pub(super) fn take_address(bytes: &[u8]) -> Result<(Ipv6Addr, &[u8]), Error> {
    let (&address, rest) = bytes.split_first_chunk::<16>().ok_or(Error::MalformedMessage)?;
    Ok((address.into(), rest))
}

impl Forwarder<'_> {
    /// Takes an ICMPv6 message, from its type on, that came from `sender`. If it says that the
    /// sender could not pass on a packet of the root's, this fails that link and returns the child.
    ///
    /// # Errors
    /// [`Error::MalformedMessage`]; [`Error::ForeignMessage`] for another type, a code other than
    /// 0, 3 or 7, or another sender's packet; or those of [`Forwarder::fail_link`].
    pub fn take_unreachable(&self, sender: Ipv6Addr, message: &[u8]) -> Result<Ipv6Addr, Error> {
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
        let (mut child, rest) = take_address(rest)?;
        if self.routes.lock.hold(|_| self.directory.find_parent(&self.routes, &source)) != ROOT {
            return Err(Error::ForeignMessage);
        }
        if child == sender {
            // The packet is quoted as it came, before its next hop was made its destination.
            let header = routing_header(next_header, rest);
            child = header
                .and_then(|it| header::next_hop(it, sender))
                .ok_or(Error::MalformedMessage)?;
        }
        self.fail_link(sender, child).map(|()| child)
    }
}

fn routing_header(next_header: u8, bytes: &[u8]) -> Option<&[u8]> {
    let (next_header, bytes) = match (next_header, bytes) {
        (HOP_BY_HOP, &[next_header, units, ..]) => {
            (next_header, bytes.get(8 + 8 * usize::from(units)..)?)
        }
        other => other,
    };
    (next_header == ROUTING && bytes.get(2) == Some(&header::ROUTING_TYPE)).then_some(bytes)
}
