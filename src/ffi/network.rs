//! Building and updating the network.

use core::ptr::null_mut;

use super::change::{Change, Edit};
use super::planner::Planned;
use super::pointers::{self, Output};
use super::router::{Job, enter, tp_router};
use super::status::*;
use crate::{Edge, EdgeId, Network, NodeId};

/// A two-way edge. Both directions fail together.
pub const TP_LINK: u32 = 1;
/// A one-way edge.
pub const TP_ARC: u32 = 2;
/// A one-way edge that reaches its head once all of its tails are reached.
pub const TP_HYPERARC: u32 = 3;
/// No edge, but a row of a tp_topology that gives the node `head` its `risks`.
pub const TP_NODE_RISKS: u32 = 0x100;
/// No edge, but a row of a tp_topology that marks the node `head` as tp_set_medium does.
pub const TP_MEDIUM: u32 = 0x101;

/// An edge to add. Start from TP_LINK_EDGE, TP_ARC_EDGE or TP_HYPERARC_EDGE. It is an element of constant
/// tables, so its layout never changes.
#[repr(C)]
pub struct tp_edge {
    /// TP_LINK, TP_ARC or TP_HYPERARC.
    kind: u32,
    /// Of a link or an arc.
    tail: u32,
    head: u32,
    weight: u32,
    /// Of a link: its weight from head to tail. It does not default to `weight`: left at 0, it makes the link
    /// free in that direction.
    back_weight: u32,
    /// Of a hyperarc.
    tails: *const u32,
    tail_count: u32,
    /// The shared-risk groups that the edge is in. Any number names a group. The default rule ignores them,
    /// so choose one of the TP_DISJOINT_*_AND_RISKS too.
    risks: *const u32,
    risk_count: u32,
}

/// A whole network as constant data, such as `twinpath export --to c` writes.
#[repr(C)]
pub struct tp_topology {
    /// sizeof(tp_topology)
    size: u32,
    node_count: u32,
    /// The edges, and after them any rows of TP_NODE_RISKS or TP_MEDIUM.
    edges: *const tp_edge,
    edge_count: u32,
    /// The nodes that routes may not pass through.
    no_transit: *const u32,
    no_transit_count: u32,
}

/// The network of a router or of a planner.
pub(super) unsafe fn network<'call>(router: *const tp_router) -> Outcome<&'call Network<'static>> {
    // SAFETY: passed on from the caller.
    unsafe {
        Planned::at(router)
            .map_or_else(|| Ok(&enter(router)?.network), |planned| Ok(planned.network()))
    }
}

/// A change discards a router's last answer. One that fails has changed nothing, so the answer stays.
/// `id` may be null.
unsafe fn update(
    router: *mut tp_router,
    id: *mut u32,
    edit: Edit<'_>,
    change: &Change<'_>,
) -> Outcome {
    // SAFETY: passed on from the caller.
    unsafe {
        let id = Output::optional(id, 1)?;
        let added = match Planned::at(router) {
            Some(planned) => planned.apply(change)?,
            None => {
                let router = enter(router)?;
                router.require_idle()?;
                edit(&mut router.network).inspect(|_| router.job = Job::None)?
            }
        };
        id.set(added);
        Ok(())
    }
}

/// Runs an update that adds nothing.
unsafe fn change(
    router: *mut tp_router,
    change: &Change<'_>,
    edit: impl Fn(&mut Network<'_>) -> Result<(), crate::Error>,
) -> tp_status {
    // SAFETY: passed on from the caller.
    report(|| unsafe { update(router, null_mut(), &|network| edit(network).map(|()| 0), change) })
}

/// Runs one that takes a truth value.
unsafe fn switch(
    router: *mut tp_router,
    on: u32,
    kind: &Change<'_>,
    edit: impl Fn(&mut Network<'_>) -> Result<(), crate::Error>,
) -> tp_status {
    // SAFETY: passed on from the caller.
    if on > 1 { TP_ERR_OPTION } else { unsafe { change(router, kind, edit) } }
}

unsafe fn load(router: *mut tp_router, topology: &tp_topology) -> Outcome {
    let passed = |status| require(status == TP_OK, status);
    let no_id = null_mut();
    // SAFETY: passed on from the caller.
    unsafe {
        (0..topology.node_count).try_for_each(|_| passed(tp_add_node(router, no_id)))?;
        for row in pointers::array(topology.edges, topology.edge_count)? {
            passed(match row.kind {
                TP_NODE_RISKS if crate::parts::NODE_RISKS => {
                    tp_set_node_risks(router, row.head, row.risks, row.risk_count)
                }
                TP_MEDIUM => tp_set_medium(router, row.head, 1),
                _ => tp_add_edge(router, row, no_id),
            })?;
        }
        let closed = pointers::array(topology.no_transit, topology.no_transit_count)?;
        closed.iter().try_for_each(|&node| passed(tp_set_transit(router, node, 0)))
    }
}

/// Fills an empty network; ids are positions in `topology`, which is not needed afterwards.
/// Costs as the calls below would. Fails as they do, or with TP_ERR_NOT_EMPTY.
///
/// This function and all down to tp_remove_edge change the network. While a router's search is
/// paused they fail with TP_ERR_BUSY; when they succeed they discard its last answer. A planner's
/// network takes them at any time. There each takes at most a pass, unless a new edge needs the id of
/// one that was just removed, and removing the source fails with TP_ERR_SOURCE_IS_FIXED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_load(
    router: *mut tp_router,
    topology: *const tp_topology,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let topology = pointers::sized(topology)?;
        require(network(router)?.node_count() == 0, TP_ERR_NOT_EMPTY)?;
        let clear = || {
            change(router, &Change::Clear, |network| {
                network.clear();
                Ok(())
            })
        };
        clear();
        load(router, topology).inspect_err(|_| _ = clear())
    })
}

/// Adds a node. Ids count from 0; those of removed nodes come back only when there are no others.
/// `id` may be null. Constant time until then, and linear after. Fails with TP_ERR_NODES_FULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_add_node(router: *mut tp_router, id: *mut u32) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { update(router, id, &|network| Ok(network.add_node()?.0), &Change::AddNode) })
}

/// Adds an edge of any kind. Ids and their cost are as for nodes. A one-way edge also costs a walk
/// along the edges that leave its head, and each risk group a scan of the memberships.
/// Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE, TP_ERR_NO_TAILS,
/// TP_ERR_TOO_MANY_TAILS, TP_ERR_EDGES_FULL, TP_ERR_TAILS_FULL, TP_ERR_RISKS_FULL or
/// TP_ERR_NOT_BUILT. A tail or a risk group that is listed twice means the same as once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_add_edge(
    router: *mut tp_router,
    edge: *const tp_edge,
    id: *mut u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let row = pointers::input(edge)?;
        let tail = NodeId(row.tail);
        let head = NodeId(row.head);
        let edge = match row.kind {
            TP_LINK => Edge::asymmetric_link(tail, head, row.weight, row.back_weight),
            TP_ARC => Edge::arc(tail, head, row.weight),
            // A `NodeId` is a transparent `u32`.
            TP_HYPERARC => {
                Edge::hyperarc(pointers::array(row.tails.cast(), row.tail_count)?, head, row.weight)
            }
            _ => return Err(failure(TP_ERR_OPTION)),
        };
        let edge = edge.with_risks(pointers::array(row.risks, row.risk_count)?);
        update(router, id, &|network| network.add(&edge), &Change::AddEdge(&edge))
    })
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
    let tails = core::ptr::null();
    let risks = core::ptr::null();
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

/// Sets an edge's weights. `weight` is that from the tail with which the edge was added, whichever way round
/// tp_get_edges_between found it; tp_get_edge gives that tail. A one-way edge ignores `back_weight`. Constant
/// time. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_weight(
    router: *mut tp_router,
    edge: u32,
    weight: u32,
    back_weight: u32,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        change(
            router,
            &Change::Own(&|it| it.set_weight(EdgeId(edge), weight, back_weight)),
            |network| network.set_weight(EdgeId(edge), weight, back_weight),
        )
    }
}

/// Takes an edge down (0) or brings it back (1). Constant time.
/// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_edge_up(router: *mut tp_router, edge: u32, up: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        switch(router, up, &Change::EdgeUp(EdgeId(edge), up == 1), |network| {
            network.set_edge_up(EdgeId(edge), up == 1)
        })
    }
}

/// Takes a node down (0) or brings it back (1). Constant time.
/// Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_node_up(router: *mut tp_router, node: u32, up: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        switch(router, up, &Change::NodeUp(NodeId(node), up == 1), |network| {
            network.set_node_up(NodeId(node), up == 1)
        })
    }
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
        switch(router, transit, &Change::Transit(NodeId(node), transit == 1), |network| {
            network.set_transit(NodeId(node), transit == 1)
        })
    }
}

/// Marks a node as a shared medium (1), such as a LAN, or as a router (0). Link each router to a medium, with
/// the cost of its interface one way and 0 back. Only segments and hop-by-hop backups heed the mark.
/// Constant time. Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_medium(
    router: *mut tp_router,
    node: u32,
    is_medium: u32,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        switch(
            router,
            is_medium,
            &Change::Own(&|it| it.set_medium(NodeId(node), is_medium == 1)),
            |network| network.set_medium(NodeId(node), is_medium == 1),
        )
    }
}

/// Puts a node in these risk groups and no others. A route occupies the groups of the nodes that it
/// passes through, but only under a rule with risks, which the default is not. A scan of the memberships for
/// each. Fails with TP_ERR_UNKNOWN_NODE, TP_ERR_NOT_BUILT, or TP_ERR_RISKS_FULL for want of the capacity's `node_risks`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_set_node_risks(
    router: *mut tp_router,
    node: u32,
    risks: *const u32,
    count: u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let node = NodeId(node);
        let risks = pointers::array(risks, count)?;
        let edit = |network: &mut Network<'_>| network.set_node_risks(node, risks).map(|()| 0);
        update(router, null_mut(), &edit, &Change::NodeRisks(node, risks))
    })
}

/// Removes a node with every edge that touches it, and frees their room. Costs as tp_remove_edge
/// for each. Fails with TP_ERR_UNKNOWN_NODE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_remove_node(router: *mut tp_router, node: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        change(router, &Change::Own(&|it| it.remove_node(NodeId(node))), |network| {
            network.remove_node(NodeId(node))
        })
    }
}

/// Removes an edge and frees its room. Linear in the edges at its ends, with at most one scan of
/// the memberships for each of its risk groups. Fails with TP_ERR_UNKNOWN_EDGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_remove_edge(router: *mut tp_router, edge: u32) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        change(router, &Change::Own(&|it| it.remove_edge(EdgeId(edge))), |network| {
            network.remove_edge(EdgeId(edge))
        })
    }
}
