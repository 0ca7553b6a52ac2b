//! How a root is set up.

use core::net::Ipv6Addr;

use super::directory::Directory;
use super::leaf_table::Leaves;
use super::timers::Countdown;
use super::{ROOT, id};
use crate::memory::ALIGNMENT_SLACK;
use crate::network::Capacity;
use crate::planner::{InUse, Planner, Settings};

/// The address, sizes and settings of a [`Root`](super::Root). Start from [`Config::new`], and set the
/// fields that should differ.
///
/// ```
/// use core::net::Ipv6Addr;
/// use twinpath::rpl::{Config, Root};
///
/// let mut config = Config::new(Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, 1), 100, 200, 1200);
/// config.leaves = 20;
/// config.retry_after = 300;
/// assert!(config.memory_size() > Root::memory_size(100, 200, 1200));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The root's own address, which is also the DODAGID.
    pub address: Ipv6Addr,
    /// The most nodes besides the root, counting those that are known only as parents, and the root's
    /// further addresses.
    pub nodes: u32,
    /// The most parents, summed over all nodes.
    pub parents: u32,
    /// The size of the pool: the hops of all routes together. If it is too small, nodes go without a
    /// backup, and only the census tells.
    pub hops: u32,
    /// The RPLInstanceID that [`Root::take_dao_from`](super::Root::take_dao_from) accepts. The default is
    /// 0. A DAO of any other is an [`Error::ForeignMessage`](crate::Error::ForeignMessage), as a forged one is.
    pub instance: u8,
    /// The seconds in a unit of a DAO's lifetime, as the root's DIOs say. The default is 60.
    pub lifetime_unit: u16,
    /// The most leaves and prefixes. The default is none. See [`Config::memory_size`].
    pub leaves: u16,
    /// The seconds after which [`Root::expire`](super::Root::expire) trusts a failed link or a distrusted
    /// route again. With the default, 0, they wait for the node's next DAO.
    pub retry_after: u16,
    /// What a link costs until it is given a [metric](super::Root::set_metric), beside its parent's
    /// preference, which is added. The default is 1. With metrics, make it that of a middling link, or a
    /// new link is far cheaper than its siblings.
    pub default_metric: u32,
    /// The rule, the tolerances and the limits. Its source and `serves_all` are not used.
    ///
    /// With the default `in_use`, packets go by preferred parents. [`InUse::Shortest`] sends them the
    /// cheapest way over all parents: see [`Root::set_metric`](super::Root::set_metric).
    pub planning: Settings,
}

impl Config {
    /// Makes a configuration for node-disjoint pairs to every node, with no room for leaves.
    pub const fn new(address: Ipv6Addr, nodes: u32, parents: u32, hops: u32) -> Self {
        let planning = Settings::new(crate::NodeId(0));
        Self {
            address,
            nodes,
            parents,
            hops,
            instance: 0,
            lifetime_unit: 60,
            leaves: 0,
            retry_after: 0,
            default_metric: 1,
            planning,
        }
    }

    /// Gives the bytes that [`Root::new`](super::Root::new) needs, or 0 if a size is too large. Any
    /// further bytes become the label store.
    pub const fn memory_size(&self) -> usize {
        match Planner::memory_size(self.capacity(), self.hops) {
            0 => 0,
            planner => planner + self.own_bytes(self.parents as usize),
        }
    }

    /// Release 0.2 gave links no timers, so they take room only if they are wanted.
    pub(super) const fn link_timers(&self) -> usize {
        if self.retry_after > 0 { self.parents as usize } else { 0 }
    }

    /// What the root takes beside its planner.
    pub(super) const fn own_bytes(&self, link_timers: usize) -> usize {
        ALIGNMENT_SLACK
            + self.capacity().nodes as usize * Directory::BYTES_A_NODE
            + self.leaves as usize * Leaves::BYTES_A_LEAF
            + link_timers * size_of::<Countdown>()
    }

    /// A parent is an arc to its child, since some relays forward only to their own children.
    pub(super) const fn capacity(&self) -> Capacity {
        Capacity::new(self.nodes.saturating_add(1), self.parents)
    }

    /// A node is served once it has named its own parents. Packets always take the tree's routes.
    pub(super) fn settings(&self) -> Settings {
        Settings { source: id(ROOT), serves_all: false, in_use: InUse::Shortest, ..self.planning }
    }
}
