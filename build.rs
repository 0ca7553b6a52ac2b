//! Generates the C header into `OUT_DIR`. A test holds `include/twinpath.h` to it.

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    let header = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("no OUT_DIR")?).join("twinpath.h");
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("src/ffi/cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(header);
    Ok(())
}
