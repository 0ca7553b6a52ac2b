//! The search on what a walk met, and what can be promised of its routes.
//!
//! Its three parts are separate calls, so that the stack holds the locals of only one at a time.

use super::directory::{DESTINATION, Node, SOURCE};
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

/// What lies above a destination, as a network in the scratch. The caller has the engine, so that C
/// can keep that off the stack.
pub(crate) struct Loaded<'s> {
    network: Network<'s>,
    nodes: &'s mut [Node],
    for_solver: &'s mut [u8],
    met: Survey,
}

impl<'s> Loaded<'s> {
    /// Walks the table, and starts `engine` on what it met.
    #[cfg_attr(not(for_size), inline(never))] // Its frame is off the stack during the search.
    pub fn new(
        request: &Request<'_>,
        engine: &mut Engine,
        scratch: &'s mut [u8],
        lister: &mut Lister<'_>,
    ) -> Result<Self, Error> {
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

        let Divided { nodes, for_solver, .. } = scratch;
        let query = Query {
            allow_sharing: true,
            epsilon: request.epsilon,
            max_hops: request.max_hops,
            max_steps: u64::MAX,
            ..Query::new(NodeId(SOURCE.into()), NodeId(DESTINATION.into()))
        };
        debug_assert!(Engine::check(&network, &query, for_solver.len()).is_ok());
        engine.prepare(&network, &query, for_solver);
        Ok(Self { network, nodes, for_solver, met })
    }

    /// Searches with what the walk has left of the budget.
    pub fn search(&mut self, request: &Request<'_>, engine: &mut Engine) {
        let budget = request.max_steps - self.met.steps;
        // With sharing allowed, any route makes a pair. So the first comes after a bounded number of
        // passes, and no budget has to cost the caller a route that the walk has met.
        while !engine.stages.is_done()
            && (engine.stages.steps < budget || !engine.record().has_routes)
        {
            let left = budget.saturating_sub(engine.stages.steps);
            engine.run(&self.network, self.for_solver, left.max(1));
        }
    }

    /// Hands the scratch over to the answer, after which nothing is loaded.
    pub fn take_pair(
        &mut self,
        request: &Request<'_>,
        engine: &mut Engine,
    ) -> Result<Pair<'s>, Error> {
        let nodes = core::mem::take(&mut self.nodes);
        let memory = core::mem::take(&mut self.for_solver);
        let failed_hops = failed::mark(nodes, request);
        let answer = Search::new(engine, &self.network, memory).into_answer()?;
        let has_routes = answer.cost().is_some();
        let mut status = answer.status();
        let mut lower_bound = answer.lower_bound();
        if !self.met.is_whole {
            // What the walk did not reach may hold better routes, or the only ones.
            status = if has_routes { Status::Unproven } else { Status::Unknown };
            lower_bound = 0;
        }
        let route = |slot| Route {
            nodes,
            sides: self.network.sides(),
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
            steps: self.met.steps + engine.stages.steps,
            edge_count: self.met.arcs,
        };
        if has_routes {
            failed::order(&mut pair, failed_hops);
        }
        Ok(pair)
    }
}
