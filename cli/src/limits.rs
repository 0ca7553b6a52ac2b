//! Refuses a network that the library cannot hold, and names the limit.

use anyhow::{Result, ensure};
use twinpath::{Capacity, Error, Network};

use crate::engine;
use crate::topology::Topology;

/// How many nodes or entries a file may list, of which `--where` may keep few enough for the library.
pub const MOST_LISTED: u32 = 1 << 20;

/// It counts what edges with several heads will add.
pub fn check(topology: &Topology) -> Result<()> {
    let has = engine::capacity(topology);
    let most = Capacity::MAX;
    check_counts(topology.nodes.len(), topology.edges.len())?;
    let forks = || topology.edges.iter().filter(|edge| !edge.other_heads.is_empty());
    let nodes = topology.nodes.len() + forks().count();
    let edges = topology.edges.len() + forks().map(|edge| edge.heads().count()).sum::<usize>();
    check_one("nodes, where an edge with several heads counts as one too", nodes, most.nodes)?;
    check_one("edges, where each of an edge's several heads counts as one too", edges, most.edges)?;
    check_one("tails of hyperarcs", has.tails as usize, most.tails)?;
    check_one("memberships of risk groups", topology.risks().count(), most.risks)?;
    ensure!(Network::memory_size(has) > 0, Error::CapacityTooLarge);
    Ok(())
}

/// Stops a parser as soon as the file is known to be too large.
pub fn check_counts(nodes: usize, edges: usize) -> Result<()> {
    check_one("nodes", nodes, Capacity::MAX.nodes)?;
    check_one("edges", edges, Capacity::MAX.edges)
}

/// The same for a file whose entries have yet to be paired and filtered.
pub fn check_listed(what: &str, count: usize) -> Result<()> {
    ensure!(
        count <= MOST_LISTED as usize,
        "the file is too large: it lists more than the limit of {MOST_LISTED} {what}"
    );
    Ok(())
}

pub fn check_one(what: &str, count: usize, most: u32) -> Result<()> {
    ensure!(
        count <= most as usize,
        "the network is too large: it has more than the limit of {most} {what}"
    );
    Ok(())
}
