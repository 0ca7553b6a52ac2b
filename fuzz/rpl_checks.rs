//! What must hold for any messages at all. The fuzz target and the seeded test share it.

use std::net::Ipv6Addr;

use twinpath::rpl::{Config, Parent, Root, write_header};
use twinpath::{Error, Progress};

fn ip(id: u8) -> Ipv6Addr {
    Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id.into())
}

fn snapshot(root: &Root<'_>, known: &[Ipv6Addr]) -> Vec<Option<Vec<Parent>>> {
    known.iter().map(|&node| root.parents(node).ok().map(Iterator::collect)).collect()
}

/// The input is messages, each after a byte that varies what happens and a byte with its length.
/// Returns how many DAOs were taken.
pub fn run(mut input: &[u8]) -> u64 {
    let mut memory = [0; Root::memory_size(8, 14, 50)];
    let mut root = Root::new(&mut memory, &Config::new(ip(1), 8, 14, 50)).unwrap();
    let (mut known, mut now, mut taken) = ((1..12).map(ip).collect::<Vec<_>>(), u32::MAX - 200, 0);
    while let [choice, length, rest @ ..] = input {
        let message;
        (message, input) = rest.split_at(rest.len().min((*length).into()));
        let (before, steps) = (snapshot(&root, &known), root.usage().steps);
        if root.take_dao(message, now).is_ok() {
            taken += 1;
        } else {
            assert_eq!((snapshot(&root, &known), root.usage().steps), (before, steps));
        }
        let _ = root.forwarder().take_unreachable(ip(choice % 11), message);
        now = now.wrapping_add(u32::from(choice % 32));
        root.expire(now);
        root.work(u64::from(*choice) * 4);
        known.extend(std::iter::from_fn(|| root.next_changed()));
        known.sort();
        known.dedup();
        known.iter().for_each(|&node| check_route(&root, node));
    }
    assert_eq!(root.work(10_000_000), Progress::Done);
    taken
}

/// Each hop is a child of the one before it, and the route fits a header.
fn check_route(root: &Root<'_>, node: Ipv6Addr) {
    let mut buffer = [Ipv6Addr::UNSPECIFIED; 8];
    let hops = match root.forwarder().route(node, &mut buffer) {
        Ok(route) => route.hops,
        Err(error) => return assert!(matches!(error, Error::NoRoute | Error::UnknownDestination)),
    };
    for (&parent, &child) in [ip(1)].iter().chain(hops).zip(hops) {
        assert!(root.parents(child).unwrap().any(|it| it.address == parent));
    }
    assert_eq!(hops.last(), Some(&node));
    write_header(hops, 17, &mut [0; 136]).unwrap();
}
