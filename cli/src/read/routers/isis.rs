//! The text of FRR's `show isis database detail`.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Context, Result, ensure};

use super::attach;
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry};
use crate::read::{Line, Notes, Options, choose_graph};

/// A link with this metric is kept out of the shortest-path search (RFC 5305).
const UNUSABLE: &str = "16777215";
const SHORT_NAMES: [(&str, &str); 5] = [
    ("Administrative Group", "color"),
    ("Maximum Bandwidth", "bandwidth"),
    ("Traffic Engineering Metric", "te-metric"),
    ("Normal Average Link Delay", "delay"),
    ("Shared Risk Link Group", "srlg"),
];
const LOCAL: &str = "Local Interface IP Address(es)";
const REMOTE: &str = "Remote Interface IP Address(es)";

/// A router with all its fragments, and the LANs for which it speaks.
#[derive(Default)]
struct System<'a> {
    /// As the list of packets has it: a system id, or the start of the host name.
    listed_as: &'a str,
    name: &'a str,
    /// Without its first fragment, the others do not count.
    is_alive: bool,
    is_overloaded: bool,
    neighbours: Vec<Neighbour<'a>>,
}

struct Neighbour<'a> {
    /// `00` for the router itself, or else one of its LANs.
    circuit: &'a str,
    /// The neighbour's system id and circuit.
    to: (&'a str, &'a str),
    is_wide: bool,
    attributes: Attributes,
}

pub fn parse(text: &str, options: &Options, notes: &mut Notes) -> Result<Document> {
    // Levels repeat the same cables, so joining them would show spares that are not there.
    let mut systems = choose_graph(databases(text)?, options)?;
    for system in &mut systems {
        let has_wide = system.neighbours.iter().any(|it| it.is_wide);
        system.neighbours.retain(|it| it.is_wide == has_wide);
    }
    let by_id = identify(text, &systems)?;
    let alive = |id| by_id.get(id).map(|&at| &systems[at]).filter(|it| it.is_alive);
    let lan_members: HashSet<_> = systems
        .iter()
        .flat_map(|system| {
            system
                .neighbours
                .iter()
                .filter_map(|it| Some((system.name, it.circuit, alive(it.to.0)?.name)))
        })
        .collect();

    let mut document = Document::default();
    for system in systems.iter().filter(|it| it.is_alive) {
        document.add_node(
            system.name,
            Attributes::default().with("no-transit", &system.is_overloaded.to_string()),
        )?;
    }
    for system in systems.iter().filter(|it| it.is_alive) {
        for Neighbour { to: (id, circuit), attributes, .. } in
            system.neighbours.iter().filter(|it| it.circuit == "00")
        {
            let (Some(other), is_closed) =
                (alive(id), attributes.get(&["metric"]) == Some(UNUSABLE))
            else {
                notes.push(format!(
                    "left out the link from {} to {id}, which has no packet in force",
                    system.name
                ));
                continue;
            };
            if *circuit == "00" {
                let ends = [LOCAL, REMOTE].map(|it| attributes.get(&[it]));
                let cable = Some(format!("{:?}", BTreeSet::from(ends)));
                let entry = Entry::arc(system.name, other.name, attributes.clone());
                document.add_entry(Entry { cable, is_closed, needs_confirming: true, ..entry })?;
            } else if !is_closed && lan_members.contains(&(other.name, circuit, system.name)) {
                attach(
                    &mut document,
                    system.name,
                    &format!("{}.{circuit}", other.name),
                    attributes.clone(),
                )?;
            }
        }
    }
    Ok(document)
}

/// The systems of each level of each area, with the names that choose it.
fn databases(text: &str) -> Result<Vec<(Vec<String>, Vec<System<'_>>)>> {
    let (mut databases, mut area) = (Vec::<(_, Vec<System<'_>>)>::new(), "");
    // The circuit whose packet is being read, unless that is purged.
    let (mut circuit, mut is_in_neighbour) = (None, false);
    for (index, line) in text.lines().enumerate() {
        let words: Vec<_> = line.split_whitespace().collect();
        match words[..] {
            ["Area", name] => area = name.trim_end_matches(':'),
            ["IS-IS", level, "link-state", ..] => {
                databases.push((vec![level.to_lowercase(), area.to_owned()], vec![]))
            }
            _ => {}
        }
        let Some((_, systems)) = databases.last_mut() else { continue };
        if let [id, .., holdtime, bits] = words[..]
            && bits.len() == 5
            && bits.matches('/').count() == 2
            && !line.starts_with(' ')
        {
            let (listed_as, rest) =
                id.rsplit_once('.').context("not an LSP ID").context(Line(index + 1))?;
            let is_in_force = holdtime.parse::<u32>().is_ok_and(|it| it > 0);
            if rest == "00-00" || systems.last().is_none_or(|it| it.listed_as != listed_as) {
                let (is_alive, is_overloaded) =
                    (is_in_force && rest == "00-00", bits.ends_with('1'));
                systems.push(System {
                    listed_as,
                    name: listed_as,
                    is_alive,
                    is_overloaded,
                    ..System::default()
                });
            }
            (circuit, is_in_neighbour) = (rest.split('-').next().filter(|_| is_in_force), false);
        } else if let (Some(circuit), Some(system), Some((name, value))) =
            (circuit, systems.last_mut(), line.trim().split_once(": "))
        {
            is_in_neighbour &= line.starts_with("    ");
            is_in_neighbour |= read_field(system, circuit, name, value, is_in_neighbour)
                .context(Line(index + 1))?;
        }
    }
    databases.retain(|(_, systems)| !systems.is_empty());
    Ok(databases)
}

/// Returns whether the field starts a neighbour.
fn read_field<'a>(
    system: &mut System<'a>,
    circuit: &'a str,
    name: &str,
    value: &'a str,
    is_in_neighbour: bool,
) -> Result<bool> {
    let first = value.split_whitespace().next().unwrap_or_default();
    match (name, system.neighbours.last_mut()) {
        ("Hostname", _) => system.name = first,
        ("Extended Reachability" | "IS Reachability", _) => {
            let metric = value.split_once("(Metric: ").and_then(|it| it.1.split_once(')'));
            let (to, (metric, _)) = first
                .rsplit_once('.')
                .zip(metric)
                .context("expected a neighbour and its metric")?;
            let attributes = Attributes::default().with("metric", metric);
            system.neighbours.push(Neighbour {
                circuit,
                to,
                is_wide: name.starts_with("Ext"),
                attributes,
            });
            return Ok(true);
        }
        (_, Some(neighbour)) if is_in_neighbour => {
            let short = SHORT_NAMES.iter().find(|it| it.0 == name).map_or(name, |it| it.1);
            neighbour.attributes.add(short, if short == "srlg" { value } else { first });
        }
        _ => {}
    }
    Ok(false)
}

/// Packets are listed by host name, but neighbours by system id. This finds each id's system.
fn identify<'a>(text: &'a str, systems: &[System<'a>]) -> Result<HashMap<&'a str, usize>> {
    let is_id = |word: &str| {
        word.len() == 14
            && word.split('.').all(|it| it.len() == 4 && u16::from_str_radix(it, 16).is_ok())
    };
    let neighbours = || {
        systems
            .iter()
            .enumerate()
            .flat_map(|(at, system)| system.neighbours.iter().map(move |it| (at, it)))
    };
    let by_name: HashMap<_, _> = systems.iter().enumerate().map(|(at, it)| (it.name, at)).collect();
    let by_address: HashMap<_, _> =
        neighbours().filter_map(|(at, it)| Some((it.attributes.get(&[LOCAL])?, at))).collect();

    let mut known = HashMap::new();
    for (_, it) in neighbours().filter(|(_, it)| it.to.1 == "00") {
        known.extend(
            it.attributes
                .get(&[REMOTE])
                .and_then(|address| Some((it.to.0, *by_address.get(address)?))),
        );
    }
    // The lines of `show isis hostname` end with an id and its name.
    for line in text.lines() {
        if let [.., id, name] = line.split_whitespace().collect::<Vec<_>>()[..]
            && is_id(id)
        {
            known.extend(by_name.get(name).map(|&at| (id, at)));
        }
    }
    known.extend(
        systems
            .iter()
            .enumerate()
            .filter(|(_, it)| is_id(it.listed_as))
            .map(|(at, it)| (it.listed_as, at)),
    );

    let found: HashSet<_> = known.values().copied().collect();
    let nameless: Vec<_> = (0..systems.len())
        .filter(|at| !found.contains(at) && !systems[*at].neighbours.is_empty())
        .collect();
    if nameless.is_empty() {
        return Ok(known);
    }
    // Packets are listed in the order of their ids. That is believed if every link then has two ends.
    let ids: BTreeSet<_> =
        neighbours().map(|(_, it)| it.to.0).filter(|id| !known.contains_key(id)).collect();
    let fits = ids.len() == nameless.len();
    known.extend(ids.into_iter().zip(nameless));
    let links: HashSet<_> = neighbours()
        .map(|(at, it)| ((Some(at), it.circuit), (known.get(it.to.0).copied(), it.to.1)))
        .collect();
    ensure!(
        fits && links.iter().all(|&(from, to)| links.contains(&(to, from))),
        "cannot tell which host has which system id: append the output of \"show isis hostname\""
    );
    Ok(known)
}
