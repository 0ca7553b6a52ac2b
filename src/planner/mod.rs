//! Routes from one source to every destination, kept good while the network changes.
//!
//! The control task owns the [`Planner`]. It shares the [`health`] of each element and the
//! [`pool`] of routes with every [`Forwarder`], and keeps its own [`notes`] on each destination.

mod bounds;
mod changes;
mod forwarder;
mod health;
mod notes;
mod placing;
mod pool;
mod schedule;
mod settings;
mod status;
mod turn;

#[cfg(feature = "ffi")]
pub(crate) use changes::{Change, Edit};
pub use forwarder::{Forwarder, PlannedRoute, RouteId};
#[cfg(feature = "rpl")]
pub(crate) use forwarder::{Reader, Working};
pub use settings::Settings;
pub use status::{Destination, Protection, Usage};

use crate::error::Error;
use crate::lock::Lock;
use crate::memory::{ALIGNMENT_SLACK, Arena, Cell16, Record};
use crate::network::{Capacity, Network};
use crate::search::Engine;
use crate::solver::Solver;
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
pub struct Planner<'m> {
    shared: Forwarder<'m>,
    notes: &'m mut [Note],
    workspace: &'m mut [u8],
    usage: Usage,
    schedule: Schedule,
    gains: Gains,
    settings: Settings,
    network: Network<'m>,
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
        ALIGNMENT_SLACK
            + capacity.nodes as usize * (size_of::<Note>() + size_of::<Record>())
            + capacity.memberships() * size_of::<Record>()
            + hops as usize * size_of::<Cell16>()
            + Health::bytes(capacity)
            + Network::memory_size(capacity)
            + Solver::memory_size(capacity)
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
        if bytes < Self::memory_size(capacity, hops) { Err(Error::MemoryTooSmall) } else { Ok(()) }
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
        let (mut arena, nodes) = (Arena::new(memory), capacity.nodes as usize);
        let (notes, records, groups) =
            (arena.take::<Note>(nodes), arena.share(nodes), arena.share(capacity.memberships()));
        notes.fill(Note::default());
        let pool = Pool::new(records, arena.share(hops as usize));
        let health = Health::new(arena.share(Health::bytes(capacity)), groups, capacity);
        let network = Network::carve(arena.take(Network::memory_size(capacity)), capacity);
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
            usage: Usage::default(),
            schedule: Schedule::default(),
            gains: Gains::default(),
            settings: *settings,
            network,
            engine: Engine::new(),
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
