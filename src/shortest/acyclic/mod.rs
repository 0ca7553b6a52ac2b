//! Shortest routes in an acyclic network, with no heap and mostly with no whole pass.
//!
//! The nodes between source and sink are [sorted](sort) once, and their edges copied in that order. A
//! *table* holds each node's cost and the edge that gives it. Bans make nothing cheaper, so after a further
//! one a node needs a new edge only if its own has become dearer.
//!
//! A node's place in that order is its *rank*. The source has rank 0, and the sink the highest.

mod sort;

use bytemuck::{Pod, Zeroable};

use super::marks::Marks;
use super::{Dijkstra, INFINITE, Paths, reverse};
use crate::memory::{Arena, Checked};
use crate::network::{ElementIndex, Hop, NONE, Network};

/// Which table is meant. Each is made from one before it.
#[derive(Clone, Copy)]
pub(crate) enum Table {
    /// Without any bans.
    Root,
    /// Under the bans of one route of a pair.
    Route(usize),
    /// Under one more.
    Trial,
}

const TABLES: usize = 4;

/// An edge by which a node can get its cost.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Way {
    weight: u32,
    hop: Hop,
    /// The ranks of its tails. Fewer are repeated, so that pricing it takes no loop. If there are more,
    /// the last is `NONE`.
    tails: [u16; 3],
}

/// The node at a rank. Its ways follow those of the rank before.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Stop {
    node: u16,
    end_of_ways: u16,
}

/// A cost in the high 48 bits and a way in the low 15, so that the least is the best, and ties always break
/// the same way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
struct Choice(u64);

impl Choice {
    const NONE: Self = Self(INFINITE << 16);
    /// On a node of the route that is being traced.
    const NEEDED: u64 = 1 << 15;

    fn new(cost: u64, way: u16) -> Self {
        Self(cost.min(INFINITE) << 16 | u64::from(way))
    }

    fn cost(self) -> u64 {
        self.0 >> 16
    }

    fn way(self) -> u16 {
        (self.0 % Self::NEEDED) as u16
    }
}

/// The sorted network.
struct Order<'a> {
    network: &'a Network<'a>,
    ways: &'a mut [Way],
    stops: &'a mut [Stop],
    /// By node.
    ranks: &'a mut [u16],
}

pub(crate) struct Acyclic<'a> {
    order: Order<'a>,
    tables: &'a mut [Choice],
    /// How many ranks there are.
    pub count: u16,
}

impl<'a> Acyclic<'a> {
    /// The words that it takes.
    pub fn words(network: &Network<'_>) -> usize {
        let of_node = TABLES * size_of::<Choice>() + size_of::<Stop>() + size_of::<u16>();
        let bytes =
            network.numbering().nodes() * of_node + network.edge_slots().len() * size_of::<Way>();
        bytes.div_ceil(size_of::<u64>())
    }

    /// It lies at the end of `spare`, if that has room.
    pub fn carve(spare: &'a mut [u64], network: &'a Network<'a>, count: u16) -> Option<Self> {
        let start = spare.len().checked_sub(Self::words(network))?;
        let mut arena = Arena::of_words(spare.get_mut(start..)?);
        let nodes = network.numbering().nodes();
        let tables = arena.take(TABLES * nodes);
        let ways = arena.take(network.edge_slots().len());
        let order = Order { network, ways, stops: arena.take(nodes), ranks: arena.take(nodes) };
        Some(Self { order, tables, count })
    }

    /// The lowest rank that a ban of this node or edge can affect.
    pub fn rank_of(&self, element: ElementIndex) -> u16 {
        let Order { network, ranks, .. } = &self.order;
        if let Some(node) = element.0.checked_sub(network.numbering().first_node) {
            return ranks.at(node as u16);
        }
        let hop = Hop::forward(element.0 as u16);
        let at_head = ranks.at(network.head(hop));
        // A link may be taken either way.
        if network.is_one_way(hop.edge()) { at_head } else { 0 }
    }

    /// Makes `table` a copy of `earlier` that also heeds the marks `banned`, and returns the cost of the
    /// shortest route. All that `earlier` heeds is still banned, and nothing new is below the rank `first`.
    pub fn repair(
        &mut self,
        dijkstra: &mut Dijkstra<'_>,
        [earlier, table]: [Table; 2],
        banned: u16,
        first: u16,
    ) -> u64 {
        let Self { order, tables, count } = self;
        let mut slices = tables.chunks_exact_mut((tables.len() / TABLES).max(1));
        let earlier_one = slices.nth(earlier.place());
        let later_one = slices.nth(table.place() - earlier.place() - 1);
        let Some((earlier, table)) = earlier_one.zip(later_one) else { return INFINITE };
        let table = table.get_mut(..usize::from(*count)).unwrap_or_default();
        table.iter_mut().zip(earlier).for_each(|(to, from)| *to = *from);

        let marks = &dijkstra.marks;
        let mut steps = 0;
        for rank in first.max(1)..*count {
            let known = table.at(rank);
            let stop = order.stops.at(rank);
            steps += 1;
            if known.cost() == INFINITE || marks.node_has(stop.node, banned) {
                table.put(rank, Choice::NONE);
            } else if order.price(table, known.way(), marks, banned) != known {
                let ways = order.stops.at(rank - 1).end_of_ways..stop.end_of_ways;
                steps += ways.len() as u32;
                let choices = ways.map(|way| order.price(table, way, marks, banned));
                table.put(rank, choices.fold(Choice::NONE, Choice::min));
            }
        }
        dijkstra.steps += steps;
        table.last().map_or(INFINITE, |it| it.cost())
    }

    /// Puts the shortest route of [`Table::Trial`] in `slot`, and spoils that table.
    pub fn trace(&mut self, paths: &mut Paths<'_>, slot: usize) {
        let start = Table::Trial.place() * (self.tables.len() / TABLES);
        let table = self.tables.get_mut(start..start + usize::from(self.count)).unwrap_or_default();
        let Some(last) = table.last_mut() else { return };
        last.0 |= Choice::NEEDED;
        paths.restart(slot, last.cost());
        for rank in (1..self.count).rev() {
            let choice = table.at(rank);
            if choice.0 & Choice::NEEDED != 0 {
                let way = self.order.ways.at(choice.way());
                paths.push(slot, way.hop);
                self.order.for_each_tail(way, |it| {
                    table.put(it, Choice(table.at(it).0 | Choice::NEEDED))
                });
            }
        }
        reverse(paths.hops_mut(slot));
    }
}

impl Table {
    fn place(self) -> usize {
        match self {
            Self::Root => 0,
            Self::Route(route) => 1 + route,
            Self::Trial => TABLES - 1,
        }
    }
}

impl Order<'_> {
    #[inline(always)] // On the path of every node of a repair.
    fn price(&self, table: &[Choice], index: u16, marks: &Marks<'_>, banned: u16) -> Choice {
        let way = self.ways.at(index);
        let mut slowest = 0;
        self.for_each_tail(way, |rank| slowest = slowest.max(table.at(rank).cost()));
        let is_banned = marks.has(ElementIndex::edge(way.hop), banned);
        Choice::new(if is_banned { INFINITE } else { slowest + u64::from(way.weight) }, index)
    }

    #[inline(always)] // As above.
    fn for_each_tail(&self, way: Way, mut visit: impl FnMut(u16)) {
        if let [.., NONE] = way.tails {
            self.network.tails(way.hop).for_each(|tail| visit(self.ranks.at(tail)));
        } else {
            way.tails.into_iter().for_each(visit);
        }
    }
}
