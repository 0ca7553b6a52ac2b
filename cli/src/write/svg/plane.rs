//! Points and rectangles.

pub type Point = [f64; 2];

pub fn distance(from: Point, to: Point) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// Of length 1, or 0 from a point to itself.
pub fn direction(from: Point, to: Point) -> Point {
    let length = distance(from, to).max(1e-9);
    [0, 1].map(|axis| (to[axis] - from[axis]) / length)
}

/// The point that lies a share of the way from one to the other.
pub fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

pub fn moved(point: Point, direction: Point, length: f64) -> Point {
    [0, 1].map(|axis| point[axis] + length * direction[axis])
}

pub fn perpendicular([x, y]: Point) -> Point {
    [-y, x]
}

pub fn mean(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|it| it[axis]).sum::<f64>() / points.len() as f64)
}

#[derive(Clone, Copy)]
pub struct Rectangle {
    pub centre: Point,
    pub size: Point,
}

impl Rectangle {
    pub fn around(points: &[Point]) -> Self {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let low = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let high = [0, 1].map(|axis| along(axis).fold(f64::MIN, f64::max));
        Self { centre: between(low, high, 0.5), size: [high[0] - low[0], high[1] - low[1]] }
    }

    pub fn dot(centre: Point, radius: f64) -> Self {
        Self { centre, size: [2.0 * radius; 2] }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.offset(other, axis) < (self.size[axis] + other.size[axis]) / 2.0)
    }

    pub fn contains(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.offset(other, axis) <= (self.size[axis] - other.size[axis]) / 2.0)
    }

    fn offset(&self, other: &Self, axis: usize) -> f64 {
        (self.centre[axis] - other.centre[axis]).abs()
    }
}
