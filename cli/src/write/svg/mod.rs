//! Draws the network and its routes as SVG.

mod canvas;
mod edges;
mod frame;
mod heading;
mod labels;
mod layout;
mod nodes;
mod pen;
mod plane;

use std::fmt::{self, Write};

use super::picture::Picture;
use canvas::Canvas;
use frame::Frame;
use pen::text;

pub fn render(picture: &Picture) -> Result<String, fmt::Error> {
    let mut canvas = Canvas::new(picture, Frame::new(picture, &layout::positions(picture)));

    // What is labelled first has the best choice of room.
    let curves = canvas.edges()?;
    canvas.nodes()?;
    canvas.captions(|node| node.is_end)?;
    canvas.captions(|node| !node.is_end && node.is_notable())?;
    canvas.weights(&curves)?;
    canvas.captions(|node| !node.is_notable())?;

    let [width, height] = canvas.frame.view.size.map(f64::ceil);
    let (heading, top) = heading::render(picture, &canvas.remarks(&curves), width)?;
    let bottom = top + height;
    let mut out = String::new();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom}" viewBox="0 0 {width} {bottom}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(
        out,
        r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
        text(&picture.title)
    )?;
    writeln!(out, r#"<g transform="translate(0 {top})">"#)?;
    writeln!(out, "{}</g>\n{heading}</svg>", canvas.out)?;
    Ok(out)
}

impl Canvas<'_> {
    /// What a reader could otherwise mistake.
    fn remarks(&self, curves: &[edges::Curve<'_>]) -> Vec<String> {
        let shown = self.shown.len();
        let all = self.picture.nodes.len();
        let has_places = self.picture.nodes.iter().any(|node| node.place.is_some());
        let has_rings = self.picture.nodes.iter().any(|node| node.is_ringed);
        let has_two_weights = edges::weighed(curves).any(|it| it.edge.other_weight().is_some());
        let remarks = [
            (shown < all, format!("The frame holds {shown} of the {all} nodes.")),
            (has_rings, "A ring marks where a route ends.".to_owned()),
            (has_places && self.frame.is_spread, "Close nodes are drawn apart.".to_owned()),
            (
                has_two_weights,
                "Of two weights, each applies from the end that it is near.".to_owned(),
            ),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect()
    }
}
