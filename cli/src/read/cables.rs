//! From a document's entries to edges: which two are one cable, and which directions are open.

use std::collections::{HashMap, HashSet, VecDeque};

use anyhow::Result;
use clap::ValueEnum;
use itertools::Itertools;
use twinpath::NodeId;

use super::document::{Document, Entry, Listing};
use super::weights::Direction;
use super::{Notes, Options, doubts, filter, risks, weights};
use crate::topology::{Edge, Entries, Topology};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Mirrored {
    /// They are the two directions of one cable
    Pair,
    /// They are two cables
    Parallel,
}

/// An entry with its ends looked up.
struct Listed<'a> {
    ends: [NodeId; 2],
    is_link: bool,
    needs_confirming: bool,
    /// Forwards and in reverse.
    is_open: [bool; 2],
    cable: [&'a str; 2],
}

pub fn connect(document: &Document, options: &Options, notes: &mut Notes) -> Result<Topology> {
    filter::check(&options.conditions, document)?;
    let listed = document.entries.iter().enumerate().map(|(index, entry)| {
        look_up(entry, document, options).map_err(|it| entry.blame(index, it))
    });
    let listed = listed.collect::<Result<Vec<_>>>()?;
    let partners = choose_partners(&listed, document.listing, options, notes);
    let (of_nodes, of_entries, risk_names) = risks::read(document, options, notes)?;

    let mut topology = Topology { risk_names, doubts_parallels: true, ..Topology::default() };
    let nodes = document.nodes.iter().zip(of_nodes);
    topology.nodes =
        nodes.map(|((node, _), risks)| crate::topology::Node { risks, ..node.clone() }).collect();
    let (mut directions, mut of_edges) = (Vec::new(), Vec::new());
    for (index, entry) in listed.iter().enumerate() {
        let partner = partners[index].filter(|_| options.mirrored != Some(Mirrored::Parallel));
        let is_unconfirmed = entry.needs_confirming && partners[index].is_none();
        if is_unconfirmed || partner.is_some_and(|partner| partner < index) {
            continue;
        }
        let open = |entry: usize, is_reverse| {
            listed[entry].is_open[usize::from(is_reverse)]
                .then_some(Direction { entry, is_reverse })
        };
        let back =
            partner.map_or(open(index, true).filter(|_| entry.is_link), |it| open(it, false));
        let (mut ends, mut both) = (entry.ends, [index, partner.unwrap_or(index)]);
        let (forth, back) = match (open(index, false), back) {
            (Some(forth), back) => (forth, back),
            (None, Some(back)) => {
                ends.reverse();
                both.reverse();
                (back, None)
            }
            (None, None) => continue,
        };
        let risks = both.iter().flat_map(|&it| &of_entries[it]).copied().unique().collect();
        let (tails, head) = (vec![ends[0]], ends[1]);
        topology.edges.push(Edge { tails, head, weight: 0, back: back.map(|_| 0), risks });
        directions.push([forth, back.unwrap_or(forth)]);
        of_edges.push(both.map(|it| it as u32));
    }
    let kept: HashSet<_> = of_edges.iter().flatten().collect();
    if kept.len() < listed.len() && options.conditions.is_empty() {
        notes.push(format!(
            "left out {} of {} entries, which are closed or not confirmed by the other end",
            listed.len() - kept.len(),
            listed.len()
        ));
    }
    topology.entries =
        (of_edges.len() != listed.len()).then_some(Entries { count: listed.len(), of_edges });
    notes.extend(doubts::node_costs(document, options));
    weights::weigh(topology, document, &directions, options)
}

fn look_up<'a>(entry: &'a Entry, document: &Document, options: &Options) -> Result<Listed<'a>> {
    let [from, to] = entry.ends.each_ref().map(String::as_str);
    let is_wanted =
        !entry.is_closed && (entry.is_inner || filter::keeps(&options.conditions, entry, options)?);
    let directed = entry.attributes.flag("directed")?.or(entry.directed);
    Ok(Listed {
        ends: [document.id(from)?, document.id(to)?],
        is_link: !directed.unwrap_or(options.directed) || weights::has_reverse_cost(entry),
        needs_confirming: entry.needs_confirming,
        is_open: weights::open_directions(entry, options).map(|is_open| is_open && is_wanted),
        cable: entry.cable.as_deref().map_or([from.min(to), from.max(to)], |cable| [cable, ""]),
    })
}

/// For each entry, the opposite one that is the same cable.
fn choose_partners(
    listed: &[Listed<'_>],
    listing: Listing,
    options: &Options,
    notes: &mut Notes,
) -> Vec<Option<usize>> {
    let links: HashSet<_> = listed.iter().filter(|it| it.is_link).map(|it| it.ends).collect();
    let mirrored = links.iter().filter(|&&[a, b]| a != b && links.contains(&[b, a])).count();
    let (pairs_links, pairs_arcs) = match (listing, options.mirrored) {
        (_, Some(Mirrored::Pair)) => (true, true),
        (_, Some(Mirrored::Parallel)) => (false, false),
        (Listing::Directions, None) => (true, !options.directed),
        (Listing::Edges, None) => (2 * mirrored > links.len(), false),
    };
    if pairs_links && listing == Listing::Edges && options.mirrored.is_none() {
        notes.push(
            "most links are listed from both ends, so opposite entries count as one cable; \
             if they are separate cables, use --mirrored parallel"
                .to_owned(),
        );
    }

    let mut partners = vec![None; listed.len()];
    // Entries that name the same cable find each other first. The rest pair in their order.
    for is_by_cable in [true, false] {
        let mut waiting = HashMap::<_, VecDeque<usize>>::new();
        for (index, Listed { ends: [from, to], is_link, cable, .. }) in listed.iter().enumerate() {
            let may_pair =
                listed[index].needs_confirming || if *is_link { pairs_links } else { pairs_arcs };
            if !may_pair || from == to || partners[index].is_some() {
                continue;
            }
            let cable = is_by_cable.then_some(cable);
            match waiting.get_mut(&(to, from, cable)).and_then(VecDeque::pop_front) {
                Some(other) => (partners[index], partners[other]) = (Some(other), Some(index)),
                None => waiting.entry((from, to, cable)).or_default().push_back(index),
            }
        }
    }
    partners
}
