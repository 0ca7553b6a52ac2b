//! A slip is an error that names its cause, and an ordinary file is no slip.

use crate::Desk;

#[test]
fn a_file_without_usable_links_is_refused() {
    for (name, text, flags, cause) in [
        ("n.json", r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": []}"#, "", "has no links"),
        ("n.gml", "graph [ node [ id 1 ] node [ id 2 ] ]", "", "has no links"),
        ("n.csv", "from,to,cost\na,a,1\nb,b,1\n", "", "has no links"),
        ("n.topo", "a -- b 1 shares=interface\n", "", "interface:NAME"),
        ("n.csv", "from,to,cost\na,b,inf\n", "", "no link can be used"),
        ("n.csv", "from,to,cost,kind\na,b,1,fibre\n", " --where kind=fiber", "fibre"),
    ] {
        Desk::with(name, text).assert_refused(&format!("audit {name}{flags}"), cause);
    }
}

#[test]
fn a_figure_in_which_more_is_better_must_be_turned_into_a_cost() {
    for column in ["lqi", "PDR", "delivery_ratio", "linkQuality", "rssi_dbm", "avgTQ", "bitrate"] {
        let desk =
            Desk::with("n.csv", format!("from,to,{column}\na,b,10\na,c,50\nc,b,50\nb,d,0\n"));
        desk.assert_refused("audit n.csv", &format!("1/{column}"));
        let route = |to, weight| {
            desk.json(&format!(
                "route n.csv --from a --to {to} --routes 1 --weight {weight}{column}"
            ))
        };
        assert_eq!(route("b", "100/")["cost"], 4);
        assert_eq!(route("b", "60-")["cost"], 20);
        assert_eq!(route("d", "100/")["status"], "unreachable");
    }
    for column in ["signal_loss", "delivery_time", "inv_quality"] {
        let desk = Desk::with("n.csv", format!("from,to,{column}\na,b,3\n"));
        assert_eq!(desk.json("route n.csv --from a --to b --routes 1")["cost"], 3);
    }
}

#[test]
fn a_table_with_too_many_columns_is_told_so() {
    let row = |start: &str| format!("{start}{}\n", ",1".repeat(1030));
    Desk::with("n.csv", row("from,to") + &row("a,b")).assert_refused("audit n.csv", "columns");
}

#[test]
fn query_lists_are_read_as_spreadsheets_save_them() {
    let desk = Desk::with("n.csv", "from,to,cost\n1,New York,1\nNew York,3,2\n1,3,7\n");
    for list in [
        "from,to\r\n1,3\r\n,\r\n,\r\n3,New York\r\n",
        "sep=;\nSource;Target;Remark\n1;3;\n;;\n3;New York;urgent\n",
        "Links to check,,\n,,\nFrom node,To node,\n1,3,\n3,New York,\n",
        "Routes from 1 to 3\n#,from,to,note\n1,1,3,\"two\nlines\"\n#2,1,1\n3,3,New York\n",
        "sep=|\nfrom|to\n1|3\n3|New York\n",
        "1,3,,\n3,New York,,\n",
        "\"1\"\t\"3\"\n\t\n\"3\"\t\"New York\"\n",
        ",from,to\n0,1.0,3.0\n,from,to\n0,3.0,New York\n",
    ] {
        let run = desk.run_with_input("route n.csv --queries - --routes 1 --json", list);
        let cost = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["cost"].as_u64();
        assert_eq!(
            run.out.lines().map(cost).collect::<Vec<_>>(),
            [Some(3), Some(2)],
            "{list}{}",
            run.err
        );
    }
}

#[test]
fn a_mistyped_query_is_no_title_and_an_empty_list_gets_a_note() {
    let desk = Desk::with("n.csv", "from,to,cost\na,b,1\n");
    let run = |list| desk.run_with_input("route n.csv --queries -", list);
    assert!(run("a,bb\nfrom,to\na,b\n").err.contains("no node is called \"bb\""));
    assert!(run("from,to\n,\n").err.contains("no queries"));
}
