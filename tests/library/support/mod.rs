//! A plain model of a network, random instances of it, and a judge that enumerates its routes.

pub mod judge;
pub mod model;
pub mod random;

pub use judge::{Outcome, Truth};
pub use model::{Model, ModelEdge};

/// Runs `test` with `count` seeds, times `TWINPATH_TEST_SCALE` if that is set. Returns how many.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut fastrand::Rng)) -> u64 {
    struct Report(u64);
    impl Drop for Report {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with seed {}", self.0);
            }
        }
    }
    let scale = std::env::var("TWINPATH_TEST_SCALE").map_or(1.0, |it| it.parse().unwrap());
    let count = (count as f64 * scale).ceil() as u64;
    for seed in 0..count {
        let _report = Report(seed);
        test(&mut fastrand::Rng::with_seed(seed));
    }
    count
}
