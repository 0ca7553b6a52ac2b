//! Sets of routes.

use crate::Desk;

const WAYS: &str = "p -- a 1\na -- b 1\nb -- z 1\np -- c 2\nc -- z 2\np -- z 9\n";

#[test]
fn a_set_has_its_own_count_ends_limit_and_kept_route() {
    let desk = Desk::with("n.topo", WAYS);
    for (flags, cost) in [
        ("--to z", 4),
        ("--to z --routes 3", 9),
        ("--to z --max-hops 2", 9),
        ("--to z --keep 5", 3),
        ("--to b --to c", 2),
        ("--to-any a --to-any c --to-any z", 2),
    ] {
        assert_eq!(desk.json(&format!("route n.topo --from p {flags}"))["cost"], cost, "{flags}");
    }
    desk.assert_refused(
        "route n.topo --from p --to z --keep 3,4 --exclude-node c",
        "cannot use node c",
    );
    desk.assert_refused("route n.topo --from p --to z --to a --routes 3", "3 times, not 2");
}
