//! `twinpath backups`: for one router that forwards hop by hop, a backup for every destination.

mod doubts;
mod report;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use itertools::Itertools;
use twinpath::hop_by_hop::{Backups, Next, Request};
use twinpath::{Error, NodeId, Rule};

use super::{caveats, json, note_missing_groups, read_network, show_notes, text};
use crate::args::BackupsArguments;
use crate::doubts::Doubt;
use crate::engine::Memory;
use crate::lookup::Lookup;
use crate::read;
use crate::rules::{with_risks, without_risks};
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
    topology.caveats = caveats::of_backups(&topology, arguments.protect);
    ensure!(!topology.has_hyperarcs(), in_network(Error::HopByHopOnHyperarcs.into()));
    topology.charge_edges().map_err(in_network)?;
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
        text::print(&mut out, &report.to_text(arguments.all_doubts)?)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// A backup over the primary's own interface or radio protects nothing. Such ties become risk groups, but
/// the library gives those up where it must. So an entry takes the first backup that has not, from a run
/// with the file's groups too and one with the ties alone, and then from the same for plain backups.
fn heeding_ties(topology: &mut Topology, asked: Request, steps: &mut u64) -> Result<Vec<Entry>> {
    let strict = with_risks(asked.protect);
    let has_ties = topology.ties.iter().any(|tie| tie.kind.is_enforced(strict));
    let mut ties_alone = topology.clone();
    ties_alone.set_groups_aside();
    ties_alone.enforce_ties(strict);
    topology.enforce_ties(strict);
    if !has_ties {
        return find(topology, &asked, steps);
    }
    let networks = [(&*topology, true), (&ties_alone, false)];
    let networks = networks.into_iter().filter(|it| !it.1 || strict == asked.protect);
    let modes = [asked.plain, asked.plain || asked.max_segments.is_some()].into_iter().dedup();
    let mut best = BTreeMap::<_, Entry>::new();
    for (plain, (network, has_groups)) in modes.cartesian_product(networks) {
        let mut request = asked;
        request.protect = strict;
        request.plain = plain;
        for mut entry in find(network, &request, steps)? {
            entry.backup.take_if(|it| it.protects != with_risks(it.protects));
            if let Some(backup) = entry.backup.as_mut().filter(|_| !has_groups) {
                backup.protects = without_risks(backup.protects);
            }
            let key = (entry.destination, entry.primary);
            if best.get(&key).is_none_or(|earlier| earlier.backup.is_none()) {
                entry.is_limited |= best.get(&key).is_some_and(|earlier| earlier.is_limited);
                best.insert(key, entry);
            }
        }
    }
    Ok(best.into_values().collect())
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
