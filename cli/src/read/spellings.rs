//! Risk groups that a file keeps apart, but whose names may mean one group.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use itertools::Itertools;
use twinpath::Element;

use super::Notes;
use crate::terminal::{enumerate, quoted};
use crate::ties::{Kind, Tie};
use crate::topology::Topology;

/// These may join several groups in one cell. Other marks are as likely to be a part of a name.
const JOINERS: [char; 4] = ['/', '\\', '+', '&'];
/// A tie's name has this many spellings, and counts the rest.
const MOST_NAMED: usize = 4;

/// Ties the members of such groups. They stay apart, since "7/9" may as well be the name of one duct.
pub fn tie(topology: &mut Topology, notes: &mut Notes) {
    let of_nodes = topology.node_ids().map(|id| (Element::Node(id), &topology.node(id).risks));
    let of_edges = topology.edge_ids().map(|id| (Element::Edge(id), &topology.edge(id).risks));
    let mut members = HashMap::<_, Vec<_>>::new();
    for (member, risks) in of_nodes.chain(of_edges) {
        risks.iter().for_each(|&risk| members.entry(risk).or_default().push(member));
    }
    let name = |risk: &u32| topology.risk_names.get(risk).cloned().unwrap_or(risk.to_string());
    let whole: HashSet<_> = members.keys().map(|risk| fold(&name(risk))).collect();
    let mut alike = BTreeMap::<_, BTreeSet<_>>::new();
    for risk in members.keys() {
        for reading in readings(&name(risk), &whole) {
            alike.entry(reading).or_default().insert(*risk);
        }
    }

    let mut ties = BTreeMap::<_, BTreeSet<_>>::new();
    for risks in alike.into_values().filter(|risks| risks.len() > 1) {
        let names = enumerate(risks.iter().map(|it| quoted(&name(it))), MOST_NAMED);
        let tied = risks.iter().flat_map(|risk| &members[risk]).copied();
        ties.entry(names).or_default().extend(tied);
    }
    ties.retain(|_, members| members.len() > 1);
    notes.extend(ties.keys().next().map(|names| {
        format!(
            "the risk groups {names} may be one, but count apart: \
             spell a group one way, and separate several by , ; or |"
        )
    }));
    let tie = |(name, members)| Tie { kind: Kind::Group, name, members: Vec::from_iter(members) };
    topology.ties.extend(ties.into_iter().map(tie));
}

/// The groups that a name may stand for, folded. `whole` has the folded names of all groups.
fn readings(name: &str, whole: &HashSet<String>) -> Vec<String> {
    let joined = name.replace(" and ", "/");
    // In "duct 7/9", the second is a duct too.
    let first = joined.split(JOINERS).next().unwrap_or_default();
    let prefix = first.trim_end().trim_end_matches(|it: char| it.is_ascii_digit());
    let numbers = joined.split(JOINERS).skip(1).filter(|it| it.trim().parse::<u32>().is_ok());
    let prefixed = numbers.map(|number| fold(&format!("{prefix}{number}")));
    let parts = joined.split(JOINERS).chain([name]);
    let in_any_order = |part| fold(&words(part).sorted().join(" "));
    let pairs = words(name).tuple_windows().map(|(one, next)| fold(&format!("{one} {next}")));
    let named_alone = words(name).map(fold).chain(pairs).filter(|it| whole.contains(it));
    let readings = parts.flat_map(|part| [fold(part), in_any_order(part)]);
    let readings = readings.chain(prefixed).chain(named_alone);
    readings.filter(|it| !it.is_empty()).collect()
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// A name without case, accents, marks and leading zeros. Numbers stay apart, as in "1-11" and "11-1".
fn fold(name: &str) -> String {
    let plain = deunicode::deunicode(name).to_lowercase();
    let mut folded = String::new();
    for word in words(&plain) {
        for (is_number, run) in &word.chars().chunk_by(char::is_ascii_digit) {
            let run: String = run.collect();
            folded += &if is_number { format!("#{}", run.trim_start_matches('0')) } else { run };
        }
    }
    folded
}
