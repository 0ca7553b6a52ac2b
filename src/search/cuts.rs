//! Single points of failure: the things that every route needs.

use super::INFINITE;
use super::marks::{AVOIDABLE, BANNED, CUT, SEEN};
use super::workspace::Workspace;

/// Bans one doubtful thing of the first route in hand, and marks it `CUT` if the sink is then out
/// of reach. Returns false when nothing is left in doubt. No other ban may be in force.
pub(crate) fn examine_next(work: &mut Workspace<'_>) -> bool {
    let Workspace { pass, routes: [route, _], trial, .. } = work;
    pass.steps += route.len as u32;
    let Some(thing) =
        pass.problem.things(route.hops()).find(|&it| !pass.marks.has(it, CUT | AVOIDABLE))
    else {
        return false;
    };
    pass.marks.set(thing, BANNED[0]);
    let cost = pass.shortest(BANNED[0], INFINITE);
    pass.marks.clear(thing, BANNED[0]);
    if cost == INFINITE {
        pass.marks.set(thing, CUT);
    } else {
        // One way round clears everything that it avoids.
        pass.trace(cost, trial);
        pass.mark(route, SEEN);
        pass.unmark(trial, SEEN);
        pass.repaint(route, SEEN, AVOIDABLE);
    }
    true
}
