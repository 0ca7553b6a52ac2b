//! A destination's routes as plain words, so that they can be copied under a lock.
//!
//! Each route is its cost, a word with its counts of hops and of risk groups, its hops (an edge
//! and the node that it reaches), and its risk groups. A route of no hops ends the entry.

use core::fmt;

use heapless::Vec;

use crate::error::Error;
use crate::ids::{EdgeId, Element, NodeId};
use crate::solver::Route;

const HEADER: usize = 2;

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
    for (EdgeId(edge), NodeId(node)) in route.hops() {
        push(entry, edge << 16 | node)?;
    }
    let first_risk = entry.len();
    for &hop in route.hops {
        for risk in route.network.groups(hop.edge()).map(|group| route.network.risk_of(group)) {
            if !entry.iter().skip(first_risk).any(|&stored| stored == risk) {
                push(entry, risk)?;
            }
        }
    }
    let counts = (route.hops.len() << 16 | (entry.len() - first_risk)) as u32;
    if let Some(word) = entry.get_mut(start + 1) {
        *word = counts;
    }
    Ok(())
}

/// A route of an entry.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    pub cost: u32,
    pub hops: &'a [u32],
    risks: &'a [u32],
}

impl<'a> Stored<'a> {
    /// Takes the next route off `entry`.
    pub fn take(entry: &mut &'a [u32]) -> Option<Self> {
        let (&[cost, counts], rest) = entry.split_first_chunk::<HEADER>()?;
        let (hops, rest) = rest.split_at_checked((counts >> 16) as usize)?;
        let (risks, rest) = rest.split_at_checked((counts & 0xffff) as usize)?;
        *entry = rest;
        (!hops.is_empty()).then_some(Self { cost, hops, risks })
    }

    pub fn uses(&self, element: Element) -> bool {
        match element {
            Element::Edge(edge) => hops(self.hops).any(|hop| hop.0 == edge),
            Element::Node(node) => hops(self.hops).any(|hop| hop.1 == node),
            Element::Risk(risk) => self.risks.contains(&risk),
        }
    }
}

pub(crate) fn hops(words: &[u32]) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> + Clone {
    words.iter().map(|&word| (EdgeId(word >> 16), NodeId(word & 0xffff)))
}

/// Copies `words` to the start of `entry`, and clears the rest.
pub(crate) fn overwrite(entry: &mut [u32], words: &[u32]) {
    for (at, word) in entry.iter_mut().enumerate() {
        *word = words.get(at).copied().unwrap_or(0);
    }
}

/// A copy of a route from a [`RouteTable`](crate::RouteTable). It borrows nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct TableRoute<const WORDS: usize> {
    cost: u32,
    hops: Vec<u32, WORDS>,
}

impl<const WORDS: usize> TableRoute<WORDS> {
    pub(super) fn new(route: Stored<'_>) -> Option<Self> {
        Some(Self { cost: route.cost, hops: Vec::from_slice(route.hops).ok()? })
    }

    /// The route's cost when it was published.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// Each edge, with the node that it reaches. The first is the next hop.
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
