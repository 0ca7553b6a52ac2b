//! Reading networks: every format, as it is really saved, and what is refused.

use serde_json::{Value, json};
use twinpath_cli::read::Format;

use crate::Desk;
use crate::survive::survive;

const FORMATS: [&str; 5] = ["topo", "csv", "gml", "graphml", "json"];

/// All that matters of the answer for the square, with the nodes found by label.
#[track_caller]
fn assert_square(desk: &Desk, file: &str) {
    let answer = desk.json(&format!("route {file} --from Zürich --to Genève --epsilon 0"));
    let edges = [0, 1].map(|route| &answer["routes"][route]["edges"]);
    let essence = json!([answer["network"], answer["cost"], edges]);
    assert_eq!(essence, json!([{"nodes": 4, "edges": 6}, 3370, [[0, 1], [2, 3]]]), "{file}");
}

#[test]
fn every_format_gives_the_same_answer_in_every_encoding_and_under_any_name() {
    let desk = Desk::new();
    for format in FORMATS {
        let text = desk.read(&format!("square.{format}"));
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for (name, bytes) in [
            (format!("bom.{format}"), format!("\u{feff}{text}").into_bytes()),
            (format!("crlf.{}", format.to_uppercase()), text.replace('\n', "\r\n").into_bytes()),
            (format!("cr.{format}"), text.replace('\n', "\r").into_bytes()),
            (format!("little.{format}"), utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
            (format!("big-unmarked.{format}"), utf16(&text, u16::to_be_bytes)),
            (format!("western.{format}"), encoding_rs::WINDOWS_1252.encode(&text).0.into_owned()),
            (format!("{format}.txt"), format!("\n{text}\n\n").into_bytes()),
        ] {
            desk.write(&name, bytes);
            assert_square(&desk, &name);
        }
    }
    assert!(desk.run("audit western.csv").err.contains("read as windows-1252"));
}

#[test]
fn tables_are_read_as_spreadsheets_and_people_write_them() {
    let desk = Desk::new();
    let clean = desk.read("square.csv");
    let european = clean.replace(',', ";").replace('.', ",");
    let body = clean.split_once('\n').unwrap().1;
    let each_line =
        |change: fn(&str) -> String| clean.lines().map(change).collect::<Vec<_>>().join("\n");
    for (name, text) in [
        ("european", european.clone()),
        ("hinted", format!("sep=;\n{european}")),
        ("tabs", clean.replace(',', "\t")),
        ("spaces", clean.replace(',', "   ")),
        ("padded", clean.replace(',', " , ")),
        ("quoted", each_line(|line| format!("\"{}\"", line.replace(',', "\", \"")))),
        (
            "quoted-commas",
            each_line(|line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))),
        ),
        ("blank-columns", each_line(|line| format!(",{line},,"))),
        ("blank-rows", clean.replace('\n', "\n,,\n\n")),
        ("title", format!("Links from Zürich to Genève, 2026\n,,\n# checked\n{clean}")),
        ("other-names", format!(" Source ,TARGET,Delay (ms)\n{body}")),
        ("unknown-names", format!("Von,Nach,Kosten\n{body}")),
        ("no-header", body.to_owned()),
        ("two-spellings", clean.replace("Zürich,Basel", "Zu\u{308}rich,Basel")),
        ("reordered", each_line(|line| line.split(',').rev().collect::<Vec<_>>().join(","))),
        ("repeated-header", clean.replace("Basel,Bern", "from,to,weight\nBasel,Bern")),
    ] {
        desk.write(&format!("{name}.csv"), text);
        assert_square(&desk, &format!("{name}.csv"));
    }
}

#[test]
fn titles_and_comments_above_a_table_without_weights_are_not_edges() {
    for above in ["Backbone\n", "Backbone\nu v\n", "% sym unweighted\n% 3 3\n", "# 3 nodes\n"] {
        let answer = Desk::with("n.txt", format!("{above}1 2\n2 3\n3 1"))
            .json("route n.txt --from 1 --to 3 --weight hops");
        assert_eq!(answer["network"], json!({"nodes": 3, "edges": 3}), "{above}");
    }
}

#[test]
fn doubtful_readings_are_pointed_out() {
    let desk = Desk::with("n.csv", "from,to,weight\nBern,Basel,1\nbern.,Basel,1");
    assert!(desk.run("audit n.csv").err.contains("\"Bern\" and \"bern.\" look alike"));
    desk.write("n.csv", "u,v\n1,2\n2,3");
    let run = desk.run("audit n.csv --weight hops");
    assert!(run.out.starts_with("3 nodes") && run.err.contains("took the columns \"u\" and \"v\""));
    desk.write("n.csv", "from,to,weight\n1,2,1\n2.0,3,1");
    assert!(desk.run("audit n.csv").err.contains("\"2\" and \"2.0\" look alike"));
    desk.write("n.csv", "from,to,weight\na,b,1\nb,a,1\nb,c,2");
    assert!(desk.run("audit n.csv").err.contains("listed from both ends"));
    for clean in ["audit n.csv --directed", "audit square.csv", "audit square.gml"] {
        assert_eq!(desk.run(clean).err, "", "{clean}");
    }
    desk.write("n.csv", [desk.read("square.csv").as_bytes(), b"Bern,Gen\xe8ve,1"].concat());
    desk.assert_refused("audit n.csv", "n.csv:8: not valid UTF-8");
}

#[test]
fn weights_are_chosen_and_scaled_by_the_stated_rule() {
    let cost = |rows: &str, options: &str| {
        let answer = Desk::with("n.csv", rows)
            .json(&format!("route n.csv --from x --to y --routes 1{options}"));
        json!([answer["cost"], answer["weights"]["scale"], answer["weights"]["rounded"]])
    };
    assert_eq!(cost("from,to,km,ms\nx,y,7,0.25", " --weight MS"), json!([25, 100, false]));
    assert_eq!(cost("from,to,weight\nx,y,2e-9", ""), json!([2, 1_000_000_000, false]));
    assert_eq!(
        cost("from,to,weight\nx,y,0.3333333333333\ny,z,4000", ""),
        json!([333_333, 1_000_000, true])
    );
    assert_eq!(cost("from;to;weight\nx;y;1,234", " --decimal comma"), json!([1234, 1000, false]));
    assert_eq!(cost("from;to;weight\nx;y;1.234\ny;z;2,5", ""), json!([12_340, 10, false]));
    assert_eq!(cost("x,y,weight\nx,y,3", ""), json!([3, 1, false]));
    assert_eq!(cost("from,to,distance\nx,y,9", " --weight distance"), json!([9, 1, false]));
    assert_eq!(cost("from,to,weight,back\ny,x,9,4", ""), json!([4, 1, false]));
    assert_eq!(
        cost("Source,Target,Type,Weight\ny,x,Directed,1\ny,x,Undirected,8", ""),
        json!([8, 1, false])
    );
    assert_eq!(cost("from,to,weight\ny,x,1\nx,y,6", " --directed"), json!([6, 1, false]));

    // Zürich to Bern is 95 km.
    for format in ["topo", "gml", "graphml", "json"] {
        let answer = Desk::new()
            .json(&format!("route square.{format} --from Zürich --to Bern --weight distance"));
        assert_eq!(answer["cost"], 476, "{format}");
    }
    assert!(Desk::new().run("audit square.csv").out.contains("the file's \"weight\" times 100"));
}

#[test]
fn direction_risks_and_transit_come_through_foreign_formats() {
    let gml = "graph [ directed 1 node [ id 1 no_transit 1 ] node [ id 2 ] edge [ source 1 target 2 cost 3 risk 7 risk 9 ] ]";
    let netjson = r#"{"nodes": [{"id": "1", "properties": {"no-transit": true}}, {"id": 2.0}], "directed": true,
        "edges": [{"source": 1, "target": 2, "cost": 3, "properties": {"srlg": [7, 9]}}]}"#;
    for text in [gml, netjson] {
        let exported = Desk::with("n", text).run("export n --to topo").out;
        assert!(exported.ends_with("node 1 no-transit\nnode 2\n1 -> 2 3 risk=7,9\n"), "{exported}");
    }
}

#[test]
fn json_is_read_as_python_and_routing_daemons_write_it() {
    let graph = r#"{"type": "NetworkGraph", "nodes": [{"id": "\"NaN\\", "x": NaN}, {"id": "NaN"}],
        "links": [{"source": "\"NaN\\", "target": "NaN", "cost": 3, "back": NaN}]}"#;
    let collection = |members: &[&str]| format!(r#"{{"collection": [{}]}}"#, members.join(","));
    for text in [graph, &collection(&[r#"{"type": "NetworkRoutes"}"#, graph])] {
        let exported = Desk::with("n", text).run("export n --to topo").out;
        assert!(exported.ends_with("\n\"NaN\\ -- NaN 3\n"), "{exported}");
    }
    Desk::with("n", collection(&[graph, graph])).assert_refused("audit n", "has 2 graphs");
    Desk::with("n", graph.replace('3', "NaN")).assert_refused("audit n", "edge 0");
}

#[test]
fn a_faulty_file_is_refused_with_its_place_and_the_way_out() {
    let desk = Desk::new();
    for (name, text, message) in [
        ("n.topo", "", "n.topo: the file is empty"),
        ("n.topo", "a -- b 1\n\na -- b", "n.topo:3: expected a node and a weight"),
        ("n.topo", "-- b 1", "n.topo:1: a link joins two nodes"),
        ("n.topo", "a b -- c 1", "for several tails, use ->"),
        ("n.topo", "a -> b 4294967296", "not a whole number"),
        ("n.topo", "a -> b 1 back=2", "only a link"),
        ("n.topo", "a -> b 1 risk=1 risk=2", "repeats an option"),
        ("n.topo", "a -> b 1 risk=", "risk group \"\""),
        ("n.topo", "node a transit", "unknown option \"transit\""),
        (
            "n.csv",
            "from,to,weight\na,b,1\nb,c,",
            "n.csv:3: edge 1 from \"b\" to \"c\": it has no \"weight\"",
        ),
        ("n.csv", "from,to,km,ms\na,b,1,2", "--weight with one of \"km\", \"ms\""),
        ("n.csv", "from,to,weight\na,b,-1", "not between 0"),
        ("n.csv", "from,to,weight\na,b,NaN", "not a number"),
        ("n.csv", "from,to,weight\na,,1", "n.csv:2: the row has no \"to\""),
        ("n.csv", "from,to,weight\na,b,1,5", "4 cells for 3 columns"),
        ("n.csv", "from;to;weight\na;b;1,234", "could mean 1234 or 1.234"),
        ("n.csv", "from;to;weight\na;b;1.5\nb;c;2,5", "another decimal mark"),
        ("n.csv", "from,to,weight,note\na,b,1,\"open\nb,c,2,x\n", "quotation mark missing"),
        ("n.csv", "a,b,oops\nb,c,2", "n.csv:1: edge 0"),
        ("n.csv", "PK\u{3}\u{4}", "save the sheet as CSV"),
        (
            "n.gml",
            "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "n.gml:2: edge 0 from \"1\" to \"2\": no node has",
        ),
        ("n.gml", "graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes have the id"),
        ("n.gml", "graph [ node [ id 1 ]", "a ] is missing"),
        ("n.gml", "graph [ ] graph [ ]", "more than one graph"),
        (
            "n.graphml",
            "<graphml><graph>\n<hyperedge/></graph></graphml>",
            "n.graphml:2: <hyperedge>",
        ),
        ("n.graphml", "<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>", "entities"),
        ("n.graphml", "<graphml><graph>", "not well-formed"),
        ("n.json", "{\"nodes\": []}", "\"links\" or \"edges\""),
        ("n.json", "{\"links\": [\n{]}", "line 2"),
    ] {
        desk.write(name, text);
        desk.assert_refused(&format!("audit {name}"), message);
    }
    desk.assert_refused(
        "audit mesh.topo --weight distance",
        "edge 0 (border -- m02): node \"m02\" has no latitude",
    );
}

#[test]
fn files_past_the_limits_are_refused() {
    let desk = Desk::new();
    for (name, text, message) in [
        ("n.gml", "graph [ ".to_owned() + &"a [ ".repeat(100_000), "nested more than 128"),
        ("n.graphml", "<a>".repeat(100_000), "nested more than 128"),
        ("n.json", "[".repeat(100_000), "not valid JSON"),
        (
            "n.topo",
            "a -- b 1\n".repeat(40_000),
            "n.topo:32768: the network is too large: it has more than the limit of 32767 edges",
        ),
        ("n.topo", "a ".repeat(65) + "-> b 1", "at most 64 tails"),
        ("n.topo", " ".repeat((64 << 20) + 1), "64 MiB"),
    ] {
        desk.write(name, text);
        desk.assert_refused(&format!("audit {name}"), message);
    }
}

#[test]
fn a_file_of_the_first_release_opens_whole() {
    let desk = Desk::new();
    let exported = desk.run("export version-1.topo --to topo").out;
    let expected = "node a label=New%20York at=40.71,-74.01\nnode b\nnode b no-transit\nnode lonely xy=3,-4.5\nnode c\nnode node\n\
        a -- b 12\na -- c 10 back=15\nb -> c 3 risk=7,4294967295\nb c -> node 0\nnode -> node 4294967295\n";
    assert_eq!(exported.split_once('\n').unwrap().1, expected);
    assert_eq!(
        desk.json("route version-1.topo --from b --to node --routes 1")["cost"],
        Value::from(3)
    );
}

/// Returns whether a damaged copy of a file was accepted.
pub fn survive_damage(clean: &[u8], format: Option<Format>, rng: &mut fastrand::Rng) -> bool {
    let mut bytes = clean.to_vec();
    for _ in 0..rng.u8(1..4) {
        let at = rng.usize(..bytes.len());
        let from = rng.usize(..clean.len());
        let cut = rng.usize(at..=bytes.len().min(at + 4));
        let pasted = &clean[from..clean.len().min(from + rng.usize(..6))];
        bytes.splice(
            at..cut,
            pasted.iter().copied().chain(rng.choice(*b"\"#%-e\0\xff\n").filter(|_| rng.bool())),
        );
    }
    survive(&bytes, format)
}

#[test]
fn damaged_files_are_refused_or_read_whole() {
    let desk = Desk::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let cases = crate::scaled(150);
    for format in FORMATS {
        let clean = desk.read(&format!("square.{format}")).into_bytes();
        let is_accepted =
            |_: &usize| survive_damage(&clean, Format::from_extension(format), &mut rng);
        let accepted = (0..cases).filter(is_accepted).count();
        assert!((cases / 75..cases).contains(&accepted), "{format}: {accepted}");
    }
}
