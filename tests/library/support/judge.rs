//! The right answer by enumeration, straight from the definitions. It shares no solver code.

use std::collections::BTreeSet;

use twinpath::{Answer, EdgeId, Element, Error, NodeId, Objective, Query, Route, Rule, Status};

use super::Model;

/// An owned copy of an [`Answer`].
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub status: Status,
    pub cost: Option<u64>,
    pub lower_bound: u64,
    pub routes: Vec<FoundRoute>,
    pub shared: Vec<Element>,
    pub shared_count: u32,
    pub cuts: Option<BTreeSet<Element>>,
    pub steps: u64,
    pub memory: usize,
    pub labels: u64,
    pub branches: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FoundRoute {
    pub cost: u32,
    pub edges: Vec<EdgeId>,
    pub nodes: Vec<NodeId>,
}

impl From<Answer<'_>> for Outcome {
    fn from(answer: Answer<'_>) -> Self {
        let copy = |it: Route<'_>| FoundRoute {
            cost: it.cost(),
            edges: it.edges().collect(),
            nodes: it.nodes().collect(),
        };
        Self {
            status: answer.status(),
            cost: answer.cost(),
            lower_bound: answer.lower_bound(),
            routes: answer.routes().map(copy).collect(),
            shared: answer.shared().collect(),
            shared_count: answer.shared_count(),
            cuts: answer.single_points_of_failure().map(Iterator::collect),
            steps: answer.steps(),
            memory: answer.memory(),
            labels: answer.labels(),
            branches: answer.branches(),
        }
    }
}

impl Outcome {
    pub fn is_proven(&self) -> bool {
        !matches!(self.status, Status::Unproven | Status::Unknown)
    }
}

pub struct TrueRoute {
    pub edges: BTreeSet<EdgeId>,
    pub cost: u64,
    pub occupies: BTreeSet<Element>,
}

pub struct Truth<'a> {
    model: &'a Model,
    query: Query<'a>,
    pub routes: Vec<TrueRoute>,
    /// The least shared count, and the least cost at that count.
    pub optimum: Option<(usize, u64)>,
    /// Whether every optimal answer has a route that costs too much to report.
    overflows: bool,
}

impl<'a> Truth<'a> {
    pub fn new(model: &'a Model, query: &Query<'a>) -> Self {
        let mut truth =
            Self { model, query: *query, routes: vec![], optimum: None, overflows: false };
        let mut sets = BTreeSet::new();
        truth.choose(&[query.sink], &[query.source], &BTreeSet::new(), &mut sets);
        truth.routes = sets.into_iter().filter_map(|edges| truth.as_route(edges)).collect();
        truth.routes.sort_by_key(|route| route.cost);

        let mut answers = vec![];
        for (index, first) in truth.routes.iter().enumerate() {
            let partners = if query.routes == 1 {
                std::slice::from_ref(first)
            } else {
                &truth.routes[index..]
            };
            answers.extend(
                partners
                    .iter()
                    .filter_map(|second| Some((truth.rank(first, second)?, second.cost))),
            );
        }
        truth.optimum = answers.iter().map(|answer| answer.0).min();
        let mut optimal = answers.iter().filter(|answer| Some(answer.0) == truth.optimum);
        truth.overflows =
            truth.optimum.is_some() && optimal.all(|answer| answer.1 > Route::MAX_COST.into());
        truth
    }

    /// Every way to give each needed node one edge that enters it.
    fn choose(
        &self,
        needed: &[NodeId],
        served: &[NodeId],
        edges: &BTreeSet<EdgeId>,
        sets: &mut BTreeSet<BTreeSet<EdgeId>>,
    ) {
        let Some(&node) = needed.iter().find(|node| !served.contains(node)) else {
            sets.insert(edges.clone());
            return;
        };
        for (id, edge) in
            (0..).map(EdgeId).zip(&self.model.edges).filter(|(id, _)| !edges.contains(id))
        {
            for (tails, ..) in edge.ways().filter(|&(_, head, _)| head == node) {
                let edges = edges.iter().copied().chain([id]).collect();
                self.choose(&[needed, tails].concat(), &[served, &[node]].concat(), &edges, sets);
            }
        }
    }

    /// The cost of the sink when only `edges` may be used.
    pub fn arrival(&self, edges: impl Iterator<Item = EdgeId> + Clone) -> Option<u64> {
        let model = self.model;
        let Query { source, sink, exclude, .. } = self.query;
        let is_down = |element| model.down.contains(&element) || exclude.contains(&element);
        let mut costs = vec![None::<u64>; model.nodes as usize];
        costs[source.0 as usize] = Some(0);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for id in edges.clone() {
                let edge = model.edge(id);
                let parts = edge
                    .ends()
                    .map(Element::Node)
                    .chain(edge.risks.iter().copied().map(Element::Risk));
                let of_nodes = edge.ends().flat_map(|node| model.risks_of(node)).map(Element::Risk);
                if parts.chain(of_nodes).chain([Element::Edge(id)]).any(is_down) {
                    continue;
                }
                for (tails, head, weight) in edge.ways() {
                    let is_open = |tail: NodeId| {
                        tail == source || tail != sink && !model.no_transit.contains(&tail)
                    };
                    let latest = tails.iter().try_fold(0, |most, &tail| {
                        Some(costs[tail.0 as usize].filter(|_| is_open(tail))?.max(most))
                    });
                    let cost = latest.map(|latest| latest + u64::from(weight));
                    let known = &mut costs[head.0 as usize];
                    if cost.is_some() && (known.is_none() || cost < *known) {
                        *known = cost;
                        has_changed = true;
                    }
                }
            }
        }
        costs[sink.0 as usize]
    }

    fn as_route(&self, edges: BTreeSet<EdgeId>) -> Option<TrueRoute> {
        let cost = self.arrival(edges.iter().copied())?;
        if edges
            .iter()
            .any(|spare| self.arrival(edges.iter().copied().filter(|edge| edge != spare)).is_some())
        {
            return None;
        }
        let Query { source, sink, rule, .. } = self.query;
        let mut occupies: BTreeSet<_> = edges.iter().copied().map(Element::Edge).collect();
        for edge in edges.iter().map(|&id| self.model.edge(id)) {
            if matches!(rule, Rule::Node | Rule::NodeAndRisk) {
                occupies.extend(
                    edge.ends().filter(|&node| node != source && node != sink).map(Element::Node),
                );
            }
            if matches!(rule, Rule::NodeAndRisk | Rule::LinkAndRisk) {
                let inner = edge.ends().filter(|&node| node != source && node != sink);
                occupies
                    .extend(inner.flat_map(|node| self.model.risks_of(node)).map(Element::Risk));
                occupies.extend(edge.risks.iter().copied().map(Element::Risk));
            }
        }
        Some(TrueRoute { edges, cost, occupies })
    }

    /// The shared count and the cost, if the query allows this pair. `first` is the cheaper.
    fn rank(&self, first: &TrueRoute, second: &TrueRoute) -> Option<(usize, u64)> {
        let query = &self.query;
        if query.max_cost.is_some_and(|most| second.cost > most.into()) {
            return None;
        }
        if query.routes == 1 {
            return Some((0, first.cost));
        }
        let cost = match query.objective {
            Objective::MinSum => first.cost + second.cost,
            Objective::ShortestFirst if first.cost > self.routes[0].cost => return None,
            _ => second.cost,
        };
        let shared = first.occupies.intersection(&second.occupies).count();
        (shared == 0 || query.allow_sharing).then_some((shared, cost))
    }

    pub fn assert_proven(&self, result: &Result<Outcome, Error>) {
        self.assert_true(result);
        if let Ok(outcome) = result {
            assert!(outcome.is_proven(), "{outcome:?}\n{self:?}");
            assert_eq!(outcome.cuts.is_some(), self.query.diagnose);
        }
    }

    /// The answer may be unproven, but all that it does claim must hold.
    pub fn assert_true(&self, result: &Result<Outcome, Error>) {
        if let Err(lie) = self.check(result) {
            panic!("{lie}\n{result:?}\n{self:?}");
        }
    }

    fn check(&self, result: &Result<Outcome, Error>) -> Result<(), &'static str> {
        let require = |holds: bool, lie| if holds { Ok(()) } else { Err(lie) };
        let Ok(outcome) = result else {
            return require(*result == Err(Error::Overflow) && self.overflows, "an error");
        };
        if let Some(cuts) = &outcome.cuts {
            let needed = self
                .routes
                .iter()
                .map(|route| route.occupies.clone())
                .reduce(|all, next| &all & &next);
            require(*cuts == needed.unwrap_or_default(), "wrong single points of failure")?;
        }
        require(
            self.optimum.is_none_or(|(_, cost)| outcome.lower_bound <= cost),
            "the bound is above the optimum",
        )?;
        let has_nothing =
            outcome.routes.is_empty() && outcome.cost.is_none() && outcome.shared.is_empty();
        match outcome.status {
            Status::Unknown => return require(has_nothing, "routes without a status"),
            Status::Unreachable => {
                return require(has_nothing && self.routes.is_empty(), "a route exists");
            }
            Status::NoPair => {
                return require(
                    has_nothing && self.optimum.is_none() && !self.routes.is_empty(),
                    "not no-pair",
                );
            }
            _ => require(
                outcome.routes.len() == self.query.routes as usize,
                "the wrong number of routes",
            )?,
        }

        let routes = outcome
            .routes
            .iter()
            .map(|found| self.identify(found))
            .collect::<Result<Vec<_>, _>>()?;
        let first = routes[0];
        let second = routes[routes.len() - 1];
        require(first.cost <= second.cost, "the cheaper route is not first")?;
        let (shared, cost) =
            self.rank(first, second).ok_or("the query does not allow these routes")?;
        require(
            outcome.cost == Some(cost) && outcome.shared.len() == shared,
            "wrong cost or shared count",
        )?;
        let is_shared =
            |element| first.occupies.contains(element) && second.occupies.contains(element);
        require(outcome.shared.iter().all(is_shared), "wrong shared elements")?;
        let shares_least = self.optimum.is_some_and(|(least, _)| least == shared);
        let allowed =
            u128::from(outcome.lower_bound) * (1_000_000 + u128::from(self.query.epsilon.ppm()));
        match outcome.status {
            Status::Optimal => require(shares_least && outcome.lower_bound == cost, "not optimal"),
            Status::WithinEpsilon => {
                let is_within =
                    outcome.lower_bound < cost && u128::from(cost) * 1_000_000 <= allowed;
                require(shares_least && is_within, "not within epsilon")
            }
            _ => Ok(()),
        }
    }

    pub fn identify(&self, found: &FoundRoute) -> Result<&TrueRoute, &'static str> {
        let edges = found.edges.iter().copied().collect();
        let route = self.routes.iter().find(|route| route.edges == edges).ok_or("not a route")?;
        let can_follow = found.edges.iter().enumerate().all(|(index, &edge)| {
            let reached = &found.nodes[..=index];
            let next = found.nodes[index + 1];
            self.model.edge(edge).ways().any(|(tails, head, _)| {
                head == next && tails.iter().all(|tail| reached.contains(tail))
            })
        });
        let has_ends =
            found.nodes[0] == self.query.source && found.nodes[edges.len()..] == [self.query.sink];
        if can_follow && has_ends && route.cost == found.cost.into() {
            Ok(route)
        } else {
            Err("a route is misreported")
        }
    }
}

impl std::fmt::Debug for Truth<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "optimum {:?} for {:?}\nin {:?}", self.optimum, self.query, self.model)
    }
}
