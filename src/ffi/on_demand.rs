//! A backup on demand, from the caller's own table.

use core::ffi::c_void;

use super::pointers::{self, Output};
use super::query::TP_NO_HOP_LIMIT;
use super::router::TP_ROUTER_BYTES;
use super::status::*;
use crate::Epsilon;
use crate::on_demand::{Loaded, Pair, Request, Shared};
use crate::search::Engine;

/// The default budget of tp_find_pair, with which the largest network can be walked and searched.
pub const TP_DEFAULT_PAIR_STEPS: u64 = 1_000_000;
const _: () = assert!(TP_DEFAULT_PAIR_STEPS == Request::DEFAULT_MAX_STEPS);
const _: () = assert!(size_of::<Engine>() <= TP_ROUTER_BYTES && align_of::<Engine>() <= 8);

/// Lists the edges into `node`: for RPL, its parents. It sets `tail` and `weight` for the one at
/// `index` and returns 1, or returns 0 at the end of the list. A node that it does not know has an
/// empty list. Each list is read once, from index 0 upwards, and the source's never is.
///
/// A tail that comes twice is one edge with the lesser weight. An edge from the node itself, or of
/// weight TP_NO_COST, is passed over. `tail` starts as `node` and `weight` as 1, so a vacant entry
/// need set neither.
pub type tp_edge_lister = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        node: u64,
        index: u32,
        tail: *mut u64,
        weight: *mut u32,
    ) -> u32,
>;

/// A request for a backup on demand. Start from TP_PAIR_REQUEST, and set the fields that should differ.
///
/// An id is any number by which the caller knows a node: an index, an EUI-64, or a pointer by way of
/// uintptr_t. The answer depends on the order of the lists, but not on the values of the ids.
#[repr(C)]
pub struct tp_pair_request {
    size: u32,
    /// How far above the optimum the answer may be, in parts per million; 0 is exact.
    epsilon_ppm: u32,
    source: u64,
    destination: u64,
    /// The work budget, for the walk and the search together. Each call of `edges_into` is a step.
    max_steps: u64,
    edges_into: tp_edge_lister,
    /// It is passed to `edges_into`, and may be null.
    context: *mut c_void,
    /// A route that has just failed, as the nodes that it reaches; the source may come before them. It
    /// only orders the pair: the route that overlaps it least comes first, and one that equals it is
    /// left out. It may lie in the arrays that the answer is written to.
    failed: *const u64,
    failed_length: u32,
    /// The most edges that a route may have. The small archive has no hop limits.
    max_hops: u32,
}

/// One route of a tp_pair. Its layout never changes.
#[repr(C)]
pub struct tp_pair_route {
    /// The node that each edge reaches: the next hop first, and the destination last. If it is null, it
    /// is not filled.
    nodes: *mut u64,
    /// The number of its edges, or 0 if there is no such route.
    length: u32,
    cost: u32,
}

/// Something that both routes need: the edge from `tail` to `head` or, where those are equal, that node.
/// Its layout never changes.
#[repr(C)]
pub struct tp_shared {
    tail: u64,
    head: u64,
}

/// The answer of tp_find_pair. Start from TP_PAIR. Its status, cost, bound and what is shared describe
/// the whole pair, even where one route is left out.
#[repr(C)]
pub struct tp_pair {
    size: u32,
    /// The call returns TP_OK for any answer, so look here. There are routes just if it is TP_OPTIMAL,
    /// TP_WITHIN_EPSILON or TP_UNPROVEN. TP_NO_PAIR proves that none is left: the only one is the failed one,
    /// or none is within the hop limit.
    status: tp_status,
    /// From 0 to 2. Two routes always differ.
    route_count: u32,
    /// 1 if two routes are given that share nothing.
    is_protected: u32,
    /// 1 if a route was left out because it is the failed one.
    has_left_out: u32,
    /// How many nodes and edges the pair shares. A route that has no other shares all its own. What a
    /// route has in common with the failed one does not count.
    shared_count: u32,
    /// The cost of the dearer route, if any route is given.
    cost: u64,
    /// The optimum is not below it.
    lower_bound: u64,
    /// The work done. It is the same on every target.
    steps: u64,
    /// What the walk met, as TP_PAIR_SCRATCH_SIZE counts it.
    node_count: u32,
    edge_count: u32,
    /// The room in each route's array.
    capacity: u32,
    /// The room in `shared`, which gets as much of the list as fits: edges, and then nodes.
    shared_capacity: u32,
    shared: *mut tp_shared,
    /// The one that overlaps the failed route less comes first, or else the cheaper.
    routes: [tp_pair_route; 2],
}

/// A backup on demand. It walks back from the destination through the caller's own table, and finds
/// the two routes that share the fewest nodes and edges, with the dearer as cheap as possible. It keeps
/// nothing, so calls with their own scratch may run at once. `scratch` is aligned to 8 bytes and needs
/// no clearing.
///
/// Its work grows with what lies above the destination. The walk never overruns `max_steps`. The search
/// does by a pass, or else until it has its first routes: about three passes, and more under a hop
/// limit. Fails with TP_ERR_MEMORY_TOO_SMALL if the scratch cannot hold what the walk meets,
/// TP_ERR_CAPACITY, TP_ERR_OUTPUT_TOO_SMALL, TP_ERR_SAME_ENDS, TP_ERR_OVERFLOW, TP_ERR_OPTION or
/// TP_ERR_NOT_BUILT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tp_find_pair(
    request: *const tp_pair_request,
    scratch: *mut c_void,
    size: usize,
    pair: *mut tp_pair,
) -> tp_status {
    // SAFETY: the contract. The engine fits the scratch's header, and is written before it is used. The
    // failed route is last read before the first output is written, so the two may overlap.
    report(|| unsafe {
        let it = pointers::sized(request)?;
        Output::sized(pair)?;
        let edges_into = it.edges_into.ok_or(failure(TP_ERR_NULL))?;
        let request = Request {
            failed: pointers::array(it.failed, it.failed_length)?,
            epsilon: Epsilon::from_ppm(it.epsilon_ppm),
            max_steps: it.max_steps,
            max_hops: (it.max_hops != TP_NO_HOP_LIMIT).then_some(it.max_hops),
            ..Request::new(it.source, it.destination)
        };
        let rest = pointers::borrow(scratch, size, TP_ROUTER_BYTES)?;
        let engine = scratch.cast::<Engine>();
        engine.write(Engine::NEW);
        let engine = &mut *engine;
        let mut loaded = Loaded::new(&request, engine, rest, &mut |node, index| {
            let mut tail = node;
            let mut weight = 1;
            let is_given = edges_into(it.context, node, index, &mut tail, &mut weight) != 0;
            is_given.then_some((tail, weight))
        });
        // It is used where it lies, since a move would double its room on the stack.
        let loaded = loaded.as_mut().map_err(|error| *error)?;
        loaded.search(&request, engine);
        conclude(loaded, &request, engine, pair)
    })
}

#[inline(never)] // Its stack is not needed while the search runs.
unsafe fn conclude(
    loaded: &mut Loaded<'_>,
    request: &Request<'_>,
    engine: &mut Engine,
    out: *mut tp_pair,
) -> Outcome {
    let found = loaded.take_pair(request, engine)?;
    // SAFETY: the caller has checked `out`, and vouches for its arrays.
    unsafe { write_pair(&found, &mut *out) }
}

unsafe fn write_pair(found: &Pair<'_>, out: &mut tp_pair) -> Outcome {
    // SAFETY: passed on from the caller.
    let (shared, arrays) = unsafe {
        let array = |at: usize| Output::optional(out.routes[at].nodes, out.capacity);
        (Output::array(out.shared, out.shared_capacity)?, [array(0)?, array(1)?])
    };
    for (route, out_route) in found.given().iter().zip(&out.routes) {
        let fits = route.nodes().len() <= out.capacity as usize;
        require(fits || out_route.nodes.is_null(), TP_ERR_OUTPUT_TOO_SMALL)?;
    }
    for (at, (out_route, array)) in out.routes.iter_mut().zip(&arrays).enumerate() {
        out_route.length = 0;
        out_route.cost = 0;
        let Some(route) = found.given().get(at) else { continue };
        out_route.cost = route.cost();
        for node in route.nodes() {
            array.put(out_route.length, node);
            out_route.length += 1;
        }
    }
    for (at, element) in found.shared().enumerate() {
        let element = match element {
            Shared::Edge { tail, head } => tp_shared { tail, head },
            Shared::Node(node) => tp_shared { tail: node, head: node },
        };
        shared.put(at as u32, element);
    }
    out.status = number_of(found.status());
    out.route_count = found.given().len() as u32;
    out.is_protected = found.is_protected().into();
    out.has_left_out = found.has_left_out().into();
    out.shared_count = found.shared_count();
    out.cost = found.cost().unwrap_or(0);
    out.lower_bound = found.lower_bound();
    out.steps = found.steps();
    out.node_count = found.node_count();
    out.edge_count = found.edge_count();
    Ok(())
}
