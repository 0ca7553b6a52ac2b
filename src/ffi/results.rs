//! Reading routes and lists of elements.

use super::pointers::{self, List, Output};
use super::query::tp_element;
use super::router::{enter, tp_router};
use super::status::*;
use crate::{EdgeId, Element, Error, NodeId};

/// List: what the routes share.
pub const TP_SHARED: u32 = 0;
/// List: the elements, of those that the rule covers, that every route needs. It takes TP_DIAGNOSE.
pub const TP_SINGLE_POINTS_OF_FAILURE: u32 = 1;
/// List: after TP_ERR_LABELS_CYCLE, a node on the cycle.
pub const TP_ON_CYCLE: u32 = 2;
/// List: after TP_ERR_KEPT_BROKEN, what the kept route cannot use.
pub const TP_BREAKS_KEPT: u32 = 0x300;

/// A route in the caller's arrays. Start from TP_ROUTE.
#[repr(C)]
pub struct tp_route {
    size: u32,
    /// The length of its longest branch, which for a path is the total of its weights.
    pub(super) cost: u32,
    /// The number of its edges, which is less than the number of nodes in the network.
    pub(super) length: u32,
    /// The room in each array. One that is null is not filled.
    capacity: u32,
    /// The edges, in an order in which they can be followed.
    pub(super) edges: *mut u32,
    /// The node that each edge reaches: the next hop first, and the sink last.
    nodes: *mut u32,
}

pub(super) unsafe fn write_route(
    out: *mut tp_route,
    cost: u32,
    hops: impl ExactSizeIterator<Item = (EdgeId, NodeId)>,
) -> Outcome {
    // SAFETY: passed on from the caller.
    let &tp_route { capacity, edges, nodes, .. } = unsafe { pointers::sized(out)? };
    let length = hops.len() as u32;
    require(length <= capacity || edges.is_null() && nodes.is_null(), TP_ERR_OUTPUT_TOO_SMALL)?;
    // SAFETY: passed on from the caller.
    let (edges, nodes) =
        unsafe { (Output::optional(edges, length)?, Output::optional(nodes, length)?) };
    hops.enumerate().for_each(|(index, (edge, node))| {
        edges.put(index as u32, edge.0);
        nodes.put(index as u32, node.0);
    });
    // SAFETY: `out` was checked above.
    unsafe { ((*out).cost, (*out).length) = (cost, length) };
    Ok(())
}

/// Copies a route of the answer so far; those with ends of their own come in the order asked, and
/// otherwise a kept one is first and the rest are cheapest first. Linear in its length.
/// Fails with TP_ERR_NO_SEARCH, TP_ERR_NO_RESULT or TP_ERR_OUTPUT_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_route(
    router: *const tp_router,
    index: u32,
    route: *mut tp_route,
) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe {
        let search = enter(router)?.search()?;
        let found = search.route(index as usize).ok_or(failure(TP_ERR_NO_RESULT))?;
        write_route(route, found.cost(), found.hops())
    })
}

/// Sets `count` to the length of a list, and copies as much of it as `capacity` allows. Linear in
/// the network. Fails with TP_ERR_OPTION, TP_ERR_NO_SEARCH, TP_ERR_NO_RESULT if the search did not
/// make that list, or as tp_resume did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_get_elements(
    router: *const tp_router,
    list: u32,
    elements: *mut tp_element,
    capacity: u32,
    count: *mut u32,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (router, out) = unsafe { (enter(router)?, List::new(elements, capacity, count)?) };
        match (list, router.search()?.into_answer()) {
            (TP_SHARED, answer) => out.finish(answer?.shared()),
            (TP_SINGLE_POINTS_OF_FAILURE, answer) => {
                out.finish(answer?.single_points_of_failure().ok_or(failure(TP_ERR_NO_RESULT))?)
            }
            (TP_ON_CYCLE, Err(Error::LabelsCycle(node))) => out.finish([Element::Node(node)]),
            (TP_BREAKS_KEPT, Err(Error::KeptBroken(element))) => out.finish([element]),
            (TP_ON_CYCLE | TP_BREAKS_KEPT, _) => Err(failure(TP_ERR_NO_RESULT)),
            _ => Err(failure(TP_ERR_OPTION)),
        }
    })
}
