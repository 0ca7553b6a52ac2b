//! FRR's `show isis database detail`: one topology of one level, as a document.

mod database;
mod identity;

use std::collections::HashSet;
use std::net::Ipv4Addr;

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::attach;
use super::halves::{self, Half, Likeness};
use crate::read::attributes::Attributes;
use crate::read::document::{Document, Entry};
use crate::read::{Notes, Options, choose_graph};
use crate::terminal::quoted;
use database::{Neighbour, OWN, STANDARD, System};
use identity::Ids;

/// A link with this metric is kept out of the shortest-path search (RFC 5305).
const UNUSABLE: &str = "16777215";
/// What can name the two ends of a link.
const LOCAL: [&str; 3] =
    ["Local Interface IP Address(es)", "Local Interface IPv6 Address(es)", "Link Local ID"];
const REMOTE: [&str; 3] =
    ["Remote Interface IP Address(es)", "Remote Interface IPv6 Address(es)", "Link Remote ID"];
const BY_ID: usize = 2;

pub fn parse(text: &str, options: &Options, notes: &mut Notes) -> Result<Document> {
    let (mut systems, topology) = choose(text, options, notes)?;
    let ids = identity::identify(text, &systems, notes)?;
    systems.iter_mut().for_each(|system| keep_links_of(topology, system));
    let names = names(&systems, &ids);
    let alive = |id| ids.get(id).copied().filter(|&at| systems[at].is_alive);
    let routers = || systems.iter().enumerate().filter(|(_, system)| system.is_alive);
    let links =
        || routers().flat_map(|(at, system)| system.neighbours.iter().map(move |it| (at, it)));
    // A LAN's packet lists its members.
    let members: HashSet<_> =
        links().filter_map(|(at, it)| Some((at, it.circuit, alive(it.to.0)?))).collect();

    let mut document = Document::default();
    let mut halves = Vec::new();
    for (at, system) in routers() {
        let is_overloaded = system.overloads.contains(&topology).to_string();
        let label = if names[at] == system.name { "" } else { system.name };
        document.add_node(
            &names[at],
            [("no-transit", &*is_overloaded), ("label", label)].into_iter().collect(),
        )?;
    }
    for (at, link @ Neighbour { to: (id, circuit), attributes, .. }) in
        links().filter(|it| it.1.circuit == OWN)
    {
        let Some(other) = alive(id) else {
            notes.push(format!(
                "left out the link from {} to {id}, which has no packet in force",
                names[at]
            ));
            continue;
        };
        let is_closed = attributes.get(&["metric"]) == Some(UNUSABLE);
        let arc_to = |to: &str| Entry {
            is_closed,
            ..Entry::arc(&names[at], to, with_risks(link, &systems[at]))
        };
        if *circuit == OWN {
            halves.push(Half {
                entry: document.entries.len(),
                area: String::new(),
                evidence: attributes,
            });
            document.add_entry(arc_to(&names[other]))?;
        } else if members.contains(&(other, circuit, at)) {
            attach(&mut document, arc_to(&format!("{}.{circuit}", names[other])))?;
        }
    }
    halves::pair(&mut document, &halves, |one, other| compare(one, other));
    Ok(document)
}

/// Levels and topologies repeat the same cables, so joining them would show spares that are not there.
/// `--graph` names a database, a topology, or both with a slash between them.
fn choose<'a>(
    text: &'a str,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Vec<System<'a>>, &'a str)> {
    let databases = database::read(text)?;
    let topologies = |systems: &[System<'a>]| {
        let links = systems.iter().flat_map(|it| &it.neighbours).filter(|it| it.circuit == OWN);
        links.map(|it| it.topology).unique().sorted_by_key(|&it| it != STANDARD).collect_vec()
    };
    let known = databases.iter().flat_map(|it| topologies(&it.systems)).collect_vec();
    let (wanted, rest): (Vec<_>, Vec<_>) =
        options.graph.iter().flat_map(|it| it.split('/')).partition(|it| known.contains(it));
    let name = Some(rest.join("/")).filter(|it| !it.is_empty());
    let systems = choose_graph(
        databases.into_iter().map(|it| (it.names, it.systems)).collect(),
        name.as_deref(),
    )?;

    let present = topologies(&systems);
    ensure!(
        !present.is_empty(),
        "no packet lists a neighbour: save the text of \"show isis database detail\""
    );
    let chosen = present.iter().find(|it| wanted.is_empty() || wanted.contains(it));
    let Some(&chosen) = chosen else {
        anyhow::bail!("that level has only {}", present.join(" and "))
    };
    if present.len() > 1 && wanted.is_empty() {
        let others = present[1..].iter().map(|it| quoted(it)).join(" or ");
        notes.push(format!("took the topology {chosen}; --graph chooses {others}"));
    }
    Ok((systems, chosen))
}

/// A LAN's packet serves every topology. A packet in transition lists each link with a narrow metric too.
fn keep_links_of(topology: &str, system: &mut System<'_>) {
    system.neighbours.retain(|it| it.topology == topology || it.circuit != OWN);
    let wide: HashSet<_> =
        system.neighbours.iter().filter(|it| it.is_wide).map(|it| it.circuit).collect();
    system.neighbours.retain(|it| it.is_wide || !wide.contains(it.circuit));
}

/// Each system's host name, or its id where that name is not unique.
fn names(systems: &[System<'_>], ids: &Ids<'_>) -> Vec<String> {
    let counts = systems.iter().filter(|it| it.is_alive).counts_by(|it| it.name);
    let ids = ids.iter().map(|(&id, &at)| (at, id)).into_grouping_map().min();
    let name = |(at, system): (usize, &System<'_>)| match (counts.get(system.name), ids.get(&at)) {
        (Some(2..), Some(&id)) => id.to_owned(),
        (Some(2..), None) => format!("{}-{}", system.name, at + 1),
        _ => system.name.to_owned(),
    };
    systems.iter().enumerate().map(name).collect()
}

/// Link ids decide where both halves have them, since unnumbered links all borrow one address.
fn compare(one: &Attributes, other: &Attributes) -> Likeness {
    let agreements = |way: usize| {
        let local = [LOCAL[way]];
        let remote = [REMOTE[way]];
        let named =
            [one.get(&local).zip(other.get(&remote)), one.get(&remote).zip(other.get(&local))];
        // A remote id of 0 is one that is not known yet.
        named.into_iter().flatten().filter(|(a, b)| *a != "0" && *b != "0").map(|(a, b)| a == b)
    };
    match (0..LOCAL.len()).flat_map(agreements).collect_vec() {
        none if none.is_empty() => {
            Likeness::Possible((one.get(&["metric"]) == other.get(&["metric"])).into())
        }
        all if !all.contains(&false) => Likeness::Same,
        some if some.contains(&true) && !agreements(BY_ID).contains(&false) => {
            Likeness::Possible(2)
        }
        _ => Likeness::Different,
    }
}

/// A link's attributes, with the groups of each block that may be about it. A block whose addresses
/// are those of no link is taken to be about all links to that neighbour.
fn with_risks(link: &Neighbour<'_>, system: &System<'_>) -> Attributes {
    let mut attributes = link.attributes.clone();
    for block in system.risks.iter().filter(|it| it.to == link.to) {
        let is_about = |link: &Neighbour<'_>| names_link(&block.fields, &link.attributes);
        let mut parallel = system.neighbours.iter().filter(|it| it.to == link.to);
        if is_about(link) || !parallel.any(is_about) {
            attributes.add("srlg", &block.fields.all("SRLG Values").join(" "));
        }
    }
    attributes
}

/// The block of an unnumbered link prints its id as an address.
fn names_link(block: &Attributes, link: &Attributes) -> bool {
    let Some(own) = block.get(&["Interface IP Address", "Interface IPv6 Address"]) else {
        return false;
    };
    let as_id = own.parse::<Ipv4Addr>().map(|it| u32::from(it).to_string());
    LOCAL
        .iter()
        .filter_map(|name| link.get(&[name]))
        .any(|it| it == own || as_id.as_deref() == Ok(it))
}
