//! What edges or nodes have in common besides the file's risk groups: an interface that they all use,
//! or something that they only may share.
//!
//! A tie that is certain becomes a risk group that the search must heed. Any other is a *doubt*, which
//! an answer names if its protection rests on it.

use std::collections::{BTreeMap, BTreeSet};

use clap::ValueEnum;
use twinpath::{EdgeId, Element, NodeId, Rule};

/// Their names are those that a `.topo` file uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
pub enum Kind {
    /// Edges that use one interface.
    Interface,
    /// Edges that use one radio.
    Radio,
    /// Edges that use one interface, which may be a bridge of several ports.
    Bridge,
    /// A node's wireless links, where the file does not say which radio each uses.
    Wireless,
    /// A node's tunnels, which may all run over one uplink.
    Uplink,
    /// Nodes that are known only from their neighbours, and may be addresses of one router.
    Router,
    /// Edges between the same two nodes, which may be one cable.
    Cable,
    /// Edges that cross one shared medium, such as a switch.
    Lan,
    /// Edges or LANs that may be on one cable or switch.
    Medium,
    /// The members of risk groups whose names may mean one group.
    Group,
}

impl Kind {
    /// Most routers of a mesh have one radio. The plain node rule leaves the ends' own faults aside,
    /// so it takes their radios for a part of them, and only names those.
    pub fn is_enforced(self, rule: Rule) -> bool {
        matches!(self, Self::Interface | Self::Lan) || self == Self::Radio && rule != Rule::Node
    }

    /// Whether its ties need names to be told apart. A cable's ends tell it.
    pub fn is_named(self) -> bool {
        !matches!(self, Self::Cable | Self::Router)
    }

    pub fn word(self) -> String {
        self.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tie {
    pub kind: Kind,
    /// It tells the tie from others of its kind, as `ADDRESS@NODE` does an interface.
    pub name: String,
    /// At least two.
    pub members: Vec<Element>,
}

/// Gathers ties, a member at a time.
#[derive(Default)]
pub struct Gathering(BTreeMap<(Kind, String), BTreeSet<Element>>);

impl Gathering {
    pub fn add(&mut self, kind: Kind, name: String, member: Element) {
        self.0.entry((kind, name)).or_default().insert(member);
    }

    /// Ties an edge to the others between the same nodes.
    pub fn add_cable(&mut self, edge: EdgeId, [NodeId(a), NodeId(b)]: [NodeId; 2]) {
        self.add(Kind::Cable, format!("{}-{}", a.min(b), a.max(b)), Element::Edge(edge));
    }

    pub fn finish(self) -> Vec<Tie> {
        let shared = self.0.into_iter().filter(|(_, members)| members.len() > 1);
        shared
            .map(|((kind, name), members)| Tie { kind, name, members: Vec::from_iter(members) })
            .collect()
    }
}
