//! Time slices, and searches for one sink after another.

use twinpath::{Capacity, Epsilon, Error, Method, NodeId, Progress, Query, Status};

use crate::support::{Model, Outcome, for_seeds, random};

/// The documented most that one slice runs over.
fn one_pass(model: &Model) -> u64 {
    let Capacity { nodes, edges, tails, risks, .. } = model.capacity();
    4 * u64::from(nodes + edges + tails + risks) + 64
}

fn assert_slicing_changes_nothing(rng: &mut fastrand::Rng, model: &Model, query: &Query<'_>) {
    let whole = model.solve(query);
    model.with(1 << 17, |network, solver| {
        let mut search = solver.start(network, query).unwrap();
        let mut done = 0;
        let mut progress = Progress::Paused;
        while progress == Progress::Paused {
            let budget = random::pick(rng, &[0, 1, 1, 7, 100]);
            progress = search.resume(budget).unwrap();
            let Ok(answer) = search.answer() else { break };
            let spent = answer.steps() - std::mem::replace(&mut done, answer.steps());
            assert!(
                spent <= budget + one_pass(model) && (budget > 0 || spent == 0),
                "{spent} for {budget}"
            );
        }
        assert_eq!(search.resume(u64::MAX), Ok(Progress::Done));
        assert_eq!(search.answer().map(Outcome::from), whole);
    });
}

#[test]
fn slices_are_short_and_give_the_same_answer() {
    for_seeds(2000, |rng| {
        let model = random::network(rng);
        let query = random::query(rng, &model);
        assert_slicing_changes_nothing(rng, &model, &query);
    });
}

#[test]
fn slices_stay_short_in_long_searches_of_every_method() {
    let methods = [Method::Auto, Method::Conflict, Method::Labels];
    for_seeds(30, |rng| {
        let mut model = random::lanes(rng, 10, 4);
        let mut query = model.query();
        if rng.bool() {
            model.add(&[1, 2, 3], 9, 1);
        }
        query.method = random::pick(rng, &methods[..2 + usize::from(cfg!(part = "labels"))]);
        query.max_steps = 300_000;
        query.epsilon = Epsilon::from_ppm(rng.u32(..1000));
        assert_slicing_changes_nothing(rng, &model, &query);
    });
}

#[test]
fn an_abandoned_search_leaves_nothing_behind() {
    for_seeds(500, |rng| {
        let model = random::network(rng);
        let queries = [random::query(rng, &model), random::query(rng, &model)];
        let after = model.with(1 << 17, |network, solver| {
            solver.start(network, &queries[0]).unwrap().resume(rng.u64(..300)).unwrap();
            solver.solve(network, &queries[1]).map(Outcome::from)
        });
        assert_eq!(after, model.solve(&queries[1]));
    });
}

#[test]
fn retargeting_gives_the_routes_of_a_new_search() {
    for_seeds(1500, |rng| {
        let model = random::network(rng);
        let excluded = [random::element(rng, &model)];
        let mut query = random::query(rng, &model);
        query.exclude = &excluded[..rng.usize(..2)];
        model.with(1 << 17, |network, solver| {
            let mut search = solver.start(network, &query).unwrap();
            for sink in (1..model.nodes).map(NodeId) {
                // The search before it may be finished, paused or not even begun.
                search.resume(random::pick(rng, &[0, 40, u64::MAX])).unwrap();
                search.retarget(sink).unwrap();
                if rng.u8(..4) > 0 {
                    search.resume(u64::MAX).unwrap();
                    query.sink = sink;
                    let uncounted = |outcome| Outcome {
                        steps: 0,
                        labels: 0,
                        branches: 0,
                        memory: 0,
                        ..outcome
                    };
                    assert_eq!(
                        search.answer().map(Outcome::from).map(uncounted),
                        model.solve(&query).map(uncounted)
                    );
                }
            }
        });
    });
}

#[test]
fn retargeting_saves_steps() {
    let model = random::grid(&mut fastrand::Rng::with_seed(1), 8);
    let mut query = model.query();
    let mut fresh = 0;
    let mut reused = 0;
    model.with(0, |network, solver| {
        let mut search = solver.start(network, &query).unwrap();
        for sink in (1..model.nodes).map(NodeId) {
            query.sink = sink;
            fresh += model.solve(&query).unwrap().steps;
            search.retarget(sink).unwrap();
            search.resume(u64::MAX).unwrap();
            reused += search.answer().unwrap().steps();
        }
    });
    assert!(reused + 100 * 63 < fresh, "{reused} and {fresh}");
}

#[test]
fn a_refused_sink_leaves_the_search_as_it_was() {
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 2)]);
    model.with(0, |network, solver| {
        let mut search = solver.start(network, &model.query()).unwrap();
        search.resume(u64::MAX).unwrap();
        assert_eq!(search.retarget(NodeId(0)), Err(Error::SameEnds));
        assert_eq!(search.retarget(NodeId(2)), Err(Error::UnknownNode));
        assert_eq!(search.answer().unwrap().status(), Status::Optimal);
    });
}
