//! A root's forwarding path.

use core::mem::offset_of;

use super::root::{address, forwarder, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::planner::shared::{Served, Wanted};

/// A source route in the caller's array. Start from TP_RPL_PATH.
#[repr(C)]
pub struct tp_rpl_path {
    size: u32,
    /// What tp_rpl_undelivered knows it by. Two routes that share everything have the same.
    id: u32,
    /// The number of its hops, or 0 if there is no such route.
    length: u32,
    capacity: u32,
    /// From the root's neighbour to the destination, or to the router that serves it.
    hops: *mut tp_address,
    /// 1 if the destination is a leaf, or in a prefix. The packet must then be put in another that goes
    /// to the last hop (RFC 9008, section 4.1.1). It looks only at the destination: a packet that the
    /// root forwards always needs a tunnel, and the root's own to a leaf needs none (8.2.2, 8.1.3).
    needs_tunnel: u32,
}

unsafe fn look_up(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    wanted: Wanted,
    paths: &[*mut tp_rpl_path],
) -> Outcome {
    // SAFETY: passed on from the caller.
    let (forwarder, destination) = unsafe { (forwarder(rpl)?, address(destination)?) };
    for &path in paths {
        // SAFETY: passed on from the caller.
        unsafe {
            pointers::grown(path, offset_of!(tp_rpl_path, needs_tunnel))?;
            Output::array((*path).hops, (*path).capacity)?;
        }
    }
    // SAFETY: each path and its array were checked above.
    let mut write = |route: Served<'_>, other: Option<Served<'_>>, needs_tunnel: bool| unsafe {
        let routes = [Some(route), other];
        let length = |served: Option<Served<'_>>| served.map_or(0, |it| it.route().len() as u32);
        if routes.iter().zip(paths).any(|(&served, &path)| length(served) > (*path).capacity) {
            return None;
        }
        for (&served, &path) in routes.iter().zip(paths) {
            (*path).id = served.map_or(0, |it| it.route().id());
            (*path).length = length(served);
            if (*path).size as usize == size_of::<tp_rpl_path>() {
                (*path).needs_tunnel = needs_tunnel.into();
            }
            let hops = Output::array((*path).hops, (*path).capacity).ok()?;
            if let Some(served) = served {
                forwarder.for_each_hop(served, |at, address| hops.put(at as u32, address.into()));
            }
        }
        Some(())
    };
    Ok(forwarder.read(destination, wanted, &mut write)?)
}

/// As tp_forward_route. Under the lock it also finds the address by binary search, which compares at
/// most 16 addresses however they were chosen. One that is no router's takes up to two more searches
/// for each length that the leaves' prefixes have, and one for its router.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_route(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    route: *mut tp_rpl_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, Wanted::InUse, &[route]) })
}

/// As tp_forward_routes under TP_USE_SHORTEST: it gives the pair, and the route in use need not be one
/// of the two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_routes(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    route: *mut tp_rpl_path,
    other: *mut tp_rpl_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, Wanted::Pair, &[route, other]) })
}

/// As tp_forward_undelivered. The route is trusted again when the node next names its parents,
/// or after `retry_after`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_undelivered(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    id: u32,
    other: *mut tp_rpl_path,
) -> tp_status {
    let paths: &[_] = if other.is_null() { &[] } else { &[other] };
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, Wanted::OtherThan(id), paths) })
}

/// Reports that `parent` cannot reach `child`. No route takes that hop until the child names that
/// parent again, tp_rpl_restore_link is called, or `retry_after` has passed. Linear in all parents,
/// with the lock held only briefly. Fails with TP_ERR_UNKNOWN_NODE, or TP_ERR_UNKNOWN_EDGE if the one
/// is no parent of the other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_fail_link(
    rpl: *const tp_rpl,
    parent: *const tp_address,
    child: *const tp_address,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(forwarder(rpl)?.report_arc(address(parent)?, address(child)?, true)?) })
}
