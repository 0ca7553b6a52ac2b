//! What routes occupy under the rule, and what several of them do.

use super::problem::Problem;
use super::workspace::Workspace;
use crate::network::{ElementIndex, Hop, Network};
use crate::parts;
use crate::shortest::marks::Marks;
use crate::shortest::{Paths, Terminals};

/// For use within one function, which clears it again.
pub(crate) const SEEN: u16 = 1 << 3;
/// One more route may use the element. The next two bits count further ones.
pub(crate) const ONE_SHARE: u16 = 1 << 4;
pub(crate) const SHARES: u16 = 7 * ONE_SHARE;
/// Several of the best routes occupy it.
pub(crate) const COMMON: u16 = 1 << 7;

/// Visits what a route occupies, in its order and with the risk groups last. One of those may
/// come more than once.
fn walk(
    problem: &Problem,
    network: &Network<'_>,
    hops: &[Hop],
    mut visit: impl FnMut(ElementIndex),
) {
    let sides = network.sides();
    let numbering = problem.numbering;
    let inner_nodes = if problem.rule.covers_nodes() { hops.len().saturating_sub(1) } else { 0 };
    for (at, &hop) in hops.iter().enumerate() {
        visit(ElementIndex::edge(hop));
        if at < inner_nodes {
            visit(numbering.node(sides.head(hop)));
        }
    }
    if problem.covers_groups() {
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
    let mut rest = hops;
    while let [hop, after @ ..] = rest {
        network.groups(hop.edge()).for_each(|group| visit(problem.numbering.group(group)));
        if parts::NODE_RISKS && !after.is_empty() {
            let groups = network.node_groups(network.head(*hop));
            groups.for_each(|group| visit(problem.numbering.group(group)));
        }
        rest = after;
    }
}

/// Whether a route occupies `element`.
pub(super) fn occupies(
    problem: &Problem,
    network: &Network<'_>,
    hops: &[Hop],
    element: ElementIndex,
) -> bool {
    let mut is_found = false;
    walk(problem, network, hops, |it| is_found |= it == element);
    is_found
}

/// The first element of the route in `slot` that has `mark`.
pub(super) fn first_marked(
    work: &mut Workspace<'_>,
    slot: usize,
    mark: u16,
) -> Option<ElementIndex> {
    let mut first = None;
    let mut visitor: &mut Visitor<'_> = &mut |_, _, element| _ = first.get_or_insert(element);
    repaint(work, slot, [mark, mark], Some(&mut visitor));
    first
}

/// The parts of a workspace that can be used in the middle of a walk along a route.
pub(crate) struct View<'v, 'a> {
    pub marks: &'v mut Marks<'a>,
    pub decisions: &'v mut [u32],
    pub problem: &'v Problem,
    pub paths: &'v Paths<'a>,
}

/// Is told of an element, and of the slot of the route that it is on.
pub(crate) type Visitor<'v> = dyn FnMut(&mut View<'_, '_>, usize, ElementIndex) + 'v;

/// Where an element of the route in `slot` has all the marks `old`, replaces them by `new` and tells
/// any `visitor`. Returns how often.
pub(crate) fn repaint(
    work: &mut Workspace<'_>,
    slot: usize,
    [old, new]: [u16; 2],
    mut visitor: Option<&mut &mut Visitor<'_>>,
) -> u32 {
    let Workspace { problem, dijkstra, paths, decisions, .. } = work;
    let mut count = 0;
    let mut view = View { marks: &mut dijkstra.marks, decisions, problem, paths };
    walk(
        problem,
        dijkstra.network,
        paths.hops(slot),
        #[inline(always)] // Saves 2% of a query on a microcontroller.
        |element| match view.marks.words.get_mut(usize::from(element)) {
            Some(word) if *word & old == old => {
                *word = *word ^ old | new;
                count += 1;
                if let Some(visitor) = &mut visitor {
                    visitor(&mut view, slot, element);
                }
            }
            _ => {}
        },
    );
    count
}

pub(crate) fn mark(work: &mut Workspace<'_>, slot: usize, marks: u16) {
    repaint(work, slot, [0, marks], None);
}

pub(crate) fn unmark(work: &mut Workspace<'_>, slot: usize, marks: u16) {
    repaint(work, slot, [marks, 0], None);
}

/// Where routes have ends of their own, a node rule counts all that end at a node as its one user.
pub(super) fn held_ends(problem: &Problem) -> &[Terminals] {
    if problem.has_other_ends() && problem.rule.covers_nodes() { problem.all_ends() } else { &[] }
}

/// Takes the marks `old` off those ends, and gives them `new`.
pub(super) fn paint_ends(problem: &Problem, marks: &mut Marks<'_>, old: u16, new: u16) {
    for ends in held_ends(problem) {
        for end in [marks.node(ends.source), marks.node(ends.sink)] {
            marks.clear(end, old);
            marks.set(end, new);
        }
    }
}

/// Visits each element of the routes in hand once for every user after its first. Returns how often.
pub(crate) fn for_each_repeat(
    work: &mut Workspace<'_>,
    mut visitor: Option<&mut Visitor<'_>>,
) -> u32 {
    if work.problem.asked() == 1 {
        return 0;
    }
    let mut count = 0;
    let mut visit = |work: &mut Workspace<'_>, route| {
        count += repaint(work, route, [SEEN, 0], visitor.as_mut());
    };
    paint_ends(work.problem, &mut work.dijkstra.marks, 0, SEEN);
    if work.problem.has_other_ends() {
        visit(work, 0);
    }
    for route in 1..work.problem.count() {
        mark(work, route - 1, SEEN);
        visit(work, route);
    }
    (1..work.problem.count()).for_each(|route| unmark(work, route - 1, SEEN));
    paint_ends(work.problem, &mut work.dijkstra.marks, SEEN, 0);
    for route in work.problem.routes() {
        work.count_steps_along(route);
    }
    count
}

/// How much the routes in hand share.
pub(crate) fn count_shared(work: &mut Workspace<'_>) -> u32 {
    for_each_repeat(work, None)
}
