//! Hops and segments in the terms of the file.

use anyhow::anyhow;
use itertools::Itertools;
use serde_json::{Value, json};
use twinpath::hop_by_hop::{self, Adjacency, Segment};
use twinpath::{EdgeId, Element, Error, NodeId};

use crate::terminal::quoted;
use crate::topology::Topology;

/// A hop from one router to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hop {
    pub from: NodeId,
    pub edge: EdgeId,
    pub to: NodeId,
}

/// What a packet does between two routers.
#[derive(Clone, Copy)]
pub enum Stretch {
    Shortest { from: NodeId, to: NodeId },
    Hop(Hop),
}

/// A [`hop_by_hop::Steering`] that owns its segments.
#[derive(Clone)]
pub struct Steering {
    pub first: Hop,
    pub segments: Vec<Stretch>,
}

impl Hop {
    pub fn new(from: NodeId, Adjacency { edge, neighbour }: Adjacency) -> Self {
        Self { from, edge, to: neighbour }
    }

    /// The node at the other end of its edge, which is a LAN or else the neighbour.
    fn far_end(self, topology: &Topology) -> NodeId {
        let edge = topology.edge(self.edge);
        if edge.head == self.from { edge.tails[0] } else { edge.head }
    }

    /// What lies between its two routers: its edge and, across a LAN, the medium and the edges from there
    /// to the neighbour.
    pub fn passes(self, topology: &Topology) -> Vec<Element> {
        let mut passed = vec![Element::Edge(self.edge)];
        let mut medium = Some(self.far_end(topology)).filter(|&node| node != self.to);
        while let Some(at) = medium.take() {
            passed.push(Element::Node(at));
            for (id, edge) in topology.edge_ids().zip(&topology.edges) {
                let is_crossing = edge.tails == [at] && topology.crosses_lan(edge);
                if is_crossing || edge.tails_towards(self.to) == Some(&[at]) {
                    passed.push(Element::Edge(id));
                    medium = is_crossing.then_some(edge.head);
                }
            }
        }
        passed
    }

    /// The node that the packet is on its way to at one of the elements that the hop passes.
    pub fn head_of(self, passed: Element, topology: &Topology) -> NodeId {
        if passed == Element::Edge(self.edge) { self.far_end(topology) } else { self.to }
    }

    pub fn entry(self, topology: &Topology) -> u32 {
        topology.entry_towards(self.edge, self.far_end(topology))
    }

    /// The name of the router beyond the LAN, if it crosses one.
    pub fn via(self, topology: &Topology) -> Option<&str> {
        (self.far_end(topology) != self.to).then_some(&topology.node(self.to).name)
    }

    /// Its edge and, across a LAN, its neighbour, under these keys.
    pub fn add_to(self, object: &mut Value, topology: &Topology, [edge, via]: [&str; 2]) {
        object[edge] = self.entry(topology).into();
        if let Some(name) = self.via(topology) {
            object[via] = name.into();
        }
    }

    pub fn describe(self, topology: &Topology) -> String {
        format!("edge {} to {}", self.entry(topology), topology.short_name(self.to))
    }
}

impl Steering {
    pub fn new(source: NodeId, steering: hop_by_hop::Steering<'_>) -> Self {
        let first = Hop::new(source, steering.next_hop());
        let mut at = first.to;
        let stretch = |segment| match segment {
            Segment::Node(to) => Stretch::Shortest { from: std::mem::replace(&mut at, to), to },
            Segment::Edge(it) => {
                Stretch::Hop(Hop::new(std::mem::replace(&mut at, it.neighbour), it))
            }
            _ => unreachable!("the library has no other segments"),
        };
        Self { first, segments: steering.segments().map(stretch).collect() }
    }

    pub fn segments_as_json(&self, topology: &Topology) -> Value {
        let segment = |stretch: &Stretch| match *stretch {
            Stretch::Shortest { to, .. } => json!({ "node": topology.node(to).name }),
            Stretch::Hop(hop) => {
                let mut object = json!({});
                hop.add_to(&mut object, topology, ["edge", "via"]);
                object
            }
        };
        self.segments.iter().map(segment).collect()
    }

    pub fn describe_segments(&self, topology: &Topology) -> String {
        let segment = |stretch: &Stretch| match *stretch {
            Stretch::Shortest { to, .. } => topology.short_name(to),
            Stretch::Hop(hop) => hop.describe(topology),
        };
        if self.segments.is_empty() {
            "none".to_owned()
        } else {
            self.segments.iter().map(segment).join(", ")
        }
    }
}

/// The library's refusal, in the user's names.
pub fn explain(error: Error, topology: &Topology) -> anyhow::Error {
    let name = |node| quoted(&topology.node(node).full_name());
    match error {
        Error::ZeroCycle(node) => anyhow!(
            "node {} is on a cycle of forwarding weight 0, round which a packet could go for ever",
            name(node)
        ),
        Error::MisplacedMedium(node) => anyhow!(
            "{} is a LAN, so no route can start or end there, and it cannot be joined to another LAN",
            name(node)
        ),
        _ => error.into(),
    }
}
