//! The command line.

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, value_parser};
use twinpath::{Epsilon, InUse, Method, Objective, Query, Rule};

use crate::read;
use crate::topology::Topology;

/// Two disjoint routes, with the slower one as fast as possible.
#[derive(Parser)]
#[command(name = "twinpath", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find disjoint routes between two nodes, or for a list of pairs
    #[command(
        after_help = "Exit status: 0 with routes, or when every query of a list got a status; \
                            1 when a single query has no routes; 2 for bad input."
    )]
    Route(RouteArguments),
    /// Give a router that forwards hop by hop a loop-free backup for every destination
    Backups(BackupsArguments),
    /// Check every pair of nodes, and size the firmware's buffer and step budget
    Audit(AuditArguments),
    /// Run the planner through a list of changes, as a router would
    Replay(ReplayArguments),
    /// Write the network as C source or as a .topo file
    Export(ExportArguments),
}

#[derive(Args)]
#[command(group(ArgGroup::new("sources").args(["from", "from_all", "queries"]).required(true)))]
#[command(group(ArgGroup::new("sinks").args(["to", "to_any", "queries"]).required(true)))]
pub struct RouteArguments {
    /// The source, by id or label; repeat it to give each route its own
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from: Vec<String>,
    /// A source with which every route starts, together with the others (repeatable)
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from_all: Vec<String>,
    /// The sink; repeat it to give each route its own
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub to: Vec<String>,
    /// A gateway at which any route may end (repeatable)
    #[arg(long, value_name = "NODE", conflicts_with = "keep", allow_negative_numbers = true)]
    pub to_any: Vec<String>,
    /// A file with "from to" on each line; - is standard input
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// How many routes, from 1 to 8, a kept one included [default: 2, or one for each --from or --to]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(Query::MAX_ROUTES)))]
    pub routes: Option<u32>,
    /// These edges are route 1, which stays as it is
    #[arg(long, value_name = "N,...", value_delimiter = ',', conflicts_with = "queries")]
    pub keep: Vec<u32>,
    /// Also list the single points of failure (always done for one query without --json)
    #[arg(long)]
    pub diagnose: bool,
    /// Give each route the fewest segments that hold a packet to it
    #[arg(long)]
    pub segments: bool,
    /// What the routers forward by: hops, or anything else that --weight takes [default: as the search]
    #[arg(long, value_name = "NAME", requires = "segments")]
    pub forwarding_weight: Option<String>,
    /// Solve each query N times, each from scratch, for timing
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub repeat: u32,
    /// Print one JSON object a line, one line a query
    #[arg(long)]
    pub json: bool,
    /// Draw the network and the routes
    #[arg(long, value_name = "FILE", conflicts_with = "queries")]
    pub svg: Option<PathBuf>,
    /// Write the network and the routes for Graphviz
    #[arg(long, value_name = "FILE", conflicts_with = "queries")]
    pub dot: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchArguments,
    #[command(flatten)]
    pub input: Input,
}

impl RouteArguments {
    pub fn route_count(&self) -> anyhow::Result<u32> {
        let named = self.from.len().max(self.to.len()) as u32;
        let routes = self.routes.unwrap_or(named.max(2));
        ensure!(routes <= Query::MAX_ROUTES, "a query has at most {} routes", Query::MAX_ROUTES);
        for (flag, names) in [("--from", self.from.len()), ("--to", self.to.len())] {
            ensure!(
                names <= 1 || names == routes as usize,
                "give {flag} once, or once for each of the routes: {routes} times, not {names}"
            );
        }
        ensure!(
            routes > 1 || self.keep.is_empty(),
            "--routes counts the kept route, so it must be 2 or more"
        );
        Ok(routes)
    }
}

#[derive(Args)]
pub struct BackupsArguments {
    /// The router
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from: String,
    /// What a backup should avoid: the primary's link; with node, its neighbour; with +risk, the link's risk groups
    #[arg(long, value_name = "RULE", default_value = "link", value_parser = one_of(RULES))]
    pub protect: Rule,
    /// For a router without segments: the cheapest loop-free alternate
    #[arg(long)]
    pub plain: bool,
    /// A backup with more segments gives way to one that protects less, and at last to the plain one
    #[arg(long, value_name = "N")]
    pub max_segments: Option<u32>,
    /// List every doubt, and not just the weightiest causes
    #[arg(long)]
    pub all_doubts: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct AuditArguments {
    /// Check only the routes that start at this node
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from: Option<String>,
    /// List every doubt, and not just the weightiest causes
    #[arg(long)]
    pub all_doubts: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchArguments,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct ReplayArguments {
    /// The router, from which all routes start
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from: String,
    /// A statement a line: weight, down, up, undelivered, trust, work, settle or show; - is standard input
    #[arg(long, value_name = "FILE")]
    pub events: PathBuf,
    /// What a pair should not share
    #[arg(long, value_name = "RULE", default_value = "node", value_parser = one_of(RULES))]
    pub disjoint: Rule,
    /// Which route a packet takes: the first of the pair while it works, or a shortest one
    #[arg(long = "use", value_name = "ROUTE", default_value = "held", value_parser = one_of(USES))]
    pub in_use: InUse,
    /// Keep a pair or a shortest route that costs up to 1 + H times the best
    #[arg(long, value_name = "H", default_value = "0.05", value_parser = parse_epsilon, allow_negative_numbers = true)]
    pub hold: Epsilon,
    /// Let a search stop at 1 + E times the optimum
    #[arg(long, value_name = "E", default_value = "0.01", value_parser = parse_epsilon, allow_negative_numbers = true)]
    pub epsilon: Epsilon,
    /// The most edges that one route may have
    #[arg(long, value_name = "N")]
    pub max_hops: Option<u32>,
    /// The most steps for one destination's search
    #[arg(long, value_name = "N", default_value_t = Query::DEFAULT_MAX_STEPS)]
    pub max_steps: u64,
    /// All that C firmware would lend: network, workspace and routes [default: ample]
    #[arg(long, value_name = "BYTES")]
    pub memory: Option<u32>,
    /// List every doubt, and not just the weightiest causes
    #[arg(long)]
    pub all_doubts: bool,
    /// Print one JSON object for each show
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct ExportArguments {
    /// What to write
    #[arg(long, value_name = "FORMAT")]
    pub to: Target,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// What the C identifiers start with
    #[arg(long, value_name = "IDENTIFIER", default_value = "network", value_parser = parse_prefix)]
    pub prefix: String,
    /// For C: the source, which hyperarcs without tails start from
    #[arg(long, value_name = "NODE", conflicts_with = "from_all", allow_negative_numbers = true)]
    pub from: Option<String>,
    /// For C: a source with which every route starts, together with the others (repeatable)
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub from_all: Vec<String>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    /// Node constants, and a table for tp_load
    C,
    /// twinpath's own text format
    Topo,
}

#[derive(Args)]
pub struct Input {
    /// A .topo, CSV, GML, GraphML, JSON, HIF or halp file, or a router's export
    pub network: PathBuf,
    #[command(flatten)]
    pub options: read::Options,
    /// A pipe can be read only once.
    #[arg(skip)]
    contents: OnceLock<Vec<u8>>,
}

impl Input {
    pub fn read_with(
        &self,
        options: &read::Options,
        notes: &mut read::Notes,
    ) -> anyhow::Result<Topology> {
        let path = &self.network;
        let contents = match self.contents.get() {
            Some(contents) => contents,
            None => {
                let contents =
                    read::text::load(path).map_err(|error| read::in_file(path, error))?;
                self.contents.get_or_init(|| contents)
            }
        };
        read::contents(path, contents, options, notes)
    }
}

#[derive(Args)]
#[command(next_help_heading = "The search")]
pub struct SearchArguments {
    /// What the routes must not share
    #[arg(long, value_name = "RULE", default_value = "node", value_parser = one_of(RULES))]
    pub disjoint: Rule,
    /// What to minimise: the dearest route, the total, or the partner of a shortest route
    #[arg(long, value_name = "NAME", default_value = "min-max", value_parser = one_of(OBJECTIVES))]
    pub objective: Objective,
    /// Accept a cost of up to 1 + E times the optimum; 0 is exact
    #[arg(long, value_name = "E", default_value = "0.01", value_parser = parse_epsilon, allow_negative_numbers = true)]
    pub epsilon: Epsilon,
    /// Where no disjoint routes exist, share as little as possible
    #[arg(long)]
    pub allow_sharing: bool,
    /// The most that one route may cost, in the units that the output shows
    #[arg(long, value_name = "COST")]
    pub max_cost: Option<u32>,
    /// The most edges that one route may have
    #[arg(long, value_name = "N")]
    pub max_hops: Option<u32>,
    /// Keep the routes off this node (repeatable)
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    pub exclude_node: Vec<String>,
    /// Keep the routes off these edges, numbered from 0 in the file's order
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    pub exclude_edge: Vec<u32>,
    /// Keep the routes out of these risk groups, by number or name
    #[arg(long, value_name = "GROUP,...", value_delimiter = ',')]
    pub exclude_risk: Vec<String>,
    /// The search to use
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(METHODS))]
    pub method: Method,
    /// The work budget of each query
    #[arg(long, value_name = "N", default_value_t = Query::DEFAULT_MAX_STEPS)]
    pub max_steps: u64,
    /// All the memory lent to the library [default: what the network needs, and 64 MiB for labels]
    #[arg(long, value_name = "BYTES")]
    pub memory: Option<u32>,
}

type Choices<T> = &'static [(&'static str, T)];

pub const RULES: Choices<Rule> = &[
    ("node", Rule::Node),
    ("link", Rule::Link),
    ("node+risk", Rule::NodeAndRisk),
    ("link+risk", Rule::LinkAndRisk),
];
const USES: Choices<InUse> = &[("held", InUse::Held), ("shortest", InUse::Shortest)];
pub const OBJECTIVES: Choices<Objective> = &[
    ("min-max", Objective::MinMax),
    ("min-sum", Objective::MinSum),
    ("shortest-first", Objective::ShortestFirst),
];
const METHODS: Choices<Method> =
    &[("auto", Method::Auto), ("labels", Method::Labels), ("conflict", Method::Conflict)];

pub fn name_of<T: PartialEq>(choices: Choices<T>, value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

pub fn rule_named(name: &str) -> Option<Rule> {
    named(RULES, name)
}

fn named<T: Copy>(choices: Choices<T>, name: &str) -> Option<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|name| named(choices, &name).ok_or("unknown name"))
}

/// Rounds down to parts per million, so that the promise holds for the number as it was written.
fn parse_epsilon(text: &str) -> Result<Epsilon, String> {
    let value = text.parse::<f64>().ok().filter(|value| (0.0..=4294.0).contains(value));
    let value = value.ok_or("expected a number from 0 to 4294, such as 0.01")?;
    let nearest = (value * 1e6).round();
    Ok(Epsilon::from_ppm(nearest as u32 - u32::from(nearest / 1e6 > value)))
}

fn parse_prefix(text: &str) -> Result<String, String> {
    let is_identifier = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if !is_identifier || text.split('_').next().is_some_and(|word| word.eq_ignore_ascii_case("tp"))
    {
        return Err(
            "expected a letter, then letters, digits or underscores; tp is the library's own"
                .to_owned(),
        );
    }
    Ok(text.to_owned())
}

#[cfg(test)]
mod tests {
    use super::parse_epsilon;

    #[test]
    fn epsilon_is_never_rounded_up() {
        let cases = [
            ("0", 0),
            ("0.01", 10_000),
            ("1e-3", 1000),
            ("0.29", 290_000),
            ("0.0000019", 1),
            ("9e-7", 0),
        ];
        for (text, ppm) in cases {
            assert_eq!(parse_epsilon(text).unwrap().ppm(), ppm, "{text}");
        }
        for text in ["-0.1", "nan", "inf", "5000", "1%", ""] {
            assert!(parse_epsilon(text).is_err(), "{text}");
        }
    }
}
