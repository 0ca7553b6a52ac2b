//! Two disjoint routes, with the slower one as fast as possible.
#![no_std]
#![cfg_attr(not(test), deny(clippy::panic, clippy::unwrap_used, clippy::expect_used))]

mod error;
#[cfg(feature = "ffi")]
mod ffi;
mod ids;
mod log;
mod memory;
mod network;
mod query;
mod search;
mod solver;
mod table;

pub use error::Error;
pub use ids::{EdgeId, Element, NodeId};
pub use network::{Capacity, Edge, Network};
pub use query::{Epsilon, Method, Objective, Query, Rule};
pub use solver::{Answer, Fault, Progress, Route, Search, Solver, Status, Verdict};
pub use table::{RouteTable, TableRoute};
