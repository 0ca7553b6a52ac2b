//! Whole lives of nodes, at random, in each stack's dialect. After every event the root's routes are
//! compared with those of a plain account.

mod dialect;
mod mesh;

use std::net::Ipv6Addr;

use fastrand::Rng;
use twinpath::rpl::{Config, Root};
use twinpath::{Error, InUse, Progress, Protection};

use super::messages::{dao, external, target};
use super::{ROOT, ids, ip, route};
use crate::support::{for_seeds, random};
use dialect::Dialect;
use mesh::{Mesh, Router};

const NODES: std::ops::Range<u8> = 2..14;

struct World {
    root: Root<'static>,
    config: Config,
    mesh: Mesh,
    /// Node `n` speaks the one at `n` modulo their number.
    dialects: Vec<Dialect>,
    now: u32,
}

fn new_root(config: &Config) -> Root<'static> {
    Root::new(vec![0xa5; config.memory_size()].leak(), config).unwrap()
}

impl World {
    fn dialect(&self, node: u8) -> Dialect {
        self.dialects[usize::from(node) % self.dialects.len()]
    }

    /// Returns whether every route should now be the final one, with no work.
    fn happen(&mut self, rng: &mut Rng) -> bool {
        let node = rng.u8(NODES);
        let dialect = self.dialect(node);
        let known = self.mesh.routers.get(&node).cloned();
        let parent = known.as_ref().map(|it| random::pick(rng, &it.parents).0);
        match (rng.u8(..16), known.zip(parent)) {
            (0, Some((known, _))) => {
                let parents: Vec<_> = known.parents.iter().map(|it| it.0).collect();
                self.announce(rng, node, dialect.next_sequence(known.sequence), &parents)
            }
            // A repeat, or a reboot that comes back with the same sequence and any parents.
            (1, Some((known, _))) => {
                self.choose_parents(rng, node, known.sequence, dialect.most_parents())
            }
            (2 | 3, Some((_, parent))) => {
                self.root.forwarder().fail_link(ip(parent), ip(node)).unwrap();
                self.mesh.failed.insert((parent, node));
                false
            }
            (4, Some((_, parent))) => {
                self.root.restore_link(ip(parent), ip(node)).unwrap();
                self.mesh.retry((parent, node));
                true
            }
            (5, Some((known, parent))) if known.parents.len() > 1 => self.withdraw(node, parent),
            (6, Some((known, parent))) if parent != ROOT => {
                self.become_leaf(node, known.sequence, parent)
            }
            (7, _) => {
                self.now += rng.u32(..200);
                self.root.expire(self.now);
                self.mesh.expire(self.now);
                true
            }
            (8, _) => self.root.work(rng.u64(..600)) == Progress::Done,
            (9, _) if rng.u8(..4) == 0 => self.restart(rng),
            (_, known) => {
                let sequence = known.map(|it| dialect.next_sequence(it.0.sequence));
                let as_leaf = self.root.targets(self.now).find(|it| it.address == ip(node));
                let sequence = sequence.or(as_leaf.and_then(|it| it.sequence));
                let count = rng.usize(1..=2 * dialect.most_parents()).min(dialect.most_parents());
                self.choose_parents(rng, node, sequence.unwrap_or(dialect.first_sequence()), count)
            }
        }
    }

    /// Mostly from the nodes before it, so that loops are rare.
    fn choose_parents(&mut self, rng: &mut Rng, node: u8, sequence: u8, count: usize) -> bool {
        let end = if rng.u8(..5) == 0 || node == NODES.start { NODES.end } else { node };
        let mut parents: Vec<_> = (ROOT..end).filter(|&it| it != node).collect();
        rng.shuffle(&mut parents);
        self.announce(rng, node, sequence, &parents[..count])
    }

    fn announce(&mut self, rng: &mut Rng, node: u8, sequence: u8, parents: &[u8]) -> bool {
        let parents: Vec<_> =
            parents.iter().map(|&it| (it, random::pick(rng, &[3, 30, 120]))).collect();
        let message = self.dialect(node).dao(node, sequence, &parents);
        let is_deferred = self.must_defer(node, parents.iter().map(|it| it.0));
        let outcome = self.root.take_dao_from(ip(node), &message, self.now);
        if outcome == Err(Error::ParentLoop) {
            assert!(is_deferred && self.mesh.routers.contains_key(&node));
            return true;
        }
        let outcome = outcome.map(|it| (it.skipped, it.deferred, it.wants_ack));
        assert_eq!(outcome, Ok((0, is_deferred.into(), !is_deferred)));
        let parents: Vec<_> =
            parents.iter().map(|it| (it.0, self.now + 60 * u32::from(it.1))).collect();
        if is_deferred {
            self.mesh.renew(node, &parents);
            return true;
        }
        self.mesh.routers.insert(node, Router { parents, sequence });
        self.mesh.leaves.remove(&node);
        self.mesh.failed.retain(|link| link.1 != node);
        self.mesh.retried.retain(|link| link.1 != node);
        true
    }

    /// Whether these parents give a node no route, and would cost it one that it has or may have again.
    fn must_defer(&self, node: u8, parents: impl Iterator<Item = u8> + Clone) -> bool {
        let is_way = |it| it == ROOT || self.mesh.reaches_without(it, node, (0, 0));
        let router = self.mesh.leaves.get(&node).map(|it| it.0);
        let loses_best = router.or(self.mesh.best_sound_parent(node)).is_some_and(|best| {
            self.mesh.routers.contains_key(&best) && parents.clone().all(|it| it != best)
        });
        (loses_best || self.mesh.reaches(router.unwrap_or(node))) && !parents.clone().any(is_way)
    }

    fn withdraw(&mut self, node: u8, parent: u8) -> bool {
        let dialect = self.dialect(node);
        let router = self.mesh.routers.get_mut(&node).unwrap();
        router.sequence = dialect.next_sequence(router.sequence);
        router.parents.retain(|it| it.0 != parent);
        self.root.take_dao(&dialect.dao(node, router.sequence, &[(parent, 0)]), self.now).unwrap();
        true
    }

    fn become_leaf(&mut self, node: u8, sequence: u8, router: u8) -> bool {
        let message =
            dao(&[target(node), external(router, self.dialect(node).next_sequence(sequence), 9)]);
        let is_deferred = self.must_defer(node, [router].into_iter());
        let taken = self.root.take_dao_from(ip(router), &message, self.now).unwrap();
        assert_eq!(taken.deferred, is_deferred.into());
        if is_deferred {
            return true;
        }
        self.mesh.routers.remove(&node);
        self.mesh.leaves.insert(node, (router, self.now + 540));
        true
    }

    fn restart(&mut self, rng: &mut Rng) -> bool {
        let mut targets: Vec<_> = self.root.targets(self.now).collect();
        rng.shuffle(&mut targets);
        self.root = new_root(&self.config);
        targets.iter().for_each(|target| self.root.restore(target, self.now).unwrap());
        true
    }

    fn check(&self, is_routed: bool) {
        let follows_parents = self.config.planning.in_use == InUse::Held;
        for node in NODES {
            let router = self.mesh.leaves.get(&node).map_or(node, |it| it.0);
            let found = route(&self.root, node);
            match &found {
                Ok(hops) => assert!(self.mesh.is_route(hops, router), "{hops:?} to {node}"),
                Err(_) => assert!(!is_routed || !self.mesh.reaches(router), "no route to {node}"),
            }
            if let Some(hops) =
                self.mesh.preferred_route(router).filter(|_| is_routed && follows_parents)
            {
                assert_eq!(found, Ok(hops));
            }
        }
        self.mesh.routers.keys().for_each(|&node| self.check_protection(node));
    }

    fn check_protection(&self, node: u8) {
        let standing = self.root.destination(ip(node)).unwrap();
        let is_protected = standing.protection == Protection::Protected;
        assert!(
            !standing.is_settled || is_protected == self.mesh.can_protect(node),
            "{node}: {standing:?}"
        );
        if is_protected {
            let [one, other] = &mut [[Ipv6Addr::UNSPECIFIED; 16]; 2];
            let (one, other) = self.root.forwarder().routes(ip(node), one, other).unwrap();
            let one = ids(one.hops);
            let other = ids(other.unwrap().hops);
            assert!(self.mesh.is_route(&one, node) && self.mesh.is_route(&other, node));
            assert!(one != other && one.iter().all(|it| *it == node || !other.contains(it)));
        }
    }
}

fn live(dialects: &[Dialect], rng: &mut Rng) {
    let nodes = NODES.len() as u32;
    let mut config = Config::new(ip(ROOT), nodes, 2 * nodes, 20 * nodes);
    config.leaves = nodes as u16;
    config.planning.in_use = random::pick(rng, &[InUse::Held, InUse::Held, InUse::Shortest]);
    config.planning.max_hops = (cfg!(part = "sets") && rng.u8(..4) == 0).then_some(nodes);
    let root = new_root(&config);
    let dialects = dialects.to_vec();
    let mut world = World { root, config, mesh: Mesh::default(), dialects, now: 0 };
    for event in 1..=150 {
        let is_routed = world.happen(rng);
        world.check(is_routed);
        if event % 50 == 0 {
            assert_eq!(world.root.work(1_000_000), Progress::Done);
            world.check(true);
            assert!(
                world.mesh.routers.keys().all(|&it| world
                    .root
                    .destination(ip(it))
                    .unwrap()
                    .is_settled)
            );
        }
    }
}

#[test]
fn each_stacks_nodes_have_the_routes_that_their_own_root_would_give() {
    for dialect in Dialect::ALL {
        for_seeds(40, |rng| live(&[dialect], rng));
    }
}

#[test]
fn so_do_nodes_of_all_stacks_in_one_mesh() {
    for_seeds(100, |rng| live(&Dialect::ALL, rng));
}
