//! A route as a lookup copies it out.

use core::fmt;

use heapless::Vec;

use super::shared::Served;
use crate::ids::{EdgeId, NodeId};

/// An id that tells one of a destination's routes from the others, and from those before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RouteId(pub(crate) u32);

/// A copy of a planner's route. It borrows nothing. Two are equal if they have the same hops,
/// whatever they cost at the time.
///
/// ```
/// # use twinpath::{Capacity, Edge, NodeId, Planner, Progress, Settings};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Planner::memory_size(CAPACITY, 6)];
/// # let mut settings = Settings::new(NodeId(0));
/// # settings.in_use = twinpath::InUse::Shortest;
/// # let mut planner = Planner::new(&mut memory, CAPACITY, 6, &settings)?;
/// # let (a, b, c) = (planner.add_node()?, planner.add_node()?, planner.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     planner.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # while planner.work(500) == Progress::Paused {}
/// // The source is a. The links a-b, b-c and a-c weigh 4, 3 and 5.
/// let route = planner.forwarder().route::<8>(c)?;
/// assert_eq!(route.cost(), Some(5));
///
/// let other = planner.forwarder().undelivered::<8>(c, route.id())?;
/// assert!(other.hops().map(|(_edge, node)| node).eq([b, c]));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Eq)]
pub struct PlannedRoute<const HOPS: usize> {
    id: RouteId,
    cost: Option<u32>,
    /// Each edge and the node that it reaches, from the last to the first.
    backwards: Vec<[u16; 2], HOPS>,
}

impl<const HOPS: usize> PlannedRoute<HOPS> {
    /// `None` if it is too long.
    pub(super) fn new(served: Served<'_>) -> Option<Self> {
        let mut backwards = Vec::new();
        let mut fits = true;
        served.for_each_step(|_, edge, node| {
            fits &= backwards.push([edge.0 as u16, node.0 as u16]).is_ok()
        });
        fits.then(|| Self { id: RouteId(served.route().id()), cost: served.cost(), backwards })
    }

    /// Gives the id by which [`Forwarder::undelivered`](crate::Forwarder::undelivered) knows the route.
    pub fn id(&self) -> RouteId {
        self.id
    }

    /// Gives what it cost when it was looked up, or `None` above
    /// [`Route::MAX_COST`](crate::Route::MAX_COST). For a route with a hyperarc, a new weight shows
    /// only once the planner has worked on it.
    pub fn cost(&self) -> Option<u32> {
        self.cost
    }

    /// Gives each edge, with the node that it reaches. The first is the next hop.
    pub fn hops(&self) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone {
        self.backwards.iter().rev().map(|&[edge, node]| (EdgeId(edge.into()), NodeId(node.into())))
    }
}

impl<const HOPS: usize> PartialEq for PlannedRoute<HOPS> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.backwards == other.backwards
    }
}

impl<const HOPS: usize> fmt::Debug for PlannedRoute<HOPS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.hops()).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const HOPS: usize> defmt::Format for PlannedRoute<HOPS> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "PlannedRoute over {} edges", self.backwards.len());
    }
}
