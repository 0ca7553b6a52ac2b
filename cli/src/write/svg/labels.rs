//! Finds room for words, so that none covers another.

use super::plane::{self, Point, Rectangle};

/// The size of a character, as a share of the font's. It errs on the wide side.
pub const LETTER: Point = [0.64, 1.15];
/// A line is kept clear as a row of dots, this far apart.
const DOT_SPACING: f64 = 6.0;
const MOST_DOTS: usize = 4000;

pub fn size_of(words: &str, font_size: f64) -> Point {
    // East Asian scripts, which start here, are twice as wide.
    let letters: u32 = words.chars().map(|it| if it < '\u{2e80}' { 1 } else { 2 }).sum();
    [LETTER[0] * font_size * (f64::from(letters) + 0.5), LETTER[1] * font_size]
}

/// The centres at which a label of `size` stands `gap` from `point`: above, below, beside, at the corners.
pub fn spots_around(point: Point, size: Point, gap: f64) -> impl Iterator<Item = Point> {
    const SIDES: [Point; 8] =
        [[0., -1.], [0., 1.], [1., 0.], [-1., 0.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];
    SIDES
        .into_iter()
        .map(move |side| [0, 1].map(|axis| point[axis] + side[axis] * (size[axis] / 2.0 + gap)))
}

pub struct Room {
    view: Rectangle,
    /// What a label must not cover.
    taken: Vec<Rectangle>,
    /// What it should not.
    lines: Vec<Rectangle>,
}

impl Room {
    pub fn new(view: Rectangle) -> Self {
        Self { view, taken: Vec::new(), lines: Vec::new() }
    }

    pub fn reserve(&mut self, area: Rectangle) {
        self.taken.push(area);
    }

    pub fn avoid_line(&mut self, from: Point, to: Point) {
        let dots = (plane::distance(from, to) / DOT_SPACING) as usize + 1;
        let dot = |at| Rectangle::dot(plane::between(from, to, at as f64 / dots as f64), 2.0);
        self.lines.extend((0..dots).take(MOST_DOTS - self.lines.len()).map(dot));
    }

    /// Takes the free one of `spots` that covers least of the lines. Of equals, the first wins.
    pub fn claim(&mut self, spots: impl Iterator<Item = Point>, size: Point) -> Option<Point> {
        let is_free = |area: &Rectangle| {
            self.view.contains(area) && !self.taken.iter().any(|it| it.overlaps(area))
        };
        let free = spots.map(|centre| Rectangle { centre, size }).filter(is_free);
        let area =
            free.min_by_key(|area| self.lines.iter().filter(|it| it.overlaps(area)).count())?;
        self.reserve(area);
        Some(area.centre)
    }
}
