//! HIF, halp, and several heads in a `.topo` file.

use itertools::Itertools;
use serde_json::json;
use twinpath_cli::read::Format;

use crate::Desk;
use crate::files::survive_damage;

#[test]
fn both_formats_are_known_by_their_contents() {
    let desk = Desk::new();
    for (file, names) in [("fork.hif", ["n.json", "n"]), ("fork.halp", ["n.tsv", "n.txt"])] {
        for name in names {
            desk.write(name, desk.read(file));
            let answer = desk.json(&format!("route {name} --from s --to t"));
            assert_eq!(answer["cost"], 70, "{name}");
            assert_eq!(answer["routes"][0]["edges"], json!([0, 1]));
            assert_eq!(answer["routes"][1]["edges"], json!([2, 3]));
        }
    }
    let answer = desk.json("route fork.hif --from s --to Sink --routes 1 --where weight>=3");
    assert_eq!(answer["routes"][0]["edge_labels"], json!(["supply", "mix"]));
}

#[test]
fn hif_ids_from_zero_are_the_numbers_and_repeats_count_once() {
    let incidence = |edge, node, side| json!({"edge": edge, "node": node, "direction": side});
    let file = json!({
        "network-type": "directed",
        "metadata": {"default_attrs": {"edges": {"weight": 1}}},
        "nodes": [{"node": 0}, {"node": 0}],
        "edges": [{"edge": 2, "weight": 5}, {"edge": 2, "weight": 5}],
        "incidences": [
            incidence(2, 0, "tail"), incidence(2, 1, "head"), incidence(2, 1, "head"),
            incidence(1, 0, "tail"),
            incidence(0, 0, "tail"), incidence(0, 1, "tail"), incidence(0, 1, "head"), incidence(0, 2, "head"),
        ],
    });
    let answer =
        Desk::with("n.json", file.to_string()).json("route n.json --from 0 --to 2 --routes 1");
    assert_eq!(answer["routes"], json!([{"cost": 6, "edges": [2, 0], "nodes": ["0", "1", "2"]}]));
    assert_eq!(answer["network"], json!({"nodes": 3, "edges": 3}));
}

#[test]
fn hif_without_sure_directions_or_ids_is_refused_with_the_cause() {
    let desk = Desk::new();
    let clean = desk.read("fork.hif");
    for (old, new, message) in [
        ("\"network-type\": \"directed\",", "", "undirected"),
        ("\"directed\"", "\"asc\"", "undirected"),
        (", \"direction\": \"head\"", "", "node \"a\" of edge \"split\" has no direction"),
        ("\"head\"", "\"out\"", "the direction \"out\""),
        (
            "\"nodes\": [",
            "\"nodes\": [{\"node\": 1}, {\"node\": \"1\"}, ",
            "both a number and a string",
        ),
        ("\"weight\": 2", "\"weight\": 2, \"attrs\": {\"weight\": 3}", "more than one"),
        ("\"directed\"", "\"undirected\"", "use --directed"),
    ] {
        desk.write("n.json", clean.replacen(old, new, 1));
        desk.assert_refused("route n.json --from s --to t", message);
    }
    assert_eq!(desk.json("route n.json --from s --to t --directed")["cost"], 70);
}

#[test]
fn a_table_that_may_be_links_stays_so_with_a_note() {
    let desk = Desk::with("n.txt", "tail\thead\tweight\nParis\tParis, TX\t1\nParis, TX\t0,1\t2\n");
    let run = desk.run("route n.txt --from 0,1 --to Paris --routes 1");
    assert!(run.out.contains("cost 3") && run.err.contains("--format halp"), "{}", run.err);
    desk.write("n.txt", "tail\thead\na\tb\n");
    assert_eq!(desk.json("route n.txt --from b --to a --format halp")["status"], "unreachable");
    assert_eq!(desk.json("route n.txt --from a --to b --format halp --routes 1")["cost"], 1);
}

#[test]
fn a_repeated_halp_row_is_no_second_route() {
    let desk = Desk::with("n.txt", "tail;head;weight\ns;a,t;1\n\ns;t,a;4\na;b;1\n");
    assert_eq!(desk.json("route n.txt --from s --to t")["status"], "no-pair");
    assert_eq!(desk.json("route n.txt --from s --to t --routes 1")["cost"], 4);
}

#[test]
fn lists_are_read_from_a_table_that_a_spreadsheet_has_rearranged() {
    let text = "Reactions\n\nweight,head,risk,tail\n2,\"a,t\",7,s\n1,t,8,a\n5,t,7,s\n";
    let desk = Desk::with("n.csv", text);
    assert_eq!(desk.json("route n.csv --from s --to t")["cost"], 5);
    assert_eq!(desk.json("route n.csv --from s --to t --disjoint node+risk")["status"], "no-pair");
}

#[test]
fn tables_that_are_not_halps_directed_form_are_refused() {
    for (text, message) in [
        ("nodes\tweight\na,b\t1\n", "undirected"),
        ("#Tail\tHead\tPosReg\tNegReg\tID\na;b\tc\tNone\tNone\tr1\n", "pathway table"),
        ("tail\thead\tweight\na\tb\t1\na,b\tc\t1\t2\n", "n.txt:3: expected from 2 to 3 columns"),
        ("tail\thead\tweight\na\tb\t1\na,b\tc\t-1\n", "n.txt:3: edge 1"),
    ] {
        Desk::with("n.txt", text).assert_refused("audit n.txt", message);
    }
}

#[test]
fn a_second_weight_that_reads_as_a_head_is_noted() {
    let run = Desk::with("n.topo", "a -> b 5 7\n").run("route n.topo --from a --to b --routes 1");
    assert!(run.out.contains("cost 7") && run.err.contains("took 5 as a node"), "{}", run.err);
    Desk::with("n.topo", "a -> b 5 risk=1 7\n").assert_refused("audit n.topo", "unknown option");
}

#[test]
fn the_limits_count_what_is_hidden() {
    let names = |count: usize, mark| (0..count).map(|it| format!("n{it}")).join(mark);
    let desk = Desk::with("n.topo", format!("s -> {} 1\n", names(32_767, " ")));
    desk.assert_refused(
        "audit n.topo",
        "limit of 32767 edges, where each of an edge's several heads",
    );
    desk.write("n.txt", format!("tail\thead\n{}\tn0\n", names(65, ",")));
    desk.assert_refused("audit n.txt", "at most 64 tails");
}

#[test]
fn damaged_hypergraphs_are_refused_or_read_whole() {
    let desk = Desk::new();
    let mut rng = fastrand::Rng::with_seed(2);
    let cases = crate::scaled(200);
    for (file, format) in
        [("fork.hif", Format::Json), ("fork.halp", Format::Halp), ("ammonia.topo", Format::Topo)]
    {
        let clean = desk.read(file).into_bytes();
        let accepted =
            (0..cases).filter(|_| survive_damage(&clean, Some(format), &mut rng)).count();
        assert!((cases / 120..cases).contains(&accepted), "{file}: {accepted}");
    }
}

#[test]
fn a_table_of_links_is_not_taken_for_halps_in_silence() {
    let desk = Desk::with("n.csv", "tail,head,weight\n\"Perth,WA\",b,1\nPerth,b,5\nb,c,1\n");
    assert_eq!(desk.json("route n.csv --from c --to b --routes 1")["cost"], 1);
    for slip in [",,3", ",a,3"] {
        desk.write("n.csv", format!("tail,head,weight\ns,t,1\nt,u,2\n{slip}\n"));
        desk.assert_refused("audit n.csv", "the row has no \"tail\"");
    }
    desk.write("n.txt", "tail\thead\tweight\ns\ta,b\t1\na\tt\t1\n");
    assert!(desk.run("audit n.txt").err.contains("--format csv"));
}

#[test]
fn names_are_split_at_the_mark_that_leaves_most_alone_and_another_gets_a_note() {
    let desk = Desk::with("n.halp", "tail\thead\tweight\ns\t1,3-x;b\t1\nb\tt\t1\n");
    assert_eq!(desk.json("route n.halp --from s --to t --routes 1")["cost"], 2);
    desk.write("n.halp", "tail\thead\tweight\ns\ta;b\t1\n");
    assert!(desk.run("audit n.halp").err.contains("took \"a;b\" as one name"));
}

#[test]
fn node_link_json_may_have_the_keys_of_hif() {
    let text = r#"{"links": [{"source": "a", "target": "b", "cost": 4}], "incidences": [], "network-type": "core"}"#;
    assert_eq!(
        Desk::with("n.json", text).json("route n.json --from b --to a --routes 1")["cost"],
        4
    );
}

#[test]
fn an_export_says_that_it_numbers_the_edges_afresh() {
    let desk = Desk::with("n.halp", "tail\thead\tweight\ns\t\t1\ns\tt\t1\n");
    assert!(desk.run("export n.halp --to topo").err.contains("edge 1 is now 0"));
}

#[test]
fn a_label_that_only_repeats_an_edges_number_is_left_out() {
    let text = r#"{"network-type": "directed", "incidences": [{"edge": 0, "node": "s", "direction": "tail"},
        {"edge": 0, "node": "t", "direction": "head"}, {"edge": "x", "node": "s", "direction": "head"}]}"#;
    let out =
        Desk::with("n.json", text).run("route n.json --from s --to t --routes 1 --weight hops").out;
    assert!(out.contains("s -> t"), "{out}");
}
