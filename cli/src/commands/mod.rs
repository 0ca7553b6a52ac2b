//! The subcommands, and what they have in common.

pub mod audit;
pub mod export;
mod json;
pub mod route;
mod text;

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use twinpath::{EdgeId, Element, Error, NodeId, Query};

use crate::args::{Input, SearchArguments};
use crate::lookup::Lookup;
use crate::read::{self, Notes};
use crate::terminal::{self, quoted};
use crate::topology::Topology;

fn load(input: &Input) -> Result<Topology> {
    let mut notes = Notes::new();
    let topology = read::file(&input.network, &input.options, &mut notes);
    show_notes(&input.network, &notes);
    topology
}

fn show_notes(path: &Path, notes: &Notes) {
    for note in notes {
        terminal::warn("note", &format!("{}: {note}", path.display()));
    }
}

/// Refuses to write over the file that was read, since the output would lose part of it.
fn check_output(output: &Path, input: &Input) -> Result<()> {
    let is_input = output
        .canonicalize()
        .is_ok_and(|path| input.network.canonicalize().is_ok_and(|it| it == path));
    ensure!(!is_input, "{} is the network itself: write to another file", output.display());
    Ok(())
}

impl SearchArguments {
    fn exclusions(&self, topology: &Topology, lookup: &Lookup<'_>) -> Result<Vec<Element>> {
        let mut excluded = Vec::new();
        for name in &self.exclude_node {
            excluded.push(Element::Node(lookup.find(name)?));
        }
        for &edge in &self.exclude_edge {
            let count = topology.edges.len();
            ensure!(
                (edge as usize) < count,
                "there is no edge {edge}: the file has {count}, numbered from 0"
            );
            excluded.push(Element::Edge(EdgeId(edge)));
        }
        for &risk in &self.exclude_risk {
            ensure!(
                topology.edges.iter().any(|edge| edge.risks.contains(&risk)),
                "no edge is in risk group {risk}"
            );
            excluded.push(Element::Risk(risk));
        }
        Ok(excluded)
    }

    fn query<'a>(&self, [source, sink]: [NodeId; 2], exclude: &'a [Element]) -> Query<'a> {
        let mut query = Query::new(source, sink);
        query.rule = self.disjoint;
        query.objective = self.objective;
        query.epsilon = self.epsilon;
        query.method = self.method;
        query.allow_sharing = self.allow_sharing;
        query.max_cost = self.max_cost;
        query.max_steps = self.max_steps;
        query.exclude = exclude;
        query
    }

    fn memory(&self) -> Option<usize> {
        self.memory.map(|bytes| bytes as usize)
    }
}

/// The library's error in the user's names, with the way out.
fn explain(error: Error, topology: &Topology, query: &Query<'_>) -> anyhow::Error {
    let name = |node| quoted(&topology.node(node).full_name());
    let reason = match error {
        Error::LabelsCycle(node) => {
            anyhow!(
                "labels need an acyclic network, but node {} is on a cycle; use --method auto",
                name(node)
            )
        }
        Error::LabelsRule | Error::LabelsObjective => anyhow!("{error}; use --method auto"),
        Error::MemoryTooSmall => {
            anyhow!("--memory is too small for --method labels; give more, or use --method auto")
        }
        _ => error.into(),
    };
    reason.context(format!("from {} to {}", name(query.source), name(query.sink)))
}
