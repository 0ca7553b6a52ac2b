//! Sets of routes, and the planner's replay.

use serde_json::{Value, json};

use crate::Desk;

const WAYS: &str = "p -- a 1\na -- b 1\nb -- z 1\np -- c 2\nc -- z 2\np -- z 9\n";

#[test]
fn a_set_has_its_own_count_ends_limit_and_kept_route() {
    let desk = Desk::with("n.topo", WAYS);
    for (flags, cost) in [
        ("--to z", 4),
        ("--to z --routes 3", 9),
        ("--to z --max-hops 2", 9),
        ("--to z --keep 5", 3),
        ("--to b --to c", 2),
        ("--to-any a --to-any c --to-any z", 2),
    ] {
        assert_eq!(desk.json(&format!("route n.topo --from p {flags}"))["cost"], cost, "{flags}");
    }
    desk.assert_refused(
        "route n.topo --from p --to z --keep 3,4 --exclude-node c",
        "cannot use node c",
    );
    desk.assert_refused("route n.topo --from p --to z --to a --routes 3", "3 times, not 2");
}

#[test]
fn a_replay_fails_over_before_any_work_and_refuses_a_bad_event() {
    let (desk, words) = (Desk::with("n.topo", WAYS), "replay n.topo --from p --events -");
    let run = desk.run_with_input(
        &format!("{words} --json"),
        "settle\nshow\ndown edge 1\nshow\nsettle\nshow\n",
    );
    let shown = run.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let to_z: Vec<_> = shown.map(|it| it["destinations"]["z"].clone()).collect();
    let edges = |at: usize| {
        to_z[at].as_array().unwrap().iter().map(|it| it["edges"].clone()).collect::<Value>()
    };
    assert_eq!(
        [edges(0), edges(1), edges(2)],
        [json!([[0, 1, 2], [3, 4]]), json!([[3, 4]]), json!([[3, 4], [5]])]
    );
    assert!(desk.run_with_input(words, "settle\n").out.contains("TP_PLANNER_SIZE"));
    let run = desk.run_with_input(words, "settle\ndown edge 6\n");
    assert!(
        run.code == 2 && run.out.is_empty() && run.err.contains("standard input:2"),
        "{}",
        run.err
    );
}
