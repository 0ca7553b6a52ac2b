//! How a root is set up.

use core::net::Ipv6Addr;

use super::{ROOT, id};
use crate::network::Capacity;
use crate::planner::Settings;

/// Start from [`Config::new`], and set the fields that should differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The root's own address, which is also the DODAGID.
    pub address: Ipv6Addr,
    /// The most nodes besides the root, counting those that are known only as parents.
    pub nodes: u32,
    /// The most parents, summed over all nodes.
    pub parents: u32,
    /// The size of the pool: the hops of all routes together.
    pub hops: u32,
    /// For [`Root::take_dao`](super::Root::take_dao): the RPLInstanceID. The default is 0.
    pub instance: u8,
    /// For the same: the seconds in a unit of lifetime, as the root's DIOs say. The default is 60.
    pub lifetime_unit: u16,
    /// The rule, the tolerances and the limits. Its source and `serves_all` are not used.
    pub planning: Settings,
}

impl Config {
    /// Node-disjoint pairs to every node.
    pub const fn new(address: Ipv6Addr, nodes: u32, parents: u32, hops: u32) -> Self {
        let planning = Settings::new(crate::NodeId(0));
        Self { address, nodes, parents, hops, instance: 0, lifetime_unit: 60, planning }
    }

    /// A node is served once it has named its own parents.
    pub(super) fn settings(&self) -> Settings {
        Settings { source: id(ROOT), serves_all: false, ..self.planning }
    }
}

/// A parent is an arc to its child, since some relays forward only to their own children.
pub(super) const fn capacity(nodes: u32, parents: u32) -> Capacity {
    Capacity::new(nodes.saturating_add(1), parents)
}
