//! A network that gets better, where no earlier proof may hide that.

use twinpath::{EdgeId, Epsilon, InUse, NodeId, Planner, Settings};

use super::{edges, reweigh, settings, settle, settled, with_settings};
use crate::support::{Model, for_seeds, random};

fn exact() -> Settings {
    let mut settings = settings(InUse::Held);
    settings.hold = Epsilon::EXACT;
    settings.epsilon = Epsilon::EXACT;
    settings
}

/// What the pair to each node shares, and costs.
fn ratings(planner: &Planner<'_>, nodes: u32) -> Vec<Option<(u32, Option<u32>)>> {
    let rating = |node| {
        let (first, second) = planner.forwarder().routes::<8>(node).ok()?;
        Some((planner.destination(node).unwrap().shared, first.cost().max(second.unwrap().cost())))
    };
    (1..nodes).map(NodeId).map(rating).collect()
}

/// It is far quicker than the model, and so gets to the rare orders of losses and returns.
#[test]
fn after_any_losses_and_returns_the_pairs_are_as_good_as_after_a_cold_start() {
    for_seeds(1500, |rng| {
        let links = Vec::from_iter((0..9).map(|at| (at % 5, rng.u32(..5), rng.u32(1..99))));
        let mut model = Model::of_links(&links);
        let mut is_edge_up = [true; 9];
        let mut is_node_up = [true; 5];
        with_settings(&model.clone(), 50, &exact(), |planner| {
            settle(planner);
            for _ in 0..12 {
                // So few change that most come back.
                let edge = rng.usize(..4);
                let id = EdgeId(edge as u32);
                match rng.u8(..8) {
                    0 => {
                        model.edges[edge].head = NodeId(rng.u32(..5));
                        is_edge_up[edge] = true;
                        planner.remove_edge(id).unwrap();
                        assert_eq!(planner.add_edge(model.edge(id).as_edge()), Ok(id));
                    }
                    1..3 => {
                        let node = rng.usize(1..3);
                        is_node_up[node] ^= true;
                        planner.set_node_up(NodeId(node as u32), is_node_up[node]).unwrap();
                    }
                    _ => {
                        is_edge_up[edge] ^= true;
                        planner.set_edge_up(id, is_edge_up[edge]).unwrap();
                    }
                }
                planner.work(random::pick(rng, &[0, 20, 100, u64::MAX, u64::MAX]));
            }
            settle(planner);
            let expected = with_settings(&model, 50, &exact(), |cold| {
                (0..)
                    .zip(is_edge_up)
                    .for_each(|(id, it)| cold.set_edge_up(EdgeId(id), it).unwrap());
                (0..)
                    .zip(is_node_up)
                    .for_each(|(id, it)| cold.set_node_up(NodeId(id), it).unwrap());
                settle(cold);
                ratings(cold, 5)
            });
            assert_eq!(ratings(planner, 5), expected);
        });
    });
}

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
    with_settings(&model, 30, &exact(), |planner| {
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
