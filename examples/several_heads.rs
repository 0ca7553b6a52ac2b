//! `water power -> hydrogen oxygen 4` and `-> oxygen 9`, for routes that start with water and power.

use twinpath::{Capacity, Edge, Error, Network, Query, Solver};

/// Finds two disjoint ways to have oxygen.
pub fn main() -> Result<(), Error> {
    const CAPACITY: Capacity = Capacity::new(4, 4);
    let mut memory = [0; Network::memory_size(CAPACITY)];
    let mut network = Network::new(&mut memory, CAPACITY)?;
    let start = network.add_node()?;
    let fork = network.add_node()?;
    let hydrogen = network.add_node()?;
    let oxygen = network.add_node()?;
    network.add_edge(Edge::arc(start, fork, 4))?; // Both tails are sources.
    network.add_edge(Edge::arc(start, oxygen, 9))?; // It had no tails.
    for head in [hydrogen, oxygen] {
        network.add_edge(Edge::arc(fork, head, 0))?;
    }

    let mut workspace = [0; Solver::memory_size(CAPACITY)];
    let mut solver = Solver::new(&mut workspace);
    assert_eq!(solver.solve(&network, &Query::new(start, oxygen))?.cost(), Some(9));
    Ok(())
}
