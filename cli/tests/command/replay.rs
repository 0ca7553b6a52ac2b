//! The planner, run through a list of changes.

use serde_json::{Value, json};

use crate::Desk;

/// The shortest route to t has no disjoint partner.
const TRAP: &str = "s -- a 1\na -- b 1\nb -- t 1\ns -- b 5\na -- t 4\n";
const REPLAY: &str = "replay n.topo --from s --events -";

fn shows(network: &str, options: &str, events: &str) -> Vec<Value> {
    let run = Desk::with("n.topo", network)
        .run_with_input(format!("{REPLAY} --json {options}").trim(), events);
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn to_t(shows: &[Value], key: &str) -> Value {
    shows.iter().map(|it| it[key]["t"].clone()).collect()
}

#[test]
fn a_replay_fails_over_before_any_work_to_the_pair_behind_either_kind_of_route() {
    let events = "settle\nshow\ndown edge 0\nshow\nup edge 0\nsettle\nshow\n";
    let held = shows(TRAP, "", events);
    let shortest = shows(TRAP, "--use shortest", events);
    assert_eq!(to_t(&held, "in_use"), json!([[0, 4], [3, 2], [0, 4]]));
    assert_eq!(to_t(&shortest, "in_use"), json!([[0, 1, 2], [3, 2], [0, 1, 2]]));
    assert_eq!(shortest[0]["destinations"]["t"], json!([{ "edges": [0, 4] }, { "edges": [3, 2] }]));
    assert_eq!(shortest[0]["costs"]["t"], json!({ "in_use": 3, "pair": [5, 6] }));
    assert_eq!(
        (&shortest[0]["census"]["protected"], &shortest[1]["census"]["one-route"]),
        (&json!(3), &json!(3))
    );
}

#[test]
fn routes_that_do_not_deliver_give_way_until_they_are_trusted() {
    let events =
        "settle\nundelivered t\nshow\nundelivered t\nsettle\nshow\ntrust t\nsettle\nshow\n";
    let shown = shows("s -- t 1\ns -- t 2\ns -- t 3\n", "--use shortest", events);
    assert_eq!(to_t(&shown, "in_use"), json!([[1], [2], [0]]));
    assert_eq!(to_t(&shown, "states"), json!(["one-route", "one-route", "protected"]));
}

#[test]
fn a_bad_event_is_refused_before_any_is_run() {
    for bad in ["down edge 5", "undelivered s", "trust nobody"] {
        let run = Desk::with("n.topo", TRAP).run_with_input(REPLAY, &format!("settle\n{bad}\n"));
        assert!(
            run.code == 2 && run.out.is_empty() && run.err.contains("standard input:2"),
            "{}",
            run.err
        );
    }
}

#[test]
fn too_little_memory_still_routes_everyone_and_says_what_would_be_enough() {
    let desk = Desk::with("n.topo", TRAP);
    let memory_to_lend = |options: &str| {
        let out = desk.run_with_input(format!("{REPLAY} {options}").trim(), "settle\n").out;
        out.split("Memory to lend").nth(1).unwrap().to_owned()
    };
    let enough = memory_to_lend("");
    let bytes: u32 = enough.split_whitespace().next().unwrap().parse().unwrap();
    let less = format!("--memory {}", bytes - 16);
    assert!(enough.contains("TP_PLANNER_SIZE(4, 5, 0, 0, 0, 10)"), "{enough}");
    assert_eq!(memory_to_lend(&less), enough);
    let shown = shows(TRAP, &less, "settle\nshow\n");
    assert_eq!((&shown[0]["cramped"], &shown[0]["needed_hops"]), (&json!(true), &json!(10)));
    assert!(shown[0]["in_use"].as_object().unwrap().values().all(|it| it != &json!([])));
}

#[test]
fn without_a_limit_the_pool_grows_to_hold_long_routes() {
    let ring: String = (1..300).map(|node| format!("{node} -- {} 1\n", node + 1)).collect();
    let shown = shows(&format!("s -- 1 1\n{ring}300 -- s 1\n"), "", "show\nsettle\nshow\n");
    assert_eq!(
        (shown.len(), &shown[1]["hops"], &shown[1]["cramped"]),
        (2, &json!(300 * 301), &json!(false))
    );
}
