//! The reductions against an enumeration of the hypergraph as it stands.

use itertools::{Itertools, iproduct};
use serde_json::Value;

use crate::Desk;

const NODES: usize = 6;
const EDGES: usize = 9;
const SINK: usize = NODES - 1;

/// A bit for each node or edge.
type Set = u32;

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..EDGES).filter(move |it| set >> it & 1 == 1)
}

struct Edge {
    tails: Set,
    heads: Set,
    weight: u64,
    is_risky: bool,
}

#[derive(Clone, Copy)]
struct Route {
    edges: Set,
    inner: Set,
    cost: u64,
}

struct Scene {
    edges: Vec<Edge>,
    /// Those of each route.
    sources: [Set; 2],
    rule: &'static str,
}

impl Scene {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let mut side = |sizes: [usize; 6], nodes: std::ops::Range<usize>| {
            (0..sizes[rng.usize(..6)]).fold(0, |set, _| set | 1 << rng.usize(nodes.clone()))
        };
        let sides = (0..EDGES)
            .map(|_| [side([0, 1, 1, 1, 2, 2], 0..SINK), side([1, 1, 2, 2, 3, 3], 1..NODES)]);
        let sides = sides.collect_vec();
        let edge = |[tails, heads]: [Set; 2]| Edge {
            tails,
            heads,
            weight: rng.u64(..9),
            is_risky: rng.u8(..5) == 0,
        };
        Self {
            edges: sides.into_iter().map(edge).collect(),
            sources: [[1, 1], [3, 3], [7, 7], [1, 2]][rng.usize(..4)],
            rule: ["node", "link", "node+risk", "link+risk"][rng.usize(..4)],
        }
    }

    fn file(&self) -> String {
        let edges = self.edges.iter().map(|Edge { tails, heads, weight, is_risky }| {
            let [tails, heads] = [tails, heads].map(|&side| members(side).join(" "));
            format!("{tails} -> {heads} {weight}{}\n", if *is_risky { " risk=1" } else { "" })
        });
        (0..NODES).map(|node| format!("node {node}\n")).chain(edges).collect()
    }

    fn words(&self) -> String {
        let from = match self.sources {
            [one, other] if one == other => {
                members(one).map(|it| format!("--from-all {it}")).join(" ")
            }
            _ => "--from 0 --from 1".to_owned(),
        };
        format!("route n.topo {from} --to {SINK} --disjoint {} --epsilon 0", self.rule)
    }

    /// With just these edges and inner nodes.
    fn route(&self, sources: Set, edges: Set, inner: Set) -> Option<Route> {
        let mut costs = [u64::MAX; NODES];
        members(sources).for_each(|source| costs[source] = 0);
        loop {
            let before = costs;
            for edge in members(edges).map(|it| &self.edges[it]) {
                let start = members(edge.tails).map(|tail| costs[tail]).max().unwrap_or(0);
                for head in members(edge.heads & (inner | 1 << SINK)) {
                    costs[head] = costs[head].min(start.saturating_add(edge.weight));
                }
            }
            if costs == before {
                return (costs[SINK] < u64::MAX).then_some(Route {
                    edges,
                    inner,
                    cost: costs[SINK],
                });
            }
        }
    }

    fn shared(&self, one: Route, other: Route) -> u32 {
        let is_risky = |route: Route| members(route.edges).any(|it| self.edges[it].is_risky);
        let ends = self.sources[0] | self.sources[1];
        let nodes = one.inner & other.inner | (one.inner | other.inner) & ends;
        (one.edges & other.edges).count_ones()
            + if self.rule.starts_with("node") { nodes.count_ones() } else { 0 }
            + u32::from(self.rule.ends_with("risk") && is_risky(one) && is_risky(other))
    }

    /// A route has at most one edge for each node that it makes.
    fn all_routes(&self, sources: Set) -> Vec<Route> {
        let mut routes = Vec::<Route>::new();
        for (edges, inner) in iproduct!(0..(1 as Set) << EDGES, 0..(1 as Set) << SINK) {
            if inner & sources == 0 && edges.count_ones() <= inner.count_ones() + 1 {
                let is_beaten = |new: &Route| {
                    routes.iter().any(|it| {
                        it.edges & !edges == 0 && it.inner & !inner == 0 && it.cost <= new.cost
                    })
                };
                let new = self.route(sources, edges, inner).filter(|it| !is_beaten(it));
                routes.extend(new);
            }
        }
        routes
    }

    /// Checks that each is a route, with the cost that it claims. One that shares an edge may take a
    /// detour round a head of it.
    fn routes_of(&self, answer: &Value) -> [Route; 2] {
        [0, 1].map(|index| {
            let route = &answer["routes"][index];
            let set = |key: &str| {
                let list = route[key].as_array().unwrap().iter();
                list.map(|it| 1 << it.to_string().trim_matches('"').parse::<u32>().unwrap())
                    .sum::<Set>()
            };
            let sources = self.sources[index];
            let real = self.route(sources, set("edges"), set("nodes") & !sources & !(1 << SINK));
            let real = real.unwrap_or_else(|| panic!("no route: {answer}\n{}", self.file()));
            let claimed = route["cost"].as_u64().unwrap();
            let is_detour = answer["shared"] != 0 && real.cost < claimed;
            assert!(real.cost == claimed || is_detour, "{answer}\n{}", self.file());
            real
        })
    }
}

#[test]
fn answers_agree_with_an_enumeration() {
    let desk = Desk::new();
    let mut rng = fastrand::Rng::with_seed(31);
    for _ in 0..crate::scaled(40) {
        let scene = Scene::random(&mut rng);
        desk.write("n.topo", scene.file());
        let words = scene.words();
        let context = format!("{words}\n{}", scene.file());
        let [ones, others] = scene.sources.map(|sources| scene.all_routes(sources));
        let disjoint = iproduct!(&ones, &others).filter(|pair| scene.shared(*pair.0, *pair.1) == 0);
        let best = disjoint.map(|(one, other)| one.cost.max(other.cost)).min();

        let answer = desk.json(&words);
        assert_eq!(answer["cost"].as_u64(), best, "{context}");
        let is_unreachable = ones.is_empty() || others.is_empty();
        assert_eq!(answer["status"] == "unreachable", is_unreachable, "{context}");
        assert_eq!(answer["missing_inputs"].is_array(), is_unreachable, "{context}");
        if best.is_some() {
            let [one, other] = scene.routes_of(&answer);
            assert_eq!(scene.shared(one, other), 0, "{context}");
            let kept = desk.json(&format!("{words} --keep {}", members(one.edges).join(",")));
            let [same, partner] = scene.routes_of(&kept);
            assert_eq!((same.edges, scene.shared(same, partner)), (one.edges, 0), "{context}");
        } else if !is_unreachable {
            let answer = desk.json(&format!("{words} --allow-sharing"));
            let [one, other] = scene.routes_of(&answer);
            assert_eq!(answer["shared"], scene.shared(one, other), "{context}");
        }
    }
}
