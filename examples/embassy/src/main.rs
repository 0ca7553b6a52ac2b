//! The planner in an Embassy task, and failover from an interrupt, on a ring of eight nodes.
//!
//! A timer stands in for the radio's interrupt. It loses the link in use, and must at once get a
//! way round. The task then plans, mends the link, and waits for the next loss.
#![no_std]
#![no_main]
#![deny(unsafe_code)]

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::exception;
use cortex_m_semihosting::{debug, hprintln};
use embassy_executor::Spawner;
use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::signal::Signal;
use panic_semihosting as _;
use static_cell::ConstStaticCell;
use twinpath::{
    Capacity, Edge, EdgeId, Element, Error, Forwarder, InUse, NodeId, Planner, Progress,
    Protection, Settings,
};

const NODES: u32 = 8;
const CAPACITY: Capacity = Capacity::new(NODES, NODES);
const HOPS: u32 = NODES * NODES;
const SLICE_STEPS: u64 = 200;

static MEMORY: ConstStaticCell<[u8; Planner::memory_size(CAPACITY, HOPS)]> =
    ConstStaticCell::new([0; _]);
/// A packet for the interrupt to send, and the link that it then lost.
static PACKET: Signal<CriticalSectionRawMutex, (Forwarder<'static>, NodeId)> = Signal::new();
static LOST: Signal<CriticalSectionRawMutex, EdgeId> = Signal::new();

#[exception]
fn SysTick() {
    if let Some((forwarder, destination)) = PACKET.try_take() {
        LOST.signal(fail_over(forwarder, destination).unwrap());
    }
}

fn fail_over(forwarder: Forwarder<'_>, destination: NodeId) -> Result<EdgeId, Error> {
    let (lost, NodeId(before)) = forwarder.next_hop(destination)?;
    forwarder.fail(Element::Edge(lost))?;
    let (_, NodeId(after)) = forwarder.next_hop(destination)?;
    assert_ne!(before, after);
    hprintln!("to {}: via {}, then via {}", destination.0, before, after);
    Ok(lost)
}

/// Other tasks run between the slices.
async fn settle(planner: &mut Planner<'_>) {
    while planner.work(SLICE_STEPS) == Progress::Paused {
        embassy_futures::yield_now().await;
    }
}

async fn plan() -> Result<(), Error> {
    let mut settings = Settings::new(NodeId(0));
    settings.in_use = InUse::Shortest;
    let mut planner = Planner::new(MEMORY.take(), CAPACITY, HOPS, &settings)?;
    for _ in 0..NODES {
        planner.add_node()?;
    }
    for node in 0..NODES {
        planner.add_edge(Edge::link(NodeId(node), NodeId((node + 1) % NODES), 10))?;
    }
    for destination in (1..NODES).map(NodeId) {
        settle(&mut planner).await;
        assert_eq!(planner.destination(destination)?.protection, Protection::Protected);
        PACKET.signal((planner.forwarder(), destination));
        let lost = LOST.wait().await;
        settle(&mut planner).await;
        assert_eq!(planner.destination(destination)?.protection, Protection::OneRoute);
        planner.set_edge_up(lost, true)?;
    }
    Ok(())
}

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let mut timer = cortex_m::Peripherals::take().unwrap().SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(25_000);
    timer.enable_interrupt();
    timer.enable_counter();

    plan().await.unwrap();
    hprintln!("every destination failed over in the interrupt");
    debug::exit(debug::EXIT_SUCCESS);
}
