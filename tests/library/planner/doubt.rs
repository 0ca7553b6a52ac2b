//! Routes that were reported not to deliver.

use twinpath::{EdgeId, Element, Error, NodeId, Planner, Protection};

use super::{changed, edges, parallel, protection, settle, settled};

fn doubt_the_route_in_use(planner: &Planner<'_>) {
    let (forwarder, sink) = (planner.forwarder(), NodeId(1));
    forwarder.undelivered::<1>(sink, forwarder.route::<1>(sink).unwrap().id()).unwrap();
}

#[test]
fn a_route_that_did_not_deliver_gives_way_once_and_is_no_protection_until_trusted() {
    settled(&parallel(&[1, 2]), 2, |planner| {
        let (forwarder, sink) = (planner.forwarder(), NodeId(1));
        let doubted = forwarder.route::<1>(sink).unwrap().id();
        assert_eq!(forwarder.undelivered::<0>(sink, doubted), Err(Error::OutputTooSmall));
        assert_eq!((edges(planner, 1), changed(planner)), (vec![vec![0], vec![1]], vec![1]));
        for _ in 0..2 {
            assert!(
                forwarder.undelivered::<1>(sink, doubted).unwrap().hops().eq([(EdgeId(1), sink)])
            );
        }
        assert_eq!(protection(planner, 1), Protection::OneRoute);
        settle(planner);
        assert_eq!((edges(planner, 1), changed(planner)), (vec![vec![1], vec![0]], vec![1]));
        planner.trust(sink).unwrap();
        assert_eq!((protection(planner, 1), changed(planner)), (Protection::Protected, vec![1]));

        forwarder.fail(Element::Edge(EdgeId(0))).unwrap();
        let last = forwarder.route::<1>(sink).unwrap().id();
        assert_eq!(forwarder.undelivered::<1>(sink, last), Err(Error::NoRoute));
        assert_eq!(forwarder.next_hop(sink), Ok((EdgeId(1), sink)));
    });
}

#[test]
fn a_doubted_route_stays_doubted_and_last_when_its_partner_is_replaced() {
    settled(&parallel(&[1, 2, 3]), 2, |planner| {
        let forwarder = planner.forwarder();
        doubt_the_route_in_use(planner);
        planner.set_weight(EdgeId(1), 50, 50).unwrap();
        settle(planner);
        assert_eq!(
            (edges(planner, 1), protection(planner, 1)),
            (vec![vec![2], vec![0]], Protection::OneRoute)
        );
        forwarder.fail(Element::Edge(EdgeId(2))).unwrap();
        settle(planner);
        assert_eq!(
            (edges(planner, 1), protection(planner, 1)),
            (vec![vec![1], vec![0]], Protection::OneRoute)
        );
    });
}

#[test]
fn doubt_lasts_just_as_long_as_its_route() {
    for (doubts, failed, after, expected) in [
        (1, 0, [[1], [2]], Protection::Protected),
        (1, 1, [[2], [0]], Protection::OneRoute),
        (2, 0, [[2], [1]], Protection::OneRoute),
        (2, 1, [[0], [2]], Protection::Protected),
    ] {
        settled(&parallel(&[1, 2, 3]), 2, |planner| {
            (0..doubts).for_each(|_| doubt_the_route_in_use(planner));
            planner.forwarder().fail(Element::Edge(EdgeId(failed))).unwrap();
            assert_eq!(edges(planner, 1), [[1 - failed]]);
            settle(planner);
            assert_eq!(edges(planner, 1), after);
            assert_eq!(protection(planner, 1), expected);
        });
    }
}

#[test]
fn a_doubted_route_stays_doubted_as_the_dearer_of_a_new_pair() {
    settled(&parallel(&[20, 30, 40]), 2, |planner| {
        doubt_the_route_in_use(planner);
        planner.set_weight(EdgeId(2), 10, 10).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 1), [[2], [0]]);
        assert_eq!(protection(planner, 1), Protection::OneRoute);
    });
}
