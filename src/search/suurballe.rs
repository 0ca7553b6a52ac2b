//! The min-sum pair of a network without hyperarcs, by Suurballe's method in one more pass.
//!
//! The shortest route is the *spine*. The pass runs from the sink to the source with the spine's
//! edges closed. When a detour arrives at a node of the spine, the two routes can trade places
//! there, at no reduced cost, so the pass may go on from any spine node nearer the sink: those
//! nodes are *opened*. Under a node rule the node itself stays shut. That is all that the residual
//! graph and its split nodes would say, so neither is built.
//!
//! When the pass runs dry, the next thing on the spine is one that every route needs. It is marked
//! as a cut and the pass goes on beyond it, so the pair shares the cuts and nothing else.

use super::INFINITE;
use super::marks::{BANNED, CUT, ON_SPINE, OPENED, OPENER, SHARED};
use super::queue::EXHAUSTED;
use super::shortest::{Direction, Pass};
use super::things::Thing;
use super::trace::Trace;
use super::workspace::Workspace;
use crate::memory::Total;
use crate::network::{Hop, NONE};

/// Turns the shortest route, in `trial`, into the pair in hand. Returns the number of cuts.
///
/// Risk groups and ceilings are not considered, so with those the pair only gives a lower bound.
#[inline(never)] // Its locals would otherwise stay on the stack under every other search.
pub(crate) fn min_sum_pair(work: &mut Workspace<'_>) -> u32 {
    let Workspace { pass, routes, trial, .. } = work;
    let spine = trial.hops();
    for &hop in spine {
        pass.marks.set(Thing::edge(hop), BANNED[0]);
        pass.marks.set(pass.problem.node(tail(pass, hop)), ON_SPINE);
    }
    let cuts = find_detours(pass, spine);
    weave(pass, spine, routes);
    for &hop in spine {
        pass.marks.clear(Thing::edge(hop), BANNED[0]);
    }
    pass.steps += spine.len() as u32;
    cuts
}

fn find_detours(pass: &mut Pass<'_>, spine: &[Hop]) -> u32 {
    let (source, sink) = (pass.problem.source, pass.problem.sink);
    let covers_nodes = pass.problem.rule.covers_nodes();
    pass.marks.set(pass.problem.node(sink), OPENED | OPENER | ON_SPINE);
    pass.begin(sink, Direction::Backward, BANNED[0]);
    pass.queue.pop();
    open(pass, sink, pass.horizon);

    // The hops of the spine whose tails are still shut, and where the latest detour arrived.
    let (mut shut, mut latest, mut cuts) = (spine, sink, 0);
    loop {
        let entry = pass.run_until(NONE, ON_SPINE, INFINITE);
        let arrival = (entry != EXHAUSTED).then_some((entry as u16, entry >> 16));
        let Some((&last, _)) = shut.split_last() else { return cuts };
        let (node, cost) = match arrival {
            Some((node, _)) if pass.marks.has(pass.problem.node(node), OPENED) => continue,
            Some(arrival) => arrival,
            None if tail(pass, last) == latest => {
                pass.marks.set(pass.problem.node(latest), CUT | SHARED);
                cuts += 1;
                (latest, pass.horizon)
            }
            None => {
                pass.marks.set(Thing::edge(last), CUT | SHARED);
                cuts += 1;
                let beyond = tail(pass, last);
                pass.arrive(beyond, pass.horizon - pass.estimate(beyond), last);
                continue;
            }
        };
        if node == source {
            return cuts;
        }
        latest = node;
        pass.marks.set(pass.problem.node(node), OPENER);
        let stays_shut = covers_nodes && arrival.is_some();
        while let Some((&hop, before)) = shut.split_last() {
            let next = tail(pass, hop);
            if next == node && stays_shut {
                break;
            }
            shut = before;
            open(pass, next, cost);
            if next == node {
                break;
            }
        }
    }
}

fn open(pass: &mut Pass<'_>, node: u16, cost: u64) {
    pass.marks.set(pass.problem.node(node), OPENED);
    pass.expand(node, cost);
}

/// Lays out both routes from the source. One takes a detour while the other keeps to the spine, as
/// far as the node that opened the detour's end; there they change roles.
fn weave(pass: &Pass<'_>, spine: &[Hop], routes: &mut [Trace<'_>; 2]) {
    let problem = &pass.problem;
    let [one, other] = routes;
    let (mut detouring, mut following) = (one, other);
    (detouring.len, following.len) = (0, 0);
    // Where the detour starts, and how much of the spine lies behind the following route.
    let (mut node, mut followed) = (problem.source, 0);
    while node != problem.sink {
        node = pass.extend(node, detouring);
        while !pass.marks.has(problem.node(node), ON_SPINE) {
            node = pass.extend(node, detouring);
        }
        let end = node;
        let opened_itself = end == problem.sink
            || !problem.rule.covers_nodes()
            || pass.marks.has(problem.node(end), CUT);
        let mut length = following.len;
        node = spine.get(followed).map_or(end, |&hop| tail(pass, hop));
        while let Some(&hop) = spine.get(followed) {
            let head = problem.network.head(hop);
            following.push(hop);
            followed += 1;
            if pass.marks.has(problem.node(head), OPENER) && (head != end || opened_itself) {
                (node, length) = (head, following.len);
            }
            if head == end {
                break;
            }
        }
        following.len = length;
        core::mem::swap(&mut detouring, &mut following);
    }
    for route in [detouring, following] {
        route.cost = route.hops().iter().map(|&hop| u64::from(problem.network.weight(hop))).sum();
    }
}

fn tail(pass: &Pass<'_>, hop: Hop) -> u16 {
    pass.problem.network.sides().at(hop.reversed().0).far
}
