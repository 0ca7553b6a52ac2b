//! Draws the network and its routes as SVG.

mod edges;
mod nodes;

use std::fmt::{self, Write};

use twinpath::NodeId;

use super::layout::{self, Point};
use super::picture::{PLAIN_COLOUR, Picture, ROUTE_COLOURS, SHARED_COLOUR};
use crate::terminal::printable;

const INK: &str = "#20252B";
const MARGIN: Point = [90.0, 36.0];
const HEADING: f64 = 62.0;
const KEYS_A_ROW: usize = 3;
const KEY_ROW: f64 = 20.0;
/// The size of a character in a node's caption.
const LETTER: Point = [7.0, 13.0];

pub fn render(picture: &Picture<'_>) -> Result<String, fmt::Error> {
    let nodes = picture.topology.nodes.len() as f64;
    let width = (130.0 * nodes.sqrt()).clamp(560.0, 1400.0);
    let points = layout::positions(picture.topology, [width, 0.68 * width]);
    let [right, bottom] = layout::extent(&points);
    let heading = HEADING + KEY_ROW * (picture.routes.len() / KEYS_A_ROW) as f64;
    let (full_width, full_height) = (width + 2.0 * MARGIN[0], bottom + heading + 2.0 * MARGIN[1]);
    let points = points
        .iter()
        .map(|[x, y]| [x + (full_width - right) / 2.0, y + heading + MARGIN[1]])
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
        for (index, (pen, meaning)) in keys.into_iter().enumerate() {
            let y = 48.0 + KEY_ROW * (index / KEYS_A_ROW) as f64;
            x = if index % KEYS_A_ROW == 0 { 20.0 } else { x };
            writeln!(
                self.out,
                r#"<path d="M{x} {y}h35" {}/><text x="{}" y="{}" fill="{INK}">{meaning}</text>"#,
                pen.stroke(),
                x + 46.0,
                y + 4.0
            )?;
            x += 66.0 + LETTER[0] * meaning.len() as f64;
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

fn text(raw: &str) -> String {
    html_escape::encode_text(&printable(raw)).into_owned()
}
