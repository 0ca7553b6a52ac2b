//! The min-sum set of a network without hyperarcs, by successive shortest routes.
//!
//! Each pass goes back from one route's sink to any source that has a route to spare, and may
//! undo hops of the routes before it. Potentials keep its costs from being negative. Under a node
//! rule, a pass that comes to a node in use can only undo the hop that leaves it, so it goes
//! straight on to that hop's head, and no node has to be split.
//!
//! The flow ignores risk groups, limits, and which source goes with which sink. So its total is
//! always a lower bound, and its routes are the answer if they happen to meet the query.

use super::problem::Problem;
use super::workspace::Workspace;
use super::{best, occupancy};
use crate::memory::Checked;
use crate::network::{ElementIndex, Hop};
use crate::shortest::marks::{ALL_LENT, DOWN, NO_TRANSIT, lent};
use crate::shortest::{Dijkstra, Direction, INFINITE};

/// An edge that a route takes from side 0. The next bit is for side 1.
const CARRIES: u16 = lent(0);
/// A node that a route passes, or once did.
const PASSED: u16 = lent(0);
/// The kept route occupies it, or routes end at it under a node rule.
const TAKEN: u16 = lent(2);
/// The source of a new route.
const SOURCE: u16 = lent(3);
/// A node of a route that has been put in hand.
const TRACED: u16 = lent(4);

pub(super) struct Flow {
    /// How many passes have reached a source.
    routed: u8,
    /// The routes whose sources they have used up, as bits.
    supplied: u8,
    total: u64,
}

impl Flow {
    pub const NEW: Self = Self { routed: 0, supplied: 0, total: 0 };

    /// A node that is both a source and a sink would need two states.
    pub fn applies(work: &Workspace<'_>) -> bool {
        let ends = work.problem.all_ends();
        !work.potentials.is_empty()
            && !work.dijkstra.network.has_hyperarcs()
            && ends.iter().all(|one| ends.iter().all(|other| one.source != other.sink))
    }

    /// Adds one route. After the last it returns their total, and has offered them; if one does not
    /// fit, it returns `INFINITE`.
    pub fn advance(&mut self, work: &mut Workspace<'_>) -> Option<u64> {
        let (total, is_set) = self.grow(work)?;
        if is_set {
            best::offer(work, None);
        }
        Some(total)
    }

    /// After the last, returns the total and whether the routes in hand are a set.
    #[inline(never)] // Its locals are off the stack while the set is offered.
    fn grow(&mut self, work: &mut Workspace<'_>) -> Option<(u64, bool)> {
        if self.routed == 0 {
            prepare(work);
        }
        let new = work.problem.new_routes();
        let horizon = core::mem::take(&mut work.dijkstra.horizon);
        let is_routed =
            self.add_route(work, work.problem.ends(new.start + usize::from(self.routed)).sink);
        work.dijkstra.horizon = horizon;
        self.routed += 1;
        if is_routed && usize::from(self.routed) < new.len() {
            return None;
        }
        let is_set = is_routed && untangle(work);
        work.dijkstra.marks.clear_all(ALL_LENT);
        Some((if is_routed { self.total } else { INFINITE }, is_set))
    }

    fn add_route(&mut self, work: &mut Workspace<'_>, sink: u16) -> bool {
        let Workspace { problem, dijkstra, potentials, .. } = work;
        dijkstra.begin(Direction::Backward, 0);
        dijkstra.start_at(sink);
        while let Some((node, distance)) = dijkstra.settle_next() {
            let is_spare = |&route: &usize| {
                problem.ends(route).source == node && self.supplied & 1 << route == 0
            };
            let spare =
                dijkstra.marks.node_has(node, SOURCE).then(|| problem.new_routes().find(is_spare));
            let Some(route) = spare.flatten() else {
                expand(problem, dijkstra, potentials, node, distance);
                continue;
            };
            self.supplied |= 1 << route;
            for (node, nearer) in dijkstra.settled() {
                potentials.put(node, potentials.at(node) + distance - nearer);
            }
            self.reroute(dijkstra, node);
            return true;
        }
        false
    }

    /// Takes the hops by which the pass came to `node`, and undoes those that it went along.
    fn reroute(&mut self, dijkstra: &mut Dijkstra<'_>, mut node: u16) {
        let network = dijkstra.network;
        loop {
            let hop = dijkstra.hop_to(node);
            if hop == Hop::NONE {
                return;
            }
            dijkstra.steps += 1;
            let tail = network.tail(hop);
            let is_undone = carries(dijkstra, hop);
            let undone =
                if is_undone { Some(hop) } else { onward(dijkstra, tail).filter(|_| tail != node) };
            if let Some(undone) = undone {
                dijkstra.marks.clear(ElementIndex::edge(undone), CARRIES << undone.side());
                self.total -= u64::from(network.weight(undone));
            }
            if !is_undone {
                dijkstra.marks.set(ElementIndex::edge(hop), CARRIES << hop.side());
                dijkstra.marks.set_node(tail, PASSED);
                self.total += u64::from(network.weight(hop));
            }
            node = if is_undone { tail } else { network.head(hop) };
        }
    }
}

fn prepare(work: &mut Workspace<'_>) {
    if work.problem.is_kept() {
        occupancy::mark(work, 0, TAKEN);
    }
    let Workspace { problem, dijkstra, potentials, .. } = work;
    for (node, potential) in (0..).zip(&mut **potentials) {
        *potential = dijkstra.estimate(node);
    }
    let taken = if problem.rule.covers_nodes() { TAKEN } else { 0 };
    for route in problem.routes() {
        let source = if problem.new_routes().contains(&route) { SOURCE } else { 0 };
        dijkstra.marks.set_node(problem.ends(route).source, source | taken);
        dijkstra.marks.set_node(problem.ends(route).sink, taken);
    }
}

fn expand(
    problem: &Problem,
    dijkstra: &mut Dijkstra<'_>,
    potentials: &[u64],
    node: u16,
    distance: u64,
) {
    let network = dijkstra.network;
    let may_enter = !dijkstra.marks.node_has(node, SOURCE)
        || !dijkstra.marks.node_has(node, TAKEN | NO_TRANSIT);
    for (outward, side) in network.hops_from(node) {
        dijkstra.steps += 1;
        let mut hop = outward.reversed();
        let mut next = side.far;
        let mut spent = 0;
        let mut refunded = 0;
        let marks = dijkstra.marks.of(dijkstra.marks.node(next));
        if carries(dijkstra, outward) {
            hop = outward;
            refunded = side.weight;
        } else if may_enter
            && next != node
            && dijkstra.is_open(hop, DOWN | TAKEN | CARRIES | CARRIES << 1)
            && (marks & SOURCE != 0 || dijkstra.is_passable(next, DOWN | TAKEN))
        {
            spent = network.weight(hop);
            let is_in_use = problem.rule.covers_nodes() && marks & (PASSED | SOURCE) == PASSED;
            if let Some(undone) = is_in_use.then(|| onward(dijkstra, next)).flatten() {
                next = network.head(undone);
                refunded = network.weight(undone);
            }
        } else {
            continue;
        }
        if potentials.at(next) < INFINITE {
            let raised = distance + u64::from(spent) + potentials.at(next);
            dijkstra.arrive(next, raised - u64::from(refunded) - potentials.at(node), hop);
        }
    }
}

fn carries(dijkstra: &Dijkstra<'_>, hop: Hop) -> bool {
    dijkstra.marks.has(ElementIndex::edge(hop), CARRIES << hop.side())
}

/// A hop by which the flow leaves `node`.
fn onward(dijkstra: &Dijkstra<'_>, node: u16) -> Option<Hop> {
    dijkstra.network.hops_from(node).map(|(hop, _)| hop).find(|&hop| carries(dijkstra, hop))
}

/// Follows the flow from each source, and puts its routes in hand. Returns whether each came to a
/// sink that goes with its source.
fn untangle(work: &mut Workspace<'_>) -> bool {
    let Workspace { problem, dijkstra, paths, .. } = work;
    let network = dijkstra.network;
    let mut done = 0_u8;
    while let Some(route) = problem.new_routes().find(|route| done & 1 << route == 0) {
        let source = problem.ends(route).source;
        let mut node = source;
        paths.restart(route, 0);
        let owner = loop {
            let ends = crate::shortest::Terminals { source, sink: node };
            let is_owner = |&other: &usize| done & 1 << other == 0 && problem.ends(other) == ends;
            if let Some(owner) = problem.new_routes().find(is_owner) {
                break owner;
            }
            let Some(hop) = onward(dijkstra, node) else { return false };
            dijkstra.marks.clear(ElementIndex::edge(hop), CARRIES << hop.side());
            dijkstra.marks.set_node(node, TRACED);
            dijkstra.steps += 1;
            paths.push(route, hop);
            node = network.head(hop);
            // Weights of zero can leave a cycle in the flow.
            if dijkstra.marks.node_has(node, TRACED) {
                if let Some(start) =
                    paths.hops(route).iter().position(|&hop| network.tail(hop) == node)
                {
                    paths.set_len(route, start);
                }
            }
        };
        paths.set_cost(route, dijkstra.measure(source, &mut paths.hops(route).iter().copied()));
        paths.swap(route, owner);
        done |= 1 << owner;
    }
    true
}
