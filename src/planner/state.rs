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
//! From any state, a broken route leads back to `Unpaired`, and doubt of all routes to `Doubted`.
//! [`Note::after`] has every transition. Whatever the state, the tree gives a route.

use core::mem::{Discriminant, discriminant};

use bytemuck::{Pod, Zeroable};

use crate::memory::{Arena, Checked};

/// Where the control task stands with a destination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// The node is no destination.
    Idle,
    /// It lacks a pair, and goes first.
    Unpaired,
    /// Risk groups have changed since what its pair shares was counted. It goes first too.
    Uncounted,
    /// It has had a first pair, and waits for the proof or for a better one.
    Due,
    /// Its pair is proven good.
    Good,
    /// Its search ended without a proof. It keeps its pair until the next change.
    GivenUp,
    /// The pool has no room for the hops that it should have. It is due if a search may yet find
    /// that it wants fewer, or others.
    Cramped { wanted: u16, is_due: bool },
    /// It is proven to have no route within the limits.
    Unreachable,
    /// All its routes are doubted, so it needs another, and goes first.
    Doubted { was_improvised: bool },
    /// It has been given that other route, and keeps it until it is trusted again.
    Improvised,
}

impl State {
    pub fn is_urgent(self) -> bool {
        matches!(self, Self::Unpaired | Self::Uncounted | Self::Doubted { .. })
    }

    /// The way in which it can stay unsettled for good, if any. The user hears of each change in that.
    fn shortfall(self) -> Option<Discriminant<Self>> {
        matches!(self, Self::GivenUp | Self::Cramped { .. } | Self::Improvised)
            .then(|| discriminant(&self))
    }

    pub fn is_due(self) -> bool {
        matches!(self, Self::Due | Self::Cramped { is_due: true, .. })
    }
}

/// What can happen to a destination.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Served,
    Withdrawn,
    /// One of its stored routes has been dropped, because it no longer works.
    Broke,
    /// The tree has a new route to it.
    Rerouted,
    /// The network may have got better for it by a node or an edge.
    NewWay,
    /// Its pair may have become too dear, or there may be room for a better one.
    Outdated,
    /// Nodes have joined or left risk groups.
    Regrouped,
    /// A pair that shares this much has been stored, or the stored one counted.
    Paired {
        shared: u16,
    },
    Proven,
    GaveUp,
    NoRoom {
        wanted: u16,
        is_final: bool,
    },
    NoRoute,
    AllDoubted,
    /// There is no route but the doubted ones.
    NoWayRound,
    /// It has been given a route that keeps off the doubted ones.
    Improvised {
        shared: u16,
    },
    Trusted,
}

/// All that the control task knows about a destination.
#[derive(Clone, Copy)]
pub(super) struct Note {
    state: State,
    /// How much its latest pair shares.
    shared: u16,
    /// If it is known that no pair shares less, the least that one which shares just so much can
    /// cost. A loss or a rise in weight leaves that true.
    pub bound: Option<u32>,
    /// Whether what is proven of it was proven before the latest losses, and so outlasts their end.
    pub predates_losses: bool,
    /// Whether the repair that is under way has changed its route in the tree.
    pub is_rerouted: bool,
    /// Whether the user has yet to hear of a change.
    pub is_changed: bool,
    /// What [`Note::is_beyond_help`] was when the user was last told.
    pub was_beyond_help: bool,
}

impl Note {
    pub fn state(&self) -> State {
        self.state
    }

    pub fn shared(&self) -> u16 {
        self.shared
    }

    /// Whether it is proven that the destination cannot be protected: it has no route, or its pair
    /// shares only what every pair must.
    pub fn is_beyond_help(&self) -> bool {
        self.state == State::Unreachable || self.shared > 0 && self.bound.is_some()
    }

    /// The note as `event` leaves it.
    fn after(self, event: Event) -> Self {
        use State::*;
        let Self { state, shared, bound, .. } = self;
        let (state, shared, bound) = match (state, event) {
            (_, Event::Withdrawn) => (Idle, 0, None),
            (Idle, Event::Served) => (Unpaired, 0, None),
            (Idle, _) => return self,

            (_, Event::Broke) => (Unpaired, shared, bound),
            (Unreachable, Event::Rerouted | Event::NewWay) => (Unpaired, shared, None),
            (Good | GivenUp, Event::NewWay) if shared > 0 => (Due, shared, None),
            (_, Event::NewWay) if shared > 0 => (state, shared, None),
            (Good | GivenUp, Event::Outdated) => (Due, shared, bound),
            (Cramped { wanted, .. }, Event::Rerouted | Event::Outdated) => {
                (Cramped { wanted, is_due: true }, shared, None)
            }
            (Due | Good | GivenUp | Cramped { .. }, Event::Regrouped) => (Uncounted, shared, None),
            (_, Event::Regrouped) => (state, shared, None),

            (_, Event::Paired { shared: new }) => (Due, new, bound.filter(|_| new == shared)),
            (_, Event::Proven) => (Good, shared, bound),
            (_, Event::GaveUp) => (GivenUp, shared, bound),
            (Doubted { .. } | Improvised, Event::NoRoom { .. }) => return self,
            (_, Event::NoRoom { wanted, is_final }) => {
                (Cramped { wanted, is_due: !is_final }, shared, None)
            }
            (_, Event::NoRoute) => (Unreachable, 0, None),

            (Doubted { .. }, Event::AllDoubted) => return self,
            (_, Event::AllDoubted) => {
                (Doubted { was_improvised: state == Improvised }, shared, bound)
            }
            (_, Event::Improvised { shared }) => (Improvised, shared, None),
            (Doubted { was_improvised: true }, Event::NoWayRound) => (Improvised, shared, bound),
            (Doubted { .. }, Event::NoWayRound) => (Uncounted, shared, bound),
            (Doubted { .. } | Improvised, Event::Trusted) => (Uncounted, shared, bound),

            (_, Event::Served | Event::Rerouted | Event::NewWay | Event::Outdated) => return self,
            (_, Event::NoWayRound | Event::Trusted) => return self,
        };
        // These rest on a search of the network as it is now, and have no bound to say so.
        let is_verdict = matches!(state, GivenUp | Cramped { .. } | Unreachable);
        let predates_losses = self.predates_losses && !is_verdict;
        let is_changed = self.is_changed || state.shortfall() != self.state.shortfall();
        Self { state, shared, bound, predates_losses, is_changed, ..self }
    }
}

/// Every node's [`Note`], in seven bytes each.
pub(super) struct Notes<'m>(&'m mut [Packed]);

impl<'m> Notes<'m> {
    pub const BYTES_A_NODE: usize = size_of::<Packed>();

    pub fn carve(arena: &mut Arena<'m>, nodes: usize) -> Self {
        let notes = arena.take(nodes);
        notes.fill(Packed::zeroed());
        Self(notes)
    }

    pub fn get(&self, node: u16) -> Note {
        self.0.at(node).into()
    }

    pub fn state(&self, node: u16) -> State {
        self.get(node).state
    }

    /// Moves the state machine on.
    pub fn apply(&mut self, node: u16, event: Event) {
        self.0.put(node, self.get(node).after(event).into());
    }

    /// Changes what is noted beside the state.
    pub fn update(&mut self, node: u16, update: impl FnOnce(&mut Note)) {
        let mut note = self.get(node);
        update(&mut note);
        self.0.put(node, note.into());
    }

    /// Has [`Planner::next_changed`](super::Planner::next_changed) give the node.
    pub fn list(&mut self, node: u16) {
        self.update(node, |note| note.is_changed = true);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Packed {
    /// The hops that a cramped destination wants. Otherwise one more than its bound, or 0 without one.
    number: u32,
    shared: u16,
    /// The state's number, and the flags below.
    tag: u8,
}

impl Packed {
    const STATE: u8 = 0xf;
    const PREDATES_LOSSES: u8 = 1 << 4;
    const IS_CHANGED: u8 = 1 << 5;
    const WAS_BEYOND_HELP: u8 = 1 << 6;
    const IS_REROUTED: u8 = 1 << 7;
}

impl From<Note> for Packed {
    fn from(note: Note) -> Self {
        let bound = note.bound.map_or(0, |bound| bound.saturating_add(1));
        let (state, number) = match note.state {
            State::Idle => (0, bound),
            State::Unpaired => (1, bound),
            State::Uncounted => (2, bound),
            State::Due => (3, bound),
            State::Good => (4, bound),
            State::GivenUp => (5, bound),
            State::Unreachable => (6, bound),
            State::Improvised => (7, bound),
            State::Doubted { was_improvised } => (8 + u8::from(was_improvised), bound),
            State::Cramped { wanted, is_due } => (10 + u8::from(is_due), wanted.into()),
        };
        let flag = |is_set, flag| if is_set { flag } else { 0 };
        let tag = state
            | flag(note.predates_losses, Self::PREDATES_LOSSES)
            | flag(note.is_rerouted, Self::IS_REROUTED)
            | flag(note.is_changed, Self::IS_CHANGED)
            | flag(note.was_beyond_help, Self::WAS_BEYOND_HELP);
        Self { number, shared: note.shared, tag }
    }
}

impl From<Packed> for Note {
    fn from(Packed { number, shared, tag }: Packed) -> Self {
        let state = match tag & Packed::STATE {
            0 => State::Idle,
            1 => State::Unpaired,
            2 => State::Uncounted,
            3 => State::Due,
            4 => State::Good,
            5 => State::GivenUp,
            6 => State::Unreachable,
            7 => State::Improvised,
            state @ (8 | 9) => State::Doubted { was_improvised: state == 9 },
            state => State::Cramped { wanted: number as u16, is_due: state == 11 },
        };
        Self {
            state,
            shared,
            bound: if matches!(state, State::Cramped { .. }) {
                None
            } else {
                number.checked_sub(1)
            },
            predates_losses: tag & Packed::PREDATES_LOSSES != 0,
            is_rerouted: tag & Packed::IS_REROUTED != 0,
            is_changed: tag & Packed::IS_CHANGED != 0,
            was_beyond_help: tag & Packed::WAS_BEYOND_HELP != 0,
        }
    }
}
