//! What must hold for any messages at all. The fuzz target and the seeded test share it.

use std::net::Ipv6Addr;

use twinpath::rpl::{Config, Root, Target, write_ack, write_header};
use twinpath::{Error, InUse, Progress};

const NODES: u32 = 9;

fn ip(id: u8) -> Ipv6Addr {
    Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id.into())
}

/// The input is messages, each after a byte that varies what happens and a byte with its length.
/// Returns how many DAOs were taken.
pub fn run(mut input: &[u8]) -> u64 {
    let mut config = Config::new(ip(1), NODES, 14, 50);
    config.leaves = 3;
    config.retry_after = 40;
    config.planning.in_use = if input.len() % 4 == 1 { InUse::Shortest } else { InUse::Held };
    let mut memory = vec![0; config.memory_size()];
    let mut root = Root::new(&mut memory, &config).unwrap();
    root.add_address(ip(10)).unwrap();
    let mut now = u32::MAX - 200;
    let mut taken = 0;
    while let [choice, length, rest @ ..] = input {
        let message;
        (message, input) = rest.split_at(rest.len().min((*length).into()));
        taken += u64::from(take_dao(&mut root, *choice, message, now));
        let _ = root.forwarder().take_unreachable(ip(choice % 11), message);
        let parent = ip(choice % 11);
        let child = ip(length % 11);
        let _ = match choice / 64 {
            0 => root.forwarder().fail_link(parent, child),
            1 => root.restore_link(parent, child),
            _ => root.set_metric(parent, child, u32::from(*choice) << (length % 25)),
        };
        now = now.wrapping_add(u32::from(choice % 32));
        root.expire(now);
        root.work(u64::from(choice % 5) * 200);
        let targets: Vec<_> = root.targets(now).collect();
        targets.iter().for_each(|target| check_route(&root, target));
    }
    assert_eq!(root.work(10_000_000), Progress::Done);
    check_restart(&root, &config, now);
    taken
}

/// One that is refused changes nothing, and one that is taken can be answered.
fn take_dao(root: &mut Root<'_>, choice: u8, message: &[u8], now: u32) -> bool {
    let state = |root: &Root<'_>| root.targets(now).collect::<Vec<_>>();
    let before = state(root);
    let outcome = match choice % 8 {
        0 => root.take_dao_from(ip(choice % 11), message, now),
        _ => root.take_dao(message, now),
    };
    let ack = write_ack(message, choice, &mut [0; 24]);
    assert!(if outcome.is_ok() { ack.is_ok() } else { state(root) == before });
    outcome.is_ok()
}

/// Each hop is a child of the one before it, and the route fits a header.
fn check_route(root: &Root<'_>, target: &Target) {
    let mut buffer = [Ipv6Addr::UNSPECIFIED; NODES as usize];
    let route = match root.forwarder().route(target.address, &mut buffer) {
        Ok(route) => route,
        Err(Error::UnknownDestination) => {
            return assert!(target.prefix_length < Some(128) && target.prefix_length.is_some());
        }
        Err(error) => return assert_eq!(error, Error::NoRoute),
    };
    for (&parent, &child) in [ip(1)].iter().chain(route.hops).zip(route.hops) {
        assert!(root.parents(child).unwrap().any(|it| it.address == parent));
    }
    let end = (route.hops.last().copied(), route.needs_tunnel);
    match target.prefix_length {
        None => assert_eq!(end, (Some(target.address), false)),
        Some(128) => assert_eq!(end, (Some(target.links()[0].parent), true)),
        Some(_) => {} // A longer match may have its first address.
    }
    write_header(route.hops, 17, &mut [0; 8 + 16 * NODES as usize]).unwrap();
}

/// A new root that is given the list gives the same list.
fn check_restart(old: &Root<'_>, config: &Config, now: u32) {
    let mut memory = vec![0; config.memory_size()];
    let mut new = Root::new(&mut memory, config).unwrap();
    old.targets(now).for_each(|target| new.restore(&target, 7).unwrap());
    assert_eq!(new.targets(7).count(), old.targets(now).count());
    for target in old.targets(now) {
        let key = |it: &Target| (it.address, it.prefix_length, it.sequence, it.links().len());
        let copy = new.targets(7).find(|it| key(it) == key(&target)).unwrap();
        assert!(
            target.links().iter().all(|link| copy.links().contains(link)),
            "{target:?} {copy:?}"
        );
    }
}
