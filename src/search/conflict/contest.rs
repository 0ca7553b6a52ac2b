//! Which elements are contested, and by which routes.

use super::decisions::{Decisions, Routes};
use crate::network::{ElementIndex, Network};
use crate::search::occupancy::{self, ONE_SHARE, SHARES, View, Visitor};
use crate::search::problem::Problem;
use crate::search::workspace::Workspace;
use crate::shortest::Paths;
use crate::shortest::marks::Marks;

/// Lists what has more users than it may. Those nearest the sink are tried first: in a hyperpath
/// they decide which branches exist at all. Returns how much the routes share.
pub(super) fn list_candidates(work: &mut Workspace<'_>, decisions: &mut Decisions) -> u32 {
    let Workspace { problem, best, .. } = work;
    decisions.clear_candidates();
    // Under a node rule, edges wait until no node is contested: a node takes its edges with it.
    // But what every set must share is best found at the root, where it counts for all branches.
    let is_counting = decisions.depth == 0 && problem.allows_sharing() && !best.shares_least();
    if problem.rule.covers_nodes() && !is_counting {
        let first_node = problem.numbering.first_node;
        let shared = list_from(first_node, work, decisions);
        if shared == 0 || decisions.has_candidates() {
            return shared;
        }
    }
    list_from(0, work, decisions)
}

fn list_from(first: u32, work: &mut Workspace<'_>, decisions: &mut Decisions) -> u32 {
    let network = work.dijkstra.network;
    let visitor: &mut Visitor<'_> = &mut |view, _, element| {
        let View { marks, problem, paths, decisions: words } = view;
        let is_contested = !(problem.allows_sharing() && marks.has(element, SHARES))
            || problem.count() > 2 && rivals(problem, network, marks, paths, element) != 0;
        if element.0 >= first && is_contested {
            decisions.push_candidate(words, element);
        }
    };
    occupancy::for_each_repeat(work, Some(visitor))
}

/// Just too many users of `element`, so that one of them must give way unless it is shared once
/// more. None if it has no more than it may.
pub(super) fn rivals(
    problem: &Problem,
    network: &Network<'_>,
    marks: &Marks<'_>,
    paths: &Paths<'_>,
    element: ElementIndex,
) -> Routes {
    if problem.count() == 2 && !problem.has_other_ends() {
        return 0b11;
    }
    let is_held = occupancy::held_ends(problem)
        .iter()
        .any(|ends| [marks.node(ends.source), marks.node(ends.sink)].contains(&element));
    let mut room = (marks.of(element) & SHARES) / ONE_SHARE + u16::from(!is_held);
    let mut rivals = 0;
    for route in problem.routes() {
        if occupancy::occupies(problem, network, paths.hops(route), element) {
            rivals |= 1 << route;
            let Some(left) = room.checked_sub(1) else { return rivals };
            room = left;
        }
    }
    0
}
