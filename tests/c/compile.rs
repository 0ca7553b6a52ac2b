//! Builds C programs against the real `no_std` archive. The command's tests use this too.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Compiles `source`, runs it and returns what it printed. `root` is the library's folder.
/// If `TWINPATH_C_RUNNER` is set, as to `valgrind --error-exitcode=1`, the program runs under it.
pub fn run_c(root: &Path, source: &Path) -> String {
    static ARCHIVE: OnceLock<String> = OnceLock::new();
    let scratch = PathBuf::from(env!("CARGO_TARGET_TMPDIR"));
    let archive = ARCHIVE.get_or_init(|| {
        output_of(
            Command::new("sh")
                .arg(root.join("tools/build-archive"))
                .arg("--out")
                .arg(&scratch)
                .arg("host"),
        )
    });
    let program = scratch.join(source.file_stem().unwrap());
    let mut compiler = Command::new(std::env::var("CC").unwrap_or("cc".to_owned()));
    compiler
        .args(["-std=c99", "-pedantic", "-g", "-Wall", "-Wextra", "-Werror", "-I"])
        .arg(root.join("include"));
    output_of(compiler.arg(source).arg(archive.trim_end()).arg("-o").arg(&program));

    let runner = std::env::var("TWINPATH_C_RUNNER").unwrap_or_default();
    output_of(Command::new("env").args(runner.split_whitespace()).arg(&program))
}
