//! One route of an answer.

use core::{fmt, iter};

use crate::ids::{EdgeId, NodeId};
use crate::network::{Hop, Network};

/// A minimal set of edges that reaches the sink from the source: a path, unless it has hyperarcs.
///
/// ```
/// use twinpath::Query;
/// # use twinpath::{Capacity, Edge, Network, Solver};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     network.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # let mut workspace = [0; Solver::memory_size(CAPACITY)];
/// # let mut solver = Solver::new(&mut workspace);
///
/// // The network has the links a-b, b-c and a-c, which weigh 4, 3 and 5.
/// let answer = solver.solve(&network, &Query::new(a, c))?;
/// let backup = answer.routes().last().unwrap();
/// assert!(backup.nodes().eq([a, b, c]));
/// assert_eq!((backup.edges().len(), backup.cost()), (2, 7));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub(crate) network: &'a Network<'a>,
    pub(crate) hops: &'a [Hop],
    pub(crate) source: u16,
    pub(crate) cost: u32,
}

impl<'a> Route<'a> {
    /// The most that a route can cost.
    pub const MAX_COST: u32 = u32::MAX - 1;

    /// Gives the length of the route's longest branch, which for a path is the total of its weights.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// Gives the edges, in an order in which they can be followed.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + Clone + use<'a> {
        self.hops().map(|(edge, _)| edge)
    }

    /// Each edge, with the node that it reaches.
    pub(crate) fn hops(&self) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone + use<'a> {
        let network = self.network;
        self.hops
            .iter()
            .map(move |&hop| (EdgeId(hop.edge().into()), NodeId(network.head(hop).into())))
    }

    /// Gives the source, and then the node that each edge reaches. The sink comes last.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
        iter::once(NodeId(self.source.into())).chain(self.hops().map(|(_, node)| node))
    }
}

impl fmt::Debug for Route<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Route costing {} over ", self.cost)?;
        f.debug_list().entries(self.edges()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Route<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Route costing {} over {} edges", self.cost, self.hops.len());
    }
}
