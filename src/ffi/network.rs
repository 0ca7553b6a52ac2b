//! Building and updating the network.

use super::pointers::{self, Output};
use super::router::{Change, enter, tp_router};
use super::status::*;
use crate::{Edge, EdgeId, Network, NodeId};

/// A two-way edge. Both directions fail together.
pub const TP_LINK: u32 = 1;
/// A one-way edge.
pub const TP_ARC: u32 = 2;
/// A one-way edge that reaches its head once all of its tails are reached.
pub const TP_HYPERARC: u32 = 3;

/// An edge to add. It is an element of constant tables, so its layout never changes.
#[repr(C)]
pub struct tp_edge {
    /// TP_LINK, TP_ARC or TP_HYPERARC.
    kind: u32,
    /// Of a link or an arc.
    tail: u32,
    head: u32,
    weight: u32,
    /// Of a link: its weight from head to tail.
    back_weight: u32,
    /// Of a hyperarc.
    tails: *const u32,
    tail_count: u32,
    /// The shared-risk groups that the edge is in. Any number names a group.
    risks: *const u32,
    risk_count: u32,
}

/// A whole network as constant data, such as `twinpath export --to c` writes.
#[repr(C)]
pub struct tp_topology {
    /// sizeof(tp_topology)
    size: u32,
    node_count: u32,
    edges: *const tp_edge,
    edge_count: u32,
    /// The nodes that routes may not pass through.
    no_transit: *const u32,
    no_transit_count: u32,
}

impl tp_edge {
    unsafe fn add_to(&self, network: &mut Network<'_>) -> Outcome<EdgeId> {
        let (tail, head) = (NodeId(self.tail), NodeId(self.head));
        let edge = match self.kind {
            TP_LINK => Edge::asymmetric_link(tail, head, self.weight, self.back_weight),
            TP_ARC => Edge::arc(tail, head, self.weight),
            // SAFETY: the contract; a `NodeId` is a transparent `u32`.
            TP_HYPERARC => Edge::hyperarc(
                unsafe { pointers::array(self.tails.cast(), self.tail_count)? },
                head,
                self.weight,
            ),
            _ => return Err(Failure(TP_ERR_OPTION)),
        };
        // SAFETY: the contract.
        Ok(network
            .add_edge(edge.with_risks(unsafe { pointers::array(self.risks, self.risk_count)? }))?)
    }
}

impl tp_topology {
    unsafe fn add_to(&self, network: &mut Network<'_>) -> Outcome {
        for _ in 0..self.node_count {
            network.add_node()?;
        }
        // SAFETY: the contract.
        unsafe {
            for edge in pointers::array(self.edges, self.edge_count)? {
                edge.add_to(network)?;
            }
            for &node in pointers::array(self.no_transit, self.no_transit_count)? {
                network.set_transit(NodeId(node), false)?;
            }
        }
        Ok(())
    }
}

unsafe fn update(router: *mut tp_router, change: Change<'_>) -> tp_status {
    // SAFETY: passed on from the caller.
    report(|| unsafe { enter(router)? }.update(change))
}

/// Runs an update that takes a truth value.
unsafe fn switch(router: *mut tp_router, on: u32, change: Change<'_>) -> tp_status {
    // SAFETY: passed on from the caller.
    if on > 1 { TP_ERR_OPTION } else { unsafe { update(router, change) } }
}

/// Fills an empty network; ids are positions in `topology`, which is not needed afterwards.
/// Costs as the calls below would. Fails as they do, or with TP_ERR_NOT_EMPTY.
///
/// This function and all down to tp_remove_edge change the network. While a search is paused they
/// fail with TP_ERR_BUSY; when they succeed they discard the last answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_load(
    router: *mut tp_router,
    topology: *const tp_topology,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        update(router, &|network| {
            let topology = pointers::sized(topology)?;
            require(network.node_count() == 0, TP_ERR_NOT_EMPTY)?;
            network.clear();
            topology.add_to(network).inspect_err(|_| network.clear())
        })
    }
}

/// Adds a node. Ids count from 0; those of removed nodes come back only when there are no others.
/// `id` may be null. Constant time until then, and linear after. Fails with TP_ERR_NODES_FULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_add_node(router: *mut tp_router, id: *mut u32) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        update(router, &|network| {
            Output::optional(id, 1)?.put(0, network.add_node()?.0);
            Ok(())
        })
    }
}

/// Adds an edge of any kind. Ids and their cost are as for nodes; each risk group also costs a
/// scan of the memberships. Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE, TP_ERR_NO_TAILS,
/// TP_ERR_TOO_MANY_TAILS, TP_ERR_EDGES_FULL, TP_ERR_TAILS_FULL or TP_ERR_RISKS_FULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_add_edge(
    router: *mut tp_router,
    edge: *const tp_edge,
    id: *mut u32,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        update(router, &|network| {
            let (edge, id) = (pointers::input(edge)?, Output::optional(id, 1)?);
            id.put(0, edge.add_to(network)?.0);
            Ok(())
        })
    }
}

/// Adds a link that has one weight and no risk groups. Costs and fails as tp_add_edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_add_link(
    router: *mut tp_router,
    a: u32,
    b: u32,
    weight: u32,
    id: *mut u32,
) -> tp_status {
    let (tails, risks) = (core::ptr::null(), core::ptr::null());
    let link = tp_edge {
        kind: TP_LINK,
        tail: a,
        head: b,
        weight,
        back_weight: weight,
        tails,
        tail_count: 0,
        risks,
        risk_count: 0,
    };
    // SAFETY: the contract.
    unsafe { tp_add_edge(router, &link, id) }
}

/// Sets an edge's weight; a one-way edge ignores `back_weight`. Constant time.
/// Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_weight(
    router: *mut tp_router,
    edge: u32,
    weight: u32,
    back_weight: u32,
) -> tp_status {
    // SAFETY: the contract.
    unsafe { update(router, &|network| Ok(network.set_weight(EdgeId(edge), weight, back_weight)?)) }
}

/// Takes an edge down (0) or brings it back (1). Constant time.
/// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_edge_up(router: *mut tp_router, edge: u32, up: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { switch(router, up, &|network| Ok(network.set_edge_up(EdgeId(edge), up == 1)?)) }
}

/// Takes a node down (0) or brings it back (1). Constant time.
/// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_node_up(router: *mut tp_router, node: u32, up: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { switch(router, up, &|network| Ok(network.set_node_up(NodeId(node), up == 1)?)) }
}

/// Forbids (0) or allows (1) routes through a node; it can always be a source or a sink.
/// Constant time. Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_transit(
    router: *mut tp_router,
    node: u32,
    transit: u32,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        switch(router, transit, &|network| Ok(network.set_transit(NodeId(node), transit == 1)?))
    }
}

/// Removes a node with every edge that touches it, and frees their room. Costs as tp_remove_edge
/// for each. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_remove_node(router: *mut tp_router, node: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { update(router, &|network| Ok(network.remove_node(NodeId(node))?)) }
}

/// Removes an edge and frees its room. Linear in the edges at its ends, with at most one scan of
/// the memberships for each of its risk groups. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_remove_edge(router: *mut tp_router, edge: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe { update(router, &|network| Ok(network.remove_edge(EdgeId(edge))?)) }
}
