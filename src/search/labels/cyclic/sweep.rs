//! One sweep from the sink to the source, in which the route at the higher rank always moves.
//!
//! A hop to a lower rank is a move as on an acyclic network. A hop to a higher one starts an
//! *excursion*, which lasts until the route is below where it began. A label remembers which of
//! the nodes just above it are in use, and excursions keep off those. They may run into older
//! ones, so the sweep is a relaxation: its bound is true, and each pair is checked when offered.

use core::iter::{once, successors};

use super::levels::Levels;
use super::store::{Label, NO_STEP, Store};
use crate::network::{Hop, NONE};
use crate::search::labels::find::Find;
use crate::search::problem::Problem;
use crate::search::record::Record;
use crate::shortest::marks::DOWN;
use crate::shortest::{Dijkstra, Direction, INFINITE};

#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    /// Labels with this bound or more are pruned, although they might beat the best pair.
    pub cutoff: u64,
    /// The width of a bucket: a label stands for those of its state that are better by less.
    pub width: u32,
    pub has_excursions: bool,
}

/// The least bounds of what a sweep has left behind.
#[derive(Clone, Copy, Default)]
pub(super) struct Floors {
    pub pruned: u64,
    pub completed: u64,
    /// Of the excursions that were not made.
    pub unexplored: u64,
}

impl Floors {
    pub const NONE: Self = Self { pruned: INFINITE, completed: INFINITE, unexplored: INFINITE };
}

/// Each method that returns an `Option` gives `None` if the store is full.
pub(super) struct Sweep<'s, 'a> {
    pub problem: &'s Problem,
    pub dijkstra: &'s mut Dijkstra<'a>,
    pub best: &'s mut Record,
    pub levels: Levels<'s>,
    pub store: Store<'s>,
    pub plan: Plan,
    pub floors: &'s mut Floors,
    pub made: &'s mut u64,
    pub find: &'s mut Find,
    /// The cheapest label of this expansion that has reached the source. It holds its parent.
    pub completed: Option<Label>,
}

impl Sweep<'_, '_> {
    pub fn start(&mut self) -> Option<()> {
        let rank = self.levels.site(self.problem.ends(0).sink).rank;
        self.store.push(Label::ROOT.with_state([rank; 2], [0; 2]))
    }

    /// Works for about as many steps as the network has nodes. Returns whether it has finished.
    pub fn advance(&mut self) -> Option<bool> {
        let steps = self.problem.numbering.nodes() as u32;
        while self.dijkstra.steps < steps && !self.best.is_settled() && !self.find.is_waiting {
            let Some(mut label) = self.store.pop() else { return Some(true) };
            self.absorb_covered(&mut label, steps);
            let had_room = self.expand(label);
            self.write_down();
            had_room?;
        }
        Some(false)
    }

    /// Merges into `label` the waiting labels of its state that it covers.
    #[inline(never)] // Its locals are off the stack while the label is expanded.
    fn absorb_covered(&mut self, label: &mut Label, steps: u32) {
        let own_distance = label.other_distance;
        self.dijkstra.steps += 2;
        // Those of its state follow, none with a shorter leader.
        while let Some(&next) = self.store.peek().filter(|next| next.ranks() == label.ranks()) {
            let is_covered = own_distance <= next.other_distance.saturating_add(self.plan.width)
                && (label.barred().is_none() || label.barred() == next.barred());
            if !is_covered || self.dijkstra.steps > 2 * steps {
                break;
            }
            label.other_distance = label.other_distance.min(next.other_distance);
            label.blocked &= next.blocked;
            self.store.pop();
            self.store.release(next.parent);
            self.dijkstra.steps += 2;
        }
    }

    fn expand(&mut self, mut label: Label) -> Option<()> {
        let node = self.levels.node_at(label.ranks()[0]);
        label.parent = self.store.add_step(label.parent, label.mover(), label.hop)?;
        if self.descend(&label, node)? {
            self.make_excursions(&label, node)?;
        }
        self.store.release(label.parent);
        Some(())
    }

    /// Takes each hop from `node` to a lower rank. Returns whether there are excursions to make.
    #[inline(never)] // Its locals are off the stack during those.
    fn descend(&mut self, label: &Label, node: u16) -> Option<bool> {
        let network = self.dijkstra.network;
        let [rank, _] = label.ranks();
        let mut climbs = false;
        for (outward, side) in network.hops_from(node) {
            let hop = outward.reversed();
            let Some(to) = self.rank_by(label, hop, side.far) else { continue };
            let distance = label.distance().saturating_add(network.weight(hop));
            let Some(bound) = self.bound(label, side.far, distance) else { continue };
            if to < rank {
                self.arrive(label, label.parent, hop, to, distance, true)?;
            } else if self.plan.has_excursions {
                climbs = true;
            } else {
                self.floors.unexplored = self.floors.unexplored.min(bound);
            }
        }
        Some(climbs)
    }

    /// The rank of `tail`, if the leader may go there by `hop`.
    fn rank_by(&mut self, label: &Label, hop: Hop, tail: u16) -> Option<u16> {
        self.dijkstra.steps += 1;
        let [rank, other] = label.ranks();
        let to = self.levels.site(tail).rank;
        let is_free = match to.checked_sub(rank) {
            None => to != other || to == 0 || !self.is_exclusive(tail),
            Some(0) => false,
            Some(above) => {
                to != NONE
                    && tail != self.problem.ends(0).sink
                    && label.blocked.checked_shr(u32::from(above) - 1).unwrap_or(0) & 1 == 0
            }
        };
        (is_free && label.barred() != Some(hop.edge()) && self.dijkstra.is_open(hop, DOWN))
            .then_some(to)
    }

    /// Whether only one route can pass `node`. Two need four edges.
    fn is_exclusive(&self, node: u16) -> bool {
        self.problem.rule.covers_nodes() || self.dijkstra.network.hops_from(node).nth(3).is_none()
    }

    /// The least that a pair can cost whose leader goes on to `node`, unless that rules it out.
    fn bound(&mut self, label: &Label, node: u16, distance: u32) -> Option<u64> {
        let here = self.levels.site(node);
        let there = self.levels.site(self.levels.node_at(label.ranks()[1]));
        let [distance, other_distance] = [distance, label.other_distance].map(u64::from);
        let least =
            [distance + u64::from(here.distance), other_distance + u64::from(there.distance)];
        if least[0].max(least[1]) >= self.problem.ceilings[1] {
            return None;
        }
        let (high, low) = if here.rank > there.rank { (here, there) } else { (there, here) };
        let total = distance + other_distance + u64::from(high.paid_level) + u64::from(low.level);
        let of_total = if self.problem.is_sum() { total } else { total.div_ceil(2) };
        let bound = self.problem.combine(least[0], least[1]).max(of_total);
        if bound >= self.plan.cutoff.min(self.best.target) {
            self.floors.pruned = self.floors.pruned.min(bound);
            return None;
        }
        Some(bound)
    }

    /// The leader of `label` comes down to the rank `to`, by `hop` after the step `parent`.
    fn arrive(
        &mut self,
        label: &Label,
        parent: u32,
        hop: Hop,
        to: u16,
        distance: u32,
        is_direct: bool,
    ) -> Option<()> {
        let [rank, other] = label.ranks();
        let mut next = label.after(parent, hop);
        next = if to >= other {
            next.with_state([to, other], [distance, label.other_distance])
        } else {
            next.overtaken().with_state([other, to], [label.other_distance, distance])
        };
        let fall = u32::from(rank - next.ranks()[0]);
        if next.ranks()[0] == 0 {
            self.complete(&next);
            return Some(());
        } else if fall > 0 {
            let left = u32::from(self.is_exclusive(self.levels.node_at(rank)));
            next.blocked = (label.blocked << 1 | left).checked_shl(fall - 1).unwrap_or(0);
        } else if is_direct {
            next.bar_edge();
        }
        *self.made += 1;
        self.dijkstra.steps += 1;
        self.store.push(next)
    }

    /// Takes the shortest excursion from `start` to each lower node.
    fn make_excursions(&mut self, label: &Label, start: u16) -> Option<()> {
        let network = self.dijkstra.network;
        let [rank, other] = label.ranks();
        self.dijkstra.begin(Direction::Backward, 0);
        self.dijkstra.arrive(start, label.distance().into(), Hop::NONE);
        while let Some((node, distance)) = self.dijkstra.settle_next() {
            let at = self.levels.site(node).rank;
            let distance = distance as u32;
            if at < rank {
                let hop = self.dijkstra.hop_to(node);
                if network.head(hop) != start {
                    let parent = self.record_excursion(label, network.head(hop))?;
                    self.arrive(label, parent, hop, at, distance, false)?;
                    self.store.release(parent);
                }
                continue;
            }
            for (outward, side) in network.hops_from(node) {
                let hop = outward.reversed();
                let distance = distance.saturating_add(network.weight(hop));
                // A direct hop beats a longer excursion, unless the other route may need it.
                let is_wanted = |to| node != start || to > rank || rank != other;
                if self.rank_by(label, hop, side.far).is_some_and(is_wanted)
                    && self.bound(label, side.far, distance).is_some()
                {
                    self.dijkstra.arrive(side.far, distance.into(), hop);
                }
            }
        }
        Some(())
    }

    /// Returns the step that leaves `node`, for the caller to release.
    fn record_excursion(&mut self, label: &Label, mut node: u16) -> Option<u32> {
        let mut first = None;
        let mut latest = NO_STEP;
        loop {
            let hop = self.dijkstra.hop_to(node);
            if hop == Hop::NONE {
                self.store.set_parent(latest, label.parent);
                self.store.hold(label.parent);
                return first;
            }
            let step = self.store.add_step(NO_STEP, label.leader(), hop)?;
            self.store.set_parent(latest, step);
            first = first.or(Some(step));
            latest = step;
            node = self.dijkstra.network.head(hop);
            self.dijkstra.steps += 1;
        }
    }

    fn complete(&mut self, label: &Label) {
        let value =
            |it: &Label| self.problem.combine(it.distance().into(), it.other_distance.into());
        self.floors.completed = self.floors.completed.min(value(label));
        if self.completed.is_none_or(|known| value(label) < value(&known)) {
            self.store.hold(label.parent);
            if let Some(dearer) = self.completed.replace(*label) {
                self.store.release(dearer.parent);
            }
        }
    }

    /// Writes down the routes of the completed label, unless an excursion has made a loop of one.
    fn write_down(&mut self) {
        let Some(label) = self.completed.take() else { return };
        let Self { dijkstra, find, levels, store, .. } = self;
        let hops = |route| {
            let earlier = successors(store.step(label.parent), |step| store.step(step.parent()));
            let steps =
                once((label.mover(), label.hop)).chain(earlier.map(|it| (it.route(), it.hop)));
            steps
                .filter(move |&(mover, hop)| mover == route && hop != Hop::NONE)
                .map(|(_, hop)| hop)
        };
        (0..2).all(|route| find.write_path(dijkstra, levels.room, route, hops(route)));
        store.release(label.parent);
    }
}
