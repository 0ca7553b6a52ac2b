//! Why a sink cannot be reached: the inputs that it needs and cannot have.

use std::collections::{HashSet, VecDeque};

use twinpath::{EdgeId, Element, NodeId};

use crate::topology::Topology;

/// How many inputs are named.
pub const MOST: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Missing {
    pub node: NodeId,
    /// The edge nearest to the sink that needs it, unless it is the sink.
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

    /// What keeps a route from every one of `sinks`, nearest to them first.
    pub fn missing_for(&self, sinks: &[NodeId]) -> Vec<Missing> {
        if sinks.iter().any(|sink| self.is_reached[sink.0 as usize]) {
            return Vec::new();
        }
        let mut seen: HashSet<_> = sinks.iter().copied().collect();
        let mut queue: VecDeque<_> = sinks.iter().map(|&sink| (sink, None)).collect();
        let mut roots = Vec::new();
        let mut inputs = Vec::new();
        while let Some((node, needed_by)) = queue.pop_front() {
            let makers = &self.makers[node.0 as usize];
            let cause = match needed_by {
                _ if self.excluded.contains(&Element::Node(node)) => Cause::Excluded,
                Some(_) if !self.passes_on(node) => Cause::NoTransit,
                _ if makers.is_empty() => Cause::Unmade,
                _ if makers.iter().all(|way| !way.is_open) => Cause::MakersExcluded,
                _ => Cause::Cycle,
            };
            let missing = Missing { node, needed_by, cause };
            if cause != Cause::Cycle {
                roots.push(missing);
                continue;
            }
            inputs.extend(needed_by.map(|_| missing));
            for way in makers.iter().filter(|way| way.is_open) {
                let is_had =
                    |tail: NodeId| self.is_reached[tail.0 as usize] && self.passes_on(tail);
                let lacking = way.tails.iter().filter(|&&tail| !is_had(tail) && seen.insert(tail));
                queue.extend(lacking.map(|&tail| (tail, Some(way.edge))));
            }
        }
        // Only where the search back found no other cause is it sure that cycles are to blame.
        if roots.is_empty() { inputs } else { roots }
    }
}
