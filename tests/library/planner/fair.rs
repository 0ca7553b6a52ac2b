//! Every destination gets its turn, however fast others need theirs.

use twinpath::{InUse, NodeId, Progress};

use super::{distrust_the_route_in_use, edges, reweigh, settings, settle, with_settings};
use crate::support::Model;

#[test]
fn a_dear_pair_is_replaced_although_others_lose_a_packet_before_each_step() {
    // Node 1 has two links. Its other pair, by b and by a and c, takes a search to prove.
    let [a, b, c] = [5, 6, 7];
    let mut links = vec![(0, 1, 10), (0, 1, 10), (0, a, 10), (a, b, 10), (b, c, 10), (c, 1, 10)];
    links.extend([(0, b, 25), (a, c, 25), (b, 1, 25)]);
    links.extend((2..5).flat_map(|node| [(0, node, 1), (0, node, 2)]));
    let mut settings = settings(InUse::Held);
    settings.serves_all = false;
    let has_come = |&slices: &u32| {
        with_settings(&Model::of_links(&links), 20, &settings, |planner| {
            (1..5).for_each(|node| planner.set_served(NodeId(node), true).unwrap());
            settle(planner);
            reweigh(planner, &[(0, 100), (1, 100)]);
            let has_come = (0..slices).all(|_| planner.work(1) == Progress::Paused);
            for node in [4, 3, 2].into_iter().cycle().take(200) {
                distrust_the_route_in_use(planner, node);
                planner.trust(NodeId(node)).unwrap();
                planner.work(1);
            }
            assert_eq!(edges(planner, 1).concat().len(), 5, "{slices}");
            has_come
        })
    };
    assert!((0..).take_while(has_come).count() > 1);
}

#[test]
fn all_get_pairs_although_a_leaf_allows_and_forbids_transit_before_each_step() {
    // Each change cuts short the turn that is under way.
    let model = Model::of_links(&[(0, 1, 24), (0, 2, 28), (0, 3, 4), (0, 3, 12)]);
    with_settings(&model, 6, &settings(InUse::Held), |planner| {
        for change in 0..200 {
            planner.set_transit(NodeId(3), change % 2 == 1).unwrap();
            planner.work(1);
        }
        assert_eq!([1, 2, 3].map(|node| edges(planner, node).len()), [2; 3]);
    });
}
