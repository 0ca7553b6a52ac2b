//! The drawing so far, and the room that is left in it.

use itertools::Itertools;

use super::frame::{FEW_NODES, Frame};
use super::labels::Room;
use crate::write::picture::Picture;

pub struct Canvas<'a> {
    pub picture: &'a Picture,
    pub frame: Frame,
    /// The nodes inside the frame.
    pub shown: Vec<usize>,
    /// Whether what lies off the routes is drawn faintly, and without captions.
    pub is_crowded: bool,
    /// That of a node on a route.
    pub radius: f64,
    pub room: Room,
    pub out: String,
}

impl<'a> Canvas<'a> {
    pub fn new(picture: &'a Picture, frame: Frame) -> Self {
        let shown = (0..picture.nodes.len()).filter(|&node| frame.shows(node)).collect_vec();
        let radius = (50.0 / (shown.len() as f64).sqrt()).clamp(3.5, 7.0);
        let junctions = picture
            .edges
            .iter()
            .filter(|edge| edge.is_hyperarc() && edge.ends().any(|end| frame.shows(end)));
        let is_crowded = shown.len() + junctions.count() > FEW_NODES;
        Self {
            picture,
            is_crowded,
            room: Room::new(frame.view),
            frame,
            shown,
            radius,
            out: String::new(),
        }
    }
}
