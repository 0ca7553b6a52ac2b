//! The `twinpath` command, run as a user would.

mod audit;
mod cables;
mod caveats;
#[path = "../../../tests/c/compile.rs"]
mod compile;
mod doubts;
mod export;
mod files;
mod hop_by_hop;
mod hypergraphs;
mod media;
mod node_weights;
mod ordinary;
mod pictures;
mod replay;
mod route;
mod routers;
mod sets;
mod slips;
mod spellings;
mod survive;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// How many random cases a test tries. `TWINPATH_TEST_SCALE` multiplies that.
fn scaled(cases: usize) -> usize {
    let scale = std::env::var("TWINPATH_TEST_SCALE").map_or(1.0, |it| it.parse().unwrap());
    (cases as f64 * scale).ceil() as usize
}

/// A folder in which to run the command. It starts with the samples and the test files.
struct Desk(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for folder in ["samples", "tests/files"] {
            for file in
                std::fs::read_dir(format!("{ROOT}/cli/{folder}")).unwrap().map(Result::unwrap)
            {
                std::fs::copy(file.path(), desk.0.path().join(file.file_name())).unwrap();
            }
        }
        desk
    }

    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write(name, contents);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, words: &str) -> Run {
        self.run_with_input(words, "")
    }

    fn run_with_input(&self, words: &str, input: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_twinpath"));
        command.current_dir(self.0.path()).args(words.split(' '));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    fn json(&self, words: &str) -> Value {
        let run = self.run(&format!("{words} --json"));
        serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{words}: {}", run.err))
    }

    #[track_caller]
    fn assert_refused(&self, words: &str, message: &str) {
        let run = self.run(words);
        assert!(
            run.code == 2 && run.out.is_empty() && run.err.contains(message),
            "{words}: {}{}",
            run.out,
            run.err
        );
    }
}
