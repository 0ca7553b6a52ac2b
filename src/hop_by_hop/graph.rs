//! The network as routers that forward hop by hop see it.
//!
//! A LAN is one medium node, or else a way in and a way out with an arc between them, as the command makes
//! of an OSPF or IS-IS export. No packet stops at a medium.

use bytemuck::{Pod, Zeroable};

use crate::network::{Component, Hop, NONE, Network};
use crate::shortest::Direction;

#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub network: &'a Network<'a>,
    /// The routers' weights, by [`Hop`]. If there are none, the network's own serve.
    pub weights: &'a [u32],
}

/// From one router to the next. Unless it crosses a LAN, its two hops are the same.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Way {
    pub entry: Hop,
    pub exit: Hop,
}

impl Way {
    pub const NONE: Self = Self { entry: Hop::NONE, exit: Hop::NONE };
}

impl<'a> Graph<'a> {
    pub fn nodes(self) -> u16 {
        self.network.numbering().nodes() as u16
    }

    pub fn weight(self, hop: Hop) -> u32 {
        self.weights.get(usize::from(hop.0)).copied().unwrap_or_else(|| self.network.weight(hop))
    }

    /// Whether a packet can take it to another node.
    pub fn is_open(self, hop: Hop) -> bool {
        let network = self.network;
        let [tail, head] = [network.tail(hop), network.head(hop)];
        network.is_up(Component::Edge(hop.edge()))
            && network.is_up(Component::Node(tail))
            && network.is_up(Component::Node(head))
            && !network.is_against(hop)
            && tail != head
    }

    /// The open hops out of `node`, or backwards into it, each with the node at its other end.
    pub fn hops(self, node: u16, direction: Direction) -> Hops<'a> {
        Hops { graph: self, next: self.network.first_hop(node), direction }
    }

    /// Every open hop of the network.
    pub fn all_hops(self) -> impl Iterator<Item = Hop> {
        (0..2 * self.network.edge_slots().end).map(Hop).filter(move |&hop| self.is_open(hop))
    }

    /// Whether a packet that started at `origin` can go on from `node`.
    pub fn passes(self, node: u16, origin: u16) -> bool {
        node == origin || self.network.allows_transit(node)
    }

    /// The arc from the way into a LAN to its way out, if `node` is such a way in.
    pub fn crossing(self, node: u16) -> Option<Hop> {
        let is_medium = |node| self.network.is_medium(node);
        let (hop, head) = self.hops(node, Direction::Forward).next()?;
        (is_medium(node) && is_medium(head)).then_some(hop)
    }

    /// The way out of `router` that has `skipped` before it.
    pub fn way(self, router: u16, skipped: u32) -> Option<Way> {
        let network = self.network;
        let mut seen = 0;
        let mut is_its_turn = || {
            seen += 1;
            seen > skipped
        };
        for (entry, head) in self.hops(router, Direction::Forward) {
            let medium = self.crossing(head).map_or(head, |hop| network.head(hop));
            if !network.is_medium(head) {
                if is_its_turn() {
                    return Some(Way { entry, exit: entry });
                }
            } else if network.allows_transit(head) && network.allows_transit(medium) {
                for (exit, neighbour) in self.hops(medium, Direction::Forward) {
                    if neighbour != router && is_its_turn() {
                        return Some(Way { entry, exit });
                    }
                }
            }
        }
        None
    }

    pub fn neighbour(self, way: Way) -> u16 {
        self.network.head(way.exit)
    }

    /// The node that every packet across the way's LAN passes, or `NONE`.
    pub fn medium(self, way: Way) -> u16 {
        if way.entry == way.exit { NONE } else { self.network.tail(way.exit) }
    }

    /// Its hops, where those that it lacks are `None`.
    pub fn hops_of(self, way: Way) -> [Option<Hop>; 3] {
        let exit = (way.entry != way.exit).then_some(way.exit);
        [Some(way.entry), self.crossing(self.network.head(way.entry)), exit]
    }

    pub fn cost(self, way: Way) -> u64 {
        self.hops_of(way).iter().flatten().map(|&hop| u64::from(self.weight(hop))).sum()
    }

    /// Visits the risk groups of all that a packet can pass on a way: its one edge, or else a LAN with
    /// the edge onto it and those from it to the neighbour.
    pub fn for_each_group(self, way: Way, visit: &mut dyn FnMut(u16)) {
        let network = self.network;
        let exits = self.hops(self.neighbour(way), Direction::Backward);
        let exits = exits.filter(|&(_, tail)| tail == self.medium(way)).map(|(hop, _)| hop);
        for hop in self.hops_of(way).into_iter().flatten().chain(exits) {
            network.groups(hop.edge()).for_each(&mut *visit);
            if network.is_medium(network.head(hop)) {
                network.node_groups(network.head(hop)).for_each(&mut *visit);
            }
        }
    }

    /// Whether any hop between the same two nodes, this one included, is `wanted`.
    pub fn any_parallel(self, hop: Hop, wanted: &dyn Fn(Hop) -> bool) -> bool {
        let mut into_head = self.hops(self.network.head(hop), Direction::Backward);
        into_head.any(|(other, tail)| tail == self.network.tail(hop) && wanted(other))
    }

    /// Whether another way has the same edge and neighbour, and stands for both. A router that is on a LAN
    /// twice is one neighbour.
    pub fn is_repeat(self, Way { entry, exit }: Way) -> bool {
        let key = |hop: Hop| (self.weight(hop), hop.0);
        entry != exit && self.any_parallel(exit, &|other| key(other) < key(exit))
    }
}

pub(super) struct Hops<'a> {
    graph: Graph<'a>,
    next: Hop,
    direction: Direction,
}

impl Iterator for Hops<'_> {
    type Item = (Hop, u16);

    fn next(&mut self) -> Option<(Hop, u16)> {
        loop {
            let side = self.graph.network.sides().get(self.next)?;
            let outward = core::mem::replace(&mut self.next, side.next);
            let hop =
                if self.direction == Direction::Forward { outward } else { outward.reversed() };
            if self.graph.is_open(hop) {
                return Some((hop, side.far));
            }
        }
    }
}
