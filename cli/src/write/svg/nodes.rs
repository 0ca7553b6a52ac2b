//! Nodes and their captions.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::canvas::Canvas;
use super::labels::{size_of, spots_around};
use super::pen::{FAINT_INK, INK, label, text};
use super::plane::{Point, Rectangle};
use crate::terminal::printable;
use crate::write::picture::{Form, Node, ROUTE_COLOURS};

const MOST_CAPTIONS: usize = 500;
const MOST_LETTERS: usize = 24;
const FONT_SIZE: f64 = 12.0;

impl Canvas<'_> {
    /// Ends are solid, no-transit nodes square, and LANs bars. The notable ones lie on top.
    pub fn nodes(&mut self) -> fmt::Result {
        let nodes = &self.picture.nodes;
        for at in self.shown.iter().copied().sorted_by_key(|&at| nodes[at].is_notable()) {
            let node = &nodes[at];
            let centre @ [x, y] = self.frame.points[at];
            let size @ [width, height] = self.size_of(node);
            if let Some(mark) = node.role.mark {
                let radius = width / 2.0 + 8.0;
                let colour = mark.colour();
                writeln!(
                    self.out,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{colour}"/>"#
                )?;
            }
            if node.is_ringed {
                let radius = width / 2.0 + 4.0;
                let pen = format!(r#"fill="white" stroke="{INK}" stroke-width="2""#);
                writeln!(self.out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {pen}/>"#)?;
            }
            let (fill, stroke) = match node.role.routes[..] {
                _ if node.is_end => (INK, INK),
                [] => ("white", "#98A0A9"),
                [route] => ("white", ROUTE_COLOURS[route]),
                _ => ("white", INK),
            };
            let rounding = if node.form == Form::NoTransit { 0.0 } else { height / 2.0 };
            let left = x - width / 2.0;
            let top = y - height / 2.0;
            let tip = text(&node.description);
            writeln!(
                self.out,
                r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{rounding:.1}" fill="{fill}" stroke="{stroke}" stroke-width="1.6"><title>{tip}</title></rect>"#
            )?;
            if self.has_caption(node) {
                self.room.reserve(Rectangle { centre, size });
            }
        }
        Ok(())
    }

    fn size_of(&self, node: &Node) -> Point {
        let side = 2.0
            * if node.is_end {
                self.radius + 2.0
            } else if node.is_notable() {
                self.radius
            } else {
                0.7 * self.radius
            };
        if node.form == Form::Lan { [4.0 * side, 0.8 * side] } else { [side; 2] }
    }

    fn has_caption(&self, node: &Node) -> bool {
        node.is_notable() || !self.is_crowded
    }

    /// Each beside its node, if there is room.
    pub fn captions(&mut self, is_chosen: fn(&Node) -> bool) -> fmt::Result {
        let nodes = &self.picture.nodes;
        let chosen =
            self.shown.iter().filter(|&&at| is_chosen(&nodes[at]) && self.has_caption(&nodes[at]));
        for &at in chosen.take(MOST_CAPTIONS).collect_vec() {
            let node = &nodes[at];
            let point = self.frame.points[at];
            let words = shortened(&printable(&node.caption));
            let size = size_of(&words, FONT_SIZE);
            let shape = self.size_of(node);
            let both = [size[0] + shape[0], size[1] + shape[1]];
            let gaps = if node.is_notable() { &[4.0, 14.0, 28.0][..] } else { &[3.0] };
            let claim = |&gap| self.room.claim(spots_around(point, both, gap), size);
            if let Some(spot) = gaps.iter().find_map(claim) {
                let weight = if node.is_end { "bold" } else { "normal" };
                let fill = if node.is_notable() { INK } else { FAINT_INK };
                let style = format!(r#"font-weight="{weight}" fill="{fill}""#);
                writeln!(self.out, "{}", label(spot, &words, FONT_SIZE, &style))?;
            }
        }
        Ok(())
    }
}

/// Names often differ only at their ends, so the middle goes.
fn shortened(name: &str) -> String {
    let letters = name.chars().collect_vec();
    if letters.len() <= MOST_LETTERS {
        return name.to_owned();
    }
    let start = &letters[..MOST_LETTERS / 2];
    let end = &letters[letters.len() + 1 - MOST_LETTERS / 2..];
    start.iter().chain(&['…']).chain(end).collect()
}
