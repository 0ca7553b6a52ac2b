//! Failures that end without a DAO.

use std::net::Ipv6Addr;

use twinpath::Error;

use super::{ROOT, config, diamond, ip, route, with_config, with_root};

#[test]
fn traffic_returns_at_once_to_a_link_that_is_restored() {
    with_root(3, 4, |root| {
        diamond(root);
        root.forwarder().fail_link(ip(ROOT), ip(2)).unwrap();
        assert_eq!(route(root, 4), Ok(vec![3, 4]));
        root.work(u64::MAX);
        assert_eq!(root.restore_link(ip(2), ip(3)), Err(Error::UnknownEdge));
        assert_eq!(root.restore_link(ip(9), ip(3)), Err(Error::UnknownNode));
        root.restore_link(ip(ROOT), ip(2)).unwrap();
        assert_eq!(route(root, 4), Ok(vec![2, 4]));
    });
}

#[test]
fn each_failed_link_is_tried_again_after_its_own_time_but_only_if_that_is_set() {
    for retry_after in [0, 30] {
        let mut config = config(3, 4);
        config.retry_after = retry_after;
        with_config(&config, |root| {
            diamond(root);
            for (relay, now) in [(3, u32::MAX - 9), (2, 0)] {
                root.forwarder().fail_link(ip(relay), ip(4)).unwrap();
                root.expire(now);
            }
            let relays = [19, 20, 29, 30].map(|now| {
                root.expire(now);
                route(root, 4).ok().map(|hops| hops[0])
            });
            assert_eq!(
                relays,
                [None, Some(3), Some(3), Some(2)].map(|it| it.filter(|_| retry_after > 0))
            );
        });
    }
}

#[test]
fn a_distrusted_route_is_tried_again_in_time_and_new_distrust_waits_afresh() {
    let mut config = config(3, 4);
    config.retry_after = 30;
    with_config(&config, |root| {
        diamond(root);
        let forwarder = root.forwarder();
        let mut hops = [Ipv6Addr::UNSPECIFIED; 2];
        for start in [100, 130] {
            let id = forwarder.route(ip(4), &mut hops).unwrap().id;
            forwarder.undelivered(ip(4), id, &mut hops).unwrap();
            for (later, relay) in [(0, 3), (29, 3), (30, 2)] {
                root.work(u64::MAX);
                root.expire(start + later);
                assert_eq!(route(root, 4), Ok(vec![relay, 4]), "{start} {later}");
            }
        }
    });
}
