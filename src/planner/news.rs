//! Failures and repairs: bringing the network in line with the health that the forwarding path sees.

use super::Planner;
use super::effect::Effect;
use super::shared::{News, Shared};
use crate::network::{Component, Member};
use crate::parts;

impl Planner<'_> {
    /// Catches up with what the forwarding path has reported.
    pub(super) fn take_news(&mut self) {
        if !self.shared().health.has_any_news() {
            return;
        }
        if parts::RISKS && self.take(News::GroupFailure) {
            self.even_out_groups();
        }
        if self.take(News::Failure) {
            if self.shared().is_root() {
                // It may be of a last resort, which was down already.
                self.react(Effect::Reranked);
            }
            self.searcher
                .network
                .edge_slots()
                .for_each(|edge| self.follow_health(Component::Edge(edge)));
            (0..self.searcher.nodes()).for_each(|node| self.follow_health(Component::Node(node)));
            self.searcher.steps.add_scan(self.searcher.pass());
        }
        if self.take(News::Distrust) {
            self.destinations.take_distrust();
        }
        self.look_over_all();
    }

    fn take(&self, news: News) -> bool {
        let Shared { health, lock, .. } = &self.destinations.shared;
        health.has(news) && lock.hold_for(|locked| health.take(locked, news))
    }

    /// Takes a node or an edge of the network up or down, as its health is.
    pub(super) fn follow_health(&mut self, component: Component) {
        let works = self.shared().health.of(component).works();
        if works == self.searcher.network.is_up(component) {
            return;
        }
        if works {
            self.searcher.network.set_up(component, true);
            self.bounds.note_return(component, &mut self.searcher);
            self.react(Effect::Gained);
        } else {
            self.bounds.note_loss(&mut self.searcher, &mut self.destinations);
            self.searcher.network.set_up(component, false);
            self.react(Effect::Lost(component));
        }
    }

    /// Takes a risk group up or down. If the forwarding path reports it down in the middle of this, it
    /// ends up down as a whole.
    pub(super) fn set_group_up(&mut self, risk: u32, up: bool) {
        let Shared { groups, health, lock, .. } = &self.destinations.shared;
        for Member { slot, .. } in self.searcher.network.members().filter(|it| it.risk == risk) {
            lock.hold(|locked| {
                if up { groups.unmark(locked, slot) } else { groups.mark(locked, health, slot) }
            });
        }
        self.take_news();
        for slot in self.searcher.network.membership_slots() {
            let is_member = self.searcher.network.member(slot).is_some_and(|it| it.risk == risk);
            if let Some(component) = self.shared().groups.member(slot).filter(|_| is_member) {
                self.follow_groups(component);
            }
        }
        self.searcher.steps.add_scan(2 * self.searcher.network.membership_slots().len());
    }

    /// Marks all the memberships of each group that has any marked. The first scan takes the mark to
    /// the one that stands for the group, and the second from there to the others.
    fn even_out_groups(&mut self) {
        let Shared { groups, health, lock, .. } = &self.destinations.shared;
        for member in self.searcher.network.members().chain(self.searcher.network.members()) {
            if groups.has_failed(member.slot) != groups.has_failed(member.group) {
                lock.hold(|locked| {
                    groups.mark(locked, health, member.slot);
                    groups.mark(locked, health, member.group);
                });
            }
        }
        self.searcher.steps.add_scan(2 * self.searcher.network.membership_slots().len());
    }

    /// Shares the component's new memberships with the forwarding path.
    pub(super) fn join_groups(&mut self, component: Component) {
        let Shared { groups, health, lock, .. } = &self.destinations.shared;
        for member in self.searcher.network.memberships_of(component) {
            if groups.member(member.slot).is_none() {
                lock.hold(|locked| groups.join(locked, health, component, member));
            }
        }
        self.follow_groups(component);
    }

    /// Takes a component up or down, as its groups are.
    fn follow_groups(&mut self, component: Component) {
        // Only a return needs the lock here. Sparing a new edge it keeps a DAO within the stack's limit.
        if parts::RISKS && self.shared().health.of(component).has_failed_group() {
            let has_failed = |it: Member| self.shared().groups.has_failed(it.slot);
            self.shared().set_condition(component, &|it| {
                it.with_failed_group(
                    self.searcher.network.memberships_of(component).any(has_failed),
                )
            });
        }
        self.follow_health(component);
    }
}
