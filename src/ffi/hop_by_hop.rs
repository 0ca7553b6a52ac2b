//! Segment lists and loop-free backups.

use core::ffi::c_void;

use super::network::network;
use super::pointers::{self, Output};
use super::query::{number_of_rule, rule_of};
use super::router::{Job, enter, tp_router};
use super::status::*;
use crate::NodeId;
use crate::hop_by_hop::{Backups, Leg, Next, Request, Run, find_segments};

/// As a segment's `edge`: the packet takes any shortest route to its `node`.
pub const TP_ANY_EDGE: u32 = u32::MAX;
/// As `max_segments`: a backup may have any number.
pub const TP_NO_SEGMENT_LIMIT: u32 = u32::MAX;
/// As `protects`: there is no backup.
pub const TP_UNPROTECTED: u32 = 0;
/// The part of TP_BACKUPS_SIZE that holds where the work stands.
pub const TP_BACKUPS_BYTES: usize = 48;
const _: () = assert!(size_of::<Run>() <= TP_BACKUPS_BYTES && TP_ANY_EDGE == Leg::ANY_EDGE);

/// A hop from one router to the next or, with TP_ANY_EDGE, a node segment. Its layout never changes.
#[repr(C)]
pub struct tp_segment {
    /// The router at which it ends.
    node: u32,
    /// The edge that leaves the router where the packet is. Across a LAN, it leads to the medium.
    edge: u32,
}

/// A route to find segments for. Start from TP_SEGMENTS_REQUEST.
#[repr(C)]
pub struct tp_segments_request {
    size: u32,
    source: u32,
    /// The route's edges in their order, as a tp_route or a tp_path has them.
    edges: *const u32,
    edge_count: u32,
    /// Null if the routers forward by the network's weights. Otherwise theirs, two for each edge id: that
    /// from its tail, and that back.
    weights: *const u32,
    /// How many edges `weights` covers, which is half its length.
    weighted_edges: u32,
}

/// What a source does with a packet. Start from TP_STEERING.
#[repr(C)]
pub struct tp_steering {
    size: u32,
    /// The hop that the source picks. It needs no segment.
    next_hop: tp_segment,
    /// It is 0 if the next hop is the destination. Otherwise the last segment ends there.
    segment_count: u32,
    /// They lie in the scratch.
    segments: *const tp_segment,
}

/// A request for a router's backups. Start from TP_BACKUPS_REQUEST, and set the fields that should differ.
#[repr(C)]
pub struct tp_backups_request {
    size: u32,
    source: u32,
    /// What a backup should avoid. TP_DISJOINT_LINKS, the default, is the primary's edge and the whole of a
    /// LAN that it crosses. TP_DISJOINT_NODES adds the neighbour, and the rules with risks add all that shares
    /// a risk group with the primary's edge, or with its LAN and the neighbour's edges to that. Of what is
    /// asked, a backup has the first that can be had: nodes and risks, links and risks, nodes, links.
    protect: u32,
    /// 1 for a router without segments: a backup is then the cheapest that needs none but the destination's
    /// own (RFC 5286). With 0 it is a shortest route that avoids the failure (TI-LFA, RFC 9855).
    plain: u32,
    /// A backup with more, the destination's own included, gives way to one that protects less, and at last
    /// to the plain one. That may have the destination's own segment even if this is 0.
    max_segments: u32,
}

/// A destination, one first hop of a shortest route to it, and what to do when that fails. Start from
/// TP_BACKUP.
#[repr(C)]
pub struct tp_backup {
    size: u32,
    destination: u32,
    /// A destination with several of equal cost has an entry for each.
    primary: tp_segment,
    /// The work done so far. It is the same on every target, and is written with TP_PAUSED and TP_DONE too.
    steps: u64,
    /// 1 if a backup has given way, since it had more than `max_segments`.
    is_limited: u32,
    /// The failure that the backup avoids, as one of TP_DISJOINT_*. If it is TP_UNPROTECTED, the fields below
    /// mean nothing.
    protects: u32,
    /// The cost of every way that the packet can take.
    cost: u32,
    /// The hop that the source picks. It needs no segment.
    next_hop: tp_segment,
    /// It is 0 if the next hop is the destination. Otherwise the last segment ends there.
    segment_count: u32,
    /// They lie in the router's buffer, until the next call on the router.
    segments: *const tp_segment,
}

/// Finds the fewest segments with which a packet takes a route and no other, even where routers spread
/// traffic over equal costs. It only reads the network, which may be a planner's, and leaves any answer as it
/// is. `scratch` is aligned to 8 bytes and has TP_SEGMENTS_SCRATCH_SIZE.
///
/// It takes a pass for each segment, and two more. Fails with TP_ERR_NOT_A_ROUTE, TP_ERR_UNKNOWN_NODE,
/// TP_ERR_UNKNOWN_EDGE, also where `weights` lacks an edge, TP_ERR_HYPERARCS, TP_ERR_ZERO_CYCLE,
/// TP_ERR_MEDIUM, TP_ERR_OVERFLOW or TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_find_segments(
    router: *const tp_router,
    request: *const tp_segments_request,
    scratch: *mut c_void,
    size: usize,
    steering: *mut tp_steering,
) -> tp_status {
    // SAFETY: the contract. An `EdgeId` is a transparent `u32`, and a leg has the layout of a segment.
    report(|| unsafe {
        let it = pointers::sized(request)?;
        let out = Output::sized(steering)?;
        let edges = pointers::array(it.edges.cast(), it.edge_count)?;
        let weights = pointers::array(it.weights.cast(), it.weighted_edges)?;
        let weights = (!it.weights.is_null()).then_some(weights);
        let network = network(router)?;
        let scratch = pointers::claim(scratch, size, 0, 0)?;
        let found = find_segments(network, NodeId(it.source), edges, weights, scratch)?;
        out.set(tp_steering {
            size: size_of::<tp_steering>() as u32,
            next_hop: tp_segment { node: found.first.node, edge: found.first.edge },
            segment_count: found.rest.len() as u32,
            segments: found.rest.as_ptr().cast(),
        });
        Ok(())
    })
}

/// Starts to find a router's backups, in place of any search or answer: for every destination and each
/// first hop of a shortest route to it, one that is safe before any other router knows of the failure. The
/// router comes from tp_init, in a buffer of TP_BACKUPS_SIZE.
///
/// It takes two passes. Fails with TP_ERR_OPTION or, having ended the previous search, with
/// TP_ERR_UNKNOWN_NODE, TP_ERR_HYPERARCS, TP_ERR_ZERO_CYCLE, TP_ERR_MEDIUM, TP_ERR_NOT_BUILT or
/// TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_start_backups(
    router: *mut tp_router,
    request: *const tp_backups_request,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (router, it) = unsafe { (enter(router)?, pointers::sized(request)?) };
        require(it.plain <= 1, TP_ERR_OPTION)?;
        let request = Request {
            source: NodeId(it.source),
            protect: rule_of(it.protect)?,
            plain: it.plain == 1,
            max_segments: (it.max_segments != TP_NO_SEGMENT_LIMIT).then_some(it.max_segments),
        };
        router.job = Job::None;
        let (saved, memory) = divide(router.workspace)?;
        let run = Backups::start(&router.network, &request, memory)?.run;
        // SAFETY: there is room for it.
        unsafe { saved.write_unaligned(run) };
        router.job = Job::Backups;
        Ok(())
    })
}

/// Works until it has an entry, and returns TP_OK. Or it works for `steps` steps and at most two passes more,
/// and returns TP_PAUSED. After the last entry it returns TP_DONE.
///
/// All entries take at most 8 passes for each hop from the router to a neighbour. Risk groups add to that, and
/// so can plain backups for destinations with several primaries: docs/hop-by-hop.md has those bounds. Fails
/// with TP_ERR_OVERFLOW, or with TP_ERR_NO_SEARCH once the network has changed or a search has been started:
/// then start again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_next_backup(
    router: *mut tp_router,
    steps: u64,
    backup: *mut tp_backup,
) -> tp_status {
    // SAFETY: the contract. While the job is this one, the workspace starts with its run. A leg has the layout
    // of a segment.
    report(|| unsafe {
        let router = enter(router)?;
        pointers::sized(backup)?;
        require(router.job == Job::Backups, TP_ERR_NO_SEARCH)?;
        let (saved, memory) = divide(router.workspace)?;
        let mut backups = Backups::resume(&router.network, saved.read_unaligned(), memory);
        let status = backups.next(steps).map(|next| write_entry(&next, backup));
        saved.write_unaligned(backups.run);
        let status = status?;
        (*backup).steps = backups.steps();
        require(status == TP_OK, status)
    })
}

/// Gives the place of the run, and the memory for its tables.
fn divide(workspace: &mut [u8]) -> Outcome<(*mut Run, &mut [u8])> {
    let (head, memory) =
        workspace.split_at_mut_checked(TP_BACKUPS_BYTES).ok_or(failure(TP_ERR_MEMORY_TOO_SMALL))?;
    Ok((head.as_mut_ptr().cast(), memory))
}

unsafe fn write_entry(next: &Next<'_>, out: *mut tp_backup) -> tp_status {
    let entry = match next {
        Next::Entry(entry) => entry,
        Next::Paused => return TP_PAUSED,
        Next::Done => return TP_DONE,
    };
    // SAFETY: the caller has checked it.
    let out = unsafe { &mut *out };
    out.destination = entry.destination.0;
    out.primary = tp_segment { node: entry.primary.neighbour.0, edge: entry.primary.edge.0 };
    out.is_limited = entry.is_limited.into();
    out.protects = TP_UNPROTECTED;
    out.segment_count = 0;
    if let Some(backup) = &entry.backup {
        let steering = &backup.steering;
        out.protects = number_of_rule(backup.protects);
        out.cost = backup.cost;
        out.next_hop = tp_segment { node: steering.first.node, edge: steering.first.edge };
        out.segment_count = steering.rest.len() as u32;
        out.segments = steering.rest.as_ptr().cast();
    }
    TP_OK
}
