//! More routes, other ends, hop limits and kept routes, in every combination, against enumeration.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::{
    EdgeId, Element, Ends, Error, Fault, Method, NodeId, Objective, Progress, Query, Route, Rule,
    Solver, Status,
};

use crate::support::judge::TrueRoute;
use crate::support::{Model, Outcome, Truth, for_seeds, random};

/// Every route between each route's ends.
struct Judge<'a> {
    query: Query<'a>,
    ends: Vec<Ends>,
    truths: Vec<Truth<'a>>,
}

impl<'a> Judge<'a> {
    fn new(model: &'a Model, query: &Query<'a>) -> Self {
        let common = Ends { source: query.source, sink: query.sink };
        let ends: Vec<_> = (0..query.routes as usize)
            .map(|at| query.ends.get(at).copied().unwrap_or(common))
            .collect();
        let truth = |ends: &Ends| {
            let mut single = *query;
            single.source = ends.source;
            single.sink = ends.sink;
            single.routes = 1;
            Truth::new(model, &single)
        };
        Self { query: *query, truths: ends.iter().map(truth).collect(), ends }
    }

    fn choices(&self, route: usize) -> Vec<&TrueRoute> {
        let Query { keep, max_cost, max_hops, .. } = self.query;
        let is_allowed = |it: &&TrueRoute| match route == 0 && !keep.is_empty() {
            true => it.edges == keep.iter().copied().collect(),
            false => {
                max_cost.is_none_or(|most| it.cost <= most.into())
                    && max_hops.is_none_or(|most| it.edges.len() <= most as usize)
            }
        };
        self.truths[route].routes.iter().filter(is_allowed).collect()
    }

    /// How many users each shared element has after its first.
    fn shared(&self, set: &[&TrueRoute]) -> BTreeMap<Element, usize> {
        let ends: BTreeSet<_> =
            self.ends.iter().flat_map(|it| [it.source, it.sink]).map(Element::Node).collect();
        let mut users = BTreeMap::new();
        for &element in set.iter().flat_map(|route| &route.occupies).chain(&ends) {
            users.entry(element).and_modify(|extra| *extra += 1).or_insert(0);
        }
        users.retain(|_, extra| *extra > 0);
        users
    }

    /// What a set shares and costs, and whether it overflows, if the query allows it.
    fn rank(&self, set: &[&TrueRoute]) -> Option<(usize, u64, bool)> {
        let is_first_shortest = self.query.objective == Objective::ShortestFirst
            && self.query.keep.is_empty()
            && set.len() > 1;
        if is_first_shortest && self.choices(0).iter().any(|other| other.cost < set[0].cost) {
            return None;
        }
        let costs = set
            .iter()
            .skip(usize::from(is_first_shortest || !self.query.keep.is_empty()))
            .map(|route| route.cost);
        let cost =
            if self.query.objective == Objective::MinSum { costs.sum() } else { costs.max()? };
        let shared = self.shared(set).values().sum();
        let overflows = set.iter().any(|it| it.cost > Route::MAX_COST.into());
        (shared == 0 || self.query.allow_sharing).then_some((shared, cost, overflows))
    }

    fn sets(&self) -> usize {
        (0..self.ends.len()).fold(1, |count, route| count.saturating_mul(self.choices(route).len()))
    }

    fn optimum(&self) -> Option<(usize, u64, bool)> {
        let choices: Vec<_> = (0..self.ends.len()).map(|route| self.choices(route)).collect();
        let set = |mut number: usize| {
            let digit = |it: &Vec<_>| {
                let route = it[number % it.len()];
                number /= it.len();
                route
            };
            choices.iter().map(digit).collect::<Vec<&TrueRoute>>()
        };
        (0..self.sets()).filter_map(|number| self.rank(&set(number))).min()
    }

    /// Returns whether the answer is proven.
    fn check(&self, result: &Result<Outcome, Error>) -> bool {
        let optimum = self.optimum();
        let Ok(outcome) = result else {
            assert!(
                *result == Err(Error::Overflow) && optimum.is_some_and(|it| it.2),
                "{result:?}"
            );
            return true;
        };
        assert!(optimum.is_none_or(|it| outcome.lower_bound <= it.1), "{outcome:?} {optimum:?}");
        let is_reachable = self.truths.iter().all(|truth| !truth.routes.is_empty());
        if let Some(cuts) = outcome.cuts.as_ref().filter(|_| is_reachable) {
            let all = self
                .truths
                .iter()
                .flat_map(|truth| &truth.routes)
                .map(|route| route.occupies.clone());
            assert_eq!(Some(cuts), all.reduce(|all, next| &all & &next).as_ref());
        }
        match outcome.status {
            Status::Unknown => return false,
            Status::Unreachable => assert!(!is_reachable),
            Status::NoPair => assert!(is_reachable && optimum.is_none(), "{optimum:?}"),
            _ => self.check_routes(outcome, optimum.unwrap()),
        }
        outcome.is_proven()
    }

    fn check_routes(&self, outcome: &Outcome, optimum: (usize, u64, bool)) {
        let set: Vec<_> = outcome
            .routes
            .iter()
            .zip(&self.truths)
            .map(|(found, truth)| truth.identify(found).unwrap())
            .collect();
        assert_eq!(set.len(), self.ends.len());
        for (at, route) in set.iter().enumerate() {
            assert!(
                self.choices(at).iter().any(|it| it.edges == route.edges),
                "route {at} breaks a limit"
            );
        }
        if self.ends.iter().all(|&it| it == self.ends[0]) {
            assert!(
                set[usize::from(!self.query.keep.is_empty())..]
                    .is_sorted_by_key(|route| route.cost)
            );
        }
        let (shared, cost, _) = self.rank(&set).unwrap();
        assert_eq!((outcome.shared_count as usize, outcome.cost), (shared, Some(cost)));
        assert_eq!(BTreeSet::from_iter(&outcome.shared), self.shared(&set).keys().collect());
        if outcome.is_proven() {
            let ppm = if outcome.status == Status::Optimal { 0 } else { self.query.epsilon.ppm() };
            assert_eq!(shared, optimum.0);
            assert!(
                u128::from(cost) * 1_000_000
                    <= u128::from(outcome.lower_bound) * (1_000_000 + u128::from(ppm))
            );
        }
    }
}

/// Runs `test` on random queries that are small enough to enumerate, and counts them.
fn for_queries(count: u64, mut test: impl FnMut(&mut Rng, &Model, &Judge<'_>)) {
    let mut judged = 0;
    let tried = for_seeds(count, |rng| {
        let model = random::network(rng);
        let mut query = random::query(rng, &model);
        let excluded = [random::element(rng, &model)];
        query.exclude = &excluded[..usize::from(rng.u8(..8) == 0)];
        query.routes = random::pick(rng, &[1, 2, 2, 2, 3, 3, 4, 8]);
        let mut end =
            |usual: NodeId| if rng.u8(..3) == 0 { NodeId(rng.u32(..model.nodes)) } else { usual };
        let ends: Vec<_> = (0..query.routes)
            .map(|_| Ends { source: end(query.source), sink: end(query.sink) })
            .collect();
        if rng.u8(..3) == 0 && ends.iter().all(|it| it.source != it.sink) {
            query.ends = &ends;
        }
        if rng.u8(..3) == 0 && model.capacity().tails == 0 {
            query.max_hops = Some(rng.u32(..6));
        }
        let firsts = &Judge::new(&model, &query).truths[0].routes;
        let mut keep: Vec<_> =
            rng.choice(firsts).iter().flat_map(|route| route.edges.clone()).collect();
        rng.shuffle(&mut keep);
        if rng.u8(..3) == 0 && query.routes > 1 {
            query.keep = &keep;
        }
        let judge = Judge::new(&model, &query);
        if judge.sets() <= 3000 {
            judged += 1;
            let _blame = Blame(&model, &query);
            test(rng, &model, &judge);
        }
    });
    assert!(judged * 2 > tried, "only {judged} of {tried} were judged");
}

struct Blame<'a>(&'a Model, &'a Query<'a>);

impl Drop for Blame<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{:?}\n{:?}", self.1, self.0);
        }
    }
}

/// With no more memory than a set of that size is promised to need.
fn spare(model: &Model, query: &Query<'_>) -> usize {
    Solver::memory_size_for_set(model.capacity(), query.routes)
        - Solver::memory_size(model.capacity())
}

#[test]
fn every_combination_of_options_is_exact() {
    for_queries(3000, |_, model, judge| {
        assert!(judge.check(&model.solve_with(spare(model, &judge.query), &judge.query)));
    });
}

#[test]
fn every_budget_is_truthful_and_slices_change_nothing() {
    for_queries(2500, |rng, model, judge| {
        let mut query = judge.query;
        query.max_steps = rng.u64(..600);
        let whole = model.solve(&query);
        judge.check(&whole);
        model.with(1 << 17, |network, solver| {
            let mut search = solver.start(network, &query).unwrap();
            while search.resume(rng.u64(..9)).unwrap() == Progress::Paused {}
            assert_eq!(search.answer().map(Outcome::from), whole);
        });
    });
}

#[test]
fn verify_finds_just_what_a_set_shares_and_which_routes_are_too_long() {
    for_queries(2500, |rng, model, judge| {
        let Some(set) =
            judge.truths.iter().map(|truth| rng.choice(&truth.routes)).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let lists: Vec<Vec<_>> =
            set.iter().map(|route| route.edges.iter().copied().collect()).collect();
        let lists = lists.iter().map(Vec::as_slice).collect::<Vec<_>>();
        let query = judge.query;
        let mut faults = vec![];
        model
            .with(spare(model, &query), |network, solver| {
                solver.verify(network, &query, &lists, |it| faults.push(it))
            })
            .unwrap();
        let limited = usize::from(!query.keep.is_empty())..set.len();
        let too_long = limited.filter(|&route| {
            query.max_hops.is_some_and(|most| set[route].edges.len() > most as usize)
        });
        let expected: Vec<_> = too_long
            .map(|route| Fault::TooLong { route })
            .chain(judge.shared(&set).into_keys().map(Fault::Shared))
            .collect();
        faults.retain(|fault| !matches!(fault, Fault::TooDear { .. }));
        assert!(
            faults.len() == expected.len() && faults.iter().all(|it| expected.contains(it)),
            "{faults:?} {expected:?}"
        );
    });
}

/// The networks are sparse, so that later routes must often undo parts of earlier ones.
fn compare_a_flow_with_conflict_search(rng: &mut Rng) {
    let mut model = Model::default();
    let heaviest = random::pick(rng, &[1, 2, 50, 50]);
    for _ in 0..rng.u32(22..45) {
        let weight = rng.u32(..heaviest);
        model.add(&[rng.u32(..9)], rng.u32(..9), weight).back =
            rng.bool().then_some(weight + rng.u32(..2));
    }
    model.add(&[0], 8, 60);
    model.no_transit.extend(rng.bool().then_some(NodeId(rng.u32(..9))));
    let mut query = model.query();
    query.routes = rng.u32(3..=4);
    query.objective = Objective::MinSum;
    query.rule = random::pick(rng, &[Rule::Node, Rule::Link]);
    // With one end in common, any flow can be parted into the routes that were asked for.
    let has_one_sink = rng.bool();
    let mut other_ends = |_| match NodeId(rng.u32(1..4)) {
        source if has_one_sink => Ends { source, sink: query.sink },
        sink => Ends { source: query.source, sink },
    };
    let ends: Vec<_> = (0..query.routes).map(&mut other_ends).collect();
    let mut single = query;
    single.routes = 1;
    let shortest = model.solve(&single).unwrap().routes.remove(0).edges;
    match rng.u8(..3) {
        0 => query.ends = &ends,
        1 => query.keep = &shortest,
        _ => {}
    }
    let by_flow = model.solve(&query).unwrap();
    // The flow's total also bounds the dearest route.
    let mut min_max = query;
    min_max.objective = Objective::MinMax;
    min_max.max_steps = 20_000;
    let bound = model.solve(&min_max).unwrap().lower_bound;
    let mut faults = vec![];
    let routes: Vec<_> = by_flow.routes.iter().map(|route| &route.edges[..]).collect();
    if !routes.is_empty() {
        model
            .with(999, |network, solver| {
                solver.verify(network, &query, &routes, |it| faults.push(it))
            })
            .unwrap();
    }
    // A hyperarc that never fires leaves conflict search on its own.
    model.add(&[9, 10], 8, 0);
    let by_conflict = model.solve(&query).unwrap();
    assert!(model.solve(&min_max).unwrap().cost.is_none_or(|cost| bound <= cost));
    assert_eq!(
        (by_flow.status, by_flow.cost, by_flow.branches, faults),
        (by_conflict.status, by_conflict.cost, 0, vec![])
    );
}

#[test]
fn min_sum_of_many_routes_needs_no_branching_and_matches_conflict_search() {
    for_seeds(1000, compare_a_flow_with_conflict_search);
}

#[test]
fn a_cycle_of_no_weight_in_the_flow_is_no_part_of_a_route() {
    compare_a_flow_with_conflict_search(&mut Rng::with_seed(13_400));
}

#[test]
fn a_kept_route_that_is_broken_names_the_element() {
    let mut model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 1), (2, 3, 1)]);
    model.node_risks = vec![(NodeId(1), 7)];
    let refusal = |model: &Model, keep: &[u32], exclude: &[Element]| {
        let keep: Vec<_> = keep.iter().copied().map(EdgeId).collect();
        let mut query = model.query();
        query.keep = &keep;
        query.exclude = exclude;
        model.solve(&query).err()
    };
    assert_eq!(refusal(&model, &[1, 0], &[]), None);
    for element in [Element::Edge(EdgeId(1)), Element::Node(NodeId(1)), Element::Risk(7)] {
        assert_eq!(refusal(&model, &[0, 1], &[element]), Some(Error::KeptBroken(element)));
    }
    assert_eq!(refusal(&model, &[0, 9], &[]), Some(Error::KeptBroken(Element::Edge(EdgeId(9)))));
    for keep in [&[0][..], &[0, 3], &[0, 1, 2], &[0, 1, 1]] {
        assert_eq!(refusal(&model, keep, &[]), Some(Error::KeptNotARoute));
    }
    model.no_transit = vec![NodeId(1)];
    assert_eq!(refusal(&model, &[0, 1], &[]), Some(Error::KeptBroken(Element::Node(NodeId(1)))));
}

#[test]
fn what_a_set_cannot_have_is_refused() {
    let mut model = Model::of_links(&[(0, 1, 1), (1, 2, 1), (0, 2, 1)]);
    const ENDS: [Ends; 2] =
        [Ends { source: NodeId(0), sink: NodeId(2) }, Ends { source: NodeId(1), sink: NodeId(2) }];
    let refusal = |model: &Model, spare, vary: &dyn Fn(&mut Query<'_>)| {
        let mut query = model.query();
        vary(&mut query);
        model.solve_with(spare, &query).err()
    };
    assert_eq!(refusal(&model, 999, &|it| it.routes = 9), Some(Error::RouteCount));
    assert_eq!(refusal(&model, 0, &|it| it.routes = 3), Some(Error::RouteCount));
    assert_eq!(
        refusal(&model, 0, &|it| (it.routes, it.keep) = (1, &[EdgeId(2)])),
        Some(Error::RouteCount)
    );
    assert_eq!(refusal(&model, 0, &|it| (it.keep, it.max_hops) = (&[EdgeId(2)], Some(2))), None);
    if cfg!(part = "labels") {
        let by_labels = |vary: &dyn Fn(&mut Query<'_>)| {
            refusal(&model, 9999, &|it| {
                it.method = Method::Labels;
                vary(it);
            })
        };
        assert_eq!(by_labels(&|it| it.routes = 3), Some(Error::LabelsSet));
        assert_eq!(by_labels(&|it| it.max_hops = Some(2)), Some(Error::LabelsSet));
        assert_eq!(by_labels(&|it| it.keep = &[EdgeId(2)]), Some(Error::LabelsSet));
        assert_eq!(by_labels(&|it| it.ends = &ENDS), Some(Error::LabelsSet));
        assert_eq!(by_labels(&|it| (it.routes, it.max_hops) = (1, Some(2))), None);
    }
    let mut query = model.query();
    query.ends = &ENDS;
    assert_eq!(model.solve_with(0, &query).err(), Some(Error::MemoryTooSmall));
    query.routes = 3;
    assert_eq!(model.solve(&query).err(), Some(Error::RouteCount));
    model.add(&[0, 1], 2, 1);
    assert_eq!(refusal(&model, 0, &|it| it.max_hops = Some(2)), Some(Error::HopLimitOnHyperarcs));
}
