//! Nodes and their captions.

use std::fmt::{self, Write};

use twinpath::Element;

use super::{Canvas, INK, LETTER, Point, ROUTE_COLOURS, SHARED_COLOUR, text};

impl Canvas<'_> {
    /// Ends are solid, and no-transit nodes square.
    pub fn nodes(&mut self) -> fmt::Result {
        let picture = self.picture;
        for id in picture.topology.node_ids() {
            let ([x, y], node) = (self.at(id), picture.topology.node(id));
            let (fill, stroke, radius) = match picture.routes_using(Element::Node(id))[..] {
                _ if picture.is_end(id) => (INK, INK, self.radius + 2.0),
                [] => ("white", "#7C848E", self.radius * 0.8),
                [route] => ("white", ROUTE_COLOURS[route], self.radius),
                _ => ("white", INK, self.radius),
            };
            if picture.is_node_marked(id) {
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
    pub fn captions(&mut self) -> fmt::Result {
        let picture = self.picture;
        let is_notable =
            |id| picture.is_node_marked(id) || !picture.routes_using(Element::Node(id)).is_empty();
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
}
