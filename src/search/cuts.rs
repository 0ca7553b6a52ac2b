//! Single points of failure: the elements that every route needs.

use super::occupancy::{self, SEEN};
use super::paths::DETOUR;
use super::workspace::Workspace;
use crate::network::NONE;
use crate::shortest::INFINITE;
use crate::shortest::marks::lent;

/// Every route needs it.
pub(crate) const CUT: u16 = lent(7);
/// Some route does without it.
const AVOIDABLE: u16 = lent(6);
const BANNED: u16 = lent(0);

/// Puts any route between the first ends in hand. Its elements are the ones in doubt.
#[inline(never)]
pub(super) fn start(work: &mut Workspace<'_>) {
    work.dijkstra.find(work.problem.ends(0), 0, INFINITE, NONE, &mut work.hand.edit(0));
}

/// Bans one doubtful element between the next of the routes' ends, which `turn` counts. It is a
/// `CUT` if that leaves every sink out of reach. Returns false when nothing is left in doubt.
/// No other ban may be in force.
#[inline(never)]
pub(super) fn examine_next(work: &mut Workspace<'_>, turn: &mut u8) -> bool {
    let Workspace { problem, dijkstra, hand, .. } = work;
    let hops = hand.get(0).hops;
    dijkstra.steps += hops.len() as u32;
    let is_doubtful = |element| !dijkstra.marks.has(element, CUT | AVOIDABLE);
    let Some(element) = occupancy::find(problem, dijkstra.network, hops, is_doubtful) else {
        return false;
    };
    dijkstra.marks.set(element, BANNED);
    let ends = problem.ends(usize::from(*turn));
    let cost = dijkstra.find(ends, BANNED, INFINITE, NONE, &mut hand.edit(DETOUR));
    dijkstra.marks.clear(element, BANNED);
    *turn += 1;
    if cost < INFINITE {
        // One way round clears everything that it avoids.
        occupancy::mark(problem, dijkstra, hand.get(0).hops, SEEN);
        occupancy::unmark(problem, dijkstra, hand.get(DETOUR).hops, SEEN);
        occupancy::repaint(problem, dijkstra, hand.get(0).hops, SEEN, AVOIDABLE);
        *turn = 0;
    } else if usize::from(*turn) == problem.all_ends().len() {
        dijkstra.marks.set(element, CUT);
        *turn = 0;
    }
    true
}
