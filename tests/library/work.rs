//! The searches stay as economical as they are. Steps are exact, so this needs no clock.

use fastrand::Rng;
use twinpath::{Method, Objective, Query};

use crate::support::{Model, random};

/// The steps that ten instances take must stay near `expected`: more is a regression, and far
/// fewer means that work goes uncounted, or that the figure is due to be lowered.
fn assert_steps(expected: u64, make: impl Fn(&mut Rng) -> Model, vary: impl Fn(&mut Query<'_>)) {
    let solve = |seed| {
        let model = make(&mut Rng::with_seed(seed));
        let mut query = model.query();
        query.max_steps = 2 * expected;
        vary(&mut query);
        model.solve_with(4 << 20, &query).unwrap().steps
    };
    let steps: u64 = (0..10).map(solve).sum();
    assert!(
        (expected * 9 / 10..expected * 21 / 20).contains(&steps),
        "{steps} steps, expected {expected}"
    );
}

#[test]
fn min_max_on_a_grid_takes_few_passes() {
    assert_steps(
        if cfg!(part = "labels") { 106_700 } else { 88_600 },
        |rng| random::grid(rng, 8),
        |_| {},
    );
}

#[test]
fn min_sum_on_a_grid_takes_two() {
    assert_steps(11_200, |rng| random::grid(rng, 12), |query| query.objective = Objective::MinSum);
}

#[test]
fn conflict_search_chooses_its_branches_well() {
    let expected = if cfg!(part = "labels") { [361_300, 400_000] } else { [833_000, 750_600] };
    for (expected, objective) in expected.into_iter().zip([Objective::MinMax, Objective::MinSum]) {
        let vary = |query: &mut Query<'_>| {
            (query.method, query.objective, query.allow_sharing) =
                (Method::Conflict, objective, true)
        };
        assert_steps(expected, |rng| random::hypergraph(rng, 70), vary);
    }
}

#[test]
fn a_diagnosis_takes_steps_only_if_it_is_wanted_and_there_is_no_pair() {
    let steps = |links: &[_]| {
        let model = Model::of_links(links);
        let mut query = model.query();
        [false, true].map(|diagnose| {
            query.diagnose = diagnose;
            model.solve(&query).unwrap().steps
        })
    };
    let [ring, diagnosed_ring] = steps(&[(0, 1, 1), (1, 2, 1), (0, 2, 1)]);
    let [chain, diagnosed_chain] = steps(&[(0, 1, 1), (1, 2, 1)]);
    assert!(ring == diagnosed_ring && chain < diagnosed_chain);
}

#[test]
#[cfg(part = "labels")]
fn labels_take_a_small_share_of_the_work_on_a_wide_hypergraph() {
    assert_steps(371_700, |rng| random::hypergraph(rng, 70), |query| query.allow_sharing = true);
}

#[test]
#[cfg(part = "labels")]
fn labels_keep_their_share_on_a_narrow_hypergraph() {
    let make = |rng: &mut Rng| {
        let mut model = random::ladder(&(0..10).map(|_| rng.u32(1000..9000)).collect::<Vec<_>>());
        model.add(&[1, 2], 3, 500);
        model
    };
    assert_steps(100_000_000, make, |_| {});
}

#[test]
#[cfg(part = "labels")]
fn dominance_and_bounds_keep_label_sets_small() {
    for (expected, method, ppm) in
        [(38_100, Method::Labels, 0), (33_600, Method::Labels, 3000), (80_400, Method::Auto, 0)]
    {
        let vary = |query: &mut Query<'_>| {
            (query.method, query.epsilon) = (method, twinpath::Epsilon::from_ppm(ppm))
        };
        assert_steps(expected, |rng| random::lanes(rng, 12, 3), vary);
    }
    assert_steps(48_700, |rng| random::hypergraph(rng, 20), |query| query.method = Method::Labels);
}

#[test]
#[cfg(part = "labels")]
fn a_sweep_that_fills_its_store_is_repeated_with_coarser_buckets() {
    let model = random::lanes(&mut Rng::with_seed(3), 40, 2);
    let mut query = model.query();
    query.method = Method::Labels;
    query.max_steps = 2_000_000;
    let outcome = model.solve_with(40_000, &query).unwrap();
    query.method = Method::Conflict;
    let unaided = model.solve_with(0, &query).unwrap();
    // The store holds about a thousand, so this takes several sweeps.
    assert!((4_700..5_700).contains(&outcome.labels), "{} labels", outcome.labels);
    assert!(outcome.lower_bound >= unaided.lower_bound && outcome.cost < unaided.cost);
}
