//! Ordering a pair by the route that has failed.

use super::directory::{self, Node, SOURCE};
use super::pair::{Pair, Route};
use super::request::Request;
use crate::memory::Checked;
use crate::network::NONE;
use crate::solver::Status;

/// Stands for a node of the failed route that the walk did not meet.
const STRANGER: u16 = NONE - 1;

/// Notes the failed route on the nodes that it reaches, and gives the number of its hops.
pub(super) fn mark(nodes: &mut [Node], request: &Request<'_>) -> usize {
    let reached = match request.failed {
        [first, rest @ ..] if *first == request.source => rest,
        all => all,
    };
    let mut from = SOURCE;
    for &id in reached {
        let number = directory::find(nodes, id).unwrap_or(STRANGER);
        if let Some(node) = nodes.get_mut(usize::from(number)) {
            node.failed_from = from;
        }
        from = number;
    }
    reached.len()
}

/// How many of a route's nodes and edges the failed one has too. The destination counts for every
/// route alike.
fn overlap(route: &Route<'_>) -> usize {
    let mut count = 0;
    let mut from = SOURCE;
    for &hop in route.hops {
        let head = route.sides.head(hop);
        let failed_from = route.nodes.at(head).failed_from;
        count += usize::from(failed_from != NONE) + usize::from(failed_from == from);
        from = head;
    }
    count
}

/// Takes a pair that has both its routes, the cheaper first, and settles which of them are given.
pub(super) fn order(pair: &mut Pair<'_>, failed_hops: usize) {
    let [first, second] = &mut pair.routes;
    let overlaps = [overlap(first), overlap(second)];
    if overlaps[1] < overlaps[0] {
        core::mem::swap(first, second);
    }
    // No other route overlaps the failed one as much as it does itself, so if it is here it is second.
    pair.left_out =
        second.hops.len() == failed_hops && overlaps[0].max(overlaps[1]) == 2 * failed_hops;
    // Two routes are one if they share each edge, and each node between those.
    let is_one = pair.shared_count as usize + 1 == 2 * first.hops.len();
    pair.route_count = 2 - u8::from(is_one) - u8::from(pair.left_out);
    if pair.route_count == 0 {
        // Any other route would have made a pair that shares less.
        let is_proven = pair.status != Status::Unproven;
        pair.status = if is_proven { Status::NoPair } else { Status::Unknown };
        pair.lower_bound = 0;
    }
}
