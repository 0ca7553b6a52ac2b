//! A root's forwarding path.

use super::root::{address, forwarder, tp_address, tp_rpl};
use crate::ffi::pointers::{self, Output};
use crate::ffi::status::*;
use crate::{Error, RouteId};

/// A source route in the caller's array. Start from TP_RPL_PATH.
#[repr(C)]
pub struct tp_rpl_path {
    size: u32,
    /// What tp_rpl_undelivered knows it by. Two routes that share everything have the same.
    id: u32,
    /// The number of its hops, or 0 if there is no such route.
    length: u32,
    capacity: u32,
    /// From the root's neighbour to the destination.
    hops: *mut tp_address,
}

unsafe fn look_up(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    doubted: Option<RouteId>,
    paths: &[*mut tp_rpl_path],
) -> Outcome {
    // SAFETY: passed on from the caller.
    let (forwarder, destination) = unsafe { (forwarder(rpl)?, address(destination)?) };
    let mut outputs = [None, None];
    for (output, &path) in outputs.iter_mut().zip(paths) {
        // SAFETY: passed on from the caller.
        *output = unsafe {
            let &tp_rpl_path { capacity, hops, .. } = pointers::sized(path)?;
            Some((path, capacity as usize, Output::array(hops, capacity)?))
        };
    }
    Ok(forwarder.read(destination, doubted, paths.len() > 1, &mut |routes| {
        let pairs = || routes.into_iter().zip(outputs.iter().flatten());
        if pairs().any(|(route, (_, room, _))| route.is_some_and(|it| it.hops().len() > *room)) {
            return Err(Error::OutputTooSmall);
        }
        for (route, &(path, _, ref hops)) in pairs() {
            let (mut id, mut length) = (0, 0);
            if let Some(route) = route {
                (id, length) = (route.id().0, route.hops().len() as u32);
                (0..)
                    .zip(forwarder.addresses(route))
                    .for_each(|(at, hop)| hops.put(at, hop.into()));
            }
            // SAFETY: it was checked above.
            unsafe { ((*path).id, (*path).length) = (id, length) };
        }
        Ok(())
    })?)
}

/// As tp_forward_route. Under the lock it also finds the address in a hash table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_route(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    route: *mut tp_rpl_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, None, &[route]) })
}

/// As tp_forward_routes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_routes(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    route: *mut tp_rpl_path,
    other: *mut tp_rpl_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, None, &[route, other]) })
}

/// As tp_forward_undelivered. The route is trusted again when the node next names its parents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_undelivered(
    rpl: *const tp_rpl,
    destination: *const tp_address,
    id: u32,
    other: *mut tp_rpl_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(rpl, destination, Some(RouteId(id)), &[other]) })
}

/// Reports that `parent` cannot reach `child`. No route takes that hop until the child names that
/// parent again. Linear in all parents, with the lock held only briefly. Fails with
/// TP_ERR_UNKNOWN_NODE, or TP_ERR_UNKNOWN_EDGE if the one is no parent of the other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_rpl_fail_link(
    rpl: *const tp_rpl,
    parent: *const tp_address,
    child: *const tp_address,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { Ok(forwarder(rpl)?.fail_link(address(parent)?, address(child)?)?) })
}
