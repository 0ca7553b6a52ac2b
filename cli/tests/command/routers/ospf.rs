//! FRR's OSPF database.

use serde_json::{Value, json};

use super::cost;
use crate::Desk;

fn cable(to: &str, address: &str, metric: u32) -> Value {
    json!({"linkType": "another Router (point-to-point)", "neighborRouterId": to, "routerInterfaceAddress": address, "tos0Metric": metric})
}

fn stub(address: &str) -> Value {
    json!({"linkType": "Stub Network", "networkAddress": address, "networkMask": "255.255.255.252", "tos0Metric": 1})
}

fn router(id: &str, links: &[Value]) -> Value {
    let links: Value =
        links.iter().enumerate().map(|(at, link)| (format!("link{at}"), link.clone())).collect();
    json!({"lsaAge": 1, "lsaSeqNumber": "80000002", "linkStateId": id, "advertisingRouter": id, "routerLinks": links})
}

fn database(areas: Value) -> Value {
    json!({"routerLinkStates": {"areas": areas}})
}

/// Routers a, b and c share a LAN, and a has two cables to b. c's word for a cable to a is its own.
fn with_lan(age_of_b: u32) -> String {
    let lan = || json!({"linkType": "a Transit Network", "designatedRouterAddress": "10.9.0.1", "tos0Metric": 4});
    let with_rest =
        |cables: [Value; 2]| [&cables[..], &[stub("10.0.0.0"), stub("10.0.0.4"), lan()]].concat();
    let mut routers = [
        router("a", &with_rest([cable("b", "10.0.0.1", 10), cable("b", "10.0.0.5", 20)])),
        router("b", &with_rest([cable("a", "10.0.0.6", 21), cable("a", "10.0.0.2", 11)])),
        router("c", &[cable("a", "10.0.0.9", 1), lan()]),
    ];
    routers[1]["lsaAge"] = age_of_b.into();
    let network = json!({"lsaAge": 1, "linkStateId": "10.9.0.1", "advertisingRouter": "a", "attchedRouters": {"a": {}, "b": {}, "c": {}}});
    format!(
        "{}\n{}",
        database(json!({"0": routers})),
        json!({"networkLinkStates": {"areas": {"0": [network]}}})
    )
}

/// Each link has a subnet of its own, unless `is_multipoint`.
fn triangle(is_multipoint: bool) -> Value {
    let routers = [1, 2, 3].map(|own| {
        let link = |far: u32| {
            let subnet = if is_multipoint { 0 } else { own + far };
            cable(&format!("r{far}"), &format!("10.0.{subnet}.{own}"), 5)
        };
        router(&format!("r{own}"), &[link(own % 3 + 1), link((own + 1) % 3 + 1)])
    });
    database(json!({"0.0.0.0": routers}))
}

#[test]
fn it_has_parallel_links_unequal_metrics_and_lans_that_fail_as_one() {
    let text = with_lan(1);
    assert_eq!(cost(&text, "--from b --to a --routes 3"), 21);
    assert_eq!(cost(&text, "--from b --to a --exclude-edge 0"), 21);
    assert_eq!(cost(&text, "--from c --to a --routes 1"), 4);
    assert_eq!(cost(&text, "--from c --to a --routes 1 --weight hops"), 1);
    assert_eq!(cost(&text, "--from c --to a --disjoint link"), "no-pair");
    assert_eq!(Desk::with("n.txt", &text).json("audit n.txt")["pairs"], 6);
    assert_eq!(cost(&with_lan(3600), "--from a --to b"), "unreachable");
}

#[test]
fn a_lan_is_no_destination_and_one_shape_in_its_source_and_in_an_export() {
    let desk = Desk::with("n.txt", with_lan(1));
    desk.write("events", "settle\nshow\n");
    assert_eq!(desk.run("export n.txt --to topo -o n.topo").code, 0);
    for file in ["n.txt", "n.topo"] {
        let audit = desk.json(&format!("audit {file}"));
        assert_eq!([&audit["pairs"], &audit["protected"], &audit["in_doubt"]], [6, 2, 0], "{file}");
        let shown = desk.json(&format!("replay {file} --from a --events events"));
        assert_eq!(shown["states"], json!({"b": "protected", "c": "sharing"}));
        assert_eq!([&shown["census"]["protected"], &shown["census"]["sharing"]], [1, 1]);
        desk.assert_refused(&format!("audit {file} --from lan-10.9.0.1"), "is a LAN");

        let run = desk
            .run(&format!("route {file} --from c --to a --allow-sharing --svg a.svg --dot a.dot"));
        assert!(run.out.contains("c -> lan-10.9.0.1 -> a\n"), "{}", run.out);
        assert_eq!(run.out.matches("shared: LAN").count(), 1);
        assert_eq!(desk.read("a.svg").matches("<title>lan-").count(), 1);
        let dot = desk.read("a.dot");
        assert_eq!((dot.matches("shape=").count(), dot.matches(" -> ").count()), (4, 5), "{dot}");
    }
}

#[test]
fn links_of_one_interface_fail_together_under_every_rule() {
    for rule in ["node", "link", "node+risk", "link+risk"] {
        let flags = format!("--from r1 --to r2 --disjoint {rule}");
        assert_eq!(cost(&triangle(false).to_string(), &flags), 10);
        assert_eq!(cost(&triangle(true).to_string(), &flags), "no-pair");
    }
}

#[test]
fn halves_of_different_areas_or_subnets_are_no_link() {
    let mut text = triangle(false);
    let areas = &mut text["routerLinkStates"]["areas"];
    areas["0.0.0.1"] = json!([router("r1", &[cable("r2", "10.1.0.1", 1)]), router("r2", &[])]);
    areas["0.0.0.2"] = json!([router("r2", &[cable("r1", "10.1.0.2", 1)]), router("r1", &[])]);
    areas["0.0.0.3"] = json!([
        router("r1", &[cable("r2", "10.3.0.1", 1), stub("10.3.0.0")]),
        router("r2", &[cable("r1", "10.3.0.6", 1), stub("10.3.0.4")]),
    ]);
    assert_eq!(cost(&text.to_string(), "--from r1 --to r2 --routes 1"), 5);
    assert_eq!(cost(&text.to_string(), "--from r1 --to r2 --where area=0"), 10);
    Desk::with("n.txt", text.to_string())
        .assert_refused("audit n.txt --where area=7", "keeps none");
}

#[test]
fn wrappers_prompts_colours_and_repeats_change_nothing() {
    let plain = triangle(false);
    let mut stale = triangle(true);
    for router in stale["routerLinkStates"]["areas"]["0.0.0.0"].as_array_mut().unwrap() {
        router["lsaSeqNumber"] = "80000001".into();
    }
    for text in [
        json!({"blue": plain}).to_string(),
        format!("\x1b[1mr1#\x1b[0m show ip ospf database router json\r\n{plain:#}\r\nr1# "),
        format!("[root@r1 ~]# vtysh -c \"show\"\n{plain:#}1-core# "),
        format!("{plain}\n{stale}"),
    ] {
        assert_eq!(cost(&text, "--from r1 --to r2"), 10, "{text}");
    }
    let both = json!({"blue": plain, "red": triangle(true)}).to_string();
    assert_eq!(cost(&both, "--from r1 --to r2 --graph red"), "no-pair");
    Desk::with("n.txt", both).assert_refused("audit n.txt", "--graph");
}

#[test]
fn a_host_route_after_a_link_names_its_peer() {
    let to_peer = |name, own, peer| {
        let host = json!({"linkType": "Stub Network", "networkAddress": peer, "networkMask": "255.255.255.255", "tos0Metric": 5});
        [cable(name, own, 5), host]
    };
    // Each router lends one address, from a subnet of its own, to both its links.
    let addresses = ["10.1.0.1", "10.2.0.1", "10.3.0.1"];
    let borrowing = [0, 1, 2].map(|own| {
        let link = |far: usize| to_peer(["a", "b", "c"][far], addresses[own], addresses[far]);
        let subnet = stub(&addresses[own].replace(".0.1", ".0.0"));
        router(
            ["a", "b", "c"][own],
            &[&link((own + 1) % 3)[..], &link((own + 2) % 3), &[subnet]].concat(),
        )
    });
    assert_eq!(cost(&database(json!({"0": borrowing})).to_string(), "--from a --to b"), 10);

    let strangers = [
        router("a", &to_peer("b", "10.0.1.1", "10.0.1.2")),
        router("b", &to_peer("a", "10.0.2.2", "10.0.2.1")),
    ];
    Desk::with("n.txt", database(json!({"0": strangers})).to_string())
        .assert_refused("audit n.txt", "does not confirm");
}

#[test]
fn lans_of_one_address_in_two_areas_are_two_lans() {
    let lan = [
        json!({"linkType": "a Transit Network", "designatedRouterAddress": "10.9.0.1", "tos0Metric": 4}),
    ];
    let text =
        database(json!({"1": [router("a", &lan), router("b", &lan)], "2": [router("c", &lan)]}));
    assert_eq!(cost(&text.to_string(), "--from a --to c"), "unreachable");
}

/// Routers 1 to 4 have one point-to-multipoint interface each, but for the `silent` pair. s has cables to
/// 1 and 2, and t to 3 and 4.
fn switch(silent: [u32; 2]) -> String {
    let outer = |own: u32| if own < 3 { "s" } else { "t" };
    let inner = (1..=4).map(|own| {
        let hears = |far: &u32| *far != own && [own.min(*far), own.max(*far)] != silent;
        let across = |far| cable(&format!("r{far}"), &format!("10.9.0.{own}"), 1);
        let mut links: Vec<_> = (1..=4).filter(hears).map(across).collect();
        links.push(cable(outer(own), &format!("10.0.{own}.1"), 5));
        router(&format!("r{own}"), &links)
    });
    let ends = [("s", [1, 2]), ("t", [3, 4])].map(|(name, fars)| {
        router(name, &fars.map(|far| cable(&format!("r{far}"), &format!("10.0.{far}.2"), 5)))
    });
    database(json!({"0": inner.chain(ends).collect::<Value>()})).to_string()
}

#[test]
fn multipoint_routers_that_all_hear_each_other_are_on_one_switch() {
    let desk = Desk::with("n.txt", switch([0, 0]));
    assert_eq!(desk.run("export n.txt --to topo -o n.topo").code, 0);
    for file in ["n.txt", "n.topo"] {
        for rule in ["node", "link"] {
            let answer = desk.json(&format!("route {file} --from s --to t --disjoint {rule}"));
            assert_eq!(answer["status"], "no-pair");
        }
        let backups = desk.json(&format!("backups {file} --from r1"));
        assert_eq!(backups["unprotected"], json!(["r3", "r4", "t"]));
    }
    let partial = super::answer(&switch([1, 2]), "--from s --to t");
    assert_eq!((&partial["cost"], &partial["doubts"][0]["kind"]), (&json!(11), &json!("medium")));
}

#[test]
fn two_subnets_between_the_same_routers_may_be_one_cable() {
    let lan = |id| json!({"linkType": "a Transit Network", "designatedRouterAddress": id, "tos0Metric": 4});
    for seconds in
        [[lan("10.8.0.1"), lan("10.8.0.1")], [cable("b", "10.0.0.1", 4), cable("a", "10.0.0.2", 4)]]
    {
        let [of_a, of_b] = seconds.map(|second| [lan("10.9.0.1"), second]);
        let text = database(json!({"0": [router("a", &of_a), router("b", &of_b)]}));
        let desk = Desk::with("n.txt", text.to_string());
        assert_eq!(desk.run("export n.txt --to topo -o n.topo").code, 0);
        for file in ["n.txt", "n.topo"] {
            let answer = desk.json(&format!("route {file} --from a --to b"));
            assert_eq!(
                (&answer["cost"], &answer["doubts"][0]["kind"]),
                (&json!(4), &json!("medium"))
            );
            assert_eq!(desk.json(&format!("backups {file} --from a"))["in_doubt"], 1);
        }
    }
}

#[test]
fn a_doubt_numbers_its_edges_as_the_answer_does() {
    let desk = Desk::with("n.txt", with_lan(1).replace("\"tos0Metric\":4", "\"tos0Metric\":40"));
    let answer = desk.json("route n.txt --from b --to a");
    let taken = json!([answer["routes"][0]["edges"][0], answer["routes"][1]["edges"][0]]);
    assert_eq!(answer["doubts"][0]["edges"], taken);
    let entry = &desk.json("backups n.txt --from b")["backups"][0];
    assert_eq!(json!([entry["primary"], entry["edge"]]), taken);
    assert_eq!(entry["doubts"][0]["edges"], taken);
}
