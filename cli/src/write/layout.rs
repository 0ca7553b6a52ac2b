//! Where each node goes in a drawing: at its own coordinates, or where springs pull it.

use fjadra::{Link, ManyBody, Node, PositionX, PositionY, SimulationBuilder};

use crate::topology::{Place, Topology};

pub type Point = [f64; 2];

/// The length of a spring at rest.
const SPRING: f64 = 30.0;

/// Positions from the origin up to `size`, in their true proportions.
pub fn positions(topology: &Topology, size: Point) -> Vec<Point> {
    let known = known_positions(topology);
    let all = known.iter().copied().collect::<Option<Vec<_>>>();
    fit(&all.unwrap_or_else(|| simulate(topology, &known)), size)
}

/// The furthest that `points` go along each axis.
pub fn extent(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(f64::MIN, f64::max))
}

fn fit(points: &[Point], size: Point) -> Vec<Point> {
    // Halves, so that the span of any finite coordinates is finite.
    let low =
        [0, 1].map(|axis| points.iter().map(|point| point[axis] / 2.0).fold(f64::MAX, f64::min));
    let moved: Vec<_> =
        points.iter().map(|point| [0, 1].map(|axis| point[axis] / 2.0 - low[axis])).collect();
    let span = extent(&moved);
    let shrink = (span[0] / size[0]).max(span[1] / size[1]).max(f64::MIN_POSITIVE);
    moved.iter().map(|point| point.map(|value| value / shrink)).collect()
}

/// Degrees become an equirectangular map, true at the network's mean latitude. They win over
/// page coordinates, with which they cannot be mixed.
fn known_positions(topology: &Topology) -> Vec<Option<Point>> {
    let places = || topology.nodes.iter().map(|node| node.place);
    let latitude =
        |place| if let Some(Place::Globe { latitude, .. }) = place { Some(latitude) } else { None };
    let latitudes: Vec<_> = places().filter_map(latitude).collect();
    let squeeze =
        (latitudes.iter().sum::<f64>() / latitudes.len() as f64).to_radians().cos().max(0.2);
    let project = |place| match place? {
        Place::Globe { latitude, longitude } => Some([longitude * squeeze, -latitude]),
        Place::Page { x, y } => latitudes.is_empty().then_some([x, y]),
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

fn simulate(topology: &Topology, known: &[Option<Point>]) -> Vec<Point> {
    let ends = topology
        .edges
        .iter()
        .flat_map(|edge| edge.tails.iter().map(|tail| (tail.0 as usize, edge.head.0 as usize)));
    let springs: Vec<_> = ends.filter(|(a, b)| a != b).collect();
    let side = 2.0 * SPRING * (known.len() as f64).sqrt();
    let fixed = fit(&known.iter().flatten().copied().collect::<Vec<_>>(), [side; 2]);
    let has_fixed = !fixed.is_empty();
    let mut fixed = fixed.into_iter();
    let fixed: Vec<_> = known.iter().map(|point| point.and_then(|_| fixed.next())).collect();
    let start = if has_fixed {
        beside_neighbours(&fixed, &springs)
    } else {
        by_hops(known.len(), &springs)
    };

    let nodes = start.iter().zip(&fixed).enumerate().map(|(index, (&[x, y], fixed))| match fixed {
        Some(_) => Node::default().fixed_position(x, y),
        // No two start at one point, where the forces between them would have no direction.
        None => {
            Node::default().position(x + 5.0 * (index as f64).cos(), y + 5.0 * (index as f64).sin())
        }
    });
    let centre =
        [0, 1].map(|axis| start.iter().map(|point| point[axis]).sum::<f64>() / start.len() as f64);
    let mut simulation = SimulationBuilder::new()
        .build(nodes)
        .add_force("springs", Link::new(springs).distance(SPRING))
        .add_force("repulsion", ManyBody::new().strength(if has_fixed { -5.0 } else { -90.0 }))
        .add_force("x", PositionX::new().x(centre[0]).strength(0.02))
        .add_force("y", PositionY::new().y(centre[1]).strength(0.04));
    simulation.tick((1_000_000 / known.len()).min(300));
    simulation.positions().collect()
}

/// Each free node starts amid its neighbours.
fn beside_neighbours(fixed: &[Option<Point>], springs: &[(usize, usize)]) -> Vec<Point> {
    let centre = extent(&fixed.iter().flatten().copied().collect::<Vec<_>>()).map(|far| far / 2.0);
    let mut points: Vec<_> = fixed.iter().map(|point| point.unwrap_or(centre)).collect();
    for _ in 0..20 {
        for (free, other) in springs
            .iter()
            .flat_map(|&(a, b)| [(a, b), (b, a)])
            .filter(|&(free, _)| fixed[free].is_none())
        {
            points[free] = [0, 1].map(|axis| 0.7 * points[free][axis] + 0.3 * points[other][axis]);
        }
    }
    points
}

/// A start that is already unfolded, since springs alone leave a large network tangled: each axis
/// is the difference between the hop counts to two nodes that are far apart.
fn by_hops(nodes: usize, springs: &[(usize, usize)]) -> Vec<Point> {
    let mut neighbours = vec![Vec::new(); nodes];
    for &(a, b) in springs {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let hops_from = |start: usize| {
        let (mut hops, mut queue) = (vec![0; nodes], std::collections::VecDeque::from([start]));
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
