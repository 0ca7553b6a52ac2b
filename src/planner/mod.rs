//! Routes from one source to every destination, kept good while the network changes.
//!
//! The control task owns the [`Planner`]. It shares the [`health`] of each element and the
//! [`pool`] of routes with every [`Forwarder`], and keeps its own [`notes`] on each destination.

mod bounds;
mod changes;
mod drift;
mod forwarder;
mod health;
mod notes;
mod placing;
mod pool;
mod rating;
mod schedule;
mod settings;
mod status;
mod turn;

#[cfg(any(feature = "ffi", feature = "rpl"))]
pub(crate) use forwarder::Wanted;
#[cfg(feature = "rpl")]
pub(crate) use forwarder::Working;
pub use forwarder::{Forwarder, PlannedRoute, RouteId};
pub use settings::Settings;
pub use status::{Destination, Protection, Usage};

use crate::error::Error;
use crate::lock::Lock;
use crate::memory::{ALIGNMENT_SLACK, Arena, Cell16, Record, clear};
use crate::network::{Capacity, Network};
use crate::search::{Engine, Layout};
use bounds::Gains;
use health::Health;
use notes::Note;
use pool::Pool;
use schedule::Schedule;

/// Holds a pair of routes from one source to every destination, and keeps them good.
///
/// Report changes whenever they come, call [`Planner::work`] from the main loop, and look routes up
/// through a [`Forwarder`]. Sharing is allowed, so whatever can be reached has routes.
///
/// | Promise | Meaning |
/// |---|---|
/// | Never dead | From the moment that an element is reported down, no route through it is served. |
/// | Never dropped | A destination that has a working route keeps one. |
/// | Undisturbed | A failure does not move traffic that it does not touch. |
/// | Good | Once settled, each pair shares the least possible, and costs at most (1 + hold)(1 + epsilon) times the optimum. |
/// | Steady | A working pair that shares the least, and is within 1 + hold of the optimum, stays as it is, in its order. |
/// | Fair | However fast changes come, every destination gets its turn, and those with broken routes go first. |
///
/// ```
/// use twinpath::{Capacity, Edge, Element, NodeId, Planner, Progress, Settings};
///
/// const CAPACITY: Capacity = Capacity::new(3, 3);
/// const HOPS: u32 = 6;
/// let mut memory = [0; Planner::memory_size(CAPACITY, HOPS)];
/// let mut planner = Planner::new(&mut memory, CAPACITY, HOPS, &Settings::new(NodeId(0)))?;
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
#[repr(C)] // Saves flash: what is used most lies at short offsets.
pub struct Planner<'m> {
    shared: Forwarder<'m>,
    schedule: Schedule,
    usage: Usage,
    gains: Gains,
    notes: &'m mut [Note],
    workspace: &'m mut [u8],
    network: Network<'m>,
    settings: Settings,
    engine: Engine,
}

impl<'m> Planner<'m> {
    /// The most hops that a pool can hold.
    pub const MAX_HOPS: u32 = pool::MAX_HOPS;

    /// The bytes that [`Planner::new`] needs for a pool of `hops` hops, summed over all routes, or 0
    /// if either is too large. Any further bytes become the label store.
    pub const fn memory_size(capacity: Capacity, hops: u32) -> usize {
        if !capacity.is_allowed() || hops > Self::MAX_HOPS {
            return 0;
        }
        Self::bytes(capacity, hops)
    }

    #[inline(always)]
    const fn bytes(capacity: Capacity, hops: u32) -> usize {
        ALIGNMENT_SLACK
            + capacity.nodes as usize * (size_of::<Note>() + size_of::<Record>())
            + capacity.memberships() * size_of::<Record>()
            + hops as usize * size_of::<Cell16>()
            + Health::bytes(capacity)
            + capacity.network_bytes()
            + Layout::of_capacity(capacity, 2, false).size()
    }

    /// A planner for an empty network in `memory`, which may have any alignment and contents. The
    /// program must provide a [`critical_section`] implementation.
    ///
    /// # Errors
    /// [`Error::CapacityTooLarge`], [`Error::MemoryTooSmall`], [`Error::NotBuilt`],
    /// [`Error::HopLimitOnHyperarcs`], or [`Error::UnknownNode`] for a source beyond the capacity.
    pub fn new(
        memory: &'m mut [u8],
        capacity: Capacity,
        hops: u32,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Self::check(memory.len(), capacity, hops, settings)?;
        clear(memory, Self::bytes(capacity, hops));
        Ok(Self::carve(memory, capacity, hops, settings, Lock::CRITICAL_SECTION))
    }

    #[inline(always)]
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
        if bytes < Self::bytes(capacity, hops) { Err(Error::MemoryTooSmall) } else { Ok(()) }
    }

    /// Takes what [`Planner::check`] approved, and memory that is zero as far as it needs it.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn carve(
        memory: &'m mut [u8],
        capacity: Capacity,
        hops: u32,
        settings: &Settings,
        lock: Lock,
    ) -> Self {
        let (mut arena, nodes) = (Arena::new(memory), capacity.nodes as usize);
        let (notes, records, groups) = (
            arena.take::<Note>(nodes),
            arena.share(nodes),
            if crate::parts::RISKS { arena.share(capacity.memberships()) } else { &[] },
        );
        let pool = Pool::new(records, arena.share(hops as usize));
        let health = Health::new(arena.share(Health::bytes(capacity)), groups, capacity);
        let network = Network::carve(arena.take(capacity.network_bytes()), capacity);
        let shared = Forwarder {
            lock,
            pool,
            health,
            sides: network.sides(),
            source: settings.source.0 as u16,
        };
        Self {
            shared,
            notes,
            workspace: arena.rest(),
            usage: Usage::NONE,
            schedule: Schedule::IDLE,
            gains: Gains::NONE,
            settings: *settings,
            network,
            engine: Engine::NEW,
        }
    }

    /// A handle for the forwarding path. Any number of them may be in use at once.
    pub fn forwarder(&self) -> Forwarder<'m> {
        self.shared
    }

    /// The network, to read back. A failure that a [`Forwarder`] reported shows here after the next
    /// [`Planner::work`].
    pub fn network(&self) -> &Network<'m> {
        &self.network
    }

    #[cfg(feature = "rpl")]
    pub(crate) fn lock(&self) -> &Lock {
        &self.shared.lock
    }

    #[cfg_attr(for_size, inline(never))]
    fn spend(&mut self, steps: usize) {
        self.usage.steps += steps as u64;
    }

    /// The nodes that have ever been used.
    fn nodes(&self) -> u16 {
        self.network.numbering().nodes() as u16
    }
}

impl core::fmt::Debug for Planner<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Planner").field("network", &self.network).finish_non_exhaustive()
    }
}
