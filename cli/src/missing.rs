//! Why a sink cannot be reached: the inputs that it needs and cannot have.

use std::collections::{HashSet, VecDeque};

use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use crate::topology::Topology;

/// How many inputs are named.
pub const MOST: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Missing {
    pub node: NodeId,
    /// The edge nearest to the sink that needs it, unless it is the sink or a source.
    pub needed_by: Option<EdgeId>,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    Unmade,
    Excluded,
    MakersExcluded,
    NoTransit,
    Cycle,
}

impl Cause {
    pub fn word(self) -> &'static str {
        match self {
            Self::Unmade => "unmade",
            Self::Excluded => "excluded",
            Self::MakersExcluded => "makers-excluded",
            Self::NoTransit => "no-transit",
            Self::Cycle => "cycle",
        }
    }
}

impl Missing {
    pub fn sentence(&self, topology: &Topology) -> String {
        let name = topology.node(self.node).full_name();
        let lack = match self.cause {
            Cause::Unmade => format!("nothing makes {name}"),
            Cause::Excluded => format!("{name} is excluded"),
            Cause::MakersExcluded => format!("only excluded edges make {name}"),
            Cause::NoTransit => format!("{name} allows no transit"),
            Cause::Cycle => format!("only a cycle that nothing starts makes {name}"),
        };
        match self.needed_by {
            Some(edge) => format!("{lack}, an input of {}", topology.describe(Element::Edge(edge))),
            None => lack,
        }
    }
}

/// One direction of an edge, towards one of its heads.
struct Way<'a> {
    edge: EdgeId,
    tails: &'a [NodeId],
    is_open: bool,
}

/// What can be had from some sources.
pub struct Supply<'a> {
    topology: &'a Topology,
    sources: &'a [NodeId],
    excluded: HashSet<Element>,
    /// By node, as the next is.
    makers: Vec<Vec<Way<'a>>>,
    is_reached: Vec<bool>,
}

impl<'a> Supply<'a> {
    pub fn new(topology: &'a Topology, sources: &'a [NodeId], excluded: &[Element]) -> Self {
        let excluded = topology.with_members(excluded);
        let mut makers: Vec<_> = topology.node_ids().map(|_| Vec::new()).collect();
        for (id, edge) in topology.edge_ids().zip(&topology.edges) {
            let is_open = !excluded.contains(&Element::Edge(id));
            for head in edge.heads().chain(edge.back.map(|_| edge.tails[0])) {
                // An edge that needs its own head cannot be the first to make it.
                let tails = edge.tails_towards(head).filter(|tails| !tails.contains(&head));
                makers[head.0 as usize].extend(tails.map(|tails| Way { edge: id, tails, is_open }));
            }
        }
        let is_reached = vec![false; topology.nodes.len()];
        let mut supply = Self { topology, sources, excluded, makers, is_reached };
        supply.spread();
        supply
    }

    fn spread(&mut self) {
        let mut ready = self.sources.to_vec();
        let mut users = vec![Vec::new(); self.makers.len()];
        // For each open way, its head and how many of its tails it still lacks.
        let mut waiting = Vec::new();
        for (head, ways) in self.topology.node_ids().zip(&self.makers) {
            for Way { tails, .. } in ways.iter().filter(|way| way.is_open) {
                tails.iter().for_each(|tail| users[tail.0 as usize].push(waiting.len()));
                waiting.push((head, tails.len()));
                ready.extend(tails.is_empty().then_some(head));
            }
        }
        while let Some(node) = ready.pop() {
            let at = node.0 as usize;
            if self.is_reached[at] || self.excluded.contains(&Element::Node(node)) {
                continue;
            }
            self.is_reached[at] = true;
            for &way in users[at].iter().filter(|_| self.passes_on(node)) {
                let (head, lacking) = &mut waiting[way];
                *lacking -= 1;
                ready.extend((*lacking == 0).then_some(*head));
            }
        }
    }

    fn passes_on(&self, node: NodeId) -> bool {
        !self.topology.node(node).no_transit || self.sources.contains(&node)
    }

    /// What keeps a route from every one of `sinks`. An input that is all that an edge into one lacks
    /// comes first, and then those nearest to them.
    pub fn missing_for(&self, sinks: &[NodeId]) -> Vec<Missing> {
        if sinks.iter().any(|sink| self.is_reached[sink.0 as usize]) {
            return Vec::new();
        }
        let inputs = self.lacking_inputs(sinks);
        // What still cannot be had once every other cause is mended depends on a cycle.
        let mended: Vec<_> = inputs.iter().filter(|it| it.2.is_some()).map(|it| it.0).collect();
        let sources = [self.sources, &mended].concat();
        let mut excluded = self.excluded.clone();
        excluded.retain(|it| !matches!(it, Element::Risk(_)));
        mended.iter().for_each(|&node| _ = excluded.remove(&Element::Node(node)));
        let after = Supply::new(self.topology, &sources, &Vec::from_iter(excluded));
        let missing = inputs.into_iter().filter_map(|(node, needed_by, cause)| {
            let is_cycle = needed_by.is_some() && !after.is_reached[node.0 as usize];
            let needed_by = needed_by.filter(|_| !self.sources.contains(&node));
            Some(Missing { node, needed_by, cause: cause.or(is_cycle.then_some(Cause::Cycle))? })
        });

        let last_ways = sinks.iter().flat_map(|&sink| self.open_ways(sink));
        let decisive: HashSet<_> =
            last_ways.flat_map(|way| self.lacks(way).exactly_one().ok()).collect();
        missing.sorted_by_key(|it| it.needed_by.is_some() && !decisive.contains(&it.node)).collect()
    }

    /// The sinks and all that they lack, nearest first. Each has the edge that needs it, and its cause
    /// unless that lies further back.
    fn lacking_inputs(&self, sinks: &[NodeId]) -> Vec<(NodeId, Option<EdgeId>, Option<Cause>)> {
        let mut seen: HashSet<_> = sinks.iter().copied().collect();
        let mut queue: VecDeque<_> = sinks.iter().map(|&sink| (sink, None)).collect();
        let mut inputs = Vec::new();
        while let Some((node, needed_by)) = queue.pop_front() {
            let cause = match needed_by {
                _ if self.excluded.contains(&Element::Node(node)) => Some(Cause::Excluded),
                Some(_) if !self.passes_on(node) => Some(Cause::NoTransit),
                _ if self.makers[node.0 as usize].is_empty() => Some(Cause::Unmade),
                _ if self.open_ways(node).next().is_none() => Some(Cause::MakersExcluded),
                _ => None,
            };
            inputs.push((node, needed_by, cause));
            for way in self.open_ways(node).filter(|_| cause.is_none()) {
                let new = self.lacks(way).filter(|&tail| seen.insert(tail));
                queue.extend(new.map(|tail| (tail, Some(way.edge))));
            }
        }
        inputs
    }

    fn open_ways(&self, head: NodeId) -> impl Iterator<Item = &Way<'a>> {
        self.makers[head.0 as usize].iter().filter(|way| way.is_open)
    }

    fn lacks(&self, way: &Way<'a>) -> impl Iterator<Item = NodeId> {
        let is_had = |tail: NodeId| self.is_reached[tail.0 as usize] && self.passes_on(tail);
        way.tails.iter().copied().filter(move |&tail| !is_had(tail))
    }
}
