//! Messages that could cost a node a route which it should keep.

use twinpath::rpl::{Dao, LinkState, Root};
use twinpath::{Error, InUse, Protection};

use super::messages::{dao, external, target, transit, unreachable};
use super::{ROOT, config, ip, parents, route, routes, set, with_config};

/// Node 5 is below 4, which is below 2. Node 3 is below the root too. DAOs have set 4 and 5.
fn with_chain(action: impl Fn(&mut Root<'_>)) {
    for in_use in [InUse::Held, InUse::Shortest] {
        let mut config = config(8, 12);
        config.leaves = 3;
        config.retry_after = 60;
        config.planning.in_use = in_use;
        with_config(&config, |root| {
            (2..=3).for_each(|relay| set(root, relay, &[ROOT]).unwrap());
            take(root, &[target(4), transit(2, 0x40, 245, 99)]).unwrap();
            take(root, &[target(5), transit(4, 0x40, 245, 99)]).unwrap();
            action(root);
        });
    }
}

fn take(root: &mut Root<'_>, options: &[Vec<u8>]) -> Result<Dao, Error> {
    root.take_dao(&dao(options), 0)
}

fn report(root: &Root<'_>, code: u8, parent: u8, child: u8) {
    let message = unreachable(code, ROOT, child, 17, &[]);
    assert_eq!(root.forwarder().take_unreachable(ip(parent), &message), Ok(ip(child)));
}

#[test]
fn a_node_keeps_its_parent_and_gets_no_ack_until_the_new_one_has_a_route() {
    with_chain(|root| {
        let message = [target(4), transit(9, 0x40, 246, 99), target(20), external(4, 1, 99)];
        for _ in 0..2 {
            let taken = take(root, &message).unwrap();
            assert_eq!((taken.wants_ack, taken.deferred), (false, 1));
            assert_eq!((route(root, 5), route(root, 20)), (Ok(vec![2, 4, 5]), Ok(vec![2, 4])));
            // The second time it is known, but still has no route.
            set(root, 9, &[8]).unwrap();
        }
        set(root, 8, &[3]).unwrap();
        assert!(take(root, &message).unwrap().wants_ack);
        assert_eq!(route(root, 5), Ok(vec![3, 8, 9, 4, 5]));
    });
}

#[test]
fn a_deferred_dao_renews_the_links_that_it_names_again() {
    with_chain(|root| {
        take(root, &[target(4), transit(9, 0x40, 246, 99), transit(2, 0x10, 246, 99)]).unwrap();
        let alone = dao(&[target(4), transit(9, 0x40, 247, 200)]);
        assert_eq!(root.take_dao(&alone, 0).unwrap().deferred, 1);
        assert_eq!(route(root, 4), Ok(vec![2, 4]));
        root.expire(100 * 60);
        assert_eq!(parents(root, 4), Some(vec![(9, 0)]));
    });
}

#[test]
fn a_failed_link_that_a_dao_leaves_in_place_is_no_way() {
    with_chain(|root| {
        take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
        report(root, 7, 3, 4);
        assert_eq!(take(root, &[target(4), transit(9, 0x40, 245, 99)]).unwrap().deferred, 1);
        assert_eq!(route(root, 4), Ok(vec![2, 4]));
    });
}

#[test]
#[cfg(part = "sets")]
fn a_parent_at_the_hop_limit_is_no_way() {
    let mut config = config(3, 4);
    config.planning.max_hops = Some(2);
    with_config(&config, |root| {
        super::diamond(root);
        assert_eq!(take(root, &[target(3), transit(4, 0x40, 1, 9)]).unwrap().deferred, 1);
        assert_eq!(take(root, &[target(3), transit(2, 0x40, 1, 9)]).unwrap().deferred, 0);
        assert_eq!(route(root, 3), Ok(vec![2, 3]));
    });
}

#[test]
fn no_leaf_moves_and_no_node_changes_its_kind_to_where_there_is_no_route() {
    with_chain(|root| {
        take(root, &[target(20), external(3, 1, 99)]).unwrap();
        for (node, claim, hops) in [
            (20, external(9, 2, 99), vec![3]),
            (20, transit(9, 0x40, 2, 99), vec![3]),
            (4, external(9, 246, 99), vec![2, 4]),
            (4, external(5, 246, 99), vec![2, 4]),
        ] {
            assert_eq!(take(root, &[target(node), claim]).unwrap().deferred, 1);
            assert_eq!(route(root, node), Ok(hops));
        }
    });
}

#[test]
fn a_stale_target_is_passed_over_and_only_a_stale_router_costs_the_ack() {
    with_chain(|root| {
        take(root, &[target(20), external(3, 245, 99)]).unwrap();
        let moved = [target(4), transit(3, 0x40, 246, 99), target(20), external(4, 240, 99)];
        let taken = take(root, &moved).unwrap();
        assert_eq!((taken.wants_ack, taken.stale, taken.skipped), (true, 1, 0));
        assert_eq!((route(root, 4), route(root, 20)), (Ok(vec![3, 4]), Ok(vec![3])));

        let prefix = vec![5, 4, 0, 16, 0x20, 1];
        let late = [target(4), prefix, transit(2, 0x40, 245, 99), target(21), external(4, 1, 99)];
        let taken = take(root, &late).unwrap();
        assert_eq!((taken.wants_ack, taken.stale), (false, 2));
        assert_eq!(route(root, 21), Ok(vec![3, 4]));
    });
}

#[test]
fn a_node_that_has_lost_its_last_link_may_start_its_sequence_again() {
    let losses: [fn(&mut Root<'_>); 3] = [
        |root| _ = take(root, &[target(4), transit(2, 0x40, 246, 0)]).unwrap(),
        |root| report(root, 7, 2, 4),
        |root| {
            report(root, 7, 2, 4);
            assert_eq!([root.expire(0), root.expire(60)], [0, 0]);
            assert_eq!(route(root, 4), Ok(vec![2, 4]), "the link is tried again");
        },
    ];
    for lose in losses {
        with_chain(|root| {
            let restarted = [target(4), transit(3, 0x10, 240, 99)];
            assert_eq!(take(root, &restarted), Err(Error::StaleMessage));
            lose(root);
            assert!(take(root, &restarted).unwrap().wants_ack);
            assert_eq!((route(root, 5), parents(root, 4)), (Ok(vec![3, 4, 5]), Some(vec![(3, 1)])));
            assert_eq!(take(root, &[target(4), transit(2, 0, 239, 9)]), Err(Error::StaleMessage));
        });
    }
}

#[test]
fn a_node_that_was_cut_off_may_start_again_after_a_deferral_but_no_old_no_path_counts() {
    with_chain(|root| {
        // Node 3 loses its own way up, so that 4 has a link that works and leads nowhere.
        take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
        for parent in [2, 3] {
            report(root, 7, parent, 4);
            root.restore_link(ip(parent), ip(4)).unwrap();
        }
        report(root, 7, ROOT, 3);
        assert_eq!(take(root, &[target(4), transit(2, 0x40, 240, 0)]), Err(Error::StaleMessage));
        let restarted = [target(4), transit(3, 0x40, 240, 99)];
        assert_eq!(take(root, &restarted).unwrap().deferred, 1);
        root.restore_link(ip(ROOT), ip(3)).unwrap();
        assert!(take(root, &restarted).unwrap().wants_ack);
        assert_eq!(route(root, 5), Ok(vec![3, 4, 5]));
    });
}

#[test]
fn an_old_dao_is_stale_for_a_node_that_has_only_had_its_backup_retried() {
    for code in [3, 7] {
        with_chain(|root| {
            take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
            report(root, code, 3, 4);
            root.restore_link(ip(3), ip(4)).unwrap();
            assert_eq!(
                take(root, &[target(4), transit(3, 0x40, 244, 99)]),
                Err(Error::StaleMessage)
            );
        });
    }
}

#[test]
fn a_restarted_router_brings_its_prefix_back_also_in_a_restored_table() {
    let announce = |parent, sequence| {
        [target(4), vec![5, 4, 0, 16, 0x20, 1], transit(parent, 0x40, sequence, 99)]
    };
    with_chain(|old| {
        take(old, &announce(2, 246)).unwrap();
        report(old, 7, 2, 4);
        old.restore_link(ip(2), ip(4)).unwrap();
        let mut config = config(8, 12);
        config.leaves = 1;
        with_config(&config, |new| {
            old.targets(0).for_each(|target| new.restore(&target, 0).unwrap());
            let taken = take(new, &announce(3, 240)).unwrap();
            assert_eq!((taken.wants_ack, taken.stale), (true, 0));
        });
    });
}

#[test]
fn a_leaf_that_its_router_cannot_reach_keeps_its_route_and_may_restart_elsewhere() {
    with_chain(|root| {
        take(root, &[target(20), external(2, 245, 99)]).unwrap();
        let restarted = [target(20), external(3, 240, 99)];
        assert_eq!(root.forwarder().fail_link(ip(3), ip(20)), Err(Error::UnknownNode));
        assert_eq!(take(root, &restarted), Err(Error::StaleMessage));
        report(root, 7, 2, 20);
        assert_eq!(route(root, 20), Ok(vec![2]));
        take(root, &restarted).unwrap();
        assert_eq!(route(root, 20), Ok(vec![3]));
    });
}

#[test]
#[cfg(part = "sets")]
fn a_route_that_the_hop_limit_forces_aside_is_there_at_once_and_may_end_in_a_last_resort() {
    let mut config = config(5, 6);
    config.planning.max_hops = Some(3);
    with_config(&config, |root| {
        for (node, parents) in [(3, &[ROOT][..]), (4, &[3, ROOT]), (5, &[4]), (6, &[5])] {
            set(root, node, parents).unwrap();
        }
        assert_eq!(route(root, 6), Ok(vec![4, 5, 6]));
        report(root, 3, 5, 6);
        root.work(u64::MAX);
        assert_eq!(route(root, 6), Ok(vec![4, 5, 6]));
    });
}

#[test]
fn an_error_that_may_pass_leaves_the_link_as_a_last_resort_and_no_protection() {
    for code in [0, 3] {
        with_chain(|root| {
            let protection = |root: &Root<'_>| root.destination(ip(4)).unwrap().protection;
            take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
            assert_eq!(routes(root, 4).unwrap().len(), 2);
            report(root, code, 2, 4);
            assert_eq!(
                (route(root, 5), protection(root)),
                (Ok(vec![3, 4, 5]), Protection::OneRoute)
            );
            assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));

            report(root, 7, 3, 4);
            assert_eq!(routes(root, 5), Ok(vec![vec![2, 4, 5]]));
            assert_eq!(protection(root), Protection::OneRoute);
            assert!(root.destination(ip(4)).unwrap().is_settled);

            root.restore_link(ip(3), ip(4)).unwrap();
            assert_eq!(route(root, 5), Ok(vec![3, 4, 5]));
            report(root, code, 3, 4);
            assert_eq!(route(root, 5), Ok(vec![3, 4, 5]), "with no work");
            assert_eq!(routes(root, 5).unwrap().len(), 1);

            report(root, 7, 3, 4);
            assert_eq!(routes(root, 5), Ok(vec![vec![2, 4, 5]]));
            report(root, 7, 2, 4);
            assert_eq!(routes(root, 5), Err(Error::NoRoute));
        });
    }
}

#[test]
fn a_restored_table_has_the_failures_of_the_old_one() {
    with_chain(|old| {
        take(old, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
        report(old, 7, 2, 4);
        report(old, 3, 4, 5);
        let state = |node| old.target(ip(node), 128, 0).unwrap().links().last().unwrap().state;
        assert_eq!([3, 4, 5].map(state), [LinkState::Up, LinkState::Failed, LinkState::LastResort]);
        with_config(&config(8, 12), |new| {
            old.targets(0).for_each(|target| new.restore(&target, 0).unwrap());
            assert_eq!(route(new, 5), Ok(vec![3, 4, 5]));
            for listed in old.targets(0) {
                let restored = new.target(listed.address, 128, 0).unwrap();
                assert!(listed.links().iter().all(|link| restored.links().contains(link)));
            }
        });
    });
}

#[test]
fn a_new_link_costs_the_default_metric_beside_siblings_that_have_their_own() {
    for (default_metric, relay) in [(1, 3), (256, 2)] {
        let mut config = config(3, 4);
        config.default_metric = default_metric;
        config.planning.in_use = InUse::Shortest;
        with_config(&config, |root| {
            (2..=4).for_each(|node| set(root, node, &[if node == 4 { 2 } else { ROOT }]).unwrap());
            root.set_metric(ip(2), ip(4), 128).unwrap();
            set(root, 4, &[2, 3]).unwrap();
            root.work(u64::MAX);
            assert_eq!(route(root, 4), Ok(vec![relay, 4]));
        });
    }
}

#[test]
fn a_last_resort_is_tried_again_once_every_other_route_has_lost_packets() {
    for is_error_first in [true, false] {
        with_chain(|root| {
            let mut hops = [ip(0); 4];
            take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
            set(root, 6, &[2, 3]).unwrap();
            report(root, 3, 2, 6);
            root.work(u64::MAX);
            if is_error_first {
                report(root, 3, 2, 4);
            }
            for _ in 0..2 - u8::from(is_error_first) {
                let lost = root.forwarder().route(ip(5), &mut hops).unwrap().id;
                _ = root.forwarder().undelivered(ip(5), lost, &mut hops);
            }
            report(root, 3, 2, 4);
            root.work(u64::MAX);
            assert_eq!(route(root, 5), Ok(vec![2, 4, 5]));
            assert_eq!(routes(root, 6), Ok(vec![vec![3, 6]; 2]), "its link is not above node 5");
        });
    }
}

#[test]
#[cfg(part = "sets")]
fn a_last_resort_serves_those_whom_the_way_round_it_would_take_beyond_the_hop_limit() {
    let mut config = config(4, 5);
    config.planning.max_hops = Some(3);
    with_config(&config, |root| {
        for (node, parents) in [(2, &[ROOT][..]), (3, &[2]), (4, &[ROOT, 3]), (5, &[4])] {
            set(root, node, parents).unwrap();
        }
        report(root, 3, ROOT, 4);
        root.work(u64::MAX);
        assert_eq!((route(root, 4), route(root, 5)), (Ok(vec![2, 3, 4]), Ok(vec![4, 5])));
    });
}

#[test]
fn a_target_whose_parent_is_cut_off_for_now_keeps_it_against_another_without_a_route() {
    with_chain(|root| {
        take(root, &[target(20), external(5, 1, 99)]).unwrap();
        report(root, 7, ROOT, 2);
        assert!(take(root, &[target(4), transit(2, 0x40, 246, 99)]).unwrap().wants_ack);
        assert!(take(root, &[target(20), external(5, 2, 99)]).unwrap().wants_ack);
        assert_eq!(take(root, &[target(4), transit(9, 0x40, 247, 99)]).unwrap().deferred, 1);
        assert_eq!(take(root, &[target(20), external(9, 3, 99)]).unwrap().deferred, 1);
        set(root, 2, &[ROOT]).unwrap();
        assert_eq!(route(root, 20), Ok(vec![2, 4, 5]));
    });
}

#[test]
fn a_node_that_restarts_at_its_old_sequence_is_not_protected_by_a_link_of_its_former_life() {
    with_chain(|root| {
        take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
        (2..=3).for_each(|parent| report(root, 7, parent, 4));
        take(root, &[target(4), transit(ROOT, 0x40, 245, 99)]).unwrap();
        assert_eq!(parents(root, 4), Some(vec![(ROOT, 0)]));
    });
}

#[test]
fn a_node_that_only_deferred_daos_have_kept_alive_may_start_its_sequence_again() {
    with_chain(|root| {
        take(root, &[target(4), transit(2, 0x40, 246, 99), transit(9, 0x10, 246, 99)]).unwrap();
        assert_eq!(take(root, &[target(4), transit(9, 0x40, 247, 200)]).unwrap().deferred, 1);
        root.expire(100 * 60);
        let restarted = dao(&[target(4), transit(3, 0x40, 240, 99)]);
        assert!(root.take_dao(&restarted, 100 * 60).unwrap().wants_ack);
        assert_eq!(route(root, 4), Ok(vec![3, 4]));
    });
}

#[test]
fn a_loss_on_a_last_resort_brings_another_way_to_it() {
    with_chain(|root| {
        let mut hops = [ip(0); 4];
        take(root, &[target(4), transit(3, 0x10, 245, 99)]).unwrap();
        report(root, 3, 4, 5);
        root.work(u64::MAX);
        let lost = root.forwarder().route(ip(5), &mut hops).unwrap().id;
        _ = root.forwarder().undelivered(ip(5), lost, &mut hops);
        root.work(u64::MAX);
        assert_eq!(route(root, 5), Ok(vec![3, 4, 5]));
    });
}
