//! Firmware in Rust. It has its own panic handler and no allocator, so it builds only if twinpath
//! brings in neither `std` nor `alloc`.
#![no_std]

use twinpath::{Capacity, Edge, Error, Network, Query, Solver};

const CAPACITY: Capacity = Capacity::new(4, 5);

fn slower_route() -> Result<Option<u64>, Error> {
    let mut for_network = [0; Network::memory_size(CAPACITY)];
    let mut network = Network::new(&mut for_network, CAPACITY)?;
    let [s, a, b, t] =
        [network.add_node()?, network.add_node()?, network.add_node()?, network.add_node()?];
    for (one, other, weight) in [(s, a, 1), (a, b, 1), (b, t, 1), (s, b, 4), (a, t, 5)] {
        network.add_edge(Edge::link(one, other, weight))?;
    }
    Ok(Solver::new(&mut [0; Solver::memory_size(CAPACITY)])
        .solve(&network, &Query::new(s, t))?
        .cost())
}

#[unsafe(no_mangle)]
extern "C" fn cost_from_rust() -> u64 {
    slower_route().ok().flatten().unwrap_or(0)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// The host's `core` is built for unwinding and names this symbol. Nothing calls it.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
