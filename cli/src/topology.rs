//! A network as a file describes it: with names, places and whole-number weights.

use std::fmt;

use twinpath::{EdgeId, Element, NodeId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Topology {
    /// A node's or an edge's position in its list is its id in the library.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub weights: Weights,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// Unique in the network.
    pub name: String,
    pub label: Option<String>,
    pub place: Option<Place>,
    pub no_transit: bool,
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
    pub tails: Vec<NodeId>,
    pub head: NodeId,
    pub weight: u32,
    /// The weight from head to tail, if the edge is a link.
    pub back: Option<u32>,
    pub risks: Vec<u32>,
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
}

impl Weights {
    pub fn whole(source: &str) -> Self {
        Self { source: source.to_owned(), attribute: true, decimals: 0, rounded: false }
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

    /// An edge as `a b -> c`.
    pub fn sketch(&self, edge: &Edge) -> String {
        let tails: Vec<_> = edge.tails.iter().map(|&tail| self.node(tail).full_name()).collect();
        format!("{} {} {}", tails.join(" + "), edge.arrow(), self.node(edge.head).full_name())
    }

    pub fn describe(&self, element: Element) -> String {
        match element {
            Element::Node(node) => format!("node {}", self.node(node).full_name()),
            Element::Edge(edge) => format!("edge {} ({})", edge.0, self.sketch(self.edge(edge))),
            Element::Risk(risk) => format!("risk group {risk}"),
            other => format!("{other:?}"),
        }
    }
}
