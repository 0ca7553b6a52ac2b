//! DAOs: their groups, sequences and lifetimes.

use twinpath::Error;
use twinpath::rpl::write_ack;

use super::messages::{FOREVER, dao, external, target, transit};
use super::{ROOT, config, ip, parents, route, routes, set, with_config, with_root};

#[test]
fn transits_apply_to_the_group_of_targets_before_them() {
    with_root(9, 9, |root| {
        let prefix = vec![5, 10, 0, 64, 0xfd, 1, 0, 0, 0, 0, 0, 0];
        let padding = vec![0, 1, 2, 0, 0];
        let descriptor = vec![9, 4, 1, 2, 3, 4];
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
            external(2, 1, 9),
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
fn a_newer_sequence_replaces_parents_the_same_only_those_with_its_bits_and_no_path_withdraws() {
    with_root(9, 9, |root| {
        let mut take = |parent, control, sequence, lifetime| {
            root.take_dao(&dao(&[target(4), transit(parent, control, sequence, lifetime)]), 0)?;
            Ok(parents(root, 4).unwrap_or_default())
        };
        assert_eq!(take(2, 0x20, 240, 9), Ok(vec![(2, 1)]));
        assert_eq!(take(5, 0, 241, 9), Ok(vec![(5, 0)]));
        assert_eq!(take(6, 0, 241, 9), Ok(vec![(6, 0)]));
        assert_eq!(take(5, 0xc0, 241, 9), Ok(vec![(5, 0), (6, 4)]));
        assert_eq!(take(3, 0x80, 241, 9), Ok(vec![(3, 0), (6, 4)]));
        assert_eq!(take(6, 0x20, 241, 9), Ok(vec![(3, 0), (6, 1)]));
        assert_eq!(take(5, 0x80, 240, 9), Err(Error::StaleMessage));
        assert_eq!(take(3, 0x20, 242, 0), Ok(vec![(6, 1)]));
        assert_eq!(take(6, 0, 243, 0), Ok(vec![]));
        assert_eq!(take(2, 0x80, 240, 9), Ok(vec![(2, 0)]));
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
        (128, 129),
        (240, 0),
        (0, 128),
        (127, 128),
        (26, 9),
    ];
    let stale = [
        (241, 240),
        (0, 255),
        (5, 250),
        (0, 127),
        (8, 120),
        (240, 5),
        (26, 10),
        (129, 128),
        (128, 0),
        (128, 127),
        (0, 240),
    ];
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
fn lifetimes_run_from_the_latest_dao_on_a_clock_that_wraps() {
    with_root(3, 3, |root| {
        let start = u32::MAX - 100;
        let message = dao(&[
            target(2),
            transit(ROOT, 0x80, 1, 2),
            target(3),
            transit(ROOT, 0x80, 1, FOREVER),
        ]);
        root.take_dao(&message, start - 90).unwrap();
        root.take_dao(&message, start).unwrap();
        assert_eq!([root.expire(start), root.expire(start.wrapping_add(119))], [0, 0]);
        assert_eq!(routes(root, 2), Ok(vec![vec![2]; 2]));
        assert_eq!([root.expire(start.wrapping_add(120)), root.expire(1 << 30)], [1, 0]);
        assert_eq!(
            (routes(root, 2), routes(root, 3)),
            (Err(Error::UnknownDestination), Ok(vec![vec![3]; 2]))
        );
        root.take_dao(&dao(&[target(3), vec![6, 4, 0, 0, 2, 0]]), 1000).unwrap();
        assert_eq!((routes(root, 3), parents(root, 3)), (Err(Error::UnknownDestination), None));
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
            (dao(&[target(2), transit(3, 0x80, 4, 9)]), Error::StaleMessage),
            (after_good(&[target(4)]), Error::MalformedMessage),
            (after_good(&[transit(2, 0x80, 6, 9)]), Error::MalformedMessage),
            (after_good(&[target(4), vec![6, 4, 0, 0, 5, 9]]), Error::MalformedMessage),
            (after_good(&[vec![5, 4, 0, 64, 0, 0], transit(2, 0, 1, 1)]), Error::MalformedMessage),
            (after_good(&[vec![5, 1, 0]]), Error::MalformedMessage),
            (after_good(&[vec![6, 3, 0, 0, 5]]), Error::MalformedMessage),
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
fn each_parent_has_its_own_lifetime() {
    with_root(3, 4, |root| {
        (2..=3).for_each(|relay| set(root, relay, &[ROOT]).unwrap());
        root.take_dao(&dao(&[target(4), transit(2, 0x80, 7, 2)]), 0).unwrap();
        root.take_dao(&dao(&[target(4), transit(3, 0x20, 7, 5)]), 10).unwrap();
        assert_eq!((root.expire(119), route(root, 4)), (0, Ok(vec![2, 4])));
        assert_eq!((root.expire(120), route(root, 4)), (0, Ok(vec![3, 4])));
        assert_eq!([root.expire(309), root.expire(310)], [0, 1]);
    });
}

#[test]
fn the_longest_lifetime_is_kept_to_the_second() {
    let mut config = config(1, 1);
    config.lifetime_unit = u16::MAX;
    with_config(&config, |root| {
        root.take_dao(&dao(&[target(2), transit(ROOT, 0, 0, 254)]), 0).unwrap();
        assert_eq!([root.expire(254 * 65_535 - 1), root.expire(254 * 65_535)], [0, 1]);
    });
}

#[test]
fn a_sender_may_speak_only_for_itself_and_its_own_leaves() {
    with_root(3, 3, |root| {
        let own = [target(2), transit(ROOT, 0, 0, 9)];
        for other in [[target(3), transit(2, 0, 0, 9)], [target(9), external(3, 0, 9)]] {
            let message = dao(&[&own[..], &other].concat());
            assert_eq!(root.take_dao_from(ip(2), &message, 0), Err(Error::ForeignMessage));
        }
        assert_eq!(root.targets(0).count(), 0);
        root.take_dao_from(ip(2), &dao(&[&own[..], &[target(9), external(2, 0, 9)]].concat()), 0)
            .unwrap();
        assert_eq!(route(root, 2), Ok(vec![2]));
    });
}

#[test]
fn a_dao_that_would_hang_a_node_below_itself_waits_for_its_childs() {
    with_root(4, 6, |root| {
        let mut take =
            |options: &[Vec<u8>]| root.take_dao(&dao(options), 0).and_then(|_| route(root, 2));
        take(&[target(2), transit(ROOT, 0x80, 1, 9), target(3), transit(2, 0x80, 1, 9)]).unwrap();
        let below_child = [target(2), transit(3, 0x80, 2, 9)];
        assert_eq!(take(&below_child), Err(Error::ParentLoop));
        assert_eq!(take(&[&below_child[..], &[transit(ROOT, 0x20, 2, 9)]].concat()), Ok(vec![2]));
        assert_eq!(
            take(&[target(2), transit(3, 0x80, 3, 9), target(3), transit(ROOT, 0x80, 2, 9)]),
            Ok(vec![3, 2])
        );
    });
}

#[test]
fn an_ack_echoes_the_instance_the_sequence_and_any_dodag() {
    let mut ack = [0xee; 24];
    let plain = [155, 2, 9, 9, 30, 0x80, 0, 42];
    assert_eq!(write_ack(&plain, 0, &mut ack), Ok(8));
    assert_eq!(ack[..9], [155, 3, 0, 0, 30, 0, 42, 0, 0xee]);
    let with_dodag = [&[155, 2, 0, 0, 128, 0xc0, 0, 7][..], &ip(ROOT).octets(), &[5]].concat();
    assert_eq!(write_ack(&with_dodag, 128, &mut ack), Ok(24));
    assert_eq!(ack[..], [&[155, 3, 0, 0, 128, 0x80, 7, 128][..], &ip(ROOT).octets()].concat());
    assert_eq!(write_ack(&with_dodag, 0, &mut ack[..23]), Err(Error::OutputTooSmall));
    assert_eq!(write_ack(&with_dodag[..23], 0, &mut ack), Err(Error::MalformedMessage));
    assert_eq!(write_ack(&[155, 1, 0, 0, 0, 0, 0, 0], 0, &mut ack), Err(Error::ForeignMessage));
}

#[test]
fn a_new_sequence_starts_the_lifetime_again() {
    for (second, expired) in [(5, [0, 0, 1]), (FOREVER, [0, 0, 0])] {
        with_root(3, 3, |root| {
            root.take_dao(&dao(&[target(4), transit(2, 0x80, 7, 2)]), 0).unwrap();
            root.take_dao(&dao(&[target(4), transit(2, 0x80, 8, second)]), 10).unwrap();
            assert_eq!([120, 309, 310].map(|now| root.expire(now)), expired);
        });
    }
}

#[test]
fn parents_that_the_stack_sets_have_no_lifetime_and_no_sequence() {
    with_root(3, 3, |root| {
        root.take_dao(&dao(&[target(4), transit(2, 0x80, 7, 1)]), 0).unwrap();
        set(root, 4, &[3]).unwrap();
        assert_eq!(root.expire(1000), 0);
        root.take_dao(&dao(&[target(4), transit(2, 0x80, 6, 1)]), 1000).unwrap();
        assert_eq!(parents(root, 4), Some(vec![(2, 0)]));
    });
}

#[test]
fn a_dao_revives_just_the_links_that_it_offers() {
    for (parent, sequence, lifetime, works) in
        [(ROOT, 7, 9, true), (3, 7, 9, false), (3, 8, 0, false), (ROOT, 8, 9, true)]
    {
        with_root(3, 3, |root| {
            root.take_dao(&dao(&[target(2), transit(ROOT, 0x80, 7, 9)]), 0).unwrap();
            root.forwarder().fail_link(ip(ROOT), ip(2)).unwrap();
            root.take_dao(&dao(&[target(2), transit(parent, 0x20, sequence, lifetime)]), 0)
                .unwrap();
            assert_eq!(routes(root, 2).is_ok(), works);
        });
    }
}

#[test]
fn the_parents_of_all_targets_must_fit_together() {
    with_root(9, 3, |root| {
        let message = dao(&[target(4), target(5), transit(2, 0x80, 7, 9), transit(3, 0x20, 7, 9)]);
        assert_eq!((root.take_dao(&message, 0), parents(root, 4)), (Err(Error::EdgesFull), None));
    });
}

#[test]
fn a_prefix_may_be_as_short_as_its_bits_allow() {
    with_root(3, 3, |root| {
        let mut take = |prefix: &[u8]| {
            root.take_dao(&dao(&[prefix.to_vec(), transit(2, 0x80, 7, 9)]), 0).map(|it| it.skipped)
        };
        assert_eq!(take(&[5, 4, 0, 16, 0xfd, 1]), Ok(1));
        assert_eq!(take(&[5, 4, 0, 17, 0xfd, 1]), Err(Error::MalformedMessage));
    });
}
