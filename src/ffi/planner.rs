//! The planner's handle, and what the control task does with it.

use core::ffi::c_void;
use core::mem::offset_of;

use super::change::Change;
use super::hooks::{lock_of, tp_lock_hook, tp_unlock_hook};
use super::pointers::{self, Handle, Output, Seal};
use super::query::{TP_NO_HOP_LIMIT, rule_of};
use super::router::{read_capacity, tp_capacity, tp_router};
use super::status::*;
use crate::lock::Lock;
use crate::{
    Census, Destination, Epsilon, Error, Forwarder, InUse, Network, NodeId, Planner, Progress,
    Protection, Settings, Usage,
};

/// The part of a planner's buffer that does not depend on the capacity.
pub const TP_PLANNER_BYTES: usize = 1440;
const _: () = assert!(size_of::<Header>() <= TP_PLANNER_BYTES);
/// 5%.
pub const TP_DEFAULT_HOLD_PPM: u32 = 50_000;
const _: () = assert!(TP_DEFAULT_HOLD_PPM == Settings::new(NodeId(0)).hold.ppm());

/// The route in use is the first of the pair, for as long as that works. Traffic then moves as seldom
/// as it can, but may stay on a route that has become much dearer than its backup. An RPL root
/// follows the preferred parents instead.
pub const TP_USE_HELD: u32 = 0x500;
/// The route in use is a shortest one, to within the hold. It need not be one of the pair. When it
/// fails, the cheaper working route of the pair takes over until there is a new one.
pub const TP_USE_SHORTEST: u32 = 0x501;

/// A network, with a route and a pair from one source to every destination, which it keeps good. It
/// lives in the caller's buffer, and needs no clean-up. docs/firmware.md has its promises.
pub struct tp_planner {
    _opaque: [u8; 0],
}

/// How a planner plans. Start from TP_SETTINGS, and set the fields that should differ.
#[repr(C)]
pub struct tp_settings {
    size: u32,
    /// Where all routes start. Nothing is planned until that node has been added.
    source: u32,
    /// The size of the pool: the hops of all pairs together, such as TP_POOL_HOPS gives.
    hops: u32,
    /// One of TP_DISJOINT_*. The default ignores risk groups, also in what it calls protected.
    rule: u32,
    /// How far above the optimum a search may stop, in parts per million.
    epsilon_ppm: u32,
    /// How much dearer than the best a pair or a shortest route may be, and still stay. More means
    /// fewer changes of route, and less work.
    hold_ppm: u32,
    /// The most edges that a route may have. The capacity must have no tails. The small archive has no
    /// hop limits.
    max_hops: u32,
    /// 1 if each new node is a destination, or 0 if tp_planner_set_served chooses them.
    serves_all: u32,
    /// The most steps for one search. A destination that needs more keeps its best pair, unproven,
    /// until the next change.
    max_steps: u64,
    lock: tp_lock_hook,
    unlock: tp_unlock_hook,
    /// One of TP_USE_*. The default is TP_USE_HELD, but most routers want TP_USE_SHORTEST.
    in_use: u32,
}

/// How a destination stands now. Start from TP_DESTINATION.
#[repr(C)]
pub struct tp_destination {
    size: u32,
    /// One of TP_PROTECTION_*. It takes every failure into account from the moment of its report.
    protection: i32,
    /// 1 if its pair is proven good for the network as it is, or it is proven to have no route.
    settled: u32,
    /// 1 if the pool had no room for the routes that it should have.
    cramped: u32,
    /// How many elements its two routes share, if both work.
    shared: u32,
}

/// What a planner has used. Start from TP_USAGE.
#[repr(C)]
pub struct tp_usage {
    size: u32,
    /// 1 if the pool is too small: some destination is cramped. Routes in use are kept before any
    /// backup.
    cramped: u32,
    /// The hops in the pool, and the most that there have been.
    hops: u32,
    most_hops: u32,
    /// All the work so far, bookkeeping included.
    steps: u64,
    /// The most bytes that the label store has held.
    label_bytes: u64,
    /// The hops that the pool would need to hold everything. It is more than `hops` by what the
    /// cramped destinations lacked at their latest searches.
    needed_hops: u32,
}

/// How many destinations have each protection. Start from TP_CENSUS.
#[repr(C)]
pub struct tp_census {
    size: u32,
    /// Those that are TP_PROTECTION_PROTECTED. The word alone is a keyword of C++.
    protected_count: u32,
    sharing_count: u32,
    one_route_count: u32,
    unreachable_count: u32,
    unproven_count: u32,
    /// Of them all, those that are cramped.
    cramped_count: u32,
}

impl From<Destination> for tp_destination {
    fn from(it: Destination) -> Self {
        let protection = match it.protection {
            Protection::Unproven => TP_PROTECTION_UNPROVEN,
            Protection::Protected => TP_PROTECTION_PROTECTED,
            Protection::Sharing => TP_PROTECTION_SHARING,
            Protection::OneRoute => TP_PROTECTION_ONE_ROUTE,
            Protection::Unreachable => TP_PROTECTION_UNREACHABLE,
        };
        Self {
            size: size_of::<Self>() as u32,
            protection,
            settled: it.is_settled.into(),
            cramped: it.is_cramped.into(),
            shared: it.shared,
        }
    }
}

impl From<Census> for tp_census {
    fn from(it: Census) -> Self {
        Self {
            size: size_of::<Self>() as u32,
            protected_count: it.protected,
            sharing_count: it.sharing,
            one_route_count: it.one_route,
            unreachable_count: it.unreachable,
            unproven_count: it.unproven,
            cramped_count: it.cramped,
        }
    }
}

/// Checks `to`, and then writes what `usage` gives.
pub(super) unsafe fn write_usage(
    to: *mut tp_usage,
    usage: impl FnOnce() -> Outcome<Usage>,
) -> Outcome {
    // SAFETY: passed on from the caller. The last field is written only if it is there.
    unsafe {
        let is_whole = pointers::grown(to, offset_of!(tp_usage, needed_hops))?;
        let Usage { steps, hops, most_hops, needed_hops, label_bytes, is_cramped } = usage()?;
        (*to).cramped = is_cramped.into();
        (*to).hops = hops;
        (*to).most_hops = most_hops;
        (*to).steps = steps;
        (*to).label_bytes = label_bytes as u64;
        if is_whole {
            (*to).needed_hops = needed_hops;
        }
    }
    Ok(())
}

/// The settings, the size of the pool, and the lock.
pub(super) unsafe fn read_settings(it: *const tp_settings) -> Outcome<(Settings, u32, Lock)> {
    // SAFETY: passed on from the caller. The last field is read only if it is there.
    unsafe {
        let is_whole = pointers::grown(it, offset_of!(tp_settings, in_use))?;
        require((*it).serves_all <= 1, TP_ERR_OPTION)?;
        let settings = Settings {
            source: NodeId((*it).source),
            rule: rule_of((*it).rule)?,
            epsilon: Epsilon::from_ppm((*it).epsilon_ppm),
            hold: Epsilon::from_ppm((*it).hold_ppm),
            in_use: match if is_whole { (*it).in_use } else { TP_USE_HELD } {
                TP_USE_HELD => InUse::Held,
                TP_USE_SHORTEST => InUse::Shortest,
                _ => return Err(failure(TP_ERR_OPTION)),
            },
            max_hops: Some((*it).max_hops).filter(|&hops| hops != TP_NO_HOP_LIMIT),
            max_steps: (*it).max_steps,
            serves_all: (*it).serves_all == 1,
        };
        Ok((settings, (*it).hops, lock_of((*it).lock, (*it).unlock)?))
    }
}

/// The forwarding path has a copy of its own, so it never touches what the control task borrows.
///
/// cbindgen:ignore
#[repr(C)]
struct Header {
    seal: Seal,
    forwarder: Forwarder<'static>,
    network: Planned,
    planner: Planner<'static>,
}

/// A planner's network, in the guise of a router. Edits reach the planner through a pointer to its
/// function, so that a program without a planner links none of it.
///
/// cbindgen:ignore
#[repr(C, align(8))]
pub(super) struct Planned {
    seal: Seal,
    planner: *mut Planner<'static>,
    apply: fn(&mut Planner<'static>, &Change<'_>) -> Result<u32, Error>,
}

// SAFETY: see its fields.
unsafe impl Handle for Header {
    const KIND: usize = 0x50;
}

// SAFETY: see its fields.
unsafe impl Handle for Planned {
    const KIND: usize = 0x4e;
}

impl Planned {
    pub(super) unsafe fn at<'call>(router: *const tp_router) -> Option<&'call Self> {
        // A build without sharing has no planners.
        crate::parts::SHARING.then_some(())?;
        // SAFETY: passed on from the caller. It never changes after tp_planner_init.
        unsafe { pointers::handle(router.cast::<Self>()).ok().map(|planned| &*planned) }
    }

    pub(super) unsafe fn apply(&self, change: &Change<'_>) -> Result<u32, Error> {
        // SAFETY: the contract, under which one call at a time uses a planner.
        (self.apply)(unsafe { &mut *self.planner }, change)
    }

    pub(super) unsafe fn network(&self) -> &Network<'static> {
        // SAFETY: the same.
        unsafe { (*self.planner).network() }
    }
}

unsafe fn enter<'call>(planner: *const tp_planner) -> Outcome<&'call mut Planner<'static>> {
    // SAFETY: passed on from the caller, under whose contract one call at a time uses this field.
    unsafe { Ok(&mut (*pointers::handle(planner.cast::<Header>())?).planner) }
}

pub(super) unsafe fn forwarder<'call>(
    planner: *const tp_planner,
) -> Outcome<&'call Forwarder<'static>> {
    // SAFETY: passed on from the caller. The field never changes after tp_planner_init.
    unsafe { Ok(&(*pointers::handle(planner.cast::<Header>())?).forwarder) }
}

/// Makes a planner for an empty network in `buffer`, which is aligned to 8 bytes and may hold
/// anything. Bytes beyond TP_PLANNER_SIZE hold labels. Linear in `size`. Fails with TP_ERR_OPTION,
/// TP_ERR_CAPACITY, TP_ERR_MEMORY_TOO_SMALL, TP_ERR_NOT_BUILT, TP_ERR_HOP_LIMIT_ON_HYPERARCS, or
/// TP_ERR_UNKNOWN_NODE for a source beyond the capacity.
#[cfg(part = "sharing")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_init(
    buffer: *mut c_void,
    size: usize,
    capacity: *const tp_capacity,
    settings: *const tp_settings,
    planner: *mut *mut tp_planner,
) -> tp_status {
    // SAFETY: the contract, under which the buffer outlives the handle. It is aligned, and its first
    // bytes are kept for the header.
    report(|| unsafe {
        let capacity = read_capacity(capacity)?;
        let (settings, hops, lock) = read_settings(settings)?;
        let out = Output::one(planner)?;
        Planner::check(size.saturating_sub(TP_PLANNER_BYTES), capacity, hops, &settings)?;
        let memory = pointers::claim(buffer, size, TP_PLANNER_BYTES, TP_PLANNER_BYTES)?;
        let header = buffer.cast::<Header>();
        let planner = &raw mut (*header).planner;
        let network = &raw mut (*header).network;
        planner.write(Planner::carve(memory, capacity, hops, &settings, lock));
        (&raw mut (*header).forwarder).write((*planner).forwarder());
        network.write(Planned { seal: Seal::of(network), planner, apply: Planner::apply });
        (&raw mut (*header).seal).write(Seal::of(header));
        out.set(header.cast());
        Ok(())
    })
}

/// The planner's network, for the functions from tp_load to tp_get_tails; those that search refuse
/// it. Null if `planner` is not one. Constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_network(planner: *mut tp_planner) -> *mut tp_router {
    // SAFETY: the contract.
    unsafe {
        pointers::handle(planner.cast::<Header>())
            .map_or(core::ptr::null_mut(), |it| (&raw mut (*it).network).cast())
    }
}

/// Works for `steps` steps. It overruns them by at most ten passes, and four more for each hop of a hop
/// limit. Returns TP_OK once nothing is left to do, which then takes constant time, and TP_PAUSED
/// before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_work(planner: *mut tp_planner, steps: u64) -> tp_status {
    // SAFETY: the contract.
    report(|| require(unsafe { enter(planner)? }.work(steps) == Progress::Done, TP_PAUSED))
}

/// Makes a node a destination (1), or withdraws its routes and frees their room (0). Constant time.
/// Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE or TP_ERR_SAME_ENDS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_set_served(
    planner: *mut tp_planner,
    node: u32,
    served: u32,
) -> tp_status {
    report(|| {
        require(served <= 1, TP_ERR_OPTION)?;
        // SAFETY: the contract.
        Ok(unsafe { enter(planner)? }.set_served(NodeId(node), served == 1)?)
    })
}

/// Takes a risk group down (0) or brings it back (1), under any rule. Its members are down while it
/// is. Linear in the memberships. Fails with TP_ERR_OPTION or TP_ERR_UNKNOWN_RISK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_set_risk_up(
    planner: *mut tp_planner,
    risk: u32,
    up: u32,
) -> tp_status {
    report(|| {
        require(up <= 1, TP_ERR_OPTION)?;
        // SAFETY: the contract.
        Ok(unsafe { enter(planner)? }.set_risk_up(risk, up == 1)?)
    })
}

/// Ends all distrust of a destination's routes, after tp_forward_undelivered. They count as protection
/// again, and under TP_USE_SHORTEST traffic returns to the shortest. Linear in its routes.
/// Fails with TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_trust(planner: *mut tp_planner, destination: u32) -> tp_status {
    // SAFETY: the contract.
    report(|| Ok(unsafe { enter(planner)? }.trust(NodeId(destination))?))
}

/// Says how a destination stands now. Linear in its routes. Fails with TP_ERR_UNKNOWN_DESTINATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_destination(
    planner: *const tp_planner,
    node: u32,
    destination: *mut tp_destination,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::sized(destination)?.set(enter(planner)?.destination(NodeId(node))?.into());
        Ok(())
    })
}

/// Counts the destinations in each state. Linear in all their routes. It has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_census(
    planner: *const tp_planner,
    census: *mut tp_census,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::sized(census)?.set(enter(planner)?.census().into());
        Ok(())
    })
}

/// Gives a destination whose routes or state may have changed since it was last given, or that is no
/// longer one. What the forwarding path reports shows once tp_planner_work has seen to it. One that was
/// read in the middle of a change is given again once that is over. A new cost alone is no change.
/// Linear in the nodes, for all of them. Fails with TP_ERR_NO_RESULT if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_next_changed(
    planner: *mut tp_planner,
    node: *mut u32,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        Output::one(node)?.set(enter(planner)?.next_changed().ok_or(failure(TP_ERR_NO_RESULT))?.0);
        Ok(())
    })
}

/// Says how much work and memory it has used. Linear in the nodes. It has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_planner_usage(
    planner: *const tp_planner,
    usage: *mut tp_usage,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { write_usage(usage, || Ok(enter(planner)?.usage())) })
}
