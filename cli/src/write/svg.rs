//! Draws the network and its routes as SVG.

use std::collections::HashMap;
use std::fmt::{self, Write};

use twinpath::{EdgeId, Element, NodeId};

use super::layout::{self, Point};
use super::picture::{PLAIN_COLOUR, Picture, ROUTE_COLOURS, SHARED_COLOUR};
use crate::terminal::printable;

const INK: &str = "#20252B";
const MARGIN: Point = [90.0, 36.0];
const HEADING: f64 = 62.0;
/// The size of a character in a node's caption.
const LETTER: Point = [7.0, 13.0];
/// Up to this many edges, each shows its weight.
const FEW_EDGES: usize = 30;

pub fn render(picture: &Picture<'_>) -> Result<String, fmt::Error> {
    let nodes = picture.topology.nodes.len() as f64;
    let width = (130.0 * nodes.sqrt()).clamp(560.0, 1400.0);
    let points = layout::positions(picture.topology, [width, 0.68 * width]);
    let [right, bottom] = layout::extent(&points);
    let (full_width, full_height) = (width + 2.0 * MARGIN[0], bottom + HEADING + 2.0 * MARGIN[1]);
    let points = points
        .iter()
        .map(|[x, y]| [x + (full_width - right) / 2.0, y + HEADING + MARGIN[1]])
        .collect();
    let mut canvas = Canvas {
        picture,
        points,
        radius: (40.0 / nodes.sqrt()).clamp(2.5, 7.0),
        out: String::new(),
    };

    let size = format!(
        r#"width="{full_width:.0}" height="{full_height:.0}" viewBox="0 0 {full_width:.0} {full_height:.0}""#
    );
    writeln!(
        canvas.out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(
        canvas.out,
        r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
        text(&picture.title)
    )?;
    canvas.heading()?;
    canvas.edges()?;
    canvas.nodes()?;
    canvas.captions()?;
    Ok(canvas.out + "</svg>\n")
}

struct Canvas<'a> {
    picture: &'a Picture<'a>,
    points: Vec<Point>,
    radius: f64,
    out: String,
}

/// How an edge is drawn.
#[derive(Clone, Copy)]
enum Pen {
    Marked,
    Plain,
    Route(usize),
}

impl Pen {
    fn colour(self) -> &'static str {
        match self {
            Self::Marked => SHARED_COLOUR,
            Self::Plain => PLAIN_COLOUR,
            Self::Route(route) => ROUTE_COLOURS[route],
        }
    }

    fn stroke(self) -> String {
        let rest = match self {
            Self::Marked => r#"stroke-width="14" stroke-linecap="round""#,
            Self::Plain => r#"stroke-width="1.2""#,
            Self::Route(0) => r#"stroke-width="4""#,
            Self::Route(_) => r#"stroke-width="4" stroke-dasharray="9 4""#,
        };
        format!(r#"fill="none" stroke="{}" {rest}"#, self.colour())
    }
}

/// An edge's lines, and where its arrowhead, junction and weight go.
struct Shape {
    path: String,
    /// The point from which the edge comes at its head.
    approach: Point,
    middle: Point,
}

impl Canvas<'_> {
    fn at(&self, node: NodeId) -> Point {
        self.points[node.0 as usize]
    }

    fn heading(&mut self) -> fmt::Result {
        let picture = self.picture;
        writeln!(
            self.out,
            r#"<text x="20" y="28" font-size="16" font-weight="bold" fill="{INK}">{}</text>"#,
            text(&picture.title)
        )?;
        let routes = picture.routes.iter().enumerate();
        let mut keys: Vec<_> = routes
            .map(|(index, (cost, _))| {
                (Pen::Route(index), format!("route {}, cost {cost}", index + 1))
            })
            .collect();
        if !picture.marked.is_empty() {
            keys.push((Pen::Marked, picture.meaning_of_marks().to_owned()));
        }
        let mut x = 20.0;
        for (pen, meaning) in keys {
            writeln!(
                self.out,
                r#"<path d="M{x} 48h35" {}/><text x="{}" y="52" fill="{INK}">{meaning}</text>"#,
                pen.stroke(),
                x + 46.0
            )?;
            x += 66.0 + LETTER[0] * meaning.len() as f64;
        }
        Ok(())
    }

    /// In layers: marks underneath, then the network, then the routes.
    fn edges(&mut self) -> fmt::Result {
        let (picture, topology) = (self.picture, self.picture.topology);
        let mut seen = HashMap::new();
        let shapes: Vec<_> =
            topology.edge_ids().map(|id| (id, self.shape(id, &mut seen))).collect();
        for pen in [Pen::Marked, Pen::Plain, Pen::Route(0), Pen::Route(1)] {
            for (id, shape) in &shapes {
                let routes = picture.routes_using(Element::Edge(*id));
                let is_drawn = match pen {
                    Pen::Marked => picture.is_edge_marked(*id),
                    Pen::Plain => routes.is_empty(),
                    Pen::Route(route) => routes.contains(&route),
                };
                if is_drawn {
                    self.edge(*id, shape, pen)?;
                }
            }
        }
        for (id, shape) in shapes.iter().filter(|_| shapes.len() <= FEW_EDGES) {
            let [x, y] = shape.middle;
            self.caption(
                [x, y - 7.0],
                &topology.edge(*id).weight.to_string(),
                r##"font-size="10" fill="#59616B""##,
            )?;
        }
        Ok(())
    }

    /// Edges between the same nodes bow out to alternate sides; `seen` counts them.
    fn shape(&self, id: EdgeId, seen: &mut HashMap<Vec<NodeId>, u32>) -> Shape {
        let edge = self.picture.topology.edge(id);
        let head @ [x, y] = self.at(edge.head);
        let mut ends = [&edge.tails[..], &[edge.head]].concat();
        ends.sort();
        let [low, high] = [self.at(ends[0]), self.at(ends[ends.len() - 1])];
        let earlier = *seen.entry(ends).and_modify(|count| *count += 1).or_insert(0);
        let bow = 12.0
            * f64::from(earlier.div_ceil(2)).sqrt()
            * if earlier.is_multiple_of(2) { -1.0 } else { 1.0 };
        let [along_x, along_y] = direction(low, high);
        let tails = [0, 1].map(|axis| {
            edge.tails.iter().map(|&tail| self.at(tail)[axis]).sum::<f64>()
                / edge.tails.len() as f64
        });
        let halfway =
            |bow: f64| [(tails[0] + x) / 2.0 - bow * along_y, (tails[1] + y) / 2.0 + bow * along_x];
        let (middle, control) = (halfway(bow), halfway(2.0 * bow));
        let from = |point: Point| format!("M{:.1} {:.1}", point[0], point[1]);
        match edge.tails[..] {
            [tail] if tail == edge.head => Shape {
                path: from(head) + "c-22 -30 22 -30 0 0",
                approach: [x + 22.0, y - 30.0],
                middle: [x, y - 22.0],
            },
            [_] => Shape {
                path: from(tails) + &format!("Q{:.1} {:.1} {x:.1} {y:.1}", control[0], control[1]),
                approach: control,
                middle,
            },
            _ => {
                let spoke = |&node: &NodeId| {
                    from(self.at(node)) + &format!("L{:.1} {:.1}", middle[0], middle[1])
                };
                Shape {
                    path: edge.tails.iter().chain([&edge.head]).map(spoke).collect(),
                    approach: middle,
                    middle,
                }
            }
        }
    }

    fn edge(&mut self, id: EdgeId, shape: &Shape, pen: Pen) -> fmt::Result {
        let topology = self.picture.topology;
        let (edge, colour) = (topology.edge(id), pen.colour());
        let tip =
            text(&format!("{}, weight {}", topology.describe(Element::Edge(id)), edge.weight));
        writeln!(
            self.out,
            r#"<path d="{}" {}><title>{tip}</title></path>"#,
            shape.path,
            pen.stroke()
        )?;
        let size = if matches!(pen, Pen::Route(_)) { 6.0 } else { 3.5 };
        if edge.back.is_none() {
            let (head, [dx, dy]) =
                (self.at(edge.head), direction(shape.approach, self.at(edge.head)));
            let corner = |back: f64, side: f64| {
                format!(
                    "{:.1},{:.1}",
                    head[0] - back * dx - side * dy,
                    head[1] - back * dy + side * dx
                )
            };
            let base = self.radius + 2.4 * size;
            writeln!(
                self.out,
                r#"<polygon points="{} {} {}" fill="{colour}"/>"#,
                corner(self.radius, 0.0),
                corner(base, size),
                corner(base, -size)
            )?;
        }
        if edge.tails.len() > 1 {
            let ([x, y], half) = (shape.middle, 1.3 * size);
            writeln!(
                self.out,
                r#"<path class="junction" d="M{:.1} {y:.1}l{half} -{half} {half} {half} -{half} {half}z" fill="{colour}"/>"#,
                x - half
            )?;
        }
        Ok(())
    }

    /// Ends are solid, and no-transit nodes square.
    fn nodes(&mut self) -> fmt::Result {
        let picture = self.picture;
        for id in picture.topology.node_ids() {
            let ([x, y], node) = (self.at(id), picture.topology.node(id));
            let (fill, stroke, radius) = match picture.routes_using(Element::Node(id))[..] {
                _ if picture.is_end(id) => (INK, INK, self.radius + 2.0),
                [] => ("white", "#7C848E", self.radius * 0.8),
                [route] => ("white", ROUTE_COLOURS[route], self.radius),
                _ => ("white", INK, self.radius),
            };
            if picture.marked.contains(&Element::Node(id)) {
                writeln!(
                    self.out,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{SHARED_COLOUR}" fill-opacity="0.85"/>"#,
                    radius + 8.0
                )?;
            }
            let (side, rounding) = (2.0 * radius, if node.no_transit { 0.0 } else { radius });
            let frame = format!(
                r#"x="{:.1}" y="{:.1}" width="{side:.1}" height="{side:.1}" rx="{rounding:.1}""#,
                x - radius,
                y - radius
            );
            let tip = text(&node.full_name());
            writeln!(
                self.out,
                r#"<rect {frame} fill="{fill}" stroke="{stroke}" stroke-width="1.6"><title>{tip}</title></rect>"#
            )?;
        }
        Ok(())
    }

    /// The ends first, then the routes, then the rest: each beside its node, wherever there is room.
    fn captions(&mut self) -> fmt::Result {
        let picture = self.picture;
        let is_notable = |id| {
            picture.marked.contains(&Element::Node(id))
                || !picture.routes_using(Element::Node(id)).is_empty()
        };
        let mut order: Vec<_> = picture
            .topology
            .node_ids()
            .filter(|&id| picture.is_end(id) || is_notable(id) || self.points.len() <= 80)
            .collect();
        order.sort_by_key(|&id| (!picture.is_end(id), !is_notable(id)));
        order.truncate(500);
        let mut taken: Vec<_> = order.iter().map(|&id| (self.at(id), [self.radius; 2])).collect();
        for id in order {
            let name: String = picture.topology.node(id).caption().chars().take(24).collect();
            let ([x, y], half) =
                (self.at(id), [LETTER[0] * name.chars().count() as f64 / 2.0, LETTER[1] / 2.0]);
            let gap = half.map(|extent| extent + self.radius + 4.0);
            let spots = [[x, y - gap[1]], [x, y + gap[1]], [x + gap[0], y], [x - gap[0], y]];
            let is_free = |spot: &Point| {
                taken.iter().all(|(at, size)| {
                    (0..2).any(|axis| (spot[axis] - at[axis]).abs() >= half[axis] + size[axis])
                })
            };
            if let Some(spot) =
                spots.into_iter().find(is_free).or(picture.is_end(id).then_some(spots[0]))
            {
                taken.push((spot, half));
                let weight = if picture.is_end(id) { "bold" } else { "normal" };
                let fill = if picture.is_end(id) || is_notable(id) { INK } else { "#6B737D" };
                self.caption(
                    [spot[0], spot[1] + 4.0],
                    &name,
                    &format!(r#"font-weight="{weight}" fill="{fill}""#),
                )?;
            }
        }
        Ok(())
    }

    fn caption(&mut self, [x, y]: Point, words: &str, style: &str) -> fmt::Result {
        let halo =
            r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
        writeln!(
            self.out,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="middle" {style} {halo}>{}</text>"#,
            text(words)
        )
    }
}

fn direction(from: Point, to: Point) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    [0, 1].map(|axis| (to[axis] - from[axis]) / length)
}

fn text(raw: &str) -> String {
    html_escape::encode_text(&printable(raw)).into_owned()
}
