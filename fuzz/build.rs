//! Compiles the C driver that the `calls` target shares with the seeded test.

fn main() {
    println!("cargo::rerun-if-changed=../tests/c");
    cc::Build::new()
        .file("../tests/c/calls.c")
        .include("../include")
        .define("FUZZING", None)
        .warnings_into_errors(true)
        .compile("calls");
}
