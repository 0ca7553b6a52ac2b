//! The numbers that C sees. None of them ever changes.

use core::ffi::c_char;
use core::num::NonZeroI32;

use crate::{Error, Status};

/// A result. Errors are negative. TP_OPTIMAL to TP_UNKNOWN appear only in an answer.
pub type tp_status = i32;

/// The revision of this interface, which is counted apart from the releases. A library serves its own
/// and all earlier ones.
pub const TP_VERSION: u32 = 4;

/// Success.
pub const TP_OK: i32 = 0;
/// The slice is used up, and there is more to do.
pub const TP_PAUSED: i32 = 1;
/// All entries have been handed over.
pub const TP_DONE: i32 = 2;
/// No routes are better: the cost equals the lower bound.
pub const TP_OPTIMAL: i32 = 10;
/// The cost is at most 1 + epsilon times the lower bound.
pub const TP_WITHIN_EPSILON: i32 = 11;
/// The routes are valid, and the best found before the budget ran out.
pub const TP_UNPROVEN: i32 = 12;
/// Proven: the sink can be reached, but not by routes that meet the query.
pub const TP_NO_PAIR: i32 = 13;
/// Proven: no route reaches the sink.
pub const TP_UNREACHABLE: i32 = 14;
/// The budget ran out before either routes or a proof were found.
pub const TP_UNKNOWN: i32 = 15;
/// A pointer is null.
pub const TP_ERR_NULL: i32 = -1;
/// A pointer is not aligned for its type, or a buffer not to 8 bytes.
pub const TP_ERR_MISALIGNED: i32 = -2;
/// The handle did not come from an init function, is of another kind, or its buffer was moved.
pub const TP_ERR_HANDLE: i32 = -3;
/// A struct's `size` is not one that this library knows.
pub const TP_ERR_STRUCT_SIZE: i32 = -4;
/// The header is newer than the library.
pub const TP_ERR_VERSION: i32 = -5;
/// A kind, rule, objective, method, flag, size or truth value is out of range.
pub const TP_ERR_OPTION: i32 = -6;
/// A search is paused: finish it or abandon it first.
pub const TP_ERR_BUSY: i32 = -7;
/// No search has been started since the network last changed.
pub const TP_ERR_NO_SEARCH: i32 = -8;
/// There is no such route or list, or no changed destination.
pub const TP_ERR_NO_RESULT: i32 = -9;
/// The route has more edges than the caller's arrays have room for.
pub const TP_ERR_OUTPUT_TOO_SMALL: i32 = -10;
/// The network already has nodes.
pub const TP_ERR_NOT_EMPTY: i32 = -11;
/// The node was never added, or has been removed.
pub const TP_ERR_UNKNOWN_NODE: i32 = -12;
/// The edge was never added, or has been removed.
pub const TP_ERR_UNKNOWN_EDGE: i32 = -13;
/// The source is the sink.
pub const TP_ERR_SAME_ENDS: i32 = -14;
/// A hyperarc has no tails.
pub const TP_ERR_NO_TAILS: i32 = -15;
/// A hyperarc has more than 64 tails.
pub const TP_ERR_TOO_MANY_TAILS: i32 = -16;
/// No room for another node.
pub const TP_ERR_NODES_FULL: i32 = -17;
/// No room for another edge.
pub const TP_ERR_EDGES_FULL: i32 = -18;
/// No room for the hyperarc's tails.
pub const TP_ERR_TAILS_FULL: i32 = -19;
/// No room for the risk groups.
pub const TP_ERR_RISKS_FULL: i32 = -20;
/// Above 65,534 nodes, 32,767 edges, 65,535 tails or 65,535 risk memberships.
pub const TP_ERR_CAPACITY: i32 = -21;
/// The buffer is too small.
pub const TP_ERR_MEMORY_TOO_SMALL: i32 = -22;
/// The number of routes is not 1 to 8, does not suit the ends or the kept route, or is above 2 and
/// more than the buffer has room for.
pub const TP_ERR_ROUTE_COUNT: i32 = -23;
/// The answer has a route that costs more than 2^32 - 2.
pub const TP_ERR_OVERFLOW: i32 = -24;
/// With hyperarcs, labels need an acyclic network; tp_get_elements names a node on the cycle.
pub const TP_ERR_LABELS_CYCLE: i32 = -25;
/// Labels do not handle risk groups.
pub const TP_ERR_LABELS_RULE: i32 = -26;
/// Labels do not handle shortest-first.
pub const TP_ERR_LABELS_OBJECTIVE: i32 = -27;
/// The library was built without labels.
pub const TP_ERR_LABELS_NOT_BUILT: i32 = -28;
/// The table has no such destination, or the planner does not serve it.
pub const TP_ERR_UNKNOWN_DESTINATION: i32 = -29;
/// The routes do not fit an entry of the table, or a source routing header.
pub const TP_ERR_ROUTES_TOO_LONG: i32 = -30;
/// The table already holds 16 failures.
pub const TP_ERR_FAILURES_FULL: i32 = -31;
/// The library was built without the part that was asked for.
pub const TP_ERR_NOT_BUILT: i32 = -32;
/// A hop limit needs a network without hyperarcs.
pub const TP_ERR_HOP_LIMIT_ON_HYPERARCS: i32 = -33;
/// The kept route needs an element that it cannot use; tp_get_elements names it.
pub const TP_ERR_KEPT_BROKEN: i32 = -34;
/// The kept edges do not lead from the source to the sink, or have one to spare.
pub const TP_ERR_KEPT_NOT_A_ROUTE: i32 = -35;
/// Labels handle only a pair with common ends, no hop limit and no kept route.
pub const TP_ERR_LABELS_SET: i32 = -36;
/// Nothing is in the risk group.
pub const TP_ERR_UNKNOWN_RISK: i32 = -37;
/// No working route to the destination is known.
pub const TP_ERR_NO_ROUTE: i32 = -38;
/// A planner's source cannot be removed.
pub const TP_ERR_SOURCE_IS_FIXED: i32 = -39;
/// An address is multicast or unspecified, is the root's where a node's should be, or comes twice
/// among a node and its parents.
pub const TP_ERR_BAD_ADDRESS: i32 = -40;
/// A node has more than 8 parents.
pub const TP_ERR_TOO_MANY_PARENTS: i32 = -41;
/// A message is cut short, too long, or breaks its format.
pub const TP_ERR_MALFORMED_MESSAGE: i32 = -42;
/// A DAO has a path sequence that is older than the one known.
pub const TP_ERR_STALE_MESSAGE: i32 = -43;
/// A message is of another kind, or is about another instance, DODAG or sender. So it need not be
/// forged: if every DAO gets this, compare its fifth byte with the root's `instance`.
pub const TP_ERR_FOREIGN_MESSAGE: i32 = -44;
/// A DAO would leave a node with no parents but nodes that are below it.
pub const TP_ERR_PARENT_LOOP: i32 = -45;
/// There is no room for another leaf or prefix.
pub const TP_ERR_LEAVES_FULL: i32 = -46;
/// Segments and hop-by-hop backups need a network without hyperarcs.
pub const TP_ERR_HYPERARCS: i32 = -47;
/// The network has a cycle of forwarding weight 0, round which a packet could go for ever.
pub const TP_ERR_ZERO_CYCLE: i32 = -48;
/// A medium stands where a router must: at the end of a route, or next to another medium.
pub const TP_ERR_MEDIUM: i32 = -49;
/// A packet cannot follow the edges from the source, in their order.
pub const TP_ERR_NOT_A_ROUTE: i32 = -50;

/// Protection: no route, or two that share, and it is not yet proven that there is no better.
pub const TP_PROTECTION_UNPROVEN: i32 = 0x400;
/// Protection: two working routes that are disjoint under the rule. Unless that has risks, they may
/// still share a risk group.
pub const TP_PROTECTION_PROTECTED: i32 = 0x401;
/// Protection: two working routes, which share as little as any can.
pub const TP_PROTECTION_SHARING: i32 = 0x402;
/// Protection: one working route. There is no other, or that is broken, distrusted, not found yet, or had
/// no room.
pub const TP_PROTECTION_ONE_ROUTE: i32 = 0x403;
/// Protection: it is proven that no route within the hop limit exists.
pub const TP_PROTECTION_UNREACHABLE: i32 = 0x404;

/// The name of each status from TP_OK downwards. One string takes half the flash of a table.
const ERROR_NAMES: &str = "ok\0\
    null\0misaligned\0handle\0struct-size\0version\0option\0busy\0no-search\0no-result\0\
    output-too-small\0not-empty\0unknown-node\0unknown-edge\0same-ends\0no-tails\0\
    too-many-tails\0nodes-full\0edges-full\0tails-full\0risks-full\0capacity\0\
    memory-too-small\0route-count\0overflow\0labels-cycle\0labels-rule\0labels-objective\0\
    labels-not-built\0unknown-destination\0routes-too-long\0failures-full\0\
    not-built\0hop-limit-on-hyperarcs\0kept-broken\0kept-not-a-route\0labels-set\0\
    unknown-risk\0no-route\0source-is-fixed\0bad-address\0too-many-parents\0\
    malformed-message\0stale-message\0foreign-message\0parent-loop\0leaves-full\0\
    hyperarcs\0zero-cycle\0medium\0not-a-route\0";
const ANSWER_NAMES: &str = "optimal\0within-epsilon\0unproven\0no-pair\0unreachable\0unknown\0";
const PROTECTION_NAMES: &str = "unproven\0protected\0sharing\0one-route\0unreachable\0";

/// Call it with TP_VERSION. Constant time. Fails with TP_ERR_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn tp_check_version(version: u32) -> tp_status {
    if (1..=TP_VERSION).contains(&version) { TP_OK } else { TP_ERR_VERSION }
}

/// A constant name for a status or a protection, such as "no-pair", or "invalid" for any other
/// number. Constant time. It cannot fail.
#[unsafe(no_mangle)]
pub extern "C" fn tp_status_name(status: tp_status) -> *const c_char {
    let (names, index) = match status {
        ..=TP_OK => (ERROR_NAMES, status.unsigned_abs()),
        TP_PAUSED | TP_DONE => ("paused\0done\0", (status - TP_PAUSED) as u32),
        TP_PROTECTION_UNPROVEN.. => (PROTECTION_NAMES, (status - TP_PROTECTION_UNPROVEN) as u32),
        _ => (ANSWER_NAMES, status.wrapping_sub(TP_OPTIMAL) as u32),
    };
    let mut rest = names.as_bytes();
    let mut to_skip = index;
    while let ([byte, after @ ..], 1..) = (rest, to_skip) {
        rest = after;
        to_skip -= u32::from(*byte == 0);
    }
    if rest.is_empty() { c"invalid".as_ptr() } else { rest.as_ptr().cast() }
}

/// Why a call failed. It is never `TP_OK`, so an `Outcome` without a value is just a status.
#[derive(Clone, Copy)]
pub(super) struct Failure(NonZeroI32);

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) fn failure(status: tp_status) -> Failure {
    Failure(NonZeroI32::new(status).unwrap_or(NonZeroI32::MIN))
}

/// Runs the body of an exported function.
pub(super) fn report(body: impl FnOnce() -> Outcome) -> tp_status {
    body().map_or_else(|Failure(status)| status.get(), |()| TP_OK)
}

pub(super) fn require(holds: bool, otherwise: tp_status) -> Outcome {
    if holds { Ok(()) } else { Err(failure(otherwise)) }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        failure(match error {
            Error::UnknownNode => TP_ERR_UNKNOWN_NODE,
            Error::UnknownEdge => TP_ERR_UNKNOWN_EDGE,
            Error::SameEnds => TP_ERR_SAME_ENDS,
            Error::NoTails => TP_ERR_NO_TAILS,
            Error::TooManyTails => TP_ERR_TOO_MANY_TAILS,
            Error::NodesFull => TP_ERR_NODES_FULL,
            Error::EdgesFull => TP_ERR_EDGES_FULL,
            Error::TailsFull => TP_ERR_TAILS_FULL,
            Error::RisksFull => TP_ERR_RISKS_FULL,
            Error::CapacityTooLarge => TP_ERR_CAPACITY,
            Error::MemoryTooSmall => TP_ERR_MEMORY_TOO_SMALL,
            Error::RouteCount => TP_ERR_ROUTE_COUNT,
            Error::Overflow => TP_ERR_OVERFLOW,
            Error::LabelsCycle(_) => TP_ERR_LABELS_CYCLE,
            Error::LabelsRule => TP_ERR_LABELS_RULE,
            Error::LabelsObjective => TP_ERR_LABELS_OBJECTIVE,
            Error::LabelsNotBuilt => TP_ERR_LABELS_NOT_BUILT,
            Error::UnknownDestination => TP_ERR_UNKNOWN_DESTINATION,
            Error::RoutesTooLong => TP_ERR_ROUTES_TOO_LONG,
            Error::FailuresFull => TP_ERR_FAILURES_FULL,
            Error::OutputTooSmall => TP_ERR_OUTPUT_TOO_SMALL,
            Error::NotBuilt => TP_ERR_NOT_BUILT,
            Error::HopLimitOnHyperarcs => TP_ERR_HOP_LIMIT_ON_HYPERARCS,
            Error::KeptBroken(_) => TP_ERR_KEPT_BROKEN,
            Error::KeptNotARoute => TP_ERR_KEPT_NOT_A_ROUTE,
            Error::LabelsSet => TP_ERR_LABELS_SET,
            Error::UnknownRisk => TP_ERR_UNKNOWN_RISK,
            Error::NoRoute => TP_ERR_NO_ROUTE,
            Error::SourceIsFixed => TP_ERR_SOURCE_IS_FIXED,
            Error::BadAddress => TP_ERR_BAD_ADDRESS,
            Error::TooManyParents => TP_ERR_TOO_MANY_PARENTS,
            Error::MalformedMessage => TP_ERR_MALFORMED_MESSAGE,
            Error::StaleMessage => TP_ERR_STALE_MESSAGE,
            Error::ForeignMessage => TP_ERR_FOREIGN_MESSAGE,
            Error::ParentLoop => TP_ERR_PARENT_LOOP,
            Error::LeavesFull => TP_ERR_LEAVES_FULL,
            Error::HopByHopOnHyperarcs => TP_ERR_HYPERARCS,
            Error::ZeroCycle(_) => TP_ERR_ZERO_CYCLE,
            Error::MisplacedMedium(_) => TP_ERR_MEDIUM,
            Error::NotARoute => TP_ERR_NOT_A_ROUTE,
        })
    }
}

pub(super) fn number_of(status: Status) -> tp_status {
    match status {
        Status::Optimal => TP_OPTIMAL,
        Status::WithinEpsilon => TP_WITHIN_EPSILON,
        Status::Unproven => TP_UNPROVEN,
        Status::NoPair => TP_NO_PAIR,
        Status::Unreachable => TP_UNREACHABLE,
        Status::Unknown => TP_UNKNOWN,
    }
}
