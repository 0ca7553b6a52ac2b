//! Links, arcs with their arrowheads, hyperarcs as junctions, and their weights.

use std::collections::HashMap;
use std::fmt::{self, Write};

use itertools::Itertools;

use super::canvas::Canvas;
use super::frame::FEW_NODES;
use super::labels::size_of;
use super::pen::{FAINT_INK, Pen, coordinates, label, text};
use super::plane::{self, Point, between, moved};
use crate::write::picture::Edge;

/// Among more edges than this, only those of the routes show their weights.
const FEW_EDGES: usize = 40;
const MOST_WEIGHTS: usize = 200;
const FONT_SIZE: f64 = 10.0;

/// An edge as a quadratic curve. A hyperarc's starts amid its tails.
pub struct Curve<'a> {
    pub edge: &'a Edge,
    start: Point,
    control: Point,
    end: Point,
}

impl Curve<'_> {
    fn at(&self, share: f64) -> Point {
        between(
            between(self.start, self.control, share),
            between(self.control, self.end, share),
            share,
        )
    }

    fn is_loop(&self) -> bool {
        self.edge.tails == [self.edge.head]
    }
}

/// Those whose weights are shown, the routes' first.
pub fn weighed<'a>(curves: &'a [Curve<'a>]) -> impl Iterator<Item = &'a Curve<'a>> {
    let (of_routes, rest): (Vec<_>, _) =
        curves.iter().partition(|it| !it.edge.role.routes.is_empty());
    of_routes
        .into_iter()
        .chain(rest.into_iter().filter(|_| curves.len() <= FEW_EDGES))
        .take(MOST_WEIGHTS)
}

impl<'a> Canvas<'a> {
    /// Draws those that touch the frame, in layers: marks underneath, then the network, then the routes.
    pub fn edges(&mut self) -> Result<Vec<Curve<'a>>, fmt::Error> {
        let picture = self.picture;
        let mut seen = HashMap::new();
        let shown =
            picture.edges.iter().filter(|edge| edge.ends().any(|end| self.frame.shows(end)));
        let curves = shown.map(|edge| self.curve(edge, &mut seen)).collect_vec();
        let routes = (0..picture.costs.len()).map(Pen::Route);
        for pen in picture.marks().map(Pen::Mark).chain([Pen::Plain]).chain(routes) {
            for curve in curves.iter().filter(|it| pen.draws(&it.edge.role)) {
                self.edge(curve, pen)?;
            }
        }
        for curve in weighed(&curves) {
            curve
                .edge
                .ends()
                .for_each(|end| self.room.avoid_line(curve.at(0.5), self.frame.points[end]));
        }
        Ok(curves)
    }

    /// Edges between the same nodes bow out to alternate sides; `seen` counts them.
    fn curve(&self, edge: &'a Edge, seen: &mut HashMap<Vec<usize>, u32>) -> Curve<'a> {
        let point = |node: usize| self.frame.points[node];
        let start = plane::mean(&edge.tails.iter().copied().map(point).collect_vec());
        let end = point(edge.head);
        let ends = edge.ends().sorted().collect_vec();
        let across =
            plane::perpendicular(plane::direction(point(ends[0]), point(ends[ends.len() - 1])));
        let earlier = *seen.entry(ends).and_modify(|count| *count += 1).or_insert(0);
        let side = if earlier.is_multiple_of(2) { -1.0 } else { 1.0 };
        let bow = 44.0 * f64::from(earlier.div_ceil(2)).sqrt() * side;
        let mut curve =
            Curve { edge, start, control: moved(between(start, end, 0.5), across, bow), end };
        if curve.is_loop() {
            curve.control[1] -= 45.0;
        }
        curve
    }

    fn edge(&mut self, curve: &Curve<'_>, pen: Pen) -> fmt::Result {
        let edge = curve.edge;
        let middle = curve.at(0.5);
        let colour = pen.colour();
        let [start, control, end] = [curve.start, curve.control, curve.end].map(coordinates);
        let spoke = |node: usize| {
            format!("M{}L{}", coordinates(self.frame.points[node]), coordinates(middle))
        };
        let (path, approach) = match edge.tails.len() {
            1 if curve.is_loop() => (format!("M{end}c-22 -30 22 -30 0 0"), curve.control),
            1 => (format!("M{start}Q{control} {end}"), curve.control),
            _ => (edge.ends().map(spoke).collect(), middle),
        };
        let back = edge.other_weight().map(|back| format!(", back {back}")).unwrap_or_default();
        let tip = text(&format!("{}, weight {}{back}", edge.description, edge.weight));
        let is_faint = self.shown.len() > FEW_NODES && !edge.role.is_notable();
        let stroke = pen.stroke() + if is_faint { r#" opacity="0.45""# } else { "" };
        writeln!(self.out, r#"<path d="{path}" {stroke}><title>{tip}</title></path>"#)?;

        let size = if matches!(pen, Pen::Route(_)) { 6.0 } else { 3.5 };
        if edge.back.is_none() {
            let backwards = plane::direction(curve.end, approach);
            let point = moved(curve.end, backwards, self.radius);
            let base = |side| {
                moved(moved(point, backwards, 2.4 * size), plane::perpendicular(backwards), side)
            };
            let corners = [point, base(size), base(-size)].map(coordinates).join(" ");
            writeln!(self.out, r#"<polygon points="{corners}" fill="{colour}"/>"#)?;
        }
        if edge.tails.len() > 1 {
            let half = 1.3 * size;
            let left = coordinates([middle[0] - 1.3 * size, middle[1]]);
            writeln!(
                self.out,
                r#"<path class="junction" d="M{left}l{half} -{half} {half} {half} -{half} {half}z" fill="{colour}"/>"#
            )?;
        }
        Ok(())
    }

    /// One weight stands near the middle. Of two, each stands near the end from which it applies.
    pub fn weights(&mut self, curves: &[Curve<'_>]) -> fmt::Result {
        for curve in weighed(curves) {
            match curve.edge.other_weight() {
                None => self.weight(curve, curve.edge.weight, [0.5, 0.4, 0.6])?,
                Some(back) => {
                    self.weight(curve, curve.edge.weight, [0.25, 0.33, 0.17])?;
                    self.weight(curve, back, [0.75, 0.67, 0.83])?;
                }
            }
        }
        Ok(())
    }

    /// Beside the curve, at the first of these shares of its length that has room.
    fn weight(&mut self, curve: &Curve<'_>, weight: u32, shares: [f64; 3]) -> fmt::Result {
        let words = weight.to_string();
        let size = size_of(&words, FONT_SIZE);
        let across = if curve.is_loop() {
            [0.0, 1.0]
        } else {
            plane::perpendicular(plane::direction(curve.start, curve.end))
        };
        let gap = 4.0 + (size[0] * across[0].abs() + size[1] * across[1].abs()) / 2.0;
        // A bowed edge has its weight on the outside, away from its neighbour.
        let chord = between(curve.start, curve.end, 0.5);
        let clearance = |gap: &f64| plane::distance(chord, moved(curve.at(0.5), across, *gap));
        let gaps = if clearance(&gap) > clearance(&-gap) + 1.0 { [gap, -gap] } else { [-gap, gap] };
        let spots = shares
            .into_iter()
            .flat_map(|share| gaps.map(|gap| moved(curve.at(share), across, gap)));
        match self.room.claim(spots, size) {
            Some(spot) => writeln!(
                self.out,
                "{}",
                label(spot, &words, FONT_SIZE, &format!(r#"fill="{FAINT_INK}""#))
            ),
            None => Ok(()),
        }
    }
}
