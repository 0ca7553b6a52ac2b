//! What the control task knows about each destination, in seven bytes.

use bytemuck::{Pod, Zeroable};

use super::state::{Event, State};
use crate::memory::{Arena, Checked};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Note {
    /// Its [`Figure`], whose kind follows from the state.
    figure: u32,
    overlap: u16,
    /// The number of its [`State`], and its [`Mark`]s above that.
    tag: u8,
}

const STATE: u8 = 0xf;

/// The one number that there is room for.
#[derive(Clone, Copy)]
enum Figure {
    Unknown,
    Bound(u32),
    /// Of a cramped destination, and of no other.
    WantedHops(u16),
}

/// What is noted beside the state.
#[derive(Clone, Copy)]
pub(in crate::planner) enum Mark {
    /// The user has yet to hear of a change.
    Changed = 1 << 4,
    /// It was [beyond help](Notes::is_beyond_help) when the user was last told.
    WasBeyondHelp = 1 << 5,
    /// Its route in the tree has changed since it was last looked over.
    Rerouted = 1 << 6,
    /// What is proven of it was proven before the latest losses, and so outlasts their end.
    PredatesLosses = 1 << 7,
}

pub(in crate::planner) struct Notes<'m>(&'m mut [Note]);

impl<'m> Notes<'m> {
    pub const BYTES_A_NODE: usize = size_of::<Note>();

    pub fn carve(arena: &mut Arena<'m>, nodes: usize) -> Self {
        let notes = arena.take(nodes);
        notes.fill(Note::zeroed());
        Self(notes)
    }

    pub fn state(&self, node: u16) -> State {
        State::ALL.get(usize::from(self.0.at(node).tag & STATE)).copied().unwrap_or(State::Idle)
    }

    /// Moves the state machine on, and forgets what the event outdates.
    pub(super) fn apply(&mut self, node: u16, event: Event) {
        let old = self.state(node);
        let new = old.after(event);
        let overlap = match event {
            Event::Paired { overlap } | Event::FoundWayRound { overlap } => overlap,
            _ => self.overlap(node),
        };
        let figure = match event {
            Event::NoRoom { wanted } | Event::NoRoomSoFar { wanted } if new.is_cramped() => {
                Figure::WantedHops(wanted)
            }
            _ if new.is_cramped() => self.figure(node),
            _ if old.is_cramped() || overlap != self.overlap(node) => Figure::Unknown,
            Event::Withdrawn | Event::NewWay | Event::Regrouped | Event::NoRoute => Figure::Unknown,
            _ => self.figure(node),
        };
        if old.shortfall() != new.shortfall() || overlap != self.overlap(node) {
            self.mark(node, Mark::Changed, true);
        }
        if matches!(event, Event::GaveUp | Event::NoRoom { .. } | Event::NoRoute) {
            self.mark(node, Mark::PredatesLosses, false);
        }
        self.set_figure(node, figure);
        self.update(node, |note| {
            note.overlap = overlap;
            note.tag = note.tag & !STATE | new as u8;
        });
    }

    /// How many elements its latest pair shares.
    pub fn overlap(&self, node: u16) -> u16 {
        self.0.at(node).overlap
    }

    /// If it is known that no pair shares less, the least that one which shares just so much can
    /// cost. A loss or a rise in weight leaves that true.
    pub fn bound(&self, node: u16) -> Option<u32> {
        if let Figure::Bound(bound) = self.figure(node) { Some(bound) } else { None }
    }

    /// The hops that it should have, if it is cramped.
    pub fn wanted(&self, node: u16) -> Option<usize> {
        if let Figure::WantedHops(hops) = self.figure(node) { Some(hops.into()) } else { None }
    }

    /// A cramped destination has no room for one.
    pub(super) fn set_bound(&mut self, node: u16, bound: u32) {
        if !self.state(node).is_cramped() {
            self.set_figure(node, Figure::Bound(bound));
        }
    }

    fn figure(&self, node: u16) -> Figure {
        let Note { figure, .. } = self.0.at(node);
        match figure {
            hops if self.state(node).is_cramped() => Figure::WantedHops(hops as u16),
            0 => Figure::Unknown,
            above => Figure::Bound(above - 1),
        }
    }

    fn set_figure(&mut self, node: u16, figure: Figure) {
        let figure = match figure {
            Figure::Unknown => 0,
            Figure::Bound(bound) => bound.saturating_add(1),
            Figure::WantedHops(hops) => hops.into(),
        };
        self.update(node, |note| note.figure = figure);
    }

    /// Whether it is proven that the destination cannot be protected: it has no route, or its pair
    /// shares only what every pair must.
    pub fn is_beyond_help(&self, node: u16) -> bool {
        self.state(node) == State::Unreachable
            || self.overlap(node) > 0 && self.bound(node).is_some()
    }

    pub fn has(&self, node: u16, mark: Mark) -> bool {
        self.0.at(node).tag & mark as u8 != 0
    }

    /// Returns whether it had the mark before.
    pub(super) fn mark(&mut self, node: u16, mark: Mark, is_set: bool) -> bool {
        let had_it = self.has(node, mark);
        let bit = mark as u8;
        self.update(node, |note| note.tag = if is_set { note.tag | bit } else { note.tag & !bit });
        had_it
    }

    /// Has [`Planner::next_changed`](crate::Planner::next_changed) give the node.
    pub(super) fn list(&mut self, node: u16) {
        self.mark(node, Mark::Changed, true);
    }

    fn update(&mut self, node: u16, update: impl FnOnce(&mut Note)) {
        if let Some(note) = self.0.get_mut(usize::from(node)) {
            update(note);
        }
    }
}
