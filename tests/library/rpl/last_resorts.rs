//! Links that an error has left in doubt, and links that are tried again.

use twinpath::rpl::{Config, Root};
use twinpath::{Error, Protection};

use super::messages::unreachable;
use super::{ROOT, config, diamond, ip, route, routes, set, with_config, with_root};

fn make_last_resort(root: &Root<'_>, parent: u8, child: u8) {
    let message = unreachable(3, ROOT, child, 17, &[]);
    assert_eq!(root.forwarder().take_unreachable(ip(parent), &message), Ok(ip(child)));
}

/// Node 6 prefers its parents 2, 3, 4 and 5 in that order, but its pair is by the last two.
fn with_fan(action: impl FnOnce(&mut Root<'_>)) {
    with_config(&config(5, 8), |root| {
        (2..=5).for_each(|relay| set(root, relay, &[ROOT]).unwrap());
        set(root, 6, &[2, 3, 4, 5]).unwrap();
        for (relay, metric) in [(2, 100), (3, 100), (4, 10), (5, 20)] {
            root.set_metric(ip(relay), ip(6), metric).unwrap();
        }
        assert_eq!(routes(root, 6), Ok(vec![vec![4, 6], vec![5, 6]]));
        assert_eq!(route(root, 6), Ok(vec![2, 6]));
        action(root);
    });
}

#[test]
fn a_node_that_loses_one_of_two_last_resorts_is_not_called_unreachable() {
    with_root(3, 4, |root| {
        diamond(root);
        (2..=3).for_each(|relay| make_last_resort(root, relay, 4));
        assert_eq!(routes(root, 4), Ok(vec![vec![2, 4]]));
        root.forwarder().fail_link(ip(2), ip(4)).unwrap();
        assert_eq!(route(root, 4), Err(Error::NoRoute));
        let standing = root.destination(ip(4)).unwrap();
        assert_eq!((standing.protection, standing.is_settled), (Protection::Unproven, false));
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]]));
    });
}

#[test]
fn a_working_route_by_the_least_preferred_parent_comes_before_a_last_resort() {
    // With no pool, only the tree gives routes. Node 9 has none.
    with_config(&Config::new(ip(ROOT), 4, 5, 0), |root| {
        (2..=3).for_each(|relay| set(root, relay, &[ROOT]).unwrap());
        set(root, 4, &[2, 9, 3]).unwrap();
        make_last_resort(root, 2, 4);
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]]));
    });
}

#[test]
fn losses_on_the_pair_move_no_traffic_from_a_trusted_route_to_a_last_resort() {
    with_fan(|root| {
        make_last_resort(root, 2, 6);
        root.work(u64::MAX);
        let [one, other] = &mut [[ip(0); 2]; 2];
        let (first, second) = root.forwarder().routes(ip(6), one, other).unwrap();
        for lost in [first.id, second.unwrap().id] {
            root.forwarder().undelivered(ip(6), lost, &mut [ip(0); 2]).unwrap();
        }
        root.work(u64::MAX);
        assert_eq!(route(root, 6), Ok(vec![3, 6]));
    });
}

#[test]
fn the_cheaper_route_of_the_pair_takes_over_although_one_of_its_links_has_failed_before() {
    with_fan(|root| {
        root.forwarder().fail_link(ip(4), ip(6)).unwrap();
        root.restore_link(ip(4), ip(6)).unwrap();
        root.work(u64::MAX);
        root.forwarder().fail_link(ip(2), ip(6)).unwrap();
        assert_eq!(route(root, 6), Ok(vec![4, 6]));
    });
}
