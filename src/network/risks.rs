//! Risk groups. Each edge and each node has a list of its memberships.

use super::Network;
use super::add::count_distinct;
use super::records::{Membership, NONE, flag, vacate};
use super::update::set_flag;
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
        let node = self.node_index(node)?;
        parts::require(parts::NODE_RISKS, !risks.is_empty())?;
        if self.node_risks == 0 && !risks.is_empty() {
            return Err(Error::RisksFull);
        }
        self.check_room_for(risks, self.node_groups(node).count())?;
        if parts::NODE_RISKS {
            self.leave_groups(self.list_of_node(node));
            self.join_groups(self.list_of_node(node), risks);
        }
        set_flag(self.node_flags, node, flag::SPECIAL, !risks.is_empty());
        Ok(())
    }

    /// The dense numbers of the risk groups of `edge`.
    pub(crate) fn groups(&self, edge: u16) -> Groups<'_> {
        self.list(edge.into())
    }

    pub(crate) fn node_groups(&self, node: u16) -> Groups<'_> {
        if parts::NODE_RISKS { self.list(self.list_of_node(node)) } else { Groups::default() }
    }

    /// The dense number of a risk group, if anything is in it.
    pub(crate) fn group_of(&self, risk: u32) -> Option<u16> {
        let used = self.memberships.first_n(self.used.memberships.reach.into());
        let found = used.iter().find(|it| parts::RISKS && it.risk == risk && it.group != NONE);
        found.map(|it| it.group)
    }

    pub(crate) fn risk_of(&self, group: u16) -> u32 {
        self.memberships.at(group).risk
    }

    /// An edge's list has the edge's own number.
    pub(super) fn list_of_node(&self, node: u16) -> usize {
        self.edge_flags.len() + usize::from(node)
    }

    #[inline]
    fn list(&self, list: usize) -> Groups<'_> {
        let at = self.first_membership.get(list).copied().unwrap_or(NONE);
        Groups { memberships: self.memberships, at }
    }

    /// Whether `risks` fit once `freed` memberships have gone.
    #[inline]
    pub(super) fn check_room_for(&self, risks: &[u32], freed: usize) -> Result<(), Error> {
        let room = self.memberships.len() - usize::from(self.used.memberships.live) + freed;
        let fits = !parts::RISKS || count_distinct(risks, room) <= room;
        if fits { Ok(()) } else { Err(Error::RisksFull) }
    }

    pub(super) fn join_groups(&mut self, list: usize, risks: &[u32]) {
        for &risk in risks {
            let known = self.group_of(risk);
            if self.list(list).all(|group| Some(group) != known) {
                let slot = self.used.memberships.take(self.memberships);
                let (group, next_of_member) = (known.unwrap_or(slot), self.list(list).at);
                self.memberships.put(slot, Membership { risk, group, next_of_member });
                self.first_membership.put(list, slot);
            }
        }
    }

    pub(super) fn leave_groups(&mut self, list: usize) {
        let mut slot = if parts::RISKS { self.list(list).at } else { return };
        while let Some(record) = vacate(self.memberships, slot) {
            if record.group == slot {
                // It stood for its group, so the first of the others takes over.
                let mut heir = None;
                for (index, other) in (0..self.used.memberships.reach).zip(&mut *self.memberships) {
                    if other.group == slot {
                        other.group = *heir.get_or_insert(index);
                    }
                }
            }
            self.used.memberships.live -= 1;
            slot = record.next_of_member;
        }
        self.first_membership.put(list, NONE);
    }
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
