//! `--svg` and `--dot`, and names that must stay text.

use crate::Desk;

fn count(svg: &str, attribute: &str, value: &str) -> usize {
    roxmltree::Document::parse(svg)
        .unwrap()
        .descendants()
        .filter(|it| it.attribute(attribute) == Some(value))
        .count()
}

#[test]
fn routes_shared_parts_and_junctions_are_drawn() {
    let desk = Desk::new();
    desk.run("route fusion.topo --from trigger --to brake --svg out.svg --dot out.dot");
    assert_eq!(count(&desk.read("out.svg"), "class", "junction"), 3);
    assert_eq!(desk.read("out.dot").matches("shape=point").count(), 3);

    let answer = desk.json(
        "route europe.topo --from Dublin --to Rome --allow-sharing --svg out.svg --dot out.dot",
    );
    let (svg, hops) =
        (desk.read("out.svg"), answer["routes"][1]["edges"].as_array().unwrap().len());
    assert_eq!(
        count(&svg, "stroke-dasharray", "9 4"),
        hops + 1,
        "each edge of route 2, and its key"
    );
    assert_eq!(
        (count(&svg, "stroke", "#F0E442"), count(&svg, "fill", "#F0E442")),
        (2, 1),
        "an edge, its key, a node"
    );
    assert_eq!(desk.read("out.dot").matches("(shared)").count(), 1);
}

#[test]
fn coordinates_are_used_even_if_some_nodes_have_none() {
    let desk = Desk::with(
        "n.topo",
        "node north at=60,5\nnode east at=40,30\nnorth -- nowhere 1\nnowhere -- east 1\n",
    );
    assert_eq!(desk.run("route n.topo --from north --to east --svg out.svg").code, 1);
    let svg = desk.read("out.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let [north, nowhere, east] = ["north", "nowhere", "east"].map(|name| {
        let node = document
            .descendants()
            .find(|it| it.has_tag_name("title") && it.text() == Some(name))
            .unwrap();
        ["x", "y"]
            .map(|axis| node.parent().unwrap().attribute(axis).unwrap().parse::<f64>().unwrap())
    });
    assert!((0..2).all(|axis| north[axis] < nowhere[axis] && nowhere[axis] < east[axis]));
}

#[test]
fn names_stay_text_everywhere() {
    let name = r#"</text><script>&lt;\"];\\N\u001b[2J\u009b\u202e\n"#;
    let link =
        |from: &str, to: &str| format!(r#"{{"source": "{from}", "target": "{to}", "cost": 1}}"#);
    let desk =
        Desk::with("n.json", format!(r#"{{"links": [{}, {}]}}"#, link("s", name), link(name, "t")));
    let words = "route n.json --from s --to t --allow-sharing";
    let shown = [
        desk.run(&format!("{words} --svg out.svg --dot out.dot")).out,
        desk.run(&format!("{words} --json")).out,
        desk.run("audit n.json").out,
        desk.run("audit n.json --weight missing").err,
        desk.run("export n.json --to topo").err,
        desk.read("out.svg"),
        desk.read("out.dot"),
    ];
    for text in &shown {
        assert!(
            text.contains("script") && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{text}"
        );
    }
    assert_eq!(
        desk.json(words)["routes"][0]["nodes"][1],
        "</text><script>&lt;\"];\\N\u{1b}[2J\u{9b}\u{202e}\n"
    );
    assert!(
        !roxmltree::Document::parse(&shown[5])
            .unwrap()
            .descendants()
            .any(|it| it.has_tag_name("script"))
    );
    assert!(shown[6].contains(r#"label="</text><script>&amp;lt;\"];\\N"#));
}
