//! The C interface, tested by C programs.

mod compile;

use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HEADERS: [(&str, &str); 2] = [
    ("twinpath.h", include_str!("../../include/twinpath.h")),
    ("twinpath_rpl.h", include_str!("../../include/twinpath_rpl.h")),
];

fn run(source: &str) -> String {
    compile::run_c(Path::new(ROOT), &Path::new(ROOT).join(source))
}

fn run_rust_example(name: &str) -> String {
    let build = ["build", "--quiet", "--workspace", "--example", name];
    compile::output_of(Command::new(env!("CARGO")).current_dir(ROOT).args(build));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../debug/examples").join(name);
    compile::output_of(&mut Command::new(program))
}

#[test]
fn the_committed_headers_are_current() {
    for (name, header) in HEADERS {
        let generated = format!("{}/{name}", env!("OUT_DIR"));
        assert!(
            header == std::fs::read_to_string(&generated).unwrap(),
            "run: cp {generated} include/"
        );
    }
}

#[test]
fn the_released_interface_is_unchanged() {
    run("tests/c/abi.c");
}

#[test]
fn the_snapshot_the_tour_and_the_fuzzer_cover_the_whole_header() {
    let code = HEADERS
        .iter()
        .flat_map(|it| it.1.lines())
        .filter(|line| !line.starts_with("//") && !line.starts_with("static inline"));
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
            let tour = concat!(
                include_str!("../../c_examples/firmware/tour.c"),
                include_str!("../../c_examples/firmware/tour_planner.h")
            );
            let fuzzer = concat!(
                include_str!("calls.c"),
                include_str!("hop_by_hop_calls.h"),
                include_str!("on_demand_calls.h"),
                include_str!("planner_calls.h"),
                include_str!("fuzzing.h")
            );
            for (name, code) in [("tour", tour), ("fuzzer", fuzzer)] {
                // The table's two calls with a kind are made through their safer forms.
                let is_called =
                    ["(", "_edge("].iter().any(|it| code.contains(&format!("{function}{it}")));
                assert!(is_called, "{function} is not in the {name}");
            }
        }
    }
}

#[test]
fn each_function_keeps_the_promises_of_the_header() {
    run("tests/c/interface.c");
}

#[test]
fn the_size_macros_are_exact_and_the_traps_have_ways_round() {
    run("tests/c/sizes_and_traps.c");
}

#[test]
fn a_backup_on_demand_keeps_the_promises_of_the_header() {
    run("tests/c/on_demand_promises.c");
}

#[test]
fn segments_and_backups_keep_the_promises_of_the_header() {
    run("tests/c/hop_by_hop_promises.c");
}

#[test]
fn the_program_on_the_hop_by_hop_page_is_the_example_and_prints_what_the_page_shows() {
    let page = include_str!("../../docs/hop-by-hop.md");
    assert!(page.contains(include_str!("../../c_examples/backups.c")));
    assert!(page.contains(&format!("```text\n{}```", run("c_examples/backups.c"))));
}

#[test]
fn no_sequence_of_calls_does_harm() {
    assert!(run("tests/c/calls.c").ends_with("answers verified\n"));
}

#[test]
fn the_first_program_fails_over() {
    assert_eq!(run("c_examples/first.c"), "to 3 via 1\nafter a failure, via 2\n");
}

#[test]
fn the_c_in_the_guides_compiles_and_the_recipes_work() {
    let guides = concat!(
        include_str!("../../docs/firmware.md"),
        include_str!("../../docs/building.md"),
        include_str!("../../docs/on-demand.md"),
        include_str!("../../docs/recipes.md")
    );
    let blocks = guides.split("```c\n").skip(1);
    let code: Vec<_> = blocks.map(|block| block.split("```").next().unwrap()).collect();
    assert_eq!(code.len(), 13);
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("guide.c");
    std::fs::write(&source, format!("{}#include \"{ROOT}/tests/c/recipes.c\"\n", code.concat()))
        .unwrap();
    compile::run_c(Path::new(ROOT), &source);
}

#[test]
fn the_examples_show_what_they_claim() {
    assert!(run("c_examples/mesh.c").contains("border to m57: optimal, cost 1881"));
    assert_eq!(
        run("c_examples/pair.c"),
        "optimal: cost 6 via node 1\noptimal: cost 6 via node 2\n"
    );
    let hyperarc = run("c_examples/hyperarc.c");
    assert!(
        hyperarc.contains("7: trigger radar brake") && hyperarc.contains("9: trigger lidar brake")
    );
}

#[test]
fn the_router_examples_in_c_and_rust_agree() {
    let in_c = run("c_examples/router.c");
    assert!(in_c.contains("at first   :  1 via 1*") && in_c.contains("failed over:  1 via 2 "));
    assert_eq!(run_rust_example("router"), in_c);
}

#[test]
fn the_examples_of_a_backup_on_demand_in_c_and_rust_agree_and_the_readme_shows_the_first() {
    let readme = include_str!("../../README.md");
    let in_c = run("c_examples/on_demand.c");
    assert_eq!(in_c, "optimal, by a2 b9 d4\n");
    assert_eq!(run_rust_example("on_demand"), in_c);
    assert!(readme.contains(include_str!("../../c_examples/on_demand.c")));
    assert!(readme.contains(&format!("```text\n{in_c}```")));
}
