//! The root of a non-storing RPL mesh (RFC 6550), such as a Wi-SUN border router.
//!
//! A [`Root`] is a [`Planner`] that knows nodes by their addresses. Tell it each node's parents, and
//! its [`Forwarder`] at once gives source routes by the preferred ones. [`Root::work`] puts a disjoint
//! pair behind each.
//!
//! Stacks that lack their own code for messages can use [`Root::take_dao_from`], [`write_ack`],
//! [`Forwarder::take_unreachable`] and [`write_header`]. Those check every byte, but **authenticate
//! nothing**. The stack must have checked a message's checksum, and that it is from its sender.
//!
//! ```
//! use core::net::Ipv6Addr;
//! use twinpath::Progress;
//! use twinpath::rpl::{Config, Parent, Root};
//!
//! let [root, left, right, lamp] = [1, 2, 3, 4].map(|id| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id));
//! const NODES: u32 = 3;
//! let mut memory = [0; Root::memory_size(NODES, 2 * NODES, 12)];
//! let mut mesh = Root::new(&mut memory, &Config::new(root, NODES, 2 * NODES, 12))?;
//! mesh.set_parents(lamp, &[Parent::new(left, 0), Parent::new(right, 1)])?;
//! mesh.set_parents(left, &[Parent::new(root, 0)])?;
//! mesh.set_parents(right, &[Parent::new(root, 0)])?;
//! while mesh.work(500) == Progress::Paused {}
//!
//! mesh.forwarder().fail_link(left, lamp)?;
//! let mut hops = [Ipv6Addr::UNSPECIFIED; 8];
//! let route = mesh.forwarder().route(lamp, &mut hops)?;
//! assert_eq!(route.hops, [right, lamp]);
//! # Ok::<(), twinpath::Error>(())
//! ```

mod changes;
mod config;
mod dao;
mod directory;
mod expiry;
mod forwarder;
mod leaf_table;
mod leaves;
mod links;
mod listing;
mod marks;
mod parents;
mod reports;
mod sorted;
mod stamp;
mod table;
mod target;
mod timers;
pub(crate) mod wire;

use core::net::Ipv6Addr;

pub use changes::Change;
pub(crate) use changes::ChangeKind;
pub use config::Config;
pub use dao::Dao;
pub use forwarder::{Forwarder, SourceRoute};
pub use parents::Parent;
pub use target::{Link, LinkState, Target};
pub use wire::ack::write_ack;
pub use wire::header::write_header;

use crate::error::Error;
use crate::ids::NodeId;
use crate::lock::Lock;
use crate::memory::Arena;
use crate::planner::shared::{News, Role};
use crate::planner::{Census, Destination, InUse, Planner, Usage};
use crate::solver::Progress;
use directory::Directory;
use leaf_table::Leaves;
use timers::Countdown;

/// The root's own node.
const ROOT: u16 = 0;

/// The root of a mesh, which holds a route to every node, and a disjoint pair behind it.
///
/// A call that changes parents gives the node, and all below it, their new routes before it returns.
/// That takes about one [pass](Planner#promises) if it moves a node that has children, and mostly far
/// less. A cheaper route than one that still works waits for [`Root::work`].
///
/// ```
/// use core::net::Ipv6Addr;
/// use twinpath::rpl::{Config, Parent, Root};
/// use twinpath::{Progress, Protection};
///
/// let [root, relay, lamp] = [1, 2, 3].map(|id| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id));
/// let mut memory = [0; Root::memory_size(2, 3, 6)];
/// let mut mesh = Root::new(&mut memory, &Config::new(root, 2, 3, 6))?;
/// mesh.set_parents(relay, &[Parent::new(root, 0)])?;
/// mesh.set_parents(lamp, &[Parent::new(root, 0), Parent::new(relay, 1)])?;
/// while mesh.work(500) == Progress::Paused {}
/// assert_eq!(mesh.destination(lamp)?.protection, Protection::Protected);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[repr(C)] // Saves flash: what is used most lies at short offsets.
pub struct Root<'m> {
    directory: Directory<'m>,
    leaves: Leaves<'m>,
    /// One for each arc, or none if nothing is retried.
    link_timers: &'m [Countdown],
    instance: u8,
    /// Whether the change that is under way has retired arcs.
    has_retired: bool,
    /// Whether a target has gone, and has lost its place before the stack was told.
    has_lost_track: bool,
    lifetime_unit: u16,
    retry_after: u16,
    default_metric: u32,
    planner: Planner<'m>,
}

impl<'m> Root<'m> {
    /// The most parents that one node may have.
    pub const MAX_PARENTS: usize = target::MOST_LINKS;

    /// Gives the bytes that [`Root::new`] needs for a root without room for leaves, or 0 if a size is
    /// too large. [`Config::memory_size`] counts leaves too.
    pub const fn memory_size(nodes: u32, parents: u32, hops: u32) -> usize {
        Config::new(Ipv6Addr::UNSPECIFIED, nodes, parents, hops).memory_size()
    }

    /// Makes a root with no nodes below it in `memory`, which may have any alignment and contents. The
    /// program must provide a [`critical_section`] implementation.
    ///
    /// # Errors
    /// [`Error::BadAddress`], [`Error::CapacityTooLarge`], [`Error::MemoryTooSmall`] or
    /// [`Error::NotBuilt`].
    #[cfg(part = "sharing")]
    pub fn new(memory: &'m mut [u8], config: &Config) -> Result<Self, Error> {
        Self::check(memory.len(), config)?;
        let mut root = Self::carve(memory, config, Lock::CRITICAL_SECTION);
        root.start(&config.address, config.planning.in_use);
        Ok(root)
    }

    pub(crate) fn check(bytes: usize, config: &Config) -> Result<(), Error> {
        if !wire::is_allowed(&config.address) {
            return Err(Error::BadAddress);
        }
        config.capacity().check()?;
        let bytes = bytes.saturating_sub(config.own_bytes(config.link_timers()));
        Planner::check(bytes, config.capacity(), config.hops, &config.settings())
    }

    /// Takes what [`Root::check`] approved. [`Root::start`] must follow.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn carve(memory: &'m mut [u8], config: &Config, lock: Lock) -> Self {
        let own_bytes = config.own_bytes(config.link_timers());
        let (own, rest) = memory.split_at_mut_checked(own_bytes).unwrap_or_default();
        let mut arena = Arena::new(own);
        let capacity = config.capacity();
        Self {
            directory: Directory::carve(&mut arena, capacity.nodes as usize),
            link_timers: arena.share(config.link_timers()),
            leaves: Leaves::carve(&mut arena, config.leaves.into()),
            instance: config.instance,
            has_retired: false,
            has_lost_track: false,
            lifetime_unit: config.lifetime_unit,
            retry_after: config.retry_after,
            default_metric: config.default_metric,
            planner: Planner::carve(rest, capacity, config.hops, &config.settings(), lock),
        }
    }

    /// Adds the root's own node.
    pub(crate) fn start(&mut self, address: &Ipv6Addr, in_use: InUse) {
        self.planner.take_role(if in_use == InUse::Held {
            Role::RootByRank
        } else {
            Role::RootByCost
        });
        self.add_node(address);
    }

    /// Works on the routes for about `steps` steps, and says whether there is more to do.
    /// It may overrun by two passes more than [`Planner::work`] does.
    ///
    /// Whenever all routes to a node are distrusted, this trusts the nearest
    /// [last resort](LinkState::LastResort) above it again.
    pub fn work(&mut self, steps: u64) -> Progress {
        let end = self.planner.steps().saturating_add(steps);
        // The planner would soon put another route on trial, and so hide that all were distrusted.
        if self.planner.shared().health.has(News::Distrust) {
            self.try_last_resort();
        }
        loop {
            let start = self.planner.steps();
            let progress = self.planner.work(end.saturating_sub(start));
            let has_just_settled = progress == Progress::Done && self.planner.steps() > start;
            if !(has_just_settled && self.try_last_resort()) {
                return progress;
            }
        }
    }

    /// Returns whether there was one.
    fn try_last_resort(&mut self) -> bool {
        self.planner.last_resort_above_distrust().map(|arc| self.revive(arc)).is_some()
    }

    /// Gives a handle for the forwarding path. Any number of them may be in use at once.
    pub fn forwarder(&self) -> Forwarder<'m> {
        Forwarder { routes: *self.planner.shared(), directory: self.directory, leaves: self.leaves }
    }

    /// Says how a destination stands now, as [`Planner::destination`] does. A leaf stands as its router
    /// does.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] unless the address is that of a node that has had its parents set,
    /// or is in a leaf or a prefix that such a node serves.
    pub fn destination(&self, address: Ipv6Addr) -> Result<Destination, Error> {
        self.planner.destination(id(self.forwarder().server_of(&address)?.node))
    }

    /// Counts the routers in each state, as [`Planner::census`] does. Leaves are not counted.
    pub fn census(&self) -> Census {
        self.planner.census()
    }

    /// Gives a router whose routes or state may have changed, as [`Planner::next_changed`] does. A node
    /// that was forgotten goes unmentioned if another has already taken its room, and leaves always do.
    /// For changes to the table itself, see [`Root::next_target_change`].
    pub fn next_changed(&mut self) -> Option<Ipv6Addr> {
        self.planner.next_changed().map(|node| self.directory.address(node.0 as u16))
    }

    /// Says how much work and memory the root has used, as [`Planner::usage`] does.
    pub fn usage(&self) -> Usage {
        self.planner.usage()
    }
}

fn id(node: u16) -> NodeId {
    NodeId(node.into())
}

impl core::fmt::Debug for Root<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Root")
            .field("address", &self.directory.address(ROOT))
            .finish_non_exhaustive()
    }
}
