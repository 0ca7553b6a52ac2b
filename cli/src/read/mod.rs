//! From a file to a [`Topology`].
//!
//! Bytes become text in one place. A `.topo` file is then read directly. Every other format
//! becomes a [`Document`] of nodes and entries with attributes, of which [`cables`] makes edges, or
//! [`hypergraph`] hyperarcs.

mod attributes;
mod cables;
mod capture;
mod document;
mod filter;
mod gml;
mod graphml;
mod hypergraph;
mod json;
mod media;
mod names;
mod networkx;
mod number;
mod ports;
mod prune;
mod recognise;
mod risks;
mod routers;
mod spellings;
mod table;
pub mod text;
mod topo;
mod totals;
mod weights;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};

use crate::limits;
use crate::topology::Topology;
use document::Document;
use hypergraph::{halp, hif};
pub use number::Decimal;
pub use table::{Row, end_columns, splittings, worded_end_columns};

/// How deep GML lists and XML elements may nest. JSON's parser has the same limit.
const MAX_DEPTH: usize = 128;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "The file")]
pub struct Options {
    /// The attribute or column with the weights; K/NAME or K-NAME where more is better, as in 1/pdr;
    /// or hops, or distance (delay from coordinates)
    #[arg(long, value_name = "NAME")]
    pub weight: Option<String>,
    /// The attribute with the nodes' weights, which a route pays as it enters each
    #[arg(long, value_name = "NAME")]
    pub node_weight: Option<String>,
    /// The format, if neither the file's name nor its contents tell
    #[arg(long)]
    pub format: Option<Format>,
    /// The text encoding, such as windows-1250, if it is not UTF-8 or UTF-16
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark, where a number such as 1,234 could mean two things
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// Take edges as one-way, where the file does not say
    #[arg(long)]
    pub directed: bool,
    /// What two opposite entries between the same nodes are [default: as the file suggests]
    #[arg(long, value_name = "HOW")]
    pub mirrored: Option<cables::Mirrored>,
    /// The two columns of a table that hold an edge's ends
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub ends: Vec<String>,
    /// An attribute or column with risk groups, besides risk and srlg (repeatable)
    #[arg(long, value_name = "COLUMN")]
    pub risk: Vec<String>,
    /// Keep only the edges that match, as in 'bandwidth>=500' or 'color!=red' (repeatable)
    #[arg(long = "where", value_name = "CONDITION")]
    pub conditions: Vec<filter::Condition>,
    /// Which graph of a NetJSON collection, OSPF VRF, or IS-IS level or topology, by name or number
    #[arg(long, value_name = "NAME")]
    pub graph: Option<String>,
}

impl Options {
    /// The attributes that the user has named.
    fn attributes(&self) -> impl Iterator<Item = &str> {
        let tested = self.conditions.iter().map(|it| &it.name);
        let converted = self.weight.iter().filter_map(|it| Some(weights::Conversion::parse(it)?.1));
        self.weight.iter().chain(&self.risk).chain(tested).map(String::as_str).chain(converted)
    }

    /// Refuses a flag that `format` would ignore.
    fn check(&self, format: Format) -> Result<()> {
        ensure!(
            self.ends.is_empty() || self.ends.len() == 2 && self.ends[0] != self.ends[1],
            "--ends takes two different columns, as in --ends A,B"
        );
        let is_topo = format == Format::Topo;
        for (flag, is_idle) in [
            ("--ends", !self.ends.is_empty() && format != Format::Csv),
            ("--graph", self.graph.is_some() && !matches!(format, Format::Json | Format::Isis)),
            ("--where", !self.conditions.is_empty() && is_topo),
            ("--risk", !self.risk.is_empty() && is_topo),
            ("--mirrored pair", self.mirrored == Some(cables::Mirrored::Pair) && is_topo),
        ] {
            ensure!(!is_idle, "{flag} does not apply to a file of this format");
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Topo,
    #[value(alias = "tsv")]
    Csv,
    Gml,
    Graphml,
    #[value(alias = "hif")]
    Json,
    Networkx,
    Isis,
    Repetita,
    Halp,
}

impl Format {
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::from_str(extension, true).ok()
    }
}

/// What the user should know about how a file was understood.
pub type Notes = Vec<String>;

pub fn file(path: &Path, options: &Options, notes: &mut Notes) -> Result<Topology> {
    contents(path, &text::load(path).map_err(|error| in_file(path, error))?, options, notes)
}

/// The same for a file that has been loaded.
pub fn contents(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    notes: &mut Notes,
) -> Result<Topology> {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let format = options.format.or_else(|| Format::from_extension(extension));
    parse(bytes, format, options, notes).map_err(|error| in_file(path, error))
}

pub fn parse(
    bytes: &[u8],
    format: Option<Format>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Topology> {
    let text = text::decode(bytes, options.encoding.as_deref(), notes)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    if let Some(name) = recognise::unread(&text).filter(|_| options.format.is_none()) {
        bail!(
            "this is a {name} file, which is not read: convert it to CSV, GML, GraphML or node-link JSON"
        );
    }
    let text = capture::unwrap(&text, format);
    let format = format.unwrap_or_else(|| recognise::format(&text));
    let is_stated = format == Format::Isis || text.trim_start().starts_with(['{', '<']);
    let is_guessed = options.format.is_none() && options.ends.is_empty() && !is_stated;
    let opening = routers::commands::Opening::of(if is_guessed { &text } else { "" });
    opening.check()?;
    let format = tell_halp_from_links(&text, format, options, notes)?;
    options.check(format)?;
    let document: Document = match format {
        Format::Topo => {
            return checked(weights::reweigh(topo::parse(&text, notes)?, options, notes)?);
        }
        Format::Csv => table::parse(&text, options, notes).map_err(|it| opening.explain(it))?,
        Format::Gml => gml::parse(&text)?,
        Format::Graphml => graphml::parse(&text)?,
        Format::Halp => {
            let graph = halp::Table::assume(&text, notes)?.parse(notes)?;
            return finish(graph.connect(options, notes)?, options, notes);
        }
        Format::Json => {
            let text = json::value::without_python_numbers(&text);
            match json::roots(&text)? {
                roots if roots.len() == 1 && hif::is_hif(&roots[0]) => {
                    return finish(
                        hif::parse(&roots[0], options, notes)?.connect(options, notes)?,
                        options,
                        notes,
                    );
                }
                roots => json::parse(&text, roots, options, notes)?,
            }
        }
        Format::Networkx => networkx::parse(&text, notes)?,
        Format::Isis => routers::isis::parse(&text, options, notes)?,
        Format::Repetita => routers::repetita::parse(&text)?,
    };
    finish(cables::connect(&document, options, notes)?, options, notes)
}

/// A table is halp's only if its rows show that, whatever its extension.
fn tell_halp_from_links(
    text: &str,
    format: Format,
    options: &Options,
    notes: &mut Notes,
) -> Result<Format> {
    let is_open = format == Format::Csv && options.format.is_none() && options.ends.is_empty();
    if is_open || format == Format::Halp {
        halp::refuse_relatives(text)?;
    }
    match is_open.then(|| halp::Table::find(text)).flatten() {
        Some(table) if table.has_hyperarcs() => {
            let note = "read as halp's table of one-way hyperarcs; if it has one node at each end \
                of an edge, use --format csv, or else --format halp to drop this note";
            notes.push(note.to_owned());
            return Ok(Format::Halp);
        }
        Some(table) if table.has_halps_columns() => notes.push(
            "read as a table with one node at each end of an edge; if it is halp's, whose edges \
             are one-way, use --format halp, or else --format csv to drop this note"
                .to_owned(),
        ),
        _ => {}
    }
    Ok(format)
}

/// The last steps for every format but `.topo`, which states its own ties and takes no `--where`.
fn finish(mut topology: Topology, options: &Options, notes: &mut Notes) -> Result<Topology> {
    if !options.conditions.is_empty() {
        prune::idle_nodes(&mut topology, notes);
    }
    let mut topology = checked(topology)?;
    spellings::tie(&mut topology, notes);
    Ok(topology)
}

fn checked(topology: Topology) -> Result<Topology> {
    ensure!(!topology.nodes.is_empty(), "the file has no nodes");
    for edge in &topology.edges {
        topology.charged(edge, [edge.weight, edge.back.unwrap_or(0)])?;
    }
    limits::check(&topology).map(|()| topology)
}

/// The graph that `--graph` names, by its number from 1 or by any of its names, or the only one.
fn choose_graph<T>(graphs: Vec<(Vec<String>, T)>, name: Option<&str>) -> Result<T> {
    ensure!(!graphs.is_empty(), "the file has no graph");
    let choice =
        |(number, (names, _)): (_, &(Vec<_>, T))| format!("{number} ({})", names.join(", "));
    let choices: Vec<_> = (1..=20).zip(&graphs).map(choice).collect();
    let is_wanted = |number: usize, names: &[String]| {
        name.is_none_or(|name| name == number.to_string() || names.iter().any(|it| it == name))
    };
    let count = graphs.len();
    let mut wanted = (1..).zip(graphs).filter(|(number, (names, _))| is_wanted(*number, names));
    match (wanted.next(), wanted.next()) {
        (Some((_, (_, graph))), None) => Ok(graph),
        _ => bail!("the file has {count} graphs; choose one with --graph: {}", choices.join(", ")),
    }
}

/// The context that puts a line number on an error.
#[derive(Clone, Copy, Debug)]
pub struct Line(pub usize);

impl std::fmt::Display for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}", self.0)
    }
}

/// Starts the message with `file:line:`, which editors can follow, or else with `file:`.
pub fn in_file(path: &Path, error: anyhow::Error) -> anyhow::Error {
    let message = format!("{error:#}");
    let line = error.downcast_ref::<Line>();
    match line.and_then(|line| Some((line.0, message.strip_prefix(&line.to_string())?))) {
        Some((line, rest)) => anyhow::anyhow!("{}:{line}{rest}", path.display()),
        None => anyhow::anyhow!("{}: {message}", path.display()),
    }
}

/// Runs `parse` on each line that has more than a comment, and numbers its errors.
pub fn for_each_statement(text: &str, mut parse: impl FnMut(&str) -> Result<()>) -> Result<()> {
    for (index, line) in text.lines().enumerate() {
        let statement = line.split('#').next().unwrap_or_default().trim();
        if !statement.is_empty() {
            parse(statement).context(Line(index + 1))?;
        }
    }
    Ok(())
}
