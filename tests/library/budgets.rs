//! Every step budget and every buffer size gives a true status or a clear error.

use twinpath::{Error, Method, Network, Progress, Rule, Solver, Status};

use crate::support::{Model, Outcome, Truth, for_seeds, random};

fn instance(rng: &mut fastrand::Rng) -> (Model, twinpath::Query<'static>) {
    if cfg!(part = "labels") && rng.u8(..3) == 0 {
        let model = random::acyclic(rng);
        let mut query = model.query();
        query.method = Method::Labels;
        return (model, query);
    }
    let model = random::network(rng);
    let query = random::query(rng, &model);
    (model, query)
}

#[test]
fn every_budget_is_truthful_and_more_steps_never_give_a_worse_pair() {
    let mut unproven = 0;
    let count = for_seeds(600, |rng| {
        let (model, mut query) = instance(rng);
        let truth = Truth::new(&model, &query);
        let Ok(complete) = model.solve(&query) else { return };
        // Too dear a pair cannot be shown, though it may share less than one that was.
        let can_overflow = truth.routes.iter().any(|route| route.cost >= u32::MAX.into());
        let mut best = (usize::MAX, u64::MAX);
        model.with(1 << 17, |network, solver| {
            for budget in 0..=complete.steps {
                query.max_steps = budget;
                let result = solver.solve(network, &query).map(Outcome::from);
                truth.assert_true(&result);
                let outcome = result.unwrap();
                let rank = outcome
                    .cost
                    .map_or((usize::MAX, u64::MAX), |cost| (outcome.shared.len(), cost));
                assert!(
                    rank <= best || can_overflow,
                    "{rank:?} after {best:?} with {budget} steps"
                );
                best = rank;
                unproven += u64::from(outcome.status == Status::Unproven);
                assert!(budget > 0 || outcome.status == Status::Unknown);
                assert!(budget < complete.steps || outcome == complete);
            }
        });
    });
    assert!(unproven > count);
}

#[test]
fn a_bound_found_while_sharing_less_is_not_claimed_for_pairs_that_share_more() {
    for_seeds(6000, |rng| {
        let model = random::network(rng);
        let mut query = random::query(rng, &model);
        query.allow_sharing = true;
        let truth = Truth::new(&model, &query);
        model.with(0, |network, solver| {
            let mut search = solver.start(network, &query).unwrap();
            while search.resume(1) == Ok(Progress::Paused) {
                truth.assert_true(&search.answer().map(Outcome::from));
            }
        });
    });
}

#[test]
fn a_search_is_done_as_soon_as_its_budget_is_spent() {
    let model = random::grid(&mut fastrand::Rng::with_seed(1), 4);
    let mut query = model.query();
    model.with(0, |network, solver| {
        for budget in 0..solver.solve(network, &query).unwrap().steps() {
            query.max_steps = budget;
            assert_eq!(solver.start(network, &query).unwrap().resume(budget), Ok(Progress::Done));
        }
    });
}

#[test]
fn without_any_pair_yet_the_min_sum_bound_is_reported() {
    // Each of three stages has a free way and a dear one. The min-sum pair shares a risk group.
    let mut model = Model::of_links(&[
        (0, 1, 0),
        (0, 1, 8),
        (1, 2, 0),
        (1, 2, 8),
        (2, 3, 0),
        (2, 3, 4),
        (0, 3, 30),
    ]);
    model.edges[0].risks = vec![7];
    model.edges[1].risks = vec![7];
    let mut query = model.query();
    query.rule = Rule::LinkAndRisk;
    let bound_while_unknown = |budget| {
        query.max_steps = budget;
        let outcome = model.solve(&query).unwrap();
        (outcome.status == Status::Unknown).then_some(outcome.lower_bound)
    };
    assert!((0..).map_while(bound_while_unknown).any(|bound| bound == 10));
}

#[test]
fn the_min_sum_pair_is_proven_at_once_if_one_detour_accounts_for_all_its_excess() {
    let model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 5), (2, 3, 6), (0, 3, 12)]);
    let outcome = model.solve(&model.query()).unwrap();
    assert_eq!((outcome.status, outcome.cost, outcome.branches), (Status::Optimal, Some(11), 0));
}

#[test]
fn every_workspace_size_is_refused_or_proves_the_answer() {
    for_seeds(60, |rng| {
        let (model, query) = instance(rng);
        let truth = Truth::new(&model, &query);
        let needed = Solver::memory_size(model.capacity());
        let for_order =
            if query.method == Method::Labels { 18 * model.nodes as usize + 8 } else { 0 };
        model.with(0, |network, _| {
            let mut memory = vec![0x5a; needed + 1500];
            for size in 0..memory.len() {
                match Solver::new(&mut memory[..size]).solve(network, &query).map(Outcome::from) {
                    Err(Error::MemoryTooSmall) => assert!(size < needed + for_order),
                    result => {
                        assert!(size >= needed);
                        truth.assert_proven(&result);
                    }
                }
            }
        });
    });
}

#[test]
fn every_network_buffer_below_the_stated_size_is_refused() {
    for_seeds(20, |rng| {
        let capacity = random::network(rng).capacity();
        let mut memory = vec![0; Network::memory_size(capacity)];
        for size in 0..memory.len() {
            assert_eq!(
                Network::new(&mut memory[..size], capacity).unwrap_err(),
                Error::MemoryTooSmall
            );
        }
        assert_eq!(Network::new(&mut memory, capacity).unwrap().capacity(), capacity);
    });
}

#[test]
fn the_lower_bound_rises_while_the_search_runs() {
    let model = random::hypergraph(&mut fastrand::Rng::with_seed(1), 40);
    model.with(0, |network, solver| {
        let mut search = solver.start(network, &model.query()).unwrap();
        let mut bounds = vec![];
        while search.resume(1) == Ok(Progress::Paused) {
            bounds.push(search.answer().unwrap().lower_bound());
        }
        bounds.dedup();
        // Nothing, the shortest route, at least one bound from the search, and the optimum.
        assert!(bounds.is_sorted() && bounds.len() >= 4, "{bounds:?}");
    });
}

#[test]
fn with_sharing_a_pair_is_at_hand_two_passes_after_a_route_would_be() {
    let model = random::hypergraph(&mut fastrand::Rng::with_seed(1), 40);
    model.with(0, |network, solver| {
        let mut query = model.query();
        query.routes = 1;
        let for_a_route = solver.solve(network, &query).unwrap().steps();
        query.routes = 2;
        query.allow_sharing = true;
        query.max_steps = 2 * for_a_route + 500;
        assert_eq!(solver.solve(network, &query).unwrap().status(), Status::Unproven);
    });
}
