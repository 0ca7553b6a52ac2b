//! The few bits that are kept with every target.

/// The path sequence of a target's latest DAO, if there was one, and its [`Flag`]s.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp(pub u16);

/// The highest bit is never set, so that no stamp looks like a vacant row.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    HasSequence = 1 << 8,
    /// Of a router: its links keep their costs when it names them again.
    HasMetrics = 1 << 9,
    /// Of a router: a deferred DAO has renewed links that other roots would have let run out.
    IsOverdue = 1 << 10,
    /// Of a leaf: it is no more, and only keeps its row until that is needed.
    IsGone = 1 << 11,
    /// It has come, changed or gone since the stack was last told.
    IsUntold = 1 << 12,
    /// The stack has never been told of it.
    IsNew = 1 << 13,
    /// See [`Marks`](super::marks::Marks).
    LeadsToUntold = 1 << 14,
}

impl Flag {
    /// Of a leaf, which has no metrics: its lifetime ends.
    pub const HAS_END: Self = Self::HasMetrics;
}

impl Stamp {
    pub const BLANK: Self = Self(0);

    /// A stamp for the same place, which keeps only what the stack has yet to be told.
    pub fn renewed(self, sequence: Option<u8>) -> Self {
        let marks = Flag::IsUntold as u16 | Flag::IsNew as u16 | Flag::LeadsToUntold as u16;
        Self(self.0 & marks | sequence.map_or(0, |it| Flag::HasSequence as u16 | u16::from(it)))
    }

    pub fn sequence(self) -> Option<u8> {
        self.has(Flag::HasSequence).then_some(self.0 as u8)
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 & flag as u16 != 0
    }

    pub fn with(self, flag: Flag, is_set: bool) -> Self {
        Self(if is_set { self.0 | flag as u16 } else { self.0 & !(flag as u16) })
    }
}
