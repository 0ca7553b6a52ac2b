//! A route that the caller gives as a list of edges: one to keep, or one to verify.

use super::workspace::{DETOUR, Workspace};
use crate::ids::{EdgeId, Element};
use crate::network::{ElementIndex, Hop};
use crate::shortest::marks::{ALL_LENT, DOWN, NO_TRANSIT, lent};
use crate::shortest::{Dijkstra, INFINITE, Terminals};

/// An edge that is not in the list, or that has been accounted for.
const UNLISTED: u16 = lent(0);
const REPORTED: u16 = lent(1);

pub(crate) enum Flaw {
    Broken(Element),
    Disconnected,
    Spare(EdgeId),
}

/// Puts the route that `edges` make in hand, as `route`. Returns whether they reach the sink.
/// It forgets the tree.
pub(crate) fn adopt(
    work: &mut Workspace<'_>,
    route: usize,
    edges: &[EdgeId],
    report: &mut dyn FnMut(Flaw),
) -> bool {
    work.dijkstra.forget_tree();
    let mut is_route = admit(&mut work.dijkstra, work.problem.ends(route), edges, report);
    if is_route && work.find_any(route, UNLISTED) == INFINITE {
        report(Flaw::Disconnected);
        is_route = false;
    }
    let Workspace { dijkstra, paths, .. } = work;
    if is_route {
        paths.swap(route, DETOUR);
        for &hop in paths.hops(route) {
            dijkstra.marks.set(ElementIndex::edge(hop), UNLISTED);
        }
        for &edge in edges {
            if !dijkstra.marks.has(ElementIndex(edge.0), UNLISTED) {
                dijkstra.marks.set(ElementIndex(edge.0), UNLISTED);
                report(Flaw::Spare(edge));
            }
        }
    }
    dijkstra.marks.clear_all(ALL_LENT);
    is_route
}

/// Closes every edge but those of the route. Returns whether nothing of the route is broken.
#[inline(never)] // Its stack is not needed while the route is traced.
fn admit(
    dijkstra: &mut Dijkstra<'_>,
    ends: Terminals,
    edges: &[EdgeId],
    report: &mut dyn FnMut(Flaw),
) -> bool {
    let network = dijkstra.network;
    let marks = &mut dijkstra.marks;
    let numbering = marks.numbering;
    for edge in 0..numbering.first_node {
        marks.set(ElementIndex(edge), UNLISTED);
    }
    let mut is_whole = true;
    for &edge in edges {
        let Ok(index) = network.edge_index(edge) else {
            is_whole = false;
            report(Flaw::Broken(Element::Edge(edge)));
            continue;
        };
        let hop = Hop::forward(index);
        if !marks.has(ElementIndex::edge(hop), UNLISTED) {
            report(Flaw::Spare(edge));
        }
        marks.clear(ElementIndex::edge(hop), UNLISTED);
        let mut check = |element, closed| {
            if marks.has(element, closed) && !marks.has(element, REPORTED) {
                marks.set(element, REPORTED);
                is_whole = false;
                report(Flaw::Broken(numbering.element_of(network, element)));
            }
        };
        check(ElementIndex::edge(hop), DOWN);
        network.groups(index).for_each(|group| check(numbering.group(group), DOWN));
        for node in network.tails(hop).chain([network.head(hop)]) {
            network.node_groups(node).for_each(|group| check(numbering.group(group), DOWN));
            let is_end = node == ends.source || node == ends.sink;
            check(numbering.node(node), if is_end { DOWN } else { DOWN | NO_TRANSIT });
        }
    }
    is_whole
}
