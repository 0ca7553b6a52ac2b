//! What keeps any kind of work from shutting out another, however fast changes come.

/// Each count is of how often one kind of work has gone before another that waits.
#[derive(Clone, Copy, Default)]
pub(super) struct Fairness {
    /// How many destinations the urgent round has passed since the due round last moved.
    overtaken: u16,
    /// How often the trees have been reconnected since a turn last came to its end.
    reconnections: u8,
    /// Whether the tree has been shortened since then.
    has_shortened: bool,
    /// Whether a due destination has had its turn since the bounds were updated.
    has_reviewed: bool,
}

impl Fairness {
    /// A whole round of urgent work earns the due round one turn.
    pub fn is_due_turn_owed(self, nodes: u16) -> bool {
        self.overtaken > nodes
    }

    /// Shortening the tree and a turn alternate.
    pub fn may_shorten(self) -> bool {
        !self.has_shortened
    }

    /// So do updating the bounds and a due turn.
    pub fn may_update_bounds(self) -> bool {
        self.has_reviewed
    }

    /// Reconnecting must always go first. If it is needed faster than turns end, a slice runs on for a
    /// few passes, and the next turn is not overtaken.
    pub fn is_starved(self) -> bool {
        self.reconnections > 1
    }

    pub fn note_urgent_visits(&mut self, count: u16) {
        self.overtaken = self.overtaken.saturating_add(count);
    }

    pub fn note_due_visit(&mut self, has_turn: bool) {
        self.overtaken = 0;
        self.has_reviewed |= has_turn;
    }

    pub fn note_new_round(&mut self) {
        self.has_reviewed = false;
    }

    pub fn note_reconnection(&mut self) {
        self.reconnections = self.reconnections.saturating_add(1);
    }

    pub fn note_shortening(&mut self) {
        self.has_shortened = true;
    }

    /// A turn has got as far as it meant to, or no work is left.
    pub fn note_progress(&mut self) {
        self.reconnections = 0;
        self.has_shortened = false;
    }
}
