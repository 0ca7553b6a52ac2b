//! All that the forwarding path shares with the control task.
//!
//! It is made of guarded cells, so it is written only under the [`Lock`]. The forwarding path writes
//! failures and [`Service`]s, and the control task everything else, which it may therefore read
//! without the lock.
//!
//! The network's [`Sides`] are read here too. An edge has its ends before its [`Health`] shows it
//! as present, and keeps them until no stored route has it any more. Only an RPL root moves a tail.

mod groups;
mod health;
mod lookup;
mod pool;
mod route;
mod service;
mod store;

pub(crate) use health::{Condition, News};
pub(crate) use lookup::{Reader, Served, Wanted};
pub(super) use pool::MAX_HOPS;
pub(super) use route::id_of_found;
pub(crate) use service::{Service, Shape, Slot};
pub(super) use store::Candidate;

use super::settings::{InUse, Settings};
use crate::lock::{Guarded8, Guarded16, Guarded32, Held, Lock};
use crate::memory::Arena;
use crate::network::{Capacity, Hop, NONE, Sides};
use crate::parts;
use groups::Groups;
use health::Health;
use pool::{Pool, Row};

#[derive(Clone, Copy)]
pub(crate) struct Shared<'m> {
    pub lock: Lock,
    pub health: Health<'m>,
    pub groups: Groups<'m>,
    pub pool: Pool<'m>,
    services: &'m [Guarded8],
    /// What each destination's stored routes cost when they were last measured. Only a route with a
    /// hyperarc needs that, since its cost is no plain sum. It may be empty.
    costs: &'m [[Guarded32; 2]],
    pub sides: Sides<'m>,
    pub source: u16,
    /// `NONE` without a limit.
    max_hops: u16,
    pub in_use: InUse,
    /// Whether it serves an RPL root. An arc can then get another tail, which leaves a gap in the stored
    /// routes that have it.
    pub is_root: bool,
}

impl<'m> Shared<'m> {
    /// The bytes without those for [costs](Shared::cost_bytes).
    pub const fn bytes(capacity: Capacity, hops: u32) -> usize {
        capacity.nodes as usize * (size_of::<Row>() + size_of::<Guarded8>())
            + Groups::bytes(capacity)
            + hops as usize * size_of::<Guarded16>()
            + Health::bytes(capacity)
    }

    /// The bytes that it takes to give hyperpaths' costs in a lookup.
    pub const fn cost_bytes(capacity: Capacity) -> usize {
        if capacity.tails == 0 { 0 } else { capacity.nodes as usize * size_of::<[Guarded32; 2]>() }
    }

    /// `arena` is aligned for a word.
    pub fn carve(
        arena: &mut Arena<'m>,
        sides: Sides<'m>,
        capacity: Capacity,
        hops: u32,
        has_costs: bool,
        settings: &Settings,
        lock: Lock,
    ) -> Self {
        let nodes = capacity.nodes as usize;
        Self {
            lock,
            costs: arena.share(if has_costs { nodes } else { 0 }),
            groups: Groups::carve(arena, capacity),
            pool: Pool::carve(arena, nodes, hops as usize),
            services: arena.share(nodes),
            health: Health::carve(arena, capacity),
            sides,
            source: settings.source.0 as u16,
            max_hops: settings.max_hops.map_or(NONE, |hops| hops.try_into().unwrap_or(NONE)),
            in_use: settings.in_use,
            is_root: false,
        }
    }

    /// Without the lock, the doubts and the preferred route may change at any time.
    pub fn service(&self, node: u16) -> Service {
        Service::from_byte(self.services.get(usize::from(node)).map_or(0, Guarded8::get))
    }

    pub fn update_service(
        &self,
        held: Held<'_>,
        node: u16,
        update: impl FnOnce(Service) -> Service,
    ) {
        if let Some(cell) = self.services.get(usize::from(node)) {
            cell.set(held, update(Service::from_byte(cell.get())).to_byte());
        }
    }

    /// The same, taking the lock for it.
    pub fn change_service(&self, node: u16, change: &dyn Fn(Service) -> Service) {
        self.lock.hold(|held| self.update_service(held, node, change));
    }

    pub fn max_hops(&self) -> Option<u16> {
        Some(self.max_hops).filter(|&hops| parts::SETS && hops != NONE)
    }

    pub fn is_root(&self) -> bool {
        parts::RPL && self.is_root
    }

    pub fn is_served(&self, node: u16) -> bool {
        self.service(node).preferred().is_some()
    }

    /// The last hop of the node's route in the tree.
    pub fn parent(&self, node: u16) -> Option<Hop> {
        self.pool.row(node).map(|row| Hop(row.parent.get())).filter(|&hop| hop != Hop::NONE)
    }

    pub fn set_parent(&self, held: Held<'_>, node: u16, parent: Option<Hop>) {
        if let Some(row) = self.pool.row(node) {
            row.parent.set(held, parent.unwrap_or(Hop::NONE).0);
        }
    }

    /// Every shared number, so that a test can see what was written while the lock was free.
    #[cfg(feature = "test-hooks")]
    pub fn contents(&self) -> impl Iterator<Item = u32> {
        let weights = (0..).map_while(|hop| self.sides.get(Hop(hop)).map(|side| side.weight));
        let is_present = |hop: u16| {
            self.health.of(crate::network::Component::Edge(Hop(hop).edge())).is_present()
        };
        // An edge that is being added has its weights before it is present.
        let weights = (0..).zip(weights).map(move |(hop, it)| if is_present(hop) { it } else { 0 });
        (self.health.contents().chain(self.groups.contents()).chain(self.pool.contents()))
            .chain(self.services.iter().map(|it| it.get().into()))
            .chain(self.costs.as_flattened().iter().map(Guarded32::get))
            .chain(weights)
    }
}
