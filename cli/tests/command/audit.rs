//! `twinpath audit`.

use serde_json::json;

use crate::Desk;

/// A triangle with a tail of two nodes.
const KITE: &str = "a -- b 1\nb -- c 2\nc -- a 4\nc -- d 1\nd -- e 1\n";

#[test]
fn it_finds_the_protected_pairs_the_worst_routes_and_the_cuts() {
    let desk = Desk::with("n.topo", KITE);
    let audit = desk.json("audit n.topo");
    assert_eq!(json!([audit["pairs"], audit["protected"], audit["unfinished"]]), json!([20, 6, 0]));
    assert_eq!(audit["worst_cost"], json!({"from": "a", "to": "b", "value": 6}));
    assert_eq!(audit["worst_difference"], json!({"from": "a", "to": "b", "value": 5}));
    let cuts = json!([{"edge": 3, "pairs": 12}, {"node": "c", "pairs": 8}, {"edge": 4, "pairs": 8}, {"node": "d", "pairs": 6}]);
    assert_eq!(audit["single_points_of_failure"], cuts);

    let from_a = desk.json("audit n.topo --from a --allow-sharing");
    let reason = |to| json!({"from": "a", "to": to, "status": "no-pair"});
    assert_eq!(from_a["unprotected"], json!([reason("d"), reason("e")]));
    assert_eq!(desk.run("audit n.topo").err, "", "progress is for terminals only");
}

#[test]
fn its_buffer_and_budget_are_enough_for_every_query() {
    let desk = Desk::new();
    for file in ["europe.topo", "lanes.topo"] {
        let audit = desk.json(&format!("audit {file} --epsilon 0"));
        let with = |steps: u64| {
            desk.json(&format!(
                "audit {file} --epsilon 0 --memory {} --max-steps {steps}",
                audit["memory"]
            ))
        };
        let steps = audit["steps"].as_u64().unwrap();
        assert_eq!(with(steps), audit);
        assert_ne!(with(steps / 2)["unfinished"], 0);
    }
}
