//! Lends memory to the library, and builds a topology in it.

use anyhow::{Result, ensure};
use twinpath::{Capacity, Network, Solver};

use crate::topology::Topology;

/// The label store when the user does not say. Pages that are never touched cost nothing.
const DEFAULT_LABEL_BYTES: usize = 64 << 20;

/// The exact room that `topology` takes.
pub fn capacity(topology: &Topology) -> Capacity {
    let count = |items: usize| u32::try_from(items).unwrap_or(u32::MAX);
    let edges = &topology.edges;
    let tails = topology.edges.iter().map(|edge| edge.tails.len());
    Capacity::new(count(topology.nodes.len()), count(edges.len()))
        .with_tails(count(tails.filter(|&tails| tails > 1).sum()))
        .with_risks(count(edges.iter().map(|edge| edge.risks.len()).sum()))
        .with_node_risks(count(topology.nodes.iter().map(|node| node.risks.len()).sum()))
}

/// The room for risk groups in a network's export for C. That table serves every rule, so it may have
/// more of them than a search under one rule does.
#[derive(Clone, Copy)]
pub struct Exported(Capacity);

impl Exported {
    /// `file` is as it was read.
    pub fn new(file: &Topology) -> Self {
        let mut table = file.clone();
        table.enforce_for_any_rule();
        Self(capacity(&table))
    }

    /// The room that firmware needs for the export of `plain`, if the library can hold that at all.
    pub fn capacity(self, plain: &Topology) -> Capacity {
        let own = capacity(plain);
        let widened = own.with_risks(self.0.risks).with_node_risks(self.0.node_risks);
        if Network::memory_size(widened) > 0 { widened } else { own }
    }
}

/// The fewest bytes that hold the network and a search without labels.
pub fn least_memory(capacity: Capacity) -> usize {
    Network::memory_size(capacity) + Solver::memory_size(capacity)
}

pub struct Memory(Vec<u8>);

impl Memory {
    pub fn new(topology: &Topology, bytes: Option<usize>) -> Result<Self> {
        Self::for_routes(topology, None, bytes)
    }

    pub fn without_labels(topology: &Topology) -> Self {
        Self(vec![0; least_memory(capacity(topology))])
    }

    /// `set` is the number of routes, if they are more than two or have ends of their own.
    pub fn for_routes(topology: &Topology, set: Option<u32>, bytes: Option<usize>) -> Result<Self> {
        let capacity = capacity(topology);
        let for_set =
            |routes| Network::memory_size(capacity) + Solver::memory_size_for_set(capacity, routes);
        let least = set.map_or(least_memory(capacity), for_set);
        let bytes = bytes.unwrap_or(least + DEFAULT_LABEL_BYTES);
        ensure!(
            bytes >= least,
            "--memory {bytes} is too small: this network needs at least {least} bytes"
        );
        Ok(Self(vec![0; bytes]))
    }

    pub fn load(&mut self, topology: &Topology) -> Result<(Network<'_>, Solver<'_>)> {
        let capacity = capacity(topology);
        let (for_network, for_solver) = self.0.split_at_mut(Network::memory_size(capacity));
        let mut network = Network::new(for_network, capacity)?;
        for node in &topology.nodes {
            let id = network.add_node()?;
            network.set_transit(id, !node.no_transit)?;
            network.set_medium(id, node.is_medium)?;
            network.set_node_risks(id, &node.risks)?;
        }
        for edge in &topology.edges {
            network.add_edge(edge.for_library())?;
        }
        Ok((network, Solver::new(for_solver)))
    }
}
