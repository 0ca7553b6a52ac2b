//! `twinpath route`: options, output and exit status.

use serde_json::{Value, json};

use crate::{Desk, ROOT};

const TRAP: &str =
    "s -- a 1\na -- b 1\nb -- t 1\ns -- b 4\na -- t 5 risk=7\ns -- t 7\nt -- leaf 2\nnode island\n";

#[test]
fn json_has_the_documented_keys() {
    let answer = Desk::with("n.topo", TRAP).json("route n.topo --from s --to t --repeat 3");
    let routes = json!([
        {"cost": 5, "edges": [3, 2], "nodes": ["s", "b", "t"]},
        {"cost": 6, "edges": [0, 4], "nodes": ["s", "a", "t"]},
    ]);
    let expected = json!({
        "status": "optimal", "cost": 6, "lower_bound": 6, "shared": 0, "routes": routes,
        "network": {"nodes": 6, "edges": 7},
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&answer[key], value, "{key}");
    }
    assert!(["steps", "memory", "nanos"].iter().all(|key| answer[key].as_u64() > Some(0)));
}

#[test]
fn each_option_reaches_the_library() {
    let desk = Desk::with("n.topo", TRAP);
    for (options, status, cost) in [
        ("--to t --objective min-sum", "optimal", Some(10)),
        ("--to t --objective shortest-first", "optimal", Some(7)),
        ("--to t --objective min-sum --max-cost 6", "optimal", Some(11)),
        ("--to t --max-cost 5", "no-pair", None),
        ("--to t --routes 1", "optimal", Some(3)),
        ("--to t --epsilon 1", "within-epsilon", Some(7)),
        ("--to t --exclude-risk 7", "optimal", Some(7)),
        ("--to t --exclude-node a --exclude-edge 5", "no-pair", None),
        ("--to t --weight hops", "optimal", Some(2)),
        ("--to t --max-steps 0", "unknown", None),
        ("--to leaf", "no-pair", None),
        ("--to leaf --allow-sharing", "optimal", Some(8)),
        ("--to island", "unreachable", None),
    ] {
        let words = format!("route n.topo --from s {options}");
        let answer = desk.json(&words);
        assert_eq!(
            (answer["status"].as_str(), answer["cost"].as_u64()),
            (Some(status), cost),
            "{options}"
        );
        let for_people = desk.run(&words);
        assert!(
            for_people.out.contains(status) && for_people.code == i32::from(cost.is_none()),
            "{options}"
        );
    }
}

#[test]
fn shared_elements_and_single_points_of_failure_are_listed() {
    let desk = Desk::with("n.topo", TRAP);
    let needed = json!([{"edge": 6}, {"node": "t"}]);
    assert_eq!(
        desk.json("route n.topo --from s --to leaf --allow-sharing")["shared_elements"],
        needed
    );
    assert_eq!(
        desk.json("route n.topo --from s --to leaf --diagnose")["single_points_of_failure"],
        needed
    );
    assert!(
        desk.run("route n.topo --from s --to leaf")
            .out
            .contains("single point of failure: edge 6 (t -- leaf)")
    );
}

#[test]
fn a_list_of_queries_gets_one_line_each_in_order() {
    let desk = Desk::with("n.topo", format!("{TRAP}s -> far 4294967295\ns -> far 1\n"));
    let statuses = |input| {
        let run = desk.run_with_input("route n.topo --queries - --json", input);
        let status = |line| serde_json::from_str::<Value>(line).unwrap()["status"].take();
        (run.code, run.out.lines().map(status).collect::<Value>(), run.err)
    };
    let all = statuses("\u{feff}s t\r\n\r\n# a comment\r\ns\tleaf\r\n s  island");
    assert_eq!(all, (0, json!(["optimal", "no-pair", "unreachable"]), String::new()));
    let (code, found, message) = statuses("s far\ns t\n");
    assert!(code == 2 && found == json!([null, "optimal"]) && message.contains("overflow"));
    let (code, found, message) = statuses("from,to\ns,nowhere\ns,t\n");
    assert!(
        code == 2
            && found == json!([null, "optimal"])
            && message.contains("standard input:2: no node is called \"nowhere\"")
    );
}

#[test]
fn the_reported_memory_is_exactly_enough() {
    let desk = Desk::new();
    let words = "route mesh.topo --from border --to m57";
    let answer = desk.json(words);
    let memory = answer["memory"].as_u64().unwrap();
    assert_eq!(desk.json(&format!("{words} --memory {memory}"))["routes"], answer["routes"]);
    desk.assert_refused(
        &format!("{words} --memory {}", memory - 1),
        &format!("at least {memory} bytes"),
    );
}

#[test]
fn bad_usage_is_refused_with_its_cause() {
    let desk = Desk::with("n.topo", TRAP);
    for (words, message) in [
        ("missing.topo --from s --to t", "missing.topo"),
        ("n.topo --from s", "--to"),
        ("n.topo --from s --to s", "the source and the sink are the same node"),
        ("n.topo --from s --to Leaf", "did you mean \"leaf\""),
        ("n.topo --from s --to t --epsilon -1", "from 0 to 4294"),
        ("n.topo --from s --to t --repeat 0", "--repeat"),
        ("n.topo --from s --to t --exclude-edge 7", "there is no edge 7"),
        ("n.topo --from s --to t --exclude-risk 8", "nothing is in risk group \"8\""),
        ("n.topo --from s --to t --method labels --disjoint link+risk", "risk groups"),
        ("n.topo --from s --to t --svg n.topo", "is the network itself"),
    ] {
        desk.assert_refused(&format!("route {words}"), message);
    }
}

#[test]
fn a_label_finds_its_node_unless_several_have_it() {
    let desk = Desk::with(
        "n.topo",
        "node 1 label=Twin\nnode 2 label=Twin\nnode 3 label=Zürich\nnode 4 label=1\n1 -- 3 1",
    );
    let answer = desk.json("route n.topo --from 1 --to Zu\u{308}rich");
    assert_eq!((&answer["from"], &answer["to"]), (&json!("1"), &json!("3")));
    desk.assert_refused("route n.topo --from Twin --to 3", "use an id: \"1\", \"2\"");
}

/// Each `$ twinpath ...` in the docs is followed by what it prints.
#[test]
fn the_sessions_in_the_docs_are_real() {
    let desk = Desk::new();
    let mut sessions = 0;
    for page in ["README.md", "docs/command.md", "docs/algorithms.md", "docs/hypergraphs.md"] {
        let text = std::fs::read_to_string(format!("{ROOT}/{page}")).unwrap();
        for session in text.split("\n$ twinpath ").skip(1) {
            let (words, rest) = session.split_once('\n').unwrap();
            let shown = rest.split("```").next().unwrap();
            assert_eq!(
                desk.run(&words.replace("cli/samples/", "")).out.trim_end(),
                shown.trim_end(),
                "{page}"
            );
            sessions += 1;
        }
    }
    assert!(sessions >= 3);
}
