//! Routes from one source to every destination, kept good while the network changes.
//!
//! The control task owns the [`Planner`]. What a [`Forwarder`] needs as well is in [`shared`], and can
//! be written only under the lock. The rest is in parts, each of which owns its state and uses only
//! those above it:
//!
//! | Part | Job |
//! |---|---|
//! | [`searcher`] | The network and the engine |
//! | [`destinations`] | Where each destination stands, and the room for its routes |
//! | [`tree`] | Gives every node a route in one pass |
//! | [`bounds`] | Keeps proofs alive through changes, so that few need a new search |
//! | [`turn`] | Searches for one destination's pair, or for a route that is not distrusted |
//! | [`schedule`], [`fairness`] | Choose the next job |
//!
//! No part calls for another's work. Each returns or notes what has happened, and [`work`] acts on that.
//! [`changes`], [`news`] and `root` turn what the planner is told into the effects that it takes.

mod bounds;
mod changes;
mod destinations;
mod effect;
mod fairness;
mod forwarder;
#[cfg(feature = "test-hooks")]
mod invariants;
mod news;
mod planned_route;
mod root;
mod schedule;
mod searcher;
mod settings;
pub(crate) mod shared;
mod status;
mod tree;
mod turn;
mod work;

pub use forwarder::Forwarder;
pub use planned_route::{PlannedRoute, RouteId};
pub use settings::{InUse, Settings};
pub use status::{Census, Destination, Protection, Usage};

use crate::error::Error;
use crate::lock::Lock;
use crate::memory::{ALIGNMENT_SLACK, Arena};
use crate::network::{Capacity, Network};
use crate::search::Layout;
use bounds::Bounds;
use destinations::{Destinations, Notes};
use schedule::Schedule;
use searcher::Searcher;
use shared::Shared;
use tree::Tree;
pub(crate) use tree::ranks::Tag;
use turn::Turn;

/// A planner that holds a route from one source to every destination, with a disjoint pair behind it,
/// and keeps them good.
///
/// Report changes whenever they come, call [`Planner::work`] from the main loop, and look routes up
/// through a [`Forwarder`]. Sharing is allowed, so whatever can be reached has routes.
///
/// ```
/// use twinpath::{Capacity, Edge, Element, InUse, NodeId, Planner, Progress, Settings};
///
/// const CAPACITY: Capacity = Capacity::new(3, 3);
/// const HOPS: u32 = 6;
/// let mut memory = [0; Planner::memory_size(CAPACITY, HOPS)];
/// let mut settings = Settings::new(NodeId(0));
/// settings.in_use = InUse::Shortest;
/// let mut planner = Planner::new(&mut memory, CAPACITY, HOPS, &settings)?;
/// let (here, relay, there) = (planner.add_node()?, planner.add_node()?, planner.add_node()?);
/// let direct = planner.add_edge(Edge::link(here, there, 5))?;
/// planner.add_edge(Edge::link(here, relay, 4))?;
/// planner.add_edge(Edge::link(relay, there, 3))?;
/// while planner.work(500) == Progress::Paused {}
///
/// let forwarder = planner.forwarder(); // For an interrupt handler, or another core.
/// assert_eq!(forwarder.next_hop(there)?, (direct, there));
/// forwarder.fail(Element::Edge(direct))?;
/// assert_eq!(forwarder.next_hop(there)?.1, relay);
/// # Ok::<(), twinpath::Error>(())
/// ```
///
/// # Promises
///
/// They hold wherever an interrupt or another core reports a failure. A *pass* is as many steps as the
/// network has had nodes and edges at the most.
///
/// | Promise | Meaning |
/// |---|---|
/// | Never dead | No route is served through an element that has been reported down. |
/// | Never dropped | A destination that has a working route keeps one. |
/// | Routed first | Within five passes of a change, all that can be reached has a route, however full the pool is. Routes that need a hyperarc may take longer. |
/// | Undisturbed | A failure moves only the traffic that it touches. |
/// | Good | Once settled, each pair shares the least possible, and costs at most (1 + hold)(1 + epsilon) times the optimum. |
/// | Steady | A working pair that shares the least, and is within 1 + hold of the optimum, stays. |
/// | Shortest | Under [`InUse::Shortest`], the route in use settles within 1 + hold of the shortest, and stays while that holds at each of its nodes. |
/// | Keeps trying | Once all of a destination's routes are distrusted, it gets one that is unlike them. While reports go on, no way is left out for good. |
/// | Told | Whoever reads each destination that [`Planner::next_changed`] gives ends up knowing every route and state. |
/// | Fair | However fast changes come, every destination gets its turn, and those with broken routes go first. |
/// | Bounded | A slice overruns by at most ten passes, and four more for each hop of a hop limit. A change takes at most one, unless it needs the id of an edge that was just removed. |
#[repr(C)] // What is used most lies at short offsets, which saves flash.
pub struct Planner<'m> {
    schedule: Schedule,
    tree: Tree,
    bounds: Bounds<'m>,
    turn: Turn,
    destinations: Destinations<'m>,
    searcher: Searcher<'m>,
}

impl<'m> Planner<'m> {
    /// The most hops that a pool can hold.
    pub const MAX_HOPS: u32 = shared::MAX_HOPS;

    /// Gives the bytes that [`Planner::new`] needs for a pool of `hops` hops, summed over all routes,
    /// or 0 if either is too large. Any further bytes become the label store.
    ///
    /// A pool that is too small gives no error, but leaves destinations without a backup.
    /// [`Census::cramped`] counts them.
    pub const fn memory_size(capacity: Capacity, hops: u32) -> usize {
        if !capacity.is_allowed() || hops > Self::MAX_HOPS {
            return 0;
        }
        Self::least_bytes(capacity, hops) + Shared::cost_bytes(capacity)
    }

    /// Release 0.2 asked for no more than this, so its buffers lack the room for hyperpaths' costs.
    const fn least_bytes(capacity: Capacity, hops: u32) -> usize {
        ALIGNMENT_SLACK
            + Shared::bytes(capacity, hops)
            + capacity.nodes as usize * Notes::BYTES_A_NODE
            + Bounds::bytes(capacity)
            + capacity.network_bytes()
            + Layout::of_capacity(capacity, 2, false).size()
    }

    /// Makes a planner for an empty network in `memory`, which may have any alignment and contents.
    /// The program must provide a [`critical_section`] implementation.
    ///
    /// # Errors
    /// [`Error::CapacityTooLarge`], [`Error::MemoryTooSmall`], [`Error::NotBuilt`],
    /// [`Error::HopLimitOnHyperarcs`], or [`Error::UnknownNode`] for a source beyond the capacity.
    #[cfg(part = "sharing")]
    pub fn new(
        memory: &'m mut [u8],
        capacity: Capacity,
        hops: u32,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Self::check(memory.len(), capacity, hops, settings)?;
        Ok(Self::carve(memory, capacity, hops, settings, Lock::CRITICAL_SECTION))
    }

    pub(crate) fn check(
        bytes: usize,
        capacity: Capacity,
        hops: u32,
        settings: &Settings,
    ) -> Result<(), Error> {
        if hops > Self::MAX_HOPS {
            return Err(Error::CapacityTooLarge);
        }
        capacity.check()?;
        settings.check(capacity)?;
        let needed = match settings.in_use {
            InUse::Held => Self::least_bytes(capacity, hops),
            InUse::Shortest => Self::memory_size(capacity, hops),
        };
        if bytes < needed { Err(Error::MemoryTooSmall) } else { Ok(()) }
    }

    /// Takes what [`Planner::check`] approved.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn carve(
        memory: &'m mut [u8],
        capacity: Capacity,
        hops: u32,
        settings: &Settings,
        lock: Lock,
    ) -> Self {
        let has_costs = crate::parts::HYPERARCS
            && capacity.tails > 0
            && memory.len() >= Self::memory_size(capacity, hops);
        let (for_network, rest) =
            memory.split_at_mut_checked(capacity.network_bytes()).unwrap_or_default();
        let network = Network::carve(for_network, capacity);
        let mut arena = Arena::new(rest);
        let shared =
            Shared::carve(&mut arena, network.sides(), capacity, hops, has_costs, settings, lock);
        Self {
            destinations: Destinations::new(
                shared,
                Notes::carve(&mut arena, capacity.nodes as usize),
            ),
            bounds: Bounds::carve(&mut arena, capacity),
            searcher: Searcher::new(network, arena.rest(), *settings),
            tree: Tree::EMPTY,
            schedule: Schedule::default(),
            turn: Turn::NONE,
        }
    }

    /// Gives a handle for the forwarding path. Any number of them may be in use at once.
    pub fn forwarder(&self) -> Forwarder<'m> {
        Forwarder(*self.shared())
    }

    /// Gives the network, to read back. A failure that a [`Forwarder`] reported shows here after the
    /// next [`Planner::work`].
    pub fn network(&self) -> &Network<'m> {
        &self.searcher.network
    }

    pub(crate) fn shared(&self) -> &Shared<'m> {
        &self.destinations.shared
    }

    /// All the work so far.
    pub(crate) fn steps(&self) -> u64 {
        self.searcher.steps.0 + self.destinations.steps()
    }
}

impl core::fmt::Debug for Planner<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Planner").field("network", self.network()).finish_non_exhaustive()
    }
}
