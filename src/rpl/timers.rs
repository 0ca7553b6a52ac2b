//! Counting time. The root has no clock but the `now` of its calls.

use bytemuck::Zeroable;

use crate::memory::Cell16;

/// The seconds from `start` to `end` on a clock that wraps, or 0 if `end` is the earlier.
pub(super) fn elapsed(start: u32, end: u32) -> u32 {
    (end.wrapping_sub(start) as i32).max(0) as u32
}

/// The seconds until something is tried again, or 0 if it is not counting.
#[derive(Zeroable)]
#[repr(transparent)]
pub(super) struct Countdown(Cell16);

/// The time since the previous [`Root::expire`](super::Root::expire), and how long a countdown takes.
#[derive(Clone, Copy)]
pub(super) struct Tick {
    pub passed: u16,
    pub retry_after: u16,
}

impl Countdown {
    /// Starts, goes on or stops, as its object `is_out` or not. Returns whether the time has come.
    pub fn run(&self, is_out: bool, tick: Tick) -> bool {
        let was_counting = self.0.get() > 0;
        self.0.set(match (is_out, was_counting) {
            (false, _) => 0,
            (true, false) => tick.retry_after,
            (true, true) => self.0.get().saturating_sub(tick.passed),
        });
        is_out && was_counting && self.0.get() == 0
    }

    pub fn stop(&self) {
        self.0.set(0);
    }
}
