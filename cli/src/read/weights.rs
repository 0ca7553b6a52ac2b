//! Chooses the weights, and makes whole numbers of them.

use std::collections::BTreeSet;

use anyhow::{Context, Result, anyhow, bail, ensure};
use itertools::Itertools;
use twinpath::{NodeId, Route};

use super::Options;
use super::attributes::key;
use super::document::{Document, Entry};
use super::number::{self, Decimal};
use crate::terminal::quoted;
use crate::topology::{Edge, Place, Topology, Weights};

/// Where the weight of one direction of an edge stands.
#[derive(Clone, Copy)]
pub struct Direction {
    pub entry: usize,
    /// It runs from the entry's second end to its first.
    pub is_reverse: bool,
}

pub const USUAL_NAMES: [&str; 3] = ["weight", "cost", "metric"];
const EARTH_RADIUS_KM: f64 = 6371.0088;
const MICROSECONDS_A_KM: f64 = 5.0;
const MOST_DECIMALS: u32 = 15;

/// Applies `--weight` to a `.topo` file, which has weights of its own.
pub fn reweigh(topology: Topology, options: &Options) -> Result<Topology> {
    match options.weight.as_deref() {
        None | Some("weight") => Ok(topology),
        Some(source @ ("hops" | "distance")) => derive(topology, source),
        Some(other) => bail!(
            "a .topo file has no attribute {}: leave out --weight, or use hops or distance",
            quoted(other)
        ),
    }
}

pub fn has_reverse_cost(entry: &Entry) -> bool {
    entry.attributes.get(&["reverse_cost"]).is_some()
}

/// An infinite weight closes a direction. So does a negative cost beside a `reverse_cost`, as in
/// pgRouting, whatever the weights are then taken from.
pub fn open_directions(entry: &Entry, options: &Options) -> [bool; 2] {
    let attributes = &entry.attributes;
    let is_closed = |text: &str| {
        number::is_infinite(text)
            || has_reverse_cost(entry)
                && text.starts_with('-')
                && number::parse(text, None, false).is_ok_and(|it| it < 0.0)
    };
    let chosen = options.weight.as_deref().and_then(|name| attributes.get(&[name]));
    let forth = attributes.get(&USUAL_NAMES);
    let back = attributes.get(&["back", "reverse_cost"]).or(forth);
    [forth, back].map(|own| {
        !own.is_some_and(is_closed)
            && !chosen.filter(|_| chosen != forth).is_some_and(number::is_infinite)
    })
}

/// `directions` says for each edge where its two weights stand.
pub fn weigh(
    mut topology: Topology,
    document: &Document,
    directions: &[[Direction; 2]],
    options: &Options,
) -> Result<Topology> {
    let is_present = |name: &str| document.has_attribute(name);
    let usual = USUAL_NAMES
        .into_iter()
        .find(|name| is_present(name))
        .or(document.default_weight.as_deref());
    let name = options.weight.as_deref().or(usual).unwrap_or(USUAL_NAMES[0]);
    // A table's own column of distances is not passed over for coordinates that it cannot have.
    let has_own_distances =
        is_present("distance") && topology.nodes.iter().all(|node| node.place.is_none());
    if options.weight.is_some() && (name == "hops" || name == "distance" && !has_own_distances) {
        let mut topology = derive(topology, name)?;
        for (edge, [forth, _]) in topology.edges.iter_mut().zip(directions) {
            edge.weight *= u32::from(!document.entries[forth.entry].is_inner);
        }
        return Ok(topology);
    }

    // `back` and `reverse_cost` go with the file's main weight, and with no other.
    let (reverse, is_main) = (format!("reverse_{name}"), usual.map(key) == Some(key(name)));
    let back_names = &[&*reverse, "back", "reverse_cost"][..if is_main { 3 } else { 1 }];
    let texts = document
        .entries
        .iter()
        .flat_map(|it| [it.attributes.get(&[name]), it.attributes.get(back_names)]);
    let mark = options.decimal.or_else(|| Decimal::evident_in(texts.flatten()));
    let value = |edge: &Entry, name: &str| -> Result<Option<f64>> {
        let texts = edge.attributes.all(name);
        ensure!(
            texts.iter().all(|text| *text == texts[0]),
            "it has more than one {}",
            quoted(name)
        );
        let Some(text) = texts.first() else { return Ok(None) };
        let value = number::parse(text, mark, document.may_group_by_points)?;
        ensure!(
            (0.0..=f64::from(u32::MAX)).contains(&value),
            "the weight {text} is not between 0 and {}",
            u32::MAX
        );
        Ok(Some(value))
    };
    let weight = |Direction { entry: index, is_reverse }| {
        let entry = &document.entries[index];
        let back = back_names.iter().find(|it| is_reverse && entry.attributes.get(&[it]).is_some());
        let found = value(entry, back.unwrap_or(&name)).and_then(|found| {
            found
                .or(entry.is_inner.then_some(0.0))
                .ok_or_else(|| anyhow!("it has no {}; {}", quoted(name), ways_out(document)))
        });
        found.map_err(|it| entry.blame(index, it))
    };
    let values = directions.iter().map(|&[forth, back]| Ok([weight(forth)?, weight(back)?]));
    let values = values.collect::<Result<Vec<_>>>()?;

    topology.weights = scaling(name, &values, topology.nodes.len());
    let scale = topology.weights.scale() as f64;
    for (edge, pair) in topology.edges.iter_mut().zip(values) {
        set(edge, pair.map(|value| (value * scale).round() as u32));
    }
    Ok(topology)
}

/// The least power of ten that makes every weight whole. Where a route could then overflow, the
/// greatest at which none can.
fn scaling(source: &str, values: &[[f64; 2]], nodes: usize) -> Weights {
    let mut dearest: Vec<_> = values.iter().map(|[weight, back]| weight.max(*back)).collect();
    dearest.sort_by(|a, b| b.total_cmp(a));
    dearest.truncate(nodes.saturating_sub(1).max(1));
    let mut weights = Weights::whole(source);
    loop {
        let scale = weights.scale() as f64;
        let is_whole =
            |value: &f64| (value * scale - (value * scale).round()).abs() <= value * scale * 1e-14;
        weights.rounded = !values.as_flattened().iter().all(is_whole);
        let longest_if_finer: f64 =
            dearest.iter().map(|value| (value * scale * 10.0).round()).sum();
        if !weights.rounded
            || longest_if_finer > f64::from(Route::MAX_COST)
            || weights.decimals == MOST_DECIMALS
        {
            return weights;
        }
        weights.decimals += 1;
    }
}

fn ways_out(document: &Document) -> String {
    let attributes = document.entries.iter().flat_map(|entry| entry.attributes.iter());
    let numeric =
        attributes.filter(|(_, value)| number::is_number(value)).map(|(name, _)| quoted(name));
    let numeric = numeric.collect::<BTreeSet<_>>().iter().take(12).join(", ");
    let others =
        if numeric.is_empty() { numeric } else { format!(", or --weight with one of {numeric}") };
    format!(
        "give it one, or use --weight hops, or --weight distance if the nodes have coordinates{others}"
    )
}

/// Weights that come from the network's shape: `hops` or `distance`.
fn derive(mut topology: Topology, source: &str) -> Result<Topology> {
    for index in 0..topology.edges.len() {
        let edge = &topology.edges[index];
        let weight = if source == "hops" { Ok(1) } else { delay(&topology, edge) };
        let weight = weight.with_context(|| format!("edge {index} ({})", topology.sketch(edge)))?;
        set(&mut topology.edges[index], [weight; 2]);
    }
    topology.weights = Weights { attribute: false, ..Weights::whole(source) };
    Ok(topology)
}

/// In microseconds, from the furthest tail.
fn delay(topology: &Topology, edge: &Edge) -> Result<u32> {
    let radians = |id: NodeId| match topology.node(id).place {
        Some(Place::Globe { latitude, longitude }) => {
            Ok((latitude.to_radians(), longitude.to_radians()))
        }
        _ => Err(anyhow!(
            "node {} has no latitude and longitude; add them, or use --weight hops",
            quoted(&topology.node(id).full_name())
        )),
    };
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    let (to, mut furthest) = (radians(edge.head)?, 0.0_f64);
    for &tail in &edge.tails {
        let from = radians(tail)?;
        let chord = haversine(to.0 - from.0) + from.0.cos() * to.0.cos() * haversine(to.1 - from.1);
        furthest = furthest.max(2.0 * EARTH_RADIUS_KM * chord.sqrt().min(1.0).asin());
    }
    Ok((furthest * MICROSECONDS_A_KM).round() as u32)
}

fn set(edge: &mut Edge, [weight, back]: [u32; 2]) {
    edge.weight = weight;
    edge.back = edge.back.and(Some(back));
}
