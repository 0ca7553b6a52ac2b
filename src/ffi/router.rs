//! The handle that holds a network and its search, at the start of the caller's buffer.

use core::ffi::c_void;

use super::pointers::{self, Handle, Output, Seal};
use super::status::*;
use crate::memory::Arena;
use crate::search::{Engine, Layout};
use crate::{Capacity, Network, Query, Search, Solver};

/// The part of a router's buffer that does not depend on the capacity.
pub const TP_ROUTER_BYTES: usize = 1008;
const _: () = assert!(size_of::<Router>() <= TP_ROUTER_BYTES);

/// A network and one search on it. It lives in the caller's buffer, and needs no clean-up.
pub struct tp_router {
    _opaque: [u8; 0],
}

/// The most that a network holds at once. Start from TP_CAPACITY.
#[repr(C)]
pub struct tp_capacity {
    size: u32,
    nodes: u32,
    edges: u32,
    /// Summed over all hyperarcs.
    tails: u32,
    /// Memberships of risk groups, summed over all edges.
    risks: u32,
    /// The same, summed over all nodes.
    node_risks: u32,
}

pub(super) unsafe fn read_capacity(it: *const tp_capacity) -> Outcome<Capacity> {
    // SAFETY: passed on from the caller. The last field is read only if it is there.
    unsafe {
        let is_whole = pointers::grown(it, core::mem::offset_of!(tp_capacity, node_risks))?;
        let nodes = (*it).nodes;
        let edges = (*it).edges;
        let tails = (*it).tails;
        let risks = (*it).risks;
        let node_risks = if is_whole { (*it).node_risks } else { 0 };
        Ok(Capacity { nodes, edges, tails, risks, node_risks })
    }
}

/// cbindgen:ignore
#[repr(C)]
pub(super) struct Router {
    seal: Seal,
    pub job: Job,
    pub workspace: &'static mut [u8],
    pub network: Network<'static>,
    engine: Engine,
}

/// What has been started in the workspace since the network last changed.
/// cbindgen:ignore
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    None,
    Search,
    Backups,
}

// SAFETY: see its fields.
unsafe impl Handle for Router {
    const KIND: usize = 0x52;
}

pub(super) unsafe fn enter<'call>(router: *const tp_router) -> Outcome<&'call mut Router> {
    // SAFETY: passed on from the caller, under whose contract one call at a time uses a router.
    unsafe { Ok(&mut *pointers::handle(router.cast::<Router>())?) }
}

impl Router {
    pub fn search(&mut self) -> Outcome<Search<'_>> {
        require(self.job == Job::Search, TP_ERR_NO_SEARCH)?;
        Ok(Search::new(&mut self.engine, &self.network, self.workspace))
    }

    pub fn require_idle(&self) -> Outcome {
        require(self.job != Job::Search || !self.engine.stages.is_paused(), TP_ERR_BUSY)
    }

    pub fn check(&self, query: &Query<'_>) -> Outcome {
        Ok(Engine::check(&self.network, query, self.workspace.len())?)
    }

    /// A query that is refused leaves the previous search as it was, unless its kept route is why.
    pub fn start(&mut self, query: &Query<'_>) -> Outcome {
        self.check(query)?;
        self.job = Job::Search;
        Ok(self.engine.start(&self.network, query, self.workspace)?)
    }
}

/// A buffer for a network and a search of `bytes` together.
pub(super) fn buffer_size(bytes: usize) -> usize {
    (TP_ROUTER_BYTES + bytes).next_multiple_of(8)
}

/// TP_MEMORY_SIZE as a function, or 0 if the capacity is above the limits. Constant time.
#[unsafe(no_mangle)]
pub extern "C" fn tp_memory_size(nodes: u32, edges: u32, tails: u32, risks: u32) -> usize {
    let capacity = Capacity { nodes, edges, tails, risks, node_risks: 0 };
    match Network::memory_size(capacity) {
        0 => 0,
        network => buffer_size(network + Solver::memory_size(capacity)),
    }
}

/// Makes an empty router in `buffer`, which is aligned to 8 bytes and may hold anything.
/// Linear in `size`. Fails with TP_ERR_CAPACITY, TP_ERR_NOT_BUILT or TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_init(
    buffer: *mut c_void,
    size: usize,
    capacity: *const tp_capacity,
    router: *mut *mut tp_router,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (capacity, out) = unsafe { (read_capacity(capacity)?, Output::one(router)?) };
        capacity.check()?;
        let network_bytes = capacity.network_bytes();
        let needed = buffer_size(network_bytes + Layout::of_capacity(capacity, 2, false).size());
        // SAFETY: the contract, under which the buffer outlives the handle.
        let mut arena =
            Arena::of_aligned(unsafe { pointers::claim(buffer, size, TP_ROUTER_BYTES, needed)? });
        let for_network = arena.take(network_bytes);
        let workspace = arena.rest();
        let router = buffer.cast::<Router>();
        // SAFETY: the buffer is aligned, and its first bytes were kept for this. Writing field by
        // field keeps the large struct off the stack.
        unsafe {
            (&raw mut (*router).seal).write(Seal::of(router));
            (&raw mut (*router).workspace).write(workspace);
            (&raw mut (*router).network).write(Network::carve(for_network, capacity));
            (&raw mut (*router).job).write(Job::None);
            (&raw mut (*router).engine).write(Engine::NEW);
        }
        out.set(router.cast());
        Ok(())
    })
}
