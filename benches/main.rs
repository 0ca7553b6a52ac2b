//! The measurements behind `docs/performance.md`: `cargo bench -p twinpath-bench -- --help`.

mod generate;
mod lemon;
mod measure;
mod planning;
mod reports;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

/// Benchmarks twinpath, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "cargo bench -p twinpath-bench --")]
struct Arguments {
    /// Folders of networks, by absolute path; generated networks are used if there are none. A
    /// cases.tsv with the columns network, from, to and disjoint replaces the random queries.
    folders: Vec<PathBuf>,
    /// The tables to print [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Report>,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Report {
    /// Time against LEMON's Suurballe, where that is installed
    Speed,
    /// How often min-max beats min-sum and remove-and-repeat
    Quality,
    /// What one tree saves on routes to every destination
    Reuse,
    /// Memory and time against size, on generated meshes
    Scale,
    /// Labels, memory and cost against epsilon, on generated acyclic networks
    Labels,
    /// Passes until the planner has routed, protected and settled all, on generated meshes
    Planner,
}

fn main() -> Result<()> {
    let Arguments { folders, only, .. } = Arguments::parse();
    let sets = match &folders[..] {
        [] => workload::generated(),
        folders => {
            folders.iter().map(|folder| workload::in_folder(folder)).collect::<Result<_>>()?
        }
    };
    for report in Report::value_variants().iter().filter(|it| only.is_empty() || only.contains(it))
    {
        match report {
            Report::Speed => reports::speed(&sets)?,
            Report::Quality => reports::quality(&sets)?,
            Report::Reuse => reports::reuse(&sets)?,
            Report::Scale => reports::scale()?,
            Report::Labels => reports::labels()?,
            Report::Planner => planning::report()?,
        }
    }
    Ok(())
}
