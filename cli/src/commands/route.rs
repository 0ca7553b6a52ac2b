//! `twinpath route`.

use std::hint::black_box;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::json;
use twinpath::{
    Answer, EdgeId, Element, Ends, Error, Network, NodeId, Query, Rule, Solver, Status,
};

use super::forwarding::{self, Forwarding};
use super::{check_output, explain, json, load, queries, reason, text};
use crate::args::RouteArguments;
use crate::doubts::Doubts;
use crate::engine::Memory;
use crate::found::Found;
use crate::lookup::Lookup;
use crate::topology::Topology;
use crate::write::{self, Picture};
use crate::{gateways, read, terminal};

pub fn run(arguments: &RouteArguments) -> Result<ExitCode> {
    let RouteArguments { input, search, .. } = arguments;
    let (topology, rule) = load(input, search.disjoint)?;
    let lookup = Lookup::new(&topology);
    let in_network = |error| read::in_file(&input.network, error);
    let mut excluded = search.exclusions(&topology, &lookup).map_err(in_network)?;
    let keep = arguments.keep.iter().map(|&entry| topology.edge_of_entry(entry));
    let keep = keep.collect::<Result<Vec<_>>>().map_err(in_network)?;
    let gateways = arguments.to_any.iter().map(|name| lookup.find(name));
    let gateways = gateways.collect::<Result<Vec<_>>>().map_err(in_network)?;
    let routes = arguments.route_count()?;
    let behind = (!gateways.is_empty()).then(|| gateways::add_sink(&topology, &gateways, routes));
    excluded.extend(behind.iter().flat_map(|it| it.closed.clone()));
    let questions = match &arguments.queries {
        Some(path) => {
            queries::read(path, &lookup)?.into_iter().map(|it| it.map(|ends| vec![ends])).collect()
        }
        None => {
            let sink = behind.as_ref().map(|it| it.sink);
            vec![Ok(ends_of(arguments, &lookup, &gateways, sink).map_err(in_network)?)]
        }
    };
    for output in arguments.svg.iter().chain(&arguments.dot) {
        check_output(output, input)?;
    }
    let searched = behind.as_ref().map_or(&topology, |it| &it.topology);
    let is_set = routes > 2 || arguments.from.len() > 1 || arguments.to.len() > 1;
    let mut memory = Memory::for_routes(searched, is_set.then_some(routes), search.memory())?;
    let (network, solver) = memory.load(searched)?;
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
        searched,
        network,
        solver,
        forwarding,
        doubts: Doubts::new(&topology),
        rule,
        routes,
        gateways,
        excluded,
        keep,
    };

    let mut out = BufWriter::new(io::stdout().lock());
    let mut status = ExitCode::SUCCESS;
    let mut heading = Some(text::network(&topology));
    for question in questions {
        match question.and_then(|ends| router.answer(&ends, &mut heading, &mut out)) {
            Ok(has_routes) if has_routes || arguments.queries.is_some() => {}
            Ok(_) => status = ExitCode::from(1),
            Err(error) if arguments.queries.is_none() || error.is::<io::Error>() => {
                return Err(error);
            }
            // The other queries of a list still get their answers, each on its own line.
            Err(error) => {
                terminal::warn("error", &format!("{error:#}"));
                if arguments.json {
                    json::print(&mut out, &json!({ "error": format!("{error:#}") }))?;
                }
                status = ExitCode::from(2);
            }
        }
    }
    out.flush()?;
    Ok(status)
}

/// The ends that the command line gives: one pair, or one for each route.
fn ends_of(
    arguments: &RouteArguments,
    lookup: &Lookup<'_>,
    gateways: &[NodeId],
    behind: Option<NodeId>,
) -> Result<Vec<Ends>> {
    let RouteArguments { from, to, .. } = arguments;
    let ends = |route: usize| {
        let from = &from[route % from.len()];
        let Some(sink) = behind else { return queries::ends(lookup, from, &to[route % to.len()]) };
        let source = lookup.find(from)?;
        ensure!(!gateways.contains(&source), "{}: {}", Error::SameEnds, terminal::quoted(from));
        Ok(Ends { source, sink })
    };
    (0..from.len().max(to.len())).map(ends).collect()
}

struct Router<'a> {
    arguments: &'a RouteArguments,
    topology: &'a Topology,
    /// The same, with the sink behind any gateways.
    searched: &'a Topology,
    network: Network<'a>,
    solver: Solver<'a>,
    forwarding: Option<Forwarding<'a>>,
    doubts: Doubts<'a>,
    rule: Rule,
    routes: u32,
    gateways: Vec<NodeId>,
    excluded: Vec<Element>,
    keep: Vec<EdgeId>,
}

impl Router<'_> {
    /// Prints the answer to one query, and returns whether it has routes.
    fn answer(
        &mut self,
        ends: &[Ends],
        heading: &mut Option<String>,
        out: &mut impl Write,
    ) -> Result<bool> {
        let Self { arguments, topology, searched, network, solver, .. } = self;
        let mut query = arguments.search.query(ends[0], self.rule, &self.excluded);
        query.routes = self.routes;
        query.keep = &self.keep;
        query.ends = if ends.len() > 1 { ends } else { &[] };
        query.max_hops =
            query.max_hops.map(|hops| hops.saturating_add(u32::from(!self.gateways.is_empty())));
        let is_for_a_person = arguments.queries.is_none() && !arguments.json;
        query.diagnose = arguments.diagnose || is_for_a_person && query.routes > 1;
        let (answer, nanos) = timed(solver, network, &query, arguments.repeat)
            .map_err(|error| explain(error, searched, &query))?;
        let mut found = Found::new(&answer, topology, &self.doubts);
        if let Some(forwarding) = &mut self.forwarding {
            for route in &mut found.routes {
                route.segments = Some(forwarding.steer(topology, route)?);
            }
        }

        let asked = text::Asked::new(ends, &self.gateways);
        if arguments.json {
            json::print(out, &json::answer(topology, &asked, &found, nanos))?;
        } else {
            let why = (found.status == Status::NoPair)
                .then(|| reason::for_no_pair(solver, network, &query, &arguments.search));
            let mut lines: Vec<_> = heading.take().into_iter().collect();
            lines.extend(text::answer(topology, &asked, &query, &found, why));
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
