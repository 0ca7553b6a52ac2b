//! A destination's routes as plain words, so that they can be copied under a lock.
//!
//! Each route is its cost, a word with its source and its count of risk groups, its hops (an edge
//! and the node that it reaches), and its risk groups. Zeros end the entry.

use core::fmt;

use heapless::Vec;

use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::solver::Route;

const HEADER: usize = 2;
/// Marks a route's last hop. Edges leave the bit free.
const LAST: u32 = 1 << 31;

/// Appends a route. Each risk group is stored once.
pub(crate) fn encode<const WORDS: usize>(
    route: Route<'_>,
    entry: &mut Vec<u32, WORDS>,
) -> Result<(), Error> {
    let push =
        |entry: &mut Vec<u32, WORDS>, word| entry.push(word).map_err(|_| Error::RoutesTooLong);
    let start = entry.len();
    push(entry, route.cost)?;
    push(entry, 0)?;
    for (count, (EdgeId(edge), NodeId(node))) in (1..).zip(route.hops()) {
        push(entry, edge << 16 | node | if count == route.hops.len() { LAST } else { 0 })?;
    }
    let first_risk = entry.len();
    let network = route.network;
    let of_edges = route.hops.iter().map(|hop| network.groups(hop.edge()));
    for groups in of_edges.chain(route.nodes().map(|node| network.node_groups(node.0 as u16))) {
        for risk in groups.map(|group| network.risk_of(group)) {
            if !entry.iter().skip(first_risk).any(|&stored| stored == risk) {
                push(entry, risk)?;
            }
        }
    }
    let counts = u32::from(route.source) << 16 | (entry.len() - first_risk) as u32;
    if let Some(word) = entry.get_mut(start + 1) {
        *word = counts;
    }
    Ok(())
}

/// A route of an entry.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    pub cost: u32,
    source: NodeId,
    pub hops: &'a [u32],
    risks: &'a [u32],
}

impl<'a> Stored<'a> {
    /// Takes the next route off `entry`.
    pub fn take(entry: &mut &'a [u32]) -> Option<Self> {
        let (&[cost, counts], rest) = entry.split_first_chunk::<HEADER>()?;
        let (hops, rest) =
            rest.split_at_checked(rest.iter().position(|hop| hop & LAST != 0)? + 1)?;
        let (risks, rest) = rest.split_at_checked((counts & 0xffff) as usize)?;
        *entry = rest;
        Some(Self { cost, source: NodeId(counts >> 16), hops, risks })
    }

    /// Whether it uses an element that `is_wanted`.
    pub fn any(&self, is_wanted: &dyn Fn(Element) -> bool) -> bool {
        is_wanted(Element::Node(self.source))
            || hops(self.hops).any(|(edge, node)| {
                is_wanted(Element::Edge(edge)) || is_wanted(Element::Node(node))
            })
            || self.risks.iter().any(|&risk| is_wanted(Element::Risk(risk)))
    }
}

pub(crate) fn hops(words: &[u32]) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone {
    words.iter().map(|&word| (EdgeId((word & !LAST) >> 16), NodeId(word & 0xffff)))
}

/// A copy of a route from a [`RouteTable`](crate::RouteTable). It borrows nothing.
///
/// ```
/// # use twinpath::{Capacity, Edge, Network, Query, RouteTable, Solver};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
/// # for (one, other, weight) in [(a, b, 4), (b, c, 3), (a, c, 5)] {
/// #     network.add_edge(Edge::link(one, other, weight))?;
/// # }
/// # let mut workspace = [0; Solver::memory_size(CAPACITY)];
/// # let mut solver = Solver::new(&mut workspace);
/// # let table = RouteTable::<3, 16>::new();
/// # table.publish(2, solver.solve(&network, &Query::new(a, c))?.routes())?;
/// // Destination 2 is the node c, which a link of weight 5 leads to.
/// let route = table.route(2).unwrap();
/// assert_eq!(route.cost(), 5);
/// assert!(route.hops().map(|(_edge, node)| node).eq([c]));
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct TableRoute<const WORDS: usize> {
    cost: u32,
    hops: Vec<u32, WORDS>,
}

impl<const WORDS: usize> TableRoute<WORDS> {
    pub(super) fn new(route: Stored<'_>) -> Option<Self> {
        Some(Self { cost: route.cost, hops: Vec::from_slice(route.hops).ok()? })
    }

    /// Gives the route's cost when it was published.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// Gives each edge, with the node that it reaches. The first is the next hop.
    pub fn hops(&self) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone {
        hops(&self.hops)
    }
}

impl<const WORDS: usize> fmt::Debug for TableRoute<WORDS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TableRoute costing {} over ", self.cost)?;
        f.debug_list().entries(self.hops()).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const WORDS: usize> defmt::Format for TableRoute<WORDS> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "TableRoute costing {} over {} edges", self.cost, self.hops.len());
    }
}
