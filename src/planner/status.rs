//! What the planner says about its destinations, and about itself.

use super::Planner;
use super::notes::{
    CHANGED, CRAMPED, DUE, PROVEN, REPORTED, SHARES_LEAST, UNCOUNTED, UNREACHABLE, URGENT,
};
use super::pool::DOUBTED;
use crate::error::Error;
use crate::ids::NodeId;

/// How well a destination would survive a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Protection {
    /// It has no route, or two that share, and it is not yet proven that it can have no better.
    Unproven,
    /// It has two working routes that are disjoint under the rule.
    Protected,
    /// It has two working routes, which share as little as any can.
    Sharing,
    /// It has one working route. There is no other, or that is broken, doubted or had no room.
    OneRoute,
    /// Proven: no route within the hop limit reaches it.
    Unreachable,
}

impl core::fmt::Display for Protection {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(match self {
            Self::Unproven => "unproven",
            Self::Protected => "protected",
            Self::Sharing => "sharing",
            Self::OneRoute => "one-route",
            Self::Unreachable => "unreachable",
        })
    }
}

/// How a destination stands now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Destination {
    /// It takes every failure into account from the moment that it is reported.
    pub protection: Protection,
    /// Whether its pair is proven good for the network as it is, or it is proven to have no route.
    pub is_settled: bool,
    /// Whether the pool had no room for the routes that it should have.
    pub is_cramped: bool,
    /// How many elements its two routes share, if both work.
    pub shared: u32,
}

/// What a planner has used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Usage {
    /// All the work so far, bookkeeping included.
    pub steps: u64,
    /// The hops in the pool.
    pub hops: u32,
    /// The most that there have been.
    pub most_hops: u32,
    /// The most bytes that the label store has held.
    pub label_bytes: usize,
    /// Whether the pool is too small: some destination is [cramped](Destination::is_cramped).
    pub is_cramped: bool,
}

impl Usage {
    pub(super) const NONE: Self =
        Self { steps: 0, hops: 0, most_hops: 0, label_bytes: 0, is_cramped: false };
}

impl Planner<'_> {
    /// Linear in the destination's routes.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`].
    pub fn destination(&self, destination: NodeId) -> Result<Destination, Error> {
        let node = self.served(destination)?;
        let [one, other] = [0, 1].map(|place| self.shared.working(node, place).len());
        let count = usize::from(one > 0) + usize::from(other > 0);
        let is_whole = one + other == self.shared.pool.used(node);
        let note = self.note(node);
        Ok(Destination {
            protection: self.protection(node, count, self.gains.has_new_ways),
            is_settled: note.flags & (PROVEN | DUE | URGENT) == PROVEN
                && is_whole
                && !self.gains.are_pending(),
            is_cramped: note.has(CRAMPED),
            shared: if count == 2 { note.shared.into() } else { 0 },
        })
    }

    /// A destination whose routes, their order or its protection have changed since it was last
    /// given here, or that is no longer one. Call it until there is none, which takes time linear
    /// in the nodes. What a [`Forwarder`](crate::Forwarder) reports shows once [`Planner::work`] has
    /// seen to it.
    pub fn next_changed(&mut self) -> Option<NodeId> {
        let count = self.notes.len();
        for _ in 0..count {
            let at = self.schedule.told;
            self.schedule.told = if usize::from(at) + 1 < count { at + 1 } else { 0 };
            if self.has(at, CHANGED) {
                self.flag(at, CHANGED, 0);
                return Some(NodeId(at.into()));
            }
        }
        None
    }

    /// Linear in the nodes.
    pub fn usage(&self) -> Usage {
        Usage { is_cramped: self.notes.iter().any(|note| note.has(CRAMPED)), ..self.usage }
    }

    /// `may_gain` if the network has new ways that the notes do not yet allow for.
    fn protection(&self, node: u16, routes: usize, may_gain: bool) -> Protection {
        let (note, is_doubted) = (self.note(node), self.shared.pool.has(node, DOUBTED));
        match routes {
            0 if note.has(UNREACHABLE) && !may_gain => Protection::Unreachable,
            0 => Protection::Unproven,
            1 => Protection::OneRoute,
            _ if is_doubted => Protection::OneRoute,
            _ if note.has(UNCOUNTED) => Protection::Unproven,
            _ if note.shared == 0 => Protection::Protected,
            _ if note.has(SHARES_LEAST) && !may_gain => Protection::Sharing,
            _ => Protection::Unproven,
        }
    }

    /// Notes a change in a destination's protection or order. Its stored routes all work.
    pub(super) fn report(&mut self, node: u16) {
        let pool = &self.shared.pool;
        let routes = if pool.route(node, 1).is_empty() { pool.used(node).min(1) } else { 2 };
        let state = self.protection(node, routes, false) as u16 * 2 + pool.in_use(node) as u16;
        if self.note(node).flags / REPORTED != state {
            self.flag(node, !(REPORTED - 1), (state * REPORTED) | CHANGED);
        }
    }
}
