//! Messages and headers.

use core::mem::offset_of;
use core::net::Ipv6Addr;

use super::root::{address, enter, forwarder, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::rpl::wire::ack::ack_for;
use crate::rpl::wire::header;

/// What came of a DAO that was taken. Start from TP_RPL_DAO.
#[repr(C)]
pub struct tp_rpl_dao {
    size: u32,
    /// Its DAOSequence.
    sequence: u32,
    /// 1 if it is to be acknowledged: its K flag is set, nothing in it is deferred, and no router in it
    /// is stale. A node that gets no answer repeats its DAO.
    wants_ack: u32,
    /// How many of its targets are left to the stack: multicast groups, and leaves and prefixes that
    /// have no room here or are withdrawn without being known.
    skipped: u32,
    /// How many keep their old routes, because the parents or the router that it names for them have
    /// none yet.
    deferred: u32,
    /// How many are left as they were, because their path sequences are older than those known.
    stale: u32,
}

/// Takes a non-storing DAO of up to 1,280 bytes, from its ICMPv6 type on. `now` is in seconds, on any
/// clock, and may wrap. A newer path sequence replaces a router's parents. The same one replaces only
/// those with the same path control bits. Either renews and trusts the links that it names, and a
/// lifetime of 0 withdraws one. A router whose links are all withdrawn is forgotten, and one that a failed
/// link has cut off may start its sequence again.
///
/// `sender` is its IPv6 source, which may speak only for itself and its own leaves and prefixes, so that no
/// node can invent links for another. One can still claim a router's address as its leaf, since that is how a
/// router returns as one.
///
/// A target that is stale stays as it was, one that is deferred keeps its links, and the rest are taken.
/// Acknowledge the DAO only if this gives TP_OK and `wants_ack`.
///
/// Quadratic in the message's options, times the routers that it names, plus a pass or two for each
/// target that moves. Fails as tp_rpl_set_parents, or with TP_ERR_MALFORMED_MESSAGE, or with
/// TP_ERR_FOREIGN_MESSAGE for another type, `instance` or DODAG, or if it speaks for another router.
/// If none is taken or deferred, TP_ERR_STALE_MESSAGE says that one is stale, and
/// TP_ERR_PARENT_LOOP that one has named only nodes below it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_take_dao_from(
    rpl: *mut tp_rpl,
    sender: *const tp_address,
    message: *const u8,
    length: u32,
    now: u32,
    dao: *mut tp_rpl_dao,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        take_dao(rpl, Some(address(sender)?), pointers::array(message, length)?, now, dao)
    })
}

/// Superseded by tp_rpl_take_dao_from. It is the same without a sender, so it believes any message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_take_dao(
    rpl: *mut tp_rpl,
    message: *const u8,
    length: u32,
    now: u32,
    dao: *mut tp_rpl_dao,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { take_dao(rpl, None, pointers::array(message, length)?, now, dao) })
}

/// # Safety
/// As [`tp_rpl_take_dao`].
unsafe fn take_dao(
    rpl: *mut tp_rpl,
    sender: Option<&Ipv6Addr>,
    message: &[u8],
    now: u32,
    dao: *mut tp_rpl_dao,
) -> Outcome {
    // SAFETY: passed on from the caller. The last fields are written only if they are there.
    unsafe {
        let root = enter(rpl)?;
        let is_whole = pointers::grown(dao, offset_of!(tp_rpl_dao, deferred))?;
        let taken = root.take_delivery(sender, message, now)?;
        (*dao).sequence = taken.sequence.into();
        (*dao).wants_ack = taken.wants_ack.into();
        (*dao).skipped = taken.skipped.into();
        if is_whole {
            (*dao).deferred = taken.deferred.into();
            (*dao).stale = taken.stale.into();
        }
    }
    Ok(())
}

/// Writes the answer to a DAO, from its ICMPv6 type on, and sets `ack_length`: 8, or 24 if the DAO has
/// a DODAGID. The checksum is left as zero. A `status` of 0 accepts the DAO, and one of 128 or more
/// refuses it. Constant time. Fails with TP_ERR_MALFORMED_MESSAGE or TP_ERR_FOREIGN_MESSAGE if `dao`
/// does not start as one does, or with TP_ERR_OUTPUT_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_write_ack(
    dao: *const u8,
    dao_length: u32,
    status: u8,
    ack: *mut u8,
    capacity: u32,
    ack_length: *mut u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (dao, out, length) = unsafe {
            (
                pointers::array(dao, dao_length)?,
                Output::array(ack, capacity)?,
                Output::one(ack_length)?,
            )
        };
        let ack = ack_for(dao, status)?;
        require(ack.len() <= capacity as usize, TP_ERR_OUTPUT_TOO_SMALL)?;
        (0..).zip(&ack).for_each(|(at, &byte)| out.put(at, byte));
        length.set(ack.len() as u32);
        Ok(())
    })
}

/// Lets time pass. Call it every few seconds. It drops the links whose lifetimes are over, forgets the
/// nodes that this leaves without parents and the leaves that are over, and says how many it forgot;
/// `count` may be null. With `retry_after`, it also trusts each failed link and distrusted route again, so
/// long after the first call that saw it. Linear in the network, plus a pass if anything changes. It
/// has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_expire(rpl: *mut tp_rpl, now: u32, count: *mut u32) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::optional(count, 1)?.set(enter(rpl)?.expire(now));
        Ok(())
    })
}

/// Takes an ICMPv6 message, from its type on, that came from `sender`. If it says that the sender
/// could not pass on a packet of the root's, this reports that link and gives the `child`, which may
/// be null. Code 7 fails the link. Codes 0 and 3 can come of one lost frame, so they make it a
/// TP_RPL_LINK_LAST_RESORT for as long. Costs and fails as tp_rpl_fail_link, or with
/// TP_ERR_MALFORMED_MESSAGE, or with TP_ERR_FOREIGN_MESSAGE for another type, a code other than 0, 3
/// or 7, or another's packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_take_unreachable(
    rpl: *const tp_rpl,
    sender: *const tp_address,
    message: *const u8,
    length: u32,
    child: *mut tp_address,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let child = Output::optional(child, 1)?;
        let message = pointers::array(message, length)?;
        child.set(forwarder(rpl)?.take_unreachable(*address(sender)?, message)?.into());
        Ok(())
    })
}

/// Writes the RFC 6554 header for a route, compressed, and sets `length`. The first of `hops` goes in
/// the IPv6 header as the destination, so a route of one hop has a length of 0. An upper layer's
/// checksum must be that for the last hop. Linear in the route. Fails with TP_ERR_NO_ROUTE without
/// hops, TP_ERR_BAD_ADDRESS, TP_ERR_ROUTES_TOO_LONG or TP_ERR_OUTPUT_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_write_header(
    hops: *const tp_address,
    count: u32,
    next_header: u8,
    header: *mut u8,
    capacity: u32,
    length: *mut u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (hops, out, length) = unsafe {
            (pointers::array(hops, count)?, Output::array(header, capacity)?, Output::one(length)?)
        };
        let hop = |at: usize| hops.get(at).map_or([0; 16], |hop| hop.bytes);
        let mut written = 0;
        header::write(hops.len(), &hop, next_header, capacity as usize, &mut |byte| {
            out.put(written, byte);
            written += 1;
        })?;
        length.set(written);
        Ok(())
    })
}
