//! A router's backups, for people and for programs.

use std::io::Write;

use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};
use tabwriter::TabWriter;
use twinpath::NodeId;
use twinpath::hop_by_hop::Request;

use super::Entry;
use crate::args::{RULES, name_of};
use crate::commands::tally::Tally;
use crate::commands::{json, text};
use crate::terminal::{counted, printable};
use crate::topology::Topology;

pub(super) struct Report<'a> {
    pub topology: &'a Topology,
    pub request: Request,
    /// By destination.
    pub entries: Vec<Entry>,
    pub steps: u64,
}

impl Report<'_> {
    /// The entries of each destination that can be reached.
    fn destinations(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|one, other| one.destination == other.destination)
    }

    /// Those that have a backup for every primary.
    fn protected(&self) -> impl Iterator<Item = &[Entry]> {
        self.destinations().filter(|entries| entries.iter().all(|it| it.backup.is_some()))
    }

    fn unprotected(&self) -> impl Iterator<Item = NodeId> {
        self.entries.iter().filter(|it| it.backup.is_none()).map(|it| it.destination).dedup()
    }

    fn unreachable(&self) -> impl Iterator<Item = NodeId> {
        let is_reached =
            |node| self.entries.binary_search_by_key(&node, |it| it.destination).is_ok();
        self.topology
            .routers()
            .filter(move |&node| node != self.request.source && !is_reached(node))
    }

    fn offline(&self) -> impl Iterator<Item = NodeId> {
        self.topology.routers().filter(|&node| self.topology.node(node).is_offline)
    }

    fn in_doubt(&self) -> usize {
        self.protected().filter(|entries| entries.iter().any(|it| !it.doubts.is_empty())).count()
    }

    fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.entries.iter().for_each(|entry| tally.add(&entry.doubts));
        tally
    }

    pub fn to_json(&self) -> Value {
        let topology = self.topology;
        let name = |node| json::name(topology, node);
        let tally = self.tally();
        json!({
            "steps": self.steps,
            "backups": self.entries.iter().map(|it| self.entry_as_json(it)).collect::<Value>(),
            "from": name(self.request.source),
            "protected": self.protected().count(),
            "in_doubt": self.in_doubt(),
            "unprotected": self.unprotected().map(name).collect::<Value>(),
            "unreachable": self.unreachable().map(name).collect::<Value>(),
            "doubts": tally.doubts().map(|it| json::doubt(topology, it.0)).collect::<Value>(),
            "causes": tally.causes_as_json(topology, "backups"),
            "caveats": topology.caveats,
            "offline": self.offline().map(name).collect::<Value>(),
            "network": json::network(topology),
            "weights": json::weights(topology),
        })
    }

    fn entry_as_json(&self, entry: &Entry) -> Value {
        let topology = self.topology;
        let mut object = json!({ "to": json::name(topology, entry.destination) });
        entry.primary.add_to(&mut object, topology, ["primary", "primary_via"]);
        object["protects"] = entry.backup.as_ref().map(|it| name_of(RULES, it.protects)).into();
        if let Some(backup) = &entry.backup {
            backup.steering.first.add_to(&mut object, topology, ["edge", "via"]);
            object["cost"] = backup.cost.into();
            object["segments"] = backup.steering.segments_as_json(topology);
        }
        if entry.is_limited {
            object["limited"] = true.into();
        }
        if !entry.doubts.is_empty() {
            object["doubts"] = entry.doubts.iter().map(|it| json::doubt(topology, it)).collect();
        }
        object
    }

    pub fn to_text(&self, all_doubts: bool) -> Result<Vec<String>> {
        let mut lines = text::heading(self.topology);
        lines.push(String::new());
        let mut table = TabWriter::new(Vec::new());
        writeln!(table, "Destination\tPrimary\tBackup\tProtects\tCost\tSegments")?;
        for entry in &self.entries {
            writeln!(table, "{}", self.cells(entry).iter().map(|it| printable(it)).join("\t"))?;
        }
        lines.extend(
            String::from_utf8(table.into_inner()?)?.lines().map(|it| it.trim_end().to_owned()),
        );
        self.tally().list(&mut lines, self.topology, "backup", all_doubts);
        lines.push(String::new());
        lines.extend(self.summary());
        Ok(lines)
    }

    fn cells(&self, entry: &Entry) -> [String; 6] {
        let topology = self.topology;
        let remarks = [(entry.is_limited, " (limited)"), (!entry.doubts.is_empty(), " (in doubt)")];
        let remarks = remarks.iter().filter(|it| it.0).map(|it| it.1).join("");
        let destination = topology.short_name(entry.destination);
        let primary = entry.primary.describe(topology);
        let Some(backup) = &entry.backup else {
            return [
                destination,
                primary,
                "none".to_owned(),
                format!("nothing{remarks}"),
                String::new(),
                String::new(),
            ];
        };
        [
            destination,
            primary,
            backup.steering.first.describe(topology),
            format!("{}{remarks}", name_of(RULES, backup.protects)),
            backup.cost.to_string(),
            backup.steering.describe_segments(topology),
        ]
    }

    fn summary(&self) -> Vec<String> {
        let names = |nodes: &mut dyn Iterator<Item = NodeId>| {
            nodes.map(|it| self.topology.short_name(it)).join(", ")
        };
        let of_those =
            |count: usize| if count == 0 { String::new() } else { format!("{count} of those") };
        let has_less = |entry: &&Entry| {
            entry.backup.as_ref().is_some_and(|it| it.protects != self.request.protect)
        };
        let mut with_less =
            self.protected().flatten().filter(has_less).map(|it| it.destination).dedup();
        let destinations = counted(self.topology.routers().count() - 1, "destination");
        let rows = [
            ("Protected", format!("{} of {destinations}", self.protected().count())),
            ("Less than asked", names(&mut with_less)),
            ("In doubt", of_those(self.in_doubt())),
            ("Not protected", names(&mut self.unprotected())),
            ("Unreachable", names(&mut self.unreachable())),
            ("Offline", names(&mut self.offline())),
        ];
        rows.iter()
            .filter(|it| !it.1.is_empty())
            .map(|(heading, value)| format!("{heading:<18}{value}"))
            .collect()
    }
}
