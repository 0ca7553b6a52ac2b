//! What the control task knows about each destination, in seven bytes.

use bytemuck::{Pod, Zeroable};

use super::state::{Event, State};
use crate::memory::{Arena, Checked};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Note {
    /// The hops that a cramped destination wants. Otherwise one more than its bound, or 0 without one.
    number: u32,
    shared: u16,
    /// The number of its [`State`], and its [`Mark`]s above that.
    tag: u8,
}

const STATE: u8 = 0xf;

/// What is noted beside the state.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// The user has yet to hear of a change.
    Changed = 1 << 4,
    /// It was [beyond help](Notes::is_beyond_help) when the user was last told.
    WasBeyondHelp = 1 << 5,
    /// Its route in the tree has changed since it was last looked over.
    Rerouted = 1 << 6,
    /// What is proven of it was proven before the latest losses, and so outlasts their end.
    PredatesLosses = 1 << 7,
}

pub(super) struct Notes<'m>(&'m mut [Note]);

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
    pub fn apply(&mut self, node: u16, event: Event) {
        let (old, new) = (self.state(node), self.state(node).after(event));
        let loses_bound = old.is_cramped()
            || matches!(
                event,
                Event::Withdrawn | Event::NewWay | Event::Regrouped | Event::NoRoute
            );
        self.update(node, |note| note.tag = note.tag & !STATE | new as u8);
        if loses_bound {
            self.set_bound(node, None);
        }
        if old.shortfall() != new.shortfall() {
            self.mark(node, Mark::Changed, true);
        }
        if matches!(event, Event::GaveUp | Event::NoRoom | Event::NoRoute) {
            self.mark(node, Mark::PredatesLosses, false);
        }
    }

    /// Applies an event that leaves the destination with routes that share so much.
    pub fn apply_with_shared(&mut self, node: u16, event: Event, shared: u16) {
        self.apply(node, event);
        if shared != self.shared(node) {
            self.set_bound(node, None);
            self.update(node, |note| note.shared = shared);
        }
    }

    /// Applies an event that says that the pool has no room for so many `hops`.
    pub fn apply_with_wanted(&mut self, node: u16, event: Event, hops: u16) {
        self.apply(node, event);
        if self.state(node).is_cramped() {
            self.update(node, |note| note.number = hops.into());
        }
    }

    /// How much its latest pair shares.
    pub fn shared(&self, node: u16) -> u16 {
        self.0.at(node).shared
    }

    /// If it is known that no pair shares less, the least that one which shares just so much can
    /// cost. A loss or a rise in weight leaves that true.
    pub fn bound(&self, node: u16) -> Option<u32> {
        self.0.at(node).number.checked_sub(1).filter(|_| !self.state(node).is_cramped())
    }

    /// A cramped destination has no room for one.
    pub fn set_bound(&mut self, node: u16, bound: Option<u32>) {
        if !self.state(node).is_cramped() {
            self.update(node, |note| note.number = bound.map_or(0, |it| it.saturating_add(1)));
        }
    }

    /// The hops that it should have, if it is cramped.
    pub fn wanted(&self, node: u16) -> Option<usize> {
        self.state(node).is_cramped().then(|| self.0.at(node).number as usize)
    }

    /// Whether it is proven that the destination cannot be protected: it has no route, or its pair
    /// shares only what every pair must.
    pub fn is_beyond_help(&self, node: u16) -> bool {
        self.state(node) == State::Unreachable
            || self.shared(node) > 0 && self.bound(node).is_some()
    }

    pub fn has(&self, node: u16, mark: Mark) -> bool {
        self.0.at(node).tag & mark as u8 != 0
    }

    /// Returns whether it had the mark before.
    pub fn mark(&mut self, node: u16, mark: Mark, is_set: bool) -> bool {
        let (had_it, bit) = (self.has(node, mark), mark as u8);
        self.update(node, |note| note.tag = if is_set { note.tag | bit } else { note.tag & !bit });
        had_it
    }

    /// Has [`Planner::next_changed`](super::Planner::next_changed) give the node.
    pub fn list(&mut self, node: u16) {
        self.mark(node, Mark::Changed, true);
    }

    fn update(&mut self, node: u16, update: impl FnOnce(&mut Note)) {
        if let Some(note) = self.0.get_mut(usize::from(node)) {
            update(note);
        }
    }
}
