//! When conflict search finds its routes by [repairing](Acyclic) their costs, in place of a new pass.
//!
//! That takes a pair, an acyclic network with hyperarcs, a rule without risk groups, and spare memory.
//! Without hyperarcs a guided pass touches so few nodes that a repair is no quicker.

use super::decisions::{Routes, ban};
use crate::network::{ElementIndex, NONE, Network};
use crate::parts;
use crate::search::workspace::{DETOUR, Workspace};
use crate::shortest::{Acyclic, Table};

pub(in crate::search) struct Repairs {
    state: State,
    /// The routes whose tables heed just their bans, as [`Routes`].
    current: u8,
    ranks: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Untried,
    Sorted,
    /// The sort has met a cycle, or found no route.
    Failed,
    Off,
}

impl Repairs {
    pub const NEW: Self = Self { state: State::Untried, current: 0, ranks: 0 };

    /// The words at the end of the spare memory that it has used.
    pub fn peak_words(&self, network: &Network<'_>) -> usize {
        let has_sorted = parts::CHAINS && matches!(self.state, State::Sorted | State::Failed);
        if has_sorted { Acyclic::words(network) } else { 0 }
    }

    /// Returns those that it keeps from now on. The rest are the label sweep's, so if the network is not
    /// sorted yet, it never will be.
    pub fn settle_room(&mut self, network: &Network<'_>) -> usize {
        if self.state == State::Untried {
            self.state = State::Off;
        }
        if self.state == State::Sorted { Acyclic::words(network) } else { 0 }
    }

    /// Notes that the bans of these routes have changed.
    pub fn outdate(&mut self, routes: Routes) {
        if parts::CHAINS {
            self.current &= !routes as u8;
        }
    }

    /// Sorts the network, if that is of use and has not been tried. Returns whether it took any steps.
    pub fn prepare(&mut self, work: &mut Workspace<'_>) -> bool {
        if !(parts::CHAINS && self.state == State::Untried && work.dijkstra.network.has_hyperarcs())
        {
            return false;
        }
        self.state = self.sort(work).unwrap_or(State::Off);
        self.state != State::Off
    }

    #[inline(never)] // Its frame is off the stack during the search.
    fn sort(&mut self, work: &mut Workspace<'_>) -> Option<State> {
        let Workspace { problem, dijkstra, spare, .. } = work;
        let applies = problem.is_pair() && !problem.covers_groups();
        let mut acyclic = Acyclic::carve(spare, dijkstra.network, 0).filter(|_| applies)?;
        let is_sorted = acyclic.sort(dijkstra, problem.ends(0)).is_some();
        self.ranks = acyclic.count;
        Some(if is_sorted { State::Sorted } else { State::Failed })
    }

    /// As [`Workspace::find_detour`] under the route's bans, of which one may be only `on_trial`. `None` if
    /// it takes a pass after all.
    pub fn find_detour(
        &mut self,
        work: &mut Workspace<'_>,
        route: usize,
        on_trial: Option<ElementIndex>,
        limit: u64,
    ) -> Option<u64> {
        if !(parts::CHAINS && self.state == State::Sorted) {
            return None;
        }
        let Workspace { dijkstra, paths, spare, .. } = work;
        let mut acyclic = Acyclic::carve(spare, dijkstra.network, self.ranks)?;
        let own = Table::Route(route);
        if self.current & (1 << route) == 0 {
            on_trial.inspect(|&it| dijkstra.marks.clear(it, ban(route)));
            acyclic.repair(dijkstra, [Table::Root, own], ban(route), 0);
            on_trial.inspect(|&it| dijkstra.marks.set(it, ban(route)));
            self.current |= 1 << route;
        }
        let first = on_trial.map_or(NONE, |it| acyclic.rank_of(it));
        let cost = acyclic.repair(dijkstra, [own, Table::Trial], ban(route), first);
        if cost < limit {
            acyclic.trace(paths, DETOUR);
            dijkstra.steps += paths.len(DETOUR);
        }
        Some(cost)
    }
}
