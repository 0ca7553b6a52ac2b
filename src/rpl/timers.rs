//! What is kept about time. The root has no clock but the `now` of its calls.

use bytemuck::{Pod, Zeroable};

use super::target::Target;
use super::{Config, ROOT};
use crate::memory::{Arena, Checked};

/// The seconds from `start` to `end` on a clock that wraps, or 0 if `end` is the earlier.
pub(super) fn elapsed(start: u32, end: u32) -> u32 {
    (end.wrapping_sub(start) as i32).max(0) as u32
}

/// What is kept for a router beside its links.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Lease {
    /// When it was last put in. Its links' lifetimes run from then.
    pub start: u32,
    doubt: Countdown,
    /// Its flag says whether its links have metrics.
    stamp: Stamp,
}

impl Lease {
    pub fn sequence(self) -> Option<u8> {
        self.stamp.sequence()
    }

    pub fn has_metrics(self) -> bool {
        self.stamp.flag()
    }
}

/// The path sequence of a DAO, if there was one, and a flag of its owner's, as plain data.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Stamp {
    sequence: u8,
    bits: u8,
}

impl Stamp {
    pub fn new(sequence: Option<u8>, flag: bool) -> Self {
        let bits = u8::from(flag) << 1 | u8::from(sequence.is_some());
        Self { sequence: sequence.unwrap_or(0), bits }
    }

    pub fn sequence(self) -> Option<u8> {
        (self.bits & 1 != 0).then_some(self.sequence)
    }

    pub fn flag(self) -> bool {
        self.bits >> 1 != 0
    }
}

/// The seconds until something is tried again, or 0 if it is not counting.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Countdown(u16);

/// The time since the previous [`Root::expire`](super::Root::expire), and how long a countdown takes.
#[derive(Clone, Copy)]
pub(super) struct Tick {
    pub passed: u16,
    pub retry_after: u16,
}

impl Countdown {
    /// Starts, goes on or stops, as its object `is_out` or not. Returns whether the time has come.
    fn run(&mut self, is_out: bool, tick: Tick) -> bool {
        let was_counting = self.0 > 0;
        self.0 = match (is_out, was_counting) {
            (false, _) => 0,
            (true, false) => tick.retry_after,
            (true, true) => self.0.saturating_sub(tick.passed),
        };
        is_out && was_counting && self.0 == 0
    }
}

pub(super) struct Timers<'m> {
    /// The root's own starts at the latest [`Root::expire`](super::Root::expire).
    leases: &'m mut [Lease],
    /// One for each arc, or none if nothing is retried.
    links: &'m mut [Countdown],
}

impl<'m> Timers<'m> {
    pub fn carve(arena: &mut Arena<'m>, config: &Config) -> Self {
        let leases = arena.take(config.capacity().nodes as usize);
        let links = arena.take(config.link_timers());
        leases.fill(Lease::zeroed());
        links.fill(Countdown(0));
        Self { leases, links }
    }

    /// That of `NONE` has no sequence.
    pub fn lease(&self, node: u16) -> Lease {
        self.leases.get(usize::from(node)).copied().unwrap_or(Lease::zeroed())
    }

    pub fn start_lease(&mut self, node: u16, target: &Target, now: u32) {
        let has_metrics = target.links().iter().any(|link| link.metric.is_some());
        let stamp = Stamp::new(target.sequence, has_metrics);
        self.leases.put(node, Lease { start: now, stamp, ..self.lease(node) });
    }

    /// Returns the seconds since the previous call.
    pub fn advance(&mut self, now: u32) -> u32 {
        let own = self.lease(ROOT);
        self.leases.put(ROOT, Lease { start: now, ..own });
        elapsed(own.start, now)
    }

    pub fn end_lease(&mut self, node: u16) {
        self.leases.put(node, Lease::zeroed());
    }

    pub fn note_metric(&mut self, node: u16) {
        let lease = self.lease(node);
        self.leases.put(node, Lease { stamp: Stamp::new(lease.sequence(), true), ..lease });
    }

    /// Counts down while a link `has_failed`, and returns whether its time has come.
    pub fn is_link_due(&mut self, arc: u16, has_failed: bool, tick: Tick) -> bool {
        self.links.get_mut(usize::from(arc)).is_some_and(|it| it.run(has_failed, tick))
    }

    /// The same for a node's doubts.
    pub fn is_doubt_due(&mut self, node: u16, is_doubted: bool, tick: Tick) -> bool {
        self.leases.get_mut(usize::from(node)).is_some_and(|it| it.doubt.run(is_doubted, tick))
    }

    pub fn stop_link(&mut self, arc: u16) {
        if let Some(countdown) = self.links.get_mut(usize::from(arc)) {
            *countdown = Countdown(0);
        }
    }

    pub fn stop_doubt(&mut self, node: u16) {
        self.leases.put(node, Lease { doubt: Countdown(0), ..self.lease(node) });
    }
}
