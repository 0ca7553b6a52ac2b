//! Directed hypergraphs, as their field saves them.

pub mod halp;
pub mod hif;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use twinpath::{Error, NodeId};

use super::attributes::Attributes;
use super::cables::Mirrored;
use super::document::{Document, Entry};
use super::weights::{Direction, Weighing};
use super::{Notes, Options, filter, risks};
use crate::limits;
use crate::terminal::counted;
use crate::topology::{Edge, Entries, Node, Topology};

#[derive(Default)]
pub struct Hypergraph {
    /// Each entry has the attributes of a hyperarc. Its ends serve only in messages.
    document: Document,
    hyperarcs: Vec<Hyperarc>,
}

#[derive(Default)]
struct Hyperarc {
    tails: Vec<NodeId>,
    heads: Vec<NodeId>,
    label: Option<String>,
}

impl Hypergraph {
    fn node(&mut self, name: &str) -> Result<NodeId> {
        self.document.id(name).or_else(|_| self.document.add_node(name, Attributes::default()))
    }

    fn add(&mut self, mut hyperarc: Hyperarc, attributes: Attributes) -> Result<&mut Entry> {
        for side in [&mut hyperarc.tails, &mut hyperarc.heads] {
            *side = side.iter().copied().unique().collect();
        }
        ensure!(hyperarc.tails.len() <= twinpath::Edge::MAX_TAILS, Error::TooManyTails);
        let index = self.hyperarcs.len();
        limits::check_listed("edges", index + 1)?;
        let name = |node: &NodeId| &self.document.nodes[node.0 as usize].0.name;
        let [from, to] = [&hyperarc.tails, &hyperarc.heads]
            .map(|side| side.iter().take(8).map(name).join(" + "));
        self.document.entries.push(Entry::arc(&from, &to, attributes));
        self.hyperarcs.push(hyperarc);
        Ok(&mut self.document.entries[index])
    }

    pub fn connect(&self, options: &Options, notes: &mut Notes) -> Result<Topology> {
        ensure!(
            options.mirrored != Some(Mirrored::Pair),
            "--mirrored pair does not apply to a hypergraph"
        );
        let document = &self.document;
        filter::check(&options.conditions, document)?;
        let weighing = Weighing::choose(document, options, notes)?;
        let used = self.usable(&weighing, options, notes)?;
        let (of_nodes, of_entries, risk_names) = risks::read(document, options, notes)?;
        let node = |((node, _), risks): (&(Node, _), _)| Node { risks, ..node.clone() };
        let edge = |&index: &usize| {
            let Hyperarc { tails, heads, label } = &self.hyperarcs[index];
            Edge {
                other_heads: heads[1..].to_vec(),
                risks: of_entries[index].clone(),
                label: label.clone(),
                ..Edge::arc(tails.clone(), heads[0], 0)
            }
        };
        let count = self.hyperarcs.len();
        let of_edges = used.iter().map(|&index| [index as u32; 2]).collect();
        let topology = Topology {
            nodes: document.nodes.iter().zip(of_nodes).map(node).collect(),
            edges: used.iter().map(edge).collect(),
            entries: (used.len() != count).then_some(Entries { count, of_edges }),
            risk_names,
            ..Topology::default()
        };
        let directions = used.iter().map(|&entry| [Direction { entry, is_reverse: false }; 2]);
        weighing.weigh(topology, &directions.collect_vec())
    }

    /// The hyperarcs that a route could take. The others keep their numbers, but make no edge.
    fn usable(
        &self,
        weighing: &Weighing<'_>,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Vec<usize>> {
        let mut used = Vec::new();
        let mut headless = 0;
        let mut closed = 0;
        for (index, entry) in self.document.entries.iter().enumerate() {
            let is_kept = filter::keeps(&options.conditions, entry, options);
            if self.hyperarcs[index].heads.is_empty() {
                headless += 1;
            } else if !weighing.open_directions(entry)[0] {
                closed += 1;
            } else if is_kept.map_err(|error| entry.blame(index, error))? {
                used.push(index);
            }
        }
        if used.is_empty() && !options.conditions.is_empty() {
            let values = filter::examples(&options.conditions, &self.document);
            bail!("--where keeps none of the file's edges: {values}");
        }
        for (count, why) in [(headless, "without heads"), (closed, "of infinite weight")] {
            let edges = counted(count, "edge");
            notes.extend(
                (count > 0).then(|| format!("left out {edges} {why}: no route can use one")),
            );
        }
        Ok(used)
    }
}

/// Stops a parser once its hyperarcs have more ends than a file may list.
fn check_incidences(count: usize) -> Result<()> {
    limits::check_listed("tails and heads", count)
}
