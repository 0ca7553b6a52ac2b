//! Letting time pass: lifetimes that end, and failures that are forgiven.

use super::Root;
use super::links::Tag;
use super::timers::{Tick, elapsed};

impl Root<'_> {
    /// Drops the links and leaves whose lifetimes are over at `now`, and forgets the nodes that are
    /// left without parents. It returns how many nodes and leaves it forgot. Call it every few seconds.
    ///
    /// With [`Config::retry_after`](super::Config::retry_after), it also trusts each failed link and
    /// doubted route again, so long after the first call that saw it. It takes time linear in the
    /// network, plus a pass if anything changes.
    pub fn expire(&mut self, now: u32) -> u32 {
        let passed = self.timers.advance(now).try_into().unwrap_or(u16::MAX);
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
            if self.timers.is_link_due(arc, self.planner.has_failed(arc), tick) {
                self.planner.revive(arc);
            }
        }
        let is_doubted = self.planner.shared().service(node).has_doubts();
        if self.timers.is_doubt_due(node, is_doubted, tick) {
            self.planner.stop_doubting(node);
        }
    }
}
