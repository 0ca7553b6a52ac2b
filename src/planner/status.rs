//! What the planner says about its destinations, and about itself.

use super::Planner;
use super::destinations::State;
use super::settings::InUse;
use super::shared::{News, Slot};
use crate::error::Error;
use crate::ids::NodeId;
use crate::lock::Locked;

/// How well a destination would survive a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Protection {
    /// It has no route, or two that share, and it is not yet proven that it can have no better.
    Unproven,
    /// It has two working routes that are disjoint under the rule. Risk groups count only if the rule
    /// names them.
    Protected,
    /// It has two working routes, which share as little as any can.
    Sharing,
    /// It has one working route. There is no other, or that is broken, distrusted, not found yet, or had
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
        Ok(self.shared().lock.hold_for(|locked| {
            let standing = self.standing(locked, node);
            if !standing.is_settled && self.has_work() {
                self.shared().update_service(locked, node, |it| it.with_listing(true));
            }
            standing
        }))
    }

    /// Counts the destinations in each state, in time linear in all their routes.
    pub fn census(&self) -> Census {
        let mut census = Census::default();
        for node in (0..self.searcher.nodes()).filter(|&node| self.shared().is_served(node)) {
            let standing = self.shared().lock.hold_for(|locked| self.standing(locked, node));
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
        self.destinations.next_changed().map(|node| NodeId(node.into()))
    }

    /// Says how much work and memory the planner has used, in time linear in the nodes.
    pub fn usage(&self) -> Usage {
        let tally = self.destinations.tally();
        let mut usage = Usage {
            steps: self.steps(),
            hops: tally.hops,
            most_hops: tally.most_hops,
            needed_hops: tally.hops,
            label_bytes: self.searcher.most_label_bytes(),
            is_cramped: false,
        };
        for node in 0..self.searcher.nodes() {
            if let Some(wanted) = self.destinations.notes().wanted(node) {
                let lack = wanted.saturating_sub(self.shared().pool.used(node));
                usage.needed_hops = usage.needed_hops.saturating_add(lack as u32);
                usage.is_cramped = true;
            }
        }
        usage
    }

    fn standing(&self, locked: Locked<'_>, node: u16) -> Destination {
        let state = self.destinations.notes().state(node);
        let service = self.shared().service(node);
        let works = |slot| self.shared().can_serve(locked, node, slot);
        let is_broken = |slot| self.shared().is_broken(node, slot);
        let stored = u8::from(works(Slot::First)) + u8::from(works(Slot::Second));
        // A new way may better what was proven, until the bounds allow for it.
        let is_beyond_help =
            self.destinations.notes().is_beyond_help(node) && !self.bounds.has_new_ways();
        let has_other =
            || works(self.shared().tree_of(node)) || self.shared().last_resort(node).is_some();
        // What is proven leaves a root's last resorts out, and only a repair of the tree finds those.
        let may_have_other = self.shared().is_root()
            && (self.tree.is_broken() || self.shared().health.has(News::Failure));
        let protection = match stored {
            0 if has_other() => Protection::OneRoute,
            0 if is_beyond_help && state == State::Unreachable && !may_have_other => {
                Protection::Unreachable
            }
            0 => Protection::Unproven,
            1 => Protection::OneRoute,
            _ if service.distrusts(Slot::First) || service.distrusts(Slot::Second) => {
                Protection::OneRoute
            }
            _ if state == State::Uncounted => Protection::Unproven,
            _ if self.destinations.notes().overlap(node) == 0 => Protection::Protected,
            _ if is_beyond_help => Protection::Sharing,
            _ => Protection::Unproven,
        };
        let awaits_tree = self.shared().in_use == InUse::Shortest
            && (self.tree.is_broken() || self.tree.may_be_dear() || is_broken(Slot::Tree));
        let awaits_work =
            self.bounds.is_outdated() || is_broken(Slot::First) || is_broken(Slot::Second);
        Destination {
            protection,
            is_settled: match state {
                State::Good => !awaits_work && !awaits_tree,
                State::Unreachable => {
                    !awaits_work && !may_have_other && !works(self.shared().tree_of(node))
                }
                _ => false,
            },
            is_cramped: state.is_cramped(),
            shared: if stored == 2 { self.destinations.notes().overlap(node).into() } else { 0 },
        }
    }
}
