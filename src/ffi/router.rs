//! The handle that holds a network and its search, at the start of the caller's buffer.

use core::cell::UnsafeCell;
use core::ffi::c_void;

use super::pointers::{self, Output, Seal};
use super::status::*;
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
}

/// The search borrows `network` and `workspace`. The methods below keep Rust's rule by hand: a
/// search is never used through a borrow that a later one has ended.
///
/// cbindgen:ignore
#[repr(C)]
pub(super) struct Router {
    seal: Seal,
    workspace: *mut [u8],
    network: UnsafeCell<Network<'static>>,
    search: UnsafeCell<Option<Search<'static>>>,
}

/// cbindgen:ignore
pub(super) type Change<'c> = &'c dyn Fn(&mut Network<'_>) -> Outcome;

/// A router for the length of one call, in which nothing else uses it.
pub(super) struct Entered<'call>(&'call Router);

pub(super) unsafe fn enter<'call>(router: *const tp_router) -> Outcome<Entered<'call>> {
    // SAFETY: passed on from the caller.
    unsafe { pointers::handle(router.cast::<Router>()).map(Entered) }
}

impl Entered<'_> {
    fn slot(&mut self) -> &mut Option<Search<'static>> {
        // SAFETY: one call runs at a time, and it has this router only through `self`.
        unsafe { &mut *self.0.search.get() }
    }

    pub fn search(&mut self) -> Outcome<&mut Search<'static>> {
        self.slot().as_mut().ok_or(Failure(TP_ERR_NO_SEARCH))
    }

    pub fn abandon(&mut self) {
        *self.slot() = None;
    }

    pub fn require_idle(&mut self) -> Outcome {
        require(!self.slot().as_ref().is_some_and(Search::is_paused), TP_ERR_BUSY)
    }

    /// A change discards the last answer. One that fails has changed nothing, so the answer stays.
    pub fn update(&mut self, change: Change<'_>) -> Outcome {
        self.require_idle()?;
        let network = self.0.network.get();
        // SAFETY: this ends the search's borrow, and the search is not used until it has a new one.
        let outcome = change(unsafe { &mut *network });
        match (outcome, self.slot()) {
            // SAFETY: the network is as the search left it, and is no longer lent to `change`.
            (Err(_), Some(search)) => search.renew_borrow(unsafe { &*network }),
            _ => self.abandon(),
        }
        outcome
    }

    /// A query that is refused leaves the previous search as it was.
    #[inline(never)]
    pub fn start(&mut self, query: &Query<'_>) -> Outcome<&mut Search<'static>> {
        // SAFETY: the network stays unchanged while the search exists; see `Entered::update`.
        let network = unsafe { &*self.0.network.get() };
        let workspace = self.0.workspace;
        Search::check(network, query, workspace.len())?;
        // SAFETY: the previous search, which borrowed the workspace, is overwritten unused.
        let search = self.slot().insert(Search::new(network, query, unsafe { &mut *workspace }));
        search.load(query);
        Ok(search)
    }
}

/// TP_MEMORY_SIZE as a function, or 0 if the capacity is above the limits. Constant time.
#[unsafe(no_mangle)]
pub extern "C" fn tp_memory_size(nodes: u32, edges: u32, tails: u32, risks: u32) -> usize {
    let capacity = Capacity { nodes, edges, tails, risks };
    match Network::memory_size(capacity) {
        0 => 0,
        network => (TP_ROUTER_BYTES + network + Solver::memory_size(capacity)).next_multiple_of(8),
    }
}

/// Makes an empty router in `buffer`, which is aligned to 8 bytes and may hold anything.
/// Linear in `size`. Fails with TP_ERR_CAPACITY or TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_init(
    buffer: *mut c_void,
    size: usize,
    capacity: *const tp_capacity,
    router: *mut *mut tp_router,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (&tp_capacity { nodes, edges, tails, risks, .. }, out) =
            unsafe { (pointers::sized(capacity)?, Output::one(router)?) };
        let (capacity, needed) =
            (Capacity { nodes, edges, tails, risks }, tp_memory_size(nodes, edges, tails, risks));
        require(needed != 0, TP_ERR_CAPACITY)?;
        // SAFETY: the contract, under which the buffer outlives the handle.
        let memory = unsafe { pointers::claim(buffer, size, TP_ROUTER_BYTES, needed)? };
        let (for_network, workspace) =
            memory.split_at_mut_checked(Network::memory_size(capacity)).unwrap_or_default();
        let network = Network::new(for_network, capacity)?;
        let router = buffer.cast::<Router>();
        // SAFETY: the buffer is aligned, and its first bytes were kept for this. Writing field by
        // field keeps the large struct off the stack.
        unsafe {
            (&raw mut (*router).seal).write(Seal::of(router));
            (&raw mut (*router).workspace).write(workspace);
            (&raw mut (*router).network).write(UnsafeCell::new(network));
            UnsafeCell::raw_get(&raw const (*router).search).write(None);
        }
        out.put(0, router.cast());
        Ok(())
    })
}
