//! A planner's forwarding path.

use core::mem::offset_of;
use core::ptr::null_mut;

use super::planner::{forwarder, tp_planner};
use super::pointers::{self, Output};
use super::status::*;
use crate::planner::shared::{Served, Wanted};
use crate::{EdgeId, Element, NodeId};

/// In place of a route's cost: there is no such route, or it costs more than 2^32 - 2.
pub const TP_NO_COST: u32 = u32::MAX;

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
    /// What it costs now, or TP_NO_COST. With a hyperarc, a new weight shows only after
    /// tp_planner_work, and the planner's buffer must have been sized by this header.
    cost: u32,
}

/// A path whose fields and arrays have been checked.
struct Path {
    id: Output<u32>,
    length: Output<u32>,
    cost: Output<u32>,
    room: usize,
    edges: Output<u32>,
    nodes: Output<u32>,
}

impl Path {
    unsafe fn check(path: *mut tp_path) -> Outcome<Self> {
        // SAFETY: passed on from the caller. The cost is written only if it is there.
        unsafe {
            let has_cost = pointers::grown(path, offset_of!(tp_path, cost))?;
            let capacity = (*path).capacity;
            let edges = (*path).edges;
            let nodes = (*path).nodes;
            let cost = if has_cost { &raw mut (*path).cost } else { null_mut() };
            let is_unbounded = edges.is_null() && nodes.is_null();
            Ok(Self {
                id: Output::one(&raw mut (*path).id)?,
                length: Output::one(&raw mut (*path).length)?,
                cost: Output::optional(cost, 1)?,
                room: if is_unbounded { usize::MAX } else { capacity as usize },
                edges: Output::optional(edges, capacity)?,
                nodes: Output::optional(nodes, capacity)?,
            })
        }
    }

    fn write(&self, served: Option<Served<'_>>) {
        self.id.set(served.map_or(0, |it| it.route().id()));
        self.length.set(served.map_or(0, |it| it.route().len() as u32));
        self.cost.set(served.and_then(Served::cost).unwrap_or(TP_NO_COST));
        if let Some(served) = served {
            served.for_each_step(|at, edge, node| {
                self.edges.put(at as u32, edge.0);
                self.nodes.put(at as u32, node.0);
            });
        }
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
        *output = Some(unsafe { Path::check(path)? });
    }
    Ok(forwarder.read(NodeId(destination), wanted, &mut |route, other| {
        let pairs = || [Some(route), other].into_iter().zip(outputs.iter().flatten());
        let fits =
            pairs().all(|(served, path)| served.is_none_or(|it| it.route().len() <= path.room));
        fits.then(|| pairs().for_each(|(served, path)| path.write(served)))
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
        edge.set(hop.0.0);
        node.set(hop.1.0);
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

/// Copies the working routes of the pair as they were at one moment, for sending on both. If the pair
/// has none, `route` is the route in use. Under TP_USE_HELD it always is. Fails as tp_forward_route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_routes(
    planner: *const tp_planner,
    destination: u32,
    route: *mut tp_path,
    other: *mut tp_path,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { look_up(planner, destination, Wanted::Pair, &[route, other]) })
}

/// Reports that the route with this `id` did not deliver, for no known reason, and copies the one that
/// is in use from now on, unless `other` is null. A second report of the same route changes nothing. The
/// distrusted one stays as a last resort, but is no protection until tp_planner_trust. Once all of a
/// destination's routes are distrusted, the planner looks for one that is unlike them, and so on with each
/// further report. Fails as tp_forward_route, but the report is still taken with TP_ERR_OUTPUT_TOO_SMALL, and
/// with TP_ERR_NO_ROUTE, which means that there is no other yet and the route stays in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_forward_undelivered(
    planner: *const tp_planner,
    destination: u32,
    id: u32,
    other: *mut tp_path,
) -> tp_status {
    let paths: &[_] = if other.is_null() { &[] } else { &[other] };
    // SAFETY: the contract.
    report(|| unsafe { look_up(planner, destination, Wanted::OtherThan(id), paths) })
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
