//! Running a search, whole or in slices.

use super::pointers::Output;
use super::query::{self, tp_query};
use super::router::{Job, buffer_size, enter, tp_router};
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
    /// How much the routes share: each element counts once for every user after its first.
    shared: u32,
    /// The objective's value, if there are routes.
    cost: u64,
    /// The optimum is not below it.
    lower_bound: u64,
    /// The work done. It is the same on every target.
    steps: u64,
    /// A buffer size that gives the same answer.
    memory: u64,
    /// How many sets of routes conflict search examined.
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
/// TP_ERR_LABELS_OBJECTIVE, TP_ERR_LABELS_SET, TP_ERR_LABELS_NOT_BUILT, TP_ERR_NOT_BUILT,
/// TP_ERR_HOP_LIMIT_ON_HYPERARCS or TP_ERR_MEMORY_TOO_SMALL. A kept route takes two passes, and fails
/// with TP_ERR_KEPT_BROKEN or TP_ERR_KEPT_NOT_A_ROUTE, which do end the previous search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_start(router: *mut tp_router, query: *const tp_query) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { enter(router)?.start(&query::read(query)?) })
}

/// Works for `steps` steps and at most one pass more (under a hop limit, one over the nodes near
/// the route for each pair of hops), and writes the answer so far. Returns TP_OK once that is
/// final, and TP_PAUSED before. Slicing changes neither the answer nor its steps. Fails with
/// TP_ERR_NO_SEARCH or TP_ERR_OVERFLOW; with TP_METHOD_LABELS, also with TP_ERR_LABELS_CYCLE or
/// TP_ERR_MEMORY_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_resume(
    router: *mut tp_router,
    steps: u64,
    answer: *mut tp_answer,
) -> tp_status {
    report(|| {
        // SAFETY: the contract.
        let (router, answer) = unsafe { (enter(router)?, Output::sized(answer)?) };
        let mut search = router.search()?;
        let progress = search.resume(steps)?;
        write_answer(&search, &answer)?;
        require(progress == Progress::Done, TP_PAUSED)
    })
}

#[inline(never)] // Its stack is not needed while the search runs.
fn write_answer(search: &crate::Search<'_>, answer: &Output<tp_answer>) -> Outcome {
    let found = search.answer()?;
    let written = tp_answer {
        size: size_of::<tp_answer>() as u32,
        status: number_of(found.status()),
        route_count: found.routes().len() as u32,
        shared: found.shared_count(),
        cost: found.cost().unwrap_or(0),
        lower_bound: found.lower_bound(),
        steps: found.steps(),
        memory: buffer_size(found.memory()) as u64,
        branches: found.branches(),
        labels: found.labels(),
    };
    answer.set(written);
    Ok(())
}

/// Starts the last query again for another sink, paused. Without hyperarcs it keeps what depends
/// only on the source, so the same routes take fewer steps. Linear in the network.
/// Fails with TP_ERR_NO_SEARCH, TP_ERR_UNKNOWN_NODE, TP_ERR_SAME_ENDS, or
/// TP_ERR_KEPT_NOT_A_ROUTE if the query keeps a route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_retarget(router: *mut tp_router, sink: u32) -> tp_status {
    // SAFETY: the contract.
    report(|| Ok(unsafe { enter(router)? }.search()?.retarget(NodeId(sink))?))
}

/// Drops the search and its answer, if there is one. Constant time. It has no failures of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_abandon(router: *mut tp_router) -> tp_status {
    // SAFETY: the contract.
    report(|| unsafe { enter(router) }.map(|router| router.job = Job::None))
}
