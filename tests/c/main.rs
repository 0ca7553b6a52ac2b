//! The C interface, tested by C programs.

mod compile;

use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HEADER: &str = include_str!("../../include/twinpath.h");

fn run(source: &str) -> String {
    compile::run_c(Path::new(ROOT), &Path::new(ROOT).join(source))
}

#[test]
fn the_committed_header_is_current() {
    let generated = concat!(env!("OUT_DIR"), "/twinpath.h");
    assert!(HEADER == std::fs::read_to_string(generated).unwrap(), "run: cp {generated} include/");
}

#[test]
fn the_released_interface_is_unchanged() {
    run("tests/c/abi.c");
}

#[test]
fn the_snapshot_and_the_tour_cover_the_whole_header() {
    let code = HEADER.lines().filter(|line| !line.trim_start().starts_with("//"));
    for line in code.filter(|line| !line.starts_with(' ') && !line.starts_with("typedef")) {
        let words: Vec<_> = line.split([' ', '*', '(']).collect();
        if let ["#define", constant, _] = words[..] {
            assert!(include_str!("abi.c").contains(constant), "{constant} is not in abi.c");
        } else if let Some(function) =
            words.iter().find(|word| word.starts_with("tp_") && line.contains(&format!("{word}(")))
        {
            assert!(
                include_str!("abi.c").contains(&format!(" {function};")),
                "{function} is not in abi.c"
            );
            let tour = include_str!("../../c_examples/firmware/tour.c");
            assert!(tour.contains(&format!("{function}(")), "{function} is not in tour.c");
        }
    }
}

#[test]
fn each_function_keeps_the_promises_of_the_header() {
    run("tests/c/interface.c");
}

#[test]
fn no_sequence_of_calls_does_harm() {
    assert!(run("tests/c/calls.c").ends_with("answers verified\n"));
}

#[test]
fn the_program_in_the_readme_is_the_first_example_and_works() {
    assert!(include_str!("../../README.md").contains(include_str!("../../c_examples/first.c")));
    assert_eq!(
        run("c_examples/first.c"),
        "optimal: cost 6 via node 2\noptimal: cost 6 via node 1\n"
    );
}

#[test]
fn the_c_in_the_firmware_guide_compiles() {
    let blocks = include_str!("../../docs/firmware.md").split("```c\n").skip(1);
    let code: Vec<_> = blocks.map(|block| block.split("```").next().unwrap()).collect();
    assert_eq!(code.len(), 3);
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("guide.c");
    std::fs::write(&source, code.concat() + "int main(void) { return 0; }\n").unwrap();
    compile::run_c(Path::new(ROOT), &source);
}

#[test]
fn the_examples_show_what_they_claim() {
    assert!(run("c_examples/mesh.c").contains("border to m57: optimal, cost 1881"));
    let hyperarc = run("c_examples/hyperarc.c");
    assert!(
        hyperarc.contains("7: trigger radar brake") && hyperarc.contains("9: trigger lidar brake")
    );
}

#[test]
fn the_router_examples_in_c_and_rust_agree() {
    let in_c = run("c_examples/router.c");
    assert!(
        in_c.contains("at first   :  1 via 1 (10)") && in_c.contains("failed over:  1 via 2 (17)")
    );
    let build = ["build", "--quiet", "--workspace", "--example", "router"];
    compile::output_of(Command::new(env!("CARGO")).current_dir(ROOT).args(build));
    let in_rust = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../debug/examples/router");
    assert_eq!(compile::output_of(&mut Command::new(in_rust)), in_c);
}
