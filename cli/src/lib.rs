//! The inside of the `twinpath` command. The benchmark and the fuzz targets use it too; it is not
//! an interface for other programs, and may change in any release.
//!
//! A file is [`read`] into a [`topology`], whose [`reduction`] the [`engine`] hands to the library.
//! The commands put those together, and `write` turns the results into other files.
#![doc(hidden)]
#![allow(missing_docs)]

mod args;
mod commands;
pub mod doubts;
pub mod engine;
pub mod found;
mod limits;
mod lookup;
mod missing;
pub mod read;
pub mod reduction;
mod rules;
mod steering;
mod terminal;
pub mod ties;
pub mod topology;
pub mod write;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::Parser;

pub use args::rule_named;
use args::{Arguments, Command};

pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Route(arguments) => commands::route::run(&arguments),
        Command::Backups(arguments) => commands::backups::run(&arguments),
        Command::Audit(arguments) => commands::audit::run(&arguments),
        Command::Replay(arguments) => commands::replay::run(&arguments),
        Command::Export(arguments) => commands::export::run(&arguments),
    };
    outcome.unwrap_or_else(|error| {
        // A reader such as `head` has seen all that it wants.
        if error.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        terminal::warn("error", &format!("{error:#}"));
        ExitCode::from(2)
    })
}
