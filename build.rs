//! Sets `part = "NAME"` for each part of the library that this build has. With the `header` feature,
//! it also generates the C headers into `OUT_DIR`. A test holds those in `include` to them.

use std::env;

/// These are in a build only with the cargo feature of the same name.
const FEATURES: [&str; 3] = ["labels", "sets", "rpl"];
/// Release 0.1 had these with any features, so they can only be taken out.
const BUILT_IN: [&str; 5] = ["hyperarcs", "risks", "sharing", "diagnosis", "objectives"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_size)");
    let parts = choose_parts()?;
    for part in &parts {
        println!("cargo::rustc-cfg=part={part:?}");
    }
    // Small helpers with many callers then stay out of line.
    if matches!(env::var("OPT_LEVEL")?.as_str(), "s" | "z") && !parts.contains(&"labels") {
        println!("cargo::rustc-cfg=for_size");
    }
    #[cfg(feature = "header")]
    generate_headers()?;
    Ok(())
}

fn choose_parts() -> Result<Vec<&'static str>, String> {
    let mut parts = [&FEATURES[..], &BUILT_IN].concat();
    println!("cargo::rustc-check-cfg=cfg(part, values(\"{}\"))", parts.join("\", \""));
    // It is read as this script is compiled, since cargo then also notices a change under `[env]`.
    let left_out: Vec<_> = option_env!("TWINPATH_WITHOUT").unwrap_or("").split(',').collect();
    if let Some(name) = left_out.iter().find(|name| !name.is_empty() && !parts.contains(name)) {
        return Err(format!(
            "there is no part called {name}; TWINPATH_WITHOUT takes {}",
            parts.join(", ")
        ));
    }
    let is_on =
        |part: &str| env::var_os(format!("CARGO_FEATURE_{}", part.to_uppercase())).is_some();
    parts.retain(|part| (BUILT_IN.contains(part) || is_on(part)) && !left_out.contains(part));
    Ok(parts)
}

#[cfg(feature = "header")]
fn generate_headers() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    let out = std::path::PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    for (folder, header) in [("src/ffi", "twinpath.h"), ("src/ffi/rpl", "twinpath_rpl.h")] {
        let mut config = cbindgen::Config::from_file(format!("{folder}/cbindgen.toml"))?;
        config.after_includes = config.after_includes.map(with_version);
        cbindgen::Builder::new()
            .with_config(config)
            .with_src(format!("{folder}/mod.rs"))
            .generate()?
            .write_to_file(out.join(header));
    }
    Ok(())
}

#[cfg(feature = "header")]
fn with_version(template: String) -> String {
    template
        .replace("@MAJOR@", env!("CARGO_PKG_VERSION_MAJOR"))
        .replace("@MINOR@", env!("CARGO_PKG_VERSION_MINOR"))
        .replace("@PATCH@", env!("CARGO_PKG_VERSION_PATCH"))
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
}
