//! Links, arcs with their arrowheads, and hyperarcs as junctions.

use std::collections::HashMap;
use std::fmt::{self, Write};

use twinpath::{EdgeId, Element, NodeId};

use super::{Canvas, Pen, Point, text};

/// Up to this many edges, each shows its weight.
const FEW_EDGES: usize = 30;

/// An edge's lines, and where its arrowhead, junction and weight go.
struct Shape {
    path: String,
    /// The point from which the edge comes at its head.
    approach: Point,
    middle: Point,
}

impl Canvas<'_> {
    /// In layers: marks underneath, then the network, then the routes.
    pub fn edges(&mut self) -> fmt::Result {
        let (picture, topology) = (self.picture, self.picture.topology);
        let mut seen = HashMap::new();
        let shapes: Vec<_> =
            topology.edge_ids().map(|id| (id, self.shape(id, &mut seen))).collect();
        for pen in
            [Pen::Marked, Pen::Plain].into_iter().chain((0..picture.routes.len()).map(Pen::Route))
        {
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
}

fn direction(from: Point, to: Point) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    [0, 1].map(|axis| (to[axis] - from[axis]) / length)
}
