//! How a link is kept in its arc, and the calls that are about one link.

use core::net::Ipv6Addr;

use heapless::Vec;

use super::Root;
use super::stamp::Flag;
use super::target::{Link, LinkState, MOST_LINKS};
use super::timers;
use crate::error::Error;
use crate::network::{Component, Hop, NONE};
use crate::planner::Tag;
use crate::planner::shared::Condition;

/// The lease of a link that never ends. Any other is its lifetime from when its child was put in.
const FOREVER: u32 = Link::LONGEST_LIFETIME + 1;

impl Root<'_> {
    /// Trusts a link again that has [failed](super::Forwarder::fail_link). Traffic returns to it at
    /// once if it is from a preferred parent.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::UnknownEdge`] if the one is no parent of the other.
    pub fn restore_link(&mut self, parent: Ipv6Addr, child: Ipv6Addr) -> Result<(), Error> {
        let arc = self.arc_between(&parent, &child)?;
        self.change(&mut |root| {
            root.revive(arc);
            Ok(())
        })
    }

    /// Sets what a link costs, such as its ETX, in place of
    /// [the default](super::Config::default_metric). Pairs are
    /// chosen by cost, and so is the route in use under [`InUse::Shortest`](crate::InUse::Shortest).
    ///
    /// From then on, naming the child's parents again leaves the cost of each as it is. A metric is
    /// forgotten with its link.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], or [`Error::UnknownEdge`] if the one is no parent of the other.
    pub fn set_metric(
        &mut self,
        parent: Ipv6Addr,
        child: Ipv6Addr,
        metric: u32,
    ) -> Result<(), Error> {
        let arc = self.arc_between(&parent, &child)?;
        self.planner.set_metric(arc, metric);
        self.restamp(self.ends_of(arc)[1], &|it| it.with(Flag::HasMetrics, true));
        Ok(())
    }

    fn arc_between(&self, parent: &Ipv6Addr, child: &Ipv6Addr) -> Result<u16, Error> {
        match (self.find_parent(parent), self.directory.find(child)) {
            (NONE, _) | (_, NONE) => Err(Error::UnknownNode),
            (tail, head) => self.arc_from(tail, head).ok_or(Error::UnknownEdge),
        }
    }

    #[inline(never)] // Its copy of the arcs is off the stack while one is added.
    pub(super) fn arc_from(&self, tail: u16, head: u16) -> Option<u16> {
        self.arcs_into(head).iter().copied().find(|&arc| self.ends_of(arc)[0] == tail)
    }

    /// A copy, so that the network may change while it is read. `NONE` has none.
    pub(super) fn arcs_into(&self, node: u16) -> Vec<u16, MOST_LINKS> {
        let mut arcs = Vec::new();
        if node != NONE {
            self.planner.network().arcs_into(node).for_each(|hop| _ = arcs.push(hop.edge()));
        }
        arcs
    }

    /// The parent and the child.
    pub(super) fn ends_of(&self, arc: u16) -> [u16; 2] {
        let network = self.planner.network();
        let hop = Hop::forward(arc);
        [network.tail(hop), network.head(hop)]
    }

    /// Of a link that a DAO gave, the preference is left to [`Target::derive_preferences`].
    ///
    /// [`Target::derive_preferences`]: super::Target::derive_preferences
    pub(super) fn read_link(&self, arc: u16, now: u32) -> Link {
        let [parent, child] = self.ends_of(arc);
        let rank = self.planner.tag(arc).map_or(0, |tag| tag.rank);
        let mut link = Link::new(self.directory.address(parent), rank);
        if self.directory.stamp(child).sequence().is_some() {
            link.path_control = !rank;
        }
        link.lifetime = self.lifetime_of(arc, now);
        link.metric = self.metric_of(arc);
        link.state = self.state_of(arc);
        link
    }

    /// The seconds that a link has left at `now`.
    pub(super) fn lifetime_of(&self, arc: u16, now: u32) -> Option<u32> {
        let lease =
            Some(self.planner.tag(arc).map_or(0, |tag| tag.lease)).filter(|&it| it != FOREVER)?;
        Some(lease.saturating_sub(timers::elapsed(self.directory.since(self.ends_of(arc)[1]), now)))
    }

    pub(super) fn condition_of(&self, arc: u16) -> Condition {
        self.planner.shared().health.of(Component::Edge(arc))
    }

    pub(super) fn state_of(&self, arc: u16) -> LinkState {
        match self.condition_of(arc) {
            condition if condition.is_weak() => LinkState::LastResort,
            condition if !condition.works() => LinkState::Failed,
            condition if condition.is_retried() => LinkState::Retried,
            _ => LinkState::Up,
        }
    }

    /// Whether the link has failed since its child last named it. One that is tried again counts too, since
    /// nothing has shown that it works.
    pub(super) fn has_failed(&self, arc: u16) -> bool {
        self.condition_of(arc).is_retried() || self.state_of(arc) == LinkState::Failed
    }

    /// Whether failed links may have left the node without a route since its latest DAO. Other roots have
    /// then forgotten it.
    pub(super) fn was_cut_off(&self, node: u16) -> bool {
        let arcs = self.arcs_into(node);
        let failed = arcs.iter().filter(|&&arc| self.has_failed(arc)).count();
        failed == arcs.len() || failed > 0 && !self.planner.shared().has_tree_route(node)
    }

    /// The metric that a link keeps when its child names that parent again.
    pub(super) fn kept_metric(&self, parent: &Ipv6Addr, child: u16) -> Option<u32> {
        self.metric_of(self.arc_from(self.find_parent(parent), child)?)
    }

    fn metric_of(&self, arc: u16) -> Option<u32> {
        let has_metrics = self.directory.stamp(self.ends_of(arc)[1]).has(Flag::HasMetrics);
        has_metrics.then(|| self.planner.network().weight(Hop::forward(arc)))
    }

    pub(super) fn write_link(&mut self, arc: u16, link: &Link, is_from_dao: bool) {
        let rank = if is_from_dao { !link.path_control } else { link.preference };
        let lease = link.lifetime.map_or(FOREVER, |it| it.clamp(1, Link::LONGEST_LIFETIME));
        let by_default = self.default_metric.saturating_add(link.preference.into());
        self.planner.set_tag(arc, Some(Tag { rank, lease }));
        self.planner.set_metric(arc, link.metric.unwrap_or(by_default));
        if link.sets_state {
            self.set_state(arc, link.state);
        }
    }

    /// Trusts a link again, although its child has not spoken.
    pub(super) fn revive(&mut self, arc: u16) {
        if !self.condition_of(arc).works() {
            let state = if self.has_failed(arc) { LinkState::Retried } else { LinkState::Up };
            self.set_state(arc, state);
            self.mark_untold(self.ends_of(arc)[1]);
        }
    }

    fn set_state(&mut self, arc: u16, state: LinkState) {
        if state != self.state_of(arc) {
            let condition = Condition::NEW
                .with_failure(state == LinkState::Failed)
                .with_weakness(state == LinkState::LastResort)
                .with_retry(state == LinkState::Retried);
            self.planner.set_arc_condition(arc, condition);
        }
        if let Some(timer) = self.link_timers.get(usize::from(arc)) {
            timer.stop();
        }
    }
}
