//! Risk groups in a planner: members that come and go, and failures.

use std::cell::RefCell;
use std::rc::Rc;

use twinpath::{Capacity, Edge, EdgeId, Element, Error, NodeId, Planner, Settings};

use super::model::lock::{overtaken_by, with_interrupts};
use super::{SOURCE, in_use, settle};

fn spoke(node: u32, risks: &[u32]) -> Edge<'_> {
    Edge::link(SOURCE, NodeId(node), 1).with_risks(risks)
}

/// The source has a link to each of four nodes. The first is in group 8, and the others in group 7.
fn star() -> Planner<'static> {
    let capacity = Capacity::new(5, 4).with_risks(4);
    let memory = vec![0; Planner::memory_size(capacity, 8)].leak();
    let mut planner = Planner::new(memory, capacity, 8, &Settings::new(SOURCE)).unwrap();
    (0..5).for_each(|_| _ = planner.add_node().unwrap());
    for (node, risk) in (1..).zip([8, 7, 7, 7]) {
        planner.add_edge(spoke(node, &[risk])).unwrap();
    }
    settle(&mut planner);
    planner
}

fn reached(planner: &mut Planner<'_>) -> [bool; 4] {
    settle(planner);
    [1, 2, 3, 4].map(|node| !in_use(planner, node).is_empty())
}

/// Runs `change` after the given number of the report's unlocks, as another core might.
fn fail_group_7_around(unlocks: u32, change: fn(&mut Planner<'_>)) -> [bool; 4] {
    let planner = Rc::new(RefCell::new(star()));
    let forwarder = planner.borrow().forwarder();
    let other_core = Rc::clone(&planner);
    let mut seen = 0;
    let interrupt = move || {
        seen += 1;
        if seen == unlocks {
            change(&mut other_core.borrow_mut());
        }
    };
    with_interrupts(interrupt, || forwarder.fail(Element::Risk(7))).unwrap();
    reached(&mut planner.borrow_mut())
}

#[test]
fn a_group_fails_whole_and_alone_whatever_the_planner_does_meanwhile() {
    for unlocks in 1..=6 {
        let [other, members @ ..] =
            fail_group_7_around(unlocks, |it| it.set_risk_up(7, true).unwrap());
        assert!(other && members.iter().all(|&it| it == members[0]), "{members:?} after {unlocks}");
        let join = |planner: &mut Planner<'_>| {
            planner.remove_edge(EdgeId(0)).unwrap();
            planner.add_edge(spoke(1, &[7])).unwrap();
        };
        assert_eq!(fail_group_7_around(unlocks, join), [false; 4], "after {unlocks}");
    }
}

#[test]
fn a_group_is_forgotten_with_its_last_member() {
    let mut planner = star();
    planner.remove_node(NodeId(1)).unwrap();
    assert_eq!(planner.forwarder().fail(Element::Risk(8)), Err(Error::UnknownRisk));
    assert_eq!(reached(&mut planner), [false, true, true, true]);
}

#[test]
#[cfg(part = "sets")]
fn a_removed_node_leaves_its_groups() {
    let mut model = super::parallel(&[1]);
    model.node_risks = vec![(NodeId(1), 7)];
    super::settled(&model, 2, |planner| {
        planner.set_node_risks(NodeId(1), &[7]).unwrap();
        planner.remove_node(NodeId(1)).unwrap();
        assert_eq!(planner.forwarder().fail(Element::Risk(7)), Err(Error::UnknownRisk));
    });
}

#[test]
fn a_report_that_waits_for_the_lock_spares_whoever_has_taken_a_members_place() {
    let planner = Rc::new(RefCell::new(star()));
    let forwarder = planner.borrow().forwarder();
    let other_core = Rc::clone(&planner);
    let replace = move || {
        other_core.borrow_mut().remove_edge(EdgeId(1)).unwrap();
        other_core.borrow_mut().add_edge(spoke(2, &[8])).unwrap();
    };
    overtaken_by(replace, || forwarder.fail(Element::Risk(7))).unwrap();
    assert_eq!(reached(&mut planner.borrow_mut()), [true, true, false, false]);
}
