//! Checking routes that came from elsewhere.

use super::pointers::{self, Output};
use super::query::{self, TP_EDGE, tp_element, tp_query};
use super::results::tp_route;
use super::router::{enter, tp_router};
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
/// Fault: both routes work, and both occupy the element.
pub const TP_FAULT_SHARED: u32 = 5;

/// One thing that is wrong with a set of routes.
#[repr(C)]
pub struct tp_fault {
    kind: u32,
    /// The route's index; for a shared element, that of the later route.
    route: u32,
    /// Of kind 0 if the fault has none.
    element: tp_element,
}

impl From<Fault> for tp_fault {
    fn from(fault: Fault) -> Self {
        let none = tp_element { kind: 0, id: 0 };
        let (kind, route, element) = match fault {
            Fault::Broken { route, element } => (TP_FAULT_BROKEN, route, element.into()),
            Fault::Disconnected { route } => (TP_FAULT_DISCONNECTED, route, none),
            Fault::Spare { route, edge } => {
                (TP_FAULT_SPARE, route, tp_element { kind: TP_EDGE, id: edge.0 })
            }
            Fault::TooDear { route } => (TP_FAULT_TOO_DEAR, route, none),
            Fault::Shared(element) => (TP_FAULT_SHARED, 1, element.into()),
        };
        Self { kind, route: route as u32, element }
    }
}

/// Checks `query->routes` routes against the network as it is now, and against the query's ends,
/// rule, exclusions and cost limit. It reads each route's `edges`, in any order, and `length`, and
/// sets its `cost` (UINT32_MAX if it has none). It sets `count` to the number of faults, 0 for
/// sound routes, and copies as many as `capacity` allows. It discards the last answer. Two passes
/// a route. Fails with TP_ERR_BUSY, or as tp_start.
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
        let (mut router, query) = unsafe { (enter(router)?, query::read(query)?) };
        // SAFETY: the contract.
        let (faults, count) = unsafe { (Output::array(faults, capacity)?, Output::one(count)?) };
        let mut lists: [&[EdgeId]; 2] = [&[]; 2];
        let lists = lists.get_mut(..query.routes as usize).ok_or(Failure(TP_ERR_ROUTE_COUNT))?;
        // SAFETY: the contract.
        let routes = unsafe { pointers::array(routes, query.routes)? };
        for (list, &route) in lists.iter_mut().zip(routes) {
            // SAFETY: the contract; an `EdgeId` is a transparent `u32`.
            *list = unsafe {
                pointers::sized(route)
                    .and_then(|route| pointers::array(route.edges.cast(), route.length))?
            };
        }
        router.require_idle()?;

        let mut found = 0_u32;
        let verdict =
            router.start(&query.for_verifying(lists.len()))?.verify(lists, &mut |fault| {
                faults.put(found, fault.into());
                found = found.saturating_add(1);
            });
        router.abandon();
        count.put(0, found);
        for (index, &route) in routes.iter().enumerate() {
            // SAFETY: it was checked above.
            unsafe { (*route).cost = verdict.cost(index).unwrap_or(u32::MAX) };
        }
        Ok(())
    })
}
