//! Links and LANs that a file lists apart, but that are on one switch or cable, or may be.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use itertools::Itertools;
use pathfinding::undirected::connected_components::components;
use twinpath::{EdgeId, Element, NodeId};

use super::document::Document;
use crate::ties::{Gathering, Kind};

/// So many of an interface's neighbours are compared at most, which keeps a hostile file from taking long.
const MOST_NEIGHBOURS: usize = 64;

/// An interface, by its node and its address.
pub type Interface<'a> = (NodeId, &'a str);

/// An edge between two interfaces that may have others too.
pub struct Link<'a> {
    pub edge: EdgeId,
    pub ends: [Interface<'a>; 2],
    /// The protocol says that its interfaces are single ones, and no bridges.
    pub is_sure: bool,
    /// Its addresses are the routers' own names, which unnumbered interfaces borrow.
    pub may_borrow: bool,
}

/// A LAN, or the links across one switch.
pub struct Medium {
    pub parts: Vec<Element>,
    pub routers: BTreeSet<NodeId>,
}

/// Ties the links across each switch, and returns those media. Two such links need not have an interface
/// in common.
///
/// The switch is certain where single interfaces all reach each other. Where only some do, they may as
/// well be radios or circuits.
pub fn tie_switches(document: &Document, links: &[Link<'_>], ties: &mut Gathering) -> Vec<Medium> {
    let by_interface = links.iter().enumerate().flat_map(|(at, it)| it.ends.map(|end| (end, at)));
    let by_interface = by_interface.into_group_map();
    let between: HashMap<_, _> =
        links.iter().enumerate().map(|(at, it)| (sorted(it.ends), at)).collect();
    let mut together = Vec::new();
    for (&interface, users) in by_interface.iter().filter(|(_, users)| users.len() > 1) {
        if users.iter().any(|&at| links[at].is_sure) {
            together.push(users.clone());
            continue;
        }
        // A bridge may lead to cables of their own, but three that all hear each other suggest a switch.
        let far = |at: usize| links[at].ends[usize::from(links[at].ends[0] == interface)];
        for [&one, &other] in users.iter().take(MOST_NEIGHBOURS).array_combinations() {
            let third = between.get(&sorted([far(one), far(other)]));
            together.extend(third.map(|&third| vec![one, other, third]));
        }
    }

    let mut media = Vec::new();
    for component in components(&together) {
        let on_it = component.into_iter().sorted().map(|at| &links[at]).collect_vec();
        let interfaces = on_it.iter().flat_map(|link| link.ends).counts();
        let pairs = on_it.iter().map(|link| sorted(link.ends)).unique().count();
        let is_complete = pairs == interfaces.len() * (interfaces.len() - 1) / 2;
        let is_sure = on_it.iter().all(|it| it.is_sure) && !on_it.iter().all(|it| it.may_borrow);
        let kind = if is_sure && is_complete { Kind::Lan } else { Kind::Medium };
        let parts = on_it.iter().map(|link| Element::Edge(link.edge)).collect_vec();
        // In a star or a triangle any two links share an interface, and so are tied already.
        if interfaces.len() > 3 && !interfaces.values().contains(&on_it.len()) {
            let (NodeId(node), address) = on_it[0].ends[0];
            let name = format!("{address}@{}", document.nodes[node as usize].0.name);
            parts.iter().for_each(|&part| ties.add(kind, name.clone(), part));
        }
        if on_it.iter().any(|link| link.is_sure) {
            media.push(Medium { parts, routers: interfaces.keys().map(|it| it.0).collect() });
        }
    }
    media.sort_by_key(|medium| medium.parts[0]);
    media
}

fn sorted<T: Ord>(mut pair: [T; 2]) -> [T; 2] {
    pair.sort();
    pair
}

/// Media with two routers in common may be subnets on one cable or switch. So may a LAN of two routers
/// and a link between those. `links` has the ends of each edge.
pub fn tie_subnets(
    media: &[Medium],
    links: impl Iterator<Item = [NodeId; 2]>,
    ties: &mut Gathering,
) {
    let memberships =
        media.iter().enumerate().flat_map(|(at, it)| it.routers.iter().map(move |&it| (it, at)));
    let of_routers = memberships.into_group_map();
    let mut together = Vec::new();
    for (at, medium) in media.iter().enumerate() {
        let common = medium.routers.iter().flat_map(|router| &of_routers[router]).copied().counts();
        let others = common.into_iter().filter(|&(_, count)| count > 1).map(|it| it.0);
        together.push([at].into_iter().chain(others).collect_vec());
    }
    let mut parallel = BTreeMap::<_, Vec<_>>::new();
    for (edge, ends) in (0..).map(EdgeId).zip(links) {
        parallel.entry(BTreeSet::from(ends)).or_default().push(Element::Edge(edge));
    }
    for component in components(&together) {
        let alike = component.into_iter().sorted().collect_vec();
        let own: HashSet<_> = alike.iter().flat_map(|&at| &media[at].parts).collect();
        let beside = alike.iter().flat_map(|&at| parallel.get(&media[at].routers)).flatten();
        let all: HashSet<_> = beside.chain(own.iter().copied()).collect();
        if alike.len() > 1 || all.len() > own.len() {
            let name = format!("subnets-{}", alike[0]);
            all.into_iter().for_each(|&part| ties.add(Kind::Medium, name.clone(), part));
        }
    }
}
