//! The whole call: the walk, the search on what it met, and what can be promised.

use super::directory::{DESTINATION, SOURCE};
use super::failed;
use super::pair::{Pair, Route};
use super::request::Request;
use super::scratch::Divided;
use super::walk::{Lister, Survey, walk};
use crate::error::Error;
use crate::ids::NodeId;
use crate::memory::Arena;
use crate::network::Network;
use crate::parts;
use crate::query::Query;
use crate::search::{BEST, Engine};
use crate::solver::{Search, Status};

/// The caller has the `engine`, so that C can keep it off the stack.
#[inline(always)] // So that the pair is built in its final place.
pub(crate) fn solve<'s>(
    request: &Request<'_>,
    engine: &mut Engine,
    scratch: &'s mut [u8],
    lister: &mut Lister<'_>,
) -> Result<Pair<'s>, Error> {
    parts::require(parts::SHARING, true)?;
    parts::require(parts::SETS, request.max_hops.is_some())?;
    if request.source == request.destination {
        return Err(Error::SameEnds);
    }
    let aligned = Arena::new(scratch).rest();
    let met = walk(request, aligned, lister)?;
    let mut scratch = Divided::new(aligned, met.capacity());
    let (for_network, arcs) = scratch.take_network(met.arcs.into());
    let mut network = Network::carve(for_network, met.capacity());
    network.fill_with(arcs);

    start(request, engine, &network, scratch.for_solver);
    let budget = request.max_steps - met.steps;
    // With sharing allowed, any route makes a pair. So the first comes after a bounded number of
    // passes, and no budget has to cost the caller a route that the walk has met.
    while !engine.stages.is_done() && (engine.stages.steps < budget || !engine.record().has_routes)
    {
        let left = budget.saturating_sub(engine.stages.steps);
        engine.run(&network, scratch.for_solver, left.max(1));
    }
    conclude(request, engine, &network, scratch, &met)
}

#[cfg_attr(not(for_size), inline(never))] // The query is off the stack during the search.
fn start(request: &Request<'_>, engine: &mut Engine, network: &Network<'_>, memory: &mut [u8]) {
    let query = Query {
        allow_sharing: true,
        epsilon: request.epsilon,
        max_hops: request.max_hops,
        max_steps: u64::MAX,
        ..Query::new(NodeId(SOURCE.into()), NodeId(DESTINATION.into()))
    };
    debug_assert!(Engine::check(network, &query, memory.len()).is_ok());
    engine.prepare(network, &query, memory);
}

#[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack during the search.
fn conclude<'s>(
    request: &Request<'_>,
    engine: &mut Engine,
    network: &Network<'s>,
    scratch: Divided<'s>,
    met: &Survey,
) -> Result<Pair<'s>, Error> {
    let Divided { nodes, for_solver: memory, .. } = scratch;
    let failed_hops = failed::mark(nodes, request);
    let answer = Search::new(engine, network, memory).into_answer()?;
    let has_routes = answer.cost().is_some();
    let mut status = answer.status();
    let mut lower_bound = answer.lower_bound();
    if !met.is_whole {
        // What the walk did not reach may hold better routes, or the only ones.
        status = if has_routes { Status::Unproven } else { Status::Unknown };
        lower_bound = 0;
    }
    let route = |slot| Route {
        nodes,
        sides: network.sides(),
        hops: engine.hops(memory, slot),
        cost: engine.cost(slot) as u32,
    };
    let mut pair = Pair {
        status,
        routes: [route(BEST), route(BEST + 1)],
        route_count: 0,
        left_out: false,
        marks: engine.marks(memory),
        shared_count: engine.record().shared,
        lower_bound,
        steps: met.steps + engine.stages.steps,
        edge_count: met.arcs,
    };
    if has_routes {
        failed::order(&mut pair, failed_hops);
    }
    Ok(pair)
}
