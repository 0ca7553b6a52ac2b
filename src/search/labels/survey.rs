//! What both sweeps need of a pass.

use crate::network::NONE;
use crate::search::occupancy::SEEN;
use crate::shortest::{Dijkstra, Direction, INFINITE, Terminals};

/// Reports each node with its cost from the source, or `None` if no route goes on from it.
/// Returns the sink's cost, and leaves the hops that give them in the pass.
pub(super) fn survey(
    dijkstra: &mut Dijkstra<'_>,
    ends: Terminals,
    mut report: impl FnMut(u16, Option<u32>),
) -> u64 {
    let horizon = core::mem::take(&mut dijkstra.horizon);
    dijkstra.begin(Direction::Forward, 0);
    dijkstra.start_at(ends.source);
    dijkstra.marks.set_node(ends.sink, SEEN);
    let cost = dijkstra.run_until(NONE, SEEN).cost();
    dijkstra.marks.clear(dijkstra.marks.node(ends.sink), SEEN);
    if cost < INFINITE {
        dijkstra.refuse(ends.sink);
    }
    dijkstra.run(NONE);
    for node in 0..dijkstra.marks.numbering.nodes() as u16 {
        report(node, dijkstra.settled_cost(node).map(|cost| cost.try_into().unwrap_or(u32::MAX)));
    }
    dijkstra.horizon = horizon;
    cost
}
