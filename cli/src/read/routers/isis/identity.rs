//! Packets are listed by host name, but neighbours by system id. This finds each id's system.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::database::{Neighbour, OWN, System};
use super::{LOCAL, REMOTE};
use crate::read::Notes;

const ADVICE: &str = "append the output of \"show isis hostname\"";

/// The position of each id's system.
pub type Ids<'a> = HashMap<&'a str, usize>;

pub fn identify<'a>(text: &'a str, systems: &[System<'a>], notes: &mut Notes) -> Result<Ids<'a>> {
    let mut known = by_addresses(systems);
    known.extend(by_host_names(text, systems));
    let listed = systems.iter().enumerate().map(|(at, it)| (it.listed_as, at));
    known.extend(listed.filter(|(name, _)| is_id(name)));

    let found: HashSet<_> = known.values().copied().collect();
    let is_nameless = |at: &usize| !found.contains(at) && !systems[*at].neighbours.is_empty();
    let nameless = (0..systems.len()).filter(is_nameless).collect_vec();
    if nameless.is_empty() {
        return Ok(known);
    }
    // Packets are listed in the order of their ids. That is believed if every link then has two ends.
    let ids = neighbours(systems).map(|(_, it)| it.to.0).filter(|id| !known.contains_key(id));
    let ids: BTreeSet<_> = ids.collect();
    let fits = ids.len() == nameless.len();
    let is_guess = ids.len() > 1;
    known.extend(ids.into_iter().zip(nameless));
    let ends = |(at, it): (_, &Neighbour<'a>)| {
        ((Some(at), it.circuit), (known.get(it.to.0).copied(), it.to.1))
    };
    let links: HashSet<_> = neighbours(systems).map(ends).collect();
    ensure!(
        fits && links.iter().all(|&(from, to)| from != to && links.contains(&(to, from))),
        "cannot tell which host has which system id: {ADVICE}"
    );
    // A ring whose packets were moved round would pass too.
    notes.extend(is_guess.then(|| format!(
        "took the hosts to be listed in the order of their system ids, as a router lists them: if not, {ADVICE}"
    )));
    Ok(known)
}

fn neighbours<'s, 'a>(
    systems: &'s [System<'a>],
) -> impl Iterator<Item = (usize, &'s Neighbour<'a>)> {
    systems
        .iter()
        .enumerate()
        .flat_map(|(at, system)| system.neighbours.iter().map(move |it| (at, it)))
}

fn is_id(word: &str) -> bool {
    word.len() == 14
        && word.split('.').all(|it| it.len() == 4 && u16::from_str_radix(it, 16).is_ok())
}

/// A link's remote address shows its neighbour, if just one system has that address.
fn by_addresses<'a>(systems: &[System<'a>]) -> Ids<'a> {
    let own =
        neighbours(systems).filter_map(|(at, it)| Some((it.attributes.get(&[LOCAL[0]])?, at)));
    let owners = own.unique().into_group_map();
    let owner = |link: &Neighbour<'a>| match owners.get(link.attributes.get(&[REMOTE[0]])?)?[..] {
        [at] if link.to.1 == OWN => Some((link.to.0, at)),
        _ => None,
    };
    neighbours(systems).filter_map(|(_, link)| owner(link)).collect()
}

/// The lines of `show isis hostname` end with an id and its name. Systems of one name are listed in the
/// order of their ids.
fn by_host_names<'a>(text: &'a str, systems: &[System<'a>]) -> Ids<'a> {
    let mentioned: HashSet<_> = neighbours(systems).map(|(_, it)| it.to.0).collect();
    let rows = text.lines().filter_map(|line| line.split_whitespace().rev().next_tuple());
    let ids = rows.filter(|&(_, id)| is_id(id)).sorted().dedup().into_group_map();
    let mut known = Ids::new();
    for (name, namesakes) in systems.iter().map(|it| it.name).zip(0..).into_group_map() {
        let mut ids = ids.get(name).cloned().unwrap_or_default();
        if ids.len() > namesakes.len() {
            // The others are in another level or area.
            ids.retain(|id| mentioned.contains(id));
        }
        if ids.len() == namesakes.len() {
            known.extend(ids.into_iter().zip(namesakes));
        }
    }
    known
}
