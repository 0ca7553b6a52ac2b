//! Failures and repairs: bringing the network in line with the health that the forwarding path sees.

use super::Planner;
use super::shared::{News, Shared};
use super::tree::Freshness;
use crate::network::{Component, Member};
use crate::parts;

impl Planner<'_> {
    /// Catches up with what the forwarding path has reported.
    pub(super) fn take_news(&mut self) {
        if !self.shared.health.has_any_news() {
            return;
        }
        if parts::RISKS && self.take(News::GroupFailure) {
            self.even_out_groups();
        }
        if self.take(News::Failure) {
            if self.shared.is_root() {
                // It may be of a last resort, which was down already.
                self.tree.outdate(Freshness::Broken);
            }
            self.network.edge_slots().for_each(|edge| self.follow_health(Component::Edge(edge)));
            (0..self.nodes()).for_each(|node| self.follow_health(Component::Node(node)));
            self.spend_on_scan(self.pass());
        }
        if self.take(News::Doubt) {
            self.tree.has_deserters = true;
            for node in 0..self.nodes() {
                if self.shared.service(node).is_glimpsed() {
                    self.note_doubts(node);
                }
            }
            self.spend_on_scan(self.nodes().into());
        }
        self.find_urgent();
    }

    fn take(&self, news: News) -> bool {
        let Shared { health, lock, .. } = &self.shared;
        health.has(news) && lock.hold(|held| health.take(held, news))
    }

    /// Takes a node or an edge of the network up or down, as its health is.
    pub(super) fn follow_health(&mut self, component: Component) {
        let works = self.shared.health.of(component).works();
        if works == self.network.is_up(component) {
            return;
        }
        self.has_fresh_marks = false;
        if works {
            self.network.set_up(component, true);
            self.note_return(component);
        } else {
            self.note_loss();
            self.network.set_up(component, false);
            // By rank, any loss can make another parent a node's best.
            let is_broken = self.is_in_tree(component) || self.tree.follows_ranks();
            self.tree.outdate(Freshness::broken_if(is_broken));
            self.check_all_routes(component.edge());
        }
    }

    /// Takes a risk group up or down. If the forwarding path reports it down in the middle of this, it
    /// ends up down as a whole.
    pub(super) fn set_group_up(&mut self, risk: u32, up: bool) {
        let Shared { groups, health, lock, .. } = &self.shared;
        for Member { slot, .. } in self.network.members().filter(|it| it.risk == risk) {
            lock.hold(
                |held| if up { groups.unmark(held, slot) } else { groups.mark(held, health, slot) },
            );
        }
        self.take_news();
        for slot in self.network.membership_slots() {
            let is_member = self.network.member(slot).is_some_and(|it| it.risk == risk);
            if let Some(component) = self.shared.groups.member(slot).filter(|_| is_member) {
                self.follow_groups(component);
            }
        }
        self.spend_on_scan(2 * self.network.membership_slots().len());
    }

    /// Marks all the memberships of each group that has any marked. The first scan takes the mark to
    /// the one that stands for the group, and the second from there to the others.
    fn even_out_groups(&mut self) {
        let Shared { groups, health, lock, .. } = &self.shared;
        for member in self.network.members().chain(self.network.members()) {
            if groups.has_failed(member.slot) != groups.has_failed(member.group) {
                lock.hold(|held| {
                    groups.mark(held, health, member.slot);
                    groups.mark(held, health, member.group);
                });
            }
        }
        self.spend_on_scan(2 * self.network.membership_slots().len());
    }

    /// Shares the component's new memberships with the forwarding path.
    pub(super) fn join_groups(&mut self, component: Component) {
        let Shared { groups, health, lock, .. } = &self.shared;
        for member in self.network.memberships_of(component) {
            if groups.member(member.slot).is_none() {
                lock.hold(|held| groups.join(held, health, component, member));
            }
        }
        self.follow_groups(component);
    }

    /// Withdraws the component's memberships, but for those of the groups that are `kept`.
    pub(super) fn leave_groups(&self, component: Component, kept: &[u32]) {
        let Shared { groups, lock, .. } = &self.shared;
        for member in self.network.memberships_of(component).filter(|it| !kept.contains(&it.risk)) {
            lock.hold(|held| groups.leave(held, member.slot));
        }
    }

    /// Takes a component up or down, as its groups are.
    fn follow_groups(&mut self, component: Component) {
        if parts::RISKS && self.shared.health.of(component).has_failed_group() {
            let has_failed = |it: Member| self.shared.groups.has_failed(it.slot);
            self.set_condition(component, &|it| {
                it.with_failed_group(self.network.memberships_of(component).any(has_failed))
            });
        }
        self.follow_health(component);
    }
}
