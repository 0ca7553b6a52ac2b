//! Checking routes that came from elsewhere.

use std::collections::BTreeSet;

use twinpath::{EdgeId, Element, Error, Fault, Method, NodeId, Query, Rule};

use crate::support::{Model, Truth, for_seeds, random};

fn faults(model: &Model, query: &Query<'_>, routes: &[&[u32]]) -> Vec<Fault> {
    let routes: Vec<Vec<_>> =
        routes.iter().map(|route| route.iter().copied().map(EdgeId).collect()).collect();
    let routes: Vec<_> = routes.iter().map(Vec::as_slice).collect();
    let mut faults = vec![];
    let verdict = model
        .with(0, |network, solver| solver.verify(network, query, &routes, |it| faults.push(it)));
    assert_eq!(verdict.unwrap().is_sound(), faults.is_empty());
    faults
}

/// Edges 0 and 1 lead through node 1, and edges 2 and 3 through node 2. Edges 1 and 3 share a duct.
fn diamond() -> Model {
    let mut model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 5), (2, 3, 5), (1, 2, 1)]);
    model.edges[1].risks = vec![7];
    model.edges[3].risks = vec![7];
    model
}

#[test]
fn each_kind_of_fault_is_named() {
    let mut model = diamond();
    let mut query = diamond().query();
    let pair: [&[u32]; 2] = [&[1, 0], &[2, 3]];
    let broken = |route, element| Fault::Broken { route, element };
    assert_eq!(faults(&model, &query, &pair), []);
    assert_eq!(
        faults(&model, &query, &[&[0], &[]]),
        [Fault::Disconnected { route: 0 }, Fault::Disconnected { route: 1 }]
    );
    assert_eq!(faults(&model, &query, &[&[0, 1, 4]]), [Fault::Spare { route: 0, edge: EdgeId(4) }]);
    assert_eq!(faults(&model, &query, &[&[0, 1, 1]]), [Fault::Spare { route: 0, edge: EdgeId(1) }]);
    assert_eq!(faults(&model, &query, &[&[0, 99]]), [broken(0, Element::Edge(EdgeId(99)))]);
    let shared = [Element::Edge(EdgeId(0)), Element::Node(NodeId(1))].map(Fault::Shared);
    assert_eq!(faults(&model, &query, &[&[0, 1], &[0, 4, 3]]), shared);

    // The method is of no account, even one that could not search under this rule.
    query.rule = Rule::LinkAndRisk;
    query.method = Method::Labels;
    assert_eq!(faults(&model, &query, &pair), [Fault::Shared(Element::Risk(7))]);
    query.rule = Rule::Node;
    query.max_cost = Some(9);
    assert_eq!(faults(&model, &query, &pair), [Fault::TooDear { route: 1 }]);
    query.exclude = &[Element::Risk(7)];
    assert_eq!(
        faults(&model, &query, &pair),
        [broken(0, Element::Risk(7)), broken(1, Element::Risk(7))]
    );
    model.no_transit = vec![NodeId(0), NodeId(1)];
    model.down = vec![Element::Edge(EdgeId(3))];
    assert_eq!(
        faults(&model, &model.query(), &pair),
        [broken(0, Element::Node(NodeId(1))), broken(1, Element::Edge(EdgeId(3)))]
    );
}

#[test]
fn only_one_or_two_routes_can_be_checked() {
    diamond().with(0, |network, solver| {
        for routes in [&[][..], &[&[][..]; 3]] {
            assert_eq!(
                solver.verify(network, &diamond().query(), routes, drop),
                Err(Error::RouteCount)
            );
        }
    });
}

#[test]
fn verification_agrees_with_enumeration_after_a_failure() {
    for_seeds(3000, |rng| {
        let model = random::network(rng);
        let mut query = Query::new(NodeId(0), NodeId(1));
        query.sink = model.query().sink;
        query.rule = random::pick(rng, &random::RULES);
        let before = Truth::new(&model, &query).routes;
        let Some(pair) = rng.choice(&before).zip(rng.choice(&before)) else { return };
        let mut lists =
            [pair.0, pair.1].map(|route| route.edges.iter().copied().collect::<Vec<_>>());
        rng.shuffle(&mut lists[0]);
        if rng.u8(..4) == 0 {
            lists[1][0] = EdgeId(rng.u32(..model.edges.len() as u32));
        }
        let failed = [random::element(rng, &model)];
        query.exclude = &failed;

        let mut blamed = [false; 2];
        let mut shared = BTreeSet::new();
        let note = |fault| match fault {
            Fault::Shared(element) => assert!(shared.insert(element)),
            Fault::Broken { route, .. }
            | Fault::Disconnected { route }
            | Fault::Spare { route, .. }
            | Fault::TooDear { route } => {
                blamed[route] = true;
            }
            _ => unreachable!(),
        };
        let verdict = model
            .with(0, |network, solver| {
                solver.verify(network, &query, &[&lists[0], &lists[1]], note)
            })
            .unwrap();
        let after = Truth::new(&model, &query).routes;
        let working = lists.map(|list| {
            let is_listed = |edges: &BTreeSet<_>| {
                edges.len() == list.len() && edges.iter().all(|edge| list.contains(edge))
            };
            after.iter().find(|route| is_listed(&route.edges) && route.cost < u32::MAX.into())
        });
        assert_eq!(blamed, working.map(|route| route.is_none()));
        if let [Some(one), Some(other)] = working {
            assert_eq!(shared, &one.occupies & &other.occupies);
            assert_eq!(
                [0, 1].map(|route| verdict.cost(route)),
                [one, other].map(|route| Some(route.cost as u32))
            );
        }
    });
}

#[test]
fn a_route_that_overflows_has_no_cost() {
    let model = Model::of_links(&[(0, 1, u32::MAX - 1), (0, 1, u32::MAX)]);
    let mut found = vec![];
    let routes: [&[EdgeId]; 2] = [&[EdgeId(0)], &[EdgeId(1)]];
    let verdict = model.with(0, |network, solver| {
        solver.verify(network, &model.query(), &routes, |it| found.push(it))
    });
    assert_eq!([0, 1].map(|route| verdict.unwrap().cost(route)), [Some(u32::MAX - 1), None]);
    assert_eq!(found, [Fault::TooDear { route: 1 }]);
}
