//! Risk groups on nodes and entries, by number or by name.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::attributes::{Attributes, items, key};
use super::document::Document;
use super::{Notes, Options};
use crate::terminal::quoted;

const USUAL_NAMES: [&str; 5] =
    ["risk", "srlg", "riskgroup", "sharedriskgroup", "sharedrisklinkgroup"];
/// What tables say for "in no group".
const BLANKS: [&str; 6] = ["-", "none", "null", "nan", "n/a", "set()"];

/// The groups of each node or each entry.
type Memberships = Vec<Vec<u32>>;

/// Returns the groups of the nodes and of the entries, and the names of those that have one.
pub fn read(
    document: &Document,
    options: &Options,
    notes: &mut Notes,
) -> Result<(Memberships, Memberships, BTreeMap<u32, String>)> {
    let of_nodes = document.nodes.iter().map(|(_, attributes)| attributes);
    let all = of_nodes.chain(document.entries.iter().map(|entry| &entry.attributes));
    for name in &options.risk {
        let is_there = all.clone().any(|it| it.get(&[name]).is_some());
        ensure!(is_there, "--risk: no node or edge has {}", quoted(name));
    }
    let listed: Vec<_> = all.map(|attributes| groups(attributes, options)).collect();
    let listed = split_spaced_lists(listed, notes);

    let taken: HashSet<_> = listed.iter().flatten().filter_map(|it| numbered(it)).collect();
    let mut free = (1..).filter(|risk| !taken.contains(risk));
    let mut by_name = HashMap::new();
    let mut names = BTreeMap::new();
    let mut number = |group: &&str| {
        numbered(group).unwrap_or_else(|| {
            *by_name.entry(group.to_lowercase()).or_insert_with(|| {
                let risk = free.next().unwrap_or_default();
                names.insert(risk, (*group).to_owned());
                risk
            })
        })
    };
    let mut of_nodes: Memberships =
        listed.iter().map(|it| it.iter().map(&mut number).unique().collect()).collect();
    let of_entries = of_nodes.split_off(document.nodes.len());
    Ok((of_nodes, of_entries, names))
}

/// Whether an attribute is called as risk groups usually are, as in `srlgs`, `SRLG ID` or `risk2`.
pub fn is_usual(name: &str) -> bool {
    let name = key(name);
    let mut endings = USUAL_NAMES.iter().filter_map(|usual| name.strip_prefix(usual));
    endings.any(|it| {
        matches!(it, "s" | "id" | "ids" | "name" | "names" | "list")
            || it.bytes().all(|it| it.is_ascii_digit())
    })
}

fn groups<'a>(attributes: &'a Attributes, options: &Options) -> Vec<&'a str> {
    let usual = attributes.iter().filter(|(name, _)| is_usual(name)).map(|(_, list)| list);
    let groups =
        usual.chain(options.risk.iter().flat_map(|name| attributes.all(name))).flat_map(items);
    groups.filter(|it| !BLANKS.iter().any(|blank| it.eq_ignore_ascii_case(blank))).collect()
}

/// A column with gaps comes back from pandas as `7.0`.
fn numbered(group: &str) -> Option<u32> {
    group.strip_suffix(".0").unwrap_or(group).parse().ok()
}

/// Spaces separate codes such as `7` or `d-4`, and words of which one is a group by itself or stands
/// in different places. Otherwise they are part of a name, as in "north duct".
fn split_spaced_lists<'a>(listed: Vec<Vec<&'a str>>, notes: &mut Notes) -> Vec<Vec<&'a str>> {
    let known: HashSet<_> = listed.iter().flatten().copied().collect();
    let places = known
        .iter()
        .flat_map(|it| it.split_whitespace().enumerate())
        .unique()
        .counts_by(|(_, word)| word);
    let split = |group: &'a str| {
        let words: Vec<_> = group.split_whitespace().collect();
        let is_code =
            |word: &&str| word.contains(|it: char| it.is_ascii_digit() || "-_".contains(it));
        let is_free =
            |word: &&str| numbered(word).is_none() && (known.contains(word) || places[word] > 1);
        let is_list = words.iter().all(is_code) || words.iter().any(is_free);
        // In "A / B" and "A and B", what stands between the groups is none itself.
        let is_group = |word: &&str| word.contains(char::is_alphanumeric) && *word != "and";
        if is_list && words.len() > 1 && words.iter().any(is_group) {
            words.into_iter().filter(is_group).collect()
        } else {
            vec![group]
        }
    };
    let listed: Vec<Vec<_>> =
        listed.into_iter().map(|it| it.into_iter().flat_map(split).collect()).collect();
    if let Some(spaced) = listed.iter().flatten().find(|it| it.contains(' ')) {
        notes.push(format!(
            "took {} as one risk group; separate several by , ; or |",
            quoted(spaced)
        ));
    }
    listed
}
