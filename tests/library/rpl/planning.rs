//! What a root's planner does between its turns.

use twinpath::rpl::{Config, Root};
use twinpath::{InUse, Progress, Protection};

use super::{ROOT, config, diamond, ip, route, routes, set, with_config, with_root};

fn by_cost(action: impl FnOnce(&mut Root<'_>)) {
    let mut config = config(5, 8);
    config.planning.in_use = InUse::Shortest;
    with_config(&config, action);
}

#[test]
#[cfg(part = "sets")]
fn a_node_that_moves_within_a_hop_limit_has_a_route_at_every_unlock() {
    let mut config = config(5, 5);
    config.planning.max_hops = Some(3);
    let mut root = Root::new(vec![0; config.memory_size()].leak(), &config).unwrap();
    for (node, parent) in [(2, ROOT), (3, ROOT), (4, 2), (5, 4)] {
        set(&mut root, node, &[parent]).unwrap();
    }
    let forwarder = root.forwarder();
    let look = move || assert!(forwarder.route(ip(5), &mut [ip(0); 3]).is_ok());
    crate::planner::model::lock::with_interrupts(look, || {
        // The table is full after the first, so the others move an arc.
        for parents in [&[2, 9][..], &[3, 9], &[ROOT, 9], &[2, 9]] {
            set(&mut root, 4, parents).unwrap();
        }
    });
}

#[test]
fn a_new_node_takes_its_cheaper_parent_at_once() {
    for (dear, cheap) in [(2, 3), (3, 2)] {
        by_cost(|root| {
            diamond(root);
            root.set_metric(ip(ROOT), ip(dear), 5000).unwrap();
            root.work(u64::MAX);
            set(root, 5, &[2, 3]).unwrap();
            assert_eq!(route(root, 5), Ok(vec![cheap, 5]));
        });
    }
}

#[test]
#[cfg(part = "sets")]
fn a_node_that_moves_takes_no_parent_at_the_hop_limit_even_between_two_unlocks() {
    let mut config = config(3, 4);
    config.planning.max_hops = Some(2);
    for kept in [2, 3] {
        let mut root = Root::new(vec![0; config.memory_size()].leak(), &config).unwrap();
        for (node, parents) in [(2, &[ROOT][..]), (3, &[2]), (4, &[ROOT, kept])] {
            set(&mut root, node, parents).unwrap();
        }
        let forwarder = root.forwarder();
        let look = move || assert!(forwarder.route(ip(4), &mut [ip(0); 2]).is_ok());
        crate::planner::model::lock::with_interrupts(look, || set(&mut root, 4, &[3, 2]).unwrap());
        assert_eq!(route(&root, 4), Ok(vec![2, 4]));
    }
}

#[test]
fn a_node_without_room_is_listed_when_it_moves_to_a_parent_that_has_no_route() {
    with_config(&Config::new(ip(ROOT), 2, 1, 0), |root| {
        set(root, 2, &[ROOT]).unwrap();
        root.work(u64::MAX);
        while root.next_changed().is_some() {}
        set(root, 2, &[9]).unwrap();
        root.work(u64::MAX);
        assert_eq!(root.next_changed(), Some(ip(2)));
        assert_eq!(root.destination(ip(2)).unwrap().protection, Protection::Unreachable);
    });
}

#[test]
fn a_loss_on_one_nodes_only_route_spoils_no_search_for_another() {
    let has_come = |&slices: &u32| {
        with_root(3, 4, |root| {
            diamond(root);
            root.forwarder().fail_link(ip(3), ip(4)).unwrap();
            root.work(u64::MAX);
            root.restore_link(ip(3), ip(4)).unwrap();
            let has_come = (0..slices).all(|_| root.work(1) == Progress::Paused);
            let mut hops = [ip(0); 2];
            let lost = root.forwarder().route(ip(2), &mut hops).unwrap().id;
            _ = root.forwarder().undelivered(ip(2), lost, &mut hops);
            assert_eq!(routes(root, 4), Ok(vec![vec![2, 4], vec![3, 4]]), "{slices}");
            assert!(root.destination(ip(4)).unwrap().is_settled, "{slices}");
            has_come
        })
    };
    assert!((0..).take_while(has_come).count() > 1);
}

#[test]
fn a_failure_just_after_a_node_has_joined_leaves_it_a_route() {
    for slices in 0..12 {
        let config = Config::new(ip(ROOT), 3, 4, 0);
        let root = &mut Root::new(vec![0; config.memory_size()].leak(), &config).unwrap();
        for (node, parents) in [(2, &[ROOT][..]), (3, &[ROOT]), (4, &[2, 3])] {
            set(root, node, parents).unwrap();
        }
        (0..slices).for_each(|_| _ = root.work(1));
        root.forwarder().fail_link(ip(2), ip(4)).unwrap();
        assert_eq!(root.work(u64::MAX), Progress::Done);
        assert_eq!(route(root, 4), Ok(vec![3, 4]), "{slices}");
    }
}
