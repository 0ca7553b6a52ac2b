//! From a file to a [`Topology`].
//!
//! Bytes become text in one place. A `.topo` file is then read directly. Every other format
//! becomes a [`Document`] of nodes and edges with attributes, from which the weights are taken.

mod document;
mod doubts;
mod gml;
mod graphml;
mod json;
mod number;
mod table;
pub mod text;
mod topo;
mod weights;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use twinpath::{Capacity, Error, Network};

use crate::engine;
use crate::topology::Topology;
use document::Document;
pub use number::Decimal;

/// How deep GML lists and XML elements may nest. JSON's parser has the same limit.
const MAX_DEPTH: usize = 128;

#[derive(Args, Default)]
#[command(next_help_heading = "The file")]
pub struct Options {
    /// The attribute or column with the weights; or hops, or distance (delay from coordinates)
    #[arg(long, value_name = "NAME")]
    pub weight: Option<String>,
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
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Topo,
    #[value(alias = "tsv")]
    Csv,
    Gml,
    Graphml,
    Json,
}

impl Format {
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::from_str(extension, true).ok()
    }
}

/// What the user should know about how a file was understood.
pub type Notes = Vec<String>;

pub fn file(path: &Path, options: &Options, notes: &mut Notes) -> Result<Topology> {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let format = options.format.or_else(|| Format::from_extension(extension));
    text::load(path)
        .and_then(|bytes| parse(&bytes, format, options, notes))
        .map_err(|error| in_file(path, error))
}

pub fn parse(
    bytes: &[u8],
    format: Option<Format>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Topology> {
    let text = text::decode(bytes, options.encoding.as_deref(), notes)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    let document: Document = match format.unwrap_or_else(|| recognise(&text)) {
        Format::Topo => return checked(weights::reweigh(topo::parse(&text)?, options)?),
        Format::Csv => table::parse(&text, notes)?,
        Format::Gml => gml::parse(&text)?,
        Format::Graphml => graphml::parse(&text)?,
        Format::Json => json::parse(&text, notes)?,
    };
    let topology = checked(document.into_topology(options)?)?;
    notes.extend(doubts::mirrored_links(&topology));
    Ok(topology)
}

fn checked(topology: Topology) -> Result<Topology> {
    ensure!(!topology.nodes.is_empty(), "the file has no nodes");
    let capacity @ Capacity { nodes, edges, .. } = engine::capacity(&topology);
    ensure!(
        Network::memory_size(capacity) > 0,
        "{nodes} nodes and {edges} edges: {}",
        Error::CapacityTooLarge
    );
    Ok(topology)
}

/// Stops a parser as soon as the file is known to be too large.
fn check_counts(nodes: usize, edges: usize) -> Result<()> {
    ensure!(
        nodes <= Capacity::MAX.nodes as usize && edges <= Capacity::MAX.edges as usize,
        Error::CapacityTooLarge
    );
    Ok(())
}

fn recognise(text: &str) -> Format {
    let statements =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let words: Vec<_> = statements.flat_map(str::split_whitespace).take(1000).collect();
    let is_graph = |pair: &[&str]| {
        pair[0].starts_with("graph[") || pair[0] == "graph" && pair[1].starts_with('[')
    };
    match words.first() {
        Some(word) if word.starts_with('<') => Format::Graphml,
        Some(word) if word.starts_with(['{', '[']) => Format::Json,
        _ if words.windows(2).any(is_graph) => Format::Gml,
        _ if words.iter().any(|&word| word == "--" || word == "->") => Format::Topo,
        Some(&"node") => Format::Topo,
        _ => Format::Csv,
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
    match error
        .downcast_ref::<Line>()
        .and_then(|line| Some((line.0, message.strip_prefix(&line.to_string())?)))
    {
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
pub fn end_columns(_: &[String]) -> Option<[usize; 2]> {
    None
}
