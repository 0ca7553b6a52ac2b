//! The planner's promises: under random change, and case by case.

mod bounded;
mod cases;
mod distrust;
mod fair;
mod gains;
mod groups;
mod held;
#[cfg(part = "sets")]
mod hop_limit;
pub mod model;
mod pool;
mod races;
mod shortest;
mod told;
mod work;

use twinpath::{EdgeId, Error, InUse, NodeId, Planner, Progress, Protection, Settings};

use crate::support::Model;

const SOURCE: NodeId = NodeId(0);

fn with_settings<R>(
    model: &Model,
    hops: u32,
    settings: &Settings,
    action: impl FnOnce(&mut Planner<'static>) -> R,
) -> R {
    // An interrupt may need it to last.
    let memory = vec![0; Planner::memory_size(model.capacity(), hops)].leak();
    let mut planner = Planner::new(memory, model.capacity(), hops, settings).unwrap();
    (0..model.nodes).for_each(|_| _ = planner.add_node().unwrap());
    model.edges.iter().for_each(|edge| _ = planner.add_edge(edge.as_edge()).unwrap());
    action(&mut planner)
}

fn settled<R>(model: &Model, hops: u32, action: impl FnOnce(&mut Planner<'_>) -> R) -> R {
    with_settings(model, hops, &Settings::new(SOURCE), |planner| {
        settle(planner);
        action(planner)
    })
}

/// The same with the shortest route in use.
fn settled_shortest<R>(model: &Model, hops: u32, action: impl FnOnce(&mut Planner<'_>) -> R) -> R {
    with_settings(model, hops, &settings(InUse::Shortest), |planner| {
        settle(planner);
        action(planner)
    })
}

fn settings(in_use: InUse) -> Settings {
    let mut settings = Settings::new(SOURCE);
    settings.in_use = in_use;
    settings
}

#[cfg(part = "sets")]
fn limited(in_use: InUse, max_hops: u32) -> Settings {
    let mut settings = settings(in_use);
    settings.max_hops = Some(max_hops);
    settings
}

fn reweigh(planner: &mut Planner<'_>, weights: &[(u32, u32)]) {
    for &(edge, weight) in weights {
        planner.set_weight(EdgeId(edge), weight, weight).unwrap();
    }
}

/// Returns the steps that it took.
fn settle(planner: &mut Planner<'_>) -> u64 {
    let before = planner.usage().steps;
    assert_eq!(planner.work(u64::MAX), Progress::Done);
    assert_eq!(planner.check_invariants(), Ok(()));
    planner.usage().steps - before
}

fn edges(planner: &Planner<'_>, node: u32) -> Vec<Vec<u32>> {
    let routes = planner.forwarder().routes::<64>(NodeId(node)).into_iter();
    let routes = routes.flat_map(|(first, other)| [Some(first), other]).flatten();
    routes.map(|route| route.hops().map(|hop| hop.0.0).collect()).collect()
}

/// The edges of the route in use, or none.
fn in_use(planner: &Planner<'_>, node: u32) -> Vec<u32> {
    let route = planner.forwarder().route::<512>(NodeId(node));
    route.map_or(vec![], |route| route.hops().map(|hop| hop.0.0).collect())
}

fn distrust_the_route_in_use(planner: &Planner<'_>, node: u32) {
    let forwarder = planner.forwarder();
    let sink = NodeId(node);
    let outcome = forwarder.undelivered::<512>(sink, forwarder.route::<512>(sink).unwrap().id());
    assert!(matches!(outcome, Ok(_) | Err(Error::NoRoute)));
}

fn protection(planner: &Planner<'_>, node: u32) -> Protection {
    planner.destination(NodeId(node)).unwrap().protection
}

fn changed(planner: &mut Planner<'_>) -> Vec<u32> {
    let mut nodes: Vec<_> =
        std::iter::from_fn(|| planner.next_changed()).map(|node| node.0).collect();
    nodes.sort();
    nodes
}

/// The shortest route to node 3 is 0, 1, 2, and its pair is 0, 4 and 3, 2.
fn trap() -> Model {
    Model::of_links(&[(0, 1, 10), (1, 2, 10), (2, 3, 10), (0, 2, 41), (1, 3, 40)])
}

fn parallel(weights: &[u32]) -> Model {
    Model::of_links(&weights.iter().map(|&weight| (0, 1, weight)).collect::<Vec<_>>())
}
