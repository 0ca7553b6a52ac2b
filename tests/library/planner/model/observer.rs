//! The forwarding path: it looks every route up, checks the promises that hold at every moment, and
//! reports failures.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::{Error, Forwarder, InUse, NodeId, PlannedRoute};

use super::account::{Account, Hops};
use super::{change, lock};

/// All that lookups give for one destination.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routes {
    pub in_use: Option<Hops>,
    pub pair: Vec<Hops>,
}

pub type Shown = BTreeMap<NodeId, Routes>;

/// At which unlocks the interrupt reports something.
#[derive(Clone, Copy)]
pub enum Reports {
    Never,
    OneIn(u32),
    At(u32),
}

pub struct Observer {
    pub forwarder: Forwarder<'static>,
    pub account: Account,
    /// While a change is being made: the account without it. Either may hold.
    pub before: Option<Account>,
    /// The routes at the latest look.
    pub shown: Shown,
    /// The destinations whose routes in use have changed from one look to the next.
    pub moved: BTreeSet<NodeId>,
    pub reports: Reports,
    pub unlocks: u32,
    /// How many failures and losses it has reported.
    pub reported: u32,
    pub rng: Rng,
}

impl Observer {
    pub fn interrupt(&mut self) {
        self.look();
        self.unlocks += 1;
        match self.reports {
            Reports::OneIn(odds) if self.rng.u32(..odds) == 0 => self.report(),
            Reports::At(unlock) if unlock == self.unlocks => self.report(),
            _ => {}
        }
    }

    /// `None` for a node that is no destination.
    pub fn routes(&self, node: NodeId) -> Option<Routes> {
        let hops = |route: PlannedRoute<32>| route.hops().collect::<Hops>();
        let in_use = match lock::locked(|| self.forwarder.route(node)) {
            Err(Error::UnknownDestination) => return None,
            Err(Error::NoRoute) => None,
            route => Some(hops(route.unwrap())),
        };
        assert_eq!(self.forwarder.next_hop(node).ok(), in_use.as_ref().map(|it| it[0]));
        let pair =
            self.forwarder.routes(node).into_iter().flat_map(|(first, other)| [Some(first), other]);
        Some(Routes { in_use, pair: pair.flatten().map(hops).collect() })
    }

    fn accounts(&self) -> impl Iterator<Item = &Account> {
        self.before.iter().chain([&self.account])
    }

    /// Checks Never dead and Never dropped.
    pub fn look(&mut self) {
        let mut shown = Shown::new();
        let nodes = (0..self.account.capacity.nodes).map(NodeId);
        let all = lock::looking(|| Vec::from_iter(nodes.map(|node| (node, self.routes(node)))));
        for (sink, routes) in all {
            let Some(now) = routes else {
                assert!(self.accounts().any(|it| it.destinations().all(|it| it != sink)));
                continue;
            };
            let backups = now.pair.iter().filter(|&route| Some(route) != now.in_use.as_ref());
            for route in backups.chain(&now.in_use) {
                let works = self.accounts().any(|it| it.cost(route, sink).is_some());
                assert!(works, "a dead route to {sink:?}: {route:?}");
            }
            let old =
                self.shown.get(&sink).into_iter().flat_map(|it| it.pair.iter().chain(&it.in_use));
            let mut survivors =
                old.filter(|&route| self.accounts().all(|it| it.cost(route, sink).is_some()));
            assert!(
                now.in_use.is_some() || survivors.next().is_none(),
                "the route to {sink:?} was dropped"
            );
            assert_eq!(now.in_use.is_none(), now.pair.is_empty());
            if self.account.settings.in_use == InUse::Held {
                assert_eq!(now.in_use.as_ref(), now.pair.first());
            }
            if self.shown.get(&sink).is_some_and(|old| old.in_use != now.in_use) {
                self.moved.insert(sink);
            }
            shown.insert(sink, now);
        }
        self.shown = shown;
    }

    /// Reports a failure, or now and then a route that did not deliver.
    pub fn report(&mut self) {
        self.reported += 1;
        let routed =
            Vec::from_iter(self.shown.iter().filter(|it| it.1.in_use.is_some()).map(|it| *it.0));
        match self.rng.choice(routed).filter(|_| self.rng.u8(..4) == 0) {
            Some(sink) => self.distrust(sink),
            None if self.account.nodes.is_empty() => {}
            None => self.fail(),
        }
    }

    fn distrust(&mut self, sink: NodeId) {
        for _ in 0..self.rng.u8(1..4) {
            let id = self.forwarder.route::<32>(sink).unwrap().id();
            match self.forwarder.undelivered::<32>(sink, id) {
                Ok(other) => assert!(other.id() != id && self.forwarder.route(sink) == Ok(other)),
                Err(error) => assert_eq!(error, Error::NoRoute),
            }
        }
        self.account.distrusted.insert(sink);
        self.look();
    }

    fn fail(&mut self) {
        // What is being brought back is the likeliest to go wrong.
        let returning = self
            .before
            .iter()
            .flat_map(|it| it.down.difference(&self.account.down))
            .next()
            .copied();
        let element = returning.unwrap_or_else(|| change::failure(&mut self.rng, &self.account));
        if self.forwarder.fail(element).is_err() {
            return assert!(self.accounts().any(|it| !it.has(element)));
        }
        for account in self.before.iter_mut().chain([&mut self.account]) {
            account.down.insert(element);
        }
        let before = self.shown.clone();
        self.look();
        self.assert_undisturbed(&before);
    }

    /// Traffic is still on each route that still works. If not, it is on the cheaper of the pair.
    pub fn assert_undisturbed(&self, before: &Shown) {
        let cost =
            |route: &Hops, sink| self.accounts().map(|it| it.cost(route, sink)).min().unwrap();
        for (&sink, now) in &self.shown {
            let Some(old) = before.get(&sink).and_then(|it| it.in_use.as_ref()) else { continue };
            if cost(old, sink).is_some() {
                assert_eq!(now.in_use.as_ref(), Some(old), "traffic to {sink:?} was disturbed");
            } else if self.before.is_none()
                && !self.account.distrusted.contains(&sink)
                && !self.account.has_hyperarcs()
            {
                let capped = |route| cost(route, sink).map(|it| it.min(u32::MAX.into()));
                assert_eq!(
                    now.in_use.as_ref().and_then(capped),
                    now.pair.iter().filter_map(capped).min()
                );
            }
        }
    }
}
