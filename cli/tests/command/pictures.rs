//! `--svg` and `--dot`, and names that must stay text.

use crate::Desk;

fn count(svg: &str, attribute: &str, value: &str) -> usize {
    roxmltree::Document::parse(svg)
        .unwrap()
        .descendants()
        .filter(|it| it.attribute(attribute) == Some(value))
        .count()
}

fn numbers(element: roxmltree::Node<'_, '_>, names: [&str; 2]) -> [f64; 2] {
    names.map(|name| element.attribute(name).unwrap().parse().unwrap())
}

/// Where the node with this name is drawn.
fn place(svg: &str, name: &str) -> [f64; 2] {
    let document = roxmltree::Document::parse(svg).unwrap();
    let tip = document.descendants().find(|it| it.has_tag_name("title") && it.text() == Some(name));
    numbers(tip.unwrap().parent().unwrap(), ["x", "y"])
}

/// The captions and weights, with their places.
fn labels(svg: &str) -> Vec<(String, [f64; 2])> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let labels = document.descendants().filter(|it| it.has_attribute("text-anchor"));
    labels.map(|it| (it.text().unwrap().to_owned(), numbers(it, ["x", "y"]))).collect()
}

fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

#[test]
fn far_nodes_do_not_shrink_the_routes_and_labels_stay_apart() {
    let places = "node source at=51.30,12.30\nnode roof-1 at=51.301,12.302\nnode roof-2 at=51.301,12.302\n\
        node sink at=51.30,12.304\nnode stray at=-33,151\nnode lost at=0,0\n";
    let edges = "source -- roof-1 1\nroof-1 -- roof-2 2\nroof-2 -- sink 3\nsource -- sink 4\nsink -- stray 5\n";
    for unplaced in ["", "source -- gateway 9\ngateway -- stray 9\n"] {
        let desk = Desk::with("n.topo", [places, edges, unplaced].concat());
        desk.run("route n.topo --from source --to sink --svg out.svg");
        let svg = desk.read("out.svg");
        assert!(distance(place(&svg, "source"), place(&svg, "sink")) > 400.0, "{svg}");
        assert!(distance(place(&svg, "roof-1"), place(&svg, "roof-2")) > 40.0);
        let labels = labels(&svg);
        assert!(labels.len() >= 8, "four captions and four weights: {labels:?}");
        for (at, (words, [x, y])) in labels.iter().enumerate() {
            let is_apart = |(others, place): &(String, [f64; 2])| {
                (x - place[0]).abs() > 3.0 * (words.len() + others.len()) as f64
                    || (y - place[1]).abs() > 10.0
            };
            assert!(labels[..at].iter().all(is_apart), "{labels:?}");
        }
    }
}

#[test]
fn each_of_two_weights_stands_near_the_end_from_which_it_applies() {
    let desk = Desk::with("n.topo", "a -- b 17 back=29\n");
    desk.run("route n.topo --from a --to b --routes 1 --svg out.svg --dot out.dot");
    let svg = desk.read("out.svg");
    for (weight, near, far) in [("17", "a", "b"), ("29", "b", "a")] {
        let (_, at) = labels(&svg).into_iter().find(|it| it.0 == weight).unwrap();
        assert!(distance(at, place(&svg, near)) < distance(at, place(&svg, far)));
    }
    assert!(desk.read("out.dot").contains("17/29"));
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
    let svg = desk.read("out.svg");
    let hops = answer["routes"][1]["edges"].as_array().unwrap().len();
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
    let [north, nowhere, east] = ["north", "nowhere", "east"].map(|name| place(&svg, name));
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
