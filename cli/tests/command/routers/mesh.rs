//! What OLSR, batman-adv and Freifunk's map export.

use serde_json::{Value, json};

use super::{answer, cost};
use crate::Desk;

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

#[test]
fn a_broken_olsr_link_carries_nothing_however_it_is_printed() {
    let with = |more: &Value, unit: f64| {
        let mut links = [("p", "q"), ("q", "r"), ("p", "r")]
            .map(|(from, to)| json!({"lastHopIP": from, "destinationIP": to, "tcEdgeCost": unit}));
        links[2].as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        json!({ "topology": links }).to_string()
    };
    assert_eq!(cost(&with(&json!({"tcEdgeCost": 9.0}), 1.0), "--from p --to q"), 10);
    for broken in [
        json!({"tcEdgeCost": 4096.0}),
        json!({"linkQuality": 0.05}),
        json!({"tcEdgeCost": "INFINITE"}),
    ] {
        assert_eq!(cost(&with(&broken, 1.0), "--from p --to q"), "no-pair", "{broken}");
    }
    // Before costs were divided, that was a link of four transmissions.
    let old = with(&json!({"tcEdgeCost": 4096}), 1024.0).replace("1024.0", "1024");
    assert_eq!(cost(&old, "--from p --to q"), 5120);
}

#[test]
fn olsrds_netjson_needs_an_inverse_and_repeats_its_own_links() {
    let graph = |ends: &str| {
        let link = |ends: &str| json!({"source": ends[..1], "target": ends[1..], "cost": 1});
        let links: Value = ends.split(' ').map(link).collect();
        let nodes = ["p", "q", "r"].map(|id| json!({ "id": id }));
        json!({"type": "NetworkGraph", "protocol": "olsrv1", "router_id": "p", "nodes": nodes, "links": links}).to_string()
    };
    assert_eq!(cost(&graph("pq qp qr rq pr rp"), "--from q --to r"), 2);
    assert_eq!(cost(&graph("pq qp qr pr rp"), "--from q --to r"), "no-pair");
    assert_eq!(cost(&graph("pq qp pq qp"), "--from p --to q"), "no-pair");
}

/// A triangle whose two links at p are of one kind, and have these addresses there.
fn freifunk(kind: &str, addresses: [&str; 2]) -> String {
    let link = |from, to: &str, kind, address: &str| json!({"source": from, "target": to, "type": kind, "source_addr": address, "target_addr": format!("{to}:{from}"), "source_tq": 1, "target_tq": 1});
    // The map may list a node twice.
    let nodes = ["p", "q", "r", "q"].map(|id| json!({"node_id": id, "is_online": true}));
    let links = [
        link("p", "q", kind, addresses[0]),
        link("p", "r", kind, addresses[1]),
        link("q", "r", "other", "q:r"),
    ];
    json!({"nodes": nodes, "links": links}).to_string()
}

#[test]
fn one_radio_fails_as_one_and_a_bridge_or_tunnels_are_named() {
    let doubted = |kind, addresses, rule| {
        let answer =
            answer(&freifunk(kind, addresses), &format!("--from p --to q --disjoint {rule}"));
        assert_eq!(answer["cost"], 2);
        answer["doubts"][0]["kind"].clone()
    };
    assert_eq!(cost(&freifunk("wifi", ["x", "x"]), "--from p --to q --disjoint link"), "no-pair");
    assert_eq!(
        cost(&freifunk("wifi", ["x", "x"]), "--from p --to q --disjoint node+risk"),
        "no-pair"
    );
    assert_eq!(doubted("wifi", ["x", "x"], "node"), "radio");
    assert_eq!(doubted("wifi", ["x", "y"], "link"), Value::Null);
    assert_eq!(doubted("other", ["x", "x"], "link"), "bridge");
    assert_eq!(doubted("vpn", ["x", "y"], "link"), "uplink");
    // One address may have links of several types.
    for other in ["other", "vpn"] {
        let text = freifunk("wifi", ["x", "x"]).replacen("wifi", other, 1);
        assert_eq!(answer(&text, "--from p --to q --disjoint link")["doubts"][0]["kind"], "bridge");
    }
}

#[test]
fn neighbours_without_entries_may_be_one_router() {
    let router = |id: &str| {
        let link = |to| json!({"router": format!("{id}{to}"), "neighbor": to, "metric": "1.000"});
        json!({"primary": id, "neighbors": [link("x"), link("y")]})
    };
    let text = json!({"vis": [router("p"), router("q"), router("p")]}).to_string();
    let doubts = &answer(&text, "--from p --to q")["doubts"];
    assert_eq!((&doubts[0]["kind"], &doubts[0]["nodes"]), (&json!("router"), &json!(["x", "y"])));
    assert_eq!(cost(&text, "--from p --to q --routes 3 --disjoint link"), "no-pair");
}

#[test]
fn olsrds_own_links_show_its_interfaces_and_its_sections_may_come_apart() {
    let edges = [("p", "q"), ("q", "r"), ("p", "r")]
        .map(|(from, to)| json!({"lastHopIP": from, "destinationIP": to, "tcEdgeCost": 1024}));
    let mid = ["p", "q", "r"]
        .map(|it| json!({"ipAddress": it, "aliases": [{"ipAddress": format!("{it}2")}]}));
    let doubts = |second| {
        let links =
            json!([{"localIP": "p", "remoteIP": "q"}, {"localIP": second, "remoteIP": "r2"}]);
        let text = format!(
            "{}\n{}\n{}",
            json!({"topology": edges}),
            json!({"mid": mid}),
            json!({"links": links})
        );
        answer(&text, "--from p --to q")["doubts"].as_array().unwrap().len()
    };
    assert_eq!([doubts("p"), doubts("p2")], [1, 0]);
}

#[test]
fn in_netjson_4096_is_a_broken_olsr_link_only_among_divided_costs() {
    for (usual, expected) in [(1, json!("no-pair")), (1024, json!(4096))] {
        let links = [("p", "q", 4096), ("p", "r", usual), ("r", "q", usual)];
        let links =
            links.map(|(from, to, cost)| json!({"source": from, "target": to, "cost": cost}));
        let text = json!({"type": "NetworkGraph", "protocol": "OLSR", "links": links}).to_string();
        assert_eq!(cost(&text, "--from p --to q"), expected);
    }
}
