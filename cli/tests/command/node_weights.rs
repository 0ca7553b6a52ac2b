//! `--node-weight`: a route pays a node's weight as it enters it.

use serde_json::json;

use crate::Desk;

/// By their links alone, the way through c is the shortest.
const SWITCHES: &str = r#"{"nodes": [{"id": "s", "queue_delay": 50}, {"id": "t", "queue_delay": 1},
    {"id": "a", "queue_delay": 0.5}, {"id": "b"}, {"id": "c", "queue_delay": 20}],
    "links": [{"source": "s", "target": "a", "cost": 2}, {"source": "t", "target": "a", "cost": 2},
    {"source": "s", "target": "b", "cost": 3}, {"source": "b", "target": "t", "cost": 3},
    {"source": "s", "target": "c", "cost": 1}, {"source": "c", "target": "t", "cost": 1}]}"#;
const WEIGHED: &str = "n.json --node-weight queue_delay";

#[test]
fn every_command_charges_for_the_nodes_that_a_route_enters() {
    let desk = Desk::with("n.json", SWITCHES);
    desk.write("events", "settle\nshow\n");
    desk.write("change", "weight 1 10\nsettle\nshow\n");
    assert_eq!(desk.run(&format!("export {WEIGHED} --to topo -o n.topo")).code, 0);
    for file in [WEIGHED, "n.topo"] {
        let ask = |command: &str, flags: &str| desk.json(&format!("{command} {file} {flags}"));
        let answer = ask("route", "--from s --to t --segments --dot a.dot");
        assert_eq!([&answer["routes"][0]["cost"], &answer["routes"][1]["cost"]], [55, 70]);
        assert!(desk.read("a.dot").contains("c (+200)"));
        assert_eq!(ask("route", "--from t --to s")["cost"], 560);
        assert_eq!(ask("audit", "--from s --exclude-node c")["worst_difference"]["value"], 70);
        assert_eq!(
            ask("replay", "--from s --events events")["costs"]["t"]["pair"],
            json!([55, 70])
        );
        assert_eq!(
            ask("replay", "--from s --events change")["costs"]["t"]["pair"],
            json!([45, 70])
        );
        let backups = ask("backups", "--from s");
        let to_t =
            backups["backups"].as_array().unwrap().iter().find(|it| it["to"] == "t").unwrap();
        assert_eq!([&to_t["primary"], &to_t["cost"]], [0, 70]);
        assert!(desk.run(&format!("export {file} --to c")).out.contains("NODE_A, 25u, 520u"));
    }
    let by_hops = desk.json(&format!("route {WEIGHED} --weight hops --from s --to t"));
    assert_eq!(
        (&by_hops["cost"], &by_hops["weights"]["nodes"]),
        (&json!(35), &json!("queue_delay"))
    );
}

#[test]
fn of_several_heads_a_route_pays_only_for_those_that_it_needs() {
    let desk = Desk::with("n.topo", "node a weight=2\nnode b weight=30\ns -> a b 1\n");
    let cost =
        |to| desk.json(&format!("route n.topo --from s --routes 1 --to {to}"))["cost"].take();
    assert_eq!([cost("a"), cost("b")], [3, 31]);
}

#[test]
fn costs_on_nodes_that_are_not_used_get_a_note() {
    let desk = Desk::with("n.json", SWITCHES);
    assert!(desk.run("audit n.json").err.contains("ignored the nodes' \"queue_delay\""));
    assert_eq!(desk.run(&format!("audit {WEIGHED}")).err, "");
    desk.write("n.topo", "node b weight=7\na -- b 3\n");
    let run = desk.run("route n.topo --from a --to b --routes 1 --weight hops");
    assert!(run.out.contains("cost 1") && run.err.contains("ignored the nodes' weights"));
}

#[test]
fn a_missing_negative_or_overflowing_weight_is_refused() {
    let desk = Desk::with("n.json", SWITCHES.replace("0.5", "-1"));
    desk.assert_refused("audit n.json --node-weight queue", "numbers in \"queue_delay\"");
    desk.assert_refused(&format!("audit {WEIGHED}"), "node \"a\": the weight -1");
    desk.write("n.topo", "node b weight=4294967295\na -- b 1\n");
    desk.assert_refused("audit n.topo", "cost more than 4294967295");
}
