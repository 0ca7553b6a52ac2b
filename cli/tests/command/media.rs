//! A shared medium fails as one, however a file shows it.

use itertools::Itertools;
use serde_json::json;

use crate::Desk;

/// The two cheapest ways from s to t have no edge in common, but both cross the bus.
const BUS: &str = "node bus lan\ns -- bus 1\na -- bus 1\nb -- bus 1\nt -- bus 1\n\
    s -- a 1\nb -- t 1\ns -- t 9 risk=1\n";

#[test]
fn a_lan_written_by_hand_fails_as_one_under_the_link_rule() {
    let desk = Desk::with("n.topo", BUS);
    desk.write("events", "settle\nshow\n");
    assert_eq!(desk.run("export n.topo --to topo -o again.topo").code, 0);
    for file in ["n.topo", "again.topo"] {
        for flags in ["link", "link+risk", "link --method labels", "link --max-hops 4"] {
            let answer = desk.json(&format!("route {file} --from s --to t --disjoint {flags}"));
            assert_eq!(answer["cost"], 9, "{flags}");
        }
        let shown = desk.json(&format!("replay {file} --from s --disjoint link --events events"));
        assert_eq!(shown["costs"]["t"]["pair"], json!([2, 9]));
    }
    let cut = desk.json("audit n.topo --from s --disjoint link --exclude-risk 1");
    assert_eq!(cut["single_points_of_failure"], json!([{"node": "bus", "pairs": 2}]));
    let words = "route n.topo --from s --to t --disjoint link --exclude-edge 6 --allow-sharing";
    let answer = desk.json(words);
    assert_eq!(
        (&answer["shared"], &answer["shared_elements"]),
        (&json!(1), &json!([{"node": "bus"}]))
    );
    assert!(desk.run(words).out.contains("shared: LAN bus"));
    assert!(desk.run("export n.topo --to c").out.contains("{TP_NODE_RISKS, 0, NETWORK_NODE_BUS,"));
}

#[test]
fn ports_that_all_hear_each_other_may_be_on_one_switch() {
    let table = |links: &[[&str; 2]]| {
        let rows = links.iter().map(|[from, to]| format!("{from},lan,{to},lan,1\n")).join("");
        format!(
            "source,source_port,target,target_port,cost\n{rows}s,1,a,1,1\ns,2,b,1,1\nc,1,t,1,1\nd,1,t,2,1\n"
        )
    };
    let kinds = |links: &[[&str; 2]]| {
        let answer = Desk::with("n.csv", table(links)).json("route n.csv --from s --to t");
        answer["doubts"].as_array().unwrap().iter().map(|it| it["kind"].clone()).collect_vec()
    };
    assert_eq!(
        kinds(&["a", "b", "c", "d"].into_iter().array_combinations().collect_vec()),
        ["medium"]
    );
    assert!(kinds(&[["a", "c"], ["b", "d"], ["a", "b"]]).is_empty());
}

#[test]
fn links_on_different_radios_are_no_parallel_cables() {
    let doubts = |second: &str| {
        let table = format!(
            "source,target,source_addr,target_addr,type,cost\na,b,1,1,wifi,1\na,b,{second},1\n"
        );
        let answer = Desk::with("n.csv", table).json("route n.csv --from a --to b");
        answer["doubts"].as_array().unwrap().iter().map(|it| it["kind"].clone()).collect_vec()
    };
    assert!(doubts("2,2,wifi").is_empty());
    assert!(doubts("2,2,other").is_empty());
    assert_eq!(doubts("1,2,wifi"), ["radio"]);
}
