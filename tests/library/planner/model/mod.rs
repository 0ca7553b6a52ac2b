//! Every promise, under random changes of every kind, slices of every size, and an interrupt at every
//! unlock.

mod account;
mod change;
pub mod lock;
mod observer;
mod promises;
mod world;

use fastrand::Rng;
use twinpath::{Capacity, EdgeId, Element, Epsilon, InUse, Network, Progress, Rule, Settings};

use super::SOURCE;
use crate::support::{for_seeds, random};
use change::Change;
use observer::{Reports, Shown};
use world::World;

/// More than any of these networks needs to settle.
const AMPLE: u64 = 20_000_000;

/// Whether this build has the parts for such a network.
fn is_built(capacity: Capacity) -> bool {
    Network::new(&mut vec![0; Network::memory_size(capacity)], capacity).is_ok()
}

/// A world with its first nodes and edges, the heaviest that those may be, and whether its pool has
/// room for everything.
fn random_world(rng: &mut Rng) -> (World, u32, bool) {
    let nodes = rng.u32(2..12);
    let plain = Capacity::new(nodes, nodes * rng.u32(1..4));
    let if_built = |count, capacity| if is_built(capacity) { count } else { 0 };
    let tails = if_built(random::pick(rng, &[0, 0, 8]), plain.with_tails(1));
    let risks = if_built(random::pick(rng, &[0, 12]), plain.with_risks(1));
    let node_risks = if_built(risks / 2, plain.with_node_risks(1));
    let capacity = plain.with_tails(tails).with_risks(risks).with_node_risks(node_risks);
    let mut settings = Settings::new(SOURCE);
    let has_risks = is_built(capacity.with_risks(1));
    settings.rule =
        random::pick(rng, if has_risks { &random::RULES } else { &[Rule::Node, Rule::Link] });
    settings.in_use = random::pick(rng, &[InUse::Held, InUse::Shortest]);
    settings.hold = Epsilon::from_ppm(random::pick(rng, &[0, 50_000, 50_000, 400_000]));
    settings.epsilon = Epsilon::from_ppm(random::pick(rng, &[0, 10_000]));
    settings.serves_all = rng.u8(..8) > 0;
    let may_limit_hops = cfg!(part = "sets") && capacity.tails == 0;
    settings.max_hops = (may_limit_hops && rng.u8(..3) == 0).then(|| rng.u32(1..5));
    let has_room = rng.u8(..3) > 0;
    let pool = if has_room { 2 * nodes * nodes } else { rng.u32(..4 * nodes) };

    let mut world = World::new(capacity, pool, random::pick(rng, &[0, 4000]), settings, rng.fork());
    let heaviest = random::pick(rng, &[0, 2, 30, 1000, 1000, 100_000, u32::MAX]);
    (0..nodes).for_each(|_| world.change(&Change::AddNode));
    for _ in 0..capacity.edges * 3 / 4 {
        world.change(&Change::random_edge(rng, &world.account(), heaviest));
    }
    world.change(&Change::Transit(SOURCE, rng.bool()));
    (world, heaviest, has_room)
}

/// Plays so many changes, with some work after each. Returns how many unlocks there were.
fn play(rng: &mut Rng, changes: u32, reports: Reports) -> u32 {
    let (mut world, heaviest, has_room) = random_world(rng);
    world.forward(|observer| (observer.reports, observer.unlocks) = (reports, 0));
    let mut settled: Option<Shown> = None;
    for _ in 0..changes {
        let reported = world.reported();
        let is_report = rng.u8(..6) == 0;
        if is_report {
            world.report();
        } else {
            Change::random(rng, &world.account(), heaviest).iter().for_each(|it| world.change(it));
        }
        if rng.bool() {
            world.check(Progress::Paused);
        }
        let survivors = settled.take().map(|settled| survivors(settled, &world.shown()));
        world.forward(|observer| observer.moved.clear());
        let progress = work_a_while(rng, &mut world);
        world.check(progress);
        if progress == Progress::Done {
            let account = world.account();
            let mut shown = world.shown();
            let is_one_change = world.reported() == reported + u32::from(is_report);
            if let Some(survivors) = survivors.filter(|_| has_room && is_one_change) {
                promises::assert_steady(
                    &account,
                    &survivors,
                    &shown,
                    &world.forward(|it| it.moved.clone()),
                );
            }
            shown.retain(|sink, _| !account.distrusted.contains(sink));
            settled = Some(shown);
        }
    }
    world.forward(|observer| observer.unlocks)
}

/// What a change has left of the `settled` routes.
fn survivors(mut settled: Shown, now: &Shown) -> Shown {
    settled.retain(|sink, _| now.contains_key(sink));
    for (sink, routes) in &mut settled {
        routes.pair.retain(|route| now[sink].pair.contains(route));
        routes.in_use.take_if(|route| now[sink].in_use.as_ref() != Some(route));
    }
    settled
}

/// Runs some slices of some size, while a user follows the changes.
fn work_a_while(rng: &mut Rng, world: &mut World) -> Progress {
    let choices = [(1, 0), (1, 1), (8, 1), (3, 20), (1, 200), (AMPLE, 1), (1, AMPLE), (1, AMPLE)];
    let (slices, steps) = random::pick(rng, &choices);
    for _ in 0..slices.min(100_000) {
        if rng.u8(..4) == 0 {
            world.listen(rng.bool());
        }
        if world.work(steps) == Progress::Done {
            return Progress::Done;
        }
    }
    assert!(slices * steps < AMPLE, "it does not settle");
    Progress::Paused
}

fn play_at_random(rng: &mut Rng) {
    let reports = random::pick(rng, &[Reports::Never, Reports::OneIn(60), Reports::OneIn(12)]);
    play(rng, 30, reports);
}

#[test]
fn every_promise_holds_under_random_change() {
    for_seeds(250, play_at_random);
}

/// With so many risk groups, a search finds several pairs before its best, and may need several turns.
#[test]
fn no_failure_moves_held_traffic_off_a_route_that_stays_in_the_pair() {
    for_seeds(12, |rng| {
        let mut model = random::grid(rng, 4);
        for edge in &mut model.edges {
            edge.risks = vec![rng.u32(..16)];
        }
        if !is_built(model.capacity()) {
            model.edges.iter_mut().for_each(|edge| edge.risks.clear());
        }
        let mut settings = Settings::new(SOURCE);
        settings.rule = if model.capacity().risks > 0 { Rule::NodeAndRisk } else { Rule::Node };
        let mut world = World::new(model.capacity(), 400, 0, settings, rng.fork());
        (0..model.nodes).for_each(|_| world.change(&Change::AddNode));
        model.edges.iter().for_each(|edge| world.change(&Change::AddEdge(edge.clone())));
        assert_eq!(world.work(AMPLE), Progress::Done);
        for _ in 0..6 {
            let edge = Element::Edge(EdgeId(rng.u32(..model.edges.len() as u32)));
            for is_up in [false, true] {
                let settled = world.shown();
                world.change(&Change::SetUp(edge, is_up));
                let survivors = survivors(settled, &world.shown());
                world.forward(|observer| observer.moved.clear());
                assert_eq!(world.work(AMPLE), Progress::Done);
                let moved = world.forward(|observer| observer.moved.clone());
                promises::assert_steady(&world.account(), &survivors, &world.shown(), &moved);
            }
        }
    });
}

#[test]
fn every_promise_holds_with_a_report_at_each_unlock_in_turn() {
    for_seeds(8, |rng| {
        let unlocks = play(&mut rng.clone(), 5, Reports::Never);
        (1..=unlocks).for_each(|unlock| _ = play(&mut rng.clone(), 5, Reports::At(unlock)));
    });
}

/// It needs every part, since it looks for every line that takes the lock.
#[test]
#[cfg(part = "sets")]
fn the_model_fails_without_any_one_use_of_the_lock() {
    const SEEDS: u64 = 300;
    let mut files = vec![std::path::PathBuf::from("src/planner")];
    let mut sites = std::collections::BTreeSet::new();
    while let Some(path) = files.pop() {
        if path.is_dir() {
            files.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        if path.ends_with("root.rs") {
            continue; // Only an RPL root runs it.
        }
        let file = &*path.display().to_string().leak();
        let text = std::fs::read_to_string(&path).unwrap();
        let uses = (1..)
            .zip(text.lines())
            .filter(|it| it.1.contains(".hold(") || it.1.contains(".hold_for("));
        sites.extend(uses.map(|(line, _)| (file, line)));
    }
    assert!(sites.len() > 15);

    for &site in &sites {
        lock::REMOVED.set(Some(site));
        let fails =
            |seed| std::panic::catch_unwind(|| play_at_random(&mut Rng::with_seed(seed))).is_err();
        let seed = (0..SEEDS)
            .find(|&seed| fails(seed))
            .unwrap_or_else(|| panic!("{site:?} is not missed"));
        lock::REMOVED.set(None);
        assert!(!fails(seed), "seed {seed} fails with the lock too");
    }
    assert_eq!(lock::SITES.take(), sites);
}

/// Large enough for searches to span many slices, and for jitter to discount real bounds.
#[test]
fn pairs_on_a_grid_are_good_after_weights_change_under_running_searches() {
    for_seeds(6, |rng| {
        let model = random::grid(rng, 6);
        let mut settings = Settings::new(SOURCE);
        settings.in_use = random::pick(rng, &[InUse::Held, InUse::Shortest]);
        settings.max_hops = (cfg!(part = "sets") && rng.bool()).then_some(10);
        let mut world = World::new(model.capacity(), 900, 20_000, settings, rng.fork());
        (0..model.nodes).for_each(|_| world.change(&Change::AddNode));
        model.edges.iter().for_each(|edge| world.change(&Change::AddEdge(edge.clone())));
        for _ in 0..6 {
            let least = random::pick(rng, &[700, 960, 975]);
            let slice = random::pick(rng, &[0, 0, 30, 300]);
            for (id, edge) in world.account().edges {
                let weight = edge.weight * rng.u32(least..1025) / 1000 + 1;
                world.change(&Change::Weights(id, weight, weight));
                world.work(slice);
            }
            assert_eq!(world.work(AMPLE), Progress::Done);
            world.check(Progress::Done);
        }
    });
}
