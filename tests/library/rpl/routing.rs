//! Which route is in use, and how soon.

use std::net::Ipv6Addr;

use twinpath::rpl::{Config, Parent, Root};
use twinpath::{Error, InUse};

use super::messages::{dao, target, transit, unreachable};
use super::{ROOT, config, diamond, ids, ip, parents, route, set, with_config, with_root};
use crate::planner::model::lock::with_interrupts;

#[test]
fn preferred_parents_are_followed_however_long_the_way() {
    with_root(4, 5, |root| {
        for (node, parents) in [(5, &[4, ROOT][..]), (4, &[3]), (3, &[2]), (2, &[ROOT])] {
            set(root, node, parents).unwrap();
        }
        assert_eq!(route(root, 5), Ok(vec![2, 3, 4, 5]));
        root.work(u64::MAX);
        assert_eq!(route(root, 5), Ok(vec![2, 3, 4, 5]));
    });
}

#[test]
fn the_cheapest_route_goes_by_metrics_that_no_dao_overwrites() {
    let mut config = config(3, 4);
    config.planning.in_use = InUse::Shortest;
    with_config(&config, |root| {
        diamond(root);
        root.set_metric(ip(2), ip(4), 50).unwrap();
        for sequence in [1, 1, 2] {
            let message =
                dao(&[target(4), transit(2, 0x80, sequence, 9), transit(3, 0x20, sequence, 9)]);
            root.take_dao(&message, 0).unwrap();
            set(root, 4, &[2, 3]).unwrap();
            root.work(u64::MAX);
            assert_eq!(
                (route(root, 4), parents(root, 4)),
                (Ok(vec![3, 4]), Some(vec![(2, 0), (3, 1)]))
            );
        }
        set(root, 4, &[2]).unwrap();
        assert_eq!(route(root, 4), Ok(vec![2, 4]));
    });
}

#[test]
fn any_address_of_the_root_will_do_for_a_parent_or_an_error() {
    with_root(3, 3, |root| {
        root.add_address(ip(9)).unwrap();
        root.take_dao(&dao(&[target(2), transit(9, 0x80, 1, 9), transit(ROOT, 0x20, 1, 9)]), 0)
            .unwrap();
        set(root, 3, &[9]).unwrap();
        assert_eq!((route(root, 3), parents(root, 2)), (Ok(vec![3]), Some(vec![(ROOT, 0)])));
        assert_eq!([set(root, 9, &[2]), root.add_address(ip(2))], [Err(Error::BadAddress); 2]);
        assert_eq!(
            [root.add_address(ip(9)), root.add_address(ip(8))],
            [Ok(()), Err(Error::NodesFull)]
        );
        assert_eq!(
            root.forwarder().take_unreachable(ip(9), &unreachable(7, 9, 3, 17, &[])),
            Ok(ip(3))
        );
        root.forget(ip(9)).unwrap();
        set(root, 4, &[2]).unwrap();
        assert_eq!((route(root, 3), route(root, 4)), (Err(Error::NoRoute), Ok(vec![2, 4])));
    });
}

#[test]
fn an_interrupt_always_finds_a_route_while_relays_move_and_others_come_and_go() {
    let config = config(20, 20);
    let mut root = Root::new(vec![0; config.memory_size()].leak(), &config).unwrap();
    for (node, parent) in [(2, ROOT), (3, ROOT), (40, 2), (50, 40)] {
        set(&mut root, node, &[parent]).unwrap();
    }
    let forwarder = root.forwarder();
    let look = move || {
        assert_eq!(ids(forwarder.route(ip(50), &mut [ip(0); 3]).unwrap().hops)[1..], [40, 50])
    };
    with_interrupts(look, || {
        for (round, parents) in (0..).zip([&[3][..], &[9, 2], &[3, 2], &[9, 2], &[3, 9], &[2]]) {
            set(&mut root, 40, parents).unwrap();
            set(&mut root, 30 - round, &[ROOT]).unwrap();
            root.work(u64::from(round) * 20);
        }
        (25..=30).for_each(|node| root.forget(ip(node)).unwrap());
    });
}

#[test]
fn a_failure_in_the_middle_of_a_change_costs_only_those_that_it_touches_their_routes() {
    for unlock in 1..20 {
        let config = config(9, 9);
        let mut root = Root::new(vec![0; config.memory_size()].leak(), &config).unwrap();
        for (node, parent) in [(6, 5), (7, 5), (8, 7), (9, 8)] {
            set(&mut root, node, &[parent]).unwrap();
        }
        let forwarder = root.forwarder();
        let mut unlocks = 0;
        let fail = move || {
            unlocks += 1;
            if unlocks == unlock {
                forwarder.fail_link(ip(5), ip(6)).unwrap();
            }
        };
        with_interrupts(fail, || set(&mut root, 5, &[ROOT])).unwrap();
        assert_eq!(route(&root, 9), Ok(vec![5, 7, 8, 9]), "{unlock}");
    }
}

#[test]
fn a_node_whose_route_was_distrusted_follows_a_relay_that_moves() {
    with_root(5, 6, |root| {
        for (node, parents) in
            [(2, &[ROOT][..]), (3, &[ROOT]), (6, &[ROOT]), (4, &[2]), (5, &[4, 3])]
        {
            set(root, node, parents).unwrap();
        }
        root.work(u64::MAX);
        let forwarder = root.forwarder();
        let hops = &mut [ip(0); 3];
        let id = forwarder.route(ip(5), hops).unwrap().id;
        assert_eq!(ids(forwarder.undelivered(ip(5), id, hops).unwrap().hops), [3, 5]);
        set(root, 4, &[6]).unwrap();
        assert_eq!(route(root, 5), Ok(vec![6, 4, 5]));
    });
}

#[test]
fn a_node_may_hang_below_its_child_if_that_has_another_way() {
    with_root(3, 4, |root| {
        diamond(root);
        root.take_dao(&dao(&[target(2), transit(4, 0x80, 1, 9)]), 0).unwrap();
        assert_eq!(route(root, 2), Ok(vec![3, 4, 2]));
    });
}

#[test]
fn a_new_parent_costs_about_a_pass_in_a_full_table_and_a_new_leaf_router_far_less() {
    const NODES: u32 = 500;
    let node = |id: u32| Ipv6Addr::from(ip(ROOT).to_bits() + u128::from(id));
    let above = |id: u32, steps: [u32; 2]| {
        let parents =
            (0..).zip(steps).map(|(rank, it)| Parent::new(node(id.saturating_sub(it)), rank));
        parents.take(if id > 30 { 2 } else { 1 }).collect::<Vec<_>>()
    };
    with_config(&Config::new(node(0), NODES, 2 * NODES - 30, 16_000), |root| {
        let cost_of = |root: &mut Root<'_>, id, steps| {
            let before = root.usage().steps;
            root.set_parents(node(id), &above(id, steps)).unwrap();
            root.usage().steps - before
        };
        assert!((1..=NODES).all(|id| cost_of(root, id, [30, 29]) < 30));
        root.work(u64::MAX);
        for id in 31..100 {
            let steps = cost_of(root, id, [28, 27]);
            let pass = u64::from(3 * NODES - 30);
            assert!(steps <= pass + pass / 4, "{steps}");
        }
    });
}
