//! The ties on which an answer's protection rests, and what to say about them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use crate::ties::{Kind, Tie};
use crate::topology::Topology;

/// Members of one tie that an answer takes to fail apart.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Doubt {
    pub kind: Kind,
    pub name: String,
    pub members: Vec<Element>,
}

/// Finds the doubts on which routes rest.
pub struct Doubts<'a>(HashMap<Element, Vec<&'a Tie>>);

impl<'a> Doubts<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        let memberships = |tie: &'a Tie| tie.members.iter().map(move |&member| (member, tie));
        Self(topology.ties.iter().flat_map(memberships).into_group_map())
    }

    pub fn are_possible(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn of_member(&self, member: Element) -> impl Iterator<Item = &'a Tie> {
        self.0.get(&member).into_iter().flatten().copied()
    }

    /// Each route is its edges, each with the node that it reaches. A doubt is a tie of which two
    /// routes each have a member that the other lacks.
    pub fn of<'r>(&self, routes: impl Iterator<Item = &'r [(EdgeId, NodeId)]>) -> Vec<Doubt> {
        let mut used = BTreeMap::<_, BTreeMap<usize, BTreeSet<Element>>>::new();
        for (route, hops) in routes.enumerate().filter(|_| self.are_possible()) {
            for member in hops.iter().flat_map(|hop| [Element::Edge(hop.0), Element::Node(hop.1)]) {
                for tie in self.of_member(member) {
                    let by_route = used.entry((tie.kind, &tie.name)).or_default();
                    by_route.entry(route).or_default().insert(member);
                }
            }
        }
        let doubts = used.into_iter().map(|((kind, name), by_route)| {
            let pairs = by_route.values().cartesian_product(by_route.values());
            let apart = pairs.filter(|(one, other)| !other.is_subset(one));
            let members = apart.flat_map(|(one, other)| one.difference(other)).copied();
            Doubt { kind, name: name.clone(), members: members.sorted().dedup().collect() }
        });
        doubts.filter(|doubt| !doubt.members.is_empty()).collect()
    }
}

impl Doubt {
    /// The doubt that all the members of a tie raise.
    pub fn about(tie: &Tie) -> Self {
        Self { kind: tie.kind, name: tie.name.clone(), members: tie.members.clone() }
    }

    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.members
            .iter()
            .filter_map(|&it| if let Element::Edge(id) = it { Some(id) } else { None })
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.members
            .iter()
            .filter_map(|&it| if let Element::Node(id) = it { Some(id) } else { None })
    }

    /// Says what protection rests on.
    pub fn sentence(&self, topology: &Topology) -> String {
        let members = self.list(topology);
        let name = &self.name;
        let apart = |although: String| format!("failing apart, although they {although}");
        let assumption = match self.kind {
            Kind::Interface => apart(format!("use the interface {name}")),
            Kind::Radio => {
                apart(format!("use the radio {name}; --disjoint node+risk forbids that"))
            }
            Kind::Bridge => format!("using separate ports behind the interface {name}"),
            Kind::Wireless => apart(format!("may use the same radio of {name}")),
            Kind::Uplink => apart(format!("are tunnels that may share the uplink of {name}")),
            Kind::Router => "being separate routers, which only their neighbours report".to_owned(),
            Kind::Cable => self.about_cables(topology),
        };
        format!("this relies on {members} {assumption}")
    }

    fn list(&self, topology: &Topology) -> String {
        let edges = self.edges().map(|edge| topology.entry(edge).to_string());
        let nodes = self.nodes().map(|node| topology.node(node).full_name());
        let noun = if self.nodes().next().is_none() { "edges " } else { "" };
        format!("{noun}{}", edges.chain(nodes).format(" and "))
    }

    fn about_cables(&self, topology: &Topology) -> String {
        let edge = self.edges().next().map(|edge| topology.edge(edge));
        let ends = edge.into_iter().flat_map(|edge| [edge.tails[0], edge.head]);
        let ends = ends.map(|node| topology.node(node).full_name()).join(" and ");
        let hint = "; --mirrored pair takes opposite entries as one cable";
        let hint = if topology.may_be_mirrored { hint } else { "" };
        format!("between {ends} being separate, parallel cables{hint}")
    }
}
