//! In a link-state protocol each end advertises its own half of a link, and a link needs both.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::read::document::{Document, Pairing};

/// A half is compared with so many others at most, which keeps a hostile file from taking long.
const MOST_CANDIDATES: usize = 1024;

/// What the addresses of two opposite halves say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Different,
    /// Nothing speaks against their being one link. The number ranks one protocol's candidates: the
    /// highest is likeliest.
    Possible(u32),
    Same,
}

pub struct Half<E> {
    /// Its entry in the document.
    pub entry: usize,
    pub area: String,
    pub evidence: E,
}

/// Pairs the halves that are one link, and drops the others. Sure pairs go first, so that a guess
/// cannot take a half away from one.
pub fn pair<E>(document: &mut Document, halves: &[Half<E>], compare: fn(&E, &E) -> Likeness) {
    let key = |half: &Half<E>| (half.area.clone(), document.entries[half.entry].ends.clone());
    let keys = halves.iter().map(key).collect_vec();
    let mut waiting = keys.iter().cloned().zip(halves).into_group_map();
    halves.iter().for_each(|half| document.entries[half.entry].pairing = Pairing::Dropped);
    for least in [Likeness::Same, Likeness::Possible(0)] {
        for (half, (area, [from, to])) in
            halves.iter().zip(&keys).filter(|(_, (_, ends))| ends[0] < ends[1])
        {
            let opposite = waiting.get_mut(&(area.clone(), [to.clone(), from.clone()]));
            let is_free = document.entries[half.entry].pairing == Pairing::Dropped;
            let Some(opposite) = opposite.filter(|_| is_free) else { continue };
            let candidates = opposite.iter().take(MOST_CANDIDATES).enumerate();
            let rated =
                candidates.map(|(at, it)| (compare(&half.evidence, &it.evidence), Reverse(at)));
            if let Some((_, Reverse(at))) = rated.max().filter(|best| best.0 >= least) {
                document.pair(half.entry, opposite.remove(at).entry);
            }
        }
    }
}
