//! The RPL root, by address and by message.

mod changes;
mod dao;
mod healing;
mod hostile;
mod keeping;
mod last_resorts;
mod leaves;
mod lives;
mod messages;
mod planning;
mod restart;
mod routing;
mod source_routes;
mod wsbrd;

use std::net::Ipv6Addr;

use twinpath::rpl::{Config, Parent, Root};
use twinpath::{Capacity, Error, NodeId, Planner, Progress, Protection};

use crate::support::for_seeds;

const ROOT: u8 = 1;

fn ip(id: u8) -> Ipv6Addr {
    Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id.into())
}

fn with_root<R>(nodes: u32, parents: u32, action: impl FnOnce(&mut Root<'_>) -> R) -> R {
    with_config(&config(nodes, parents), action)
}

fn config(nodes: u32, parents: u32) -> Config {
    Config::new(ip(ROOT), nodes, parents, 200)
}

fn with_config<R>(config: &Config, action: impl FnOnce(&mut Root<'_>) -> R) -> R {
    let mut memory = vec![0xa5; 3 + config.memory_size()];
    action(&mut Root::new(&mut memory[3..], config).unwrap())
}

fn ids(hops: &[Ipv6Addr]) -> Vec<u8> {
    hops.iter().map(|hop| hop.octets()[15]).collect()
}

/// The route in use, with no work.
fn route(root: &Root<'_>, node: u8) -> Result<Vec<u8>, Error> {
    root.forwarder().route(ip(node), &mut [Ipv6Addr::UNSPECIFIED; 32]).map(|it| ids(it.hops))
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
    Ok([one].iter().chain(&other).map(|it| ids(it.hops)).collect())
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
fn a_failed_link_or_a_distrusted_route_counts_until_the_child_names_its_parents_again() {
    with_root(3, 4, |root| {
        diamond(root);
        let forwarder = root.forwarder();
        let mut hops = [Ipv6Addr::UNSPECIFIED; 2];
        assert_eq!(forwarder.fail_link(ip(4), ip(2)), Err(Error::UnknownEdge));
        assert_eq!(forwarder.fail_link(ip(9), ip(2)), Err(Error::UnknownNode));
        assert_eq!(forwarder.fail_link(ip(2), ip(9)), Err(Error::UnknownNode));
        assert_eq!(forwarder.route(ip(4), &mut hops[..1]), Err(Error::OutputTooSmall));
        forwarder.fail_link(ip(2), ip(4)).unwrap();
        assert_eq!(forwarder.route(ip(4), &mut hops).unwrap().hops, [ip(3), ip(4)]);
        assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        set(root, 4, &[2, 3]).unwrap();
        assert_eq!(routes(root, 4), Ok(vec![vec![2, 4], vec![3, 4]]));

        let distrusted = forwarder.route(ip(4), &mut hops).unwrap().id;
        assert_eq!(
            forwarder.undelivered(ip(4), distrusted, &mut hops).unwrap().hops,
            [ip(3), ip(4)]
        );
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
        assert_eq!(root.forwarder().fail_link(ip(ROOT), ip(2)), Err(Error::UnknownEdge));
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
#[cfg(part = "sets")]
fn a_hop_limit_leaves_far_nodes_unreachable() {
    let mut memory = [0; Root::memory_size(3, 3, 9)];
    let mut config = Config::new(ip(ROOT), 3, 3, 9);
    config.planning.max_hops = Some(2);
    let root = &mut Root::new(&mut memory, &config).unwrap();
    (2..=4).for_each(|node| set(root, node, &[node - 1]).unwrap());
    assert_eq!((routes(root, 3), routes(root, 4)), (Ok(vec![vec![2, 3]; 2]), Err(Error::NoRoute)));
}

#[test]
fn a_root_takes_just_the_memory_that_it_asks_for() {
    let mut config = Config::new(ip(ROOT), 500, 1000, 8000);
    config.retry_after = 60;
    let size = Root::memory_size(500, 1000, 8000);
    let planner = Planner::memory_size(Capacity::new(501, 1000), 8000);
    assert_eq!(size, planner + 8 + 26 * 501 + 2 * 1000, "TP_RPL_SIZE repeats this");
    assert!(size + 1536 <= 88 * 1024);
    let mut memory = vec![0; size];
    assert_eq!(Root::new(&mut memory[1..], &config).err(), Some(Error::MemoryTooSmall));
    assert!(Root::new(&mut memory, &config).is_ok());
    config.retry_after = 0;
    assert!(Root::new(&mut memory[2000..], &config).is_ok(), "release 0.2 asked for no more");
    for (config, error) in [
        (Config::new(Ipv6Addr::UNSPECIFIED, 1, 1, 1), Error::BadAddress),
        (Config::new(ip(ROOT), u32::MAX, 1, 1), Error::CapacityTooLarge),
    ] {
        assert_eq!(Root::new(&mut memory, &config).err(), Some(error));
    }
    assert_eq!(Root::memory_size(u32::MAX, 1, 1), 0);
}

#[test]
fn routes_start_at_the_root_whatever_source_the_settings_name() {
    let mut memory = [0; Root::memory_size(3, 4, 9)];
    let mut config = Config::new(ip(ROOT), 3, 4, 9);
    config.planning.source = NodeId(2);
    let root = &mut Root::new(&mut memory, &config).unwrap();
    diamond(root);
    assert_eq!(root.usage().hops, 6);
}

#[test]
fn a_mesh_can_be_filled_to_its_last_node_and_parent() {
    with_root(9, 9, |root| {
        set(root, 2, &[3, 4, 5, 6, 7, 8, 9, 10]).unwrap();
        assert_eq!(set(root, 3, &[ROOT, 4]), Err(Error::EdgesFull));
        set(root, 3, &[ROOT]).unwrap();
        assert_eq!(routes(root, 2), Ok(vec![vec![3, 2]; 2]));
        root.forwarder().fail_link(ip(ROOT), ip(3)).unwrap();
        assert_eq!(routes(root, 2), Err(Error::NoRoute));
    });
    with_root(2, 9, |root| {
        assert_eq!(set(root, 2, &[3, 4]), Err(Error::NodesFull));
        assert_eq!(set(root, 2, &[3, ROOT]), Ok(()));
    });
}

#[test]
fn a_change_of_preference_moves_routes_either_way() {
    with_root(4, 6, |root| {
        (2..=4).for_each(|node| set(root, node, &[ROOT]).unwrap());
        for (preferences, relays) in [([0, 1, 5], [2, 3]), ([0, 9, 5], [2, 4]), ([0, 1, 5], [2, 3])]
        {
            let parents: Vec<_> =
                (2..).zip(preferences).map(|(id, it)| Parent::new(ip(id), it)).collect();
            root.set_parents(ip(5), &parents).unwrap();
            assert_eq!(routes(root, 5), Ok(relays.map(|relay| vec![relay, 5]).to_vec()));
        }
    });
}

#[test]
fn addresses_that_differ_in_any_one_byte_are_told_apart() {
    let flipped = |byte: u32| Ipv6Addr::from(ip(ROOT).to_bits() ^ 4 << (8 * byte));
    for_seeds(100, |rng| {
        let nodes = rng.choose_multiple((0..16).map(flipped), 2);
        with_root(2, 2, |root| {
            for &node in &nodes {
                root.set_parents(node, &[Parent::new(ip(ROOT), 0)]).unwrap();
            }
            root.forget(nodes[0]).unwrap();
            for address in (0..16).map(flipped) {
                assert_eq!(root.parents(address).is_ok(), address == nodes[1]);
            }
        });
    });
}
