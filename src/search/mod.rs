//! The searches, and the state that they share.
//!
//! Each search is a state machine whose `advance` does at most one pass over the network, so that
//! a caller can stop between any two. Costs are 64-bit here: no sum of weights reaches
//! [`INFINITE`], so nothing wraps or saturates, and overflow is judged once, on the answer.

pub(crate) mod best;
pub(crate) mod conflict;
pub(crate) mod cuts;
#[cfg_attr(not(feature = "labels"), path = "no_labels.rs")]
pub(crate) mod labels;
pub(crate) mod marks;
pub(crate) mod problem;
mod queue;
pub(crate) mod shortest;
pub(crate) mod suurballe;
pub(crate) mod things;
pub(crate) mod trace;
mod trail;
pub(crate) mod workspace;

/// Above the total of any two routes: each has fewer than 2^15 edges of weight below 2^32.
pub(crate) const INFINITE: u64 = (1 << 48) - 1;
