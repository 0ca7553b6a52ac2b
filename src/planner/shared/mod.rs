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
use crate::lock::{Guarded8, Guarded16, Guarded32, Lock, Locked};
use crate::memory::Arena;
use crate::network::{Capacity, Component, Hop, NONE, Network, Sides};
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
    pub role: Role,
}

/// Whom a planner serves.
///
/// An RPL root's arcs have ranks, can be last resorts, and can get another tail, which leaves a gap in
/// the stored routes that have them.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(part = "rpl"), allow(dead_code))]
pub(crate) enum Role {
    Plain,
    RootByCost,
    /// The route in use goes by the best-ranked parents, whatever it costs.
    RootByRank,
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
            role: Role::Plain,
        }
    }

    /// Without the lock, distrust and the preferred route may change at any time.
    pub fn service(&self, node: u16) -> Service {
        Service::from_byte(self.services.get(usize::from(node)).map_or(0, Guarded8::get))
    }

    pub fn update_service(
        &self,
        locked: Locked<'_>,
        node: u16,
        update: impl FnOnce(Service) -> Service,
    ) {
        if let Some(cell) = self.services.get(usize::from(node)) {
            cell.set(locked, update(Service::from_byte(cell.get())).to_byte());
        }
    }

    /// The same, taking the lock for it.
    pub fn change_service(&self, node: u16, change: &dyn Fn(Service) -> Service) {
        self.lock.hold(|locked| self.update_service(locked, node, change));
    }

    pub fn max_hops(&self) -> Option<u16> {
        Some(self.max_hops).filter(|&hops| parts::SETS && hops != NONE)
    }

    pub fn is_root(&self) -> bool {
        parts::RPL && self.role != Role::Plain
    }

    pub fn follows_ranks(&self) -> bool {
        parts::RPL && self.role == Role::RootByRank
    }

    pub fn is_served(&self, node: u16) -> bool {
        self.service(node).preferred().is_some()
    }

    /// The trees that there are. That of the fewest hops comes first, since the other relies on it.
    pub fn trees(&self) -> &'static [Slot] {
        if self.max_hops().is_some() { &[Slot::Fewest, Slot::Tree] } else { &[Slot::Tree] }
    }

    /// The last hop of the node's route in a tree.
    pub fn parent(&self, node: u16, tree: Slot) -> Option<Hop> {
        self.parent_cell(node, tree).map(|cell| Hop(cell.get())).filter(|&hop| hop != Hop::NONE)
    }

    pub fn set_parent(&self, locked: Locked<'_>, node: u16, tree: Slot, parent: Option<Hop>) {
        if let Some(cell) = self.parent_cell(node, tree) {
            cell.set(locked, parent.unwrap_or(Hop::NONE).0);
        }
    }

    fn parent_cell(&self, node: u16, tree: Slot) -> Option<&Guarded16> {
        Some(&self.pool.row(node)?.parents[usize::from(parts::SETS && tree == Slot::Fewest)])
    }

    /// The node whose route in a tree ends with this edge.
    pub fn child_by(&self, edge: u16, tree: Slot) -> Option<u16> {
        let child =
            |hop| Some(self.sides.head(hop)).filter(|&it| self.parent(it, tree) == Some(hop));
        child(Hop::forward(edge)).or_else(|| child(Hop::forward(edge).reversed()))
    }

    /// The control task follows its own changes at once, so they are no news.
    pub fn set_condition(&self, component: Component, change: &dyn Fn(Condition) -> Condition) {
        self.lock
            .hold(|locked| self.health.set(locked, component, change(self.health.of(component))));
    }

    /// Withdraws the component's memberships, but for those of the groups that are `kept`.
    pub fn leave_groups(&self, network: &Network<'_>, component: Component, kept: &[u32]) {
        for member in network.memberships_of(component).filter(|it| !kept.contains(&it.risk)) {
            self.lock.hold(|locked| self.groups.leave(locked, member.slot));
        }
    }

    /// Withdraws every node and edge of a network in which no destination has a route.
    pub fn clear(&self, network: &Network<'_>) {
        let withdraw = |component| {
            self.set_condition(component, &|_| Condition::ABSENT);
            self.leave_groups(network, component, &[]);
        };
        (0..network.numbering().nodes() as u16).map(Component::Node).for_each(withdraw);
        network.edge_slots().map(Component::Edge).for_each(withdraw);
    }

    /// Every shared number, so that a test can see what was written while the lock was free.
    #[cfg(feature = "test-hooks")]
    pub fn contents(&self) -> impl Iterator<Item = u32> {
        let weights = (0..).map_while(|hop| self.sides.get(Hop(hop)).map(|side| side.weight));
        let is_present = |hop: u16| self.health.of(Component::Edge(Hop(hop).edge())).is_present();
        // An edge that is being added has its weights before it is present.
        let weights = (0..).zip(weights).map(move |(hop, it)| if is_present(hop) { it } else { 0 });
        (self.health.contents().chain(self.groups.contents()).chain(self.pool.contents()))
            .chain(self.services.iter().map(|it| it.get().into()))
            .chain(self.costs.as_flattened().iter().map(Guarded32::get))
            .chain(weights)
    }
}
