//! The ties on which an answer's protection rests, and what to say about them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use crate::terminal::enumerate;
use crate::ties::{Kind, Tie};
use crate::topology::{Node, Topology};

/// A cause names this many members, and counts the rest.
const MOST_NAMED: usize = 6;

/// Members of one tie that an answer takes to fail apart.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Doubt {
    pub kind: Kind,
    pub name: String,
    pub members: Vec<Element>,
    /// The file's numbers for the edges among them, in the directions in which the answer takes those.
    pub entries: Vec<u32>,
}

/// Finds the doubts on which routes rest.
pub struct Doubts<'a> {
    topology: &'a Topology,
    ties: HashMap<Element, Vec<&'a Tie>>,
}

impl<'a> Doubts<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        let memberships = |tie: &'a Tie| tie.members.iter().map(move |&member| (member, tie));
        Self { topology, ties: topology.ties.iter().flat_map(memberships).into_group_map() }
    }

    pub fn are_possible(&self) -> bool {
        !self.ties.is_empty()
    }

    pub fn of_member(&self, member: Element) -> impl Iterator<Item = &'a Tie> {
        self.ties.get(&member).into_iter().flatten().copied()
    }

    /// Each route is its edges, each with the node that it reaches. A doubt is a tie of which two
    /// routes each have a member that the other lacks.
    pub fn of<'r>(&self, routes: impl Iterator<Item = &'r [(EdgeId, NodeId)]>) -> Vec<Doubt> {
        let mut used = BTreeMap::<_, BTreeMap<usize, BTreeSet<Element>>>::new();
        let mut taken = Vec::new();
        for (route, hops) in routes.enumerate().filter(|_| self.are_possible()) {
            taken.extend_from_slice(hops);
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
            let members = members.sorted().dedup().collect();
            Doubt::new(Tie { kind, name: name.clone(), members }, self.topology, &taken)
        });
        doubts.filter(|doubt| !doubt.members.is_empty()).collect()
    }
}

impl Doubt {
    /// The doubt that all the members of `tie` raise. `hops` has the node towards which an edge is
    /// taken, where that is known.
    pub fn new(tie: Tie, topology: &Topology, hops: &[(EdgeId, NodeId)]) -> Self {
        let Tie { kind, name, members } = tie;
        let doubt = Self { kind, name, members, entries: Vec::new() };
        let entry = |edge| match hops.iter().find(|hop| hop.0 == edge) {
            Some(&(_, head)) => topology.entry_towards(edge, head),
            None => topology.entry(edge),
        };
        Self { entries: doubt.edges().map(entry).collect(), ..doubt }
    }

    pub fn about(tie: &Tie, topology: &Topology) -> Self {
        Self::new(tie.clone(), topology, &[])
    }

    /// The same doubt, whichever way its edges are taken.
    pub fn either_way(self, topology: &Topology) -> Self {
        Self::new(Tie { kind: self.kind, name: self.name, members: self.members }, topology, &[])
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
        self.sentence_naming(usize::MAX, topology)
    }

    fn sentence_naming(&self, most: usize, topology: &Topology) -> String {
        let members = self.list(most, topology);
        let (port, host) = self.place(topology);
        let at = match host.map(Node::caption) {
            Some(host) if host != port => format!("{port}@{host}"),
            _ => port.to_owned(),
        };
        let owner = host.map_or(port.to_owned(), Node::full_name);
        let apart = |although: String| format!("failing apart, although they {although}");
        let assumption = match self.kind {
            Kind::Interface => apart(format!("use the interface {at}")),
            Kind::Radio => apart(format!("use the radio {at}; --disjoint node+risk forbids that")),
            Kind::Bridge => format!("using separate ports behind the interface {at}"),
            Kind::Wireless => apart(format!("may use the same radio of {owner}")),
            Kind::Uplink => apart(format!("are tunnels that may share the uplink of {owner}")),
            Kind::Router => "being separate routers, which only their neighbours report".to_owned(),
            Kind::Cable => self.about_cables(topology),
            Kind::Lan => apart("cross one LAN".to_owned()),
            Kind::Medium => apart("may be on one cable or switch".to_owned()),
            Kind::Group => apart(format!("are in risk groups that may be one: {}", self.name)),
        };
        format!("this relies on {members} {assumption}")
    }

    /// Says what raises the doubt. For something that a host has, that leaves out which edges use it.
    pub fn cause(&self, topology: &Topology) -> String {
        let (port, host) = self.place(topology);
        match (self.kind, host.map(Node::full_name)) {
            (Kind::Radio, Some(host)) => format!("both routes use one radio of {host}: {port}"),
            (Kind::Bridge, Some(host)) => {
                format!("both routes use one interface of {host}, which may be a bridge: {port}")
            }
            (Kind::Wireless, Some(host)) => format!("both routes may use one radio of {host}"),
            (Kind::Uplink, Some(host)) => format!("both routes may use one uplink of {host}"),
            (Kind::Medium, _) => {
                let ends = self.edges().flat_map(|edge| topology.edge(edge).ends());
                let hosts = ends.chain(self.nodes()).unique();
                let hosts = enumerate(hosts.map(|it| topology.node(it).full_name()), MOST_NAMED);
                format!("both routes may cross one cable or switch, that of {hosts}")
            }
            _ => self.sentence_naming(MOST_NAMED, topology),
        }
    }

    /// The two parts of a name such as `ADDRESS@NODE`. The name of a node alone is both.
    fn place<'a>(&'a self, topology: &'a Topology) -> (&'a str, Option<&'a Node>) {
        let ends = self.edges().take(1).flat_map(|edge| topology.edge(edge).ends());
        let split = |node: &'a Node| match self.name.strip_suffix(&node.name)? {
            "" => Some((&*self.name, Some(node))),
            port => Some((port.strip_suffix('@')?, Some(node))),
        };
        let found = ends.map(|node| topology.node(node)).find_map(split);
        found.unwrap_or((&self.name, None))
    }

    fn list(&self, most: usize, topology: &Topology) -> String {
        let has_nodes = self.nodes().next().is_some();
        let noun = if has_nodes { "edge " } else { "" };
        let edges = self.entries.iter().map(|entry| format!("{noun}{entry}"));
        let nodes = self.nodes().map(|node| topology.node(node).full_name());
        format!("{}{}", if has_nodes { "" } else { "edges " }, enumerate(edges.chain(nodes), most))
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
