//! The parts that this build has, as `build.rs` chooses them. The optimiser drops what a false one
//! guards.

use crate::error::Error;

pub(crate) const HYPERARCS: bool = cfg!(part = "hyperarcs");
pub(crate) const RISKS: bool = cfg!(part = "risks");
pub(crate) const SHARING: bool = cfg!(part = "sharing");
pub(crate) const DIAGNOSIS: bool = cfg!(part = "diagnosis");
/// Min-sum and shortest-first.
pub(crate) const OBJECTIVES: bool = cfg!(part = "objectives");
pub(crate) const SETS: bool = cfg!(part = "sets");
pub(crate) const RPL: bool = cfg!(part = "rpl");
/// What speeds up hard hypergraphs: a first pair of chains, conflict search in rounds, and costs that are
/// repaired after a ban. Like labels it only trades flash for steps, so it comes with them.
pub(crate) const CHAINS: bool = HYPERARCS && cfg!(part = "labels");
/// A pass that ends early by way of the tree, and fewer trials. They come with labels for the same reason.
pub(crate) const SHORTCUTS: bool = cfg!(part = "labels");
pub(crate) const NODE_RISKS: bool = SETS && RISKS;

/// The most routes in one query.
pub(crate) const MAX_ROUTES: usize = if SETS { 8 } else { 2 };

/// Refuses what is `wanted`, if its `part` is not in this build.
pub(crate) fn require(part: bool, wanted: bool) -> Result<(), Error> {
    if part || !wanted { Ok(()) } else { Err(Error::NotBuilt) }
}
