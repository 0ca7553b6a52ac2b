//! `backups` and `route --segments`.

use serde_json::{Value, json};

use super::Desk;

const LAN: &str =
    "node hub lan\ns -- hub 1 back=0\na -- hub 1 back=0\nhub -- t 0 back=1\ns -- a 5\na -- t 5\n";

fn entry(desk: &Desk, words: &str, to: &str) -> Value {
    let answer = desk.json(&format!("backups {words} --from s"));
    answer["backups"].as_array().unwrap().iter().find(|it| it["to"] == to).unwrap().clone()
}

#[test]
fn across_a_lan_each_hop_names_the_router_beyond_it() {
    let desk = Desk::with("n.topo", LAN);
    assert_eq!(
        entry(&desk, "n.topo", "t"),
        json!({"to": "t", "primary": 0, "primary_via": "t", "protects": "link", "edge": 3, "cost": 10, "segments": [{"edge": 4}]})
    );
    assert_eq!(
        entry(&desk, "n.topo --max-segments 0", "t"),
        json!({"to": "t", "primary": 0, "primary_via": "t", "protects": null, "limited": true})
    );
    let routes =
        desk.json("route n.topo --from s --to t --segments --forwarding-weight hops")["routes"]
            .clone();
    assert_eq!((&routes[0]["via"], &routes[0]["segments"]), (&json!("t"), &json!([])));
    assert_eq!(routes[1]["segments"], json!([{"edge": 4}]));
    let text = desk.run("backups n.topo --from s --plain").out;
    assert!(
        text.ends_with("Protected         1 of 2 destinations\nNot protected     t\n"),
        "{text}"
    );
}

#[test]
fn routers_forward_by_their_own_weight_and_over_edges_that_the_search_left_out() {
    let table =
        "from,to,delay,metric,colour\ns,a,1,1,blue\na,b,1,1,blue\nb,t,1,1,blue\na,t,9,1,red\n";
    let desk = Desk::with("n.csv", table);
    let segments = |flags| {
        desk.json(&format!("route n.csv --from s --to t --routes 1 --segments {flags}"))["routes"]
            [0]["segments"]
            .clone()
    };
    assert_eq!(segments("--weight delay"), json!([{"node": "t"}]));
    for flags in ["--weight delay --forwarding-weight metric", "--where colour=blue"] {
        assert_eq!(segments(flags), json!([{"node": "b"}, {"node": "t"}]), "{flags}");
    }
    desk.assert_refused(
        "route n.csv --from s --to t --segments --forwarding-weight speed",
        "the routers forward",
    );
}

#[test]
fn a_backup_over_the_primarys_own_interface_is_none_and_one_that_may_be_so_is_in_doubt() {
    let network =
        |kind| format!("s -- t 1 risk=1 shares={kind}:x\ns -- a 1 shares={kind}:x\na -- t 1\n");
    let desk = Desk::with("sure.topo", network("interface"));
    desk.write("way.topo", network("interface") + "s -- b 5 risk=1\nb -- t 5\n");
    for rule in ["link", "node", "link+risk", "node+risk"] {
        assert_eq!(
            entry(&desk, &format!("sure.topo --protect {rule}"), "t")["protects"],
            Value::Null
        );
        let way_round = entry(&desk, &format!("way.topo --protect {rule}"), "t");
        assert_eq!((&way_round["protects"], &way_round["edge"]), (&json!("link"), &json!(3)));
    }

    desk.write("near.topo", network("bridge"));
    desk.write("far.topo", "s -- t 1 shares=uplink:t\ns -- a 1\na -- b 1\nb -- t 1 shares=uplink:t\nc -- t 9 shares=uplink:t\n");
    assert_eq!(entry(&desk, "near.topo", "t")["doubts"][0]["edges"], json!([0, 1]));
    assert_eq!(entry(&desk, "far.topo", "t")["doubts"][0]["edges"], json!([0, 3]));
    assert_eq!(entry(&desk, "far.topo", "a")["doubts"], Value::Null);
    assert!(desk.run("backups near.topo --from s").out.contains("In doubt          2 of those"));
}

#[test]
fn hyperarcs_free_cycles_and_lans_as_routers_are_refused() {
    let desk = Desk::with("n.topo", LAN);
    desk.write("free.topo", "s -- a 1\na -- t 0\n");
    for command in ["backups", "route --segments --routes 1 --to t"] {
        desk.assert_refused(
            &format!("{command} free.topo --from s"),
            "cycle of forwarding weight 0",
        );
    }
    desk.assert_refused("backups fusion.topo --from trigger", "without hyperarcs");
    desk.assert_refused(
        "route fusion.topo --from trigger --to brake --segments",
        "without hyperarcs",
    );
    desk.assert_refused("backups n.topo --from hub", "is a LAN");
    desk.assert_refused("route n.topo --from s --to hub --segments", "is a LAN");
}

#[test]
fn no_rule_gives_a_backup_over_the_primarys_own_radio() {
    let desk = Desk::with("n.topo", "s -- t 1 shares=radio:s\ns -- a 1 shares=radio:s\na -- t 1\n");
    for rule in ["link", "node", "link+risk", "node+risk"] {
        assert_eq!(entry(&desk, &format!("n.topo --protect {rule}"), "t")["protects"], Value::Null);
    }
}

#[test]
fn with_ties_too_a_backup_of_too_many_segments_gives_way_to_the_plain_one() {
    let tied = "s -- t 1 shares=interface:x\ns -- a 1 shares=interface:x\na -- t 1\n";
    let others = "s -- b 1\nb -- c 1\nc -- t 5\ns -- d 5\nd -- t 5\n";
    let desk = Desk::with("n.topo", [tied, others].concat());
    for rule in ["link", "link+risk"] {
        let limited = entry(&desk, &format!("n.topo --max-segments 1 --protect {rule}"), "t");
        assert_eq!((&limited["edge"], &limited["limited"]), (&json!(6), &json!(true)));
    }
}

#[test]
fn what_lies_beyond_a_lan_counts_for_ties_and_doubts() {
    let network = |kind, cost| {
        format!(
            "node hub lan\ns -- t 3 shares={kind}:t\nt -- hub 1 back=0 shares={kind}:t\ns -- hub {cost} back=0\n"
        )
    };
    for cost in [1, 5] {
        let desk = Desk::with("sure.topo", network("interface", cost));
        desk.write("maybe.topo", network("bridge", cost));
        assert_eq!(entry(&desk, "sure.topo", "t")["protects"], Value::Null);
        assert_eq!(entry(&desk, "maybe.topo", "t")["doubts"][0]["edges"], json!([0, 1]));
    }
}
