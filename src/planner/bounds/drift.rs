//! How each edge has changed since the bounds were last brought up to date, and what that leaves of a
//! bound under jitter.
//!
//! Under jitter some weights fall and others rise, and no route can have only the worst falls. If each
//! edge used to weigh at most 1 + its *drift* times as much as now, and `worst` is the largest drift,
//! then a route costs at least (its old cost + its *credit*) / (1 + `worst`), where an edge's credit
//! is its weight times (`worst` - drift). One pass gives the least credits.

use crate::memory::{Arena, Checked, nibble};
use crate::network::Capacity;
use crate::query::divide_up;
use crate::shortest::{Dijkstra, INFINITE};

/// How much more an edge used to weigh, in parts of [`Drift::WHOLE`], rounded up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Drift(i8);

impl Drift {
    const WHOLE: u32 = 200;
    /// Sixteen values fit four bits. A greater rise counts as this one.
    pub const LEAST: Self = Self(-5);
    pub const NONE: Self = Self(0);
    /// This much or more. An edge that is new used to weigh infinitely much.
    pub const UNKNOWN: Self = Self(Self::LEAST.0 + 15);

    pub fn between(old: u32, new: u32) -> Self {
        let ratio = match (old, new) {
            (0, _) => 0,
            _ if old / 2 >= new => 2 * Self::WHOLE,
            _ => divide_up(u64::from(old) * u64::from(Self::WHOLE), new.into()) as u32,
        };
        Self::of_parts(ratio as i32 - Self::WHOLE as i32)
    }

    /// What a bound comes to, if this is the worst drift and no route has less than this `credit`.
    pub fn leaves_of(self, bound: u32, credit: u32) -> u32 {
        let credited = u64::from(bound) * u64::from(Self::WHOLE) + u64::from(credit);
        let divisor = Self::WHOLE.saturating_add_signed(self.0.into());
        divide_up(credited, divisor.into()).try_into().unwrap_or(u32::MAX)
    }

    /// Two drifts multiply, which adds less than one part to their sum.
    fn then(self, later: Self) -> Self {
        let one = i32::from(self.0);
        let other = i32::from(later.0);
        match self.max(later) {
            Self::UNKNOWN => Self::UNKNOWN,
            _ => Self::of_parts(one + other + i32::from(one * other > 0)),
        }
    }

    fn of_parts(parts: i32) -> Self {
        Self(parts.max(Self::LEAST.0.into()).min(Self::UNKNOWN.0.into()) as i8)
    }
}

/// Every edge's drift.
pub(super) struct Drifts<'m>(&'m mut [u8]);

impl<'m> Drifts<'m> {
    pub const fn bytes(capacity: Capacity) -> usize {
        capacity.edges.div_ceil(2) as usize
    }

    /// An edge gets its drift when it is added.
    pub fn carve(arena: &mut Arena<'m>, capacity: Capacity) -> Self {
        Self(arena.take(Self::bytes(capacity)))
    }

    pub fn of(&self, edge: u16) -> Drift {
        Drift(nibble::get(self.0.at(edge / 2), edge.into()) as i8 + Drift::LEAST.0)
    }

    pub fn set(&mut self, edge: u16, drift: Drift) {
        let above_least = (drift.0 - Drift::LEAST.0) as u8;
        self.0.put(edge / 2, nibble::put(self.0.at(edge / 2), edge.into(), above_least));
    }

    /// Adds to an edge's drift, and returns the whole.
    pub fn add(&mut self, edge: u16, drift: Drift) -> Drift {
        self.set(edge, self.of(edge).then(drift));
        self.of(edge)
    }

    /// Runs a pass from the source in which each edge weighs its credit.
    pub fn find_credits(&self, dijkstra: &mut Dijkstra<'_>, source: u16, worst: Drift) {
        let network = dijkstra.network;
        dijkstra.run_priced(source, &mut |_, hop, credit| {
            let parts = u32::try_from(worst.0 - self.of(hop.edge()).0).unwrap_or(0);
            let credit = credit + u64::from(network.weight(hop)) * u64::from(parts);
            network.leads_on(hop, source).then_some(credit.min(INFINITE - 1))
        });
    }
}
