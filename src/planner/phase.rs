//! Where a destination's turn stands between two slices of work.

use crate::search::Rating;
use crate::shortest::Tolls;

/// The turn that is under way, or else the latest.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub node: u16,
    pub priority: Priority,
    pub phase: Phase,
    /// Of the stored pair, when it was last measured.
    pub held: Option<Rating>,
    /// The best pair so far, if the pool had no room for it.
    pub unplaced: Option<Unplaced>,
    /// The id of the route that was in use, if this turn has stored a pair without it.
    pub displaced: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    /// The turn ends as soon as the pair shares least.
    Urgent,
    /// It goes on whatever else becomes urgent.
    Firm,
    /// It ends when other work becomes urgent.
    Yielding,
}

/// A turn goes through these in order, but skips those that it has no use for. Each can take several
/// slices.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// It looks for one route, because it has none or all are doubted.
    FindWayRound(Attempt),
    PlaceWayRound {
        shared: u16,
    },
    /// The stored bound may still prove the stored pair good.
    Review,
    FindFirstPair,
    /// A lone route stays in use if it has a good enough partner.
    FindPartner,
    PlacePartner {
        shared: u16,
    },
    PlaceFirstPair,
    Improve,
    PlaceBestPair,
    Over,
}

impl Turn {
    pub const NONE: Self = Self {
        node: 0,
        priority: Priority::Urgent,
        phase: Phase::Over,
        held: None,
        unplaced: None,
        displaced: None,
    };

    /// Whose turn it is, if one is under way.
    pub fn node(&self) -> Option<u16> {
        (!matches!(self.phase, Phase::Over)).then_some(self.node)
    }
}

/// A pair that the pool had no room for.
#[derive(Clone, Copy)]
pub(super) struct Unplaced {
    pub rating: Rating,
    pub hops: u16,
}

/// One try at a route that keeps off the doubted ones.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub number: u8,
    pub tolls: Tolls,
}
