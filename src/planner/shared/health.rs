//! Which nodes and edges can carry traffic, at four bits each. So there is no cap on failures.

use crate::lock::{Guarded8, Locked};
use crate::memory::{Arena, nibble};
use crate::network::{Capacity, Component};

/// How one node or edge stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Condition(u8);

impl Condition {
    const PRESENT: u8 = 1 << 0;
    const FAILED: u8 = 1 << 1;
    const GROUP_FAILED: u8 = 1 << 2;
    const MARKED: u8 = 1 << 3;
    /// An RPL root has no risk groups and no hyperarcs, so there these bits have other uses.
    const WEAK: u8 = Self::GROUP_FAILED;
    const RETRIED: u8 = Self::MARKED;

    /// It is not in the network.
    pub const ABSENT: Self = Self(0);
    /// It is not in the network, but routes in the pool may still have it.
    pub const REMOVED: Self = Self(Self::FAILED);
    /// A node that allows transit, a link or an arc, as it is added.
    pub const NEW: Self = Self(Self::PRESENT);
    pub const NEW_HYPERARC: Self = Self(Self::PRESENT | Self::MARKED);

    pub fn is_present(self) -> bool {
        self.0 & Self::PRESENT != 0
    }

    pub fn works(self) -> bool {
        self.0 & !Self::MARKED == Self::PRESENT
    }

    /// Of a node.
    pub fn allows_transit(self) -> bool {
        self.0 & Self::MARKED == 0
    }

    /// Of an edge.
    pub fn is_hyperarc(self) -> bool {
        self.0 & Self::MARKED != 0
    }

    pub fn has_failed_group(self) -> bool {
        self.0 & Self::GROUP_FAILED != 0
    }

    /// Of a root's arc: it does not work, but is a last resort for a node that has no other route.
    pub fn is_weak(self) -> bool {
        self.0 & !Self::MARKED == Self::PRESENT | Self::WEAK
    }

    /// Of a root's arc: it has failed, and has been brought back without a word from its head.
    pub fn is_retried(self) -> bool {
        self.0 & Self::RETRIED != 0
    }

    pub fn with_retry(self, is_retried: bool) -> Self {
        self.with(Self::RETRIED, is_retried)
    }

    pub fn with_weakness(self, is_weak: bool) -> Self {
        self.with(Self::WEAK, is_weak)
    }

    pub fn with_failure(self, has_failed: bool) -> Self {
        self.with(Self::FAILED, has_failed)
    }

    pub fn with_failed_group(self, has_failed: bool) -> Self {
        self.with(Self::GROUP_FAILED, has_failed)
    }

    pub fn with_transit(self, allows_transit: bool) -> Self {
        self.with(Self::MARKED, !allows_transit)
    }

    fn with(self, bit: u8, is_set: bool) -> Self {
        Self(if is_set { self.0 | bit } else { self.0 & !bit })
    }
}

/// What the forwarding path can have reported, and the control task has yet to see.
#[derive(Clone, Copy)]
pub(crate) enum News {
    /// A node or an edge has failed, by itself or with a risk group.
    Failure = 1 << 0,
    GroupFailure = 1 << 1,
    Distrust = 1 << 2,
}

/// The news, and then the condition of each edge and each node.
#[derive(Clone, Copy)]
pub(crate) struct Health<'m> {
    nibbles: &'m [Guarded8],
    edges: u16,
    nodes: u16,
}

const NEWS: usize = 0;

impl<'m> Health<'m> {
    pub const fn bytes(capacity: Capacity) -> usize {
        (1 + capacity.edges + capacity.nodes).div_ceil(2) as usize
    }

    pub fn carve(arena: &mut Arena<'m>, capacity: Capacity) -> Self {
        let nibbles = arena.share(Self::bytes(capacity));
        Self { nibbles, edges: capacity.edges as u16, nodes: capacity.nodes as u16 }
    }

    /// The edge with this id, if it is present.
    pub fn edge(&self, id: u32) -> Option<Component> {
        let edge = Component::Edge(id as u16);
        (id < self.edges.into() && self.of(edge).is_present()).then_some(edge)
    }

    /// The node with this id, if it is present.
    pub fn node(&self, id: u32) -> Option<Component> {
        let node = Component::Node(id as u16);
        (id < self.nodes.into() && self.of(node).is_present()).then_some(node)
    }

    /// The most edges that there can be.
    pub fn edges(&self) -> u16 {
        self.edges
    }

    #[cfg_attr(not(for_size), inline(always))] // On the path of every lookup.
    pub fn of(&self, component: Component) -> Condition {
        Condition(self.get(self.index_of(component)))
    }

    pub fn set(&self, locked: Locked<'_>, component: Component, condition: Condition) {
        self.put(locked, self.index_of(component), condition.0);
    }

    /// Changes a condition. If the component stops working by that, it is news.
    pub fn update(
        &self,
        locked: Locked<'_>,
        component: Component,
        change: impl FnOnce(Condition) -> Condition,
    ) {
        let old = self.of(component);
        let new = change(self.of(component));
        self.set(locked, component, new);
        if old.works() && !new.works() {
            self.announce(locked, News::Failure);
        }
    }

    pub fn has(&self, news: News) -> bool {
        self.get(NEWS) & news as u8 != 0
    }

    pub fn has_any_news(&self) -> bool {
        self.get(NEWS) != 0
    }

    pub fn announce(&self, locked: Locked<'_>, news: News) {
        self.put(locked, NEWS, self.get(NEWS) | news as u8);
    }

    /// Returns whether there was such news.
    pub fn take(&self, locked: Locked<'_>, news: News) -> bool {
        let had_it = self.has(news);
        self.put(locked, NEWS, self.get(NEWS) & !(news as u8));
        had_it
    }

    fn index_of(&self, component: Component) -> usize {
        match component {
            Component::Edge(edge) => 1 + usize::from(edge),
            Component::Node(node) => 1 + usize::from(self.edges) + usize::from(node),
        }
    }

    fn get(&self, index: usize) -> u8 {
        self.nibbles.get(index / 2).map_or(0, |byte| nibble::get(byte.get(), index))
    }

    fn put(&self, locked: Locked<'_>, index: usize, value: u8) {
        if let Some(byte) = self.nibbles.get(index / 2) {
            byte.set(locked, nibble::put(byte.get(), index, value));
        }
    }

    #[cfg(feature = "test-hooks")]
    pub fn contents(&self) -> impl Iterator<Item = u32> {
        self.nibbles.iter().map(|it| it.get().into())
    }
}
