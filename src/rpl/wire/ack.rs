//! The DAO-ACK (RFC 6550, section 6.5).

use heapless::Vec;

use super::dao::{Message, RPL_CONTROL};
use crate::error::Error;

const DAO_ACK: u8 = 3;
const HAS_DODAG_ID: u8 = 1 << 7;

/// Writes the answer to a DAO, from its ICMPv6 type on, and returns its length: 8 bytes, or 24 if the
/// DAO has a DODAGID. The checksum is left as zero. A `status` of 0 accepts the DAO, and one of 128 or
/// more refuses it.
///
/// # Errors
/// [`Error::MalformedMessage`] or [`Error::ForeignMessage`] if `dao` does not start as one does, or
/// [`Error::OutputTooSmall`].
pub fn write_ack(dao: &[u8], status: u8, out: &mut [u8]) -> Result<usize, Error> {
    let ack = ack_for(dao, status)?;
    let out = out.get_mut(..ack.len()).ok_or(Error::OutputTooSmall)?;
    out.iter_mut().zip(&ack).for_each(|(to, from)| *to = *from);
    Ok(ack.len())
}

pub(crate) fn ack_for(dao: &[u8], status: u8) -> Result<Vec<u8, 24>, Error> {
    let Message { instance, sequence, dodag, .. } = Message::open(dao)?;
    let flags = if dodag.is_some() { HAS_DODAG_ID } else { 0 };
    let mut ack = Vec::new();
    _ = ack.extend_from_slice(&[RPL_CONTROL, DAO_ACK, 0, 0, instance, flags, sequence, status]);
    if let Some(dodag) = dodag {
        _ = ack.extend_from_slice(dodag);
    }
    Ok(ack)
}
