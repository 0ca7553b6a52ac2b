//! With the `header` feature, generates the C headers into `OUT_DIR`. A test holds those in
//! `include` to them.

#[cfg(feature = "header")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    let out = std::path::PathBuf::from(std::env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    for (folder, header) in [("src/ffi", "twinpath.h"), ("src/ffi/rpl", "twinpath_rpl.h")] {
        cbindgen::Builder::new()
            .with_config(cbindgen::Config::from_file(format!("{folder}/cbindgen.toml"))?)
            .with_src(format!("{folder}/mod.rs"))
            .generate()?
            .write_to_file(out.join(header));
    }
    Ok(())
}

#[cfg(not(feature = "header"))]
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
