//! Shortest routes: the layer below the searches, of which it knows nothing.
//!
//! Costs are 64-bit from here on. No sum of weights reaches [`INFINITE`], so nothing wraps or
//! saturates, and overflow is judged once, on the answer.

mod acyclic;
mod dijkstra;
mod hop_limit;
pub(crate) mod marks;
mod paths;
mod queue;
mod trace;

pub(crate) use acyclic::{Acyclic, Table};
pub(crate) use dijkstra::{Dijkstra, Direction, Tolls, Visit};
pub(crate) use hop_limit::Request;
pub(crate) use paths::{Extents, Paths, reverse};
pub(crate) use queue::{Entry, Queue, SETTLED};

/// Above the total of any two routes: each has fewer than 2^15 edges of weight below 2^32.
pub(crate) const INFINITE: u64 = (1 << 48) - 1;

/// Where a route starts and ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Terminals {
    pub source: u16,
    pub sink: u16,
}
