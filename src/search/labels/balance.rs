//! Evens out the best pair, once the sweeps have run out of room.
//!
//! At a *crossover* the two routes can exchange what is left of them, at no cost to their total. The
//! crossovers cut the pair into *sections*, and the halves of each section can go to either route.
//! Sharing them out evenly is number partition. A sweep needs a label for each way to do it, but here
//! each try takes one addition and no memory. It finds pairs, and proves nothing.

use bytemuck::{Pod, Zeroable};

use super::Usage;
use super::find::Find;
use crate::memory::Checked;
use crate::network::{Hop, NONE};
use crate::search::workspace::{BEST, Workspace};
use crate::shortest::Dijkstra;
use crate::shortest::marks::DOWN;

/// The sections after so many stay as they are.
const MOST_SECTIONS: usize = 40;
const TRIES_A_STEP: u32 = 4;

/// What lies between one crossover and the next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))] // It follows the room of a find.
struct Section {
    /// How much more of it route 0 has than route 1, in the current try.
    lead: i64,
    /// The position in each route of the hop that ends it, and the hop from there to the other route.
    ends: [u16; 2],
    across: [Hop; 2],
}

#[derive(Default)]
pub(super) struct Balancing {
    /// The query's step count at which it is next due. It may be in vain, so it takes only half.
    pub due_at: u64,
    /// The tries are in Gray's order, in which each turns one section over.
    tried: u64,
    tries: u64,
    /// How much more route 0 costs than route 1, and the least gap so far.
    lead: i64,
    least_gap: u64,
    lengths: [u16; 2],
    sections: u8,
}

impl Balancing {
    /// Returns whether there is more to do.
    #[inline(never)] // Kept apart, so that the stack holds the frame of one form at a time.
    pub fn advance(
        &mut self,
        work: &mut Workspace<'_>,
        usage: &mut Usage,
        find: &mut Find,
    ) -> bool {
        let Workspace { problem, dijkstra, best, paths, spare, .. } = work;
        let nodes = problem.numbering.nodes();
        let bytes = MOST_SECTIONS * size_of::<Section>() + 3 * nodes * size_of::<u16>();
        let words = Find::words(problem, bytes);
        let carved = Find::carve(spare, problem, words).filter(|_| best.has_routes);
        let Some((room, mut arena, _)) = carved else { return false };
        usage.peak_words = usage.peak_words.max(words);
        // The pair is copied, since the best may change.
        let sections = arena.take(MOST_SECTIONS);
        let pair = [arena.take(nodes), arena.take(nodes)];
        if self.tries == 0 {
            let [one, other] = [paths.hops(BEST), paths.hops(BEST + 1)];
            for (copy, route) in pair.into_iter().zip([one, other]) {
                copy.iter_mut().zip(route).for_each(|(to, from)| *to = *from);
            }
            self.lengths = [one.len() as u16, other.len() as u16];
            self.sections = find_sections(dijkstra, [one, other], arena.take(nodes), sections);
            self.lead = paths.cost(BEST) as i64 - paths.cost(BEST + 1) as i64;
            self.least_gap = self.lead.unsigned_abs();
            // If so many tries have not hit one value of at most the cost, it is not to be had.
            self.tries = (1 << self.sections).min(8 * best.cost + 1);
            return true;
        }
        dijkstra.steps += nodes as u32;
        if self.try_some(sections, TRIES_A_STEP * nodes as u32) {
            let [one, other] = pair;
            let [first, second] = self.lengths.map(usize::from);
            let pair = [one.first_n(first), other.first_n(second)];
            let sections = sections.first_n(self.sections.into());
            let hops = |route| self.hops_of(route, pair, sections);
            (0..2).all(|route| find.write_path(dijkstra, room, route, hops(route)));
        }
        self.least_gap > 1 && self.tried + 1 < self.tries
    }

    /// Stops at a try that is more even than any before, and returns whether there was one.
    fn try_some(&mut self, sections: &mut [Section], count: u32) -> bool {
        for tried in (self.tried + 1..self.tries).take(count as usize) {
            let Some(turned) = sections.get_mut(tried.trailing_zeros() as usize) else { break };
            turned.lead = -turned.lead;
            self.tried = tried;
            self.lead += 2 * turned.lead;
            if self.lead.unsigned_abs() < self.least_gap {
                self.least_gap = self.lead.unsigned_abs();
                return true;
            }
        }
        false
    }

    /// The hops that `route` has in the current try.
    fn hops_of<'a>(
        &self,
        route: usize,
        pair: [&'a [Hop]; 2],
        sections: &'a [Section],
    ) -> impl Iterator<Item = Hop> + use<'a> {
        let turned = self.tried ^ self.tried >> 1;
        let side_of = move |section: usize| (route + (turned >> section) as usize) % 2;
        let mut section = 0;
        let mut at = 0;
        core::iter::from_fn(move || {
            let side = side_of(section);
            let mut hop = *pair[side].get(usize::from(at))?;
            if let Some(ending) = sections.get(section).filter(|it| it.ends[side] == at) {
                section += 1;
                if side_of(section) != side {
                    hop = ending.across[side];
                    at = ending.ends[1 - side];
                }
            }
            at += 1;
            Some(hop)
        })
    }
}

/// Finds crossovers from the source on, for about a pass, and returns how many.
fn find_sections(
    dijkstra: &mut Dijkstra<'_>,
    pair: [&[Hop]; 2],
    positions: &mut [u16],
    sections: &mut [Section],
) -> u8 {
    let network = dijkstra.network;
    let pass = dijkstra.marks.numbering.elements() as u32;
    let weight = |hop| i64::from(network.weight(hop));
    positions.fill(NONE);
    (0..).zip(pair[1]).for_each(|(at, &hop)| positions.put(network.head(hop), at));
    // Since the latest crossover: what route 0 has paid more, and where route 1 goes on.
    let mut count = 0;
    let mut lead = 0;
    let mut passed = 0;
    for (at, &own) in (0..).zip(pair[0]) {
        let crossover = network.hops_out_of(network.tail(own)).find_map(|(over, side)| {
            let position = Some(positions.at(side.far)).filter(|&it| it >= passed)?;
            let other = *pair[1].get(usize::from(position)).filter(|_| dijkstra.steps < pass)?;
            let (back, _) = network.hops_out_of(network.tail(other)).find(|&(back, side)| {
                dijkstra.steps += 1;
                side.far == network.head(own)
                    && weight(over) + weight(back) == weight(own) + weight(other)
                    && (over != own && back != over)
                    && (dijkstra.is_open(over, DOWN) && dijkstra.is_open(back, DOWN))
            })?;
            Some((position, other, [over, back]))
        });
        lead += weight(own);
        let Some((position, other, across)) = crossover else { continue };
        // Since `over` and `back` add up to `own` and `other`, each of the four weighs one amount for
        // its tail plus one for its head. So `own` less `back` is the lead up to the middle of the
        // crossover, and `back` less `other` is the lead from there on.
        let before = pair[1].get(passed.into()..position.into()).unwrap_or_default();
        lead -= before.iter().map(|&hop| weight(hop)).sum::<i64>() + weight(across[1]);
        if let Some(section) = sections.get_mut(count).filter(|_| lead != 0) {
            *section = Section { lead, ends: [at, position], across };
            count += 1;
        }
        lead = weight(across[1]) - weight(other);
        passed = position + 1;
    }
    dijkstra.steps += (pair[0].len() + pair[1].len()) as u32;
    count as u8
}
