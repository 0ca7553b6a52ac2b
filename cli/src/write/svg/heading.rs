//! The title, the key, and the sentences above the drawing.

use std::fmt::{self, Write};

use super::labels::{LETTER, size_of};
use super::pen::{FAINT_INK, INK, Pen, arrowhead, coordinates, diamond, text};
use crate::terminal::printable;
use crate::write::picture::{HYPERARC_KEY, Picture};

const INDENT: f64 = 20.0;
/// From the start of a key's sample line to its words.
const SAMPLE: f64 = 46.0;

/// Returns it with its height. It covers any edges that leave the frame at the top.
pub fn render(
    picture: &Picture,
    remarks: &[String],
    width: f64,
) -> Result<(String, f64), fmt::Error> {
    let mut heading = Heading { out: String::new(), width, baseline: 6.0 };
    heading.paragraph(&picture.title, 16.0, &format!(r#"font-weight="bold" fill="{INK}""#))?;
    heading.keys(picture)?;
    if picture.has_hyperarcs() {
        heading.hyperarc_key()?;
    }
    for doubt in &picture.doubts {
        heading.paragraph(&format!("In doubt: {doubt}."), 12.0, &format!(r#"fill="{INK}""#))?;
    }
    if !remarks.is_empty() {
        heading.paragraph(&remarks.join(" "), 11.0, &format!(r#"fill="{FAINT_INK}""#))?;
    }
    let height = heading.baseline + 10.0;
    Ok((
        format!("<rect width=\"100%\" height=\"{height}\" fill=\"white\"/>\n{}", heading.out),
        height,
    ))
}

struct Heading {
    out: String,
    width: f64,
    /// That of the last line.
    baseline: f64,
}

impl Heading {
    fn paragraph(&mut self, words: &str, font_size: f64, style: &str) -> fmt::Result {
        let letters = (self.width - 2.0 * INDENT) / (LETTER[0] * font_size);
        for line in textwrap::wrap(&printable(words), letters as usize) {
            self.baseline += font_size + 6.0;
            let y = self.baseline;
            let line = text(&line);
            writeln!(
                self.out,
                r#"<text x="{INDENT}" y="{y}" font-size="{font_size}" {style}>{line}</text>"#
            )?;
        }
        Ok(())
    }

    /// A small hyperarc with two tails and two heads, on a line of its own.
    fn hyperarc_key(&mut self) -> fmt::Result {
        self.baseline += 24.0;
        let y = self.baseline;
        let at = |right: f64, down: f64| [INDENT + right, y - 4.0 + down];
        let middle = at(14.0, 0.0);
        for down in [-7.0, 7.0] {
            let [tail, bend, head] = [at(0.0, down), middle, at(33.0, down)].map(coordinates);
            let path = format!("M{tail}L{bend}L{head}");
            write!(self.out, r#"<path d="{path}" fill="none" stroke="{FAINT_INK}"/>"#)?;
            self.out += &arrowhead(at(33.0, down), middle, -2.0, 3.0, FAINT_INK);
        }
        write!(self.out, r#"<path d="{}" fill="{FAINT_INK}"/>"#, diamond(middle, 4.5))?;
        let x = INDENT + SAMPLE;
        writeln!(self.out, r#"<text x="{x}" y="{y}" fill="{INK}">{HYPERARC_KEY}</text>"#)
    }

    fn keys(&mut self, picture: &Picture) -> fmt::Result {
        let routes = picture.costs.iter().enumerate();
        let routes =
            routes.map(|(at, cost)| (Pen::Route(at), format!("route {}, cost {cost}", at + 1)));
        let marks = picture.marks().map(|mark| (Pen::Mark(mark), mark.meaning().to_owned()));
        let mut x = self.width;
        for (pen, meaning) in routes.chain(marks) {
            let length = (SAMPLE + size_of(&meaning, 12.0)[0] + INDENT).ceil();
            if x + length > self.width {
                x = INDENT;
                self.baseline += 22.0;
            }
            let y = self.baseline;
            write!(self.out, r#"<path d="M{x} {}h35" {}/>"#, y - 4.0, pen.stroke())?;
            writeln!(
                self.out,
                r#"<text x="{}" y="{y}" fill="{INK}">{meaning}</text>"#,
                x + SAMPLE
            )?;
            x += length;
        }
        Ok(())
    }
}
