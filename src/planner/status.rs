//! What the planner says about its destinations, and about itself.

use super::Planner;
use super::notes::Mark;
use super::settings::InUse;
use super::shared::Slot;
use super::state::State;
use super::tree::Freshness;
use crate::error::Error;
use crate::ids::NodeId;
use crate::lock::Held;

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
    /// It has one working route. There is no other, or that is broken, doubted, not found yet, or had
    /// no room.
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
    /// How well it would survive a failure. This takes every failure into account from the moment that
    /// it is reported.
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
    /// The most hops that the pool has held.
    pub most_hops: u32,
    /// The hops that the pool would need to hold everything. It is more than `hops` by what the
    /// cramped destinations lacked at their latest searches.
    pub needed_hops: u32,
    /// The most bytes that the label store has held.
    pub label_bytes: usize,
    /// Whether the pool is too small: some destination is [cramped](Destination::is_cramped).
    pub is_cramped: bool,
}

/// How many destinations have each [`Protection`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Census {
    /// The number that are [`Protection::Protected`].
    pub protected: u32,
    /// The number that are [`Protection::Sharing`].
    pub sharing: u32,
    /// The number that have [`Protection::OneRoute`].
    pub one_route: u32,
    /// The number that are [`Protection::Unreachable`].
    pub unreachable: u32,
    /// The number that are [`Protection::Unproven`].
    pub unproven: u32,
    /// The number that are [cramped](Destination::is_cramped), whatever their protection.
    pub cramped: u32,
}

impl Planner<'_> {
    /// Says how a destination stands now, in time linear in its routes.
    ///
    /// # Errors
    /// [`Error::UnknownDestination`].
    pub fn destination(&self, destination: NodeId) -> Result<Destination, Error> {
        let node = self.served(destination)?;
        let standing = self.shared.lock.hold(|held| {
            let standing = self.standing(held, node);
            if !standing.is_settled && self.has_work() {
                self.shared.update_service(held, node, |it| it.with_glimpse(true));
            }
            Some(standing)
        });
        standing.ok_or(Error::UnknownDestination)
    }

    /// Counts the destinations in each state, in time linear in all their routes.
    pub fn census(&self) -> Census {
        let mut census = Census::default();
        for node in (0..self.nodes()).filter(|&node| self.shared.is_served(node)) {
            let Some(standing) = self.shared.lock.hold(|held| Some(self.standing(held, node)))
            else {
                continue;
            };
            *match standing.protection {
                Protection::Protected => &mut census.protected,
                Protection::Sharing => &mut census.sharing,
                Protection::OneRoute => &mut census.one_route,
                Protection::Unreachable => &mut census.unreachable,
                Protection::Unproven => &mut census.unproven,
            } += 1;
            census.cramped += u32::from(standing.is_cramped);
        }
        census
    }

    /// Gives a destination whose routes or state may have changed since it was last given here, or
    /// that is no longer one. Call it until there is none, which takes time linear in the nodes.
    ///
    /// What a [`Forwarder`](crate::Forwarder) reports shows once [`Planner::work`] has seen to it. A
    /// destination that was read in the middle of a change is given again once that is over. A new
    /// cost alone is no change.
    pub fn next_changed(&mut self) -> Option<NodeId> {
        let count = self.network.capacity().nodes as u16;
        for _ in 0..count {
            let node = self.next_to_list;
            self.next_to_list = if node + 1 < count { node + 1 } else { 0 };
            if self.notes.mark(node, Mark::Changed, false) {
                return Some(NodeId(node.into()));
            }
        }
        None
    }

    /// Says how much work and memory the planner has used, in time linear in the nodes.
    pub fn usage(&self) -> Usage {
        let (mut needed_hops, mut is_cramped) = (self.tally.hops, false);
        for node in 0..self.nodes() {
            if let Some(wanted) = self.notes.wanted(node) {
                let lack = wanted.saturating_sub(self.shared.pool.used(node));
                (needed_hops, is_cramped) = (needed_hops.saturating_add(lack as u32), true);
            }
        }
        Usage {
            steps: self.steps,
            hops: self.tally.hops,
            most_hops: self.tally.most_hops,
            needed_hops,
            label_bytes: self.tally.label_bytes as usize,
            is_cramped,
        }
    }

    fn standing(&self, held: Held<'_>, node: u16) -> Destination {
        let (state, service) = (self.notes.state(node), self.shared.service(node));
        let works = |slot| self.shared.can_serve(held, node, slot);
        let is_broken = |slot| self.shared.is_broken(node, slot);
        let stored = u8::from(works(Slot::First)) + u8::from(works(Slot::Second));
        // A new way may better what was proven, until the bounds allow for it.
        let is_beyond_help = self.notes.is_beyond_help(node) && !self.pending.has_new_ways();
        let protection = match stored {
            0 if works(Slot::Tree) || self.shared.is_last_resort(node, Slot::Tree) => {
                Protection::OneRoute
            }
            0 if is_beyond_help && state == State::Unreachable => Protection::Unreachable,
            0 => Protection::Unproven,
            1 => Protection::OneRoute,
            _ if service.doubts(Slot::First) || service.doubts(Slot::Second) => {
                Protection::OneRoute
            }
            _ if state == State::Uncounted => Protection::Unproven,
            _ if self.notes.shared(node) == 0 => Protection::Protected,
            _ if is_beyond_help => Protection::Sharing,
            _ => Protection::Unproven,
        };
        let awaits_tree = self.settings.in_use == InUse::Shortest
            && (self.tree.freshness != Freshness::Fresh || is_broken(Slot::Tree));
        let awaits_work =
            self.pending.has_any() || is_broken(Slot::First) || is_broken(Slot::Second);
        Destination {
            protection,
            is_settled: match state {
                State::Good => !awaits_work && !awaits_tree,
                State::Unreachable => is_beyond_help && !awaits_work && !works(Slot::Tree),
                _ => false,
            },
            is_cramped: state.is_cramped(),
            shared: if stored == 2 { self.notes.shared(node).into() } else { 0 },
        }
    }
}
