//! Where each node goes in a drawing: at its own coordinates, or where springs pull it.

use fjadra::{Link, ManyBody, Node, PositionX, PositionY, SimulationBuilder};
use itertools::Itertools;

use super::plane::{self, Point};
use crate::topology::Place;
use crate::write::picture::{Edge, Picture};

/// The length of a spring at rest.
const SPRING: f64 = 30.0;
/// No place counts as further off than this, so that distances stay finite.
const FURTHEST: f64 = 1e12;
/// A node with more edges than this is a hub.
const HUB: usize = 10;

/// Two nodes that an edge joins.
type Spring = (usize, usize);

/// Positions in their true proportions. Unless every node has coordinates, those of the hyperarcs'
/// junctions follow the nodes'.
pub fn positions(picture: &Picture) -> Vec<Point> {
    let known = known_positions(picture);
    if let Some(all) = known.iter().copied().collect() {
        return all;
    }
    let mut fixed = to_scale(&known);
    let mut springs = Vec::new();
    let degrees = picture.edges.iter().flat_map(Edge::ends).counts();
    for edge in &picture.edges {
        if let Some(junction) = edge.junction {
            // A node such as water takes part in so many hyperarcs that it would pull all into a knot.
            let is_tight = |end: &usize| edge.role.is_notable() || degrees[end] <= HUB;
            let least_busy = edge.ends().min_by_key(|end| degrees[end]);
            let ends = edge.ends().filter(is_tight).chain(least_busy).unique();
            springs.extend(ends.map(|end| (end, junction)));
            fixed.push(None);
        } else {
            springs.extend(edge.ends().collect_tuple::<Spring>().filter(|(a, b)| a != b));
        }
    }
    simulate(&fixed, springs)
}

/// Degrees become an equirectangular map, true at the network's mean latitude. They win over
/// page coordinates, with which they cannot be mixed.
fn known_positions(picture: &Picture) -> Vec<Option<Point>> {
    let places = || picture.nodes.iter().map(|node| node.place);
    let latitude =
        |place| if let Some(Place::Globe { latitude, .. }) = place { Some(latitude) } else { None };
    let latitudes: Vec<_> = places().filter_map(latitude).collect();
    let squeeze =
        (latitudes.iter().sum::<f64>() / latitudes.len() as f64).to_radians().cos().max(0.2);
    let project = |place| match place? {
        Place::Globe { latitude, longitude } => Some([longitude * squeeze, -latitude]),
        Place::Page { x, y } => {
            latitudes.is_empty().then_some([x, y].map(|it| it.clamp(-FURTHEST, FURTHEST)))
        }
    };
    let known: Vec<_> = places().map(project).collect();
    // Some tools put every node at the origin.
    let first = known.iter().flatten().next();
    if known.iter().flatten().all(|point| Some(point) == first) {
        vec![None; known.len()]
    } else {
        known
    }
}

/// Centres the known positions and scales them to suit the springs. Medians keep a few far-off nodes
/// from deciding either.
fn to_scale(known: &[Option<Point>]) -> Vec<Option<Point>> {
    let points = || known.iter().flatten();
    let centre = [0, 1].map(|axis| median(points().map(|point| point[axis])).unwrap_or(0.0));
    let reach =
        median(points().map(|&point| plane::distance(centre, point)).filter(|&it| it > 1e-9));
    let scale = SPRING * (known.len() as f64).sqrt() / reach.unwrap_or(1.0);
    let place = |point: Point| {
        [0, 1].map(|axis| ((point[axis] - centre[axis]) * scale).clamp(-FURTHEST, FURTHEST))
    };
    known.iter().map(|point| point.map(place)).collect()
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values = values.sorted_by(f64::total_cmp).collect_vec();
    Some(f64::midpoint(*values.get(values.len() / 2)?, values[(values.len() - 1) / 2]))
}

fn simulate(fixed: &[Option<Point>], springs: Vec<Spring>) -> Vec<Point> {
    let has_fixed = fixed.iter().any(Option::is_some);
    let start =
        if has_fixed { beside_neighbours(fixed, &springs) } else { by_hops(fixed.len(), &springs) };
    // A spring to a far-off place would drag a free node away from its other neighbours.
    let is_short = |&(a, b): &Spring| plane::distance(start[a], start[b]) < 10.0 * SPRING;
    let springs = springs.into_iter().filter(|it| !has_fixed || is_short(it)).collect_vec();

    let nodes = start.iter().zip(fixed).enumerate().map(|(index, (&[x, y], fixed))| match fixed {
        Some(_) => Node::default().fixed_position(x, y),
        // No two start at one point, where the forces between them would have no direction.
        None => {
            Node::default().position(x + 5.0 * (index as f64).cos(), y + 5.0 * (index as f64).sin())
        }
    });
    let (push, pull) = if has_fixed { (-20.0, 0.0) } else { (-90.0, 0.02) };
    let mut simulation = SimulationBuilder::new()
        .build(nodes)
        .add_force("springs", Link::new(springs).distance(SPRING))
        .add_force("repulsion", ManyBody::new().strength(push))
        .add_force("x", PositionX::new().strength(pull))
        .add_force("y", PositionY::new().strength(2.0 * pull));
    simulation.tick((1_000_000 / fixed.len()).min(300));
    simulation.positions().collect()
}

/// Each free node starts amid its neighbours.
fn beside_neighbours(fixed: &[Option<Point>], springs: &[Spring]) -> Vec<Point> {
    let neighbours = neighbours(fixed.len(), springs);
    let mut points = fixed.to_vec();
    for _ in 0..20 {
        for free in fixed.iter().positions(Option::is_none) {
            let around = || neighbours[free].iter().filter_map(|&it| points[it]);
            let [x, y] = [0, 1].map(|axis| median(around().map(|point| point[axis])));
            points[free] = x.zip(y).map(Point::from);
        }
    }
    points.into_iter().map(Option::unwrap_or_default).collect()
}

fn neighbours(nodes: usize, springs: &[Spring]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); nodes];
    for &(a, b) in springs {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    neighbours
}

/// A start that is already unfolded, since springs alone leave a large network tangled: each axis
/// is the difference between the hop counts to two nodes that are far apart.
fn by_hops(nodes: usize, springs: &[Spring]) -> Vec<Point> {
    let neighbours = neighbours(nodes, springs);
    let hops_from = |start: usize| {
        let mut hops = vec![0; nodes];
        let mut queue = std::collections::VecDeque::from([start]);
        hops[start] = 1;
        while let Some(node) = queue.pop_front() {
            for &next in &neighbours[node] {
                if hops[next] == 0 {
                    hops[next] = hops[node] + 1;
                    queue.push_back(next);
                }
            }
        }
        hops
    };
    let best = |score: &dyn Fn(usize) -> i32| {
        hops_from((0..nodes).max_by_key(|&node| score(node)).unwrap_or(0))
    };
    let hub = best(&|node| neighbours[node].len() as i32);
    let west = best(&|node| hub[node]);
    let east = best(&|node| west[node]);
    let north = best(&|node| west[node].min(east[node]));
    let south = best(&|node| north[node] + west[node].min(east[node]));
    (0..nodes)
        .map(|node| {
            [west[node] - east[node], north[node] - south[node]]
                .map(|hops| f64::from(hops) * SPRING / 2.0)
        })
        .collect()
}
