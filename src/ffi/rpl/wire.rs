//! Messages and headers.

use super::root::{address, enter, forwarder, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::rpl::header;

/// What the stack needs to acknowledge a DAO that was taken. Start from TP_RPL_DAO.
#[repr(C)]
pub struct tp_rpl_dao {
    size: u32,
    /// Its DAOSequence and its K flag.
    sequence: u32,
    wants_ack: u32,
    /// How many of its targets are prefixes or external, and so are left to the stack.
    skipped: u32,
}

/// Takes a non-storing DAO of up to 1,280 bytes, from its ICMPv6 type on. `now` is in seconds, on any
/// clock, and may wrap. A newer path sequence replaces a target's parents, and the same one adds to
/// them. A lifetime of 0 withdraws the parent that it names. Quadratic in the message's options, plus
/// tp_rpl_set_parents for each target. Fails as that does, or with TP_ERR_MALFORMED_MESSAGE,
/// TP_ERR_FOREIGN_MESSAGE or TP_ERR_STALE_MESSAGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_take_dao(
    rpl: *mut tp_rpl,
    message: *const u8,
    length: u32,
    now: u32,
    dao: *mut tp_rpl_dao,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (root, message, out) =
            unsafe { (enter(rpl)?, pointers::array(message, length)?, Output::sized(dao)?) };
        let (dao, size) = (root.take_dao(message, now)?, size_of::<tp_rpl_dao>() as u32);
        out.put(
            0,
            tp_rpl_dao {
                size,
                sequence: dao.sequence.into(),
                wants_ack: dao.wants_ack.into(),
                skipped: dao.skipped.into(),
            },
        );
        Ok(())
    })
}

/// Forgets the nodes whose lifetimes are over, and says how many; `count` may be null. Call it every
/// few seconds. Linear in the nodes, plus tp_rpl_forget for each. It has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_expire(rpl: *mut tp_rpl, now: u32, count: *mut u32) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::optional(count, 1)?.put(0, enter(rpl)?.expire(now));
        Ok(())
    })
}

/// Takes an ICMPv6 message, from its type on, that came from `sender`. If it says that the sender
/// could not pass on a packet of the root's, this fails that link and gives the `child`, which may
/// be null. Costs and fails as tp_rpl_fail_link, or with TP_ERR_MALFORMED_MESSAGE, or with
/// TP_ERR_FOREIGN_MESSAGE for another type, a code other than 0, 3 or 7, or another's packet.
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
        let (child, message) = (Output::optional(child, 1)?, pointers::array(message, length)?);
        child.put(0, forwarder(rpl)?.take_unreachable(*address(sender)?, message)?.into());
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
        let (hop, mut written) = (|at: usize| hops.get(at).map_or([0; 16], |hop| hop.bytes), 0);
        header::write(hops.len(), &hop, next_header, capacity as usize, &mut |byte| {
            out.put(written, byte);
            written += 1;
        })?;
        length.put(0, written);
        Ok(())
    })
}
