//! Path sequences.

use core::cmp::Ordering;

use crate::error::Error;

/// Whether a DAO with this sequence repeats the one that is `known`.
pub(super) fn is_repeat(sequence: u8, known: Option<u8>) -> Result<bool, Error> {
    match known.and_then(|known| compare(sequence, known)) {
        Some(Ordering::Less) => Err(Error::StaleMessage),
        order => Ok(order == Some(Ordering::Equal)),
    }
}

/// The order of two lollipop counters (RFC 6550, section 7.2), which start from 128 or more and then
/// circle below it. `None` if they are too far apart, and then the later message counts.
fn compare(one: u8, other: u8) -> Option<Ordering> {
    const WINDOW: u8 = 16;
    let ahead = one.wrapping_sub(other);
    let behind = other.wrapping_sub(one);
    match (one < 128, other < 128) {
        (true, false) => Some(if ahead <= WINDOW { Ordering::Greater } else { Ordering::Less }),
        (false, true) => Some(if behind <= WINDOW { Ordering::Less } else { Ordering::Greater }),
        (true, true) => {
            ((ahead % 128).min(behind % 128) <= WINDOW).then(|| (behind % 128).cmp(&(ahead % 128)))
        }
        (false, false) => (one.abs_diff(other) <= WINDOW).then(|| one.cmp(&other)),
    }
}
