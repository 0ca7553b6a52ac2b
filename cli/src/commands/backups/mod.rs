//! `twinpath backups`: for one router that forwards hop by hop, a backup for every destination.

mod doubts;
mod report;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;
use twinpath::hop_by_hop::{Backups, Next, Request};
use twinpath::{NodeId, Rule};

use super::{json, note_missing_groups, read_network, show_notes, text};
use crate::args::BackupsArguments;
use crate::doubts::Doubt;
use crate::engine::Memory;
use crate::lookup::Lookup;
use crate::read;
use crate::steering::{self, Hop, Steering};
use crate::topology::Topology;
use report::Report;

struct Entry {
    destination: NodeId,
    primary: Hop,
    backup: Option<Backup>,
    is_limited: bool,
    doubts: Vec<Doubt>,
}

struct Backup {
    protects: Rule,
    cost: u32,
    steering: Steering,
}

pub fn run(arguments: &BackupsArguments) -> Result<ExitCode> {
    let input = &arguments.input;
    let in_network = |error| read::in_file(&input.network, error);
    let mut topology = read_network(input)?;
    note_missing_groups(input, &topology, arguments.protect);
    if !input.options.conditions.is_empty() {
        let note =
            "these backups are safe only if the routers too have just the edges that --where keeps";
        show_notes(&input.network, &vec![note.to_owned()]);
    }
    let source = Lookup::new(&topology).find_router(&arguments.from).map_err(in_network)?;
    let mut request = Request::new(source);
    request.protect = arguments.protect;
    request.plain = arguments.plain;
    request.max_segments = arguments.max_segments;

    let mut steps = 0;
    let mut entries = heeding_ties(&mut topology, request, &mut steps).map_err(in_network)?;
    doubts::add(&topology, &mut entries);
    let report = Report { topology: &topology, request, entries, steps };
    let mut out = BufWriter::new(io::stdout().lock());
    if arguments.json {
        json::print(&mut out, &report.to_json())?;
    } else {
        text::print(&mut out, &report.to_text()?)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// A backup over the primary's own interface protects nothing. Such ties become risk groups, which the
/// library gives up where it must. So what it then offers is dropped, or sought again with the ties alone.
fn heeding_ties(topology: &mut Topology, request: Request, steps: &mut u64) -> Result<Vec<Entry>> {
    let asked = request.protect;
    let mut with_ties_alone = topology.clone();
    let has_ties = topology.ties.iter().any(|tie| tie.kind.is_enforced(asked));
    let mut strict = request;
    strict.protect = topology.enforce_ties(asked);
    let mut entries = find(topology, &strict, steps)?;
    if !has_ties {
        return Ok(entries);
    }
    if asked == without_risks(asked) {
        for entry in &mut entries {
            entry.backup.take_if(|it| it.protects == without_risks(it.protects));
            entry.backup.iter_mut().for_each(|it| it.protects = without_risks(it.protects));
        }
        return Ok(entries);
    }
    let mut weaker = request;
    weaker.protect = without_risks(asked);
    for (entry, other) in entries.iter_mut().zip(heeding_ties(&mut with_ties_alone, weaker, steps)?)
    {
        if entry.backup.as_ref().is_none_or(|it| it.protects == without_risks(it.protects)) {
            entry.backup = other.backup;
            entry.is_limited |= other.is_limited;
        }
    }
    Ok(entries)
}

fn without_risks(rule: Rule) -> Rule {
    match rule {
        Rule::Node | Rule::NodeAndRisk => Rule::Node,
        _ => Rule::Link,
    }
}

/// The library's entries, by destination and primary.
fn find(topology: &Topology, request: &Request, steps: &mut u64) -> Result<Vec<Entry>> {
    let explain = |error| steering::explain(error, topology);
    let mut memory = Memory::without_labels(topology);
    let (network, _) = memory.load(topology)?;
    let mut tables = vec![0; Backups::memory_size(network.capacity())];
    let mut backups = Backups::start(&network, request, &mut tables).map_err(explain)?;
    let mut entries = Vec::new();
    while let Next::Entry(entry) = backups.next(u64::MAX).map_err(explain)? {
        entries.push(Entry {
            destination: entry.destination,
            primary: Hop::new(request.source, entry.primary),
            backup: entry.backup.map(|it| Backup {
                protects: it.protects,
                cost: it.cost,
                steering: Steering::new(request.source, it.steering),
            }),
            is_limited: entry.is_limited,
            doubts: Vec::new(),
        });
    }
    *steps += backups.steps();
    entries.sort_by_key(|it| (it.destination, it.primary));
    Ok(entries)
}
