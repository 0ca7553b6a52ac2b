//! DAOs, errors and headers.

use std::net::Ipv6Addr;

use twinpath::Error;
use twinpath::rpl::write_header;

use super::messages::{FOREVER, dao, target, transit, unreachable};
use super::{ROOT, diamond, ip, parents, routes, with_root};
use crate::support::for_seeds;

#[test]
fn transits_apply_to_the_group_of_targets_before_them() {
    with_root(9, 9, |root| {
        let prefix = vec![5, 10, 0, 64, 0xfd, 1, 0, 0, 0, 0, 0, 0];
        let mut external = transit(2, 0x80, 1, 9);
        external[2] = 0x80;
        let (padding, descriptor) = (vec![0, 1, 2, 0, 0], vec![9, 4, 1, 2, 3, 4]);
        let first = [
            target(4),
            descriptor,
            target(5),
            prefix,
            padding,
            transit(2, 0x40, 1, 9),
            transit(3, 0x20, 1, 9),
        ];
        let rest = [
            target(2),
            transit(ROOT, 0, 7, 9),
            target(6),
            external,
            target(4),
            transit(7, 0x01, 1, 9),
        ];
        let taken = root.take_dao(&dao(&[&first[..], &rest].concat()), 0).unwrap();
        assert_eq!((taken.sequence, taken.wants_ack, taken.skipped), (42, true, 2));
        assert_eq!(parents(root, 4), Some(vec![(2, 0), (3, 1), (7, 3)]));
        assert_eq!(parents(root, 5), Some(vec![(2, 0), (3, 1)]));
        assert_eq!((parents(root, 2), parents(root, 6)), (Some(vec![(ROOT, 0)]), None));
    });
}

#[test]
fn a_newer_sequence_replaces_parents_the_same_adds_and_no_path_withdraws() {
    with_root(9, 9, |root| {
        let mut take = |parent, sequence, lifetime| {
            root.take_dao(&dao(&[target(4), transit(parent, 0x80, sequence, lifetime)]), 0)?;
            Ok(parents(root, 4).unwrap().iter().map(|it| it.0).collect::<Vec<_>>())
        };
        assert_eq!(take(2, 240, 9), Ok(vec![2]));
        assert_eq!(take(3, 241, 9), Ok(vec![3]));
        assert_eq!(take(2, 241, 9), Ok(vec![2, 3]));
        assert_eq!(take(5, 240, 9), Err(Error::StaleMessage));
        assert_eq!(take(3, 242, 0), Ok(vec![2]));
        assert_eq!(take(2, 243, 0), Ok(vec![]));
        assert_eq!(take(2, 242, 9), Err(Error::StaleMessage));
    });
}

#[test]
fn sequences_are_compared_as_lollipops() {
    let newer = [
        (240, 241),
        (255, 0),
        (250, 5),
        (127, 0),
        (120, 8),
        (5, 240),
        (10, 60),
        (60, 10),
        (250, 130),
    ];
    let stale = [(241, 240), (0, 255), (5, 250), (0, 127), (8, 120), (240, 5), (26, 10)];
    for (known, arriving) in newer.into_iter().chain(stale) {
        with_root(3, 3, |root| {
            root.take_dao(&dao(&[target(4), transit(2, 0x80, known, 9)]), 0).unwrap();
            let outcome = root.take_dao(&dao(&[target(4), transit(3, 0x80, arriving, 9)]), 0).err();
            let expected = if newer.contains(&(known, arriving)) {
                (None, 3)
            } else {
                (Some(Error::StaleMessage), 2)
            };
            assert_eq!(
                (outcome, parents(root, 4)),
                (expected.0, Some(vec![(expected.1, 0)])),
                "{known} then {arriving}"
            );
        });
    }
}

#[test]
fn lifetimes_run_from_a_new_sequence_on_a_clock_that_wraps() {
    with_root(3, 3, |root| {
        let start = u32::MAX - 100;
        let message = dao(&[
            target(2),
            transit(ROOT, 0x80, 1, 2),
            target(3),
            transit(ROOT, 0x80, 1, FOREVER),
        ]);
        root.take_dao(&message, start).unwrap();
        root.take_dao(&message, start + 90).unwrap();
        assert_eq!([root.expire(start), root.expire(start.wrapping_add(119))], [0, 0]);
        assert_eq!(routes(root, 2), Ok(vec![vec![2]; 2]));
        assert_eq!([root.expire(start.wrapping_add(120)), root.expire(1 << 30)], [1, 0]);
        assert_eq!(
            (routes(root, 2), routes(root, 3)),
            (Err(Error::UnknownDestination), Ok(vec![vec![3]; 2]))
        );
        root.take_dao(&dao(&[target(3), vec![6, 4, 0, 0, 2, 0]]), 1000).unwrap();
        assert_eq!(
            (routes(root, 3), root.expire(1060), parents(root, 3)),
            (Err(Error::NoRoute), 1, None)
        );
    });
}

#[test]
fn a_bad_dao_is_refused_whole_with_its_own_status() {
    with_root(4, 9, |root| {
        root.take_dao(&dao(&[target(2), transit(ROOT, 0x80, 5, 9)]), 0).unwrap();
        let good = [target(3), transit(ROOT, 0x80, 5, 9)];
        let after_good = |bad: &[Vec<u8>]| dao(&[&good[..], bad].concat());
        let with_byte = |at: usize, byte| {
            let mut message = dao(&good);
            message[at] = byte;
            message
        };
        let with_dodag =
            |id| [&[155, 2, 0, 0, 0, 0x40, 0, 0][..], &ip(id).octets(), &good.concat()].concat();
        for (message, error) in [
            (after_good(&[target(2), transit(3, 0x80, 4, 9)]), Error::StaleMessage),
            (after_good(&[target(4)]), Error::MalformedMessage),
            (after_good(&[transit(2, 0x80, 6, 9)]), Error::MalformedMessage),
            (after_good(&[target(4), vec![6, 4, 0, 0, 5, 9]]), Error::MalformedMessage),
            (after_good(&[vec![5, 4, 0, 64, 0, 0], transit(2, 0, 1, 1)]), Error::MalformedMessage),
            (after_good(&[vec![0; 1280]]), Error::MalformedMessage),
            (dao(&[transit(2, 0, 1, 1), target(3), transit(2, 0, 1, 1)]), Error::MalformedMessage),
            (with_byte(11, 129), Error::MalformedMessage),
            (after_good(&[target(4), transit(4, 0x80, 5, 9)]), Error::BadAddress),
            (
                after_good(&[target(4), transit(5, 0x80, 5, 9), transit(6, 0x20, 5, 9)]),
                Error::NodesFull,
            ),
            (with_byte(0, 154), Error::ForeignMessage),
            (with_byte(1, 0x82), Error::ForeignMessage),
            (with_byte(4, 1), Error::ForeignMessage),
            (with_dodag(9), Error::ForeignMessage),
        ] {
            assert_eq!(
                (root.take_dao(&message, 0).err(), parents(root, 3)),
                (Some(error), None),
                "{message:?}"
            );
        }
        let whole = with_dodag(ROOT);
        (0..whole.len()).for_each(|cut| {
            assert_eq!(root.take_dao(&whole[..cut], 0), Err(Error::MalformedMessage))
        });
        assert!(!root.take_dao(&whole, 0).unwrap().wants_ack);
    });
}

#[test]
fn an_unreachable_fails_the_link_from_its_sender_to_the_next_hop() {
    // A hop-by-hop header, and a source route with two segments left, the next of which is node 4.
    let unswapped =
        [43, 0, 0x63, 4, 0, 0, 0, 0, 17, 1, 3, 2, 0xff, 0x50, 0, 0, 7, 4, 9, 0, 0, 0, 0, 0];
    for message in [
        unreachable(0, ROOT, 4, 17, &[]),
        unreachable(3, ROOT, 4, 43, &[]),
        unreachable(7, ROOT, 2, 0, &unswapped),
    ] {
        with_root(3, 4, |root| {
            diamond(root);
            let forwarder = root.forwarder();
            for (bad, error) in [
                (unreachable(4, ROOT, 4, 17, &[]), Error::ForeignMessage),
                (unreachable(0, 3, 4, 17, &[]), Error::ForeignMessage),
                (unreachable(0, ROOT, 3, 17, &[]), Error::UnknownEdge),
                (unreachable(7, ROOT, 2, 0, &unswapped[..17]), Error::MalformedMessage),
                (message[..47].to_vec(), Error::MalformedMessage),
            ] {
                assert_eq!(forwarder.take_unreachable(ip(2), &bad), Err(error));
            }
            assert_eq!(routes(root, 4).unwrap()[0], [2, 4]);
            assert_eq!(forwarder.take_unreachable(ip(2), &message), Ok(ip(4)));
            assert_eq!(routes(root, 4), Ok(vec![vec![3, 4]; 2]));
        });
    }
}

#[test]
fn a_header_has_the_layout_of_rfc_6554() {
    let mut out = [0xee; 17];
    assert_eq!(write_header(&[ip(2), ip(3), ip(4)], 17, &mut out), Ok(16));
    assert_eq!(out, [17, 1, 3, 2, 0xff, 0x60, 0, 0, 3, 4, 0, 0, 0, 0, 0, 0, 0xee]);
    assert_eq!(write_header(&[ip(2)], 17, &mut []), Ok(0));
    assert_eq!(write_header(&[], 17, &mut out), Err(Error::NoRoute));
    assert_eq!(write_header(&[ip(2), ip(3)], 17, &mut out[..15]), Err(Error::OutputTooSmall));
    assert_eq!(
        write_header(&[ip(2), "ff02::1".parse().unwrap()], 17, &mut out),
        Err(Error::BadAddress)
    );
    assert_eq!(write_header(&[ip(2); 257], 17, &mut out), Err(Error::RoutesTooLong));
    let wide: Vec<_> = (1..=130_u128).map(|id| Ipv6Addr::from(id << 120 | 1)).collect();
    assert_eq!(write_header(&wide, 17, &mut [0; 4096]), Err(Error::RoutesTooLong));
}

/// The relays' steps of section 4.2, which swap each address with the destination in place.
#[test]
fn relays_that_follow_a_header_visit_every_hop() {
    for_seeds(2000, |rng| {
        let mut address = || Ipv6Addr::from(ip(0).to_bits() | rng.u128(..) >> (8 * rng.u32(1..16)));
        let hops: Vec<_> = (0..9).map(|_| address()).collect();
        let (hops, mut header) = (&hops[..rng.usize(2..9)], [0; 200]);
        let length = write_header(hops, 17, &mut header).unwrap();
        let (inner, last, padding) = (
            16 - usize::from(header[4] >> 4),
            16 - usize::from(header[4] & 15),
            usize::from(header[5] >> 4),
        );
        let count = (8 * usize::from(header[1]) - padding - last) / inner + 1;
        assert_eq!(
            (length, count, usize::from(header[3])),
            (8 + 8 * usize::from(header[1]), hops.len() - 1, count)
        );
        let mut destination = hops[0].octets();
        for (index, hop) in hops[1..].iter().enumerate() {
            let size = if index + 1 == count { last } else { inner };
            destination[16 - size..].swap_with_slice(&mut header[8 + index * inner..][..size]);
            assert_eq!(destination, hop.octets());
        }
    });
}
