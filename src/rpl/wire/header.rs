//! The source routing header of RFC 6554.

use core::net::Ipv6Addr;

use super::is_allowed;
use crate::error::Error;

pub(super) const ROUTING_TYPE: u8 = 3;
const FIXED: usize = 8;

/// Writes the header for a route, and returns its length.
///
/// The first of `hops` goes in the IPv6 header as the destination, and the rest go here, without the
/// leading bytes that they have in common with it. A route of one hop needs no header, so its length
/// is 0. An upper layer's checksum must be that for the last hop.
///
/// # Errors
/// [`Error::NoRoute`] without hops, [`Error::BadAddress`], [`Error::RoutesTooLong`] for more than
/// the header's 255 segments or 2,048 bytes, or [`Error::OutputTooSmall`].
pub fn write_header(hops: &[Ipv6Addr], next_header: u8, out: &mut [u8]) -> Result<usize, Error> {
    let hop = |at: usize| hops.get(at).map_or([0; 16], Ipv6Addr::octets);
    let mut bytes = out.iter_mut();
    write(hops.len(), &hop, next_header, bytes.len(), &mut |byte| {
        _ = bytes.next().map(|to| *to = byte)
    })
}

/// Gives `put` each byte, if there are no more than `room`.
pub(crate) fn write(
    hops: usize,
    hop: &dyn Fn(usize) -> [u8; 16],
    next_header: u8,
    room: usize,
    put: &mut dyn FnMut(u8),
) -> Result<usize, Error> {
    let segments = u8::try_from(hops.checked_sub(1).ok_or(Error::NoRoute)?)
        .map_err(|_| Error::RoutesTooLong)?;
    // Each hop in turn becomes the destination, from which the next takes its elided bytes.
    let first = hop(0);
    let last = usize::from(segments);
    let mut elided = 15;
    let mut elided_of_last = 15;
    for at in 0..hops {
        let address = hop(at);
        if !is_allowed(&address.into()) {
            return Err(Error::BadAddress);
        }
        elided = elided_of_last;
        elided_of_last =
            elided.min(first.iter().zip(address).take_while(|(a, b)| **a == *b).count());
    }
    if segments == 0 {
        return Ok(0);
    }
    let elided = if segments == 1 { elided_of_last } else { elided };
    let unpadded = FIXED + (last - 1) * (16 - elided) + (16 - elided_of_last);
    let length = unpadded.next_multiple_of(8);
    let units = u8::try_from(length / 8 - 1).map_err(|_| Error::RoutesTooLong)?;
    if length > room {
        return Err(Error::OutputTooSmall);
    }
    let compression = (elided << 4 | elided_of_last) as u8;
    let padding = length - unpadded;
    [next_header, units, ROUTING_TYPE, segments, compression, (padding << 4) as u8, 0, 0]
        .into_iter()
        .for_each(&mut *put);
    for at in 1..hops {
        hop(at)
            .into_iter()
            .skip(if at == last { elided_of_last } else { elided })
            .for_each(&mut *put);
    }
    (0..padding).for_each(|_| put(0));
    Ok(length)
}

/// The address that `header` sends a packet on to from `destination`.
pub(super) fn next_hop(header: &[u8], destination: Ipv6Addr) -> Option<Ipv6Addr> {
    let (&[_, units, _, left, compression, padding, ..], rest) =
        header.split_first_chunk::<FIXED>()?;
    let [size, size_of_last] =
        [compression >> 4, compression & 15].map(|elided| 16 - usize::from(elided));
    let inner = (8 * usize::from(units)).checked_sub(usize::from(padding >> 4) + size_of_last)?;
    let start = inner
        .checked_sub(usize::from(left.checked_sub(1)?) * size)
        .filter(|_| inner.checked_rem(size) == Some(0))?;
    let tail = rest.get(start..start + if left == 1 { size_of_last } else { size })?;
    let mut address = destination.octets();
    address.iter_mut().rev().zip(tail.iter().rev()).for_each(|(to, from)| *to = *from);
    Some(address.into())
}
