//! The `.topo` format.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use twinpath::{Error, NodeId};

use super::{check_counts, for_each_statement};
use crate::terminal::quoted;
use crate::topology::{Edge, Node, Place, Topology};

pub fn parse(text: &str) -> Result<Topology> {
    let mut reader = Reader::default();
    for_each_statement(text, |statement| {
        let words: Vec<_> = statement.split_whitespace().collect();
        match (words.iter().position(|word| is_arrow(word)), &words[..]) {
            (Some(arrow), _) => reader.edge(&words[..arrow], words[arrow], &words[arrow + 1..])?,
            (None, ["node", name, options @ ..]) => reader.node(name, options)?,
            _ => bail!(
                "expected \"a -- b WEIGHT\", \"a -> b WEIGHT\" or \"node NAME\", found {}",
                quoted(statement)
            ),
        }
        check_counts(reader.topology.nodes.len(), reader.topology.edges.len())
    })?;
    Ok(reader.topology)
}

fn is_arrow(word: &str) -> bool {
    word == "--" || word == "->"
}

#[derive(Default)]
struct Reader {
    topology: Topology,
    ids: HashMap<String, NodeId>,
}

impl Reader {
    fn id(&mut self, name: &str) -> NodeId {
        let nodes = &mut self.topology.nodes;
        *self.ids.entry(name.to_owned()).or_insert_with(|| {
            nodes.push(Node::named(name));
            NodeId(nodes.len() as u32 - 1)
        })
    }

    fn node(&mut self, name: &str, options: &[&str]) -> Result<()> {
        let NodeId(id) = self.id(name);
        let node = &mut self.topology.nodes[id as usize];
        for option in options {
            match option.split_once('=') {
                None if *option == "no-transit" => node.no_transit = true,
                Some(("label", label)) => {
                    node.label = Some(percent_decode_str(label).decode_utf8()?.into_owned())
                }
                Some(("risk", list)) => node.risks = groups(&node.risks, list)?,
                Some(("at", pair)) => {
                    let [latitude, longitude] = coordinates(pair)?;
                    ensure!(
                        latitude.abs() <= 90.0 && longitude.abs() <= 360.0,
                        "at= takes a latitude and a longitude"
                    );
                    node.place = Some(Place::Globe { latitude, longitude });
                }
                Some(("xy", pair)) => {
                    node.place = Some(coordinates(pair).map(|[x, y]| Place::Page { x, y })?)
                }
                _ => bail!(
                    "unknown option {}: a node takes no-transit, risk=, label=, at= or xy=",
                    quoted(option)
                ),
            }
        }
        Ok(())
    }

    fn edge(&mut self, tails: &[&str], arrow: &str, rest: &[&str]) -> Result<()> {
        let is_link = arrow == "--";
        ensure!(!tails.is_empty(), "the edge has no tails: name a node before {arrow}");
        ensure!(!is_link || tails.len() == 1, "a link joins two nodes; for several tails, use ->");
        ensure!(tails.len() <= twinpath::Edge::MAX_TAILS, Error::TooManyTails);
        ensure!(
            !rest.iter().any(|word| is_arrow(word)),
            "a line holds one edge, but this one has two arrows"
        );
        let [head, weight, options @ ..] = rest else {
            bail!("expected a node and a weight after {arrow}")
        };
        let weight = whole("the weight", weight)?;
        let (mut back, mut risks) = (None, None);
        for option in options {
            let is_repeated = match option.split_once('=') {
                Some(("back", _)) if !is_link => bail!("only a link (--) has a back= weight"),
                Some(("back", value)) => back.replace(whole("the back weight", value)?).is_some(),
                Some(("risk", list)) => risks.replace(groups(&[], list)?).is_some(),
                _ => bail!("unknown option {}: an edge takes back= or risk=", quoted(option)),
            };
            ensure!(!is_repeated, "{} repeats an option", quoted(option));
        }
        let (tails, head) = (tails.iter().map(|tail| self.id(tail)).collect(), self.id(head));
        let back = is_link.then_some(back.unwrap_or(weight));
        let risks = risks.unwrap_or_default();
        self.topology.edges.push(Edge { tails, head, weight, back, risks });
        Ok(())
    }
}

/// `known`, and then those of `list` that are new.
fn groups(known: &[u32], list: &str) -> Result<Vec<u32>> {
    let listed: Vec<_> = list.split(',').map(|risk| whole("the risk group", risk)).try_collect()?;
    Ok(known.iter().copied().chain(listed).unique().collect())
}

fn whole(what: &str, text: &str) -> Result<u32> {
    text.parse().ok().with_context(|| {
        format!("{what} {} is not a whole number from 0 to {}", quoted(text), u32::MAX)
    })
}

fn coordinates(pair: &str) -> Result<[f64; 2]> {
    let number = |text: &str| text.parse::<f64>().ok().filter(|value| value.is_finite());
    let both =
        pair.split_once(',').and_then(|(first, second)| Some([number(first)?, number(second)?]));
    both.with_context(|| {
        format!("expected two numbers with a comma between them, found {}", quoted(pair))
    })
}
