//! The state machine of a destination.
//!
//! ```text
//!         served              paired            proven
//!  Idle ----------> Unpaired --------> Due <--------------> Good
//!                    ^   |              |      outdated
//!            new way |   | no route     | no proof, or no room
//!                    |   v              v
//!                  Unreachable      GivenUp, Cramped
//! ```
//!
//! From any state, a broken route leads back to `Unpaired`, and distrust of all routes to `Distrusted`.
//! [`State::after`] has every transition. Whatever the state, the tree gives a route.

/// Where the control task stands with a destination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::planner) enum State {
    /// The node is no destination.
    Idle,
    /// It lacks a pair.
    Unpaired,
    /// It is not known what its routes share, because risk groups have changed or distrust has ended.
    Uncounted,
    /// All its routes are distrusted, so it needs another.
    Distrusted,
    /// So is the one that it was given for that.
    DistrustedAgain,
    /// It has a pair, and waits for the proof or for a better one.
    Due,
    /// The pool had no room for its pair, but a search may yet find that it needs less.
    CrampedAndDue,
    /// Its pair is proven good.
    Good,
    /// Its search ended without a proof. It keeps its pair until the next change.
    GivenUp,
    /// The pool has no room for the pair that it should have.
    Cramped,
    /// It is proven to have no route within the limits.
    Unreachable,
    /// It has been given a route that keeps off the distrusted ones, until it is trusted again.
    Improvised,
}

/// What can happen to a destination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::planner) enum Event {
    Served,
    Withdrawn,
    /// It turns out to have fewer than two working routes in the pool.
    LacksPair,
    /// A node or an edge has come that may give it a route, or a pair that shares less.
    NewWay,
    /// Its pair may have become too dear, or it may need less room.
    Outdated,
    /// Nodes have joined or left risk groups.
    Regrouped,
    /// A pair has been stored, or what the stored one shares has been counted.
    Paired {
        overlap: u16,
    },
    Proven,
    GaveUp,
    /// The pool has no room for the best pair so far.
    NoRoomSoFar {
        wanted: u16,
    },
    /// It has none for the pair that the search ended with.
    NoRoom {
        wanted: u16,
    },
    NoRoute,
    AllDistrusted,
    FoundWayRound {
        overlap: u16,
    },
    NoWayRound,
    Trusted,
}

impl State {
    /// In the order of their numbers.
    pub const ALL: [Self; 12] = {
        use State::*;
        [
            Idle,
            Unpaired,
            Uncounted,
            Distrusted,
            DistrustedAgain,
            Due,
            CrampedAndDue,
            Good,
            GivenUp,
            Cramped,
            Unreachable,
            Improvised,
        ]
    };

    #[inline(never)] // Saves flash: its caller would be copied into each arm.
    pub fn after(self, event: Event) -> Self {
        use {Event::*, State::*};
        match (self, event) {
            (_, Withdrawn) => Idle,
            (Idle, Served) => Unpaired,
            (Idle, _) => Idle,

            (_, LacksPair) | (Unreachable, NewWay) => Unpaired,
            (Good | GivenUp, NewWay | Outdated) => Due,
            (Cramped, Outdated) => CrampedAndDue,
            (Due | Good | GivenUp | Cramped | CrampedAndDue, Regrouped) => Uncounted,

            (Improvised | DistrustedAgain, AllDistrusted) => DistrustedAgain,
            (_, AllDistrusted) => Distrusted,
            (Distrusted | DistrustedAgain, FoundWayRound { .. })
            | (DistrustedAgain, NoWayRound) => Improvised,
            (Distrusted, NoWayRound) | (Distrusted | DistrustedAgain | Improvised, Trusted) => {
                Uncounted
            }
            // Its last resort has been evicted, which it can do without.
            (Distrusted | DistrustedAgain | Improvised, NoRoom { .. }) => self,

            (_, Paired { .. }) => Due,
            (_, Proven) => Good,
            (_, GaveUp) => GivenUp,
            (_, NoRoomSoFar { .. }) => CrampedAndDue,
            (_, NoRoom { .. }) => Cramped,
            (_, NoRoute) => Unreachable,

            (
                _,
                Served
                | NewWay
                | Outdated
                | Regrouped
                | FoundWayRound { .. }
                | NoWayRound
                | Trusted,
            ) => self,
        }
    }

    /// Whether it goes before those that are only due.
    pub fn is_urgent(self) -> bool {
        matches!(self, Self::Unpaired | Self::Uncounted) || self.is_distrusted()
    }

    pub fn is_due(self) -> bool {
        matches!(self, Self::Due | Self::CrampedAndDue)
    }

    pub fn is_distrusted(self) -> bool {
        matches!(self, Self::Distrusted | Self::DistrustedAgain)
    }

    pub fn is_cramped(self) -> bool {
        matches!(self, Self::Cramped | Self::CrampedAndDue)
    }

    /// The way in which it can stay unsettled for good, if any.
    pub fn shortfall(self) -> Option<Self> {
        match self {
            Self::CrampedAndDue => Some(Self::Cramped),
            Self::Cramped | Self::GivenUp | Self::Improvised => Some(self),
            _ => None,
        }
    }
}
