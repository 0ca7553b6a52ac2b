//! What routes occupy under the rule, and what several of them do.

use super::paths::Paths;
use super::problem::Problem;
use crate::memory::Checked;
use crate::network::{ElementIndex, Hop, Network};
use crate::parts;
use crate::shortest::marks::Marks;
use crate::shortest::{Dijkstra, Terminals};

/// For use within one function, which clears it again.
pub(crate) const SEEN: u16 = 1 << 3;
/// One more route may use the element. The next two bits count further ones.
pub(crate) const ONE_SHARE: u16 = 1 << 4;
pub(crate) const SHARES: u16 = 7 * ONE_SHARE;
/// Several of the best routes occupy it.
pub(crate) const COMMON: u16 = 1 << 7;

/// Visits what a route occupies, in its order and with the risk groups last. One of those may
/// come more than once.
#[inline(always)]
fn walk(
    problem: &Problem,
    network: &Network<'_>,
    hops: &[Hop],
    mut visit: impl FnMut(ElementIndex),
) {
    let (sides, numbering, covers_nodes) =
        (network.sides(), problem.numbering, problem.rule.covers_nodes());
    let mut rest = hops;
    while let [hop, after @ ..] = rest {
        visit(ElementIndex::edge(*hop));
        if covers_nodes && !after.is_empty() {
            visit(numbering.node(sides.head(*hop)));
        }
        rest = after;
    }
    if parts::RISKS && numbering.has_groups() && problem.rule.covers_risks() {
        // Moved, so that the loop above can keep it in registers.
        walk_groups(problem, network, hops, &mut { visit });
    }
}

fn walk_groups(
    problem: &Problem,
    network: &Network<'_>,
    hops: &[Hop],
    visit: &mut dyn FnMut(ElementIndex),
) {
    for (at, &hop) in hops.iter().enumerate() {
        network.groups(hop.edge()).for_each(|group| visit(problem.numbering.group(group)));
        if at + 1 < hops.len() {
            network
                .node_groups(network.head(hop))
                .for_each(|group| visit(problem.numbering.group(group)));
        }
    }
}

/// The first element of a route that is `wanted`.
pub(super) fn find(
    problem: &Problem,
    network: &Network<'_>,
    hops: &[Hop],
    wanted: impl Fn(ElementIndex) -> bool,
) -> Option<ElementIndex> {
    let mut found = None;
    walk(problem, network, hops, |element| found = found.or(wanted(element).then_some(element)));
    found
}

/// Where an element of a route has all the marks `old`, replaces them by `new`.
#[inline(never)]
pub(crate) fn repaint(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    hops: &[Hop],
    old: u16,
    new: u16,
) {
    let words = &mut *dijkstra.marks.words;
    walk(
        problem,
        dijkstra.network,
        hops,
        #[inline(always)]
        move |element| match words.get_mut(usize::from(element)) {
            Some(word) if *word & old == old => *word = *word & !old | new,
            _ => {}
        },
    );
}

pub(crate) fn mark(problem: &Problem, dijkstra: &mut Dijkstra<'_>, hops: &[Hop], marks: u16) {
    repaint(problem, dijkstra, hops, 0, marks);
}

pub(crate) fn unmark(problem: &Problem, dijkstra: &mut Dijkstra<'_>, hops: &[Hop], marks: u16) {
    repaint(problem, dijkstra, hops, marks, 0);
}

/// Where routes have ends of their own, a node rule counts all that end at a node as its one user.
pub(super) fn held_ends(problem: &Problem) -> &[Terminals] {
    if problem.has_other_ends() && problem.rule.covers_nodes() { problem.all_ends() } else { &[] }
}

/// Takes the marks `old` off those ends, and gives them `new`.
#[inline]
pub(super) fn paint_ends(problem: &Problem, marks: &mut Marks<'_>, old: u16, new: u16) {
    for ends in held_ends(problem) {
        for end in [marks.node(ends.source), marks.node(ends.sink)] {
            marks.words.put(end, marks.of(end) & !old | new);
        }
    }
}

/// Visits each element once for every user after its first, with that route. Returns how often.
#[inline(never)]
pub(crate) fn for_each_repeat(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    routes: &Paths<'_>,
    visit: &mut dyn FnMut(&mut Marks<'_>, usize, ElementIndex),
) -> u32 {
    let mut count = 0;
    paint_ends(problem, &mut dijkstra.marks, 0, SEEN);
    for route in problem.routes() {
        let hops = routes.get(route).hops;
        dijkstra.steps += hops.len() as u32;
        if route > 0 || problem.has_other_ends() {
            let marks = &mut dijkstra.marks;
            walk(
                problem,
                dijkstra.network,
                hops,
                #[inline(always)]
                |element| {
                    if marks.has(element, SEEN) {
                        marks.clear(element, SEEN);
                        visit(marks, route, element);
                        count += 1;
                    }
                },
            );
        }
        if route + 1 < problem.count() {
            mark(problem, dijkstra, hops, SEEN);
        }
    }
    for route in 1..problem.count() {
        unmark(problem, dijkstra, routes.get(route - 1).hops, SEEN);
    }
    paint_ends(problem, &mut dijkstra.marks, SEEN, 0);
    count
}

/// How much a set of routes shares.
pub(crate) fn count_shared(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    routes: &Paths<'_>,
) -> u32 {
    for_each_repeat(problem, dijkstra, routes, &mut |_, _, _| {})
}
