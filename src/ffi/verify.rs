//! Checking routes that came from elsewhere.

use super::pointers::{self, List};
use super::query::{self, TP_EDGE, tp_element, tp_query};
use super::results::tp_route;
use super::router::{Job, Router, enter, tp_router};
use super::status::*;
use crate::{EdgeId, Fault};

/// Fault: the route needs an element that is gone, down or excluded, or passes a no-transit node.
pub const TP_FAULT_BROKEN: u32 = 1;
/// Fault: the route's edges are all usable, but do not lead from the source to the sink.
pub const TP_FAULT_DISCONNECTED: u32 = 2;
/// Fault: the route lists an edge that it does not need, or lists it twice.
pub const TP_FAULT_SPARE: u32 = 3;
/// Fault: the route costs more than `max_cost`, or than any route may.
pub const TP_FAULT_TOO_DEAR: u32 = 4;
/// Fault: several routes that work occupy the element, or one passes through another's end.
pub const TP_FAULT_SHARED: u32 = 5;
/// Fault: the route has more edges than `max_hops`.
pub const TP_FAULT_TOO_LONG: u32 = 6;

/// One thing that is wrong with a set of routes.
#[repr(C)]
pub struct tp_fault {
    kind: u32,
    /// The route's index; for a shared element, that of its second user.
    route: u32,
    /// Of kind 0 if the fault has none.
    element: tp_element,
}

impl tp_fault {
    fn new(route: usize, fault: Fault) -> Self {
        let none = tp_element { kind: 0, id: 0 };
        let (kind, element) = match fault {
            Fault::Broken { element, .. } => (TP_FAULT_BROKEN, element.into()),
            Fault::Disconnected { .. } => (TP_FAULT_DISCONNECTED, none),
            Fault::Spare { edge, .. } => (TP_FAULT_SPARE, tp_element { kind: TP_EDGE, id: edge.0 }),
            Fault::TooDear { .. } => (TP_FAULT_TOO_DEAR, none),
            Fault::Shared(element) => (TP_FAULT_SHARED, element.into()),
            Fault::TooLong { .. } => (TP_FAULT_TOO_LONG, none),
        };
        Self { kind, route: route as u32, element }
    }
}

/// Checks `query->routes` routes against the network as it is now, and against the query's ends,
/// rule, exclusions and limits, which spare route 0 if the query keeps one. It reads each route's
/// `edges`, in any order, and `length`, and sets its `cost` (UINT32_MAX if it has none). It sets
/// `count` to the number of faults, 0 for sound routes, and copies as many as `capacity` allows. It
/// discards the last answer. Two passes a route. Fails with TP_ERR_BUSY, or as tp_start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_verify(
    router: *mut tp_router,
    query: *const tp_query,
    routes: *const *mut tp_route,
    faults: *mut tp_fault,
    capacity: u32,
    count: *mut u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (router, mut faults) = unsafe { (enter(router)?, List::new(faults, capacity, count)?) };
        // SAFETY: the contract.
        let (routes, is_kept) = unsafe { start(router, query, routes)? };

        // SAFETY: the contract.
        let mut listed = |index: usize| unsafe {
            routes.get(index).and_then(|&route| edges_of(route).ok()).unwrap_or_default()
        };
        let verdict = router.search()?.verify(is_kept, &mut listed, &mut |route, fault| {
            faults.push(tp_fault::new(route, fault));
        });
        router.job = Job::None;
        for (index, &route) in routes.iter().enumerate() {
            // SAFETY: it was checked above.
            unsafe { (*route).cost = verdict.cost(index).unwrap_or(u32::MAX) };
        }
        faults.finish(None::<tp_fault>)
    })
}

/// Checks the query and its routes, and starts it. Returns those, and whether the first is kept.
#[inline(never)] // The query is off the stack while the routes are traced.
unsafe fn start<'call>(
    router: &mut Router,
    query: *const tp_query,
    routes: *const *mut tp_route,
) -> Outcome<(&'call [*mut tp_route], bool)> {
    // SAFETY: passed on from the caller.
    unsafe {
        let query = query::read(query)?;
        let is_kept = !query.keep.is_empty();
        let query = query.for_verifying(query.routes as usize);
        router.check(&query)?;
        let routes = pointers::array(routes, query.routes)?;
        routes.iter().try_for_each(|&route| edges_of(route).map(drop))?;
        router.require_idle()?;
        router.start(&query).map(|()| (routes, is_kept))
    }
}

unsafe fn edges_of<'call>(route: *const tp_route) -> Outcome<&'call [EdgeId]> {
    // SAFETY: passed on from the caller; an `EdgeId` is a transparent `u32`.
    unsafe { pointers::sized(route).and_then(|it| pointers::array(it.edges.cast(), it.length)) }
}
