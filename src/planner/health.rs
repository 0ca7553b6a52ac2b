//! Which elements have failed: four bits for each node and edge, and a record for each membership
//! of a risk group. So there is no cap on failures. Every write is made under the lock.

use core::ops::Range;

use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::lock::Lock;
use crate::memory::{Cell8, Record};
use crate::network::Capacity;
use crate::parts;

/// In the network. Adding an element starts its bits afresh, so a reused id inherits nothing.
pub(super) const PRESENT: u8 = 1 << 0;
pub(super) const FAILED: u8 = 1 << 1;
/// One of its risk groups has failed.
pub(super) const GROUP_FAILED: u8 = 1 << 2;
/// New, back, or cheaper since the bounds were last brought up to date.
pub(super) const IMPROVED: u8 = 1 << 3;
pub(super) const ALL: u8 = 0xf;

/// In the second half of a membership's record, beside the top bit of its member's place. The
/// first half has the rest of that place, and the word has the group.
const MEMBER: u16 = 1 << 1;
const MEMBER_FAILED: u16 = 1 << 2;

/// Elements have places here: edges, and then nodes, as far as the capacity goes.
#[derive(Clone, Copy)]
pub(super) struct Health<'m> {
    /// Whether there is a failure that the control task has yet to see, and then the bits. After
    /// those of the elements come four more for each edge: its drift.
    bytes: &'m [Cell8],
    memberships: &'m [Record],
    edges: u16,
    nodes: u16,
}

impl<'m> Health<'m> {
    pub const fn bytes(capacity: Capacity) -> usize {
        1 + (capacity.nodes + 2 * capacity.edges).div_ceil(2) as usize
    }

    /// The memory is all zero.
    pub fn new(bytes: &'m [Cell8], memberships: &'m [Record], capacity: Capacity) -> Self {
        Self { bytes, memberships, edges: capacity.edges as u16, nodes: capacity.nodes as u16 }
    }

    #[inline]
    pub fn place_of_node(&self, node: u16) -> usize {
        usize::from(self.edges) + usize::from(node)
    }

    /// Of a node or an edge that is present.
    #[inline]
    pub fn place_of(&self, element: Element) -> Result<usize, Error> {
        let (id, first, count, error) = match element {
            Element::Edge(EdgeId(id)) => (id, 0, self.edges, Error::UnknownEdge),
            Element::Node(NodeId(id)) => (id, self.edges, self.nodes, Error::UnknownNode),
            Element::Risk(_) => return Err(Error::UnknownRisk),
        };
        let place = usize::from(first) + usize::from(id as u16);
        if id < count.into() && self.of(place) & PRESENT != 0 { Ok(place) } else { Err(error) }
    }

    pub fn element_at(&self, place: usize) -> Element {
        match place.checked_sub(self.edges.into()) {
            Some(node) => Element::Node(NodeId(node as u32)),
            None => Element::Edge(EdgeId(place as u32)),
        }
    }

    pub fn places(&self) -> usize {
        self.place_of_node(self.nodes)
    }

    pub fn places_of_drifts(&self) -> Range<usize> {
        self.places()..self.place_of_drift(self.edges)
    }

    pub fn place_of_drift(&self, edge: u16) -> usize {
        self.places() + usize::from(edge)
    }

    #[cfg_attr(for_size, inline(never))]
    #[cfg_attr(not(for_size), inline(always))]
    pub fn of(&self, place: usize) -> u8 {
        match self.bytes.get(1 + place / 2) {
            Some(byte) => byte.get() >> (place % 2 * 4) & ALL,
            None => 0,
        }
    }

    #[inline(always)]
    pub fn works(&self, place: usize) -> bool {
        self.of(place) & !IMPROVED == PRESENT
    }

    /// The caller holds the lock.
    #[cfg_attr(for_size, inline(never))]
    pub fn change(&self, place: usize, clear: u8, set: u8) {
        let shift = place % 2 * 4;
        if let Some(byte) = self.bytes.get(1 + place / 2) {
            byte.set(byte.get() & !(clear << shift) | set << shift);
        }
    }

    pub fn has_news(&self) -> bool {
        self.bytes.first().is_some_and(|news| news.get() != 0)
    }

    /// The caller holds the lock.
    pub fn set_news(&self, has_news: bool) {
        self.bytes.first().inspect(|news| news.set(has_news.into()));
    }

    /// Each membership's record, with its member's place and whether its group has failed.
    fn members(&self) -> impl Iterator<Item = (&'m Record, usize, bool)> + use<'m> {
        self.memberships.iter().filter(|_| parts::RISKS).filter_map(|record| {
            let [low, high] = [record.halves[0].get(), record.halves[1].get()];
            let place = usize::from(high & 1) << 16 | usize::from(low);
            (high & MEMBER != 0).then_some((record, place, high & MEMBER_FAILED != 0))
        })
    }

    /// How many steps a look at every membership takes.
    pub fn memberships(&self) -> usize {
        if parts::RISKS { self.memberships.len() } else { 0 }
    }

    /// Fails a risk group and so its members, or brings just the group back. It takes the lock once
    /// for each member.
    pub fn set_group(&self, lock: &Lock, risk: u32, has_failed: bool) -> Result<(), Error> {
        let mut outcome = Err(Error::UnknownRisk);
        // A member that joins behind the first scan cannot know of the failure, but the second
        // finds it. One that joins later sees the others' records.
        for _ in 0..2 {
            for (record, place, _) in
                self.members().filter(|(record, ..)| record.word.get() == risk)
            {
                let [low, high] = &record.halves;
                lock.hold(&mut || {
                    let is_same = record.word.get() == risk && low.get() == place as u16;
                    if is_same && high.get() & !MEMBER_FAILED == MEMBER | (place >> 16) as u16 {
                        high.set(
                            high.get() & !MEMBER_FAILED
                                | if has_failed { MEMBER_FAILED } else { 0 },
                        );
                        self.change(place, 0, if has_failed { GROUP_FAILED } else { 0 });
                        self.set_news(true);
                        outcome = Ok(());
                    }
                });
            }
        }
        outcome
    }

    /// Clears `GROUP_FAILED` if none of the element's groups has failed any more. If a failure comes
    /// in meanwhile the bit stays, and the news of that failure has this called again.
    pub fn recover(&self, lock: &Lock, place: usize) {
        if !self.members().any(|(_, member, has_failed)| member == place && has_failed) {
            lock.hold(&mut || {
                self.change(place, if self.has_news() { 0 } else { GROUP_FAILED }, 0)
            });
        }
    }

    /// Records that an element is in a group, and fails it if the group has failed.
    pub fn join(&self, lock: &Lock, place: usize, risk: u32) {
        if self.members().any(|(record, member, _)| member == place && record.word.get() == risk) {
            return;
        }
        let Some(Record { word, halves: [low, high] }) =
            self.memberships.iter().find(|it| it.halves[1].get() == 0)
        else {
            return;
        };
        lock.hold(&mut || {
            word.set(risk);
            low.set(place as u16);
            high.set(MEMBER | (place >> 16) as u16);
        });
        if self.members().any(|(record, _, has_failed)| has_failed && record.word.get() == risk) {
            // It cannot fail: the group has a member.
            let _ = self.set_group(lock, risk, true);
        }
    }

    /// Drops the memberships that are `over`.
    pub fn leave(&self, lock: &Lock, is_over: &dyn Fn(usize, u32) -> bool) {
        for (record, ..) in
            self.members().filter(|&(record, place, _)| is_over(place, record.word.get()))
        {
            lock.hold(&mut || record.halves[1].set(0));
        }
    }
}
