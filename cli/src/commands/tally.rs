//! The doubts of many answers, counted by their causes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde_json::Value;

use super::{json, text};
use crate::doubts::Doubt;
use crate::terminal::counted;
use crate::ties::Kind;
use crate::topology::Topology;

/// How many answers rest on each doubt, and on each tie.
#[derive(Default)]
pub struct Tally {
    doubts: BTreeMap<Doubt, usize>,
    causes: BTreeMap<(Kind, String), usize>,
}

impl Tally {
    /// Counts the doubts of one answer.
    pub fn add<'a>(&mut self, doubts: impl IntoIterator<Item = &'a Doubt>) {
        let mut causes = BTreeSet::new();
        for doubt in doubts {
            *self.doubts.entry(doubt.clone()).or_default() += 1;
            causes.insert(cause_of(doubt));
        }
        add_counts(&mut self.causes, causes.into_iter().map(|cause| (cause, 1)));
    }

    pub fn join(&mut self, other: Self) {
        add_counts(&mut self.doubts, other.doubts);
        add_counts(&mut self.causes, other.causes);
    }

    pub fn doubts(&self) -> impl Iterator<Item = (&Doubt, usize)> {
        ranked(&self.doubts)
    }

    /// One doubt for each tie, with all the members that any answer took to fail apart.
    fn causes(&self) -> impl Iterator<Item = (Doubt, usize)> {
        let by_cause = self.doubts.keys().into_group_map_by(|it| cause_of(it));
        ranked(&self.causes).map(move |(cause, count)| {
            let doubts = &by_cause[cause];
            let members = doubts.iter().flat_map(|it| &it.members).copied().sorted().dedup();
            let entries = doubts
                .iter()
                .flat_map(|it| it.edges().zip(it.entries.iter().copied()))
                .sorted()
                .dedup_by(|a, b| a.0 == b.0);
            let entries = entries.map(|(_, entry)| entry).collect();
            (
                Doubt { members: members.collect(), entries, ..doubts[doubts.len() - 1].clone() },
                count,
            )
        })
    }

    /// Each has the number of answers under `key`.
    pub fn causes_as_json(&self, topology: &Topology, key: &str) -> Value {
        let cause = |(cause, count): (Doubt, usize)| {
            let mut object = json::doubt(topology, &cause);
            object["note"] = cause.cause(topology).into();
            object[key] = count.into();
            object
        };
        self.causes().map(cause).collect()
    }

    /// Lists the weightiest causes, or else every doubt. `noun` is what an answer is about.
    pub fn list(&self, lines: &mut Vec<String>, topology: &Topology, noun: &str, all: bool) {
        let line = |count, text: String| format!("for {}, {text}", counted(count, noun));
        if all {
            let doubts = self.doubts().map(|(it, count)| line(count, it.sentence(topology)));
            text::list_some(lines, "Doubts", doubts, usize::MAX, "");
        } else {
            let causes = self.causes().map(|(it, count)| line(count, it.cause(topology)));
            text::list_some(lines, "Doubts", causes, text::SHOWN, "--all-doubts or --json");
        }
    }
}

/// An interface whose links disagree on whether it is a radio is still one cause.
fn cause_of(doubt: &Doubt) -> (Kind, String) {
    (if doubt.kind == Kind::Radio { Kind::Bridge } else { doubt.kind }, doubt.name.clone())
}

pub fn add_counts<K: Ord>(
    counts: &mut BTreeMap<K, usize>,
    more: impl IntoIterator<Item = (K, usize)>,
) {
    more.into_iter().for_each(|(key, count)| *counts.entry(key).or_default() += count);
}

/// The most frequent first.
pub fn ranked<K>(counts: &BTreeMap<K, usize>) -> impl Iterator<Item = (&K, usize)> {
    counts.iter().map(|(key, &count)| (key, count)).sorted_by_key(|it| Reverse(it.1))
}
