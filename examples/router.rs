//! A small router. It learns links, computes routes to every destination in time slices, loses a
//! link, fails over at once, and then recomputes. `c_examples/router.c` is the same in C.

use twinpath::{
    Capacity, Edge, Element, Error, Network, NodeId, Progress, Query, RouteTable, Solver,
};

const SELF: NodeId = NodeId(0);
const NODES: u32 = 7;
const CAPACITY: Capacity = Capacity::new(NODES, ADVERTISED.len() as u32);
const SLICE_STEPS: u64 = 25;

/// As a link-state protocol would report them: two nodes and a metric.
#[rustfmt::skip]
const ADVERTISED: [(u32, u32, u32); 10] = [
    (0, 1, 10), (0, 2, 12), (0, 3, 30), (1, 2, 5), (1, 4, 10),
    (2, 5, 10), (3, 5, 15), (4, 5, 8), (3, 4, 25), (5, 6, 10),
];

static TABLE: RouteTable<{ NODES as usize }, 16> = RouteTable::new();

fn compute_routes(network: &Network<'_>, solver: &mut Solver<'_>) -> Result<(), Error> {
    let mut query = Query::new(SELF, NodeId(1));
    query.allow_sharing = true; // Node 6 hangs on one link, and still needs a route.

    let (mut search, mut slices) = (solver.start(network, &query)?, 0);
    for destination in 1..NODES {
        search.retarget(NodeId(destination))?;
        loop {
            slices += 1; // The main loop does its other work here.
            if search.resume(SLICE_STEPS)? == Progress::Done {
                break;
            }
        }
        TABLE.publish(destination as usize, search.answer()?.routes())?;
    }
    println!("computed in {slices} slices");
    Ok(())
}

/// What the forwarding path would do for a packet to each destination.
fn print_next_hops(when: &str) {
    print!("{when:11}:");
    for destination in 1..NODES as usize {
        match TABLE.route(destination).and_then(|route| Some((route.hops().next()?, route.cost())))
        {
            Some(((_, NodeId(next)), cost)) => print!("  {destination} via {next} ({cost})"),
            None => print!("  {destination} unreachable"),
        }
    }
    println!();
}

fn main() -> Result<(), Error> {
    let mut for_network = [0; Network::memory_size(CAPACITY)];
    let mut for_solver = [0; Solver::memory_size(CAPACITY)];
    let mut network = Network::new(&mut for_network, CAPACITY)?;
    let mut solver = Solver::new(&mut for_solver);
    for _ in 0..NODES {
        network.add_node()?;
    }
    let links =
        ADVERTISED.map(|(a, b, metric)| network.add_edge(Edge::link(NodeId(a), NodeId(b), metric)));
    let to_node_1 = links[0]?;
    compute_routes(&network, &mut solver)?;
    print_next_hops("at first");

    // The interrupt handler sees the link to node 1 go. No search is needed.
    TABLE.fail(Element::Edge(to_node_1))?;
    print_next_hops("failed over");

    // The control task catches up, so that the next failure finds a backup again.
    network.set_edge_up(to_node_1, false)?;
    compute_routes(&network, &mut solver)?;
    TABLE.restore(Element::Edge(to_node_1));
    print_next_hops("recomputed");
    Ok(())
}
