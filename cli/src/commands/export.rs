//! `twinpath export`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::{check_output, read_network, show_notes};
use crate::args::{ExportArguments, Target};
use crate::lookup::Lookup;
use crate::read::{self, Notes};
use crate::write;

pub fn run(arguments: &ExportArguments) -> Result<ExitCode> {
    let topology = read_network(&arguments.input)?;
    let mut notes = Notes::new();
    let in_network = |error| read::in_file(&arguments.input.network, error);
    let names = arguments.from.iter().chain(&arguments.from_all);
    let sources = Lookup::new(&topology).find_all(names).map_err(in_network)?;
    let contents = match arguments.to {
        Target::C => write::c::render(topology, &sources, &arguments.prefix, &mut notes)
            .map_err(in_network)?,
        Target::Topo => {
            ensure!(sources.is_empty(), "a .topo file has no sources: name them only with --to c");
            write::topo::render(&topology, &mut notes)?
        }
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
