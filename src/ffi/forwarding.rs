//! A planner's forwarding path.

use super::planner::{forwarder, tp_planner};
use super::pointers::{self, Output};
use super::status::*;
use crate::planner::Wanted;
use crate::{EdgeId, Element, NodeId, RouteId};

/// A planner's route in the caller's arrays. Start from TP_PATH.
#[repr(C)]
pub struct tp_path {
    size: u32,
    /// What tp_forward_undelivered knows it by. Two routes that share everything have the same.
    id: u32,
    /// The number of its edges, or 0 if there is no such route.
    length: u32,
    /// The room in each array. One that is null is not filled.
    capacity: u32,
    /// The edges, in an order in which they can be followed.
    edges: *mut u32,
    /// The node that each edge reaches: the next hop first, and the destination last.
    nodes: *mut u32,
}

/// The arrays of a path, checked.
struct Arrays {
    room: usize,
    edges: Output<u32>,
    nodes: Output<u32>,
}

unsafe fn arrays(path: *mut tp_path) -> Outcome<Arrays> {
    // SAFETY: passed on from the caller.
    unsafe {
        let &tp_path { capacity, edges, nodes, .. } = pointers::sized(path)?;
        let room = if edges.is_null() && nodes.is_null() { usize::MAX } else { capacity as usize };
        Ok(Arrays {
            room,
            edges: Output::optional(edges, capacity)?,
            nodes: Output::optional(nodes, capacity)?,
        })
    }
}

unsafe fn look_up(
    planner: *const tp_planner,
    destination: u32,
    wanted: Wanted,
    paths: &[*mut tp_path],
) -> Outcome {
    // SAFETY: passed on from the caller.
    let forwarder = unsafe { forwarder(planner)? };
    let mut outputs = [None, None];
    for (output, &path) in outputs.iter_mut().zip(paths) {
        // SAFETY: passed on from the caller.
        *output = Some((path, unsafe { arrays(path)? }));
    }
    Ok(forwarder.read(NodeId(destination), wanted, &mut |routes| {
        let pairs = || routes.iter().zip(outputs.iter().flatten());
        if pairs().any(|(route, (_, arrays))| route.len() > arrays.room) {
            return None;
        }
        for (route, &(path, ref arrays)) in pairs() {
            for (at, (edge, node)) in (0..).zip(route.iter().map(|hop| forwarder.step(hop))) {
                arrays.edges.put(at, edge.0);
                arrays.nodes.put(at, node.0);
            }
            // SAFETY: it was checked above.
            unsafe { ((*path).id, (*path).length) = (RouteId::of(route).0, route.len() as u32) };
        }
        Some(())
    })?)
}

/// The first edge of the route in use, and the node that it reaches; either may be null.
/// Fails with TP_ERR_UNKNOWN_DESTINATION or TP_ERR_NO_ROUTE.
///
/// No function from here to tp_fail_risk searches, and each is linear in the destination's routes
/// unless it says otherwise. Neither they nor the planner hold the lock for longer than that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_next_hop(
    planner: *const tp_planner,
    destination: u32,
    edge: *mut u32,
    node: *mut u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (forwarder, edge, node) = unsafe {
            (forwarder(planner)?, Output::optional(edge, 1)?, Output::optional(node, 1)?)
        };
        let hop = forwarder.next_hop(NodeId(destination))?;
        edge.put(0, hop.0.0);
        node.put(0, hop.1.0);
        Ok(())
    })
}

/// Copies the route in use. Fails as tp_forward_next_hop, or with TP_ERR_OUTPUT_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_route(
    planner: *const tp_planner,
    destination: u32,
    route: *mut tp_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(planner, destination, Wanted::InUse, &[route]) })
}

/// Copies the route in use and any other that works, as they were at one moment.
/// Fails as tp_forward_route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_routes(
    planner: *const tp_planner,
    destination: u32,
    route: *mut tp_path,
    other: *mut tp_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(planner, destination, Wanted::Both, &[route, other]) })
}

/// Reports that the route with this `id` did not deliver, for no known reason, and copies the other,
/// which is in use from now on. A second report of the same route changes nothing. The doubted one
/// stays as a last resort, but is no protection until tp_planner_trust. Fails as tp_forward_route;
/// if there is no other route, with TP_ERR_NO_ROUTE, and the doubted one stays in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_undelivered(
    planner: *const tp_planner,
    destination: u32,
    id: u32,
    other: *mut tp_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(planner, destination, Wanted::OtherThan(RouteId(id)), &[other]) })
}

unsafe fn fail(planner: *const tp_planner, element: Element) -> tp_status {
    // SAFETY: passed on from the caller.
    report(|| Ok(unsafe { forwarder(planner)? }.fail(element)?))
}

/// Reports that a link, an arc or a hyperarc is down. From now on no route through it is served,
/// until tp_set_edge_up. Any number may be down. Constant time. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_fail_edge(planner: *const tp_planner, edge: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { fail(planner, Element::Edge(EdgeId(edge))) }
}

/// The same for a node, until tp_set_node_up. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_fail_node(planner: *const tp_planner, node: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { fail(planner, Element::Node(NodeId(node))) }
}

/// The same for a risk group, until tp_planner_set_risk_up. Linear in the memberships, with the lock
/// held for one at a time. Fails with TP_ERR_UNKNOWN_RISK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_fail_risk(planner: *const tp_planner, risk: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { fail(planner, Element::Risk(risk)) }
}
