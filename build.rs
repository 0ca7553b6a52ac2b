//! With the `header` feature, generates the C headers into `OUT_DIR`. A test holds those in
//! `include` to them. It also sets `for_size` in a build that is optimised for size and does
//! without labels. Small helpers with many callers then stay out of line.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_size)");
    let has_labels = std::env::var_os("CARGO_FEATURE_LABELS").is_some();
    if matches!(std::env::var("OPT_LEVEL")?.as_str(), "s" | "z") && !has_labels {
        println!("cargo::rustc-cfg=for_size");
    }
    #[cfg(feature = "header")]
    generate_headers()?;
    Ok(())
}

#[cfg(feature = "header")]
fn generate_headers() -> Result<(), Box<dyn std::error::Error>> {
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
