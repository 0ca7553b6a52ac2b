//! The C interface. It only checks and converts; the doc comments become `include/twinpath.h`.
//!
//! Every exported function has the same safety contract, the "Trusted" paragraph at the top of
//! that header. Each `unsafe` block here that says "the contract" relies on it.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

// The header follows this order.
mod status;

mod pointers;

mod router;

/// cbindgen:ignore
mod change;

mod network;

mod read_back;

mod query;

mod search;

mod results;

mod verify;

mod on_demand;

mod hop_by_hop;

mod hooks;

mod planner;

mod forwarding;

mod table;

/// cbindgen:ignore
#[cfg(part = "rpl")]
mod rpl;

/// cbindgen:ignore
#[cfg(all(feature = "c-runtime", panic = "abort"))]
mod runtime;
