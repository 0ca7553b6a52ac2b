//! A planner under test: the control task that drives it, and the interrupt that watches it.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fastrand::Rng;
use twinpath::{Capacity, Destination, Error, NodeId, Planner, Progress, Settings};

use super::account::Account;
use super::change::Change;
use super::lock::{self, Watching};
use super::observer::{Observer, Reports, Routes, Shown};
use super::promises;

pub struct World {
    pub planner: Planner<'static>,
    pub observer: Rc<RefCell<Observer>>,
    pool: u32,
    /// The steps at the latest change or report.
    changed_at: u64,
    /// Destinations that were listed as changed, and have yet to be read.
    listed: Vec<NodeId>,
    /// What a user who reads only those knows.
    told: BTreeMap<NodeId, (Destination, Routes)>,
    _watching: Watching,
}

impl World {
    pub fn new(capacity: Capacity, pool: u32, spare: usize, settings: Settings, rng: Rng) -> Self {
        // It is dirty and misaligned, and the interrupt needs it to last.
        let memory = vec![0xa5; 1 + Planner::memory_size(capacity, pool) + spare].leak();
        let planner = Planner::new(&mut memory[1..], capacity, pool, &settings).unwrap();
        let forwarder = planner.forwarder();
        let account = Account::new(capacity, settings);
        let before = None;
        let shown = Shown::new();
        let reports = Reports::Never;
        let observer = Observer {
            forwarder,
            account,
            before,
            shown,
            moved: BTreeSet::new(),
            reports,
            unlocks: 0,
            reported: 0,
            rng,
        };
        let observer = Rc::new(RefCell::new(observer));
        let interrupted = Rc::clone(&observer);
        let _watching = Watching::start(forwarder, move || interrupted.borrow_mut().interrupt());
        Self {
            planner,
            observer,
            pool,
            changed_at: 0,
            listed: vec![],
            told: BTreeMap::new(),
            _watching,
        }
    }

    pub fn account(&self) -> Account {
        self.observer.borrow().account.clone()
    }

    pub fn shown(&self) -> Shown {
        self.observer.borrow().shown.clone()
    }

    /// How many failures and losses the interrupt has reported.
    pub fn reported(&self) -> u32 {
        self.observer.borrow().reported
    }

    /// Runs `action` on the forwarding path, between two calls of the control task.
    pub fn forward<R>(&self, action: impl FnOnce(&mut Observer) -> R) -> R {
        lock::uninterrupted(|| action(&mut self.observer.borrow_mut()))
    }

    /// Makes a change, which takes at most a pass.
    pub fn change(&mut self, change: &Change) {
        let before = self.account();
        let shown = self.shown();
        let reported = self.reported();
        self.forward(|observer| {
            observer.before = Some(before.clone());
            change.enter(&mut observer.account, None);
        });
        let steps = self.planner.usage().steps;
        let outcome = change.make(&mut self.planner);
        lock::assert_untouched();
        self.planner.check_invariants().unwrap();
        self.changed_at = self.planner.usage().steps;
        // A new edge may need the id of one that was just removed.
        assert!(
            self.changed_at - steps <= before.pass().max(1) + u64::from(before.capacity.risks) / 2
                || matches!(change, Change::AddEdge(_)),
            "{change:?}"
        );
        self.forward(|observer| {
            let without = observer.before.take().unwrap();
            match outcome {
                Ok(id) => change.enter(&mut observer.account, Some(id)),
                Err(
                    Error::NodesFull
                    | Error::EdgesFull
                    | Error::TailsFull
                    | Error::RisksFull
                    | Error::NotBuilt,
                ) => {
                    observer.account =
                        Account { distrusted: observer.account.distrusted.clone(), ..without };
                }
                Err(error) => panic!("{change:?}: {error}"),
            }
            observer.account.forget_what_is_gone();
            if matches!(change, Change::AddEdge(_)) {
                // A route that had the id is gone for good.
                observer
                    .shown
                    .values_mut()
                    .for_each(|it| it.pair.retain(|route| before.arrivals(route).is_some()));
            }
            observer.look();
            if matches!(change, Change::SetUp(_, false)) && observer.reported == reported {
                observer.assert_undisturbed(&shown);
            }
        });
    }

    /// Reports a failure or a loss between two calls.
    pub fn report(&mut self) {
        self.forward(Observer::report);
        self.changed_at = self.planner.usage().steps;
    }

    /// Runs one slice, and checks Bounded and Routed first.
    pub fn work(&mut self, steps: u64) -> Progress {
        let start = self.planner.usage().steps;
        let reported = self.reported();
        let progress = self.planner.work(steps);
        lock::assert_untouched();
        self.planner.check_invariants().unwrap();
        let end = self.planner.usage().steps;
        if self.reported() != reported {
            self.changed_at = end;
        }
        self.forward(|observer| {
            observer.look();
            let Observer { account, shown, .. } = &*observer;
            let passes = 10 + 4 * u64::from(account.settings.max_hops.unwrap_or(0));
            assert!(
                end - start <= steps + passes * account.pass(),
                "{} steps for {steps}",
                end - start
            );
            assert!(
                end - self.changed_at < 5 * account.pass() || promises::is_routed(account, shown),
                "unrouted"
            );
        });
        progress
    }

    /// Reads some of the destinations that were listed earlier, or `all` of them, and lists the rest.
    pub fn listen(&mut self, all: bool) {
        self.listed.extend(std::iter::from_fn(|| self.planner.next_changed()));
        for node in self.listed.split_off(if all { 0 } else { self.listed.len() / 2 }) {
            match self.read(node) {
                Some(known) => self.told.insert(node, known),
                None => self.told.remove(&node),
            };
        }
    }

    fn read(&self, node: NodeId) -> Option<(Destination, Routes)> {
        self.forward(|observer| self.planner.destination(node).ok().zip(observer.routes(node)))
    }

    /// Checks all that holds between calls. `progress` is what the latest slice returned, unless
    /// something has happened since.
    pub fn check(&mut self, progress: Progress) {
        let is_settled = progress == Progress::Done;
        if is_settled {
            self.listen(true);
            for node in (0..self.planner.network().capacity().nodes).map(NodeId) {
                assert_eq!(self.told.get(&node), self.read(node).as_ref(), "{node:?} was not told");
            }
        }
        self.forward(|Observer { account, shown, .. }| {
            promises::assert_states(&self.planner, account, shown);
            promises::assert_costs(&self.planner, account, is_settled);
            if is_settled {
                assert!(promises::is_routed(account, shown));
                promises::assert_settled(&self.planner, account, shown, self.pool);
            }
        });
    }
}
