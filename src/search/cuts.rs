//! Single points of failure: the elements that every route needs.

use super::occupancy::{self, SEEN, mark, repaint, unmark};
use super::workspace::{DETOUR, Workspace};
use crate::shortest::INFINITE;
use crate::shortest::marks::lent;

/// Every route needs it.
pub(crate) const CUT: u16 = lent(7);
/// No route has yet been found to do without it.
const DOUBTFUL: u16 = lent(6);
const BANNED: u16 = lent(0);

/// Puts any route between the first ends in hand. Its elements are the ones in doubt.
pub(super) fn start(work: &mut Workspace<'_>) {
    work.find_any(0, 0);
    work.paths.swap(0, DETOUR);
    mark(work, 0, DOUBTFUL);
    repaint(work, 0, [DOUBTFUL | CUT, CUT], None);
}

/// Bans one doubtful element between the next of the routes' ends, which `turn` counts. It is a
/// `CUT` if that leaves every sink out of reach. Returns false when nothing is left in doubt.
/// No other ban may be in force.
pub(super) fn examine_next(work: &mut Workspace<'_>, turn: &mut u8) -> bool {
    work.count_steps_along(0);
    let Some(element) = occupancy::first_marked(work, 0, DOUBTFUL) else { return false };
    work.dijkstra.marks.set(element, BANNED);
    let cost = work.find_any(usize::from(*turn), BANNED);
    work.dijkstra.marks.clear(element, BANNED);
    *turn += 1;
    if cost < INFINITE {
        // One way round clears everything that it avoids.
        mark(work, 0, SEEN);
        unmark(work, DETOUR, SEEN);
        unmark(work, 0, SEEN | DOUBTFUL);
        unmark(work, 0, SEEN);
        *turn = 0;
    } else if usize::from(*turn) == work.problem.all_ends().len() {
        work.dijkstra.marks.clear(element, DOUBTFUL);
        work.dijkstra.marks.set(element, CUT);
        *turn = 0;
    }
    true
}
