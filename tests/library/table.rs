//! The route table, alone and between threads.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::thread;

use twinpath::{EdgeId, Element, Error, NodeId, RouteTable, TableRoute};

use crate::support::Model;

/// Edges 0 and 1 cost 2 and lie in duct 7; edges 2 and 3 cost 10 and lie in duct 8.
fn diamond() -> Model {
    let mut model = Model::of_links(&[(0, 1, 1), (1, 3, 1), (0, 2, 5), (2, 3, 5)]);
    for (edge, risk) in model.edges.iter_mut().zip([7, 7, 8, 8]) {
        edge.risks = vec![risk];
    }
    model
}

fn publish<const WORDS: usize>(
    table: &RouteTable<2, WORDS>,
    destination: usize,
    model: &Model,
) -> Result<(), Error> {
    model.with(0, |network, solver| {
        table.publish(destination, solver.solve(network, &model.query())?.routes())
    })
}

#[test]
fn a_failure_of_any_kind_selects_the_surviving_route() {
    let table = RouteTable::<2, 10>::new();
    let cost = || table.route(1).map(|route| route.cost());
    assert_eq!(cost(), None);
    publish(&table, 1, &diamond()).unwrap();
    assert!(table.route(1).unwrap().hops().eq([(EdgeId(0), NodeId(1)), (EdgeId(1), NodeId(3))]));

    let first = [Element::Edge(EdgeId(1)), Element::Node(NodeId(1)), Element::Risk(7)];
    let second = [Element::Edge(EdgeId(2)), Element::Node(NodeId(2)), Element::Risk(8)];
    for (on_first, on_second) in first.into_iter().zip(second) {
        table.fail(on_first).unwrap();
        assert_eq!(cost(), Some(10));
        table.fail(on_second).unwrap();
        assert_eq!(cost(), None);
        table.restore(on_first);
        assert_eq!(cost(), Some(2));
        table.restore(on_second);
    }
    table.publish(1, []).unwrap();
    assert_eq!((cost(), table.route(2)), (None, None));
}

#[test]
fn a_failure_also_holds_for_routes_published_after_it() {
    let table = RouteTable::<2, 10>::default();
    table.fail(Element::Edge(EdgeId(0))).unwrap();
    publish(&table, 0, &diamond()).unwrap();
    assert_eq!(table.route(0).unwrap().cost(), 10);
}

#[test]
fn a_refused_update_keeps_what_was_there() {
    let table = RouteTable::<2, 9>::new();
    publish(&table, 0, &Model::of_links(&[(0, 1, 3), (0, 1, 4)])).unwrap();
    assert_eq!(publish(&table, 0, &diamond()), Err(Error::RoutesTooLong));
    assert_eq!(table.publish(2, []), Err(Error::UnknownDestination));
    for risk in (0..RouteTable::<2, 9>::MAX_FAILURES as u32).chain([0]) {
        table.fail(Element::Risk(risk)).unwrap();
    }
    assert_eq!(table.fail(Element::Edge(EdgeId(0))), Err(Error::FailuresFull));
    assert_eq!(table.route(0).unwrap().cost(), 3);
}

#[test]
fn readers_never_see_half_of_an_update() {
    static TABLE: RouteTable<2, 64> = RouteTable::new();
    // Rings of different sizes: a mix of two entries matches no whole route.
    let ring = |size: u32| {
        Model::of_links(&(0..size).map(|at| (at, (at + 1) % size, size)).collect::<Vec<_>>())
    };
    let rings = [ring(9), ring(40)];
    let direct = [8, 39].map(|edge| Element::Edge(EdgeId(edge)));
    let mut whole: Vec<TableRoute<64>> = vec![];
    for (ring, direct) in rings.iter().zip(direct) {
        publish(&TABLE, 0, ring).unwrap();
        whole.extend(TABLE.route(0));
        TABLE.fail(direct).unwrap();
        whole.extend(TABLE.route(0));
        TABLE.restore(direct);
    }

    let seen = [0; 4].map(AtomicU32::new);
    let stop = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            for ring in rings.iter().cycle().take_while(|_| !stop.load(SeqCst)) {
                publish(&TABLE, 0, ring).unwrap();
            }
        });
        let read = |failure| {
            while seen.iter().any(|count| count.load(SeqCst) < 5000) {
                for fails in [true, false] {
                    if fails {
                        TABLE.fail(failure).unwrap()
                    } else {
                        TABLE.restore(failure)
                    }
                    let route = TABLE.route(0);
                    // The direct edge of the small ring is also on the long way round the large one.
                    let Some(route) = route else { continue };
                    seen[whole.iter().position(|it| *it == route).expect("a torn route")]
                        .fetch_add(1, SeqCst);
                }
            }
        };
        let readers = direct.map(|failure| scope.spawn(move || read(failure)));
        let outcomes = readers.map(|reader| reader.join());
        stop.store(true, SeqCst);
        assert!(outcomes.iter().all(Result::is_ok));
    });
}
