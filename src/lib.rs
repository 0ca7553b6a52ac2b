//! Disjoint routes, with the slowest as fast as possible: without `std`, a heap, recursion or
//! panics, on ordinary networks and on B-hypergraphs.
//!
//! A router starts at [`Planner`], which keeps a pair to every destination while the network
//! changes, and fails over through a [`Forwarder`]. A stack that keeps its own table can ask for a
//! backup [`on_demand`] instead. Routers that forward [`hop_by_hop`] get segment lists and loop-free
//! backups.
//!
//! # Single queries
//!
//! Build a [`Network`] in memory that you lend, describe what you want in a [`Query`], and give
//! both to a [`Solver`]. The problem is NP-hard and the work is bounded, so each [`Answer`] has a
//! [`Status`] and a lower bound that say how good it is.
//!
//! ```
//! use std::sync::Mutex; // In firmware, any cell that lends a `&mut`.
//! use twinpath::{Capacity, Edge, Network, Query, Solver, Status};
//!
//! const CAPACITY: Capacity = Capacity::new(3, 3);
//! const FOR_NETWORK: usize = Network::memory_size(CAPACITY);
//! const TOTAL: usize = FOR_NETWORK + Solver::memory_size(CAPACITY);
//! static MEMORY: Mutex<[u8; TOTAL]> = Mutex::new([0; TOTAL]);
//!
//! let mut memory = MEMORY.lock().unwrap();
//! let (for_network, for_solver) = memory.split_at_mut(FOR_NETWORK);
//! let mut network = Network::new(for_network, CAPACITY)?;
//! let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
//! for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
//!     network.add_edge(Edge::link(one, other, weight))?;
//! }
//!
//! let mut solver = Solver::new(for_solver);
//! let answer = solver.solve(&network, &Query::new(a, c))?;
//! assert_eq!(answer.status(), Status::Optimal);
//! assert!(answer.routes().map(|route| route.cost()).eq([5, 7]));
//! # Ok::<(), twinpath::Error>(())
//! ```
//!
//! [`Solver::start`] runs a search in time slices, [`Solver::verify`] checks routes that came from
//! elsewhere, and a [`RouteTable`] hands routes to the forwarding path.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `labels` (default) | The label sweep, for networks with very many nearly equal pairs, and speed-ups for hard hypergraphs |
//! | `sets` (default) | More than two routes, other ends, hop limits, kept routes, and risk groups on nodes |
//! | `rpl` | The module `rpl`, for the root of a non-storing RPL mesh |
//! | `defmt` | `defmt::Format` on the public types, and a few debug events for each search |
//! | `ffi` | The functions of `include/twinpath.h`, for a crate that builds its own C archive |
//! | `c-runtime` | `ffi`, and the panic handler and logger that a stand-alone archive needs |
//! | `header` | Generates the C headers anew, with cbindgen |
//!
//! A build can leave out any of the first three, or `hyperarcs`, `risks`, `sharing`, `diagnosis` or
//! `objectives`: name them, with commas, in the environment variable `TWINPATH_WITHOUT`. A call that
//! needs one then gives [`Error::NotBuilt`]. Without `sharing` there is no [`Planner::new`], and
//! without `rpl` its module is gone.

#![no_std]
#![cfg_attr(
    not(all(feature = "ffi", part = "rpl", part = "sharing")),
    allow(
        dead_code,
        unused_imports,
        reason = "what only a left-out part calls stays in the source"
    )
)]
#![cfg_attr(not(test), deny(clippy::panic, clippy::unwrap_used, clippy::expect_used))]

mod error;
#[cfg(feature = "ffi")]
mod ffi;
pub mod hop_by_hop;
mod ids;
mod lock;
mod log;
mod memory;
mod network;
pub mod on_demand;
mod parts;
mod planner;
mod query;
#[cfg(part = "rpl")]
pub mod rpl;
mod search;
mod shortest;
mod solver;
mod table;
#[cfg(feature = "test-hooks")]
#[doc(hidden)]
pub mod test_hooks;

pub use error::Error;
pub use ids::{EdgeId, Element, NodeId};
pub use network::{Capacity, Edge, EdgeView, Network, NodeView};
pub use planner::{
    Census, Destination, Forwarder, InUse, PlannedRoute, Planner, Protection, RouteId, Settings,
    Usage,
};
pub use query::{Ends, Epsilon, Method, Objective, Query, Rule};
pub use solver::{Answer, Fault, Progress, Route, Search, Solver, Status, Verdict};
pub use table::{RouteTable, TableRoute};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
