//! `twinpath route`.

use std::hint::black_box;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, bail};
use itertools::Itertools;
use serde_json::json;
use twinpath::{
    Answer, EdgeId, Element, Ends, Error, Network, NodeId, Query, Rule, Solver, Status,
};

use super::forwarding::{self, Forwarding};
use super::text::Asked;
use super::{Loaded, check_hop_limit, check_output, explain, json, load, queries, reason, text};
use crate::args::RouteArguments;
use crate::doubts::Doubts;
use crate::engine::Memory;
use crate::found::Found;
use crate::lookup::Lookup;
use crate::missing::{self, Missing, Supply};
use crate::reduction::{Reduction, Start};
use crate::topology::Topology;
use crate::write::{self, Picture};
use crate::{read, terminal};

pub fn run(arguments: &RouteArguments) -> Result<ExitCode> {
    let RouteArguments { input, search, .. } = arguments;
    let Loaded { mut topology, rule, .. } = load(input, search.disjoint)?;
    let routes = arguments.route_count()?;
    if routes == 1 {
        // A single route claims no protection.
        topology.caveats.clear();
    }
    check_hop_limit(&topology, search.max_hops)?;
    let lookup = Lookup::new(&topology);
    let in_network = |error| read::in_file(&input.network, error);
    let excluded = search.exclusions(&topology, &lookup).map_err(in_network)?;
    let keep = arguments.keep.iter().map(|&entry| topology.edge_of_entry(entry));
    let keep = keep.collect::<Result<Vec<_>>>().map_err(in_network)?;
    let questions = match &arguments.queries {
        Some(path) => {
            queries::read(path, &lookup)?.into_iter().map(|it| it.map(Asked::between)).collect()
        }
        None => vec![Ok(asked_by(arguments, &topology, &lookup).map_err(in_network)?)],
    };
    for output in arguments.svg.iter().chain(&arguments.dot) {
        check_output(output, input)?;
    }
    let weight = arguments.forwarding_weight.as_ref();
    let routers = arguments.segments.then(|| forwarding::read(input, weight)).transpose()?;
    let mut routers = routers.map(|it| (Memory::without_labels(&it), it));
    let forwarding = match &mut routers {
        Some((memory, topology)) => Some(Forwarding::new(topology, memory.load(topology)?.0)),
        None => None,
    };
    let mut router = Router {
        arguments,
        topology: &topology,
        forwarding,
        doubts: Doubts::new(&topology),
        rule,
        routes,
        excluded,
        keep,
        heading: text::heading(&topology),
        status: ExitCode::SUCCESS,
    };

    let mut out = BufWriter::new(io::stdout().lock());
    // One reduction serves a whole list, unless edges without tails tie it to a source.
    let is_tied = topology.edges.iter().any(|edge| edge.tails.is_empty());
    let source = |question: &Result<Asked>| Some(question.as_ref().ok()?.sources[0]);
    for batch in questions.chunk_by(|one, other| !is_tied || source(one) == source(other)) {
        router.answer_all(batch, &mut out)?;
    }
    out.flush()?;
    Ok(router.status)
}

/// The ends that the command line gives.
fn asked_by(arguments: &RouteArguments, topology: &Topology, lookup: &Lookup<'_>) -> Result<Asked> {
    let nodes = |of_each: &[String], common: &[String]| {
        let mut nodes: Vec<_> = of_each.iter().map(|name| lookup.find(name)).try_collect()?;
        if nodes.iter().all_equal() {
            nodes.truncate(1);
        }
        anyhow::Ok([nodes, lookup.find_all(common)?].concat())
    };
    let asked = Asked {
        sources: nodes(&arguments.from, &arguments.from_all)?,
        sinks: nodes(&arguments.to, &arguments.to_any)?,
        is_all: !arguments.from_all.is_empty(),
        is_any: !arguments.to_any.is_empty(),
    };
    for [sources, sinks] in asked.of_routes() {
        if let Some(&both) = sinks.iter().find(|sink| sources.contains(sink)) {
            bail!("{}: {}", Error::SameEnds, terminal::quoted(&topology.node(both).name));
        }
    }
    Ok(asked)
}

struct Router<'a> {
    arguments: &'a RouteArguments,
    topology: &'a Topology,
    forwarding: Option<Forwarding<'a>>,
    doubts: Doubts<'a>,
    rule: Rule,
    routes: u32,
    excluded: Vec<Element>,
    keep: Vec<EdgeId>,
    /// Until it has been printed.
    heading: Vec<String>,
    status: ExitCode,
}

/// The library, loaded for some queries.
struct Search<'a> {
    reduction: &'a Reduction<'a>,
    network: Network<'a>,
    solver: Solver<'a>,
    /// The nodes that stand for several sources, and for any gateway.
    source: Option<NodeId>,
    sink: Option<NodeId>,
    excluded: Vec<Element>,
}

impl Router<'_> {
    /// Answers queries that have the same reduction.
    fn answer_all(&mut self, questions: &[Result<Asked>], out: &mut impl Write) -> Result<()> {
        let Some(first) = questions.iter().flatten().next() else {
            return questions
                .iter()
                .flat_map(|it| it.as_ref().err())
                .try_for_each(|it| self.fail(it, out));
        };
        let sources = self.sources_of(first);
        let start = if first.is_all { Start::All(&sources) } else { Start::Each(&sources) };
        let mut reduction = Reduction::new(self.topology, start)?;
        let behind = first.is_any.then(|| reduction.add_sink(&first.sinks, self.routes));
        let (sink, closed) = behind.transpose()?.map(|it| (it.sink, it.closed)).unzip();
        let RouteArguments { from, to, search, queries, .. } = self.arguments;
        let set = (self.routes > 2 || from.len() > 1 || to.len() > 1).then_some(self.routes);
        let mut memory = Memory::for_routes(reduction.plain(), set, search.memory())?;
        let (network, solver) = memory.load(reduction.plain())?;
        let mut search = Search {
            reduction: &reduction,
            network,
            solver,
            source: first.is_all.then_some(sources[0]),
            sink,
            excluded: [self.excluded.clone(), closed.unwrap_or_default()].concat(),
        };
        for question in questions {
            match question.as_ref().map(|asked| self.answer(&mut search, asked, out)) {
                Ok(Ok(has_routes)) if has_routes || queries.is_some() => {}
                Ok(Ok(_)) => self.status = ExitCode::from(1),
                Ok(Err(error)) if queries.is_none() || error.is::<io::Error>() => {
                    return Err(error);
                }
                Ok(Err(error)) => self.fail(&error, out)?,
                Err(error) => self.fail(error, out)?,
            }
        }
        Ok(())
    }

    /// The other queries of a list still get their answers, each on its own line.
    fn fail(&mut self, error: &anyhow::Error, out: &mut impl Write) -> Result<()> {
        terminal::warn("error", &format!("{error:#}"));
        if self.arguments.json {
            json::print(out, &json!({ "error": format!("{error:#}") }))?;
        }
        self.status = ExitCode::from(2);
        Ok(())
    }

    /// Routes do without a common source that is excluded, as long as they have another.
    fn sources_of(&self, asked: &Asked) -> Vec<NodeId> {
        let excluded = self.topology.with_members(&self.excluded);
        let is_left = |&node: &NodeId| !asked.is_all || !excluded.contains(&Element::Node(node));
        let left = asked.sources.iter().copied().filter(is_left).unique().collect_vec();
        if left.is_empty() { vec![asked.sources[0]] } else { left }
    }

    /// Prints the answer to one query, and returns whether it has routes.
    fn answer(
        &mut self,
        search: &mut Search<'_>,
        asked: &Asked,
        out: &mut impl Write,
    ) -> Result<bool> {
        let Self { arguments, topology, .. } = *self;
        let Search { reduction, network, solver, source, sink, excluded } = search;
        let ends = |[sources, sinks]: [&[NodeId]; 2]| Ends {
            source: source.unwrap_or(sources[0]),
            sink: sink.unwrap_or(sinks[0]),
        };
        let ends = asked.of_routes().map(ends).collect_vec();
        let keep = reduction.plain_route(solver, network, ends[0], &self.keep);
        let mut query = arguments.search.query(ends[0], self.rule, excluded);
        query.routes = self.routes;
        query.keep = &keep;
        query.ends = if ends.len() > 1 { &ends } else { &[] };
        query.max_hops = query.max_hops.map(|hops| hops.saturating_add(u32::from(asked.is_any)));
        let is_for_a_person = arguments.queries.is_none() && !arguments.json;
        query.diagnose = arguments.diagnose || is_for_a_person && query.routes > 1;
        let (answer, nanos) = timed(solver, network, &query, arguments.repeat)
            .map_err(|error| explain(error, reduction, asked))?;
        let mut found = Found::new(&answer, reduction, &self.doubts);
        if found.status == Status::Unreachable && topology.has_hyperarcs() {
            found.missing = self.missing_inputs(asked);
        }
        if let Some(forwarding) = &mut self.forwarding {
            for route in &mut found.routes {
                route.segments = Some(forwarding.steer(topology, route)?);
            }
        }

        if arguments.json {
            json::print(out, &json::answer(topology, asked, &found, nanos))?;
        } else {
            let why = (found.status == Status::NoPair)
                .then(|| reason::for_no_pair(solver, network, &query, &arguments.search));
            let mut lines = std::mem::take(&mut self.heading);
            lines.extend(text::answer(topology, asked, &query, &found, why));
            let timing = format!("  {nanos} ns a solve, {} steps", found.steps);
            lines.extend((arguments.repeat > 1).then_some(timing));
            text::print(out, &lines)?;
        }
        let title = || asked.title(topology, |it| it.caption().to_owned());
        let picture = || Picture::new(topology, &title(), &asked.nodes(), &found);
        if let Some(path) = &arguments.svg {
            write::file(path, &write::svg::render(&picture())?)?;
        }
        if let Some(path) = &arguments.dot {
            write::file(path, &write::dot::render(&picture())?)?;
        }
        Ok(found.cost.is_some())
    }

    fn missing_inputs(&self, asked: &Asked) -> Vec<Missing> {
        let of_route = |[sources, sinks]: [&[NodeId]; 2]| {
            Supply::new(self.topology, sources, &self.excluded).missing_for(sinks)
        };
        asked.of_routes().flat_map(of_route).unique_by(|it| it.node).take(missing::MOST).collect()
    }
}

/// The answer, and the mean nanoseconds that it took.
fn timed<'a>(
    solver: &'a mut Solver<'_>,
    network: &'a Network<'_>,
    query: &'a Query<'_>,
    repeat: u32,
) -> Result<(Answer<'a>, u64), Error> {
    let start = Instant::now();
    for _ in 1..repeat {
        black_box(solver.solve(network, black_box(query))?);
    }
    let answer = solver.solve(network, query)?;
    Ok((answer, (start.elapsed() / repeat).as_nanos() as u64))
}
