//! Who is in which risk group, so that the forwarding path can fail one.
//!
//! There is a record for each of the network's memberships, in the same slot. A group has failed if
//! any of its records says so. A report marks them all, one at a time. Should the control task bring
//! the group back in the meantime, some stay marked, and it then marks the rest again.

use bytemuck::Zeroable;

use super::health::{Health, News};
use crate::error::Error;
use crate::lock::{Guarded8, Guarded16, Guarded32, Lock, Locked};
use crate::memory::Arena;
use crate::network::{Capacity, Component, Member};
use crate::parts;

#[derive(Zeroable)]
#[repr(C)]
struct Record {
    risk: Guarded32,
    index: Guarded16,
    /// One of the three below.
    kind: Guarded8,
    has_failed: Guarded8,
}

const VACANT: u8 = 0;
const NODE: u8 = 1;
const EDGE: u8 = 2;

impl Record {
    fn member(&self) -> Option<Component> {
        match self.kind.get() {
            NODE => Some(Component::Node(self.index.get())),
            EDGE => Some(Component::Edge(self.index.get())),
            _ => None,
        }
    }

    fn is_of(&self, risk: u32) -> bool {
        self.risk.get() == risk && self.member().is_some()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Groups<'m>(&'m [Record]);

impl<'m> Groups<'m> {
    pub const fn bytes(capacity: Capacity) -> usize {
        capacity.memberships() * size_of::<Record>()
    }

    pub fn carve(arena: &mut Arena<'m>, capacity: Capacity) -> Self {
        Self(arena.share(capacity.memberships()))
    }

    fn records(&self) -> &'m [Record] {
        if parts::RISKS { self.0 } else { &[] }
    }

    fn record(&self, slot: u16) -> Option<&'m Record> {
        self.records().get(usize::from(slot))
    }

    /// The node or edge whose membership is in `slot`.
    pub fn member(&self, slot: u16) -> Option<Component> {
        self.record(slot)?.member()
    }

    pub fn has_failed(&self, slot: u16) -> bool {
        self.record(slot).is_some_and(|record| record.has_failed.get() != 0)
    }

    /// Fails a group and so its members. It takes the lock for one member at a time.
    pub fn fail(&self, lock: &Lock, health: &Health<'_>, risk: u32) -> Result<(), Error> {
        let mut is_known = false;
        // A member that joins behind the first scan may not learn of the failure, but the second
        // finds it. One that joins later takes it over from the others.
        for _ in 0..2 {
            for (slot, record) in (0..=u16::MAX).zip(self.records()) {
                // The slot may go to another group before the lock is held.
                is_known |= record.is_of(risk)
                    && lock.hold_for(|locked| {
                        let is_member = record.is_of(risk);
                        if is_member && !self.has_failed(slot) {
                            self.mark(locked, health, slot);
                            health.announce(locked, News::GroupFailure);
                        }
                        is_member
                    });
            }
        }
        if is_known { Ok(()) } else { Err(Error::UnknownRisk) }
    }

    /// Marks one membership as failed, and fails its member.
    pub fn mark(&self, locked: Locked<'_>, health: &Health<'_>, slot: u16) {
        if let Some((record, member)) = self.record(slot).zip(self.member(slot)) {
            record.has_failed.set(locked, 1);
            health.update(locked, member, |it| it.with_failed_group(true));
        }
    }

    /// Takes the mark off one membership. Its member stays down, since it may be in other groups.
    pub fn unmark(&self, locked: Locked<'_>, slot: u16) {
        if let Some(record) = self.record(slot) {
            record.has_failed.set(locked, 0);
        }
    }

    /// Records a new membership, which has failed if its group has.
    pub fn join(
        &self,
        locked: Locked<'_>,
        health: &Health<'_>,
        component: Component,
        member: Member,
    ) {
        let Some(record) = self.record(member.slot) else { return };
        let (kind, index) = match component {
            Component::Node(node) => (NODE, node),
            Component::Edge(edge) => (EDGE, edge),
        };
        record.risk.set(locked, member.risk);
        record.index.set(locked, index);
        record.kind.set(locked, kind);
        if self.has_failed(member.group) {
            self.mark(locked, health, member.slot);
        }
    }

    pub fn leave(&self, locked: Locked<'_>, slot: u16) {
        if let Some(record) = self.record(slot) {
            record.kind.set(locked, VACANT);
            record.has_failed.set(locked, 0);
        }
    }

    #[cfg(feature = "test-hooks")]
    pub fn contents(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|Record { risk, index, kind, has_failed }| {
            [risk.get(), index.get().into(), kind.get().into(), has_failed.get().into()]
        })
    }
}
