//! A network that gets better, where no earlier proof may hide that.

use twinpath::{EdgeId, Epsilon, InUse};

use super::{edges, reweigh, settings, settle, settled, with_settings};
use crate::support::Model;

#[test]
fn a_link_that_returns_is_used_if_the_way_beyond_it_got_cheaper_while_it_was_down() {
    let mut model = Model::of_links(&[(0, 1, 10), (0, 1, 100), (0, 2, 10)]);
    model.add(&[2], 1, 200);
    settled(&model, 20, |planner| {
        planner.set_edge_up(EdgeId(2), false).unwrap();
        settle(planner);
        reweigh(planner, &[(3, 10)]);
        settle(planner);
        planner.set_edge_up(EdgeId(2), true).unwrap();
        settle(planner);
        assert_eq!(edges(planner, 1), [vec![0], vec![2, 3]]);
    });
}

#[test]
fn hyperpaths_that_get_only_a_little_cheaper_replace_a_pair_of_paths() {
    let mut model = Model::of_links(&[(0, 1, 1000), (0, 1, 1000), (0, 2, 0), (0, 3, 0)]);
    model.add(&[0, 2], 1, 1010);
    model.add(&[0, 3], 1, 1010);
    let mut settings = settings(InUse::Held);
    settings.hold = Epsilon::EXACT;
    settings.epsilon = Epsilon::EXACT;
    with_settings(&model, 30, &settings, |planner| {
        settle(planner);
        reweigh(planner, &[(4, 980), (5, 980)]);
        settle(planner);
        assert!(edges(planner, 1).iter().map(Vec::len).eq([2, 2]));
    });
}

#[test]
fn a_link_that_falls_from_any_weight_is_used() {
    for weight in (8..32).map(|bits| 1 << bits).chain([u32::MAX - 1, 42_949_673]) {
        settled(&super::parallel(&[2, 100, weight]), 2, |planner| {
            reweigh(planner, &[(2, 2)]);
            settle(planner);
            assert_eq!(edges(planner, 1), [[0], [2]], "from {weight}");
        });
    }
}
