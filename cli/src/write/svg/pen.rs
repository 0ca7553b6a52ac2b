//! How lines and words look.

use super::plane::{self, Point, moved};
use crate::terminal::printable;
use crate::write::picture::{Mark, PLAIN_COLOUR, ROUTE_COLOURS, Role};

pub const INK: &str = "#20252B";
pub const FAINT_INK: &str = "#59616B";

/// How an edge is drawn.
#[derive(Clone, Copy)]
pub enum Pen {
    Mark(Mark),
    Plain,
    Route(usize),
}

impl Pen {
    pub fn draws(self, role: &Role) -> bool {
        match self {
            Self::Mark(mark) => role.mark == Some(mark),
            Self::Plain => role.routes.is_empty(),
            Self::Route(route) => role.routes.contains(&route),
        }
    }

    pub fn colour(self) -> &'static str {
        match self {
            Self::Mark(mark) => mark.colour(),
            Self::Plain => PLAIN_COLOUR,
            Self::Route(route) => ROUTE_COLOURS[route],
        }
    }

    /// That of its arrowheads and junctions.
    pub fn size(self) -> f64 {
        if matches!(self, Self::Route(_)) { 6.0 } else { 3.5 }
    }

    pub fn stroke(self) -> String {
        let rest = match self {
            Self::Mark(_) => r#"stroke-width="14" stroke-linecap="round""#,
            Self::Plain => r#"stroke-width="1.2""#,
            Self::Route(0) => r#"stroke-width="4""#,
            Self::Route(_) => r#"stroke-width="4" stroke-dasharray="9 4""#,
        };
        format!(r#"fill="none" stroke="{}" {rest}"#, self.colour())
    }
}

/// Words around a centre, with a halo that keeps them legible over lines.
pub fn label([x, y]: Point, words: &str, font_size: f64, style: &str) -> String {
    let halo = r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;
    let baseline = y + font_size / 3.0;
    let words = text(words);
    format!(
        r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="middle" font-size="{font_size}" {style} {halo}>{words}</text>"#
    )
}

/// For a line from `from` to `to`. Its point stops `short` of there, and it is twice `size` wide.
pub fn arrowhead(to: Point, from: Point, short: f64, size: f64, colour: &str) -> String {
    let backwards = plane::direction(to, from);
    let point = moved(to, backwards, short);
    let base =
        |side| moved(moved(point, backwards, 2.4 * size), plane::perpendicular(backwards), side);
    let corners = [point, base(size), base(-size)].map(coordinates).join(" ");
    format!(r#"<polygon points="{corners}" fill="{colour}"/>"#)
}

/// The outline of a hyperarc's junction.
pub fn diamond([x, y]: Point, half: f64) -> String {
    format!("M{}l{half} -{half} {half} {half} -{half} {half}z", coordinates([x - half, y]))
}

pub fn coordinates([x, y]: Point) -> String {
    format!("{x:.1} {y:.1}")
}

pub fn text(raw: &str) -> String {
    html_escape::encode_text(&printable(raw)).into_owned()
}
