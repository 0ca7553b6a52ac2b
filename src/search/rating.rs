//! How good a pair is.

/// Less is better: first by what the routes share, and then by the cost of the dearer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(2))] // A planner keeps several, and its size is fixed by the C header.
pub(crate) struct Rating {
    /// Up to the most that fits.
    pub shared: u16,
    pub cost: u64,
}

impl Rating {
    pub fn new(shared: u32, cost: u64) -> Self {
        Self { shared: shared.try_into().unwrap_or(u16::MAX), cost }
    }
}
