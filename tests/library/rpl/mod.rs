//! The RPL root, by address and by message.

mod hostile;
mod messages;
mod wire;

use std::net::Ipv6Addr;

use twinpath::rpl::{Config, Parent, Root};
use twinpath::{Error, Progress, Protection};

const ROOT: u8 = 1;

fn ip(id: u8) -> Ipv6Addr {
    Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id.into())
}

fn with_root<R>(nodes: u32, parents: u32, action: impl FnOnce(&mut Root<'_>) -> R) -> R {
    let mut memory = vec![0xa5; 3 + Root::memory_size(nodes, parents, 200)];
    action(&mut Root::new(&mut memory[3..], &Config::new(ip(ROOT), nodes, parents, 200)).unwrap())
}

/// The first parent is the best.
fn set(root: &mut Root<'_>, node: u8, parents: &[u8]) -> Result<(), Error> {
    let parents: Vec<_> =
        (0..).zip(parents).map(|(preference, &id)| Parent::new(ip(id), preference)).collect();
    root.set_parents(ip(node), &parents)
}

/// Each with its preference, in the order of their addresses.
fn parents(root: &Root<'_>, node: u8) -> Option<Vec<(u8, u8)>> {
    let mut parents: Vec<_> =
        root.parents(ip(node)).ok()?.map(|it| (it.address.octets()[15], it.preference)).collect();
    parents.sort();
    Some(parents)
}

/// Once all the work is done.
fn routes(root: &mut Root<'_>, node: u8) -> Result<Vec<Vec<u8>>, Error> {
    assert_eq!(root.work(u64::MAX), Progress::Done);
    let [one, other] = &mut [[Ipv6Addr::UNSPECIFIED; 16]; 2];
    let (one, other) = root.forwarder().routes(ip(node), one, other)?;
    Ok([one]
        .iter()
        .chain(&other)
        .map(|it| it.hops.iter().map(|hop| hop.octets()[15]).collect())
        .collect())
}

/// Node 4 is below 2 and 3, which are below the root.
fn diamond(root: &mut Root<'_>) {
    for (node, parents) in [(4, &[2, 3][..]), (2, &[ROOT]), (3, &[ROOT])] {
        set(root, node, parents).unwrap();
    }
    assert_eq!(routes(root, 4), Ok(vec![vec![2, 4], vec![3, 4]]));
}

#[test]
fn a_parent_may_be_named_before_it_names_its_own_and_loops_do_no_harm() {
    with_root(4, 8, |root| {
        set(root, 4, &[3]).unwrap();
        assert_eq!(
            (routes(root, 4), routes(root, 3)),
            (Err(Error::NoRoute), Err(Error::UnknownDestination))
        );
        set(root, 3, &[4]).unwrap();
        assert_eq!(routes(root, 3), Err(Error::NoRoute));
        assert_eq!(root.destination(ip(4)).unwrap().protection, Protection::Unreachable);
        set(root, 3, &[4, ROOT]).unwrap();
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        assert_eq!(root.destination(ip(4)).unwrap().protection, Protection::OneRoute);
        assert_eq!(std::iter::from_fn(|| root.next_changed()).collect::<Vec<_>>(), [ip(4), ip(3)]);
    });
}

#[test]
fn a_failed_link_or_a_doubted_route_counts_until_the_child_names_its_parents_again() {
    with_root(3, 4, |root| {
        diamond(root);
        let (forwarder, mut hops) = (root.forwarder(), [Ipv6Addr::UNSPECIFIED; 2]);
        assert_eq!(forwarder.fail_link(ip(4), ip(2)), Err(Error::UnknownEdge));
        assert_eq!(forwarder.fail_link(ip(9), ip(2)), Err(Error::UnknownNode));
        assert_eq!(forwarder.route(ip(4), &mut hops[..1]), Err(Error::OutputTooSmall));
        forwarder.fail_link(ip(2), ip(4)).unwrap();
        assert_eq!(forwarder.route(ip(4), &mut hops).unwrap().hops, [ip(3), ip(4)]);
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        set(root, 4, &[2, 3]).unwrap();
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4], vec![2, 4]]));

        let doubted = forwarder.route(ip(4), &mut hops).unwrap().id;
        assert_eq!(forwarder.undelivered(ip(4), doubted, &mut hops).unwrap().hops, [ip(2), ip(4)]);
        assert_eq!(root.destination(ip(4)).unwrap().protection, Protection::OneRoute);
        set(root, 4, &[2, 3]).unwrap();
        assert_eq!(root.destination(ip(4)).unwrap().protection, Protection::Protected);
    });
}

#[test]
fn a_full_network_refuses_whole_and_a_forgotten_node_frees_its_room() {
    with_root(3, 5, |root| {
        diamond(root);
        assert_eq!(set(root, 5, &[2]), Err(Error::NodesFull));
        assert_eq!(set(root, 4, &[2, 5]), Err(Error::NodesFull));
        assert_eq!(set(root, 2, &[ROOT, 3, 4]), Err(Error::EdgesFull));
        assert_eq!(routes(root, 4), Ok(vec![vec![2, 4], vec![3, 4]]));
        root.forget(ip(2)).unwrap();
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        // Its child still names it.
        assert_eq!(set(root, 5, &[3]), Err(Error::NodesFull));
        set(root, 4, &[3]).unwrap();
        set(root, 5, &[3]).unwrap();
        assert_eq!(
            (routes(root, 5), root.forget(ip(2))),
            (Ok(vec![vec![3, 5]; 2]), Err(Error::UnknownNode))
        );
    });
}

#[test]
fn addresses_that_no_route_can_hold_are_refused() {
    with_root(20, 20, |root| {
        for (node, parents) in [(ROOT, &[2][..]), (2, &[2]), (2, &[3, 3])] {
            assert_eq!(set(root, node, parents), Err(Error::BadAddress));
        }
        assert_eq!(set(root, 2, &[3, 4, 5, 6, 7, 8, 9, 10, 11]), Err(Error::TooManyParents));
        assert_eq!(root.set_parents(Ipv6Addr::UNSPECIFIED, &[]), Err(Error::BadAddress));
        assert_eq!(
            root.set_parents(ip(2), &[Parent::new("ff02::1a".parse().unwrap(), 0)]),
            Err(Error::BadAddress)
        );
        assert_eq!((root.forget(ip(ROOT)), parents(root, 2)), (Err(Error::BadAddress), None));
    });
}

#[test]
#[cfg(feature = "sets")]
fn a_hop_limit_leaves_far_nodes_unreachable() {
    let (mut memory, mut config) =
        ([0; Root::memory_size(3, 3, 9)], Config::new(ip(ROOT), 3, 3, 9));
    config.planning.max_hops = Some(2);
    let root = &mut Root::new(&mut memory, &config).unwrap();
    (2..=4).for_each(|node| set(root, node, &[node - 1]).unwrap());
    assert_eq!((routes(root, 3), routes(root, 4)), (Ok(vec![vec![2, 3]; 2]), Err(Error::NoRoute)));
}
