//! An order for a network with cycles, and a bound on what a pair has yet to pay.
//!
//! Suurballe's two passes give each node a *level*: no edge climbs by more than its weight, except
//! along the shortest route, the *spine*, where each hop climbs a stretch of levels for free. A
//! route must climb all the way from the source, and only one of the two can have a free stretch.
//! So two routes to given nodes cost at least both levels, less the free stretches below the
//! higher. At the sink that is the min-sum total. Nodes are ranked by level, which puts every hop
//! of the min-sum pair in order.

use bytemuck::{Pod, Zeroable};

use crate::memory::Checked;
use crate::network::{ElementIndex, Hop, NONE};
use crate::search::labels::find::Find;
use crate::search::labels::survey::survey;
use crate::search::problem::Problem;
use crate::shortest::marks::{DOWN, lent};
use crate::shortest::{Dijkstra, Direction, Terminals};

const ON_SPINE: u16 = lent(5);
const UNSET: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Site {
    /// The cost from the source.
    pub distance: u32,
    pub level: u32,
    /// The level, less the free stretches below it.
    pub paid_level: u32,
    /// `NONE` if no route goes on from here. The source has rank 0.
    pub rank: u16,
    /// The node whose rank is this site's index.
    ranked: u16,
}

pub(super) struct Levels<'a> {
    sites: &'a mut [Site],
    /// For a [`Find`]. Until the nodes are ranked it holds the spine, from the sink.
    pub room: &'a mut [Hop],
    ends: Terminals,
}

impl<'a> Levels<'a> {
    pub fn words(problem: &Problem) -> usize {
        Find::words(problem, problem.numbering.nodes() * size_of::<Site>())
    }

    /// The levels at the start of `spare`, and the rest.
    pub fn carve(spare: &'a mut [u64], problem: &Problem) -> Option<(Self, &'a mut [u64])> {
        let (room, mut arena, rest) = Find::carve(spare, problem, Self::words(problem))?;
        let sites = arena.take(problem.numbering.nodes());
        Some((Self { sites, room, ends: problem.ends(0) }, rest))
    }

    pub fn site(&self, node: u16) -> Site {
        self.sites.at(node)
    }

    pub fn node_at(&self, rank: u16) -> u16 {
        self.sites.at(rank).ranked
    }

    fn update(&mut self, node: u16, change: impl FnOnce(&mut Site)) {
        self.sites.get_mut(usize::from(node)).map(change);
    }

    /// The first pass. Returns the number of hops in the spine, if its cost fits 32 bits.
    pub fn find_spine(&mut self, dijkstra: &mut Dijkstra<'_>) -> Option<u16> {
        let cost = survey(dijkstra, self.ends, |node, cost| {
            let (distance, rank) = cost.map_or((0, NONE), |cost| (cost, 0));
            self.sites.put(node, Site { distance, level: UNSET, paid_level: 0, rank, ranked: 0 });
        });
        let cost = u32::try_from(cost).ok()?;
        let mut node = self.ends.sink;
        let mut hops = 0;
        self.update(node, |sink| (sink.distance, sink.rank) = (cost, 0));
        while node != self.ends.source {
            let hop = dijkstra.hop_to(node);
            dijkstra.marks.set_node(node, ON_SPINE);
            dijkstra.marks.set(ElementIndex::edge(hop), ON_SPINE);
            self.room.put(hops, hop);
            node = dijkstra.network.tail(hop);
            hops += 1;
        }
        Some(hops)
    }

    /// The second pass, in reduced costs. A detour that arrives on the spine may go on from any
    /// node before that one. Returns whether the sink has a level that fits 32 bits.
    pub fn find_levels(
        &mut self,
        problem: &Problem,
        dijkstra: &mut Dijkstra<'_>,
        hops: u16,
    ) -> bool {
        let network = dijkstra.network;
        let Terminals { source, sink } = self.ends;
        // The hops of the spine that lie ahead, and its node that is yet to be gone on from.
        let mut ahead = hops;
        let mut shut = None;
        let mut rise = 0;
        dijkstra.begin(Direction::Forward, 0);
        dijkstra.start_at(source);
        while self.site(sink).level == UNSET {
            let Some((node, reduced)) = dijkstra.settle_next() else { return false };
            rise = reduced;
            let is_on_spine = dijkstra.marks.node_has(node, ON_SPINE);
            while is_on_spine && self.site(node).level == UNSET && ahead > 0 {
                ahead -= 1;
                let next = network.head(self.room.at(ahead));
                self.set_level(next, rise);
                if let Some(passed) = shut.replace(next) {
                    self.expand(dijkstra, passed, rise);
                }
                if let Some(node) = shut.take_if(|_| next == node && !problem.rule.covers_nodes()) {
                    self.expand(dijkstra, node, rise);
                }
            }
            if !is_on_spine {
                self.set_level(node, rise);
                self.expand(dijkstra, node, rise);
            }
        }
        for node in 0..self.sites.len() as u16 {
            if self.site(node).level == UNSET {
                self.set_level(node, rise);
            }
        }
        self.site(sink).level < UNSET - 1
    }

    fn set_level(&mut self, node: u16, rise: u64) {
        self.update(node, |it| {
            it.level = (u64::from(it.distance) + rise).min(u64::from(UNSET - 1)) as u32
        });
    }

    fn expand(&self, dijkstra: &mut Dijkstra<'_>, node: u16, rise: u64) {
        let level = rise + u64::from(self.site(node).distance);
        for (hop, side) in dijkstra.network.hops_out_of(node) {
            dijkstra.steps += 1;
            let head = self.site(side.far);
            if head.rank != NONE && dijkstra.is_open(hop, DOWN | ON_SPINE) {
                let reduced = (level + u64::from(side.weight)).saturating_sub(head.distance.into());
                dijkstra.arrive(side.far, reduced, hop);
            }
        }
    }

    /// Sorts the nodes by level, in the queue of a pass, and adds up the free stretches.
    pub fn rank(&mut self, dijkstra: &mut Dijkstra<'_>, hops: u16) {
        dijkstra.begin(Direction::Forward, 0);
        for (node, site) in (0..).zip(&*self.sites).filter(|(_, site)| site.rank != NONE) {
            dijkstra.arrive(
                node,
                u64::from(site.level) + u64::from(node != self.ends.source),
                Hop::NONE,
            );
        }
        let mut rank = 0;
        let mut ahead = hops;
        let mut behind = self.site(self.ends.source);
        while let Some((node, _)) = dijkstra.settle_next() {
            let level = self.site(node).level;
            // Finds the nodes of the spine on either side of this level.
            let mut next = behind;
            while ahead > 0 {
                next = self.site(dijkstra.network.head(self.room.at(ahead - 1)));
                if next.level > level {
                    break;
                }
                behind = next;
                ahead -= 1;
            }
            let free = |site: Site| site.level - site.distance;
            let free = free(next).min(free(behind) + (level - behind.level));
            self.update(node, |site| (site.rank, site.paid_level) = (rank, level - free));
            self.update(rank, |site| site.ranked = node);
            rank += 1;
        }
    }
}
