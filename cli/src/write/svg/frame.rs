//! Which part of the network a drawing shows, and how large. The routes decide.

use itertools::Itertools;

use super::plane::{self, Point, Rectangle};
use crate::write::picture::Picture;

/// The whole network is shown if the routes then take at least this share of the width or height:
/// one for a network of few nodes, and one for a crowd.
const LEAST_SHARES: [f64; 2] = [0.4, 0.8];
pub const FEW_NODES: usize = 80;
const LEAST_SIZE: Point = [560.0, 200.0];
const MOST_WIDTH: f64 = 1400.0;
/// The pixels around what must be shown, for captions.
const MARGIN: Point = [90.0, 40.0];
/// The pixels between two nodes of the routes, where there is room for that.
const GAP: f64 = 52.0;
/// Spreading compares every two nodes.
const MOST_SPREAD: usize = 300;
const SPREADING_ROUNDS: usize = 200;
/// A node beyond this is drawn at this distance, in the same direction.
const HORIZON: f64 = 1e5;

pub struct Frame {
    /// In pixels, as the points are. Its top left corner is their origin.
    pub view: Rectangle,
    pub points: Vec<Point>,
    pub is_spread: bool,
}

impl Frame {
    pub fn new(picture: &Picture, positions: &[Point]) -> Self {
        let edges = picture.edges.iter().filter(|edge| edge.role.is_notable());
        let junctions = edges.filter_map(|edge| edge.junction).filter(|&at| at < positions.len());
        let nodes = picture.nodes.iter().positions(|node| node.is_notable());
        let notable = nodes.chain(junctions).collect_vec();
        let of_notable = |points: &[Point]| notable.iter().map(|&at| points[at]).collect_vec();
        let whole = Rectangle::around(positions);
        let focus = Rectangle::around(&of_notable(positions));
        let least_share = LEAST_SHARES[usize::from(positions.len() > FEW_NODES)];
        let shows_all = page_width(focus) >= least_share * page_width(whole);
        let (shown, count) =
            if shows_all { (whole, positions.len()) } else { (focus, 5 * notable.len()) };

        let width = (130.0 * (count as f64).sqrt()).clamp(LEAST_SIZE[0], MOST_WIDTH);
        let unit = (page_width(shown) / width).max(page_width(whole) / 1e12).max(f64::MIN_POSITIVE);
        let project = |position: &Point| {
            let point = [0, 1].map(|axis| (position[axis] - shown.centre[axis]) / unit);
            plane::between([0.0; 2], point, (HORIZON / plane::distance([0.0; 2], point)).min(1.0))
        };
        let mut points = positions.iter().map(project).collect_vec();
        let usual_gap = GAP.min(width / notable.len() as f64 * 1.5);
        // Routes that lie in one place have the page to themselves.
        let gap = if page_width(focus) > 0.0 {
            usual_gap
        } else {
            width / 2.0 / (notable.len() as f64).sqrt()
        };
        let is_spread = notable.len() <= MOST_SPREAD && spread(&mut points, &notable, gap);

        let kept = Rectangle::around(&if shows_all { points.clone() } else { of_notable(&points) });
        let size = [0, 1].map(|axis| kept.size[axis].max(LEAST_SIZE[axis]) + 2.0 * MARGIN[axis]);
        let view = Rectangle { centre: size.map(|it| it / 2.0), size };
        let place =
            |point: &Point| [0, 1].map(|axis| point[axis] - kept.centre[axis] + view.centre[axis]);
        Self { view, points: points.iter().map(place).collect(), is_spread }
    }

    pub fn shows(&self, node: usize) -> bool {
        self.view.contains(&Rectangle::dot(self.points[node], 0.0))
    }
}

/// The width of a page that holds `area`.
fn page_width(area: Rectangle) -> f64 {
    area.size[0].max(area.size[1] / 0.68)
}

/// Moves `nodes` until they are about `gap` apart, and says whether any had to move. In a mesh, several
/// hops of a route may be on one roof.
fn spread(points: &mut [Point], nodes: &[usize], gap: f64) -> bool {
    for round in 0..SPREADING_ROUNDS {
        let mut is_settled = true;
        for (one, other) in nodes
            .iter()
            .enumerate()
            .flat_map(|(at, &one)| nodes[..at].iter().map(move |&it| (one, it)))
        {
            let lack = gap - plane::distance(points[one], points[other]);
            if lack > 1.0 {
                // Nodes at one point, or in a row, need a direction in which to part.
                let aside =
                    plane::moved(points[other], [(one as f64).cos(), (one as f64).sin()], 0.5);
                let direction = plane::direction(points[one], aside);
                points[one] = plane::moved(points[one], direction, -lack / 4.0);
                points[other] = plane::moved(points[other], direction, lack / 4.0);
                is_settled = false;
            }
        }
        if is_settled {
            return round > 0;
        }
    }
    true
}
