//! What routers export. A link counts only if its protocol would use it.

use serde_json::{Value, json};

use crate::Desk;

fn cost(text: &str, flags: &str) -> Value {
    let mut answer = Desk::with("n.txt", text).json(&format!("route n.txt {flags}"));
    if answer["cost"].is_null() { answer["status"].take() } else { answer["cost"].take() }
}

/// Routers a, b and c share a LAN, and a has two cables to b. c's word for a cable to a is its own.
fn ospf(age_of_b: u32) -> String {
    let cable = |to, address, metric| json!({"linkType": "another Router (point-to-point)", "neighborRouterId": to, "routerInterfaceAddress": address, "tos0Metric": metric});
    let stub = |address| json!({"linkType": "Stub Network", "networkAddress": address, "networkMask": "255.255.255.252", "tos0Metric": 1});
    let lan = json!({"linkType": "a Transit Network", "designatedRouterAddress": "10.9.0.1", "tos0Metric": 4});
    let router = |id, age, links: &[&Value]| {
        let links: Value = links
            .iter()
            .enumerate()
            .map(|(at, &link)| (format!("link{at}"), link.clone()))
            .collect();
        json!({"lsaAge": age, "linkStateId": id, "advertisingRouter": id, "routerLinks": links})
    };
    let stubs = [stub("10.0.0.0"), stub("10.0.0.4")];
    let routers = [
        router(
            "a",
            1,
            &[&cable("b", "10.0.0.1", 10), &cable("b", "10.0.0.5", 20), &stubs[0], &stubs[1], &lan],
        ),
        router(
            "b",
            age_of_b,
            &[&cable("a", "10.0.0.6", 21), &cable("a", "10.0.0.2", 11), &stubs[0], &stubs[1], &lan],
        ),
        router("c", 1, &[&cable("a", "10.0.0.9", 1), &lan]),
    ];
    let network = json!({"lsaAge": 1, "linkStateId": "10.9.0.1", "advertisingRouter": "a", "attchedRouters": {"a": {}, "b": {}, "c": {}}});
    format!(
        "{}\n{}",
        json!({"routerLinkStates": {"areas": {"0": routers}}}),
        json!({"networkLinkStates": {"areas": {"0": [network]}}})
    )
}

#[test]
fn ospf_has_parallel_links_unequal_metrics_and_lans_that_fail_as_one() {
    let text = ospf(1);
    assert_eq!(cost(&text, "--from b --to a --routes 3"), 21);
    assert_eq!(cost(&text, "--from b --to a --exclude-edge 0"), 21);
    assert_eq!(cost(&text, "--from c --to a --routes 1"), 4);
    assert_eq!(cost(&text, "--from c --to a --routes 1 --weight hops"), 1);
    assert_eq!(cost(&text, "--from c --to a --disjoint link"), "no-pair");
    assert_eq!(Desk::with("n.txt", &text).json("audit n.txt")["pairs"], 6);
    assert_eq!(cost(&ospf(3600), "--from a --to b"), "unreachable");
}

fn isis(level: u32, bits_of_middle: &str) -> String {
    let packet = |name: &str, bits: &str, links: &[(u32, u32)]| {
        let links = links.iter().map(|(to, metric)| format!("  Extended Reachability: 0000.0000.000{to}.00 (Metric: {metric})\n    Administrative Group: 0x{to}\n"));
        format!(
            "{name}.00-00  90  0x00000001  0x1111  900  {bits}\n  Hostname: {name}\n{}\n",
            links.collect::<String>()
        )
    };
    format!(
        "Area core:\nIS-IS Level-{level} link-state database:\nLSP ID  PduLen  SeqNumber  Chksum  Holdtime  ATT/P/OL\n"
    ) + &packet("west", "0/0/0", &[(2, 1), (3, 9)])
        + &packet("middle", bits_of_middle, &[(1, 1), (3, 1)])
        + &packet("east", "0/0/0", &[(1, 16_777_215), (2, 5)])
}

#[test]
fn isis_honours_overload_the_unusable_metric_and_levels() {
    let text = isis(2, "0/0/0");
    assert_eq!(cost(&text, "--from west --to east"), 9);
    assert_eq!(cost(&text, "--from east --to west"), "no-pair");
    assert_eq!(cost(&text, "--from west --to east --routes 1 --where color!=0x2"), 9);
    let both = text.clone() + &isis(1, "0/0/1");
    assert_eq!(cost(&both, "--from west --to east --graph level-1"), "no-pair");
    Desk::with("n.txt", both).assert_refused("audit n.txt", "--graph");
    let nameless = text.replace("0003.00 (Metric: 9)", "0004.00 (Metric: 9)");
    Desk::with("n.txt", &nameless).assert_refused("audit n.txt", "show isis hostname");
    let names = "2 0000.0000.0001 west\n2 0000.0000.0002 middle\n * 0000.0000.0003 east\n";
    assert_eq!(cost(&(nameless + names), "--from west --to east"), "no-pair");
}

#[test]
fn mesh_exports_know_a_router_by_any_of_its_addresses() {
    let olsr = |from, to, cost| json!({"lastHopIP": from, "destinationIP": to, "tcEdgeCost": cost});
    let batman = |from, to, metric| json!({"router": from, "neighbor": to, "metric": metric});
    for export in [
        json!({"topology": [olsr("p", "q2", 3), olsr("q", "p", 4), olsr("p", "r", 1), olsr("r", "q", 1 << 22)], "mid": [{"ipAddress": "q", "aliases": [{"ipAddress": "q2"}]}]}),
        json!({"vis": [{"primary": "p", "neighbors": [batman("p", "q2", "3.000")]}, {"primary": "q", "secondary": ["q2"], "neighbors": [batman("q2", "p", "4.000")]}]}),
        json!({"type": "NetworkGraph", "nodes": [{"id": "p"}, {"id": "q", "local_addresses": ["q2"]}],
               "links": [{"source": "p", "target": "q2", "cost": 3}, {"source": "q", "target": "p", "cost": 4}]}),
    ] {
        let text = export.to_string();
        assert_eq!(cost(&text, "--from p --to q2 --routes 1"), 3, "{text}");
        assert_eq!(cost(&text, "--from q --to p --routes 1"), 4, "{text}");
        assert_eq!(cost(&text, "--from p --to q"), "no-pair", "{text}");
    }
}

#[test]
fn meshviewer_leaves_out_offline_nodes_and_repetita_pairs_its_directions() {
    let link = |from, to, forth: f64| json!({"source": from, "target": to, "source_tq": forth, "target_tq": 1});
    let nodes = ["p", "q", "off"].map(|id| json!({"node_id": id, "is_online": id != "off"}));
    let text = json!({"nodes": nodes, "links": [link("p", "q", 0.25), link("p", "off", 1.0), link("off", "q", 1.0)]}).to_string();
    assert_eq!(
        [cost(&text, "--from p --to q --routes 1"), cost(&text, "--from q --to p --routes 1")],
        [4, 1]
    );
    assert_eq!(cost(&text, "--from p --to q"), "no-pair");

    let text = "NODES 2\nlabel x y\np 0 0\nq 0 0\n\nEDGES 2\nlabel src dest weight bw delay\nL0 0 1 3 9 1\nL1 1 0 4 9 1\n";
    assert_eq!(cost(text, "--from q --to p --routes 1"), 4);
    Desk::with("n.txt", text.replace("EDGES 2", "EDGES 3"))
        .assert_refused("audit n.txt", "ends before all its EDGES");
}
