//! `twinpath export`.

use std::path::Path;

use crate::compile::run_c;
use crate::{Desk, ROOT};

/// Prints what `expected` below builds from the command's own answer.
const PROGRAM: &str = r#"
#include <stdio.h>
#include "network.h"

int main(void) {
    static uint64_t memory[NETWORK_MEMORY_SIZE / 8];
    const char *const names[] = NETWORK_NAMES;
    tp_capacity capacity = NETWORK_CAPACITY;
    tp_query query = TP_QUERY(NETWORK_NODE_ZURICH, NETWORK_NODE_ZURICH_1);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    query.rule = TP_RULE_NODE_RISK;
    if (tp_init(memory, sizeof memory, &capacity, &router) || tp_load(router, &network_topology) ||
        tp_solve(router, &query, &answer)) return 1;
    printf("%s %u", names[2], (unsigned)sizeof memory);
    for (uint32_t index = 0; index < answer.route_count; index++) {
        uint32_t edges[NETWORK_NODES];
        tp_route route = TP_ROUTE(edges, NULL, NETWORK_NODES);
        if (tp_get_route(router, index, &route)) return 1;
        for (uint32_t hop = 0; hop < route.length; hop++) printf(" %u", edges[hop]);
    }
    return 0;
}
"#;

#[test]
fn exported_c_compiles_and_gives_the_same_routes() {
    let network = "node Zürich\nnode zurich\nnode */\"??/\\é1%s label=*/\"??/\\é1%25s\nnode shut no-transit\n\
        Zürich -- shut 0\nshut -- zurich 0\nzurich -- Zürich 1 back=9 risk=4294967295\nZürich -> zurich 8 risk=4294967295,3\n\
        Zürich -> a 2\nZürich -> b 3\na b -> zurich 9\n";
    let desk = Desk::with("n.topo", network);
    assert_eq!(desk.run("export n.topo --to c -o network.h").code, 0);
    desk.write("exported.c", PROGRAM);

    let answer = desk.json("route n.topo --from Zürich --to zurich --disjoint node+risk");
    let edges =
        [0, 1].iter().flat_map(|&route| answer["routes"][route]["edges"].as_array().unwrap());
    let edges: String = edges.map(|edge| format!(" {edge}")).collect();
    assert_eq!(edges, " 3 4 5 6");
    // With hyperarcs, a search also uses what is lent beyond the least.
    let refusal = desk.run("audit n.topo --memory 1").err;
    let least = refusal.split_whitespace().nth_back(1).unwrap();
    let bytes = &desk.json(&format!("audit n.topo --memory {least}"))["c_memory"];
    let expected = format!("*/\"??/\\é1%s {bytes}{edges}");
    assert_eq!(run_c(Path::new(ROOT), &desk.path("exported.c")), expected);
}

#[test]
fn the_networks_of_the_c_examples_are_current() {
    for name in ["mesh", "lanes", "fusion"] {
        let committed =
            std::fs::read_to_string(format!("{ROOT}/c_examples/networks/{name}.h")).unwrap();
        let words = format!("export {name}.topo --to c --prefix {name}");
        assert!(
            Desk::new().run(&words).out == committed,
            "c_examples/networks/{name}.h needs: twinpath {words}"
        );
    }
}

#[test]
fn names_that_topo_cannot_hold_live_on_as_labels() {
    let desk = Desk::with("n.csv", "from,to,weight\nNew York,New_York,1\n#1,--,2\n--,New York,3\n");
    let run = desk.run("export n.csv --to topo -o n.topo");
    assert!(run.err.contains("renamed 3 nodes"), "{}", run.err);
    let answer = desk.json("route n.topo --from #1 --to New_York --routes 1");
    assert_eq!((answer["cost"].as_u64(), answer["network"]["nodes"].as_u64()), (Some(6), Some(4)));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let desk = Desk::with("out.h", "old");
    desk.write("bad.topo", "a -- b");
    desk.assert_refused("export bad.topo --to c -o out.h", "bad.topo:1");
    desk.assert_refused("export mesh.topo --to c --prefix 9lives -o out.h", "--prefix");
    desk.assert_refused("export mesh.topo --to c -o nowhere/out.h", "cannot write nowhere/out.h");
    assert_eq!(desk.read("out.h"), "old");
    assert_eq!(desk.run("export mesh.topo --to c -o out.h").code, 0);
    assert!(desk.read("out.h").ends_with("#endif\n"));
}
