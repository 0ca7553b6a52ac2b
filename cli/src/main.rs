//! The `twinpath` command.

fn main() -> std::process::ExitCode {
    twinpath_cli::run()
}
