//! The root of a non-storing RPL mesh (RFC 6550), such as a Wi-SUN border router.
//!
//! A [`Root`] is a [`Planner`] that knows nodes by their addresses. Tell it each node's parents,
//! and its [`Forwarder`] gives source routes. Stacks that lack their own can also use
//! [`Root::take_dao`], [`Root::expire`], [`Forwarder::take_unreachable`] and [`write_header`].
//!
//! Those check every byte, but **authenticate nothing**. The stack must have checked a message's
//! checksum, and that its sender may speak for the nodes that it names.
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

mod config;
mod dao;
mod directory;
mod forwarder;
pub(crate) mod header;
mod parents;
mod unreachable;

use core::net::Ipv6Addr;

pub use config::Config;
pub use dao::Dao;
pub use forwarder::{Forwarder, SourceRoute};
pub use header::write_header;
pub use parents::Parent;

use crate::error::Error;
use crate::ids::NodeId;
use crate::lock::Lock;
use crate::memory::{ALIGNMENT_SLACK, Arena};
use crate::planner::{Destination, Planner, Usage};
use crate::solver::Progress;
use dao::Leases;
use directory::Directory;

/// The root's own node.
const ROOT: u16 = 0;

/// Holds two routes from the root to every node of the mesh.
#[repr(C)] // Saves flash: what is used most lies at short offsets.
pub struct Root<'m> {
    directory: Directory<'m>,
    leases: Leases<'m>,
    instance: u8,
    lifetime_unit: u16,
    planner: Planner<'m>,
}

impl<'m> Root<'m> {
    /// The most parents that one node may have.
    pub const MAX_PARENTS: usize = parents::MOST;

    /// The bytes that [`Root::new`] needs for the sizes of a [`Config`], or 0 if one is too large.
    /// Any further bytes become the label store.
    pub const fn memory_size(nodes: u32, parents: u32, hops: u32) -> usize {
        match Planner::memory_size(config::capacity(nodes, parents), hops) {
            0 => 0,
            planner => planner + Self::own_size(nodes),
        }
    }

    const fn own_size(nodes: u32) -> usize {
        ALIGNMENT_SLACK + (nodes as usize + 1) * (Directory::BYTES_A_NODE + Leases::BYTES_A_NODE)
    }

    /// A root with no nodes below it, in `memory`, which may have any alignment and contents. The
    /// program must provide a [`critical_section`] implementation.
    ///
    /// # Errors
    /// [`Error::BadAddress`], or as [`Planner::new`].
    pub fn new(memory: &'m mut [u8], config: &Config) -> Result<Self, Error> {
        Self::check(memory.len(), config)?;
        let mut root = Self::carve(memory, config, Lock::CRITICAL_SECTION);
        root.add_node(&config.address);
        Ok(root)
    }

    #[inline(always)]
    pub(crate) fn check(bytes: usize, config: &Config) -> Result<(), Error> {
        if !directory::is_allowed(&config.address) {
            return Err(Error::BadAddress);
        }
        let bytes = bytes.saturating_sub(Self::own_size(config.nodes.min(u16::MAX.into())));
        Planner::check(
            bytes,
            config::capacity(config.nodes, config.parents),
            config.hops,
            &config.settings(),
        )
    }

    /// Takes what [`Root::check`] approved, and memory that is zero as far as it needs it. The root's
    /// own node must be added next.
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub(crate) fn carve(memory: &'m mut [u8], config: &Config, lock: Lock) -> Self {
        let (own, rest) =
            memory.split_at_mut_checked(Self::own_size(config.nodes)).unwrap_or_default();
        let (mut arena, capacity) =
            (Arena::new(own), config::capacity(config.nodes, config.parents));
        Self {
            directory: Directory::new(&mut arena, capacity.nodes as usize),
            leases: Leases::new(&mut arena, capacity.nodes as usize),
            instance: config.instance,
            lifetime_unit: config.lifetime_unit,
            planner: Planner::carve(rest, capacity, config.hops, &config.settings(), lock),
        }
    }

    /// As [`Planner::work`].
    pub fn work(&mut self, steps: u64) -> Progress {
        self.planner.work(steps)
    }

    /// A handle for the forwarding path. Any number of them may be in use at once.
    #[inline(always)]
    pub fn forwarder(&self) -> Forwarder<'m> {
        Forwarder { routes: *self.planner.shared(), directory: self.directory }
    }

    /// As [`Planner::destination`].
    ///
    /// # Errors
    /// [`Error::UnknownDestination`] for a node that has not had its parents set.
    pub fn destination(&self, address: Ipv6Addr) -> Result<Destination, Error> {
        self.planner.destination(id(self.directory.find(&address)))
    }

    /// As [`Planner::next_changed`]. A node that was forgotten goes unmentioned if another has
    /// already taken its room.
    pub fn next_changed(&mut self) -> Option<Ipv6Addr> {
        self.planner.next_changed().map(|node| self.directory.address(node.0 as u16))
    }

    /// As [`Planner::usage`].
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
