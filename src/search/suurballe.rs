//! The min-sum pair of paths, by Suurballe's method in one more pass.
//!
//! The shortest route is the *spine*. The pass runs from the sink to the source with the spine's
//! edges closed. When a detour arrives at a node of the spine, the two routes can trade places
//! there, at no reduced cost, so the pass may go on from any spine node nearer the sink: those
//! nodes are *opened*. Under a node rule the node itself stays shut. That is all that the residual
//! graph and its split nodes would say, so neither is built.
//!
//! When the pass runs dry, the next element on the spine is one that every route needs. It is
//! marked as a cut and the pass goes on beyond it, so the pair shares the cuts and nothing else.
//!
//! With hyperarcs the pair is one of chains. Every route holds a chain that costs no more than it
//! does, so their total and their cuts hold for routes too.

use super::cuts::CUT;
use super::occupancy::ONE_SHARE;
use super::paths::{DETOUR, Paths};
use super::problem::Problem;
use super::workspace::Workspace;
use crate::network::{ElementIndex, Hop};
use crate::shortest::marks::lent;
use crate::shortest::{Dijkstra, Direction, Terminals};

/// A node of the spine, or on an edge: closed to the pass.
const ON_SPINE: u16 = lent(2);
/// A node of the spine whose hops have been examined.
const OPENED: u16 = lent(3);
/// A node of the spine at which a useful detour arrived.
const OPENER: u16 = lent(4);

/// Turns the shortest route, which is the detour, into the pair in hand, and returns the number of
/// cuts. Unless those are wanted, it gives up at the first.
///
/// Risk groups and limits are not considered, so with those the pair only gives a lower bound.
#[inline(never)] // Its locals would otherwise stay on the stack under every other search.
pub(super) fn min_sum_pair(work: &mut Workspace<'_>, wants_cuts: bool) -> Option<u32> {
    let Workspace { problem, dijkstra, hand, .. } = work;
    let spine = hand.get(DETOUR).hops;
    for &hop in spine {
        dijkstra.marks.set(ElementIndex::edge(hop), ON_SPINE);
        dijkstra.marks.set_node(dijkstra.tail(hop), ON_SPINE);
    }
    dijkstra.steps += spine.len() as u32;
    let cuts = find_detours(problem, dijkstra, spine, wants_cuts)?;
    weave(problem, dijkstra, hand);
    Some(cuts)
}

fn find_detours(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    spine: &[Hop],
    wants_cuts: bool,
) -> Option<u32> {
    let Terminals { source, sink } = problem.ends(0);
    dijkstra.marks.set_node(sink, OPENED | OPENER | ON_SPINE);
    dijkstra.begin(Direction::Backward, ON_SPINE);
    dijkstra.start_at(sink);
    dijkstra.settle_next();
    let shortest = dijkstra.estimate(sink);
    open(dijkstra, sink, shortest);

    // The hops of the spine whose tails are still shut, and where the latest detour arrived.
    let (mut shut, mut latest, mut cuts) = (spine, sink, 0);
    loop {
        let arrival = dijkstra.run_to_mark(ON_SPINE);
        let Some((&last, _)) = shut.split_last() else { return Some(cuts) };
        let (node, cost) = match arrival {
            Some((node, _)) if dijkstra.marks.node_has(node, OPENED) => continue,
            Some(arrival) => arrival,
            None if !wants_cuts => return None,
            None if dijkstra.tail(last) == latest => {
                dijkstra.marks.set_node(latest, CUT | ONE_SHARE);
                cuts += 1;
                (latest, shortest)
            }
            None => {
                dijkstra.marks.set(ElementIndex::edge(last), CUT | ONE_SHARE);
                cuts += 1;
                let beyond = dijkstra.tail(last);
                dijkstra.arrive(beyond, shortest - dijkstra.estimate(beyond), last);
                continue;
            }
        };
        if node == source {
            return Some(cuts);
        }
        latest = node;
        dijkstra.marks.set_node(node, OPENER);
        let stays_shut = problem.rule.covers_nodes() && arrival.is_some();
        while let Some((&hop, before)) = shut.split_last() {
            let next = dijkstra.tail(hop);
            if next == node && stays_shut {
                break;
            }
            shut = before;
            open(dijkstra, next, cost);
            if next == node {
                break;
            }
        }
    }
}

fn open(dijkstra: &mut Dijkstra<'_>, node: u16, cost: u64) {
    dijkstra.marks.set_node(node, OPENED);
    // Only weights that fell under a planner's search can put the estimate above the cost.
    dijkstra.expand(node, cost.saturating_sub(dijkstra.estimate(node)));
}

/// Lays out both routes from the source. One takes a detour while the other keeps to the spine, as
/// far as the node that opened the detour's end; there they change roles.
fn weave(problem: &Problem, dijkstra: &Dijkstra<'_>, hand: &mut Paths<'_>) {
    let (network, marks, Terminals { source, sink }) =
        (dijkstra.network, &dijkstra.marks, problem.ends(0));
    for route in 0..2 {
        hand.edit(route).restart(0);
    }
    // Where the detour starts, and how much of the spine lies behind the following route.
    let (mut node, mut followed, mut detouring) = (source, 0, 0);
    while node != sink {
        let mut detour = hand.edit(detouring);
        node = dijkstra.extend(node, &mut detour);
        while !marks.node_has(node, ON_SPINE) {
            node = dijkstra.extend(node, &mut detour);
        }
        let end = node;
        let opened_itself = end == sink || !problem.rule.covers_nodes() || marks.node_has(end, CUT);
        detouring ^= 1;
        let mut length = hand.edit(detouring).extent.len;
        node = hand.get(DETOUR).hops.get(followed).map_or(end, |&hop| dijkstra.tail(hop));
        while let Some(&hop) = hand.get(DETOUR).hops.get(followed) {
            let (head, mut following) = (network.head(hop), hand.edit(detouring));
            following.push(hop);
            followed += 1;
            if marks.node_has(head, OPENER) && (head != end || opened_itself) {
                (node, length) = (head, following.extent.len);
            }
            if head == end {
                break;
            }
        }
        hand.edit(detouring).extent.len = length;
    }
    for route in 0..2 {
        let hops = hand.get(route).hops.iter();
        hand.edit(route).extent.cost = hops.map(|&hop| u64::from(network.weight(hop))).sum();
    }
}
