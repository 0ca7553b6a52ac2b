//! The bytes of messages and headers. Nothing here knows of a root's table.

pub(crate) mod ack;
pub(super) mod dao;
pub(crate) mod header;
pub(super) mod unreachable;

use core::net::Ipv6Addr;

use crate::error::Error;

/// The length of a prefix that is one address.
pub(super) const WHOLE: u8 = 128;

/// Whether a source route can hold it: it is neither multicast nor unspecified.
pub(super) fn is_allowed(address: &Ipv6Addr) -> bool {
    !address.is_multicast() && *address != Ipv6Addr::UNSPECIFIED
}

fn take_address(bytes: &[u8]) -> Result<(Ipv6Addr, &[u8]), Error> {
    let (&address, rest) = bytes.split_first_chunk::<16>().ok_or(Error::MalformedMessage)?;
    Ok((address.into(), rest))
}

/// The first `length` bits, and then zeros.
pub(super) fn prefix_of(address: &Ipv6Addr, length: u8) -> Ipv6Addr {
    let mut bytes = address.octets();
    let mut left = length;
    for byte in &mut bytes {
        *byte &= (0xff00_u16 >> left.min(8)) as u8;
        left = left.saturating_sub(8);
    }
    bytes.into()
}
