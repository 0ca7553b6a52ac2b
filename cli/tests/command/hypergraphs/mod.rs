//! Several heads, several sources and no tails, in each command.

mod enumeration;
#[path = "../../../../examples/several_heads.rs"]
mod example;
mod formats;

use std::path::Path;

use serde_json::json;

use crate::compile::run_c;
use crate::{Desk, ROOT};

/// Every route to `t` needs edge 0, and both of its heads.
const FORK: &str = "s -> a b spare 1\na b -> t 2\na b -> t 3\n";
const PLANT: &str = "--from-all water --from-all power --from-all gas";

#[test]
fn what_routes_share_is_counted_and_named_in_the_files_terms() {
    let desk = Desk::with("n.topo", FORK);
    let answer = desk.json("route n.topo --from s --to t --allow-sharing --diagnose");
    let common = json!([{"edge": 0}, {"node": "a"}, {"node": "b"}]);
    assert_eq!(answer["shared"], 3);
    assert_eq!(answer["shared_elements"], common);
    assert_eq!(answer["single_points_of_failure"], common);
    assert_eq!(answer["network"], json!({"nodes": 5, "edges": 3}));
    assert_eq!(answer["routes"][0]["edges"], json!([0, 1]));
    let three =
        desk.json("route n.topo --from s --to t --allow-sharing --routes 3 --disjoint link");
    assert_eq!(three["shared"], 3);
}

#[test]
fn an_audit_has_only_the_files_pairs_and_starts_each_at_its_own_source() {
    let audit = Desk::with("n.topo", FORK).json("audit n.topo --from s --disjoint link");
    assert_eq!(audit["pairs"], 4);
    assert_eq!(audit["single_points_of_failure"], json!([{"edge": 0, "pairs": 4}]));

    let desk = Desk::with("n.topo", "-> t 5\na -> t 1\nb -> t 7\n");
    assert_eq!(desk.json("audit n.topo")["protected"], 2);
    let run = desk.run_with_input("route n.topo --queries - --json", "a t\nx t\nb t\n");
    let costs = run.out.lines().map(|it| it.parse::<serde_json::Value>().unwrap()["cost"].as_u64());
    assert_eq!(Vec::from_iter(costs), [Some(5), None, Some(7)]);
}

#[test]
fn a_replay_serves_the_files_nodes_and_takes_its_edge_numbers() {
    let desk = Desk::with("n.topo", "s -> a b 1\n-> a 4\na -> t 1\n");
    desk.write("events", "weight 0 2\nsettle\nshow\n");
    let shown = desk.json("replay n.topo --from s --events events");
    assert_eq!(shown["in_use"], json!({"a": [0], "b": [0], "t": [0, 2]}));
    assert_eq!(shown["costs"]["a"]["pair"], json!([2, 4]));
    let census = shown["census"].as_object().unwrap().values().filter_map(|it| it.as_u64());
    assert_eq!(census.sum::<u64>(), 3);
    desk.write("events", "down edge 0\nsettle\nshow\n");
    let shown = desk.json("replay n.topo --from s --events events");
    assert_eq!(shown["in_use"], json!({"a": [1], "b": [], "t": [1, 2]}));
    desk.write("events", "down edge 3\n");
    desk.assert_refused("replay n.topo --from s --events events", "there is no edge 3");
}

#[test]
fn common_sources_work_with_gateways_exclusions_risks_and_segments() {
    let desk = Desk::with(
        "n.topo",
        "node B risk=1\nA -- x 1\nx -- g 1\ny -- B 9 back=2\ny -- h 1\nA -- h 8\n",
    );
    let words = "route n.topo --from-all A --from-all B --to-any g --to-any h";
    let answer = desk.json(&format!("{words} --segments --disjoint node+risk --max-hops 2"));
    assert_eq!(answer["from"], json!(["A", "B"]));
    assert_eq!(answer["routes"][1]["nodes"], json!(["B", "y", "h"]));
    assert_eq!(answer["routes"][1]["segments"], json!([{"node": "h"}]));
    assert_eq!(answer["cost"], 3);
    assert_eq!(desk.json(&format!("{words} --exclude-risk 1"))["cost"], 8);
    assert_eq!(desk.json(&format!("{words} --exclude-node A --routes 1"))["cost"], 3);
    desk.assert_refused("route n.topo --from-all A --from-all B --to B", "same node");
    desk.assert_refused(&format!("{words} --to-any B"), "same node");
}

#[test]
fn what_needs_single_hops_is_refused() {
    for network in ["s -> a t 1\n", "s -> a 1\n-> t 1\n"] {
        let desk = Desk::with("n.topo", network);
        desk.write("events", "show\n");
        for words in [
            "route n.topo --from s --to t --max-hops 1",
            "route n.topo --from s --to t --segments",
            "audit n.topo --max-hops 1",
            "replay n.topo --from s --events events --max-hops 1",
            "backups n.topo --from s",
        ] {
            desk.assert_refused(words, "a network without hyperarcs");
        }
    }
}

#[test]
fn errors_name_no_hidden_part() {
    let desk = Desk::with("n.topo", "s -> a 1\na -> b c 1\nb -> a 1\nb c -> t 1\ns -> t 9\n");
    let run = desk.run("route n.topo --from s --to t --method labels");
    assert!(run.err.contains("on a cycle") && !run.err.contains("heads of"), "{}", run.err);
    desk.assert_refused("route n.topo --from s --to t --exclude-edge 5", "there is no edge 5");
    let words = "route n.topo --from s --to t --keep 0,1,3 --exclude-edge 1";
    desk.assert_refused(words, "cannot use edge 1 (a -> b + c)");
}

#[test]
fn an_unreachable_sink_names_what_it_lacks_nearest_first() {
    let network = "far s -> a 1\na near -> t 1\ns -> b 1\nb loop -> u 1\nu -> loop 1\nb s -> v 1\n\
        node shut no-transit\ns -> shut 1\nshut s -> w 1\n";
    let desk = Desk::with("n.topo", network);
    let input = |node, edge, cause| json!({"node": node, "edge": edge, "cause": cause});
    for (flags, expected) in [
        ("t", vec![input("near", 1, "unmade"), input("far", 0, "unmade")]),
        ("u", vec![input("loop", 3, "cycle")]),
        ("v --exclude-node b", vec![input("b", 5, "excluded")]),
        ("v --exclude-edge 2", vec![input("b", 5, "makers-excluded")]),
        ("w", vec![input("shut", 7, "no-transit")]),
        ("b --to w", vec![input("shut", 7, "no-transit")]),
    ] {
        let answer = desk.json(&format!("route n.topo --from s --to {flags}"));
        assert_eq!(answer["missing_inputs"], json!(expected), "{flags}");
    }
}

#[test]
fn pictures_explain_a_hyperarc_and_colour_only_the_heads_that_are_needed() {
    let desk = Desk::with("n.topo", FORK);
    desk.run("route n.topo --from s --to t --routes 1 --svg n.svg --dot n.dot");
    let [svg, dot] = ["n.svg", "n.dot"].map(|name| desk.read(name));
    for picture in [&svg, &dot] {
        assert!(picture.contains("hyperarc: needs all") && !picture.contains("heads of"));
    }
    let arrows =
        |colour| svg.lines().filter(move |it| it.starts_with("<polygon") && it.contains(colour));
    assert_eq!(arrows("#0072B2").count(), 3);
    assert!(dot.contains("junction0 -> n3 [label=\"\", dir=forward, color=\"#B4B9C0\"]"), "{dot}");
    desk.run("route europe.topo --from Paris --to Rome --svg n.svg");
    assert!(!desk.read("n.svg").contains("hyperarc"));
}

#[test]
fn an_export_as_topo_keeps_the_edges_as_they_are() {
    let exported = Desk::new().run("export fork.hif --to topo").out;
    let edges = "s -> a b 20 label=split\na b -> t 15 label=join\n-> c 40 label=supply\ns c -> t a 30 label=mix\n";
    assert!(exported.ends_with(edges), "{exported}");
}

#[test]
fn an_export_for_c_asks_for_its_sources_and_gives_the_same_cost() {
    let desk = Desk::new();
    desk.assert_refused("export ammonia.topo --to c", "--from-all");
    desk.assert_refused("export ammonia.topo --to topo --from gas", "--to c");
    assert_eq!(desk.run(&format!("export ammonia.topo --to c {PLANT} -o network.h")).code, 0);
    let program = r#"
        #include <stdio.h>
        #include "network.h"
        int main(void) {
            static uint64_t memory[NETWORK_MEMORY_SIZE / 8];
            tp_capacity capacity = NETWORK_CAPACITY;
            tp_query query = TP_QUERY(NETWORK_SOURCE, NETWORK_NODE_AMMONIA);
            tp_answer answer = TP_ANSWER;
            tp_router *router;
            query.rule = TP_DISJOINT_LINKS;
            if (tp_init(memory, sizeof memory, &capacity, &router) ||
                tp_load(router, &network_topology) || tp_solve(router, &query, &answer)) return 1;
            printf("%u %d %d", (unsigned)answer.cost, NETWORK_OWN_NODES, NETWORK_OWN_EDGES);
            return 0;
        }
    "#;
    desk.write("ammonia.c", program);
    assert_eq!(run_c(Path::new(ROOT), &desk.path("ammonia.c")), "13 9 8");
}

#[test]
fn the_programs_on_the_hypergraphs_page_are_the_examples_and_work() {
    let read = |path: &str| std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
    let page = read("docs/hypergraphs.md");
    for path in
        ["c_examples/several_heads.c", "examples/several_heads.rs", "cli/samples/ammonia.topo"]
    {
        assert!(page.contains(&read(path)), "{path}");
    }
    example::main().unwrap();
    let root = Path::new(ROOT);
    let printed = run_c(root, &root.join("c_examples/several_heads.c"));
    assert!(page.contains(&format!("```text\n{printed}```")), "{printed}");
}

#[test]
fn an_input_that_only_a_cycle_makes_is_named_beside_one_that_nothing_makes() {
    let desk = Desk::with("n.topo", "f p -> t 1\ns p -> t q 1\nq -> p 1\n");
    let answer = desk.json("route n.topo --from s --to t");
    let inputs = answer["missing_inputs"].as_array().unwrap();
    assert_eq!([&inputs[0]["node"], &inputs[0]["cause"], &inputs[1]["node"]], ["p", "cycle", "f"]);
    assert!(
        desk.run("route n.topo --from s --to t --exclude-node s").out.contains("  s is excluded\n")
    );
}

#[test]
fn a_kept_route_may_take_a_node_that_another_of_its_edges_makes_more_cheaply() {
    for dearer in ["s -> b 9", "s -> b c 9"] {
        let desk = Desk::with("n.topo", format!("s -> a b 5\n{dearer}\na b -> t 1\ns -> t 30\n"));
        assert_eq!(desk.json("route n.topo --from s --to t --keep 0,1,2")["routes"][0]["cost"], 10);
    }
}
