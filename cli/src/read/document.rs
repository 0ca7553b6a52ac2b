//! What the foreign formats have in common: nodes and edges with named attributes.

use std::collections::HashMap;

use anyhow::{Result, anyhow, bail, ensure};
use twinpath::NodeId;
use unicode_normalization::UnicodeNormalization;

use super::{Line, Notes, Options, check_counts, doubts, topo, weights};
use crate::terminal::quoted;
use crate::topology::{Edge, Node, Place, Topology};

/// The form in which attribute names are compared: lower case, letters and digits only.
pub fn key(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Names as the file spells them, with their values. A nested value is named `outer.inner`.
#[derive(Clone, Default)]
pub struct Attributes(pub Vec<(String, String)>);

impl Attributes {
    pub fn add(&mut self, name: &str, value: &str) {
        self.0.push((name.trim().to_owned(), value.trim().to_owned()));
    }

    /// The values that are not blank, under exactly this name or else under one with the same key.
    pub fn all(&self, name: &str) -> Vec<&str> {
        let (is_spelt, wanted) = (self.0.iter().any(|(known, _)| known == name), key(name));
        let named = self
            .0
            .iter()
            .filter(|(known, _)| if is_spelt { known == name } else { key(known) == wanted });
        named.map(|(_, value)| value.as_str()).filter(|value| !value.is_empty()).collect()
    }

    /// The value of the first of `names` that has one.
    pub fn get(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.all(name).first().copied())
    }

    fn numbers(&self, first: &[&str], second: &[&str]) -> Option<(f64, f64)> {
        let number = |names| {
            self.get(names)?.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite())
        };
        number(first).zip(number(second))
    }

    fn place(&self) -> Option<Place> {
        let latitudes = ["latitude", "lat", "location.lat", "location.latitude", "pos.1"];
        let longitudes = [
            "longitude",
            "lon",
            "lng",
            "long",
            "location.lng",
            "location.lon",
            "location.longitude",
            "pos.0",
        ];
        match self.numbers(&latitudes, &longitudes) {
            Some((latitude, longitude)) if latitude.abs() <= 90.0 && longitude.abs() <= 360.0 => {
                Some(Place::Globe { latitude, longitude })
            }
            _ => self
                .numbers(&["x", "graphics.x", "pos.0"], &["y", "graphics.y", "pos.1"])
                .map(|(x, y)| Place::Page { x, y }),
        }
    }
}

pub fn truth(what: &str, value: &str) -> Result<bool> {
    match value.to_lowercase().as_str() {
        "1" | "true" | "yes" | "directed" => Ok(true),
        "0" | "false" | "no" | "undirected" => Ok(false),
        _ => bail!("{what} is {}, which is neither true nor false", quoted(value)),
    }
}

pub struct DocumentEdge {
    pub ends: [String; 2],
    /// `None` where the file does not say.
    pub directed: Option<bool>,
    pub attributes: Attributes,
    pub line: Option<Line>,
}

impl DocumentEdge {
    /// Says which edge `error` is about.
    pub fn blame(&self, index: usize, error: anyhow::Error) -> anyhow::Error {
        let error = error.context(format!(
            "edge {index} from {} to {}",
            quoted(&self.ends[0]),
            quoted(&self.ends[1])
        ));
        match self.line {
            Some(line) => error.context(line),
            None => error,
        }
    }
}

#[derive(Default)]
pub struct Document {
    nodes: Vec<Node>,
    /// By composed name, since an accented letter can be stored in two ways that look the same.
    ids: HashMap<String, NodeId>,
    pub edges: Vec<DocumentEdge>,
    /// The attribute to take weights from unless the user names one.
    pub default_weight: Option<String>,
    /// Whether the file's dialect suggests that a point may group thousands.
    pub may_group_by_points: bool,
}

impl Document {
    pub fn add_node(&mut self, name: &str, attributes: &Attributes) -> Result<()> {
        let id = NodeId(self.nodes.len() as u32);
        ensure!(
            self.ids.insert(name.nfc().collect(), id).is_none(),
            "two nodes have the id {}",
            quoted(name)
        );
        let no_transit =
            attributes.get(&["no-transit"]).map(|value| truth("no-transit", value)).transpose()?;
        self.nodes.push(Node {
            name: name.to_owned(),
            label: attributes.get(&["label", "name"]).map(str::to_owned),
            place: attributes.place(),
            no_transit: no_transit.unwrap_or(false),
            ..Node::default()
        });
        check_counts(self.nodes.len(), 0)
    }

    fn id(&self, name: &str) -> Option<NodeId> {
        self.ids.get(&name.nfc().collect::<String>()).copied()
    }

    pub fn add_edge(&mut self, edge: DocumentEdge) -> Result<()> {
        self.edges.push(edge);
        check_counts(0, self.edges.len())
    }

    /// For formats that list edges only.
    pub fn add_nodes_of_edges(&mut self, notes: &mut Notes) -> Result<()> {
        let names: Vec<_> = self.edges.iter().flat_map(|edge| edge.ends.clone()).collect();
        for name in names {
            if self.id(&name).is_none() {
                self.add_node(&name, &Attributes::default())?;
            }
        }
        notes.extend(doubts::look_alikes(&self.nodes));
        Ok(())
    }

    pub fn into_topology(mut self, options: &Options) -> Result<Topology> {
        let edges = self.edges.iter().enumerate();
        let edges = edges.map(|(index, edge)| {
            self.connect(edge, options).map_err(|error| edge.blame(index, error))
        });
        let edges = edges.collect::<Result<_>>()?;
        let topology =
            Topology { nodes: std::mem::take(&mut self.nodes), edges, ..Topology::default() };
        weights::weigh(topology, &self, options)
    }

    /// The edge without its weights.
    fn connect(&self, edge: &DocumentEdge, options: &Options) -> Result<Edge> {
        let id = |name: &String| {
            self.id(name).ok_or_else(|| anyhow!("no node has the id {}", quoted(name)))
        };
        let lists = ["risk", "risks", "srlg", "srlgs"]
            .into_iter()
            .flat_map(|name| edge.attributes.all(name));
        let risks =
            lists.flat_map(|list| list.split([',', ';', '|', ' '])).filter(|risk| !risk.is_empty());
        Ok(Edge {
            tails: vec![id(&edge.ends[0])?],
            head: id(&edge.ends[1])?,
            weight: 0,
            back: (!edge.directed.unwrap_or(options.directed)).then_some(0),
            risks: risks.map(|risk| topo::whole("the risk group", risk)).collect::<Result<_>>()?,
        })
    }
}
