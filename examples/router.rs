//! A small router. It learns links, plans routes to every destination in time slices, loses a link,
//! fails over at once, and then finds new backups. `c_examples/router.c` is the same in C.

use twinpath::{
    Capacity, Edge, Element, Error, InUse, NodeId, Planner, Progress, Protection, Settings,
};

const SELF: NodeId = NodeId(0);
const NODES: u32 = 7;
const CAPACITY: Capacity = Capacity::new(NODES, ADVERTISED.len() as u32);
const HOPS: u32 = 48;
const SLICE_STEPS: u64 = 100;

/// As a link-state protocol would report them: two nodes and a metric.
#[rustfmt::skip]
const ADVERTISED: [(u32, u32, u32); 10] = [
    (0, 1, 10), (0, 2, 12), (0, 3, 30), (1, 2, 5), (1, 4, 10),
    (2, 5, 10), (3, 5, 15), (4, 5, 8), (3, 4, 25), (5, 6, 10),
];

/// The control task. Its loop does other work between the slices.
fn plan(planner: &mut Planner<'_>) {
    let mut slices = 1;
    while planner.work(SLICE_STEPS) == Progress::Paused {
        slices += 1;
    }
    let changed = std::iter::from_fn(|| planner.next_changed()).count();
    println!("{slices} slices changed {changed} destinations");
}

/// Where a packet to each destination would go. A star marks those that would survive a failure.
fn print_next_hops(when: &str, planner: &Planner<'_>) -> Result<(), Error> {
    print!("{when:11}:");
    for node in 1..NODES {
        let (_, NodeId(next)) = planner.forwarder().next_hop(NodeId(node))?;
        let is_protected = planner.destination(NodeId(node))?.protection == Protection::Protected;
        print!("  {node} via {next}{}", if is_protected { '*' } else { ' ' });
    }
    println!();
    Ok(())
}

fn main() -> Result<(), Error> {
    let mut memory = [0; Planner::memory_size(CAPACITY, HOPS)];
    let mut settings = Settings::new(SELF);
    settings.in_use = InUse::Shortest;
    let mut planner = Planner::new(&mut memory, CAPACITY, HOPS, &settings)?;
    for _ in 0..NODES {
        planner.add_node()?;
    }
    let links =
        ADVERTISED.map(|(a, b, metric)| planner.add_edge(Edge::link(NodeId(a), NodeId(b), metric)));
    plan(&mut planner);
    print_next_hops("at first", &planner)?;

    // The interrupt handler sees the link to node 1 go. No search is needed.
    planner.forwarder().fail(Element::Edge(links[0]?))?;
    print_next_hops("failed over", &planner)?;

    // The control task catches up, so that the next failure finds a backup again.
    plan(&mut planner);
    print_next_hops("replanned", &planner)
}
