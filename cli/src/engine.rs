//! Lends memory to the library, and builds a topology in it.

use anyhow::{Result, ensure};
use twinpath::{Capacity, Edge, Network, Solver};

use crate::topology::Topology;

/// The label store when the user does not say. Pages that are never touched cost nothing.
const DEFAULT_LABEL_BYTES: usize = 64 << 20;

/// The exact room that `topology` takes.
pub fn capacity(topology: &Topology) -> Capacity {
    let count = |items: usize| u32::try_from(items).unwrap_or(u32::MAX);
    let edges = &topology.edges;
    Capacity::new(count(topology.nodes.len()), count(edges.len()))
        .with_tails(count(
            edges.iter().map(|edge| edge.tails.len()).filter(|&tails| tails > 1).sum(),
        ))
        .with_risks(count(edges.iter().map(|edge| edge.risks.len()).sum()))
}

/// The fewest bytes that hold the network and a search without labels.
pub fn least_memory(capacity: Capacity) -> usize {
    Network::memory_size(capacity) + Solver::memory_size(capacity)
}

pub struct Memory(Vec<u8>);

impl Memory {
    pub fn new(topology: &Topology, bytes: Option<usize>) -> Result<Self> {
        let least = least_memory(capacity(topology));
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
        }
        for edge in &topology.edges {
            let shape = match edge.back {
                Some(back) => Edge::asymmetric_link(edge.tails[0], edge.head, edge.weight, back),
                None => Edge::hyperarc(&edge.tails, edge.head, edge.weight),
            };
            network.add_edge(shape.with_risks(&edge.risks))?;
        }
        Ok((network, Solver::new(for_solver)))
    }
}
