//! From a document's entries to edges: which two are one cable, and which directions are open.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use anyhow::{Result, bail};
use clap::ValueEnum;
use itertools::Itertools;
use twinpath::{EdgeId, Element, NodeId};

use super::document::{Document, Entry, Listing, Pairing};
use super::media::{self, Link, Medium};
use super::ports::Ports;
use super::weights::{self, Direction, Weighing};
use super::{Notes, Options, filter, risks};
use crate::terminal::quoted;
use crate::ties::{Gathering, Kind, Tie};
use crate::topology::{Edge, Entries, Node, Topology};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Mirrored {
    /// They are the two directions of one cable
    Pair,
    /// They are two cables
    Parallel,
}

/// An entry with its ends looked up.
struct Listed<'a> {
    entry: &'a Entry,
    ends: [NodeId; 2],
    is_link: bool,
    /// Forwards and in reverse.
    is_open: [bool; 2],
}

/// The makings of an edge.
struct Cable {
    ends: [NodeId; 2],
    /// The entry from each end. They may be the same.
    entries: [usize; 2],
    forth: Direction,
    back: Option<Direction>,
}

pub fn connect(document: &Document, options: &Options, notes: &mut Notes) -> Result<Topology> {
    filter::check(&options.conditions, document)?;
    let weighing = Weighing::choose(document, options, notes)?;
    let listed = document.entries.iter().enumerate().map(|(index, entry)| {
        look_up(entry, document, &weighing, options).map_err(|it| entry.blame(index, it))
    });
    let listed: Vec<_> = listed.try_collect()?;
    let partners = choose_partners(&listed, document.listing, options, notes);
    let cables =
        (0..listed.len()).filter_map(|index| lay(&listed, index, partners[index])).collect_vec();
    account_for_entries(document, &cables, options, notes)?;

    let (of_nodes, of_entries, risk_names) = risks::read(document, options, notes)?;
    let node = |((node, _), risks): (&(Node, _), _)| Node { risks, ..node.clone() };
    let edge = |&Cable { ends: [tail, head], entries, back, .. }: &Cable| {
        let risks = entries.iter().flat_map(|&it| &of_entries[it]).copied().unique().collect();
        Edge { back: back.map(|_| 0), risks, ..Edge::arc(vec![tail], head, 0) }
    };
    let of_edges = cables.iter().map(|cable| cable.entries.map(|it| it as u32)).collect();
    let topology = Topology {
        nodes: document.nodes.iter().zip(of_nodes).map(node).collect(),
        edges: cables.iter().map(edge).collect(),
        entries: (cables.len() != listed.len())
            .then_some(Entries { count: listed.len(), of_edges }),
        risk_names,
        ties: ties(document, &listed, &cables),
        may_be_mirrored: document.entries.iter().all(|entry| entry.pairing == Pairing::Free),
        ..Topology::default()
    };
    let directions = cables.iter().map(|cable| [cable.forth, cable.back.unwrap_or(cable.forth)]);
    weighing.weigh(topology, &directions.collect_vec())
}

fn look_up<'a>(
    entry: &'a Entry,
    document: &Document,
    weighing: &Weighing<'_>,
    options: &Options,
) -> Result<Listed<'a>> {
    let is_wanted = !entry.is_closed
        && entry.pairing != Pairing::Dropped
        && filter::keeps(&options.conditions, entry, options)?;
    let directed = entry.attributes.flag("directed")?.or(entry.directed);
    Ok(Listed {
        entry,
        ends: [document.id(&entry.ends[0])?, document.id(&entry.ends[1])?],
        is_link: !directed.unwrap_or(options.directed) || weights::has_reverse_cost(entry),
        is_open: if entry.is_inner {
            [true; 2]
        } else {
            weighing.open_directions(entry).map(|it| it && is_wanted)
        },
    })
}

/// For each entry, the opposite one that is the same cable.
fn choose_partners(
    listed: &[Listed<'_>],
    listing: Listing,
    options: &Options,
    notes: &mut Notes,
) -> Vec<Option<usize>> {
    let free = || listed.iter().enumerate().filter(|(_, it)| it.entry.pairing == Pairing::Free);
    let links: HashSet<_> = free().filter(|(_, it)| it.is_link).map(|(_, it)| it.ends).collect();
    let mirrored = links.iter().filter(|&&[a, b]| a != b && links.contains(&[b, a])).count();
    let (pairs_links, pairs_arcs) = match (listing, options.mirrored) {
        (_, Some(Mirrored::Parallel)) => return vec![None; listed.len()],
        (_, Some(Mirrored::Pair)) => (true, true),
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

    let known = |it: &Listed<'_>| {
        if let Pairing::With(other) = it.entry.pairing { Some(other) } else { None }
    };
    let mut partners = listed.iter().map(known).collect_vec();
    // Entries that name the same two addresses find each other first. The rest pair in their order.
    for is_by_address in [true, false] {
        let mut waiting = HashMap::<_, VecDeque<usize>>::new();
        for (index, Listed { entry, ends: [from, to], is_link, .. }) in free() {
            let may_pair = if *is_link { pairs_links } else { pairs_arcs };
            if !may_pair || from == to || partners[index].is_some() {
                continue;
            }
            let [own, far] = entry.ends.each_ref().map(|it| is_by_address.then_some(it));
            match waiting.get_mut(&(to, far, from, own)).and_then(VecDeque::pop_front) {
                Some(other) => (partners[index], partners[other]) = (Some(other), Some(index)),
                None => waiting.entry((from, own, to, far)).or_default().push_back(index),
            }
        }
    }
    partners
}

/// The cable that an entry begins, unless its partner comes first or both directions are closed.
fn lay(listed: &[Listed<'_>], index: usize, partner: Option<usize>) -> Option<Cable> {
    let open = |entry: usize, is_reverse| {
        listed[entry].is_open[usize::from(is_reverse)].then_some(Direction { entry, is_reverse })
    };
    let (other, back) = match partner {
        Some(partner) if partner < index => return None,
        Some(partner) => (partner, open(partner, false)),
        None => (index, open(index, true).filter(|_| listed[index].is_link)),
    };
    let [from, to] = listed[index].ends;
    Some(match open(index, false) {
        Some(forth) => Cable { ends: [from, to], entries: [index, other], forth, back },
        None => Cable { ends: [to, from], entries: [other, index], forth: back?, back: None },
    })
}

/// Notes the entries that make no edge. If none does, every query would be `unreachable` by mistake.
fn account_for_entries(
    document: &Document,
    cables: &[Cable],
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    let count = document.entries.len();
    let is_filtered = !options.conditions.is_empty();
    let used: HashSet<_> = cables.iter().flat_map(|cable| cable.entries).collect();
    let example = (0..count).find(|index| !used.contains(index)).map(|index| {
        let entry = &document.entries[index];
        let [from, to] = entry.ends.each_ref().map(|end| quoted(end));
        let is_dropped = entry.pairing == Pairing::Dropped;
        let why = if is_dropped {
            "repeats another, or the other end does not confirm it"
        } else {
            "is closed"
        };
        format!("for example, edge {index} from {from} to {to} {why}")
    });
    let joins_nodes =
        |it: &Cable| it.ends[0] != it.ends[1] && !document.entries[it.forth.entry].is_inner;
    match (cables.iter().any(joins_nodes), example) {
        (false, Some(_)) if is_filtered => {
            let values = filter::examples(&options.conditions, document);
            bail!("--where keeps none of the file's links: {values}")
        }
        (false, Some(example)) => bail!("no link can be used; {example}"),
        (false, None) => bail!("the file has no links between two nodes"),
        (true, Some(example)) if !is_filtered => {
            notes.push(format!("left out {} of {count} entries; {example}", count - used.len()));
        }
        (true, _) => {}
    }
    Ok(())
}

fn ties(document: &Document, listed: &[Listed<'_>], cables: &[Cable]) -> Vec<Tie> {
    let name = |NodeId(id)| &*document.nodes[id as usize].0.name;
    let mut ties = Gathering::default();
    let mut ports = Ports::new(document);
    let mut wired = Vec::new();
    for (edge, &Cable { ends, entries: [one, other], .. }) in (0..).map(EdgeId).zip(cables) {
        // Where both ends have an entry, each is believed about its own interface.
        let sides = [(&listed[one], 0), (&listed[other], usize::from(one == other))];
        let sides = sides.map(|(Listed { entry, ends, .. }, end)| {
            Some((ends[end], ports.add(edge, entry, end, name(ends[end]))?))
        });
        let both_are = |kinds: &[Kind]| {
            sides.iter().all(|side| side.as_ref().is_some_and(|it| kinds.contains(&it.1.kind)))
        };
        // Links between known radios have no cable, and those on one radio are tied by that.
        if !both_are(&[Kind::Radio]) {
            ties.add_cable(edge, ends);
        }
        if both_are(&[Kind::Interface, Kind::Bridge]) {
            wired.extend(sides.into_iter().flatten().collect_array::<2>().map(|it| (edge, it)));
        }
    }
    ports.gather(&mut ties);
    let links = wired.iter().map(|(edge, sides)| Link {
        edge: *edge,
        ends: sides.each_ref().map(|(node, port)| (*node, &*port.address)),
        is_sure: sides.iter().all(|(_, port)| port.kind == Kind::Interface),
        may_borrow: sides.iter().all(|(node, port)| port.address == name(*node)),
    });
    let mut media = media::tie_switches(document, &links.collect_vec(), &mut ties);
    media.extend(lans(document, listed));
    media::tie_subnets(&media, cables.iter().map(|cable| cable.ends), &mut ties);
    for &node in &document.hearsay {
        ties.add(Kind::Router, String::new(), Element::Node(node));
    }
    ties.finish()
}

/// Each LAN, as its way in and the routers that are on it.
fn lans(document: &Document, listed: &[Listed<'_>]) -> impl Iterator<Item = Medium> {
    let is_medium = |NodeId(id)| document.nodes[id as usize].0.is_medium;
    let mut lans = BTreeMap::<_, BTreeSet<_>>::new();
    for [router, lan] in listed.iter().map(|it| it.ends) {
        if is_medium(lan) && !is_medium(router) {
            lans.entry(lan).or_default().insert(router);
        }
    }
    lans.into_iter().map(|(lan, routers)| Medium { parts: vec![Element::Node(lan)], routers })
}
