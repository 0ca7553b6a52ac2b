//! A network as a file describes it: with names, places and whole-number weights.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use crate::terminal::quoted;
use crate::ties::Tie;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Topology {
    /// A node's or an edge's position in its list is its id in the library.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub weights: Weights,
    /// `None` where each edge is the entry of its own number.
    pub entries: Option<Entries>,
    pub risk_names: BTreeMap<u32, String>,
    pub ties: Vec<Tie>,
    /// Whether `--mirrored pair` could make one cable of parallel edges.
    pub may_be_mirrored: bool,
    /// The members of the file's risk groups, if [`Topology::enforce`] has taken those out.
    pub groups_aside: BTreeMap<u32, Vec<Element>>,
    /// The risk groups that [`Topology::enforce`] has added to make a LAN fail as one, each with its LAN.
    pub lan_groups: BTreeMap<u32, NodeId>,
    /// What every answer under the rule that was enforced should say about it.
    pub caveats: Vec<String>,
}

/// The file's numbers for the edges, where some entries were paired or left out.
#[derive(Clone, Debug, PartialEq)]
pub struct Entries {
    pub count: usize,
    /// For each edge, the entry from its tail and the entry from its head. They may be the same.
    pub of_edges: Vec<[u32; 2]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// Unique in the network.
    pub name: String,
    pub label: Option<String>,
    pub place: Option<Place>,
    pub no_transit: bool,
    pub risks: Vec<u32>,
    /// Other addresses of the same router.
    pub aliases: Vec<String>,
    /// It is the way into a LAN or the way out, and so no router.
    pub is_medium: bool,
    /// What a route pays as it enters the node.
    pub weight: u32,
    /// The file says so, and gives it no edges.
    pub is_offline: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// In degrees.
    Globe { latitude: f64, longitude: f64 },
    /// In a drawing, where y grows downwards.
    Page { x: f64, y: f64 },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// An edge without any can be taken from the start.
    pub tails: Vec<NodeId>,
    pub head: NodeId,
    pub other_heads: Vec<NodeId>,
    pub weight: u32,
    /// The weight from head to tail, if the edge is a link.
    pub back: Option<u32>,
    pub risks: Vec<u32>,
    /// What the file calls it, besides its number.
    pub label: Option<String>,
}

/// Where the weights came from, and how they became whole numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// `hops`, `distance`, or the name of an attribute.
    pub source: String,
    /// Whether `source` names an attribute.
    pub attribute: bool,
    /// The file's values were multiplied by ten to this power.
    pub decimals: u32,
    pub rounded: bool,
    /// The attribute that the nodes' weights came from, if they have any.
    pub of_nodes: Option<String>,
}

impl Weights {
    pub fn whole(source: &str) -> Self {
        Self {
            source: source.to_owned(),
            attribute: true,
            decimals: 0,
            rounded: false,
            of_nodes: None,
        }
    }

    pub fn scale(&self) -> u64 {
        10_u64.pow(self.decimals)
    }
}

impl Default for Weights {
    fn default() -> Self {
        Self::whole("weight")
    }
}

impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source.as_str() {
            name if self.attribute => write!(f, "the file's \"{name}\"")?,
            "distance" => f.write_str("microseconds of fibre, at 5 a kilometre of great circle")?,
            derived => f.write_str(derived)?,
        }
        if let Some(name) = &self.of_nodes {
            write!(f, " and the nodes' \"{name}\"")?;
        }
        if self.decimals > 0 {
            write!(f, " times {}", self.scale())?;
        }
        if self.rounded {
            f.write_str(", rounded to whole numbers")?;
        }
        Ok(())
    }
}

impl Node {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// What a person would call it.
    pub fn caption(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }

    /// The same, with the name too where that differs, since labels need not be unique.
    pub fn full_name(&self) -> String {
        match &self.label {
            Some(label) if *label != self.name => format!("{label} [{}]", self.name),
            _ => self.name.clone(),
        }
    }
}

impl Edge {
    pub fn arc(tails: Vec<NodeId>, head: NodeId, weight: u32) -> Self {
        Self { tails, head, other_heads: vec![], weight, back: None, risks: vec![], label: None }
    }

    pub fn heads(&self) -> impl Iterator<Item = NodeId> {
        [self.head].into_iter().chain(self.other_heads.iter().copied())
    }

    pub fn ends(&self) -> impl Iterator<Item = NodeId> {
        self.tails.iter().copied().chain(self.heads())
    }

    /// Whether the library can take it as it is.
    pub fn is_plain(&self) -> bool {
        !self.tails.is_empty() && self.other_heads.is_empty()
    }

    pub fn is_hyperarc(&self) -> bool {
        !self.is_plain() || !self.tails.iter().all_equal()
    }

    pub fn for_library(&self) -> twinpath::Edge<'_> {
        assert!(self.is_plain(), "only a reduction's edges are for the library");
        let shape = match self.back {
            Some(back) => {
                twinpath::Edge::asymmetric_link(self.tails[0], self.head, self.weight, back)
            }
            None => twinpath::Edge::hyperarc(&self.tails, self.head, self.weight),
        };
        shape.with_risks(&self.risks)
    }

    /// The nodes from which it reaches `head`, if it does.
    pub fn tails_towards(&self, head: NodeId) -> Option<&[NodeId]> {
        let is_back = self.back.is_some() && self.tails[0] == head;
        if self.heads().contains(&head) {
            Some(&self.tails)
        } else {
            is_back.then_some(std::slice::from_ref(&self.head))
        }
    }

    /// A one-way edge ignores the second.
    pub fn set_weights(&mut self, [weight, back]: [u32; 2]) {
        self.weight = weight;
        self.back = self.back.and(Some(back));
    }

    pub fn arrow(&self) -> &'static str {
        if self.back.is_some() { "--" } else { "->" }
    }
}

impl Topology {
    pub fn node(&self, NodeId(id): NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn edge(&self, EdgeId(id): EdgeId) -> &Edge {
        &self.edges[id as usize]
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn edge_ids(&self) -> impl Iterator<Item = EdgeId> + use<> {
        (0..self.edges.len() as u32).map(EdgeId)
    }

    /// An edge's two weights, each with that of the node that it enters. Several heads are paid apart.
    pub fn charged(&self, edge: &Edge, [weight, back]: [u32; 2]) -> Result<[u32; 2]> {
        let entering = |node: NodeId, weight: u32| {
            weight.checked_add(self.node(node).weight).with_context(|| {
                let node = quoted(&self.node(node).full_name());
                format!("an edge of weight {weight} and node {node} cost more than {}", u32::MAX)
            })
        };
        Ok([
            if edge.other_heads.is_empty() { entering(edge.head, weight)? } else { weight },
            if edge.back.is_some() { entering(edge.tails[0], back)? } else { back },
        ])
    }

    /// Moves the nodes' weights onto the edges that enter them, since the library has no others. No edge
    /// may have several heads.
    pub fn charge_edges(&mut self) -> Result<()> {
        for index in 0..self.edges.len() {
            let edge = &self.edges[index];
            let weights = self.charged(edge, [edge.weight, edge.back.unwrap_or(0)])?;
            self.edges[index].set_weights(weights);
        }
        self.nodes.iter_mut().for_each(|node| node.weight = 0);
        Ok(())
    }

    pub fn has_hyperarcs(&self) -> bool {
        self.edges.iter().any(Edge::is_hyperarc)
    }

    /// `elements`, and the members of the risk groups among them.
    pub fn with_members(&self, elements: &[Element]) -> HashSet<Element> {
        let given: HashSet<_> = elements.iter().copied().collect();
        let is_member = |risks: &[u32]| risks.iter().any(|&it| given.contains(&Element::Risk(it)));
        let nodes = self.node_ids().filter(|&id| is_member(&self.node(id).risks));
        let edges = self.edge_ids().filter(|&id| is_member(&self.edge(id).risks));
        nodes.map(Element::Node).chain(edges.map(Element::Edge)).chain(given.clone()).collect()
    }

    /// A node's caption, with its name too where another has the same label.
    pub fn short_name(&self, id: NodeId) -> String {
        let node = self.node(id);
        let is_ambiguous = node.label.is_some()
            && self.nodes.iter().filter(|it| it.label == node.label).count() > 1;
        if is_ambiguous { node.full_name() } else { node.caption().to_owned() }
    }

    /// All nodes but those of LANs.
    pub fn routers(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&id| !self.node(id).is_medium)
    }

    /// Whether an edge leads from the way into a LAN to its way out.
    pub fn crosses_lan(&self, edge: &Edge) -> bool {
        !edge.is_hyperarc() && self.node(edge.tails[0]).is_medium && self.node(edge.head).is_medium
    }

    /// The way into the LAN that an element is a part of.
    fn lan_of(&self, element: Element) -> Option<NodeId> {
        match element {
            Element::Node(node) if self.node(node).is_medium => {
                let crossing = self.edges.iter().find(|it| it.head == node && self.crosses_lan(it));
                Some(crossing.map_or(node, |edge| edge.tails[0]))
            }
            Element::Edge(edge) => {
                Some(self.edge(edge)).filter(|it| self.crosses_lan(it)).map(|it| it.tails[0])
            }
            _ => None,
        }
    }

    pub fn entry_count(&self) -> usize {
        self.entries.as_ref().map_or(self.edges.len(), |entries| entries.count)
    }

    /// The number that the user knows an edge by.
    pub fn entry(&self, edge: EdgeId) -> u32 {
        self.entry_towards(edge, self.edge(edge).head)
    }

    /// The same for one of its directions.
    pub fn entry_towards(&self, edge: EdgeId, head: NodeId) -> u32 {
        let entries = self.entries.as_ref().and_then(|it| it.of_edges.get(edge.0 as usize));
        entries.map_or(edge.0, |both| both[usize::from(self.edge(edge).head != head)])
    }

    /// Whether the file has this entry, but the network does not.
    pub fn is_left_out(&self, entry: u32) -> bool {
        (entry as usize) < self.entry_count() && self.edge_of_entry(entry).is_err()
    }

    pub fn edge_of_entry(&self, entry: u32) -> Result<EdgeId> {
        let count = self.entry_count();
        ensure!(
            (entry as usize) < count,
            "there is no edge {entry}: the file has {count}, numbered from 0"
        );
        let Some(entries) = &self.entries else { return Ok(EdgeId(entry)) };
        let edge = entries.of_edges.iter().position(|both| both.contains(&entry));
        edge.map(|edge| EdgeId(edge as u32))
            .with_context(|| format!("edge {entry} is closed, or --where leaves it out"))
    }

    /// What the user knows an element as: the group that was added for a LAN is that LAN.
    pub fn own(&self, element: Element) -> Element {
        match element {
            Element::Risk(risk) => {
                self.lan_groups.get(&risk).map_or(element, |&it| Element::Node(it))
            }
            _ => element,
        }
    }

    /// Every membership's group.
    pub fn risks(&self) -> impl Iterator<Item = u32> {
        let of_edges = self.edges.iter().flat_map(|edge| &edge.risks);
        of_edges.chain(self.nodes.iter().flat_map(|node| &node.risks)).copied()
    }

    pub fn risk_named(&self, wanted: &str) -> Result<u32> {
        let named = self.risk_names.iter().find(|(_, name)| *name == wanted).map(|(&risk, _)| risk);
        let exists =
            |risk: &u32| self.risks().contains(risk) || self.groups_aside.contains_key(risk);
        let numbered =
            wanted.parse().ok().filter(exists).filter(|it| !self.lan_groups.contains_key(it));
        named.or(numbered).with_context(|| format!("nothing is in risk group {}", quoted(wanted)))
    }

    /// An edge as `a + b -> c`, after any label.
    pub fn sketch(&self, edge: &Edge) -> String {
        let name = |node| self.node(node).full_name();
        let tails = edge.tails.iter().copied().map(name).join(" + ");
        let heads = edge.heads().map(name).join(" + ");
        let label = edge.label.as_ref().map(|label| format!("{label}: ")).unwrap_or_default();
        let space = if tails.is_empty() { "" } else { " " };
        format!("{label}{tails}{space}{} {heads}", edge.arrow())
    }

    pub fn describe(&self, element: Element) -> String {
        if let Some(lan) = self.lan_of(element) {
            return format!("LAN {}", self.node(lan).full_name());
        }
        match element {
            Element::Node(node) => format!("node {}", self.node(node).full_name()),
            Element::Edge(edge) => {
                format!("edge {} ({})", self.entry(edge), self.sketch(self.edge(edge)))
            }
            Element::Risk(risk) => {
                format!("risk group {}", self.risk_names.get(&risk).unwrap_or(&risk.to_string()))
            }
            other => format!("{other:?}"),
        }
    }
}
