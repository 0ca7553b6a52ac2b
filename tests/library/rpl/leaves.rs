//! Leaves, prefixes and multicast groups.

use std::net::Ipv6Addr;

use twinpath::Error;
use twinpath::rpl::Root;

use super::messages::{dao, external, target, transit};
use super::{ROOT, config, diamond, ids, ip, with_config};
use crate::support::for_seeds;

fn with_leaves(leaves: u16, action: impl FnOnce(&mut Root<'_>)) {
    let mut config = config(4, 6);
    config.leaves = leaves;
    with_config(&config, |root| {
        diamond(root);
        action(root);
    });
}

/// The router at the end of the tunnel to an address.
fn router_of(root: &Root<'_>, address: Ipv6Addr) -> Result<u8, Error> {
    let hops = &mut [Ipv6Addr::UNSPECIFIED; 4];
    let route = root.forwarder().route(address, hops)?;
    assert!(route.needs_tunnel);
    Ok(ids(route.hops).pop().unwrap())
}

#[test]
fn the_longest_match_wins() {
    for_seeds(200, |rng| {
        let base = rng.u128(..) >> 1;
        let mut near =
            || (base ^ 1 << rng.u32(..127) ^ 1 << rng.u32(..127), rng.u8(..=128), rng.u8(2..5));
        let matches =
            |prefix: u128, length: u8, it: u128| (prefix ^ it).leading_zeros() >= length.into();
        with_leaves(20, |root| {
            let mut known: Vec<(u128, u8, u8)> = vec![];
            for round in 0..25 {
                let (prefix, length, router) = near();
                known.retain(|it| it.1 != length || !matches(prefix, length, it.0));
                root.set_leaf(prefix.into(), length, ip(router)).unwrap();
                known.push((prefix, length, router));
                if round % 4 == 3 {
                    let (prefix, length, _) = known.remove(0);
                    root.forget_leaf(prefix.into(), length).unwrap();
                }
                for address in [near().0, prefix, base] {
                    let best = known
                        .iter()
                        .filter(|it| matches(it.0, it.1, address))
                        .max_by_key(|it| it.1);
                    assert_eq!(
                        router_of(root, address.into()),
                        best.map(|it| it.2).ok_or(Error::UnknownDestination)
                    );
                }
            }
        });
    });
}

#[test]
fn a_leaf_moves_is_withdrawn_only_by_its_router_and_expires() {
    with_leaves(1, |root| {
        let mut take = |router, sequence, lifetime| {
            root.take_dao(&dao(&[target(9), external(router, sequence, lifetime)]), 0)?;
            router_of(root, ip(9))
        };
        assert_eq!(
            [take(2, 5, 9), take(4, 6, 9), take(2, 5, 9)],
            [Ok(2), Ok(4), Err(Error::StaleMessage)]
        );
        assert_eq!([take(2, 5, 0), take(4, 7, 0)], [Ok(4), Err(Error::UnknownDestination)]);
        assert_eq!([take(8, 1, 9), take(3, 2, 2)], [Err(Error::NoRoute), Ok(3)]);
        assert_eq!(root.destination(ip(9)), root.destination(ip(3)));
        assert_eq!([root.expire(119), root.expire(120)], [0, 1]);
        assert_eq!(router_of(root, ip(9)), Err(Error::UnknownDestination));
    });
}

#[test]
fn a_router_can_return_as_a_leaf_with_or_without_room_and_then_as_a_router() {
    for (room, served) in [(1, Ok(3)), (0, Err(Error::UnknownDestination))] {
        with_leaves(room, |root| {
            let taken = root.take_dao(&dao(&[target(4), external(3, 5, 9)]), 0).unwrap();
            assert_eq!((taken.skipped, router_of(root, ip(4))), (1 - room, served));
            super::set(root, 5, &[4]).unwrap();
            root.take_dao(&dao(&[target(4), transit(2, 0, 5, 0)]), 0).unwrap();
            assert_eq!(router_of(root, ip(4)), served, "its own late no-path changes nothing");
            root.take_dao(&dao(&[target(4), transit(2, 0, 6, 9)]), 0).unwrap();
            assert_eq!(super::route(root, 4), Ok(vec![2, 4]));
            assert!(root.targets(0).all(|it| it.prefix_length.is_none()));
        });
    }
}

#[test]
fn a_prefix_is_served_by_the_node_that_announces_it_and_a_group_by_none() {
    let prefix = vec![5, 6, 0, 32, 0x20, 1, 0xd, 0xb8];
    let group = [&[5, 18, 0, 128, 0xff, 3][..], &[0; 14]].concat();
    let inside: Ipv6Addr = "2001:db8::7".parse().unwrap();
    with_leaves(2, |root| {
        let with_node = dao(&[target(4), prefix.clone(), group, transit(2, 0, 0, 9)]);
        assert_eq!(
            (root.take_dao(&with_node, 0).unwrap().skipped, router_of(root, inside)),
            (1, Ok(4))
        );
        let alone = dao(&[prefix, transit(2, 0, 0, 9)]);
        root.take_dao(&alone, 0).unwrap();
        assert_eq!(router_of(root, inside), Ok(2));
        root.take_dao_from(ip(3), &alone, 0).unwrap();
        assert_eq!(router_of(root, inside), Ok(3));
    });
}

#[test]
fn a_bad_leaf_or_one_too_many_is_refused() {
    with_leaves(1, |root| {
        let group = "ff02::1".parse().unwrap();
        for (prefix, length, router) in [
            (ip(9), 129, 2),
            (ip(9), 128, ROOT),
            (ip(ROOT), 128, 2),
            (ip(2), 128, 2),
            (group, 8, 2),
        ] {
            assert_eq!(root.set_leaf(prefix, length, ip(router)), Err(Error::BadAddress));
        }
        root.set_leaf(ip(9), 0, ip(2)).unwrap();
        assert_eq!(root.set_leaf(ip(4), 128, ip(2)), Err(Error::LeavesFull));
        assert_eq!(
            (super::route(root, 4), super::route(root, ROOT)),
            (Ok(vec![2, 4]), Err(Error::UnknownDestination))
        );
        assert_eq!(router_of(root, group), Err(Error::UnknownDestination));
        assert_eq!(root.forget_leaf(ip(9), 1), Err(Error::UnknownDestination));
    });
}
