//! A stack that follows the table by its changes.

use std::collections::BTreeMap;
use std::net::Ipv6Addr;

use fastrand::Rng;
use twinpath::rpl::{Change, Root, Target};

use super::messages::{dao, external, target, transit, unreachable};
use super::{ROOT, config, ip, set, with_config};
use crate::support::{for_seeds, random};

type Copy = BTreeMap<(Ipv6Addr, u8), Target>;

fn key(target: &Target) -> (Ipv6Addr, u8) {
    (target.address, target.prefix_length.unwrap_or(128))
}

/// Lifetimes are read at time 0, so that they change only when they are renewed.
fn listing(root: &Root<'_>) -> Copy {
    root.targets(0).map(|target| (key(&target), target)).collect()
}

/// Returns whether the root had lost track.
fn follow(root: &mut Root<'_>, copy: &mut Copy) -> bool {
    let mut has_lost_track = false;
    while let Some(change) = root.next_target_change(0) {
        match change {
            Change::Came(target) | Change::Changed(target) => _ = copy.insert(key(&target), target),
            Change::Gone(target) => _ = copy.remove(&key(&target)),
            _ => {
                *copy = listing(root);
                has_lost_track = true;
            }
        }
    }
    has_lost_track
}

fn happen(root: &mut Root<'_>, rng: &mut Rng, now: u32) {
    let node = rng.u8(2..20);
    let parent = rng.u8(ROOT..12);
    let length = random::pick(rng, &[126, 128]);
    let lifetime = random::pick(rng, &[0, 1, 3, 255]);
    let mut take = |claim| root.take_dao(&dao(&[target(node), claim]), now).map(drop);
    _ = match rng.u8(..12) {
        0..4 => take(transit(parent, 1 << rng.u8(6..8), rng.u8(..2), lifetime)),
        4 => take(external(parent, rng.u8(..2), lifetime)),
        5 => root.set_leaf(ip(node), length, ip(parent)),
        6 => root.forget_leaf(ip(node), length).and(root.forget(ip(parent))),
        7 => Ok(_ = root.expire(now)),
        choice => {
            let known = root.parents(ip(node)).ok().and_then(|mut it| it.next());
            let parent = known.map_or(ip(parent), |it| it.address);
            let error = unreachable(random::pick(rng, &[3, 7]), ROOT, node, 17, &[]);
            match choice {
                8 => root.set_metric(parent, ip(node), rng.u32(..)),
                9 => root.restore_link(parent, ip(node)),
                _ => root.forwarder().take_unreachable(parent, &error).map(drop),
            }
        }
    };
}

#[test]
fn whoever_follows_the_changes_has_a_true_copy() {
    let mut reads = 0;
    let mut losses = 0;
    for_seeds(200, |rng| {
        let mut config = config(rng.u32(6..20), 30);
        config.leaves = rng.u16(..12);
        config.retry_after = 20;
        with_config(&config, |root| {
            let mut copy = Copy::new();
            let rarity = random::pick(rng, &[1, 20]);
            for event in 0..200 {
                happen(root, rng, 2 * event);
                if rng.u8(..rarity) == 0 {
                    reads += 1;
                    losses += u32::from(follow(root, &mut copy));
                    assert_eq!(copy, listing(root));
                    for (&(prefix, length), listed) in &copy {
                        assert_eq!(root.target(prefix, length, 0).as_ref(), Some(listed));
                    }
                }
            }
        });
    });
    assert!(losses > 0 && 10 * losses < reads, "{losses} of {reads}");
}

#[test]
fn each_change_is_given_once_and_track_is_lost_only_when_a_gone_targets_room_is_needed() {
    let mut config = config(2, 2);
    config.leaves = 1;
    with_config(&config, |root| {
        let changes = |root: &mut Root<'_>| -> Vec<_> {
            let named = |change| match change {
                Change::Came(it) => ("came", it.address.octets()[15]),
                Change::Changed(it) => ("changed", it.address.octets()[15]),
                Change::Gone(it) => ("gone", it.address.octets()[15]),
                _ => ("lost track", 0),
            };
            std::iter::from_fn(|| root.next_target_change(0).map(named)).collect()
        };
        (2..=3).for_each(|node| set(root, node, &[ROOT]).unwrap());
        root.set_leaf(ip(9), 128, ip(2)).unwrap();
        root.set_leaf(ip(9), 128, ip(3)).unwrap();
        assert_eq!(changes(root), [("came", 2), ("came", 3), ("came", 9)]);
        root.forwarder().fail_link(ip(ROOT), ip(3)).unwrap();
        root.forget(ip(2)).unwrap();
        root.forget_leaf(ip(9), 128).unwrap();
        assert_eq!(changes(root), [("gone", 2), ("changed", 3), ("gone", 9)]);
        assert_eq!((changes(root), root.target(ip(9), 128, 0)), (vec![], None));

        root.set_leaf(ip(8), 128, ip(3)).unwrap();
        set(root, 4, &[ROOT]).unwrap();
        assert_eq!(changes(root), [("came", 4), ("came", 8)]);
        root.forget(ip(4)).unwrap();
        set(root, 5, &[ROOT]).unwrap();
        assert_eq!(changes(root)[0], ("lost track", 0));
        root.forget_leaf(ip(8), 128).unwrap();
        root.set_leaf(ip(7), 128, ip(3)).unwrap();
        assert_eq!(changes(root), [("lost track", 0), ("came", 7)]);
    });
}
