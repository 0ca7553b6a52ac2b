//! What a drawing shows, whichever format it is in. A LAN is one node here, with a link to each member.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use crate::found::{Found, FoundRoute};
use crate::topology::{Place, Topology};

/// From the Okabe-Ito palette, and then wine. All routes but the first are dashed as well.
pub(super) const ROUTE_COLOURS: [&str; 8] =
    ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255"];
pub(super) const PLAIN_COLOUR: &str = "#B4B9C0";
pub(super) const HYPERARC_KEY: &str =
    "hyperarc: needs all its lines in, and makes all its arrows out";

pub struct Picture {
    pub(super) title: String,
    /// Each route's cost.
    pub(super) costs: Vec<u32>,
    /// A sentence for each doubt.
    pub(super) doubts: Vec<String>,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

pub(super) struct Node {
    pub caption: String,
    pub description: String,
    pub place: Option<Place>,
    pub form: Form,
    pub is_end: bool,
    pub is_ringed: bool,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Router,
    NoTransit,
    Lan,
}

/// Its ends are positions in [`Picture::nodes`].
pub(super) struct Edge {
    pub tails: Vec<usize>,
    pub heads: Vec<Head>,
    /// That of a hyperarc. Junctions are numbered on from the last node.
    pub junction: Option<usize>,
    pub weight: u32,
    pub back: Option<u32>,
    pub description: String,
    pub role: Role,
}

pub(super) struct Head {
    pub node: usize,
    /// A route that takes an edge need not want all that it makes.
    pub unwanted_by: Vec<usize>,
}

/// What a node or an edge has to do with the answer.
#[derive(Default)]
pub(super) struct Role {
    pub routes: Vec<usize>,
    pub mark: Option<Mark>,
}

/// The gravest comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Mark {
    Doubt,
    Shared,
    Cut,
}

impl Mark {
    pub fn colour(self) -> &'static str {
        if self == Self::Doubt { "#E3D0F5" } else { "#F0E442" }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Doubt => "in doubt",
            Self::Shared => "shared",
            Self::Cut => "single point of failure",
        }
    }
}

impl Role {
    pub fn is_notable(&self) -> bool {
        !self.routes.is_empty() || self.mark.is_some()
    }

    fn absorb(&mut self, other: Self) {
        self.routes = self.routes.iter().copied().merge(other.routes).dedup().collect();
        self.mark = self.mark.max(other.mark);
    }
}

impl Node {
    pub fn is_notable(&self) -> bool {
        self.is_end || self.role.is_notable()
    }
}

impl Edge {
    pub fn ends(&self) -> impl Iterator<Item = usize> {
        self.tails.iter().copied().chain(self.heads.iter().map(|head| head.node))
    }

    /// Whether it is drawn with a junction.
    pub fn is_hyperarc(&self) -> bool {
        self.tails.len() != 1 || self.heads.len() != 1
    }

    /// Those of its routes that go on from `head`.
    pub fn routes_to(&self, head: &Head) -> Vec<usize> {
        self.role.routes.iter().copied().filter(|route| !head.unwanted_by.contains(route)).collect()
    }

    /// The weight from head to tail, if that is another.
    pub fn other_weight(&self) -> Option<u32> {
        self.back.filter(|&back| back != self.weight)
    }
}

impl Picture {
    pub fn new(topology: &Topology, between: &str, ends: &[NodeId], found: &Found) -> Self {
        let mut picture = Self {
            title: format!("{between}: {}", found.status),
            costs: found.routes.iter().map(|route| route.cost).collect(),
            doubts: found.doubts.iter().map(|doubt| doubt.sentence(topology)).collect(),
            nodes: Vec::new(),
            edges: Vec::new(),
        };
        let scene = Scene::new(topology, ends, found);
        let positions = picture.add_nodes(&scene);
        picture.add_edges(&scene, &positions);
        let hyperarcs = picture.edges.iter_mut().filter(|edge| edge.is_hyperarc());
        hyperarcs.zip(picture.nodes.len()..).for_each(|(edge, at)| edge.junction = Some(at));
        // Among several sources, the shape of a route over hyperarcs does not show where it ends.
        if ends.len() > 2 && picture.has_hyperarcs() {
            for &(_, NodeId(sink)) in found.routes.iter().filter_map(|route| route.hops.last()) {
                picture.nodes[positions[sink as usize]].is_ringed = true;
            }
        }
        picture
    }

    /// Returns each node's position. A LAN's way out has that of its way in.
    fn add_nodes(&mut self, scene: &Scene<'_>) -> Vec<usize> {
        let topology = scene.topology;
        let crossings = topology.edges.iter().filter(|edge| topology.crosses_lan(edge));
        let entrances: HashMap<_, _> = crossings.map(|edge| (edge.head, edge.tails[0])).collect();
        let mut drawn = HashMap::new();
        let position = |id| {
            let shown = entrances.get(&id).copied().unwrap_or(id);
            let at = *drawn.entry(shown).or_insert(self.nodes.len());
            self.nodes.extend((at == self.nodes.len()).then(|| scene.bare_node(shown)));
            self.nodes[at].is_end |= scene.ends.contains(&id);
            self.nodes[at].role.absorb(scene.role_of_node(id));
            at
        };
        topology.node_ids().map(position).collect()
    }

    fn add_edges(&mut self, scene: &Scene<'_>, positions: &[usize]) {
        // The arcs into and out of a LAN that still wait for their opposites.
        let mut unpaired = HashMap::new();
        for id in scene.topology.edge_ids() {
            let edge = scene.edge(id, positions);
            let is_on_lan = edge.ends().any(|end| self.nodes[end].form == Form::Lan);
            if !is_on_lan || edge.back.is_some() || edge.is_hyperarc() {
                self.edges.push(edge);
                continue;
            }
            let tail = edge.tails[0];
            let head = edge.heads[0].node;
            if tail == head {
                self.nodes[head].role.absorb(edge.role);
            } else if let Some(opposite) = unpaired.remove(&(head, tail)) {
                let opposite: &mut Edge = &mut self.edges[opposite];
                opposite.back = Some(edge.weight);
                opposite.role.absorb(edge.role);
            } else {
                unpaired.insert((tail, head), self.edges.len());
                self.edges.push(edge);
            }
        }
    }

    pub(super) fn has_hyperarcs(&self) -> bool {
        self.edges.iter().any(Edge::is_hyperarc)
    }

    /// Those that appear, the gravest first.
    pub(super) fn marks(&self) -> impl Iterator<Item = Mark> {
        let of_nodes = self.nodes.iter().filter_map(|node| node.role.mark);
        of_nodes.chain(self.edges.iter().filter_map(|edge| edge.role.mark)).unique().sorted().rev()
    }
}

/// The network and the answer, arranged to be looked up.
struct Scene<'a> {
    topology: &'a Topology,
    ends: &'a [NodeId],
    /// All that each route uses.
    routes: Vec<HashSet<Element>>,
    hops: Vec<HashSet<(EdgeId, NodeId)>>,
    marks: HashMap<Element, Mark>,
}

impl<'a> Scene<'a> {
    fn new(topology: &'a Topology, ends: &'a [NodeId], found: &Found) -> Self {
        let uses = |route: &FoundRoute| {
            let edges = route.hops.iter().map(|hop| Element::Edge(hop.0));
            route.nodes().map(Element::Node).chain(edges).collect()
        };
        let doubted = found.doubts.iter().flat_map(|it| &it.members).map(|&it| (it, Mark::Doubt));
        let shared = found.shared.iter().map(|&it| (it, Mark::Shared));
        let cuts = found.cuts.iter().flatten().filter(|_| found.routes.is_empty());
        let marks = doubted.chain(shared).chain(cuts.map(|&it| (it, Mark::Cut))).collect();
        let hops = found.routes.iter().map(|route| route.hops.iter().copied().collect()).collect();
        Self { topology, ends, routes: found.routes.iter().map(uses).collect(), hops, marks }
    }

    fn bare_node(&self, id: NodeId) -> Node {
        let node = self.topology.node(id);
        let router = if node.no_transit { Form::NoTransit } else { Form::Router };
        let remark = match node.weight {
            _ if node.is_offline && self.ends.contains(&id) => " (offline)".to_owned(),
            0 => String::new(),
            weight => format!(" (+{weight})"),
        };
        Node {
            caption: format!("{}{remark}", node.caption()),
            description: format!("{}{remark}", node.full_name()),
            place: node.place,
            form: if node.is_medium { Form::Lan } else { router },
            is_end: false,
            is_ringed: false,
            role: Role::default(),
        }
    }

    fn edge(&self, id: EdgeId, positions: &[usize]) -> Edge {
        let edge = self.topology.edge(id);
        let position = |NodeId(id)| positions[id as usize];
        let role = self.role(Element::Edge(id), &edge.risks);
        let head = |node| {
            let is_unwanted = |&route: &usize| {
                !edge.other_heads.is_empty() && !self.hops[route].contains(&(id, node))
            };
            let unwanted_by = role.routes.iter().copied().filter(is_unwanted).collect();
            Head { node: position(node), unwanted_by }
        };
        Edge {
            tails: edge.tails.iter().copied().map(position).collect(),
            heads: edge.heads().map(head).collect(),
            junction: None,
            weight: edge.weight,
            back: edge.back,
            description: format!(
                "edge {} ({})",
                self.topology.entry(id),
                self.topology.sketch(edge)
            ),
            role,
        }
    }

    /// Routes do not occupy the risk groups of their ends.
    fn role_of_node(&self, id: NodeId) -> Role {
        let risks = if self.ends.contains(&id) { &[][..] } else { &self.topology.node(id).risks };
        self.role(Element::Node(id), risks)
    }

    /// A risk group's mark shows on its members: those of the routes, if there are any.
    fn role(&self, element: Element, risks: &[u32]) -> Role {
        let routes = self.routes.iter().positions(|uses| uses.contains(&element)).collect_vec();
        let groups = risks.iter().filter(|_| self.routes.is_empty() || !routes.is_empty());
        let marked = groups.map(|&risk| Element::Risk(risk)).chain([element]);
        Role { mark: marked.filter_map(|it| self.marks.get(&it)).max().copied(), routes }
    }
}
