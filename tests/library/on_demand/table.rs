//! A stack's table, untidy ones at random, and a judge that enumerates their routes.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::on_demand::{Pair, Request, Shared, find_pair, scratch_size};
use twinpath::{Error, Status};

use crate::support::random::pick;

/// The nodes that a route reaches.
pub type Nodes = Vec<u64>;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub source: u64,
    pub destination: u64,
    pub lists: BTreeMap<u64, Vec<(u64, u32)>>,
}

/// A pair that no longer borrows its scratch.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub status: Status,
    pub routes: Vec<Nodes>,
    pub costs: Vec<u64>,
    pub cost: Option<u64>,
    pub lower_bound: u64,
    pub shared: BTreeSet<Shared>,
    pub is_protected: bool,
    pub has_left_out: bool,
    pub steps: u64,
    pub met: (u32, u32),
}

impl From<Pair<'_>> for Found {
    fn from(pair: Pair<'_>) -> Self {
        assert_eq!(pair.shared().count(), pair.shared_count() as usize);
        Self {
            status: pair.status(),
            routes: pair.routes().map(|route| route.nodes().collect()).collect(),
            costs: pair.routes().map(|route| route.cost().into()).collect(),
            cost: pair.cost(),
            lower_bound: pair.lower_bound(),
            shared: pair.shared().collect(),
            is_protected: pair.is_protected(),
            has_left_out: pair.has_left_out(),
            steps: pair.steps(),
            met: (pair.node_count(), pair.edge_count()),
        }
    }
}

impl Table {
    /// From (tail, head, weight).
    pub fn new(
        source: u64,
        destination: u64,
        edges: impl IntoIterator<Item = (u64, u64, u32)>,
    ) -> Self {
        let mut table = Self { source, destination, ..Self::default() };
        for (tail, head, weight) in edges {
            table.lists.entry(head).or_default().push((tail, weight));
        }
        table
    }

    /// Sparse ids, with loops, unknown parents, unusable edges, and parents that are the node itself
    /// or come twice.
    pub fn untidy(rng: &mut Rng) -> Self {
        let count = rng.usize(2..=10);
        let shift = pick(rng, &[0, 4, 32, 60]);
        let base = pick(rng, &[0, u64::MAX, 0x0212_4b00_0000_0000]);
        let mut ids: Vec<_> = (0..16).map(|id: u64| base ^ id << shift).collect();
        rng.shuffle(&mut ids);
        let heaviest = pick(rng, &[1, 3, 20, 1000]);
        let span = pick(rng, &[2, 3, 10]);
        let mut edges = vec![];
        for head in 0..count {
            for _ in 0..pick(rng, &[1, 2, 2, 3, 4]) {
                let near = head.saturating_sub(rng.usize(1..=span));
                let tail = if rng.u8(..5) == 0 { rng.usize(..count + 2) } else { near };
                let weight = if rng.u8(..20) == 0 { u32::MAX } else { rng.u32(..=heaviest) };
                edges.push((ids[tail], ids[head], weight));
            }
        }
        Self::new(ids[0], ids[count - 1], edges)
    }

    pub fn request(&self) -> Request<'static> {
        Request::new(self.source, self.destination)
    }

    pub fn list(&self, node: u64) -> impl Iterator<Item = (u64, u32)> {
        self.lists.get(&node).into_iter().flatten().copied()
    }

    pub fn find_in(&self, request: &Request<'_>, scratch: &mut [u8]) -> Result<Found, Error> {
        find_pair(request, scratch, |node| self.list(node)).map(Found::from)
    }

    pub fn find(&self, request: &Request<'_>) -> Found {
        let edges = self.lists.values().map(Vec::len).sum::<usize>() as u32;
        self.find_in(request, &mut vec![0xa5; scratch_size(edges + 2, edges)]).unwrap()
    }

    fn weight(&self, tail: u64, head: u64) -> Option<u64> {
        let usable = self.list(head).filter(|&edge| edge.0 == tail && edge.1 != u32::MAX);
        usable.map(|edge| edge.1.into()).min()
    }

    fn edges<'a>(&self, route: &'a [u64]) -> impl Iterator<Item = (u64, u64)> + use<'a> {
        std::iter::once(self.source).chain(route.iter().copied()).zip(route.iter().copied())
    }

    pub fn cost(&self, route: &[u64]) -> u64 {
        self.edges(route).map(|(tail, head)| self.weight(tail, head).unwrap()).sum()
    }

    pub fn common(&self, one: &[u64], other: &[u64]) -> BTreeSet<Shared> {
        let elements = |route: &[u64]| -> BTreeSet<_> {
            let inner = route.iter().filter(|&&node| node != self.destination);
            let edges = self.edges(route).map(|(tail, head)| Shared::Edge { tail, head });
            edges.chain(inner.map(|&node| Shared::Node(node))).collect()
        };
        &elements(one) & &elements(other)
    }

    /// Every route without a loop.
    pub fn routes(&self, max_hops: Option<u32>) -> Vec<Nodes> {
        let mut whole = vec![];
        let mut partial = vec![vec![]];
        while let Some(route) = partial.pop() {
            let end = route.last().copied().unwrap_or(self.source);
            if end == self.destination {
                whole.push(route);
                continue;
            }
            for &next in self.lists.keys() {
                if next != self.source && !route.contains(&next) && self.weight(end, next).is_some()
                {
                    partial.push([&route[..], &[next]].concat());
                }
            }
        }
        whole.retain(|route| max_hops.is_none_or(|most| route.len() <= most as usize));
        whole
    }

    /// Holds an answer to all that its status promises.
    pub fn judge(&self, request: &Request<'_>, found: &Found) {
        let all = self.routes(request.max_hops);
        let is_given = !found.routes.is_empty();
        assert!(found.routes.iter().all(|route| all.contains(route) && route != request.failed));
        assert!(found.routes.iter().map(|route| self.cost(route)).eq(found.costs.iter().copied()));
        assert_eq!(found.is_protected, found.routes.len() == 2 && found.shared.is_empty());
        match found.status {
            Status::Unreachable => assert!(!is_given && self.routes(None).is_empty()),
            Status::NoPair => {
                assert!(!is_given && !self.routes(None).is_empty());
                assert!(all.iter().all(|route| route == request.failed));
                assert_eq!(found.has_left_out, !all.is_empty());
            }
            Status::Unknown => assert!(!is_given && found.steps >= request.max_steps),
            _ => self.judge_routes(request, found, &all),
        }
    }

    fn judge_routes(&self, request: &Request<'_>, found: &Found, all: &[Nodes]) {
        let rate = |one: &[u64], other: &[u64]| {
            (self.common(one, other).len(), self.cost(one).max(self.cost(other)))
        };
        let rank = |route: &[u64]| (self.common(route, request.failed).len(), self.cost(route));
        let first = &found.routes[0][..];
        let second = match &found.routes[1..] {
            [] if found.has_left_out => request.failed,
            [] => first,
            [second] => {
                assert!(first != second && !found.has_left_out && rank(first) <= rank(second));
                second
            }
            _ => panic!("more than two routes"),
        };
        let (shared, cost) = rate(first, second);
        assert_eq!(found.shared, self.common(first, second));
        assert_eq!(found.cost, Some(cost));

        let ratings = all.iter().flat_map(|one| all.iter().map(|other| rate(one, other)));
        let (least_shared, least_cost) = ratings.min().unwrap();
        assert!(found.lower_bound <= least_cost);
        let allowed = u64::from(request.epsilon.ppm()) + 1_000_000;
        match found.status {
            Status::Optimal => assert!(shared == least_shared && cost == found.lower_bound),
            Status::WithinEpsilon => {
                assert!(shared == least_shared && cost * 1_000_000 <= found.lower_bound * allowed);
            }
            _ => assert!(found.steps >= request.max_steps),
        }
    }
}
