use fastrand::Rng;
use twinpath::{EdgeId, Element, Epsilon, NodeId, Objective, Query, Rule};

use super::Model;

pub const RULES: [Rule; 4] = [Rule::Node, Rule::Link, Rule::NodeAndRisk, Rule::LinkAndRisk];
pub const OBJECTIVES: [Objective; 3] =
    [Objective::MinMax, Objective::MinSum, Objective::ShortestFirst];

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Ties and zeros, ordinary metrics, or weights that can overflow.
fn heaviest(rng: &mut Rng) -> u32 {
    pick(rng, &[1, 3, 20, 20, 1000, 1000, 1 << 29, u32::MAX])
}

/// Any mix of links, arcs, hyperarcs, loops, risk groups, no-transit nodes and failures.
pub fn network(rng: &mut Rng) -> Model {
    let mut model = Model { nodes: rng.u32(2..=10), ..Model::default() };
    let nodes = model.nodes;
    let heaviest = heaviest(rng);
    let links = pick(rng, &[0, 50, 100]);
    let hyperarcs = pick(rng, &[0, 0, 30]);
    let risks = pick(rng, &[0, 0, 2]);
    // Short edges make long routes, with bridges and crossings on the way.
    let span = pick(rng, &[2, 3, nodes]);
    for index in 0..rng.u32(nodes..=nodes * 2 + 2) {
        let head = 1 + index % (nodes - 1);
        let tail = |rng: &mut Rng| {
            if rng.u8(..8) == 0 { rng.u32(..nodes) } else { head.saturating_sub(rng.u32(1..=span)) }
        };
        let count = if rng.u8(..100) < hyperarcs { rng.usize(2..=3) } else { 1 };
        let tails: Vec<_> = (0..count).map(|_| tail(rng)).collect();
        let edge = model.add(&tails, head, rng.u32(..=heaviest));
        if count == 1 && rng.u8(..100) < links {
            edge.back = Some(if rng.bool() { edge.weight } else { rng.u32(..=heaviest) });
        }
        edge.risks = (0..rng.u8(..=risks)).map(|_| risk(rng)).collect();
    }
    if rng.u8(..4) == 0 {
        model.no_transit = (0..2).map(|_| NodeId(rng.u32(..nodes))).collect();
    }
    if rng.u8(..6) == 0 {
        model.down = vec![element(rng, &model)];
        model.down.retain(|element| !matches!(element, Element::Risk(_)));
    }
    if cfg!(part = "sets") && rng.u8(..4) == 0 {
        model.node_risks =
            (0..rng.u8(1..5)).map(|_| (NodeId(rng.u32(..nodes)), risk(rng))).collect();
    }
    model
}

/// An acyclic network from the first node to the last, numbered in no helpful order between them.
pub fn acyclic(rng: &mut Rng) -> Model {
    let mut model = Model { nodes: rng.u32(3..=8), ..Model::default() };
    let mut ids: Vec<_> = (0..model.nodes).collect();
    rng.shuffle(&mut ids[1..model.nodes as usize - 1]);
    let heaviest = heaviest(rng);
    let hyperarcs = pick(rng, &[0, 0, 25, 50]);
    let span = pick(rng, &[3, 4, 10]);
    for head in 1..ids.len() {
        for _ in 0..rng.u8(2..=3) {
            let count = if rng.u8(..100) < hyperarcs { rng.usize(2..=3) } else { 1 };
            let tails: Vec<_> =
                (0..count).map(|_| ids[rng.usize(head.saturating_sub(span)..head)]).collect();
            model.add(&tails, ids[head], rng.u32(..=heaviest));
        }
    }
    // None of these lies between source and sink, so none makes a cycle that matters.
    let any = rng.u32(..model.nodes);
    let sink = model.nodes - 1;
    let (tail, head) = pick(rng, &[(any, any), (any, 0), (sink, any)]);
    model.add(&[tail], head, 1);
    if rng.u8(..5) == 0 {
        model.no_transit.push(NodeId(any));
    }
    model
}

/// A thin network with cycles, from the first node to the last.
#[cfg(part = "labels")]
pub fn cyclic(rng: &mut Rng, most_nodes: u32) -> Model {
    let mut model = Model::default();
    let heaviest = heaviest(rng);
    let span = rng.u32(2..5);
    for head in 1..rng.u32(most_nodes / 2..=most_nodes) {
        for behind in [1, 2, rng.u32(1..=span)].into_iter().take(rng.usize(2..=3)) {
            let weight = rng.u32(..=heaviest) >> rng.u32(..4);
            let back = pick(rng, &[None, Some(weight), Some(weight), Some(0), Some(weight / 3)]);
            model.add(&[head.saturating_sub(behind)], head, weight).back = back;
        }
    }
    if rng.u8(..6) == 0 {
        model.no_transit.push(NodeId(rng.u32(..model.nodes)));
    }
    model
}

/// An acyclic network too large to enumerate, with very uneven weights.
#[cfg(part = "labels")]
pub fn long_acyclic(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    let hyperarcs = pick(rng, &[0, 40]);
    let span = rng.u32(2..6);
    for head in (1..rng.u32(10..18)).flat_map(|head| [head; 3]) {
        let count = 1 + usize::from(rng.u8(..100) < hyperarcs);
        let tails: Vec<_> = (0..count).map(|_| rng.u32(head.saturating_sub(span)..head)).collect();
        model.add(&tails, head, rng.u32(..40).pow(2));
    }
    model
}

/// Two lanes, where one route pays for each rung: number partition, with 2^rungs pairs.
#[cfg(part = "labels")]
pub fn ladder(weights: &[u32]) -> Model {
    let mut model = Model::default();
    let end = 2 * weights.len() as u32 + 1;
    for lane in [1, 2] {
        model.add(&[0], lane, 0);
        model.add(&[end - 1 + lane], end + 2, 0);
        for (rung, &weight) in (0..).zip(weights) {
            model.add(&[2 * rung + lane], 2 * rung + 3, weight);
            model.add(&[2 * rung + lane], 2 * rung + 4, 0);
        }
    }
    model
}

/// Layers of lanes of unequal speed, where the min-sum bound is weak.
pub fn lanes(rng: &mut Rng, layers: u32, width: u32) -> Model {
    let mut model = Model::default();
    for lane in 0..width {
        model.add(&[0], 1 + lane, rng.u32(..1000));
        model.add(&[1 + layers * width + lane], 1 + (layers + 1) * width, 1);
        for layer in 0..layers {
            for next in 0..width {
                let weight = rng.u32(..1000) + next * rng.u32(2000..6000);
                model.add(&[1 + layer * width + lane], 1 + (layer + 1) * width + next, weight);
            }
        }
    }
    model
}

/// Links across and down a square, with the two ends in opposite corners.
pub fn grid(rng: &mut Rng, side: u32) -> Model {
    let across =
        (0..side * side).filter(|node| (node + 1) % side != 0).map(|node| (node, node + 1));
    let down = (0..side * (side - 1)).map(|node| (node, node + side));
    Model::of_links(&across.chain(down).map(|(a, b)| (a, b, rng.u32(1..1000))).collect::<Vec<_>>())
}

pub fn risk(rng: &mut Rng) -> u32 {
    u32::MAX.wrapping_add(rng.u32(..8))
}

pub fn element(rng: &mut Rng, model: &Model) -> Element {
    match rng.u8(..3) {
        0 => Element::Node(NodeId(rng.u32(..model.nodes))),
        1 => Element::Edge(EdgeId(rng.u32(..model.edges.len() as u32))),
        _ => Element::Risk(risk(rng)),
    }
}

/// Any mix of options.
pub fn query(rng: &mut Rng, model: &Model) -> Query<'static> {
    let mut query = model.query();
    query.rule = pick(rng, &RULES);
    query.objective = pick(rng, &OBJECTIVES);
    query.epsilon = Epsilon::from_ppm(pick(rng, &[0, 0, 10_000, 300_000]));
    query.allow_sharing = rng.bool();
    query.diagnose = rng.bool();
    query.routes = if rng.u8(..10) == 0 { 1 } else { 2 };
    if rng.u8(..4) == 0 {
        query.max_cost = Some(cost_limit(rng, model));
    }
    query
}

/// A limit that is often near the cost of some route.
pub fn cost_limit(rng: &mut Rng, model: &Model) -> u32 {
    (0..rng.u8(1..5))
        .map(|_| model.edges[rng.usize(..model.edges.len())].weight)
        .fold(0, u32::saturating_add)
}

/// An acyclic hypergraph too large to enumerate: four edges into each node, from the twelve
/// before it.
pub fn hypergraph(rng: &mut Rng, nodes: u32) -> Model {
    let mut model = Model::default();
    for head in (1..nodes).flat_map(|head| [head; 4]) {
        let tails: Vec<_> =
            (0..rng.u8(1..=2)).map(|_| rng.u32(head.saturating_sub(12)..head)).collect();
        model.add(&tails, head, rng.u32(1..1000));
    }
    model
}
