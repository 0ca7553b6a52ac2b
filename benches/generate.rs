//! Seeded networks of any size.

use fastrand::Rng;
use twinpath::NodeId;
use twinpath_cli::topology::{Edge, Node, Topology};

fn with_nodes(count: u32) -> Topology {
    Topology {
        nodes: (0..count).map(|id| Node::named(&id.to_string())).collect(),
        ..Topology::default()
    }
}

fn arc(tail: u32, head: u32, weight: u32) -> Edge {
    Edge::arc(vec![NodeId(tail)], NodeId(head), weight)
}

/// Sites scattered about a square grid, each linked to most of its neighbours, by distance.
pub fn mesh(nodes: u32) -> Topology {
    let mut rng = Rng::with_seed(1);
    let side = nodes.isqrt();
    let mut topology = with_nodes(nodes);
    let places: Vec<_> = (0..nodes)
        .map(|id| [id % side, id / side].map(|at| f64::from(at) + 0.9 * rng.f64()))
        .collect();
    for (a, (across, down, percent)) in
        (0..nodes).flat_map(|a| [(1, 0, 85), (0, 1, 85), (1, 1, 30)].map(|it| (a, it)))
    {
        let b = a + across + down * side;
        if a % side + across < side && b < nodes && rng.u8(..100) < percent {
            let [ax, ay] = places[a as usize];
            let [bx, by] = places[b as usize];
            let weight = (1000.0 * (ax - bx).hypot(ay - by)) as u32;
            topology.edges.push(Edge { back: Some(weight), ..arc(a, b, weight) });
        }
    }
    topology
}

/// Stages of lanes of unequal speed, from the first node to the last. Many pairs nearly tie.
pub fn lanes(stages: u32, width: u32) -> Topology {
    let mut rng = Rng::with_seed(1);
    let last = (stages + 1) * width + 1;
    let mut topology = with_nodes(last + 1);
    for lane in 0..width {
        topology.edges.extend([arc(0, 1 + lane, 0), arc(last - 1 - lane, last, 0)]);
    }
    for stage in 0..stages {
        let gap = rng.u32(2_000..20_000);
        for (from, to) in (0..width * width).map(|pair| (pair / width, pair % width)) {
            let weight = rng.u32(..1000) + to * gap;
            topology.edges.push(arc(
                1 + stage * width + from,
                1 + (stage + 1) * width + to,
                weight,
            ));
        }
    }
    topology
}

/// The same with one hyperarc, which takes the min-sum bound away.
pub fn lanes_with_hyperarc(stages: u32, width: u32) -> Topology {
    let mut topology = lanes(stages, width);
    topology.edges.push(Edge { tails: vec![NodeId(1), NodeId(2)], ..arc(0, 1 + width, 500) });
    topology
}
