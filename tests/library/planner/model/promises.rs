//! The promises that hold between calls, and once the planner has settled.

use std::collections::BTreeSet;

use twinpath::{Census, InUse, NodeId, Planner, Protection, Settings};

use super::account::{Account, Hops, times};
use super::lock;
use super::observer::{Routes, Shown};

/// Weights above this can overflow, and then no pair can be proven.
const HEAVY: u32 = 1 << 24;

fn is_heavy(account: &Account) -> bool {
    account.edges.values().flat_map(|it| it.ways()).any(|way| way.2 > HEAVY)
}

/// Each destination's state is true of its routes, and the census counts those states.
pub fn assert_states(planner: &Planner<'_>, account: &Account, shown: &Shown) {
    let mut census = Census::default();
    for (&sink, Routes { pair, .. }) in shown {
        let state = lock::locked(|| planner.destination(sink).unwrap());
        let has_two = pair.len() == 2 && pair[0] != pair[1];
        let is_distrusted = account.distrusted.contains(&sink);
        census.cramped += u32::from(state.is_cramped);
        match state.protection {
            Protection::Protected => {
                census.protected += 1;
                assert!(has_two && account.rate(sink, pair).0 == 0, "{sink:?} is not protected");
            }
            Protection::Sharing => {
                census.sharing += 1;
                assert!(has_two && account.rate(sink, pair).0 == state.shared);
                let least = account.optimum(sink).map_or(state.shared, |it| it.unwrap().0);
                assert_eq!(state.shared, least, "{sink:?} could share less");
            }
            Protection::OneRoute => {
                census.one_route += 1;
                assert!(!pair.is_empty() && (!has_two || is_distrusted));
            }
            Protection::Unreachable => {
                census.unreachable += 1;
                assert_eq!(account.optimum(sink), Ok(None), "{sink:?}");
            }
            _ => {
                census.unproven += 1;
                assert!((pair.is_empty() || has_two) && !state.is_settled);
            }
        }
        if state.is_settled {
            assert_good(account, sink, pair);
            let Settings { in_use, max_hops, .. } = account.settings;
            let is_plain = max_hops.is_none() && !account.has_hyperarcs() && !is_heavy(account);
            if in_use == InUse::Shortest && is_plain {
                assert_shortest(account, &Shown::from([(sink, shown[&sink].clone())]));
            }
        }
    }
    if !shown.is_empty() {
        assert_eq!(lock::locked(|| planner.census()), census);
    }
}

fn assert_good(account: &Account, sink: NodeId, pair: &[Hops]) {
    let Some((least, best)) = account.optimum(sink).unwrap() else {
        return assert!(pair.is_empty());
    };
    let (shared, cost) = account.rate(sink, pair);
    let Settings { hold, epsilon, .. } = account.settings;
    let is_good = shared == least && cost <= times(best, &[hold, epsilon]);
    assert!(is_good, "{sink:?}: {shared}, {cost} against {least}, {best}");
}

/// A lookup gives what its route costs. That of a hyperpath may lag until the planner has settled.
pub fn assert_costs(planner: &Planner<'_>, account: &Account, is_settled: bool) {
    let forwarder = planner.forwarder();
    for sink in account.destinations() {
        let Ok((first, other)) = forwarder.routes::<32>(sink) else { continue };
        for route in [first, forwarder.route(sink).unwrap()].into_iter().chain(other) {
            let hops: Hops = route.hops().collect();
            if is_settled || hops.iter().all(|hop| !account.edges[&hop.0].is_hyperarc()) {
                let cost = account.cost(&hops, sink).filter(|&it| it < u32::MAX.into());
                assert_eq!(route.cost().map(u64::from), cost, "to {sink:?}");
            }
        }
    }
}

/// Whether all have a route that links and arcs reach within the hop limit.
pub fn is_routed(account: &Account, shown: &Shown) -> bool {
    account.reached().iter().all(|sink| shown.get(sink).is_none_or(|it| it.in_use.is_some()))
}

/// Every destination is settled unless it has a reason, and the pool's books are right.
pub fn assert_settled(planner: &Planner<'_>, account: &Account, shown: &Shown, pool: u32) {
    let usage = planner.usage();
    let hops_of = |routes: &Routes| {
        BTreeSet::from_iter(&routes.pair).iter().map(|it| it.len() as u32).sum::<u32>()
    };
    let listed: u32 = shown.values().map(hops_of).sum();
    // A destination that has no room lists its route in the tree.
    assert!(usage.hops <= listed && usage.needed_hops >= usage.hops);
    assert_eq!(usage.is_cramped, usage.needed_hops > pool);
    assert!(usage.is_cramped || usage.hops == listed || !account.distrusted.is_empty());
    for (&sink, routes) in shown {
        let state = planner.destination(sink).unwrap();
        let has_reason =
            state.is_cramped || account.distrusted.contains(&sink) || is_heavy(account);
        assert!(state.is_settled || has_reason, "{sink:?}: {state:?}");
        if routes.in_use.is_none() && state.protection != Protection::Unreachable {
            // No route has as many hops as there are nodes.
            let firsts: usize =
                shown.values().filter_map(|it| it.pair.iter().map(Vec::len).max()).sum();
            assert!(
                firsts + account.nodes.len() > pool as usize,
                "a backup was kept before the route to {sink:?}"
            );
        }
    }
    if account.settings.in_use == InUse::Shortest && !is_heavy(account) {
        assert_shortest(account, shown);
    }
}

fn assert_shortest(account: &Account, shown: &Shown) {
    let shortest = account.shortest();
    let Settings { hold, max_hops, .. } = account.settings;
    for (&sink, routes) in shown.iter().filter(|it| !account.distrusted.contains(it.0)) {
        let Some(in_use) = &routes.in_use else { continue };
        let cost = |route| account.cost(route, sink).unwrap();
        let fits = |hops| max_hops.is_none_or(|most| hops <= most);
        let least = match shortest.get(&sink).filter(|it| fits(it.hops) && !account.has_hyperarcs())
        {
            Some(shortest) => shortest.cost,
            None => routes.pair.iter().map(cost).min().unwrap(),
        };
        assert!(cost(in_use) <= times(least, &[hold]), "{in_use:?} is in use, against {least}");
    }
}

/// Nothing that was good enough has given way. The network has not changed since `before`, and the
/// pool has room. The traffic to the destinations that have `moved` did so at some moment since.
pub fn assert_steady(account: &Account, before: &Shown, now: &Shown, moved: &BTreeSet<NodeId>) {
    let Settings { hold, in_use, max_hops, .. } = account.settings;
    let shortest = account.shortest();
    for (&sink, old) in
        before.iter().filter(|it| !account.distrusted.contains(it.0) && !is_heavy(account))
    {
        let now = &now[&sink];
        let is_same = now.pair == old.pair
            || in_use == InUse::Shortest && now.pair.iter().rev().eq(&old.pair);
        if old.pair.len() == 2 && !is_same {
            let (least, best) = account.optimum(sink).unwrap().unwrap();
            let (shared, cost) = account.rate(sink, &old.pair);
            assert!(shared > least || cost > times(best, &[hold]), "the pair to {sink:?} flipped");
        }
        let Some(route) = old.in_use.as_ref().filter(|_| moved.contains(&sink)) else {
            continue;
        };
        if in_use == InUse::Held {
            assert!(!now.pair.contains(route), "traffic to {sink:?} left a route of the pair");
        } else if max_hops.is_none() && !account.has_hyperarcs() {
            let is_beyond = |(node, cost)| cost > times(shortest[&node].cost, &[hold]);
            assert!(
                account.arrivals(route).unwrap().into_iter().any(is_beyond),
                "the route to {sink:?} flipped"
            );
        }
    }
}
