//! `twinpath route`.

use std::hint::black_box;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use serde_json::json;
use twinpath::{Answer, Error, Network, NodeId, Query, Solver};

use super::{check_output, explain, json, load, show_notes, text};
use crate::args::RouteArguments;
use crate::engine::Memory;
use crate::lookup::Lookup;
use crate::read::{self, Notes};
use crate::terminal::{self, quoted};
use crate::topology::Topology;
use crate::write::{self, Picture};

pub fn run(arguments: &RouteArguments) -> Result<ExitCode> {
    let RouteArguments { input, search, .. } = arguments;
    let topology = load(input)?;
    let lookup = Lookup::new(&topology);
    let in_network = |error| read::in_file(&input.network, error);
    let pairs = match (&arguments.queries, &arguments.from, &arguments.to) {
        (None, Some(from), Some(to)) => vec![ends(&lookup, from, to).map_err(in_network)?],
        (Some(path), ..) => read_queries(path, &lookup)?,
        _ => bail!("give --from and --to, or --queries"),
    };
    let excluded = search.exclusions(&topology, &lookup).map_err(in_network)?;
    for output in arguments.svg.iter().chain(&arguments.dot) {
        check_output(output, input)?;
    }
    let mut memory = Memory::new(&topology, search.memory())?;
    let (network, mut solver) = memory.load(&topology)?;

    let mut out = BufWriter::new(io::stdout().lock());
    let (is_single, mut status) = (arguments.queries.is_none(), ExitCode::SUCCESS);
    for (index, &pair) in pairs.iter().enumerate() {
        let mut query = search.query(pair, &excluded);
        query.routes = arguments.routes;
        query.diagnose = arguments.diagnose || is_single && !arguments.json && query.routes > 1;
        let (answer, nanos) = match timed(&mut solver, &network, &query, arguments.repeat) {
            Ok(found) => found,
            Err(error) if is_single => return Err(explain(error, &topology, &query)),
            // The other queries of a list still get their answers, each on its own line.
            Err(error) => {
                let message = format!("{:#}", explain(error, &topology, &query));
                terminal::warn("error", &message);
                if arguments.json {
                    json::print(&mut out, &json!({ "error": message }))?;
                }
                status = ExitCode::from(2);
                continue;
            }
        };
        if arguments.json {
            json::print(&mut out, &json::answer(&topology, &query, &answer, nanos))?;
        } else {
            let heading = (index == 0).then(|| text::network(&topology));
            let timing = (arguments.repeat > 1)
                .then(|| format!("  {nanos} ns a solve, {} steps", answer.steps()));
            let lines =
                heading.into_iter().chain(text::answer(&topology, &query, &answer)).chain(timing);
            text::print(&mut out, &lines.collect::<Vec<_>>())?;
        }
        draw(arguments, &topology, &query, &answer)?;
        if is_single && answer.cost().is_none() {
            status = ExitCode::from(1);
        }
    }
    out.flush()?;
    Ok(status)
}

/// The answer, and the mean nanoseconds that it took.
fn timed<'a>(
    solver: &'a mut Solver<'_>,
    network: &'a Network<'_>,
    query: &Query<'_>,
    repeat: u32,
) -> Result<(Answer<'a>, u64), Error> {
    let start = Instant::now();
    for _ in 1..repeat {
        black_box(solver.solve(network, black_box(query))?);
    }
    let answer = solver.solve(network, query)?;
    Ok((answer, (start.elapsed() / repeat).as_nanos() as u64))
}

fn draw(
    arguments: &RouteArguments,
    topology: &Topology,
    query: &Query<'_>,
    answer: &Answer<'_>,
) -> Result<()> {
    let picture = || Picture::new(topology, query, answer);
    if let Some(path) = &arguments.svg {
        write::file(path, &write::svg::render(&picture())?)?;
    }
    if let Some(path) = &arguments.dot {
        write::file(path, &write::dot::render(&picture())?)?;
    }
    Ok(())
}

fn ends(lookup: &Lookup<'_>, from: &str, to: &str) -> Result<[NodeId; 2]> {
    let ends = [lookup.find(from)?, lookup.find(to)?];
    ensure!(ends[0] != ends[1], "{}: {}", Error::SameEnds, quoted(from));
    Ok(ends)
}

/// Every line is checked before any is answered. A tab separates names that hold spaces.
fn read_queries(path: &Path, lookup: &Lookup<'_>) -> Result<Vec<[NodeId; 2]>> {
    let is_stdin = path == Path::new("-");
    let shown = if is_stdin { Path::new("standard input") } else { path };
    let bytes = if is_stdin { read::text::read_all(io::stdin()) } else { read::text::load(path) };
    let (mut pairs, mut notes) = (Vec::new(), Notes::new());
    let outcome =
        bytes.and_then(|bytes| read::text::decode(&bytes, None, &mut notes)).and_then(|text| {
            read::for_each_statement(&text, |line| {
                let has_tab = line.contains('\t');
                let is_separator = |it: char| if has_tab { it == '\t' } else { it.is_whitespace() };
                let names: Vec<_> = line
                    .split(is_separator)
                    .map(str::trim)
                    .filter(|name| !name.is_empty())
                    .collect();
                let [from, to] = names[..] else {
                    bail!("expected \"from to\", found {}", quoted(line))
                };
                pairs.push(ends(lookup, from, to)?);
                Ok(())
            })
        });
    show_notes(shown, &notes);
    outcome.map(|()| pairs).map_err(|error| read::in_file(shown, error))
}
