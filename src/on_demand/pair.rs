//! What was found, in the stack's own ids.

use core::fmt;

use super::directory::Node;
use crate::memory::Checked;
use crate::network::{Hop, Sides};
use crate::search::occupancy::COMMON;
use crate::solver::Status;

/// The answer of [`find_pair`](super::find_pair). It reads the routes in place, so it borrows the
/// scratch.
///
/// Its status, cost, bound and what is shared describe the whole pair, even where one route is left
/// out for being the failed one.
#[derive(Clone, Copy)]
pub struct Pair<'s> {
    pub(super) status: Status,
    /// The first `route_count` of them are given.
    pub(super) routes: [Route<'s>; 2],
    pub(super) route_count: u8,
    pub(super) left_out: bool,
    /// Of each edge, and then of each node.
    pub(super) marks: &'s [u16],
    pub(super) shared_count: u32,
    pub(super) lower_bound: u64,
    pub(super) steps: u64,
    pub(super) edge_count: u16,
}

/// One route of a [`Pair`].
#[derive(Clone, Copy)]
pub struct Route<'s> {
    pub(super) nodes: &'s [Node],
    pub(super) sides: Sides<'s>,
    pub(super) hops: &'s [Hop],
    pub(super) cost: u32,
}

/// Something that both routes of a [`Pair`] need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Shared {
    /// An edge.
    Edge {
        /// The node that it leaves: for RPL, the parent.
        tail: u64,
        /// The node that it reaches.
        head: u64,
    },
    /// A node between the source and the destination.
    Node(u64),
}

impl<'s> Pair<'s> {
    /// Says what the answer promises. There are routes just if it is [`Status::Optimal`],
    /// [`Status::WithinEpsilon`] or [`Status::Unproven`].
    ///
    /// [`Status::NoPair`] proves that no route is left: the only one is the failed one, or none is
    /// within the hop limit.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Gives at most two routes, which differ. The one that overlaps the failed route less comes first,
    /// or else the cheaper.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Route<'s>> + Clone + use<'s> {
        self.routes.into_iter().take(self.route_count.into())
    }

    pub(crate) fn given(&self) -> &[Route<'s>] {
        self.routes.get(..self.route_count.into()).unwrap_or_default()
    }

    /// Says whether two routes are given that share nothing.
    pub fn is_protected(&self) -> bool {
        self.route_count == 2 && self.shared_count == 0
    }

    /// Says whether a route was left out because it is the failed one.
    pub fn has_left_out(&self) -> bool {
        self.left_out
    }

    /// Gives the cost of the pair's dearer route, if any route is given.
    pub fn cost(&self) -> Option<u64> {
        (self.route_count > 0).then(|| self.routes[0].cost.max(self.routes[1].cost).into())
    }

    /// Gives a cost that the optimum is not below.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// Says how many nodes and edges the pair shares. A route that has no other shares all its own.
    pub fn shared_count(&self) -> u32 {
        if self.route_count > 0 { self.shared_count } else { 0 }
    }

    /// Gives what the pair shares: edges, and then nodes.
    pub fn shared(&self) -> impl Iterator<Item = Shared> + use<'s> {
        let Route { nodes, sides, .. } = self.routes[0];
        let edges = usize::from(self.edge_count);
        let marks = if self.shared_count() > 0 { self.marks } else { &[] };
        let common = marks.iter().enumerate().filter(|&(_, marks)| marks & COMMON != 0);
        common.map(move |(index, _)| {
            let hop = Hop::forward(index as u16);
            let end = |hop| nodes.at(sides.head(hop)).id;
            match index.checked_sub(edges) {
                Some(node) => Shared::Node(nodes.at(node).id),
                None => Shared::Edge { tail: end(hop.reversed()), head: end(hop) },
            }
        })
    }

    /// Gives the work done, in steps. With this as [`Request::max_steps`](super::Request::max_steps),
    /// a proven answer is the same.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Says how many nodes the walk met, as [`scratch_size`](super::scratch_size) counts them.
    pub fn node_count(&self) -> u32 {
        self.routes[0].nodes.len() as u32
    }

    /// Says how many edges the walk met, as [`scratch_size`](super::scratch_size) counts them.
    pub fn edge_count(&self) -> u32 {
        self.edge_count.into()
    }
}

impl<'s> Route<'s> {
    /// Gives the total of its weights.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// Gives the node that each edge reaches: the next hop first, and the destination last.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = u64> + Clone + use<'s> {
        let Self { nodes, sides, hops, .. } = *self;
        hops.iter().map(move |&hop| nodes.at(sides.head(hop)).id)
    }
}

impl fmt::Debug for Pair<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pair")
            .field("status", &self.status)
            .field("routes", &self.routes.get(..self.route_count.into()).unwrap_or_default())
            .field("shared", &self.shared_count())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Route<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Route costing {} by ", self.cost)?;
        f.debug_list().entries(self.nodes()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Pair<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "{}, {} routes, {} shared",
            self.status,
            self.route_count,
            self.shared_count()
        );
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Route<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Route costing {} over {} edges", self.cost, self.hops.len());
    }
}
