//! In an acyclic hypergraph, conflict search repairs its costs if it has spare memory, and else makes passes.

use fastrand::Rng;
use twinpath::{Epsilon, Method, NodeId, Query, Rule};

use crate::support::{Model, Outcome, for_seeds, random};

const SPARE: usize = 1 << 14;

/// Too large to enumerate. It has wide hyperarcs, links at its ends, and now and then a cycle.
fn hypergraph(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    let nodes = rng.u32(8..30);
    let heaviest = random::pick(rng, &[2, 1000, 1 << 29]);
    for head in (1..nodes).flat_map(|head| [head; 4]) {
        let count = random::pick(rng, &[1, 1, 1, 2, 2, 3, 6]);
        let tails: Vec<_> = (0..count).map(|_| rng.u32(head.saturating_sub(9)..head)).collect();
        let is_link = count == 1 && (tails == [0] || head == nodes - 1 || rng.u8(..200) == 0);
        let weight = rng.u32(..=heaviest);
        let edge = model.add(&tails, head, weight);
        edge.back = is_link.then_some(weight);
        edge.risks = Vec::from_iter((rng.u8(..20) == 0).then(|| random::risk(rng)));
    }
    model.add(&[rng.u32(1..nodes - 1)], 0, 1).back = Some(1);
    model.no_transit.push(NodeId(rng.u32(..nodes)));
    model
}

fn by_conflict_search(model: &Model) -> Query<'static> {
    let mut query = model.query();
    query.method = Method::Conflict;
    query
}

#[test]
fn repairs_prove_what_passes_do() {
    let mut repaired = 0;
    let count = for_seeds(400, |rng| {
        let model = hypergraph(rng);
        let excluded = [random::element(rng, &model)];
        let mut query = random::query(rng, &model);
        query.method = Method::Conflict;
        query.epsilon = Epsilon::EXACT;
        query.exclude = &excluded;
        let [by_passes, by_repairs] = [0, SPARE].map(|spare| model.solve_with(spare, &query));
        let proof = |it: Outcome| (it.status, it.cost, it.shared_count, it.cuts);
        assert_eq!(by_repairs.clone().map(proof), by_passes.map(proof));
        if let Ok(outcome) = by_repairs {
            let used = outcome.memory - model.least_memory();
            repaired += u64::from(used > 0);
            assert_eq!(model.solve_with(used, &query), Ok(outcome));
        }
    });
    assert!(5 * repaired > count, "{repaired} of {count}");
}

#[test]
fn repairs_take_under_half_the_steps_of_passes() {
    let steps = |spare| {
        let solve = |seed| {
            let model = random::hypergraph(&mut Rng::with_seed(seed), 70);
            let mut query = by_conflict_search(&model);
            query.rule = [Rule::Node, Rule::Link][seed as usize % 2];
            model.solve_with(spare, &query).unwrap().steps
        };
        (0..10).map(solve).sum::<u64>()
    };
    let [by_passes, by_repairs] = [0, SPARE].map(steps);
    assert!(2 * by_repairs < by_passes, "{by_repairs} and {by_passes}");
}

#[test]
fn repairs_and_labels_share_the_spare_memory_whatever_its_size() {
    let model = random::hypergraph(&mut Rng::with_seed(1), 60);
    let optimum = model.solve_with(0, &by_conflict_search(&model)).unwrap().cost;
    for spare in (0..SPARE).step_by(520) {
        let outcome = model.solve_with(spare, &model.query()).unwrap();
        assert_eq!(outcome.cost, optimum);
        assert_eq!(
            model.solve_with(outcome.memory - model.least_memory(), &model.query()),
            Ok(outcome)
        );
    }
}
