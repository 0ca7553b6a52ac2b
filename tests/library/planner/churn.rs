//! Random changes of every kind, between slices of every size, with and without room in the pool.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::{
    Capacity, EdgeId, Epsilon, Error, Fault, NodeId, Planner, Progress, Protection, Query, Settings,
};

use super::world::{Hops, SOURCE, World};
use crate::support::{for_seeds, random};

type Shown = BTreeMap<NodeId, Vec<Hops>>;

fn query<'a>(world: &World<'_>, sink: NodeId, exclude: &'a [twinpath::Element]) -> Query<'a> {
    let mut query = Query::new(SOURCE, sink);
    (query.rule, query.max_hops, query.exclude) =
        (world.settings.rule, world.settings.max_hops, exclude);
    (query.epsilon, query.allow_sharing) = (Epsilon::EXACT, true);
    query
}

/// What a working pair shares, and costs.
fn rate(world: &World<'_>, sink: NodeId, pair: &[Hops]) -> (u32, u64) {
    let edges: Vec<Vec<EdgeId>> =
        pair.iter().map(|route| route.iter().map(|hop| hop.0).collect()).collect();
    let mut shared = 0;
    world.model().0.with(0, |network, solver| {
        let count = |fault| shared += u32::from(matches!(fault, Fault::Shared(_)));
        solver.verify(network, &query(world, sink, &[]), &[&edges[0], &edges[1]], count).unwrap();
    });
    (shared, pair.iter().map(|route| world.cost(route, sink).unwrap()).max().unwrap())
}

/// The least sharing and the least cost at that. `Err` if it overflows.
fn optimum(world: &World<'_>, sink: NodeId) -> Result<Option<(u32, u64)>, Error> {
    let (model, down) = world.model();
    model.solve(&query(world, sink, &down)).map(|it| it.cost.map(|cost| (it.shared_count, cost)))
}

fn times(cost: u64, factors: &[Epsilon]) -> u64 {
    let (up, down) = factors
        .iter()
        .fold((1, 1), |(up, down), it| (up * (1_000_000 + u128::from(it.ppm())), down * 1_000_000));
    (u128::from(cost) * up / down) as u64
}

/// Checks the promises that hold at every moment, and returns the routes.
fn show(world: &World<'_>, before: &Shown, is_after_loss: bool) -> Shown {
    let mut shown = Shown::new();
    for (&sink, _) in world.nodes.iter().filter(|it| it.1.is_served) {
        let (now, state) = (world.routes(sink), world.planner.destination(sink).unwrap());
        assert!(
            now.iter().all(|route| world.cost(route, sink).is_some()),
            "a dead route to {sink:?}: {now:?}"
        );
        let old = before.get(&sink).map_or(&[][..], |it| it);
        let survivor = old.iter().find(|route| world.cost(route, sink).is_some());
        assert!(survivor.is_none() || !now.is_empty(), "the route to {sink:?} was dropped");
        assert!(!is_after_loss || survivor == now.first(), "traffic to {sink:?} was disturbed");
        let has_two = now.len() == 2 && now[0] != now[1];
        match state.protection {
            Protection::Protected => {
                assert!(has_two && rate(world, sink, &now).0 == 0, "{sink:?} is not protected")
            }
            Protection::Sharing => {
                assert!(has_two && rate(world, sink, &now).0 == state.shared);
                let least = optimum(world, sink).map_or(state.shared, |it| it.unwrap().0);
                assert_eq!(state.shared, least, "{sink:?} could share less");
            }
            Protection::OneRoute => assert!(!has_two && !now.is_empty()),
            Protection::Unreachable => assert_eq!(optimum(world, sink), Ok(None)),
            _ => assert!((now.is_empty() || has_two) && !state.is_settled),
        }
        if state.is_settled {
            assert_good(world, sink, &now);
        }
        shown.insert(sink, now);
    }
    shown
}

fn assert_good(world: &World<'_>, sink: NodeId, now: &[Hops]) {
    let Some((least, best)) = optimum(world, sink).unwrap() else { return assert!(now.is_empty()) };
    let ((shared, cost), Settings { hold, epsilon, .. }) = (rate(world, sink, now), world.settings);
    assert!(
        shared == least && cost <= times(best, &[hold, epsilon]),
        "{sink:?}: {shared}, {cost} against {least}, {best}"
    );
}

fn assert_settled(world: &World<'_>, now: &Shown, hops: u32) {
    let usage = world.planner.usage();
    let stored = |routes: &Vec<Hops>| {
        BTreeSet::from_iter(routes).iter().map(|it| it.len() as u32).sum::<u32>()
    };
    assert_eq!(usage.hops, now.values().map(stored).sum());
    for (&sink, routes) in now {
        let state = world.planner.destination(sink).unwrap();
        assert!(
            state.is_settled || state.is_cramped && usage.is_cramped || world.heaviest > 1 << 24,
            "{sink:?}: {state:?}"
        );
        if routes.is_empty() && state.is_cramped {
            // No route has as many hops as there are nodes.
            let in_use: usize = now.values().filter_map(|it| it.first()).map(Vec::len).sum();
            assert!(
                in_use + world.nodes.len() > hops as usize,
                "a backup was kept before the route to {sink:?}"
            );
        }
    }
}

/// No pair that was good enough after the latest change has given way, unless the pool was full.
fn assert_steady(world: &World<'_>, before: &Shown, now: &Shown) {
    for (&sink, old) in before.iter().filter(|(sink, old)| old.len() == 2 && now[sink] != **old) {
        if let Ok(Some((least, best))) = optimum(world, sink) {
            let (shared, cost) = rate(world, sink, old);
            assert!(
                shared > least || cost > times(best, &[world.settings.hold]),
                "{sink:?} flipped"
            );
        }
    }
}

fn run(rng: &mut Rng) {
    let has_sets = u32::from(cfg!(feature = "sets"));
    let (nodes, tails, risks) =
        (rng.u32(2..12), random::pick(rng, &[0, 0, 8]), random::pick(rng, &[0, 12]));
    let capacity = Capacity::new(nodes, nodes * rng.u32(1..4))
        .with_tails(tails)
        .with_risks(risks)
        .with_node_risks(has_sets * risks / 2);
    let mut settings = Settings::new(SOURCE);
    settings.rule = random::pick(rng, &random::RULES);
    settings.hold = Epsilon::from_ppm(random::pick(rng, &[0, 50_000, 50_000, 400_000]));
    settings.epsilon = Epsilon::from_ppm(random::pick(rng, &[0, 10_000]));
    settings.serves_all = rng.u8(..8) > 0;
    settings.max_hops = (has_sets == 1 && tails == 0 && rng.u8(..4) == 0).then(|| rng.u32(1..5));
    let is_tight = rng.u8(..3) == 0;
    let hops = if is_tight { rng.u32(..4 * nodes) } else { 2 * nodes * nodes };
    let mut memory =
        vec![0xa5; 1 + Planner::memory_size(capacity, hops) + random::pick(rng, &[0, 4000])];
    let planner = Planner::new(&mut memory[1..], capacity, hops, &settings).unwrap();
    let mut world =
        World::new(planner, settings, random::pick(rng, &[2, 30, 1000, 1000, 100_000, u32::MAX]));
    (0..nodes).for_each(|_| world.add_node());
    (0..capacity.edges * 3 / 4).for_each(|_| world.add_edge(rng));

    let (mut shown, mut told) = (Shown::new(), BTreeMap::new());
    for _ in 0..40 {
        let is_loss = world.change(rng);
        shown = show(&world, &shown, is_loss);
        let steps = random::pick(rng, &[0, 1, 1, 5, 20, 60, 200, 1000, u64::MAX, u64::MAX]);
        let progress = world.planner.work(steps.min(20_000_000));
        assert!(steps < u64::MAX || progress == Progress::Done, "it does not settle");
        let now = show(&world, &shown, false);
        if !is_tight && world.heaviest < u32::MAX {
            assert_steady(&world, &shown, &now);
        }
        if progress == Progress::Done {
            assert_settled(&world, &now, hops);
            // Whoever follows only the changes knows every route and state.
            let state = |world: &World<'_>, node| {
                world.planner.destination(node).ok().map(|it| (it.protection, world.routes(node)))
            };
            while let Some(node) = world.planner.next_changed() {
                told.insert(node, state(&world, node));
            }
            (0..nodes).map(NodeId).for_each(|node| {
                assert_eq!(told.get(&node).cloned().flatten(), state(&world, node), "{node:?}")
            });
        }
        shown = now;
    }
}

#[test]
fn every_promise_holds_under_random_change() {
    for_seeds(2000, run);
}

/// Large enough for searches to span many slices, and for jitter to discount real bounds.
#[test]
fn pairs_on_a_grid_are_good_after_weights_change_under_running_searches() {
    for_seeds(12, |rng| {
        let (model, settings) = (random::grid(rng, 6), Settings::new(SOURCE));
        let mut memory = vec![0; Planner::memory_size(model.capacity(), 900) + 20_000];
        let mut world = World::new(
            Planner::new(&mut memory, model.capacity(), 900, &settings).unwrap(),
            settings,
            1000,
        );
        (0..model.nodes).for_each(|_| world.add_node());
        world.edges = model
            .edges
            .iter()
            .map(|it| (world.planner.add_edge(it.as_edge()).unwrap(), it.clone()))
            .collect();
        for _ in 0..12 {
            let (least, slice) =
                (random::pick(rng, &[700, 960, 975]), random::pick(rng, &[0, 0, 30, 300]));
            for edge in (0..model.edges.len() as u32).map(EdgeId) {
                let factor = rng.u32(least..1025);
                world.set_weight(edge, |old| old * factor / 1000 + 1);
                world.planner.work(slice);
            }
            assert_eq!(world.planner.work(u64::MAX), Progress::Done);
            assert_settled(&world, &show(&world, &Shown::new(), false), 900);
        }
    });
}
