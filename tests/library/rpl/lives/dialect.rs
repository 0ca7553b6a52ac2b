//! How each stack's nodes word their DAOs.

use super::super::messages::{dao, target, transit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// One parent, and never a path sequence or a path control.
    Contiki,
    /// Up to two parents, with one bit each.
    Wsrd,
    /// Up to two parents that divide all the bits, and a descriptor and padding between them.
    Nanostack,
}

impl Dialect {
    pub const ALL: [Self; 3] = [Self::Contiki, Self::Wsrd, Self::Nanostack];

    pub fn most_parents(self) -> usize {
        if self == Self::Contiki { 1 } else { 2 }
    }

    pub fn first_sequence(self) -> u8 {
        if self == Self::Contiki { 0 } else { 240 }
    }

    pub fn next_sequence(self, sequence: u8) -> u8 {
        if self == Self::Contiki || sequence == 127 { 0 } else { sequence.wrapping_add(1) }
    }

    /// Each parent comes with its lifetime, and the best first.
    pub fn dao(self, node: u8, sequence: u8, parents: &[(u8, u8)]) -> Vec<u8> {
        let (controls, filler) = match self {
            Self::Contiki => ([0, 0], vec![]),
            Self::Wsrd => ([0x40, 0x10], vec![]),
            Self::Nanostack => ([0xc0, 0x3f], vec![9, 4, 0, 0, 0, 1, 1, 1, 0]),
        };
        let transits = parents.iter().zip(controls);
        let transits =
            transits.map(|(&(parent, lifetime), it)| transit(parent, it, sequence, lifetime));
        dao(&[vec![target(node), filler], transits.collect()].concat())
    }
}
