//! Running a search, whole or in slices.

use super::pointers::Output;
use super::query::{self, tp_query};
use super::router::{TP_ROUTER_BYTES, enter, tp_router};
use super::status::*;
use crate::{NodeId, Progress};

/// How good the routes are. Start from TP_ANSWER.
#[repr(C)]
pub struct tp_answer {
    size: u32,
    /// From TP_OPTIMAL to TP_UNKNOWN.
    status: tp_status,
    /// How many routes tp_get_route has: as many as were asked for, or none.
    route_count: u32,
    /// How many elements the routes share.
    shared: u32,
    /// The objective's value, if there are routes.
    cost: u64,
    /// The optimum is not below it.
    lower_bound: u64,
    /// The work done. It is the same on every target.
    steps: u64,
    /// A buffer size that gives the same answer.
    memory: u64,
    /// How many pairs conflict search examined.
    branches: u64,
    /// How many labels the label sweep made.
    labels: u64,
}

/// Answers a query: tp_start, then tp_resume without a limit. It takes a handful of passes on real
/// networks, and never more than `max_steps` and one pass. Fails as those two do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_solve(
    router: *mut tp_router,
    query: *const tp_query,
    answer: *mut tp_answer,
) -> tp_status {
    // SAFETY: the contract.
    unsafe {
        let mut status = report(|| Output::sized(answer).map(drop));
        if status == TP_OK {
            status = tp_start(router, query);
        }
        if status == TP_OK { tp_resume(router, u64::MAX, answer) } else { status }
    }
}

/// Starts a search, paused, in place of any other. Linear in the network, with a scan of the
/// memberships for each excluded risk group. Fails with TP_ERR_OPTION, TP_ERR_UNKNOWN_NODE,
/// TP_ERR_UNKNOWN_EDGE, TP_ERR_SAME_ENDS, TP_ERR_ROUTE_COUNT, TP_ERR_LABELS_RULE,
/// TP_ERR_LABELS_OBJECTIVE or TP_ERR_LABELS_NOT_BUILT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_start(router: *mut tp_router, query: *const tp_query) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { enter(router)?.start(&query::read(query)?).map(drop) })
}

/// Works for `steps` steps and at most one pass more, and writes the answer so far. Returns TP_OK
/// once that is final, and TP_PAUSED before. Slicing changes neither the answer nor its steps.
/// Fails with TP_ERR_NO_SEARCH or TP_ERR_OVERFLOW; with TP_METHOD_LABELS, also with
/// TP_ERR_LABELS_CYCLE or TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_resume(
    router: *mut tp_router,
    steps: u64,
    answer: *mut tp_answer,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (mut router, answer) = unsafe { (enter(router)?, Output::sized(answer)?) };
        let search = router.search()?;
        let progress = search.resume(steps)?;
        write_answer(search, &answer)?;
        require(progress == Progress::Done, TP_PAUSED)
    })
}

#[inline(never)] // Its stack is not needed while the search runs.
fn write_answer(search: &crate::Search<'_>, answer: &Output<tp_answer>) -> Outcome {
    let summary = search.summary()?;
    let written = tp_answer {
        size: size_of::<tp_answer>() as u32,
        status: number_of(summary.status),
        route_count: summary.routes as u32,
        shared: summary.shared,
        cost: summary.cost,
        lower_bound: summary.lower_bound,
        steps: summary.steps,
        memory: (TP_ROUTER_BYTES + summary.memory).next_multiple_of(8) as u64,
        branches: summary.branches,
        labels: summary.labels,
    };
    answer.put(0, written);
    Ok(())
}

/// Starts the last query again for another sink, paused. Without hyperarcs it keeps what depends
/// only on the source, so the same routes take fewer steps. Linear in the network.
/// Fails with TP_ERR_NO_SEARCH, TP_ERR_UNKNOWN_NODE or TP_ERR_SAME_ENDS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_retarget(router: *mut tp_router, sink: u32) -> tp_status {
    // SAFETY: the contract.
    report(|| Ok(unsafe { enter(router)? }.search()?.retarget(NodeId(sink))?))
}

/// Drops the search and its answer, if there is one. Constant time. It has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_abandon(router: *mut tp_router) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { enter(router) }.map(|mut router| router.abandon()))
}
