//! A root and a model of wsbrd get the same messages, from nodes that restart, lose their parents and
//! lose their DAOs. Wherever wsbrd can deliver a packet, the root must too.

mod table;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use twinpath::rpl::{Config, Root};
use twinpath::{Error, InUse, Progress};

use super::messages::{dao, external, target, transit, unreachable};
use super::{ROOT, ids, ip, route};
use crate::support::{for_seeds, random};
use table::{Claim, Table};

const ROUTERS: std::ops::Range<u8> = 2..11;
const LEAVES: std::ops::Range<u8> = 11..14;
const FIRST_SEQUENCE: u8 = 240;
/// In minutes.
const LIFETIME: u8 = 30;
/// The most packets that may be lost before one arrives.
const TRIES: usize = 100;

struct World {
    root: Root<'static>,
    wsbrd: Table,
    /// What each node would say of itself now.
    nodes: BTreeMap<u8, Claim>,
    /// Links, by parent and child, over which nothing passes.
    dead: BTreeSet<(u8, u8)>,
    /// Whether those drop packets without an error.
    is_silent: bool,
    max_hops: usize,
    /// Nodes whose DAO only one of the two has taken. Until the node repeats it, the two hold other
    /// parents. The manual lists these differences.
    apart: BTreeSet<u8>,
    now: u32,
}

/// How many routes were compared, and how many of those the root lacked while the two were apart.
#[derive(Default)]
struct Counts {
    compared: u64,
    excused: u64,
}

impl World {
    fn happen(&mut self, rng: &mut Rng) {
        let node = rng.u8(ROUTERS);
        let Claim { parents, sequence, .. } = self.nodes[&node].clone();
        let parent = parents.first().map(|_| random::pick(rng, &parents));
        let next = sequence.saturating_add(1);
        match (rng.u8(..14), parent) {
            (0..3, Some(_)) => self.send(rng, node),
            (3, Some(parent)) => _ = self.dead.insert((parent, node)),
            (4, Some(parent)) => self.error(random::pick(rng, &[0, 3]), parent, node),
            (5, _) => {
                self.now += rng.u32(..400);
                self.root.expire(self.now);
                self.wsbrd.expire(self.now);
            }
            (6, _) => self.move_leaf(rng, node),
            (7, Some(_)) => self.announce(rng, node, next, vec![]),
            (choice, _) => {
                let has_restarted = choice == 8;
                let parents = self.choose_parents(rng, node);
                self.announce(
                    rng,
                    node,
                    if has_restarted { FIRST_SEQUENCE } else { next },
                    parents,
                );
            }
        }
    }

    fn announce(&mut self, rng: &mut Rng, node: u8, sequence: u8, parents: Vec<u8>) {
        self.nodes.insert(node, Claim { target: node, is_leaf: false, sequence, parents });
        self.send(rng, node);
    }

    /// Mostly from the nodes before it, so that loops are rare.
    fn choose_parents(&mut self, rng: &mut Rng, node: u8) -> Vec<u8> {
        let end = if rng.u8(..8) == 0 { ROUTERS.end } else { node };
        let mut parents: Vec<_> = (ROOT..end).filter(|&it| it != node).collect();
        rng.shuffle(&mut parents);
        parents.truncate(rng.usize(1..=2));
        self.dead.retain(|link| link.1 != node || !parents.contains(&link.0));
        parents
    }

    fn move_leaf(&mut self, rng: &mut Rng, router: u8) {
        let leaf = self.nodes.get_mut(&rng.u8(LEAVES)).unwrap();
        let has_restarted = rng.u8(..3) == 0;
        leaf.sequence =
            if has_restarted { FIRST_SEQUENCE } else { leaf.sequence.saturating_add(1) };
        leaf.parents = vec![router];
        self.send(rng, router);
    }

    /// A router speaks for itself and its leaves, unless its DAO is lost.
    fn send(&mut self, rng: &mut Rng, router: u8) {
        let own = self.nodes[&router].clone();
        if rng.u8(..6) == 0 || own.sequence < FIRST_SEQUENCE {
            return;
        }
        let leaves = self.nodes.values().filter(|it| it.is_leaf && it.parents == [router]);
        let claims: Vec<_> = [own].into_iter().chain(leaves.cloned()).collect();
        let had_routes = self.routed();
        let options: Vec<_> = claims.iter().flat_map(options_for).collect();
        let has_deferred = match self.root.take_dao_from(ip(router), &dao(&options), self.now) {
            Ok(taken) => taken.deferred > 0,
            Err(Error::ParentLoop) => true,
            Err(Error::StaleMessage) => false,
            Err(error) => panic!("{error}"),
        };
        let mut newly_apart = vec![];
        for claim in &claims {
            let is_taken = self.wsbrd.take(claim, self.now + 60 * u32::from(LIFETIME));
            match (self.is_known_as(claim), is_taken) {
                // By chance, a restarted node can repeat the sequence of its former life.
                (true, true) if !self.wsbrd.parents(claim.target).eq(claim.parents.clone()) => {}
                (true, true) => _ = self.apart.remove(&claim.target),
                (true, false) => newly_apart.push(claim.target),
                (false, true) if has_deferred => newly_apart.push(claim.target),
                (false, _) => {}
            }
        }
        // Whatever else may be excused later, the message itself costs no route, even for a moment. Only
        // under a hop limit may a relay that moves deeper do so.
        if self.max_hops < ROUTERS.len() {
            self.apart.extend(&newly_apart);
        }
        for node in had_routes.difference(&self.routed()) {
            assert_eq!(self.wsbrd_route(*node), None, "{claims:?} cost {node} its route");
        }
        self.apart.extend(newly_apart);
    }

    fn routed(&self) -> BTreeSet<u8> {
        self.nodes.keys().copied().filter(|&node| route(&self.root, node).is_ok()).collect()
    }

    /// Whether the root's table has all that the claim says.
    fn is_known_as(&self, claim: &Claim) -> bool {
        let Some(known) = self.root.target(ip(claim.target), 128, self.now) else {
            return claim.parents.is_empty();
        };
        let is_fresh = |&parent: &u8| {
            let lifetime = Some(60 * u32::from(LIFETIME));
            known.links().iter().any(|it| it.parent == ip(parent) && it.lifetime == lifetime)
        };
        known.sequence == Some(claim.sequence) && claim.parents.iter().all(is_fresh)
    }

    fn error(&mut self, code: u8, parent: u8, child: u8) {
        let had_routes = self.routed();
        let message = unreachable(code, ROOT, child, 17, &[]);
        _ = self.root.forwarder().take_unreachable(ip(parent), &message);
        self.wsbrd.take_error(code, parent, child);
        assert!(code == 7 || had_routes == self.routed(), "code {code} cost a route");
        assert_eq!(self.root.work(u64::MAX), Progress::Done);
    }

    fn wsbrd_route(&self, node: u8) -> Option<Vec<u8>> {
        self.fitting_route(node).filter(|hops| hops.iter().all(|it| !self.apart.contains(it)))
    }

    /// wsbrd's route, if it is within the hop limit. The hop to a leaf does not count.
    fn fitting_route(&self, node: u8) -> Option<Vec<u8>> {
        let most = self.max_hops + usize::from(LEAVES.contains(&node));
        self.wsbrd.route(node).filter(|hops| hops.len() <= most)
    }

    fn dead_link_of(&self, hops: &[u8]) -> Option<(u8, u8)> {
        let links = [ROOT].into_iter().chain(hops.iter().copied()).zip(hops.iter().copied());
        links.into_iter().find(|link| self.dead.contains(link))
    }

    /// Sends packets until one arrives. Each that is lost draws a code 7, or else is noticed by the stack.
    fn delivers(&mut self, node: u8, tries: usize) -> bool {
        let buffer = &mut [ip(0); ROUTERS.end as usize];
        for _ in 0..tries {
            let Ok(taken) = self.root.forwarder().route(ip(node), buffer) else { return false };
            let Some((parent, child)) = self.dead_link_of(&ids(taken.hops)) else { return true };
            if self.is_silent {
                _ = self.root.forwarder().undelivered(ip(node), taken.id, buffer);
                assert_eq!(self.root.work(u64::MAX), Progress::Done);
            } else {
                self.error(7, parent, child);
            }
        }
        false
    }

    fn compare(&mut self, node: u8, counts: &mut Counts) {
        let is_due = self.fitting_route(node).is_some_and(|it| self.dead_link_of(&it).is_none());
        let delivers = self.delivers(node, if is_due || !self.is_silent { TRIES } else { 2 });
        if self.fitting_route(node).is_some_and(|it| self.dead_link_of(&it).is_none()) {
            counts.compared += 1;
            counts.excused += u64::from(!delivers);
            assert!(delivers || self.wsbrd_route(node).is_none(), "wsbrd reaches {node}");
        }
    }
}

fn options_for(claim: &Claim) -> Vec<Vec<u8>> {
    let Claim { sequence, .. } = *claim;
    let transits = claim.parents.iter().zip([0x40, 0x10]).map(|(&parent, control)| {
        if claim.is_leaf {
            external(parent, sequence, LIFETIME)
        } else {
            transit(parent, control, sequence, LIFETIME)
        }
    });
    let no_path = claim.parents.is_empty().then(|| vec![6, 4, 0, 0, sequence, 0]);
    [target(claim.target)].into_iter().chain(transits).chain(no_path).collect()
}

fn live(rng: &mut Rng, counts: &mut Counts) {
    let routers = ROUTERS.len() as u32;
    let is_silent = rng.u8(..3) == 0;
    // A way round a silent loss needs room in the pool.
    let hops = if is_silent || rng.bool() { 200 } else { 0 };
    let mut config = Config::new(ip(ROOT), routers, 2 * routers, hops);
    config.planning.max_hops = Some(3).filter(|_| cfg!(part = "sets") && rng.u8(..3) == 0);
    config.leaves = LEAVES.len() as u16;
    config.retry_after = random::pick(rng, &[0, 300]);
    config.planning.in_use = random::pick(rng, &[InUse::Held, InUse::Shortest]);
    let unborn = |target| Claim {
        target,
        is_leaf: LEAVES.contains(&target),
        sequence: FIRST_SEQUENCE - 1,
        parents: vec![],
    };
    let mut world = World {
        root: Root::new(vec![0; config.memory_size()].leak(), &config).unwrap(),
        wsbrd: Table::default(),
        nodes: ROUTERS.chain(LEAVES).map(|node| (node, unborn(node))).collect(),
        dead: BTreeSet::new(),
        is_silent,
        max_hops: config.planning.max_hops.unwrap_or(routers) as usize,
        apart: BTreeSet::new(),
        now: 0,
    };
    for _ in 0..200 {
        world.happen(rng);
        for node in ROUTERS.chain(LEAVES).filter(|_| rng.bool()) {
            world.compare(node, counts);
        }
    }
}

#[test]
fn wherever_wsbrd_delivers_so_does_the_root() {
    let mut counts = Counts::default();
    let lives = for_seeds(200, |rng| live(rng, &mut counts));
    let Counts { compared, excused } = counts;
    assert!(compared > 200 * lives && 25 * excused < compared, "{excused} of {compared} excused");
}
