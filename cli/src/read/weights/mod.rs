//! Chooses the weights, and makes whole numbers of them.

mod derived;
mod nodes;
mod quality;

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, bail, ensure};
use itertools::Itertools;
use twinpath::Route;

use super::attributes::key;
use super::document::{Document, Entry};
use super::number::{self, Decimal};
use super::{Notes, Options};
use crate::terminal::quoted;
use crate::topology::{Topology, Weights};
use derived::derive;
pub use quality::Conversion;

/// Where the weight of one direction of an edge stands.
#[derive(Clone, Copy)]
pub struct Direction {
    pub entry: usize,
    /// It runs from the entry's second end to its first.
    pub is_reverse: bool,
}

pub const USUAL_NAMES: [&str; 3] = ["weight", "cost", "metric"];
const BACK_NAMES: [&str; 2] = ["back", "reverse_cost"];
const MOST_DECIMALS: u32 = 15;

/// Applies `--weight` and `--node-weight` to a `.topo` file, which has weights of its own.
pub fn reweigh(mut topology: Topology, options: &Options, notes: &mut Notes) -> Result<Topology> {
    if let Some(other) = options.node_weight.as_deref().filter(|&name| name != "weight") {
        bail!("a .topo file has no attribute {}: give its nodes weight=", quoted(other));
    }
    let source = match options.weight.as_deref() {
        None | Some("weight") => return Ok(topology),
        Some(source @ ("hops" | "distance")) => source,
        Some(other) => bail!(
            "a .topo file has no attribute {}: leave out --weight, or use hops or distance",
            quoted(other)
        ),
    };
    // The nodes' weights are in the units of those that are replaced.
    if topology.weights.of_nodes.take_if(|_| options.node_weight.is_none()).is_some() {
        topology.nodes.iter_mut().for_each(|node| node.weight = 0);
        notes.push("ignored the nodes' weights: --node-weight weight keeps them".to_owned());
    }
    let weights = derive(&topology, source)?;
    topology.edges.iter_mut().zip(weights).for_each(|(edge, pair)| edge.set_weights(pair));
    topology.weights.source = source.to_owned();
    topology.weights.attribute = false;
    Ok(topology)
}

pub fn has_reverse_cost(entry: &Entry) -> bool {
    entry.attributes.get(&["reverse_cost"]).is_some()
}

/// How a document's entries are weighed.
pub struct Weighing<'a> {
    document: &'a Document,
    /// As the user or the file gave it, and the attribute in that.
    source: &'a str,
    name: &'a str,
    conversion: Conversion,
    options: &'a Options,
    /// The attributes that may hold the weight back.
    back_names: Vec<String>,
    mark: Option<Decimal>,
}

impl<'a> Weighing<'a> {
    pub fn choose(document: &'a Document, options: &'a Options, notes: &mut Notes) -> Result<Self> {
        let usual = USUAL_NAMES.into_iter().find(|name| document.has_attribute(name));
        let usual = usual.or(document.default_weight.as_deref());
        let source = options.weight.as_deref().or(usual).unwrap_or(USUAL_NAMES[0]);
        let converted = Conversion::parse(source).filter(|_| !document.has_attribute(source));
        let (conversion, name) = converted.unwrap_or((Conversion::None, source));
        if conversion == Conversion::None && quality::is_more_better(name) {
            ensure!(
                options.weight.is_some(),
                "choose the weights with --weight: {}",
                quality::advice(name)
            );
            notes.push(quality::advice(name));
        }
        notes.extend(nodes::unused(document, name, options));

        // `back` and `reverse_cost` go with the file's main weight, and with no other.
        let mut back_names = vec![format!("reverse_{name}")];
        if usual.map(key) == Some(key(name)) {
            back_names.extend(BACK_NAMES.map(str::to_owned));
        }
        let mut weighing =
            Self { document, source, name, conversion, options, back_names, mark: None };
        let texts = document.entries.iter().flat_map(|entry| {
            [false, true]
                .map(|is_reverse| entry.attributes.get(&[weighing.attribute(entry, is_reverse)]))
        });
        weighing.mark = options.decimal.or_else(|| Decimal::evident_in(texts.flatten()));
        Ok(weighing)
    }

    /// The attribute that holds the weight of one of an entry's directions.
    fn attribute(&self, entry: &Entry, is_reverse: bool) -> &str {
        let back =
            self.back_names.iter().find(|it| is_reverse && entry.attributes.get(&[it]).is_some());
        back.map_or(self.name, String::as_str)
    }

    /// An infinite weight closes a direction. So does a negative cost beside a `reverse_cost`, as in
    /// pgRouting, whatever the weights are then taken from.
    pub fn open_directions(&self, entry: &Entry) -> [bool; 2] {
        let attributes = &entry.attributes;
        let figure = |text| number::parse(text, self.mark, false);
        let is_negative = |text| number::parse(text, None, false).is_ok_and(|it| it < 0.0);
        let closes =
            |text| number::is_infinite(text) || has_reverse_cost(entry) && is_negative(text);
        let weighs_infinitely = |text| match self.conversion {
            Conversion::None => number::is_infinite(text),
            conversion => figure(text).is_ok_and(|it| !conversion.apply(it).is_finite()),
        };
        let forth = attributes.get(&USUAL_NAMES);
        [(false, forth), (true, attributes.get(&BACK_NAMES).or(forth))].map(
            |(is_reverse, usual)| {
                let chosen = attributes.get(&[self.attribute(entry, is_reverse)]);
                !usual.is_some_and(closes) && !chosen.is_some_and(weighs_infinitely)
            },
        )
    }

    /// `directions` says for each edge where its two weights stand.
    pub fn weigh(&self, mut topology: Topology, directions: &[[Direction; 2]]) -> Result<Topology> {
        // A table's own column of distances is not passed over for coordinates that it cannot have.
        let has_own_distances = || {
            self.document.has_attribute("distance")
                && topology.nodes.iter().all(|it| it.place.is_none())
        };
        let is_derived = self.options.weight.is_some()
            && (self.source == "hops" || self.source == "distance" && !has_own_distances());
        let weight = |Direction { entry: index, is_reverse }| {
            let entry = &self.document.entries[index];
            self.weight(entry, is_reverse).map_err(|error| entry.blame(index, error))
        };
        let values: Vec<_> = if is_derived {
            derive(&topology, self.source)?.into_iter().map(|pair| pair.map(f64::from)).collect()
        } else {
            let pair =
                |&[forth, back]: &[Direction; 2]| anyhow::Ok([weight(forth)?, weight(back)?]);
            directions.iter().map(pair).try_collect()?
        };
        let name = self.options.node_weight.as_ref();
        let of_nodes = name.map(|name| nodes::read(self.document, name, self.options.decimal));
        let of_nodes = of_nodes.transpose()?.unwrap_or_default();

        topology.weights = Weights {
            attribute: !is_derived,
            of_nodes: name.cloned(),
            ..scaling(self.source, &values, &of_nodes, topology.nodes.len())
        };
        let scale = topology.weights.scale() as f64;
        let whole = |value: f64| (value * scale).round() as u32;
        topology
            .edges
            .iter_mut()
            .zip(values)
            .for_each(|(edge, it)| edge.set_weights(it.map(whole)));
        topology.nodes.iter_mut().zip(of_nodes).for_each(|(node, it)| node.weight = whole(it));
        Ok(topology)
    }

    fn weight(&self, entry: &Entry, is_reverse: bool) -> Result<f64> {
        if entry.is_inner {
            return Ok(0.0);
        }
        let name = self.attribute(entry, is_reverse);
        let texts = entry.attributes.all(name);
        ensure!(texts.iter().all_equal(), "it has more than one {}", quoted(name));
        let text = texts.first().ok_or_else(|| {
            anyhow!("it has no {}; {}", quoted(name), ways_out(self.document, name))
        })?;
        let value = self.conversion.apply(number::parse(
            text,
            self.mark,
            self.document.may_group_by_points,
        )?);
        let shown = if self.conversion == Conversion::None {
            text.to_string()
        } else {
            format!("{value}, from {text},")
        };
        ensure!(
            (0.0..=f64::from(u32::MAX)).contains(&value),
            "the weight {shown} is not between 0 and {}",
            u32::MAX
        );
        Ok(value)
    }
}

/// The least power of ten that makes every weight whole. Where a route could then overflow, the
/// greatest at which none can.
fn scaling(source: &str, values: &[[f64; 2]], of_nodes: &[f64], nodes: usize) -> Weights {
    let mut dearest: Vec<_> = values.iter().map(|[weight, back]| weight.max(*back)).collect();
    dearest.sort_by(|a, b| b.total_cmp(a));
    dearest.truncate(nodes.saturating_sub(1).max(1));
    dearest.extend(of_nodes);
    let mut weights = Weights::whole(source);
    loop {
        let scale = weights.scale() as f64;
        let is_whole =
            |value: &f64| (value * scale - (value * scale).round()).abs() <= value * scale * 1e-14;
        weights.rounded = !values.as_flattened().iter().chain(of_nodes).all(is_whole);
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

fn ways_out(document: &Document, lacking: &str) -> String {
    let attributes = document.entries.iter().flat_map(|entry| entry.attributes.iter());
    let numeric = attributes.filter(|(_, value)| number::is_number(value)).map(|(name, _)| name);
    let numeric: BTreeSet<_> = numeric.filter(|name| key(name) != key(lacking)).collect();
    let mut ways =
        "give it one, or use --weight hops, or --weight distance if the nodes have coordinates"
            .to_owned();
    if !numeric.is_empty() {
        ways += &format!(
            ", or --weight with one of {}",
            numeric.iter().take(12).map(|it| quoted(it)).join(", ")
        );
    }
    if let Some(name) = numeric.iter().find(|name| quality::is_more_better(name)) {
        ways += &format!("; {}", quality::advice(name));
    }
    ways
}
