//! `twinpath export`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use super::{check_output, read_network, show_notes};
use crate::args::{ExportArguments, Target};
use crate::read::Notes;
use crate::write;

pub fn run(arguments: &ExportArguments) -> Result<ExitCode> {
    let topology = read_network(&arguments.input)?;
    let mut notes = Notes::new();
    let contents = match arguments.to {
        Target::C => write::c::render(topology, &arguments.prefix, &mut notes),
        Target::Topo => write::topo::render(&topology, &mut notes)?,
    };
    show_notes(&arguments.input.network, &notes);
    match &arguments.output {
        Some(path) => {
            check_output(path, &arguments.input)?;
            write::file(path, &contents)?;
        }
        None => io::stdout().write_all(contents.as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}
