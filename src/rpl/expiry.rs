//! Letting time pass: lifetimes that end, and failures that are forgiven.

use super::timers::{Tick, elapsed};
use super::{ROOT, Root};

impl Root<'_> {
    /// Drops the links and leaves whose lifetimes are over at `now`, and forgets the nodes that are
    /// left without parents. It returns how many nodes and leaves it forgot. Call it every few seconds.
    ///
    /// With [`Config::retry_after`](super::Config::retry_after), it also trusts each failed link and
    /// distrusted route again, so long after the first call that saw it. It takes time linear in the
    /// network, plus a pass if anything changes.
    pub fn expire(&mut self, now: u32) -> u32 {
        let passed = elapsed(self.directory.since(ROOT), now).try_into().unwrap_or(u16::MAX);
        self.directory.set_since(ROOT, now);
        let tick = Tick { passed, retry_after: self.retry_after };
        let mut count = self.leaves.expire(self.lock(), now);
        _ = self.change(&mut |root| {
            for node in 0..root.planner.network().capacity().nodes as u16 {
                if root.planner.shared().is_served(node) {
                    root.retry(node, tick);
                    count += u32::from(root.expire_router(node, now));
                }
            }
            Ok(())
        });
        count
    }

    /// Returns whether it was forgotten. One that the stack gave no parents stays.
    fn expire_router(&mut self, node: u16, now: u32) -> bool {
        let mut arcs = self.arcs_into(node);
        let count = arcs.len();
        arcs.retain(|&arc| self.lifetime_of(arc, now) == Some(0));
        let is_over =
            arcs.len() == count && (count > 0 || self.directory.stamp(node).sequence().is_some());
        if is_over {
            self.drop_node(node);
        } else {
            for &arc in &arcs {
                self.retire(arc);
                self.mark_untold(node);
            }
        }
        is_over
    }

    fn retry(&mut self, node: u16, tick: Tick) {
        if tick.retry_after == 0 {
            return;
        }
        for &arc in &self.arcs_into(node) {
            let is_out = !self.condition_of(arc).works();
            if self.link_timers.get(usize::from(arc)).is_some_and(|it| it.run(is_out, tick)) {
                self.revive(arc);
            }
        }
        let is_distrusted = self.planner.shared().service(node).has_distrust();
        if self.directory.record(node).is_some_and(|it| it.distrust.run(is_distrusted, tick)) {
            self.planner.stop_distrusting(node);
        }
    }
}
