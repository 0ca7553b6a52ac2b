//! What a root's planner does between its turns.

use twinpath::InUse;
use twinpath::rpl::Root;

use super::{ROOT, config, diamond, ip, route, set, with_config};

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
