//! One route of an answer.

use core::{fmt, iter};

use crate::ids::{EdgeId, NodeId};
use crate::network::{Hop, Network};

/// A minimal set of edges that reaches the sink from the source: a path, unless it has hyperarcs.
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

    /// The length of the route's longest branch, which for a path is the total of its weights.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// The edges, in an order in which they can be followed.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + Clone + use<'a> {
        self.hops.iter().map(|hop| EdgeId(hop.edge().into()))
    }

    /// The source, and then the node that each edge reaches. The sink comes last.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
        let network = self.network;
        let heads = self.hops.iter().map(move |&hop| network.head(hop));
        iter::once(self.source).chain(heads).map(|node| NodeId(node.into()))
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
