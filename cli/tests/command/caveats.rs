//! What an answer says beside its routes, so that a person can judge them.

use serde_json::json;

use crate::Desk;

const COMMANDS: [&str; 4] = [
    "route --to b --disjoint",
    "audit --disjoint",
    "replay --events events --disjoint",
    "backups --protect",
];

/// Four routers that all hear each other, each on its one radio, and one that is offline.
fn mesh() -> Desk {
    let node =
        |id| json!({"node_id": id, "hostname": format!("host-{id}"), "is_online": id != "off"});
    let link = |[from, to]: [&str; 2]| {
        json!({"type": "wifi", "source": from, "target": to, "source_tq": 1, "target_tq": 1,
            "source_addr": format!("w{from}"), "target_addr": format!("w{to}")})
    };
    let links =
        [["a", "b"], ["a", "c"], ["a", "d"], ["b", "c"], ["b", "d"], ["c", "d"], ["a", "off"]];
    let file = json!({"nodes": (["a", "b", "c", "d", "off"].map(node)), "links": links.map(link)});
    let desk = Desk::with("n.json", file.to_string());
    desk.write("events", "settle\nshow\n");
    desk
}

#[test]
fn every_answer_says_that_its_rule_ignores_the_risk_groups() {
    let desk = Desk::with("n.topo", "a -- b 1 risk=7\na -- b 2 risk=7\n");
    desk.write("events", "settle\nshow\n");
    for command in COMMANDS {
        let words = |rule| format!("{command} {rule} n.topo --from a");
        assert!(desk.run(&words("link")).out.contains("link rule ignores the file's 1 risk group"));
        assert_eq!(desk.json(&words("link"))["caveats"].as_array().unwrap().len(), 1);
        assert_eq!(desk.json(&words("link+risk"))["caveats"], json!([]));
    }
}

#[test]
fn every_answer_says_that_its_rule_makes_radios_fail_as_one() {
    let desk = mesh();
    for command in COMMANDS {
        let out = desk.run(&format!("{command} link n.json --from a")).out;
        assert!(out.contains("links of one radio fail as one, for 4 radios"), "{out}");
    }
    assert_eq!(desk.json("audit n.json")["caveats"], json!([]));
}

#[test]
fn an_audit_gives_each_cause_once_by_host_name_and_the_weightiest_first() {
    let desk = mesh();
    let out = desk.run("audit n.json --from c").out;
    assert!(
        out.contains("Doubts\n  for 3 pairs, both routes use one radio of host-c [c]: wc\n"),
        "{out}"
    );
    assert_eq!(out.matches("radio of host-c").count(), 1);
    let audit = desk.json("audit n.json --from c");
    let count = |key: &str| audit[key].as_array().unwrap().len();
    assert!(count("causes") == 4 && count("doubts") > 4);
    let all = desk.run("audit n.json --from c --all-doubts").out;
    assert_eq!(all.matches("this relies on").count(), count("doubts"));
}

#[test]
fn answers_say_what_is_unreachable_because_it_is_offline() {
    let desk = mesh();
    assert_eq!(desk.run("export n.json --to topo -o n.topo").code, 0);
    for file in ["n.json", "n.topo"] {
        for (command, expected) in [
            ("audit", "Unreachable       8 pairs, 8 of them with an end offline"),
            ("route --from a --to off", "host-off [off] is offline"),
            ("replay --from a --events events", "1 unreachable (1 offline)"),
            ("backups --from a", "Offline           host-off"),
        ] {
            let out = desk.run(&format!("{command} {file}")).out;
            assert!(out.contains(expected), "{out}");
        }
    }
    desk.write("n.topo", "node b offline\na -- b 1\n");
    desk.assert_refused("audit n.topo", "is offline, but has an edge");
}

#[test]
fn the_sizes_for_c_hold_the_export_under_any_rule() {
    let desk = mesh();
    assert!(desk.run("export n.json --to c").out.contains("#define NETWORK_RISKS 12\n"));
    let out = desk.run("replay n.json --from a --events events").out;
    assert!(out.contains("TP_PLANNER_SIZE(5, 6, 0, 12, 0, "), "{out}");
    let bytes = |rule| {
        desk.json(&format!("audit n.json --method conflict --disjoint {rule}"))["c_memory"].take()
    };
    assert_eq!(bytes("node"), bytes("node+risk"));
    assert!(desk.run("audit n.json").out.contains("for single queries"));
}
