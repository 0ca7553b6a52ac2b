//! Sequences of C calls; see `tests/c/calls.c`.
#![no_main]

use twinpath as _;

unsafe extern "C" {
    fn run_calls(bytes: *const u8, count: usize);
}

// SAFETY: the pointer and the count are those of a slice.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe { run_calls(bytes.as_ptr(), bytes.len()) });
