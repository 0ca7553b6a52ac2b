//! Timing, and summaries of many figures.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Nanoseconds a call: the best of three batches of about a millisecond. `lemon.cpp` does the same.
pub fn nanos<R>(mut action: impl FnMut() -> R) -> f64 {
    let mut batch = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(action())));
        start.elapsed().as_nanos() as f64 / f64::from(calls)
    };
    let once = batch(1);
    if once > Duration::from_millis(500).as_nanos() as f64 {
        return once;
    }
    let calls = (1e6 / once.max(100.0)) as u32 + 1;
    (0..3).map(|_| batch(calls)).fold(f64::MAX, f64::min)
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
