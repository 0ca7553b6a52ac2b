//! The label sweep, alone and beside conflict search.

use twinpath::{Error, Method, Objective, Rule};

use crate::support::Model;

fn refusal(model: &Model, rule: Rule, objective: Objective) -> Error {
    let mut query = model.query();
    query.method = Method::Labels;
    query.rule = rule;
    query.objective = objective;
    model.solve(&query).unwrap_err()
}

#[test]
#[cfg(not(part = "labels"))]
fn a_build_without_labels_says_so() {
    let model = Model::of_links(&[(0, 1, 1), (0, 1, 1)]);
    assert_eq!(refusal(&model, Rule::Node, Objective::MinMax), Error::LabelsNotBuilt);
}

#[cfg(part = "labels")]
mod sweep {
    use twinpath::{EdgeId, Element, Epsilon, NodeId, Query, Status};

    use super::*;
    use crate::support::{Truth, for_seeds, random};

    fn by_labels(model: &Model, ppm: u32) -> Query<'static> {
        let mut query = model.query();
        query.method = Method::Labels;
        query.epsilon = Epsilon::from_ppm(ppm);
        query
    }

    fn random_query(rng: &mut fastrand::Rng, model: &Model) -> Query<'static> {
        let mut query = by_labels(model, random::pick(rng, &[0, 0, 10_000, 200_000, 3_000_000]));
        query.rule = random::pick(rng, &[Rule::Node, Rule::Link]);
        query.objective =
            random::pick(rng, &[Objective::MinMax, Objective::MinMax, Objective::MinSum]);
        query
    }

    #[test]
    fn labels_conflict_search_and_enumeration_agree() {
        let mut swept = 0;
        let count = for_seeds(4000, |rng| {
            let model = random::acyclic(rng);
            let mut query = random_query(rng, &model);
            let truth = Truth::new(&model, &query);
            let result = model.solve_with(1 << 20, &query);
            truth.assert_proven(&result);
            if let Ok(outcome) = result {
                // A pair that overflows may be too hard to rank in 32 bits; no other needs help.
                let is_heavy = model.edges.iter().any(|edge| edge.weight > 1 << 28);
                assert!(outcome.branches <= 1 || is_heavy, "labels alone should settle {truth:?}");
                swept += u64::from(outcome.labels > 1);
            }
            query.method = Method::Conflict;
            truth.assert_proven(&model.solve(&query));
        });
        assert!(swept > count / 5, "only {swept} instances reached the sweep");
    }

    /// Links and arcs in any direction, often of no weight, and often dearer one way.
    #[test]
    fn on_networks_with_cycles_labels_agree_with_enumeration_in_any_store() {
        let mut swept = 0;
        let mut unaided = 0;
        let count = for_seeds(600, |rng| {
            let model = random::cyclic(rng, 9);
            let mut query = random_query(rng, &model);
            query.max_cost = (rng.u8(..8) == 0).then(|| random::cost_limit(rng, &model));
            let truth = Truth::new(&model, &query);
            let result = model.solve_with(1 << 20, &query);
            truth.assert_proven(&result);
            if let Some(outcome) = result.ok().filter(|outcome| outcome.labels > 0) {
                swept += 1;
                unaided += u64::from(outcome.branches <= 1);
            }
            truth.assert_proven(
                &model.solve_with(20 * model.nodes as usize + rng.usize(8..700), &query),
            );
        });
        assert!(swept > count / 8 && unaided > swept * 4 / 5, "{swept} swept, {unaided} unaided");
    }

    #[test]
    fn on_long_networks_with_cycles_labels_match_conflict_search() {
        for_seeds(300, |rng| {
            let model = random::cyclic(rng, 60);
            let mut query = random_query(rng, &model);
            query.objective = Objective::MinMax;
            let Ok(by_labels) = model.solve_with(random::pick(rng, &[3000, 1 << 20]), &query)
            else {
                return;
            };
            query.method = Method::Conflict;
            query.epsilon = Epsilon::EXACT;
            let optimum = model.solve(&query).unwrap().cost;
            assert!(by_labels.is_proven() && by_labels.cost.is_some() == optimum.is_some());
            assert!(by_labels.lower_bound <= optimum.unwrap_or(0) && optimum <= by_labels.cost);
        });
    }

    #[test]
    fn one_hyperarc_leaves_the_min_sum_bound_to_the_rest_of_the_network() {
        let mut model = random::grid(&mut fastrand::Rng::with_seed(1), 12);
        let mut query = model.query();
        query.objective = Objective::MinSum;
        let plain = model.solve(&query).unwrap();
        model.add(&[1, 130], 142, 3000);
        let mixed = model.solve(&query).unwrap();
        assert_eq!((mixed.cost, mixed.branches), (plain.cost, 0));
    }

    #[test]
    fn labels_respect_limits_exclusions_and_sharing() {
        for_seeds(3000, |rng| {
            let model = random::acyclic(rng);
            let excluded = [random::element(rng, &model)];
            let mut query = random_query(rng, &model);
            query.exclude = &excluded;
            query.allow_sharing = rng.bool();
            query.diagnose = rng.bool();
            query.max_cost = rng.bool().then(|| random::cost_limit(rng, &model));
            Truth::new(&model, &query).assert_proven(&model.solve(&query));
        });
    }

    #[test]
    fn a_tiny_store_never_makes_an_answer_wrong() {
        for_seeds(1000, |rng| {
            let model = random::acyclic(rng);
            let query = random_query(rng, &model);
            let truth = Truth::new(&model, &query);
            for _ in 0..8 {
                truth.assert_proven(
                    &model.solve_with(18 * model.nodes as usize + 8 + rng.usize(..1200), &query),
                );
            }
        });
    }

    #[test]
    fn labels_match_conflict_search_on_lanes_too_large_to_enumerate() {
        for_seeds(60, |rng| {
            let model = random::lanes(rng, 6, 3);
            let mut query = by_labels(&model, random::pick(rng, &[0, 2000, 30_000]));
            query.rule = random::pick(rng, &[Rule::Node, Rule::Link]);
            // The smaller store has no room for the table of finishes.
            let swept = [1 << 20, 2000].map(|spare| model.solve_with(spare, &query).unwrap());
            query.method = Method::Conflict;
            query.epsilon = Epsilon::EXACT;
            let optimum = model.solve(&query).unwrap().cost.unwrap();
            assert!(swept[0].branches <= 1);
            for outcome in swept {
                assert!(
                    outcome.is_proven()
                        && (outcome.lower_bound..=outcome.cost.unwrap()).contains(&optimum)
                );
            }
        });
    }

    #[test]
    fn labels_match_conflict_search_where_edges_skip_nodes_and_frontiers_meet() {
        for_seeds(1500, |rng| {
            let model = random::long_acyclic(rng);
            let mut query = by_labels(&model, 0);
            query.rule = random::pick(rng, &[Rule::Node, Rule::Link]);
            let swept = model.solve_with(1 << 20, &query).unwrap();
            query.method = Method::Conflict;
            let branched = model.solve(&query).unwrap();
            assert_eq!((swept.status, swept.cost), (branched.status, branched.cost));
            assert!(swept.is_proven() && swept.branches <= 1, "{swept:?}");
        });
    }

    /// A hyperarc that leads nowhere takes the min-sum bound away, and on a ladder no label
    /// dominates another. Only buckets can then keep the count below 2^rungs.
    #[test]
    fn buckets_merge_labels() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut model = random::ladder(&[(); 16].map(|()| rng.u32(1_000_000..2_000_000)));
        let mut query = by_labels(&model, 0);
        let spur = model.nodes;
        model.add(&[1, 2], spur, 1);
        let exact = model.solve_with(32 << 20, &query).unwrap();
        query.epsilon = Epsilon::from_ppm(50_000);
        let merged = model.solve_with(32 << 20, &query).unwrap();

        assert_eq!((exact.status, merged.status), (Status::Optimal, Status::WithinEpsilon));
        assert_eq!((exact.branches, merged.branches), (1, 1));
        assert!(merged.labels * 4 < exact.labels, "{} and {}", merged.labels, exact.labels);
        assert!(merged.lower_bound <= exact.lower_bound && exact.cost <= merged.cost);
    }

    #[test]
    fn dead_labels_are_reclaimed() {
        let model = random::lanes(&mut fastrand::Rng::with_seed(2), 40, 2);
        let outcome = model.solve_with(32 << 20, &by_labels(&model, 0)).unwrap();
        assert_eq!(outcome.status, Status::Optimal);
        let label_bytes = 36;
        let without = model.least_memory();
        let most_alive = (outcome.memory - without) as u64 / label_bytes;
        assert!(most_alive < outcome.labels * 3 / 4, "{most_alive} of {}", outcome.labels);
    }

    #[test]
    fn a_full_store_coarsens_and_still_improves_the_pair() {
        let model = random::lanes(&mut fastrand::Rng::with_seed(3), 40, 2);
        let mut query = by_labels(&model, 0);
        let optimum = model.solve_with(32 << 20, &query).unwrap().cost.unwrap();
        query.max_steps = 2_000_000;
        let squeezed = model.solve_with(40_000, &query).unwrap();
        assert_eq!(squeezed.status, Status::Unproven);
        assert!(
            squeezed.lower_bound <= optimum && squeezed.cost.unwrap() < optimum + optimum / 100
        );
    }

    /// The weights are made so that an even split exists.
    #[test]
    fn a_pair_is_evened_out_at_its_crossovers_when_the_store_is_too_small() {
        for_seeds(6, |rng| {
            let mut weights: Vec<_> = (0..29).map(|_| rng.u32(1..50_000)).collect();
            let [one, other] = [&weights[..14], &weights[14..]].map(|it| it.iter().sum::<u32>());
            weights.push(one.abs_diff(other));
            rng.shuffle(&mut weights);
            let mut rings = Model::default();
            for (at, &weight) in (0..).zip(&weights) {
                let from = 2 * at;
                let to = 2 * at + 2;
                for (tail, head, weight) in [(from, to, 7), (from, to - 1, weight), (to - 1, to, 7)]
                {
                    rings.add(&[tail], head, weight).back = Some(weight);
                }
            }
            for (model, rule, each) in
                [(random::ladder(&weights), Rule::Node, 0), (rings, Rule::Link, 210)]
            {
                let mut query = model.query();
                query.rule = rule;
                // A hit comes by chance, after about 400,000 steps on average.
                query.max_steps = 10_000_000;
                let outcome = model.solve_with(8000, &query).unwrap();
                let half = u64::from(one.max(other)) + each;
                assert_eq!((outcome.status, outcome.cost), (Status::Optimal, Some(half)));
            }
        });
    }

    #[test]
    fn evening_out_crosses_over_only_by_open_edges_that_lead_to_the_other_route() {
        for_seeds(30, |rng| {
            let mut model = random::ladder(&[(); 30].map(|()| rng.u32(1..50_000)));
            let mut query = by_labels(&model, 0);
            let spur = model.nodes;
            // Each edge gets a twin that leads nowhere, and so looks like half of a crossover.
            for edge in model.edges.clone() {
                model.add(&[edge.tails[0].0], spur, edge.weight);
            }
            rng.shuffle(&mut model.edges);
            for _ in 0..12 {
                model.down.push(Element::Edge(EdgeId(rng.u32(..model.edges.len() as u32))));
                rng.choice(&mut model.edges).unwrap().weight += 20_000;
            }
            query.max_steps = 300_000;
            let outcome = model.solve_with(8000, &query).unwrap();
            for route in &outcome.routes {
                assert!(route.edges.iter().all(|&it| !model.down.contains(&Element::Edge(it))));
                let mut at = query.source;
                for edge in route.edges.iter().map(|&it| model.edge(it)) {
                    assert_eq!(edge.tails, [std::mem::replace(&mut at, edge.head)]);
                }
                assert_eq!(route.cost, route.edges.iter().map(|&it| model.edge(it).weight).sum());
            }
        });
    }

    #[test]
    fn evening_out_leaves_conflict_search_its_turns() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut weights: Vec<_> = (0..37).map(|_| rng.u32(1..100_000)).collect();
        weights.extend([100_000_000; 3]);
        let model = random::ladder(&weights);
        let mut query = by_labels(&model, 0);
        query.max_steps = 5_000_000;
        assert_eq!(model.solve_with(8000, &query).unwrap().cost, Some(200_000_000));
    }

    #[test]
    fn auto_settles_what_conflict_search_alone_cannot() {
        let assert_only_auto_proves = |model: &Model, mut query: Query<'_>| {
            query.max_steps = 5_000_000;
            let proven = [Method::Auto, Method::Conflict].map(|method| {
                query.method = method;
                model.solve_with(8 << 20, &query).unwrap().is_proven()
            });
            assert_eq!(proven, [true, false]);
        };
        let lanes = random::lanes(&mut fastrand::Rng::with_seed(4), 40, 3);
        assert_only_auto_proves(&lanes, by_labels(&lanes, 100));

        let mut ladder = random::ladder(&[7; 31]);
        let query = by_labels(&ladder, 0);
        ladder.add(&[1, 2], ladder.nodes, 1);
        assert_only_auto_proves(&ladder, query);
    }

    #[test]
    fn the_memory_that_an_answer_reports_is_enough_to_repeat_it() {
        for_seeds(200, |rng| {
            let model = match rng.u8(..4) {
                0 => random::lanes(rng, 8, 3),
                1 => random::ladder(&[(); 14].map(|()| rng.u32(1..50_000))),
                _ => random::grid(rng, 6),
            };
            let query = by_labels(&model, 0);
            let least = model.least_memory();
            let spare = rng.usize(1000..40_000);
            let outcome = model.solve_with(spare, &query).unwrap();
            assert!(outcome.memory <= least + spare);
            assert_eq!(model.solve_with(outcome.memory - least, &query), Ok(outcome));
        });
    }

    #[test]
    fn labels_say_why_they_do_not_apply() {
        // Only 2, 3 and 4 are on the cycle, and the first pair is already optimal.
        let mut model = Model::default();
        for (tail, head) in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 2), (4, 5), (5, 6), (0, 6), (0, 6)]
        {
            model.add(&[tail], head, 1);
        }
        assert_eq!(model.solve(&by_labels(&model, 0)).unwrap().cost, Some(1));
        model.add(&[0, 1], 5, 9);
        assert!(matches!(
            refusal(&model, Rule::Node, Objective::MinMax),
            Error::LabelsCycle(NodeId(2..=4))
        ));
        assert_eq!(refusal(&model, Rule::LinkAndRisk, Objective::MinMax), Error::LabelsRule);
        assert_eq!(refusal(&model, Rule::Node, Objective::ShortestFirst), Error::LabelsObjective);
        assert_eq!(model.solve_with(0, &by_labels(&model, 0)), Err(Error::MemoryTooSmall));
    }
}
