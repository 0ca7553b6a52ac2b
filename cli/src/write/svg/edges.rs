//! Links, arcs with their arrowheads, hyperarcs as junctions, and their weights.

use std::collections::HashMap;
use std::fmt::{self, Write};

use itertools::Itertools;

use super::canvas::Canvas;
use super::labels::size_of;
use super::pen::{FAINT_INK, Pen, arrowhead, coordinates, diamond, label, text};
use super::plane::{self, Point, between, moved};
use crate::write::picture::{Edge, Head};

/// Among more edges than this, only those of the routes show their weights.
const FEW_EDGES: usize = 40;
const MOST_WEIGHTS: usize = 200;
/// From the junction of an edge without tails to its heads.
const STUB: f64 = 32.0;
const FONT_SIZE: f64 = 10.0;

/// An edge as a quadratic curve. A hyperarc's runs from amid its tails to amid its heads, and only
/// places its junction.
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
        !self.edge.is_hyperarc() && self.edge.ends().all_equal()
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
        let end = plane::mean(&edge.heads.iter().map(|head| point(head.node)).collect_vec());
        let start = match edge.tails.iter().copied().map(point).collect_vec() {
            tails if tails.is_empty() => moved(end, [-0.8, -0.6], 2.0 * STUB),
            tails => plane::mean(&tails),
        };
        let ends = edge.ends().sorted().collect_vec();
        let [first, last] = [ends[0], ends[ends.len() - 1]].map(point);
        let along = if edge.tails.is_empty() { [start, end] } else { [first, last] };
        let across = plane::perpendicular(plane::direction(along[0], along[1]));
        let earlier = *seen.entry(ends).and_modify(|count| *count += 1).or_insert(0);
        let side = if earlier.is_multiple_of(2) { -1.0 } else { 1.0 };
        let bow = 44.0 * f64::from(earlier.div_ceil(2)).sqrt() * side;
        let mut curve =
            Curve { edge, start, control: moved(between(start, end, 0.5), across, bow), end };
        if let Some(&junction) = edge.junction.and_then(|at| self.frame.points.get(at)) {
            curve.control = between(between(start, end, 0.5), junction, 2.0);
        } else if curve.is_loop() {
            curve.control[1] -= 45.0;
        }
        curve
    }

    fn edge(&mut self, curve: &Curve<'_>, pen: Pen) -> fmt::Result {
        let edge = curve.edge;
        if edge.is_hyperarc() {
            return self.hyperarc(curve, pen);
        }
        let [start, control, end] = [curve.start, curve.control, curve.end].map(coordinates);
        let path = if curve.is_loop() {
            format!("M{end}c-22 -30 22 -30 0 0")
        } else {
            format!("M{start}Q{control} {end}")
        };
        self.line(edge, &path, pen)?;
        if edge.back.is_none() {
            self.arrow(curve.end, curve.control, pen)?;
        }
        Ok(())
    }

    /// A line from each tail to the junction, and an arrow from there to each head. A route's colour
    /// goes only to the heads that it needs.
    fn hyperarc(&mut self, curve: &Curve<'_>, pen: Pen) -> fmt::Result {
        let edge = curve.edge;
        let middle = curve.at(0.5);
        let is_first = matches!(pen, Pen::Route(route) if route == edge.role.routes[0]);
        let point = |node: usize| self.frame.points[node];
        let heads = |is_chosen: &dyn Fn(&Head) -> bool| {
            edge.heads.iter().filter(|it| is_chosen(it)).map(|it| point(it.node)).collect_vec()
        };
        let spare = heads(&|head| is_first && edge.routes_to(head).is_empty());
        let needed =
            heads(&|head| !matches!(pen, Pen::Route(it) if head.unwanted_by.contains(&it)));
        let tails = edge.tails.iter().copied().map(point).collect_vec();
        for (tails, heads, pen) in [(vec![], spare, Pen::Plain), (tails, needed, pen)] {
            let spoke = |&end: &Point| format!("M{}L{}", coordinates(end), coordinates(middle));
            if !heads.is_empty() {
                self.line(edge, &tails.iter().chain(&heads).map(spoke).join(""), pen)?;
            }
            heads.into_iter().try_for_each(|head| self.arrow(head, middle, pen))?;
        }
        let outline = diamond(middle, 1.3 * pen.size());
        writeln!(self.out, r#"<path class="junction" d="{outline}" fill="{}"/>"#, pen.colour())
    }

    fn line(&mut self, edge: &Edge, path: &str, pen: Pen) -> fmt::Result {
        let back = edge.other_weight().map(|back| format!(", back {back}")).unwrap_or_default();
        let tip = text(&format!("{}, weight {}{back}", edge.description, edge.weight));
        let is_faint = self.is_crowded && !edge.role.is_notable();
        let stroke = pen.stroke() + if is_faint { r#" opacity="0.45""# } else { "" };
        writeln!(self.out, r#"<path d="{path}" {stroke}><title>{tip}</title></path>"#)
    }

    fn arrow(&mut self, to: Point, from: Point, pen: Pen) -> fmt::Result {
        writeln!(self.out, "{}", arrowhead(to, from, self.radius, pen.size(), pen.colour()))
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
        let margin = if curve.edge.is_hyperarc() { 9.0 } else { 4.0 };
        let gap = margin + (size[0] * across[0].abs() + size[1] * across[1].abs()) / 2.0;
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
