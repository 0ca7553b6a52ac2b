//! Geometric buckets (the paper's Algorithm 4): distances in one bucket differ by less than a
//! factor d, where d to the power of the number of merges is 1 + epsilon.

use super::frontier::Open;
use crate::query::Epsilon;

/// The fixed-point logarithm has this many bits after the point.
const FRACTION: u32 = 26;

#[derive(Clone, Copy, Default)]
pub(super) struct Buckets {
    /// A bucket's width on the scale of [`logarithm`]. At 0, each distance is its own bucket.
    width: u32,
}

impl Buckets {
    /// The only floating point in the library. Rounding cannot make an answer wrong, since the
    /// status rests on the labels' own lower bound, but a ratio rounded up could leave it unproven.
    pub fn new(epsilon: Epsilon, merges: u32) -> Self {
        const SCALE_ROUNDED_DOWN: f32 = (1 << FRACTION) as f32 * 0.999;
        let log_ratio = libm::log1pf(epsilon.ppm() as f32 * 1e-6) * SCALE_ROUNDED_DOWN;
        // The logarithm drops the low bits of a large distance, which is worth one unit.
        Self { width: (log_ratio as u32).checked_div(merges).unwrap_or(0).saturating_sub(1) }
    }

    /// Buckets that no longer promise epsilon, for when the store cannot hold those that do.
    pub fn coarser(self) -> Self {
        Self { width: self.width.saturating_mul(8).max(1 << (FRACTION - 14)) }
    }

    /// Whether `one` is nowhere in a later bucket than `other`, a label of the same state.
    pub fn covers(self, one: &[Open], other: &[Open]) -> bool {
        one.iter()
            .zip(other)
            .all(|(a, b)| a.distance <= b.distance || self.of(a.distance) == self.of(b.distance))
    }

    fn of(self, distance: u32) -> u32 {
        match (distance, self.width) {
            (0, _) | (_, 0) => distance,
            (_, width) => logarithm(distance) / width + 1,
        }
    }
}

/// The base-2 logarithm, with a straight line between powers of two. It rises at least as fast as
/// the natural logarithm, so a step of ln d on it spans a factor of at most d.
fn logarithm(value: u32) -> u32 {
    let zeros = value.leading_zeros();
    let fraction = (value << zeros << 1) >> (u32::BITS - FRACTION);
    (u32::BITS - 1 - zeros) << FRACTION | fraction
}

#[cfg(test)]
mod tests {
    use super::{Buckets, Epsilon};

    /// The last distance in the bucket of `first`.
    fn end_of_bucket(buckets: Buckets, first: u32) -> u32 {
        let mut low = first;
        let mut high = u32::MAX;
        while low < high {
            let middle = high - (high - low) / 2;
            if buckets.of(middle) == buckets.of(first) { low = middle } else { high = middle - 1 }
        }
        low
    }

    #[test]
    fn buckets_are_never_wider_than_the_ratio_nor_much_narrower() {
        for (ppm, merges) in [(10_000, 7), (100_000, 100), (1_000_000, 3), (u32::MAX, 2)] {
            let buckets = Buckets::new(Epsilon::from_ppm(ppm), merges);
            let ratio = libm::pow(1.0 + f64::from(ppm) / 1e6, 1.0 / f64::from(merges));
            let mut next = Some(1);
            let mut count = 0.0;
            while let Some(first) = next {
                let last = end_of_bucket(buckets, first);
                assert!(f64::from(last) <= f64::from(first) * ratio, "{first}..={last}");
                next = last.checked_add(1);
                count += 1.0;
            }
            assert!(count <= 33.0 / libm::log(ratio) + 1.0, "{count} buckets");
        }
    }

    #[test]
    fn coarsening_widens_even_exact_buckets() {
        const FAR: u32 = 1 << 30;
        let mut buckets = Buckets::new(Epsilon::EXACT, 9);
        for span in [FAR >> 14, FAR >> 11, FAR >> 8] {
            buckets = buckets.coarser();
            assert_eq!(end_of_bucket(buckets, FAR), FAR + span - 1);
        }
    }

    #[test]
    fn zero_has_a_bucket_of_its_own_and_so_has_every_distance_when_exact() {
        assert_eq!(end_of_bucket(Buckets::new(Epsilon::from_ppm(u32::MAX), 1), 0), 0);
        assert_eq!(end_of_bucket(Buckets::new(Epsilon::EXACT, 9), 4_000_000_000), 4_000_000_000);
    }
}
