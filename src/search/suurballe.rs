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
//! Each detour that gets further than those before it passes one more element of the spine, at a rise in
//! cost that any way round that element has to pay. One route of every pair goes round it, so the
//! steepest rise bounds the dearer route.
//!
//! With hyperarcs the pair is one of chains. Every route holds a chain that costs no more than it
//! does, so their total and their cuts hold for routes too.

use super::cuts::CUT;
use super::occupancy::ONE_SHARE;
use super::problem::Problem;
use super::workspace::{DETOUR, Workspace};
use crate::memory::Checked;
use crate::network::{ElementIndex, Hop, NONE};
use crate::parts;
use crate::shortest::marks::lent;
use crate::shortest::{Dijkstra, Direction, Paths, Terminals};

/// A node of the spine, or on an edge: closed to the pass.
const ON_SPINE: u16 = lent(2);
/// A node of the spine whose hops have been examined.
const OPENED: u16 = lent(3);
/// A node of the spine at which a useful detour arrived.
const OPENER: u16 = lent(4);

/// What holds for every pair that shares only the cuts.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    pub cuts: u32,
    /// The dearer route costs at least so much more than the shortest.
    pub rise: u64,
    /// What it costs that much to get round.
    pub steepest: ElementIndex,
}

/// Turns the shortest route, which is the detour, into the pair in hand. Unless cuts are wanted, it
/// gives up at the first.
///
/// Risk groups and limits are not considered, so with those the pair only gives a lower bound.
#[inline(never)] // Its locals would otherwise stay on the stack under every other search.
pub(super) fn min_sum_pair(work: &mut Workspace<'_>, wants_cuts: bool) -> Option<Findings> {
    let Workspace { problem, dijkstra, paths, .. } = work;
    let spine = paths.hops(DETOUR);
    for &hop in spine {
        dijkstra.marks.set(ElementIndex::edge(hop), ON_SPINE);
        dijkstra.marks.set_node(dijkstra.tail(hop), ON_SPINE);
    }
    dijkstra.steps += spine.len() as u32;
    let findings = find_detours(problem, dijkstra, spine, wants_cuts)?;
    weave(problem, dijkstra, paths);
    Some(findings)
}

fn find_detours(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    spine: &[Hop],
    wants_cuts: bool,
) -> Option<Findings> {
    let Terminals { source, sink } = problem.ends(0);
    dijkstra.marks.set_node(sink, OPENED | OPENER | ON_SPINE);
    dijkstra.begin(Direction::Backward, ON_SPINE);
    dijkstra.start_at(sink);
    let shortest = dijkstra.run(sink);
    open(dijkstra, sink, shortest);

    // The hops of the spine whose tails are still shut, where the latest detour arrived, and its cost.
    let mut shut = spine;
    let mut latest = sink;
    let mut cost = shortest;
    let mut findings = Findings::default();
    loop {
        let entry = dijkstra.run_until(source, ON_SPINE);
        let arrival = entry.node();
        let [.., last] = *shut else { return Some(findings) };
        if arrival != NONE {
            if dijkstra.marks.node_has(arrival, OPENED) {
                continue;
            }
            let rise = entry.cost().saturating_sub(cost);
            if parts::SHORTCUTS && rise >= findings.rise {
                findings.steepest = if problem.rule.covers_nodes() {
                    dijkstra.marks.node(dijkstra.tail(last))
                } else {
                    ElementIndex::edge(last)
                };
            }
            findings.rise = findings.rise.max(rise);
            latest = arrival;
            cost = entry.cost();
        } else if !wants_cuts {
            return None;
        } else {
            let beyond = dijkstra.tail(last);
            let cut = if beyond == latest {
                dijkstra.marks.node(latest)
            } else {
                ElementIndex::edge(last)
            };
            dijkstra.marks.set(cut, CUT | ONE_SHARE);
            findings.cuts += 1;
            cost = shortest;
            if beyond != latest {
                dijkstra.arrive(beyond, shortest - dijkstra.estimate(beyond), last);
                continue;
            }
        }
        if latest == source {
            return Some(findings);
        }
        dijkstra.marks.set_node(latest, OPENER);
        let stays_shut = problem.rule.covers_nodes() && arrival != NONE;
        while let [before @ .., hop] = shut {
            let next = dijkstra.tail(*hop);
            if next != latest || !stays_shut {
                shut = before;
                open(dijkstra, next, cost);
            }
            if next == latest {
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
fn weave(problem: &Problem, dijkstra: &Dijkstra<'_>, paths: &mut Paths<'_>) {
    let network = dijkstra.network;
    let marks = &dijkstra.marks;
    let Terminals { source, sink } = problem.ends(0);
    let follow = |paths: &mut Paths<'_>, route, hop| {
        paths.push(route, hop);
        paths.set_cost(route, paths.cost(route) + u64::from(network.weight(hop)));
        network.head(hop)
    };
    paths.restart(0, 0);
    paths.restart(1, 0);
    // Where the detour starts, and how much of the spine lies behind the following route.
    let mut node = source;
    let mut followed = 0;
    let mut detouring = 0;
    let mut spine_at = source;
    while node != sink {
        let mut end = node;
        loop {
            end = follow(paths, detouring, dijkstra.hop_to(end));
            if marks.node_has(end, ON_SPINE) {
                break;
            }
        }
        let opened_itself = end == sink || !problem.rule.covers_nodes() || marks.node_has(end, CUT);
        detouring ^= 1;
        let mut next = followed;
        node = spine_at;
        while let Some(&hop) = paths.hops(DETOUR).get(followed) {
            followed += 1;
            spine_at = network.head(hop);
            if marks.node_has(spine_at, OPENER) && (spine_at != end || opened_itself) {
                while next < followed {
                    node = follow(paths, detouring, paths.hops(DETOUR).at(next));
                    next += 1;
                }
            }
            if spine_at == end {
                break;
            }
        }
    }
}
