//! The subcommands, and what they have in common.

pub mod audit;
pub mod backups;
mod caveats;
pub mod export;
mod forwarding;
mod json;
mod queries;
mod reason;
pub mod replay;
pub mod route;
mod tally;
mod text;

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use twinpath::{Element, Ends, Error, Method, Query, Rule};

use crate::args::{Input, SearchArguments};
use crate::engine::Exported;
use crate::lookup::Lookup;
use crate::read::{self, Notes};
use crate::reduction::Reduction;
use crate::rules::has_risks;
use crate::terminal::{self, quoted};
use crate::ties::Kind;
use crate::topology::{Edge, Topology};

/// A network that is ready for a search under the user's rule.
struct Loaded {
    topology: Topology,
    /// The rule by which the library keeps routes apart as the user asks.
    rule: Rule,
    exported: Exported,
}

fn load(input: &Input, rule: Rule) -> Result<Loaded> {
    let mut topology = read_network(input)?;
    note_missing_groups(input, &topology, rule);
    topology.caveats = caveats::of_routes(&topology, rule);
    let exported = Exported::new(&topology);
    let rule = topology.enforce(rule);
    Ok(Loaded { topology, rule, exported })
}

fn note_missing_groups(input: &Input, topology: &Topology, rule: Rule) {
    let has_radios = topology.ties.iter().any(|tie| tie.kind == Kind::Radio);
    let has_groups = has_radios || topology.risks().next().is_some();
    if !has_groups && has_risks(rule) {
        let note =
            "no risk groups were found, so +risk adds no protection; --risk names their column";
        show_notes(&input.network, &vec![note.to_owned()]);
    }
}

fn read_network(input: &Input) -> Result<Topology> {
    let mut notes = Notes::new();
    let topology = input.read_with(&input.options, &mut notes);
    show_notes(&input.network, &notes);
    topology
}

fn show_notes(path: &Path, notes: &Notes) {
    for note in notes {
        terminal::warn("note", &format!("{}: {note}", path.display()));
    }
}

/// The text of a file or, for `-`, of standard input, with the name to blame it by.
fn read_list(path: &Path) -> Result<(&Path, String)> {
    let is_stdin = path == Path::new("-");
    let shown = if is_stdin { Path::new("standard input") } else { path };
    let bytes =
        if is_stdin { read::text::read_all(std::io::stdin()) } else { read::text::load(path) };
    let mut notes = Notes::new();
    let text = bytes.and_then(|bytes| read::text::decode(&bytes, None, &mut notes));
    show_notes(shown, &notes);
    Ok((shown, text.map_err(|error| read::in_file(shown, error))?))
}

/// Refuses to write over the file that was read, since the output would lose part of it.
fn check_output(output: &Path, input: &Input) -> Result<()> {
    let is_input = output
        .canonicalize()
        .is_ok_and(|path| input.network.canonicalize().is_ok_and(|it| it == path));
    ensure!(!is_input, "{} is the network itself: write to another file", output.display());
    Ok(())
}

/// The library would count hidden edges as hops.
fn check_hop_limit(topology: &Topology, max_hops: Option<u32>) -> Result<()> {
    let is_plain = topology.edges.iter().all(Edge::is_plain);
    ensure!(max_hops.is_none() || is_plain, Error::HopLimitOnHyperarcs);
    Ok(())
}

impl SearchArguments {
    fn exclusions(&self, topology: &Topology, lookup: &Lookup<'_>) -> Result<Vec<Element>> {
        let mut excluded = Vec::new();
        for name in &self.exclude_node {
            excluded.push(Element::Node(lookup.find(name)?));
        }
        for &entry in &self.exclude_edge {
            if !topology.is_left_out(entry) {
                excluded.push(Element::Edge(topology.edge_of_entry(entry)?));
            }
        }
        for name in &self.exclude_risk {
            excluded.extend(topology.stand_ins(Element::Risk(topology.risk_named(name)?)));
        }
        Ok(excluded)
    }

    fn query<'a>(
        &self,
        Ends { source, sink }: Ends,
        rule: Rule,
        exclude: &'a [Element],
    ) -> Query<'a> {
        let mut query = Query::new(source, sink);
        query.rule = rule;
        query.objective = self.objective;
        query.epsilon = self.epsilon;
        // Labels cannot heed the groups that stand for ties and LANs.
        let needs_other = self.method == Method::Labels && rule != self.disjoint;
        query.method = if needs_other { Method::Auto } else { self.method };
        query.allow_sharing = self.allow_sharing;
        query.max_cost = self.max_cost;
        query.max_hops = self.max_hops;
        query.max_steps = self.max_steps;
        query.exclude = exclude;
        query
    }

    fn memory(&self) -> Option<usize> {
        self.memory.map(|bytes| bytes as usize)
    }
}

/// The library's error in the user's names, with the way out.
fn explain(error: Error, reduction: &Reduction<'_>, asked: &text::Asked) -> anyhow::Error {
    let topology = reduction.file;
    let reason = match error {
        Error::LabelsCycle(node) => {
            let culprit = match reduction.owner(node) {
                Some(Element::Node(node)) => {
                    format!("node {}", quoted(&topology.node(node).full_name()))
                }
                Some(owner) => topology.describe(owner),
                None => "the sink".to_owned(),
            };
            anyhow!(
                "with hyperarcs, labels need an acyclic network, but {culprit} is on a cycle; use --method auto"
            )
        }
        Error::LabelsRule | Error::LabelsObjective | Error::LabelsSet => {
            anyhow!("{error}; use --method auto")
        }
        Error::KeptBroken(element) if !reduction.is_hidden(element) => {
            anyhow!("the kept route cannot use {}", topology.describe(element))
        }
        Error::MemoryTooSmall => {
            anyhow!("--memory is too small for --method labels; give more, or use --method auto")
        }
        _ => error.into(),
    };
    reason.context(format!("from {}", asked.title(topology, |node| quoted(&node.full_name()))))
}
