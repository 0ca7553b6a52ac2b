//! Reading the network back.

use super::network::{TP_ARC, TP_HYPERARC, TP_LINK, network};
use super::pointers::{List, Output};
use super::router::tp_router;
use super::status::*;
use crate::{EdgeId, NodeId};

/// An edge as it is now. Start from TP_EDGE_INFO.
#[repr(C)]
pub struct tp_edge_info {
    size: u32,
    /// TP_LINK, TP_ARC or TP_HYPERARC.
    kind: u32,
    /// Of a hyperarc: one of those that tp_get_tails lists.
    tail: u32,
    head: u32,
    weight: u32,
    /// Of a link: its weight from head to tail.
    back_weight: u32,
    /// The edge's own state, whatever that of its nodes.
    up: u32,
}

/// A node as it is now. Start from TP_NODE_INFO.
#[repr(C)]
pub struct tp_node_info {
    size: u32,
    up: u32,
    transit: u32,
}

/// Describes an edge as it is now. Constant time. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_edge(
    router: *const tp_router,
    edge: u32,
    info: *mut tp_edge_info,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (network, info) = unsafe { (network(router)?, Output::sized(info)?) };
        let edge = network.edge(EdgeId(edge))?;
        let mut tails = edge.tails();
        let back = edge.back_weight();
        let tail = tails.next().map_or(0, |tail| tail.0);
        let kind = match (back, tails.next()) {
            (Some(_), _) => TP_LINK,
            (None, None) => TP_ARC,
            (None, Some(_)) => TP_HYPERARC,
        };
        let size = size_of::<tp_edge_info>() as u32;
        let head = edge.head().0;
        let weight = edge.weight();
        let back_weight = back.unwrap_or(0);
        let up = edge.is_up().into();
        info.set(tp_edge_info { size, kind, tail, head, weight, back_weight, up });
        Ok(())
    })
}

/// Describes a node as it is now. Constant time. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_node(
    router: *const tp_router,
    node: u32,
    info: *mut tp_node_info,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (network, info) = unsafe { (network(router)?, Output::sized(info)?) };
        let node = network.node(NodeId(node))?;
        let size = size_of::<tp_node_info>() as u32;
        info.set(tp_node_info {
            size,
            up: node.is_up().into(),
            transit: node.allows_transit().into(),
        });
        Ok(())
    })
}

/// Sets `count` to the number of edges, up or down, that lead from `tail` to `head`, and copies as
/// many as `capacity` allows. Linear in the edges at `head`. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_edges_between(
    router: *const tp_router,
    tail: u32,
    head: u32,
    edges: *mut u32,
    capacity: u32,
    count: *mut u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let found = network(router)?.edges_between(NodeId(tail), NodeId(head))?;
        List::new(edges, capacity, count)?.finish(found.map(|edge| edge.0))
    })
}

/// The same for an edge's tails, in no set order. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_tails(
    router: *const tp_router,
    edge: u32,
    tails: *mut u32,
    capacity: u32,
    count: *mut u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let found = network(router)?.edge(EdgeId(edge))?.tails();
        List::new(tails, capacity, count)?.finish(found.map(|tail| tail.0))
    })
}
