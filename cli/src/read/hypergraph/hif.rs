//! The Hypergraph Interchange Format, as XGI and HyperNetX write it.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use serde_json::value::RawValue;

use super::{Hyperarc, Hypergraph, check_incidences};
use crate::limits::check_listed;
use crate::read::attributes::Attributes;
use crate::read::json::value::Object;
use crate::read::{Notes, Options};
use crate::terminal::quoted;

/// Node-link JSON may have any other of its keys.
pub fn is_hif(root: &Object<'_>) -> bool {
    let lacks_incidences = root.has("network-type") && !root.has("edges");
    !root.has("links") && (root.has("incidences") || lacks_incidences)
}

pub fn parse(root: &Object<'_>, options: &Options, notes: &mut Notes) -> Result<Hypergraph> {
    ensure!(root.has("incidences"), "a HIF file needs a list called \"incidences\"");
    let incidences = root.list("incidences")?;
    check_directed(root, &incidences, options)?;
    let mut reader = Reader::default();
    let mut read = |key: &str, records: &[&RawValue], step: Step| {
        records.iter().enumerate().try_for_each(|(index, record)| {
            let outcome = Object::of(record).and_then(|record| step(&mut reader, &record));
            outcome.with_context(|| format!("{key}[{index}]"))
        })
    };
    read("nodes", &root.list("nodes")?, Reader::node)?;
    read("edges", &root.list("edges")?, Reader::edge)?;
    read("incidences", &incidences, Reader::incidence)?;
    reader.finish(default_weight(root), notes)
}

fn check_directed(root: &Object<'_>, incidences: &[&RawValue], options: &Options) -> Result<()> {
    let kind = root.text("network-type").map(|it| it.to_lowercase());
    let why = match kind.as_deref() {
        Some("directed") => return Ok(()),
        None => "it has no \"network-type\"".to_owned(),
        Some(kind @ ("undirected" | "asc")) => format!("its \"network-type\" is \"{kind}\""),
        Some(other) => bail!("\"network-type\" is {}; expected \"directed\"", quoted(other)),
    };
    // HyperNetX writes "undirected" unless it is told otherwise, even beside directions.
    let has_direction = |it: &&RawValue| Object::of(it).is_ok_and(|it| it.has("direction"));
    let has_directions = incidences.first().is_some_and(has_direction);
    let way_out = if has_directions {
        "; if its incidences' directions hold, use --directed"
    } else {
        "; routes need edges with tails and heads"
    };
    ensure!(has_directions && options.directed, "the hypergraph is undirected: {why}{way_out}");
    Ok(())
}

/// What HyperNetX gives an edge that has no weight of its own.
fn default_weight(root: &Object<'_>) -> Option<String> {
    let path = ["metadata", "default_attrs", "edges"];
    path.iter().try_fold(root.clone(), |it, key| it.object(key)).ok()?.text("weight")
}

type Step = fn(&mut Reader, &Object<'_>) -> Result<()>;

#[derive(Default)]
struct Reader {
    graph: Hypergraph,
    edges: Vec<(String, Hyperarc, Attributes)>,
    positions: HashMap<String, usize>,
    /// Whether each node's and edge's id was a string, and not a number.
    is_string: HashMap<(&'static str, String), bool>,
    incidences: usize,
}

impl Reader {
    fn id(&mut self, record: &Object<'_>, key: &'static str) -> Result<String> {
        let id = record.required(key)?;
        let is_string = record.get(key).is_some_and(|it| it.get().starts_with('"'));
        let was_string = *self.is_string.entry((key, id.clone())).or_insert(is_string);
        ensure!(
            is_string == was_string,
            "the {key} id {id} is both a number and a string: write it one way, or rename one"
        );
        Ok(id)
    }

    fn position(&mut self, record: &Object<'_>) -> Result<usize> {
        let id = self.id(record, "edge")?;
        let position = *self.positions.entry(id).or_insert_with_key(|id| {
            self.edges.push((id.clone(), Hyperarc::default(), Attributes::default()));
            self.edges.len() - 1
        });
        check_listed("edges", self.edges.len()).map(|()| position)
    }

    fn node(&mut self, record: &Object<'_>) -> Result<()> {
        let id = self.id(record, "node")?;
        self.graph.document.add_router(&id, &[], attributes(record, "node")?)
    }

    fn edge(&mut self, record: &Object<'_>) -> Result<()> {
        let position = self.position(record)?;
        let known = &mut self.edges[position].2;
        attributes(record, "edge")?.iter().for_each(|(name, value)| known.add(name, value));
        Ok(())
    }

    fn incidence(&mut self, record: &Object<'_>) -> Result<()> {
        self.incidences += 1;
        check_incidences(self.incidences)?;
        let position = self.position(record)?;
        let name = self.id(record, "node")?;
        let node = self.graph.node(&name)?;
        let (id, hyperarc, _) = &mut self.edges[position];
        match record.text("direction").map(|it| it.to_lowercase()).as_deref() {
            Some("tail") => hyperarc.tails.push(node),
            Some("head") => hyperarc.heads.push(node),
            other => bail!(
                "node {} of edge {} has {}; expected \"tail\" or \"head\"",
                quoted(&name),
                quoted(id),
                other.map_or("no direction".to_owned(), |it| format!(
                    "the direction {}",
                    quoted(it)
                ))
            ),
        }
        Ok(())
    }

    /// Ids that count from 0 are the edges' numbers, in whichever order they come. Others are labels.
    fn finish(mut self, weight: Option<String>, notes: &mut Notes) -> Result<Hypergraph> {
        let number = |id: &str| id.parse::<usize>().ok();
        let numbers = self.edges.iter().filter_map(|it| number(&it.0)).sorted().collect_vec();
        let counts_up = numbers.iter().copied().eq(0..self.edges.len());
        if counts_up {
            self.edges.sort_by_key(|it| number(&it.0));
        } else if !numbers.is_empty() {
            let note = "the edges' ids do not count from 0, so they are labels; \
                flags and answers number the edges in the file's order";
            notes.push(note.to_owned());
        }
        for (at, (id, mut hyperarc, mut attributes)) in self.edges.into_iter().enumerate() {
            if let Some(weight) = weight.as_ref().filter(|_| attributes.get(&["weight"]).is_none())
            {
                attributes.add("weight", weight);
            }
            hyperarc.label = (!counts_up && id != at.to_string()).then(|| id.clone());
            self.graph
                .add(hyperarc, attributes)
                .with_context(|| format!("edge {}", quoted(&id)))?;
        }
        Ok(self.graph)
    }
}

/// HyperNetX puts a weight beside the id, and XGI among the `attrs`.
fn attributes(record: &Object<'_>, id: &str) -> Result<Attributes> {
    let [outer, inner] =
        [record.attributes(&[id, "attrs"]), record.object("attrs")?.attributes(&[])];
    Ok(outer.iter().chain(inner.iter()).collect())
}
