//! The file readers. `FORMAT=topo`, `csv`, `gml`, `graphml`, `json`, `hif` or `halp` fixes
//! the format. `cli/tests/files` has seeds.
#![no_main]

#[path = "../cli/tests/command/survive.rs"]
mod survive;

use twinpath_cli::read::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    survive::survive(
        bytes,
        std::env::var("FORMAT").ok().and_then(|name| Format::from_extension(&name)),
    );
});
