//! Answers agree with enumeration.

use std::collections::HashSet;

use twinpath::{Epsilon, Error, NodeId, Objective, Query, Route, Status};

use crate::support::{Model, Truth, for_seeds, random};

fn agrees(count: u64, vary: impl Fn(&mut fastrand::Rng, &Model, &mut Query<'_>)) {
    for_seeds(count, |rng| {
        let model = random::network(rng);
        let mut query = model.query();
        query.rule = random::pick(rng, &random::RULES);
        vary(rng, &model, &mut query);
        Truth::new(&model, &query).assert_proven(&model.solve(&query));
    });
}

#[test]
fn min_max_is_exact_under_every_rule() {
    agrees(4000, |_, _, _| {});
}

#[test]
fn min_sum_is_exact() {
    agrees(3000, |_, _, query| query.objective = Objective::MinSum);
}

#[test]
fn shortest_first_finds_the_best_partner_of_any_shortest_route() {
    agrees(3000, |_, _, query| query.objective = Objective::ShortestFirst);
}

#[test]
fn epsilon_bounds_the_cost() {
    agrees(3000, |rng, _, query| {
        query.epsilon = Epsilon::from_ppm(random::pick(rng, &[1, 50_000, 500_000, u32::MAX]))
    });
}

#[test]
fn sharing_is_minimised_before_the_objective() {
    agrees(6000, |rng, _, query| {
        query.allow_sharing = true;
        query.objective = random::pick(rng, &random::OBJECTIVES);
    });
}

#[test]
fn a_cost_limit_holds_for_each_route() {
    agrees(4000, |rng, model, query| {
        query.max_cost = Some(random::cost_limit(rng, model));
        query.objective = random::pick(rng, &random::OBJECTIVES);
        query.allow_sharing = rng.bool();
    });
}

#[test]
fn all_options_combine_with_exclusions() {
    let mut seen = HashSet::new();
    for_seeds(8000, |rng| {
        let model = random::network(rng);
        let excluded: Vec<_> = (0..rng.u8(..3)).map(|_| random::element(rng, &model)).collect();
        let mut query = random::query(rng, &model);
        query.exclude = &excluded;
        let result = model.solve(&query);
        Truth::new(&model, &query).assert_proven(&result);
        seen.insert(result.ok().map(|outcome| outcome.status));
    });
    assert_eq!(
        seen.len(),
        5,
        "the instances should reach every proven status, and overflow: {seen:?}"
    );
}

#[test]
fn a_route_may_cost_the_maximum_but_no_more() {
    let solve = |last| {
        let model =
            Model::of_links(&[(0, 2, Route::MAX_COST), (0, 1, Route::MAX_COST - 1), (1, 2, last)]);
        let mut query = model.query();
        query.objective = Objective::MinSum;
        model.solve(&query).map(|outcome| outcome.cost)
    };
    assert_eq!(solve(1), Ok(Some(2 * u64::from(Route::MAX_COST))));
    assert_eq!(solve(2), Err(Error::Overflow));
}

#[test]
fn epsilon_is_no_excuse_for_an_overflow() {
    // The min-sum pair has a route that overflows, and is within epsilon of the one that does not.
    let half = 1 << 31;
    let most = Route::MAX_COST;
    let model = Model::of_links(&[
        (0, 1, 0),
        (1, 2, 0),
        (2, 3, 0),
        (0, 2, most),
        (1, 3, most),
        (0, 4, half),
        (4, 3, half),
    ]);
    let mut query = model.query();
    query.sink = NodeId(3);
    query.epsilon = Epsilon::from_ppm(1_000_000);
    assert_eq!(model.solve(&query).unwrap().cost, Some(most.into()));
}

/// Two lanes, on which it is dear to arrive at node 3 or 5. Every pair has the same total, but one
/// route may pay twice.
#[test]
fn a_total_that_overflows_one_route_is_split_so_that_it_does_not() {
    const DEAR: u32 = 3_000_000_000;
    for_seeds(40, |rng| {
        let mut arcs = vec![(0, 1), (0, 2), (5, 7), (6, 7)];
        arcs.extend(
            [1, 3]
                .into_iter()
                .flat_map(|at| [(at, at + 2), (at, at + 3), (at + 1, at + 2), (at + 1, at + 3)]),
        );
        rng.shuffle(&mut arcs);
        let mut model = Model::default();
        for (tail, head) in arcs {
            model.add(&[tail], head, if head == 3 || head == 5 { DEAR } else { 0 });
        }
        let mut query = model.query();
        query.objective = Objective::MinSum;
        let outcome = model.solve(&query).unwrap();
        assert!(
            outcome.status == Status::Optimal && outcome.routes.iter().all(|it| it.cost == DEAR)
        );
    });
}

#[test]
fn a_hyperarc_costs_its_longest_branch() {
    let mut model = Model::default();
    for (tails, head, weight) in
        [(&[0][..], 1, 5), (&[1], 2, 1), (&[1], 3, 2), (&[2, 3], 4, 1), (&[0], 4, 2)]
    {
        model.add(tails, head, weight);
    }
    let outcome = model.solve(&model.query()).unwrap();
    assert_eq!((outcome.status, outcome.cost), (Status::Optimal, Some(8)));
}

#[test]
fn every_objective_is_exact_on_grids_full_of_ties() {
    for_seeds(500, |rng| {
        let mut model = random::grid(rng, 4);
        for edge in &mut model.edges {
            edge.weight = random::pick(rng, &[0, 1, 1, 2, 5]);
            edge.back = (rng.u8(..3) == 0).then_some(edge.weight);
        }
        let mut query = model.query();
        query.rule = random::pick(rng, &random::RULES[..2]);
        query.allow_sharing = rng.bool();
        for objective in random::OBJECTIVES {
            query.objective = objective;
            Truth::new(&model, &query).assert_proven(&model.solve(&query));
        }
    });
}

#[test]
fn sharing_that_a_cost_limit_forces_may_cost_less_than_any_disjoint_pair() {
    for_seeds(300, |rng| {
        let mut model = Model::of_links(&[(0, 4, 1000)]);
        for hop in [0, 0, 1, 1, 2, 2, 3, 3] {
            model.add(&[hop], hop + 1, rng.u32(1..30));
        }
        let mut query = model.query();
        query.max_cost = Some(500);
        query.allow_sharing = true;
        let truth = Truth::new(&model, &query);
        truth.assert_proven(&model.solve(&query));
        // Nor may the bound on disjoint pairs be reported on the way there.
        query.max_steps = rng.u64(..200);
        truth.assert_true(&model.solve(&query));
    });
}
