//! Conflict search's explicit stack: the decisions in force, and above them the candidates for
//! the next.

use crate::memory::Checked;
use crate::network::ElementIndex;
use crate::parts::{MAX_ROUTES, SHARING};
use crate::search::occupancy::ONE_SHARE;
use crate::search::workspace::Workspace;
use crate::shortest::marks::lent;

/// Some of the routes, as bits.
pub(super) type Routes = u32;

/// The mark that closes an element to `route`.
pub(super) const fn ban(route: usize) -> u16 {
    lent(route)
}

/// What is done about a contested element, and the branches that are still to come for it.
#[derive(Clone, Copy)]
pub(super) struct Decision(u32);

impl Decision {
    /// The lowest three bits are the route.
    const SHARES: u32 = 1 << 3;
    const THEN_SHARES: u32 = 1 << 4;
    const THEN_ROUTES: u32 = 5;
    const ELEMENT: u32 = 13;

    /// `route` gives way. Later branches have each of `others` do so, and perhaps share it.
    pub const fn ban(
        element: ElementIndex,
        route: usize,
        others: Routes,
        then_shares: bool,
    ) -> Self {
        let then = (others << Self::THEN_ROUTES) | (then_shares as u32 * Self::THEN_SHARES);
        Self(element.0 << Self::ELEMENT | then | route as u32)
    }

    /// One more route may use it.
    pub fn share(element: ElementIndex) -> Self {
        Self(element.0 << Self::ELEMENT | Self::SHARES)
    }

    pub fn element(self) -> ElementIndex {
        ElementIndex(self.0 >> Self::ELEMENT)
    }

    /// The route that gives way, if one does.
    pub fn route(self) -> Option<usize> {
        (self.0 & Self::SHARES == 0 || !SHARING).then_some(self.0 as usize % MAX_ROUTES)
    }

    fn others(self) -> Routes {
        (self.0 >> Self::THEN_ROUTES) % (1 << MAX_ROUTES)
    }

    fn then_shares(self) -> bool {
        SHARING && self.0 & Self::THEN_SHARES != 0
    }

    fn has_next(self) -> bool {
        self.others() != 0 || self.then_shares()
    }

    /// The next branch.
    pub fn next(self) -> Option<Self> {
        let others = self.others();
        let then_shares = self.then_shares();
        if others == 0 {
            return then_shares.then(|| Self::share(self.element()));
        }
        Some(Self::ban(self.element(), first_of(others), without_first(others), then_shares))
    }

    /// What it adds to the element's marks.
    fn mark(self) -> u16 {
        self.route().map_or(ONE_SHARE, ban)
    }
}

pub(super) fn first_of(routes: Routes) -> usize {
    debug_assert!(routes != 0);
    routes.trailing_zeros() as usize
}

pub(super) fn without_first(routes: Routes) -> Routes {
    routes & routes.wrapping_sub(1)
}

/// The counters of the stack, whose words are in the workspace.
pub(super) struct Decisions {
    pub depth: usize,
    end_of_candidates: usize,
    /// Of the decisions: how many share an element, and how many have a branch still to come.
    pub shares: u32,
    pub open: u32,
}

impl Decisions {
    pub const NONE: Self = Self { depth: 0, end_of_candidates: 0, shares: 0, open: 0 };

    pub fn push(&mut self, work: &mut Workspace<'_>, decision: Decision) {
        work.dijkstra.marks.add(decision.element(), decision.mark());
        work.decisions.put(self.depth, decision.0);
        self.depth += 1;
        self.shares += u32::from(decision.route().is_none());
        self.open += u32::from(decision.has_next());
    }

    /// Takes back the latest decision.
    pub fn pop(&mut self, work: &mut Workspace<'_>) -> Option<Decision> {
        self.depth = self.depth.checked_sub(1)?;
        let decision = Decision(work.decisions.at(self.depth));
        work.dijkstra.marks.add(decision.element(), decision.mark().wrapping_neg());
        self.shares -= u32::from(decision.route().is_none());
        self.open -= u32::from(decision.has_next());
        Some(decision)
    }

    /// Whether two routes have been banned from the same elements.
    pub fn ban_alike(&self, work: &Workspace<'_>, one: usize, other: usize) -> bool {
        let both = ban(one) | ban(other);
        work.decisions.first_n(self.depth).iter().all(|&word| {
            let bans = work.dijkstra.marks.of(Decision(word).element()) & both;
            bans == 0 || bans == both
        })
    }

    pub fn clear_candidates(&mut self) {
        self.end_of_candidates = self.depth;
    }

    pub fn has_candidates(&self) -> bool {
        self.end_of_candidates > self.depth
    }

    /// An element with several users comes up for each, so not all may fit. The first always does,
    /// since it has a decision left.
    pub fn push_candidate(&mut self, words: &mut [u32], element: ElementIndex) {
        if let Some(word) = words.get_mut(self.end_of_candidates) {
            *word = element.0;
            self.end_of_candidates += 1;
        }
    }

    /// Makes `element` the next candidate, if it is one.
    pub fn bring_forward(&self, words: &mut [u32], element: ElementIndex) {
        let Some([others @ .., next]) = words.get_mut(self.depth..self.end_of_candidates) else {
            return;
        };
        if let Some(word) = others.iter_mut().find(|word| **word == element.0) {
            core::mem::swap(word, next);
        }
    }

    pub fn pop_candidate(&mut self, work: &Workspace<'_>) -> ElementIndex {
        debug_assert!(self.has_candidates());
        self.end_of_candidates -= 1;
        ElementIndex(work.decisions.at(self.end_of_candidates))
    }

    /// Keeps the candidates that have `mark`, in their order.
    pub fn retain_candidates(&mut self, work: &mut Workspace<'_>, mark: u16) {
        for at in self.depth..core::mem::replace(&mut self.end_of_candidates, self.depth) {
            let element = ElementIndex(work.decisions.at(at));
            if work.dijkstra.marks.has(element, mark) {
                self.push_candidate(work.decisions, element);
            }
        }
    }
}
