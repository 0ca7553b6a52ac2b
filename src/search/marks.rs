//! What the searches note about each thing.

use super::problem::Problem;
use super::shortest::Pass;
use super::things::Thing;
use super::trace::Trace;
use crate::memory::Total;
use crate::network::flag;

// The low bits are the network's flags. They last for the whole query.
/// Down in the network, or excluded by the query.
pub(crate) const DOWN: u16 = flag::DOWN as u16;
pub(crate) const NO_TRANSIT: u16 = flag::NO_TRANSIT as u16;
pub(crate) const HYPER: u16 = flag::HYPER as u16;
pub(crate) const RISKY: u16 = flag::RISKY as u16;
const LASTING: u16 = BANNED[0] - 1;

/// The route with this index must avoid it.
pub(crate) const BANNED: [u16; 2] = [1 << 6, 1 << 7];
/// Both routes may use it.
pub(crate) const SHARED: u16 = 1 << 8;
/// Both routes of the best pair occupy it.
pub(crate) const COMMON: u16 = 1 << 9;
/// Every route needs it.
pub(crate) const CUT: u16 = 1 << 10;
/// Some route does without it.
pub(crate) const AVOIDABLE: u16 = 1 << 11;
/// For use within one function, which clears it again.
pub(crate) const SEEN: u16 = 1 << 12;
/// Suurballe's pass: a node of the shortest route, ...
pub(crate) const ON_SPINE: u16 = 1 << 13;
/// ... whose hops have been examined, ...
pub(crate) const OPENED: u16 = 1 << 14;
/// ... or at which a useful detour arrived.
pub(crate) const OPENER: u16 = 1 << 15;

/// One word of marks for each [`Thing`].
pub(crate) struct Marks<'a>(pub &'a mut [u16]);

impl Marks<'_> {
    /// Starts from the network's flags.
    pub fn load(&mut self, problem: &Problem<'_>) {
        let mut rest = &mut *self.0;
        for flags in [problem.network.edge_flags(), problem.network.node_flags()] {
            let (marks, after) = rest.split_at_mut_checked(flags.len()).unwrap_or_default();
            for (marks, &flags) in marks.iter_mut().zip(flags) {
                *marks = flags.into();
            }
            rest = after;
        }
        rest.fill(0);
    }

    /// Forgets all but the network's flags and the query's exclusions.
    pub fn reset(&mut self) {
        for marks in &mut *self.0 {
            *marks &= LASTING;
        }
    }

    #[inline]
    pub fn has(&self, thing: Thing, any_of: u16) -> bool {
        self.0.at(thing) & any_of != 0
    }

    #[inline]
    pub fn set(&mut self, thing: Thing, marks: u16) {
        self.0.put(thing, self.0.at(thing) | marks);
    }

    #[inline]
    pub fn clear(&mut self, thing: Thing, marks: u16) {
        self.0.put(thing, self.0.at(thing) & !marks);
    }
}

/// Marking all that a route occupies.
impl Pass<'_> {
    pub fn mark(&mut self, route: &Trace<'_>, marks: u16) {
        self.repaint(route, 0, marks);
    }

    pub fn unmark(&mut self, route: &Trace<'_>, marks: u16) {
        self.repaint(route, marks, 0);
    }

    /// Where a thing of `route` has all the marks `old`, replaces them by `new`. Returns how often.
    pub fn repaint(&mut self, route: &Trace<'_>, old: u16, new: u16) -> u32 {
        let mut count = 0;
        for thing in self.problem.things(route.hops()) {
            let marks = self.marks.0.at(thing);
            if marks & old == old {
                self.marks.0.put(thing, marks & !old | new);
                count += 1;
            }
        }
        count
    }

    /// Counts the things that both routes occupy, and gives them `marks`.
    pub fn overlap(&mut self, one: &Trace<'_>, other: &Trace<'_>, marks: u16) -> u32 {
        self.mark(one, SEEN);
        let count = self.repaint(other, SEEN, marks);
        self.unmark(one, SEEN);
        count
    }
}
