//! Listing the table, and putting it back.

use twinpath::Error;
use twinpath::rpl::{Link, Target};

use super::messages::{dao, external, target, transit};
use super::{ROOT, config, ip, route, set, with_config, with_root};

#[test]
fn a_larger_root_on_another_clock_goes_on_where_the_old_one_was() {
    let mut small = config(3, 4);
    let mut large = config(30, 40);
    small.leaves = 1;
    large.leaves = 5;
    let listed: Vec<_> = with_config(&small, |root| {
        (2..=3).for_each(|relay| set(root, relay, &[ROOT]).unwrap());
        let own = [target(4), transit(3, 0x40, 7, 2), transit(2, 0x10, 7, 5)];
        root.take_dao(&dao(&[&own[..], &[target(9), external(4, 1, 3)]].concat()), 1000).unwrap();
        root.set_metric(ip(ROOT), ip(2), 300).unwrap();
        root.targets(1020).collect()
    });
    with_config(&large, |root| {
        listed.iter().rev().for_each(|target| root.restore(target, 0).unwrap());
        assert_eq!((route(root, 4), route(root, 9)), (Ok(vec![3, 4]), Ok(vec![3, 4])));
        assert!(root.targets(0).any(|it| it.links()[0].metric == Some(300)));
        let stale = dao(&[target(4), transit(2, 0x40, 6, 2)]);
        assert_eq!(root.take_dao(&stale, 0), Err(Error::StaleMessage));
        assert_eq!((root.expire(99), route(root, 9)), (0, Ok(vec![3, 4])));
        assert_eq!((root.expire(100), route(root, 9)), (0, Ok(vec![2, 4])));
        assert_eq!([159, 160, 279, 280].map(|now| root.expire(now)), [0, 1, 0, 1]);
    });
}

#[test]
fn a_target_that_the_stack_has_made_is_checked() {
    with_root(2, 2, |root| {
        let mut router = Target::router(ip(2));
        router.push(Link::new(ip(ROOT), 0)).unwrap();
        root.restore(&router, 0).unwrap();
        router.push(Link::new(ip(ROOT), 1)).unwrap();
        assert_eq!(root.restore(&router, 0), Err(Error::BadAddress));
        let mut leaf = Target::leaf(ip(9), 128);
        assert_eq!(root.restore(&leaf, 0), Err(Error::BadAddress));
        leaf.push(Link::new(ip(2), 0)).unwrap();
        assert_eq!(root.restore(&leaf, 0), Err(Error::LeavesFull));
        assert_eq!(route(root, 2), Ok(vec![2]));
    });
}
