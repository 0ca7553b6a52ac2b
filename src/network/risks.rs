//! Risk groups. Each edge and each node has a list of its memberships.

use super::add::count_distinct;
use super::records::{Membership, NONE, flag, vacate};
use super::update::set_flag;
use super::{Component, Network};
use crate::error::Error;
use crate::ids::NodeId;
use crate::memory::Checked;
use crate::parts;

impl Network<'_> {
    /// Puts a node in these risk groups and no others. A route occupies the groups of the nodes
    /// that it passes through, and a group that is excluded or fails takes its nodes with it.
    ///
    /// # Errors
    /// [`Error::UnknownNode`], [`Error::NotBuilt`], or [`Error::RisksFull`] for want of
    /// [`Capacity::node_risks`](crate::Capacity::node_risks).
    pub fn set_node_risks(&mut self, node: NodeId, risks: &[u32]) -> Result<(), Error> {
        let node = self.check_node_risks(node, risks)?;
        if parts::NODE_RISKS {
            self.leave_groups(Component::Node(node), risks);
            self.join_groups(Component::Node(node), risks);
        }
        set_flag(self.node_flags, node, flag::SPECIAL, !risks.is_empty());
        Ok(())
    }

    /// The node's index, if [`Network::set_node_risks`] would take these.
    pub(crate) fn check_node_risks(&self, node: NodeId, risks: &[u32]) -> Result<u16, Error> {
        let node = self.node_index(node)?;
        parts::require(parts::NODE_RISKS, !risks.is_empty())?;
        if self.node_risks == 0 && !risks.is_empty() {
            return Err(Error::RisksFull);
        }
        self.check_room_for(risks, self.node_groups(node).count())?;
        Ok(node)
    }

    /// The dense numbers of the risk groups of `edge`.
    pub(crate) fn groups(&self, edge: u16) -> Groups<'_> {
        self.list(edge.into())
    }

    pub(crate) fn node_groups(&self, node: u16) -> Groups<'_> {
        let list = self.list_of(Component::Node(node));
        if parts::NODE_RISKS { self.list(list) } else { Groups::default() }
    }

    /// The memberships of a node or an edge.
    pub(crate) fn memberships_of(&self, component: Component) -> impl Iterator<Item = Member> {
        let mut slot = self.list(self.list_of(component)).at;
        core::iter::from_fn(move || {
            let member = self.member(slot)?;
            slot = self.memberships.at(slot).next_of_member;
            Some(member)
        })
    }

    /// The memberships of all nodes and edges.
    pub(crate) fn members(&self) -> impl Iterator<Item = Member> {
        self.membership_slots().filter_map(|slot| self.member(slot))
    }

    /// The slots that have ever held a membership.
    pub(crate) fn membership_slots(&self) -> core::ops::Range<u16> {
        0..if parts::RISKS { self.used.memberships.reach } else { 0 }
    }

    pub(crate) fn member(&self, slot: u16) -> Option<Member> {
        let &Membership { risk, group, .. } = self.memberships.get(usize::from(slot))?;
        (parts::RISKS && group != NONE).then_some(Member { slot, risk, group })
    }

    /// The dense number of a risk group, if anything is in it.
    pub(crate) fn group_of(&self, risk: u32) -> Option<u16> {
        self.members().find(|it| it.risk == risk).map(|it| it.group)
    }

    pub(crate) fn risk_of(&self, group: u16) -> u32 {
        self.memberships.at(group).risk
    }

    fn list_of(&self, component: Component) -> usize {
        match component {
            Component::Edge(edge) => edge.into(),
            Component::Node(node) => self.edge_flags.len() + usize::from(node),
        }
    }

    fn list(&self, list: usize) -> Groups<'_> {
        let at = self.first_membership.get(list).copied().unwrap_or(NONE);
        Groups { memberships: self.memberships, at }
    }

    /// Whether `risks` fit once `freed` memberships have gone.
    pub(super) fn check_room_for(&self, risks: &[u32], freed: usize) -> Result<(), Error> {
        let room = self.memberships.len() - usize::from(self.used.memberships.live) + freed;
        let fits = !parts::RISKS || count_distinct(risks, room) <= room;
        if fits { Ok(()) } else { Err(Error::RisksFull) }
    }

    pub(super) fn join_groups(&mut self, component: Component, risks: &[u32]) {
        let list = self.list_of(component);
        for &risk in risks {
            let known = self.group_of(risk);
            if self.list(list).all(|group| Some(group) != known) {
                let slot = self.used.memberships.take(self.memberships);
                let group = known.unwrap_or(slot);
                let next_of_member = self.list(list).at;
                self.memberships.put(slot, Membership { risk, group, next_of_member });
                self.first_membership.put(list, slot);
            }
        }
    }

    /// Ends the component's memberships, but for those of the groups that are `kept`.
    pub(super) fn leave_groups(&mut self, component: Component, kept: &[u32]) {
        let list = self.list_of(component);
        let mut slot = self.list(list).at;
        let mut first_kept = NONE;
        while let Some(Member { risk, group, .. }) = self.member(slot) {
            let next = self.memberships.at(slot).next_of_member;
            if kept.contains(&risk) {
                self.memberships.put(slot, Membership { risk, group, next_of_member: first_kept });
                first_kept = slot;
            } else {
                self.end_membership(slot);
            }
            slot = next;
        }
        if let Some(first) = self.first_membership.get_mut(list) {
            *first = first_kept;
        }
    }

    fn end_membership(&mut self, slot: u16) {
        self.used.memberships.live -= 1;
        if vacate(self.memberships, slot).is_some_and(|it| it.group == slot) {
            // It stood for its group, so the first of the others takes over.
            let mut heir = None;
            for (index, other) in (0..self.used.memberships.reach).zip(&mut *self.memberships) {
                if other.group == slot {
                    other.group = *heir.get_or_insert(index);
                }
            }
        }
    }
}

/// One membership of a risk group.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    /// Where it is stored, for as long as it lasts.
    pub slot: u16,
    pub risk: u32,
    /// The slot of the membership that stands for the whole group.
    pub group: u16,
}

#[derive(Clone)]
pub(crate) struct Groups<'a> {
    memberships: &'a [Membership],
    at: u16,
}

impl Default for Groups<'_> {
    fn default() -> Self {
        Self { memberships: &[], at: NONE }
    }
}

impl Iterator for Groups<'_> {
    type Item = u16;

    fn next(&mut self) -> Option<u16> {
        let membership = self.memberships.get(usize::from(self.at)).filter(|_| parts::RISKS)?;
        self.at = membership.next_of_member;
        Some(membership.group)
    }
}
