//! The fewest segments that hold a packet to a route.
//!
//! Any part of a stretch that one segment covers can be covered by one too. So going as far as one can
//! with each segment gives the fewest.

use super::graph::Graph;
use super::pass::{NEVER, Pass, seed};
use super::steering::{Leg, Steering};
use crate::error::Error;
use crate::ids::{EdgeId, NodeId};
use crate::memory::{ALIGNMENT_SLACK, Arena, Checked};
use crate::network::{Capacity, Hop, NONE, Network};
use crate::shortest::Direction;

/// Gives the bytes of scratch that [`find_segments`] needs, or 0 if `capacity` is above
/// [`Capacity::MAX`].
pub const fn segments_scratch_size(capacity: Capacity) -> usize {
    if capacity.is_allowed() { bytes_for(capacity.nodes as usize) } else { 0 }
}

const fn bytes_for(nodes: usize) -> usize {
    ALIGNMENT_SLACK
        + nodes * (Pass::NODE_BYTES + size_of::<Leg>() + size_of::<u32>() + size_of::<Hop>())
}

/// Finds the fewest segments with which a packet takes the route from `source` over `edges` and no other,
/// even where routers spread traffic over equal costs. It takes a pass for each segment, and two more.
///
/// The routers forward by the network's weights, unless `weights` gives theirs: for each edge id, the weight
/// from its tail and the weight back. `scratch` may have any alignment and contents.
///
/// ```
/// use twinpath::hop_by_hop::{Segment, find_segments, segments_scratch_size};
/// # use twinpath::{Capacity, Edge, EdgeId, Network};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # let ab = network.add_edge(Edge::link(a, b, 4))?;
/// # let bc = network.add_edge(Edge::link(b, c, 3))?;
/// # network.add_edge(Edge::link(a, c, 5))?;
///
/// // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
/// let mut scratch = [0; segments_scratch_size(CAPACITY)];
/// let steering = find_segments(&network, a, &[ab, bc], None, &mut scratch)?;
/// assert!(steering.segments().eq([Segment::Node(c)]));
/// # Ok::<(), twinpath::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotARoute`], [`Error::UnknownNode`], [`Error::UnknownEdge`], also where `weights` lacks an edge,
/// [`Error::HopByHopOnHyperarcs`], [`Error::ZeroCycle`], [`Error::MisplacedMedium`], [`Error::Overflow`] or
/// [`Error::MemoryTooSmall`].
pub fn find_segments<'s>(
    network: &Network<'_>,
    source: NodeId,
    edges: &[EdgeId],
    weights: Option<&[[u32; 2]]>,
    scratch: &'s mut [u8],
) -> Result<Steering<'s>, Error> {
    let graph = Graph { network, weights: weights.unwrap_or_default().as_flattened() };
    let nodes = usize::from(graph.nodes());
    if weights.is_some_and(|it| it.len() < network.edge_slots().len()) {
        return Err(Error::UnknownEdge);
    }
    if scratch.len() < bytes_for(nodes) {
        return Err(Error::MemoryTooSmall);
    }
    let mut arena = Arena::new(scratch);
    let entries = arena.take(nodes);
    let legs: &mut [Leg] = arena.take(nodes);
    let astray = arena.take(nodes);
    let hops = arena.take(nodes);
    let mut pass = Pass::new(graph, entries, arena.take(nodes));
    pass.check_network(astray)?;

    let mut rest = trace(graph, network.node_index(source)?, edges, hops)?;
    let mut count = 0;
    while let Some(&first) = rest.first() {
        let reach = if count == 0 { 0 } else { pass.reach_of_segment(rest, astray) };
        let to_next_router =
            rest.iter().take_while(|&&it| network.is_medium(network.head(it))).count() + 1;
        let length = reach.max(to_next_router);
        let end = network.head(rest.at(length - 1));
        legs.put(count, if reach > 0 { Leg::to_node(end) } else { Leg::by_edge(first, end) });
        count += 1;
        rest = rest.get(length..).unwrap_or_default();
    }
    Ok(Steering::new(legs.first_n(count)))
}

/// Gives each edge its direction, and checks that a packet can go that way from one router to another.
fn trace<'h>(
    graph: Graph<'_>,
    source: u16,
    edges: &[EdgeId],
    hops: &'h mut [Hop],
) -> Result<&'h [Hop], Error> {
    let network = graph.network;
    if !(1..hops.len()).contains(&edges.len()) {
        return Err(Error::NotARoute);
    }
    let mut at = source;
    let mut cost = 0_u32;
    for (&edge, slot) in edges.iter().zip(&mut *hops) {
        let forward = Hop::forward(network.edge_index(edge)?);
        let hop = if network.tail(forward) == at { forward } else { forward.reversed() };
        if network.tail(hop) != at || !graph.is_open(hop) || !graph.passes(at, source) {
            return Err(Error::NotARoute);
        }
        *slot = hop;
        at = network.head(hop);
        cost = cost.saturating_add(graph.weight(hop));
    }
    match [source, at].into_iter().find(|&end| network.is_medium(end)) {
        Some(end) => Err(Error::MisplacedMedium(NodeId(end.into()))),
        None if cost == NEVER => Err(Error::Overflow),
        None => Ok(hops.first_n(edges.len())),
    }
}

impl Pass<'_> {
    /// How many of the route's hops lead to the farthest router to which they are the only shortest route.
    fn reach_of_segment(&mut self, route: &[Hop], astray: &mut [u32]) -> usize {
        let graph = self.graph;
        let network = graph.network;
        // The cheapest walk to each node that leaves the route somewhere.
        astray.fill(NEVER);
        let mut cost = 0_u32;
        for &hop in route {
            for (other, head) in graph.hops(network.tail(hop), Direction::Forward) {
                if other != hop {
                    seed(astray, head, cost.saturating_add(graph.weight(other)));
                }
            }
            cost += graph.weight(hop);
        }
        self.run(astray, NONE, Direction::Forward);

        let mut reach = 0;
        let mut cost = 0;
        for (at, &hop) in route.iter().enumerate() {
            cost += graph.weight(hop);
            if astray.at(network.head(hop)) <= cost {
                break;
            }
            if !network.is_medium(network.head(hop)) {
                reach = at + 1;
            }
        }
        reach
    }
}
