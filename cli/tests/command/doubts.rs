//! A doubt reaches every output, and a shared interface every search.

use serde_json::json;

use crate::Desk;

#[test]
fn every_output_of_a_file_and_of_its_export_names_parallel_cables() {
    let desk = Desk::with("n.csv", "from,to,cost\na,b,1\na,b,2\nb,c,1\n");
    desk.write("events", "settle\nshow\n");
    assert!(desk.run("export n.csv --to topo -o n.topo").err.contains("parallel cables"));
    for file in ["n.csv", "n.topo"] {
        let commands = [
            format!("route {file} --from a --to b --svg a.svg --dot a.dot"),
            format!("audit {file}"),
            format!("replay {file} --from a --events events"),
        ];
        let printed = commands.iter().flat_map(|it| [desk.run(it).out, desk.json(it).to_string()]);
        let mut outputs: Vec<_> = printed.collect();
        outputs.extend([
            desk.read("a.svg"),
            desk.read("a.dot"),
            desk.run(&format!("export {file} --to c")).out,
        ]);
        for output in outputs {
            assert!(output.contains("relies on edges 0 and 1 between a and b"), "{output}");
        }
        assert_eq!(
            [&desk.json(&commands[1])["in_doubt"], &desk.json(&commands[2])["in_doubt"]],
            [2, 1]
        );
    }
}

#[test]
fn a_doubt_ends_with_the_protection_that_rests_on_it() {
    let desk =
        Desk::with("n.topo", "a -- b 1 shares=cable\na -- b 2 shares=cable\na -- c 5\nc -- b 5\n");
    assert_eq!(desk.json("route n.topo --from a --to b --exclude-edge 1")["doubts"], json!([]));
    desk.write("events", "settle\nshow\ndown edge 1\nsettle\nshow\n");
    let out = desk.run("replay n.topo --from a --events events").out;
    assert!(out.contains("2 protected (1 in doubt)\nShow 2            2 protected\n"), "{out}");
}

#[test]
fn a_replay_tallies_doubts_only_for_protected_destinations() {
    let desk = Desk::with("n.topo", "a -- b 1 shares=cable\na -- b 2 shares=cable\nb -- c 5\n");
    desk.write("events", "settle\nshow\n");
    let out = desk.run("replay n.topo --from a --events events").out;
    assert!(out.contains("(1 in doubt)") && out.contains("for 1 destination,"), "{out}");
}

/// The two cheapest routes share an interface, and the second shares a duct with the third.
const TIED: &str = "risk 1 label=north%20duct\n\
    s -> t 1 shares=interface:eth0\ns -> t 2 shares=interface:eth0 risk=1\ns -> t 3 risk=1\ns -> t 4\n";

#[test]
fn an_interface_counts_under_any_rule_and_leaves_the_files_groups_as_they_were() {
    let desk = Desk::with("n.topo", TIED);
    assert_eq!(desk.run("export n.topo --to topo -o again.topo").code, 0);
    let cost =
        |flags| desk.json(&format!("route again.topo --from s --to t {flags}"))["cost"].take();
    assert_eq!(cost("--disjoint link"), 3);
    assert_eq!(cost("--exclude-edge 0"), 3);
    assert_eq!(cost("--exclude-edge 0 --disjoint link+risk"), 4);
    assert_eq!(cost("--exclude-risk 1"), 4);

    let events = "down risk north duct\nsettle\nshow\ndown edge 2\nup risk 1\nsettle\nshow\n\
        down risk 1\nup edge 2\nsettle\nshow\nup risk 1\nsettle\nshow\n";
    let out = desk.run_with_input("replay again.topo --from s --events - --json", events).out;
    let pair = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["costs"]["t"]["pair"].take()
    };
    assert_eq!(
        json!(out.lines().map(pair).collect::<Vec<_>>()),
        json!([[1, 4], [1, 4], [1, 4], [1, 3]])
    );
}

#[test]
fn a_c_export_has_a_risk_group_for_an_interface_and_says_so() {
    let run = Desk::with("n.topo", TIED).run("export n.topo --to c");
    assert!(
        run.out.contains("risks_0[] = {4000000000u}")
            && run.out.contains("risks_1[] = {1u, 4000000000u}")
    );
    assert!(run.out.contains("_AND_RISKS") && run.err.contains("_AND_RISKS"));
}

#[test]
fn a_port_that_any_format_names_twice_is_a_doubt() {
    let links = |ends: [&str; 2], more: &str| {
        let link =
            |from, to| format!(r#"{{"source": "{from}", "target": "{to}", "cost": 1{more}}}"#);
        let nodes = r#"[{"id": "a", "local_addresses": ["a1"]}, {"id": "b"}, {"id": "c"}]"#;
        let last = r#"{"source": "b", "target": "c", "cost": 1}"#;
        format!(
            r#"{{"nodes": {nodes}, "links": [{}, {}, {last}]}}"#,
            link(ends[0], "b"),
            link(ends[1], "c")
        )
    };
    let table = "remote_device,remote_port,local_device,local_port,cost\nb,p1,a,p7,1\nc,p1,a,p7,1\nc,p2,b,p2,1\n";
    for (text, expected) in [
        (table.to_owned(), "behind the interface p7@a"),
        (links(["a1", "a1"], ""), "behind the interface a1@a"),
        (links(["a", "a"], r#", "source_interface": "eth0""#), "behind the interface eth0@a"),
        (links(["a", "a"], r#", "type": "wifi""#), "the same radio of a"),
    ] {
        let out = Desk::with("n.txt", &text).run("route n.txt --from a --to b").out;
        assert!(out.contains("cost 2") && out.contains(expected), "{text}{out}");
    }
}
