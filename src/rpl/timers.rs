//! Time: lifetimes that end, and failures that are forgiven. The root has no clock but the `now` of
//! its calls.

use bytemuck::{Pod, Zeroable};

use super::links::Tag;
use super::target::Target;
use super::{Config, ROOT, Root};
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
    sequence: u8,
    flags: u8,
}

impl Lease {
    const HAS_SEQUENCE: u8 = 1 << 0;
    const HAS_METRICS: u8 = 1 << 1;

    pub fn sequence(self) -> Option<u8> {
        (self.flags & Self::HAS_SEQUENCE != 0).then_some(self.sequence)
    }

    pub fn has_metrics(self) -> bool {
        self.flags & Self::HAS_METRICS != 0
    }
}

/// The seconds until something is tried again, or 0 if it is not counting.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Countdown(u16);

/// The time since the previous [`Root::expire`], and how long a countdown takes.
#[derive(Clone, Copy)]
struct Tick {
    passed: u16,
    retry_after: u16,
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
    /// The root's own starts at the latest [`Root::expire`].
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

    pub fn lease(&self, node: u16) -> Lease {
        self.leases.at(node)
    }

    pub fn start_lease(&mut self, node: u16, target: &Target, now: u32) {
        let flag = |flag, is_set| if is_set { flag } else { 0 };
        let flags = flag(Lease::HAS_SEQUENCE, target.sequence.is_some())
            | flag(Lease::HAS_METRICS, target.links().iter().any(|link| link.metric.is_some()));
        let sequence = target.sequence.unwrap_or(0);
        self.leases.put(node, Lease { start: now, sequence, flags, ..self.lease(node) });
    }

    /// Returns the seconds since the previous call.
    fn advance(&mut self, now: u32) -> u32 {
        let own = self.lease(ROOT);
        self.leases.put(ROOT, Lease { start: now, ..own });
        elapsed(own.start, now)
    }

    pub fn end_lease(&mut self, node: u16) {
        self.leases.put(node, Lease::zeroed());
    }

    pub fn note_metric(&mut self, node: u16) {
        let lease = self.lease(node);
        self.leases.put(node, Lease { flags: lease.flags | Lease::HAS_METRICS, ..lease });
    }

    pub fn stop_link(&mut self, arc: u16) {
        self.links.put(arc, Countdown(0));
    }

    pub fn stop_doubt(&mut self, node: u16) {
        self.leases.put(node, Lease { doubt: Countdown(0), ..self.lease(node) });
    }
}

impl Root<'_> {
    /// Drops the links and leaves whose lifetimes are over at `now`, and forgets the nodes that are
    /// left without parents. It returns how many nodes and leaves it forgot. Call it every few seconds.
    ///
    /// With [`Config::retry_after`], it also trusts each failed link and doubted route again, so long
    /// after the first call that saw it. It takes time linear in the network, plus a pass if anything
    /// changes.
    pub fn expire(&mut self, now: u32) -> u32 {
        let passed = self.timers.advance(now).try_into().unwrap_or(u16::MAX);
        let tick = Tick { passed, retry_after: self.retry_after };
        let mut count = self.leaves.expire(self.lock(), now);
        _ = self.change(&mut |root| {
            for node in 0..root.timers.leases.len() as u16 {
                if root.planner.shared().is_served(node) {
                    root.retry(node, tick);
                    count += u32::from(root.expire_router(node, now));
                }
            }
            Ok(())
        });
        count
    }

    /// Returns whether it was forgotten. One whose DAO withdrew its last parent stays for a unit of
    /// lifetime, so that a DAO which the withdrawal overtook is still known to be stale.
    fn expire_router(&mut self, node: u16, now: u32) -> bool {
        let (lease, arcs) = (self.timers.lease(node), self.arcs_into(node));
        let mut has_parents = false;
        for &arc in &arcs {
            if Tag(self.planner.tag(arc)).lifetime(lease, now) == Some(0) {
                self.retire(arc);
            } else {
                has_parents = true;
            }
        }
        let is_over = if arcs.is_empty() {
            lease.sequence().is_some() && elapsed(lease.start, now) >= self.lifetime_unit.into()
        } else {
            !has_parents
        };
        if is_over {
            self.drop_node(node);
        }
        is_over
    }

    fn retry(&mut self, node: u16, tick: Tick) {
        if tick.retry_after == 0 {
            return;
        }
        for &arc in &self.arcs_into(node) {
            let countdown = self.timers.links.get_mut(usize::from(arc));
            if countdown.is_some_and(|it| it.run(self.planner.has_failed(arc), tick)) {
                self.planner.revive(arc);
            }
        }
        let is_doubted = self.planner.shared().service(node).has_doubts();
        let lease = self.timers.leases.get_mut(usize::from(node));
        if lease.is_some_and(|it| it.doubt.run(is_doubted, tick)) {
            self.planner.stop_doubting(node);
        }
    }
}
