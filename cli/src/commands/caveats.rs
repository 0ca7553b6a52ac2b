//! What an answer should say about its rule: what that ignores in the file, and what it adds.

use itertools::Itertools;
use twinpath::Rule;

use crate::args::{RULES, name_of};
use crate::rules::{has_risks, with_risks};
use crate::terminal::counted;
use crate::ties::Kind;
use crate::topology::Topology;

/// For routes under `rule`, before that is enforced.
pub fn of_routes(topology: &Topology, rule: Rule) -> Vec<String> {
    let name = name_of(RULES, rule);
    let radios = radios(topology).filter(|_| Kind::Radio.is_enforced(rule)).map(|radios| {
        format!(
            "the {name} rule makes the links of one radio fail as one, for {radios}; \
             --disjoint node only names them as doubts"
        )
    });
    ignored_groups(topology, rule, "--disjoint").into_iter().chain(radios).collect()
}

pub fn of_backups(topology: &Topology, rule: Rule) -> Vec<String> {
    let radios = radios(topology)
        .map(|radios| format!("every rule makes the links of one radio fail as one, for {radios}"));
    ignored_groups(topology, rule, "--protect").into_iter().chain(radios).collect()
}

fn ignored_groups(topology: &Topology, rule: Rule, flag: &str) -> Option<String> {
    let count = topology.risks().unique().count();
    (count > 0 && !has_risks(rule)).then(|| {
        format!(
            "the {} rule ignores the file's {}; {flag} {} does not",
            name_of(RULES, rule),
            counted(count, "risk group"),
            name_of(RULES, with_risks(rule)),
        )
    })
}

fn radios(topology: &Topology) -> Option<String> {
    let count = topology.ties.iter().filter(|tie| tie.kind == Kind::Radio).count();
    (count > 0).then(|| counted(count, "radio"))
}
