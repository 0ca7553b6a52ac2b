//! What is asked.

use crate::query::Epsilon;

/// A request for a pair. Start from [`Request::new`], and set the fields that should differ.
///
/// An id is any number by which the stack knows a node: an index, an address or an EUI-64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Request<'a> {
    /// The node at which the routes start.
    pub source: u64,
    /// The node at which the routes end.
    pub destination: u64,
    /// A route that has just failed, as the nodes that it reaches; the source may come before them.
    /// It only orders the pair: the route that overlaps it least comes first, and one that equals it
    /// is left out. It need not be in the table any more.
    pub failed: &'a [u64],
    /// How far above the optimum the answer may be. The default is 1%.
    pub epsilon: Epsilon,
    /// The work budget, for the walk and the search together. The walk takes a step for each entry of
    /// a list and for its end, and never overruns. The search overruns by a pass, or else until it has
    /// its first routes: about three passes, and more under a hop limit.
    pub max_steps: u64,
    /// The most edges that a route may have.
    pub max_hops: Option<u32>,
}

impl Request<'_> {
    /// The default [`Request::max_steps`], with which the largest network can be walked and searched.
    pub const DEFAULT_MAX_STEPS: u64 = 1_000_000;

    /// Asks for the pair that shares the least, with its dearer route within 1% of the best possible.
    pub const fn new(source: u64, destination: u64) -> Self {
        Self {
            source,
            destination,
            failed: &[],
            epsilon: Epsilon::DEFAULT,
            max_steps: Self::DEFAULT_MAX_STEPS,
            max_hops: None,
        }
    }
}
