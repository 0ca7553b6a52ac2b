//! The `.topo` format.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use twinpath::{EdgeId, Element, Error, NodeId};

use super::{Notes, for_each_statement};
use crate::limits::check_counts;
use crate::terminal::quoted;
use crate::ties::{Gathering, Kind};
use crate::topology::{Edge, Node, Place, Topology};

pub fn parse(text: &str, notes: &mut Notes) -> Result<Topology> {
    let mut reader = Reader::default();
    for_each_statement(text, |statement| {
        let words: Vec<_> = statement.split_whitespace().collect();
        match (words.iter().position(|word| is_arrow(word)), &words[..]) {
            (Some(arrow), _) => reader.edge(&words[..arrow], words[arrow], &words[arrow + 1..])?,
            (None, ["node", name, options @ ..]) => reader.node(name, options)?,
            (None, ["risk", risk, label]) if label.starts_with("label=") => {
                let risk = whole("the risk group", risk)?;
                let name = decode(&label["label=".len()..])?;
                reader.topology.risk_names.insert(risk, name);
            }
            _ => bail!(
                "expected \"a -- b WEIGHT\", \"a -> b WEIGHT\" or \"node NAME\", found {}",
                quoted(statement)
            ),
        }
        check_counts(reader.topology.nodes.len(), reader.topology.edges.len())
    })?;
    let topology = &mut reader.topology;
    let offline =
        topology.edges.iter().flat_map(Edge::ends).find(|&it| topology.node(it).is_offline);
    if let Some(node) = offline {
        let name = quoted(&topology.node(node).name);
        bail!("node {name} is offline, but has an edge: remove one or the other");
    }
    if topology.nodes.iter().any(|node| node.weight > 0) {
        topology.weights.of_nodes = Some("weight".to_owned());
    }
    // Such a file may have been stored with an earlier release, so it is not refused.
    if reader.topology.edges.is_empty() && !reader.topology.nodes.is_empty() {
        notes.push("the file has no edges, so nothing can be reached".to_owned());
    }
    notes.extend(reader.odd_head.map(|name| {
        format!(
            "took {name} as a node: after ->, the last number is the weight and the rest are heads"
        )
    }));
    Ok(Topology { ties: reader.ties.finish(), ..reader.topology })
}

fn is_arrow(word: &str) -> bool {
    word == "--" || word == "->"
}

#[derive(Default)]
struct Reader {
    topology: Topology,
    ids: HashMap<String, NodeId>,
    ties: Gathering,
    /// A number among named heads, which may have been meant as a weight.
    odd_head: Option<String>,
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
                None if *option == "lan" => node.is_medium = true,
                None if *option == "offline" => node.is_offline = true,
                Some(("weight", weight)) => node.weight = whole("the weight", weight)?,
                Some(("label", label)) => node.label = Some(decode(label)?),
                Some(("alias", alias)) => node.aliases.push(decode(alias)?),
                Some(("shares", tie)) => {
                    let (kind, name) = read_tie(tie)?;
                    self.ties.add(kind, name, Element::Node(NodeId(id)));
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
                    "unknown option {}: a node takes no-transit, lan, offline, weight=, risk=, shares=, label=, alias=, at= or xy=",
                    quoted(option)
                ),
            }
        }
        Ok(())
    }

    fn edge(&mut self, tails: &[&str], arrow: &str, rest: &[&str]) -> Result<()> {
        let is_link = arrow == "--";
        ensure!(!is_link || !tails.is_empty(), "a link joins two nodes: name one before --");
        ensure!(!is_link || tails.len() == 1, "a link joins two nodes; for several tails, use ->");
        ensure!(tails.len() <= twinpath::Edge::MAX_TAILS, Error::TooManyTails);
        ensure!(
            !rest.iter().any(|word| is_arrow(word)),
            "a line holds one edge, but this one has two arrows"
        );
        let (heads, rest) =
            rest.split_at(if is_link { rest.len().min(1) } else { self.count_heads(rest) });
        let [weight, options @ ..] = rest else {
            bail!("expected a node and a weight after {arrow}")
        };
        let weight = whole("the weight", weight)?;
        let mut back = None;
        let mut risks = None;
        let mut label = None;
        let mut ties = Vec::new();
        for option in options {
            let is_repeated = match option.split_once('=') {
                Some(("back", _)) if !is_link => bail!("only a link (--) has a back= weight"),
                Some(("back", value)) => back.replace(whole("the back weight", value)?).is_some(),
                Some(("risk", list)) => risks.replace(groups(&[], list)?).is_some(),
                Some(("label", text)) => label.replace(decode(text)?).is_some(),
                Some(("shares", tie)) => {
                    ties.push(read_tie(tie)?);
                    false
                }
                _ => bail!(
                    "unknown option {}: an edge takes back=, risk=, shares= or label=",
                    quoted(option)
                ),
            };
            ensure!(!is_repeated, "{} repeats an option", quoted(option));
        }
        let tails = tails.iter().map(|tail| self.id(tail)).collect_vec();
        let is_number = |word: &str| word.parse::<u32>().is_ok();
        if !is_number(heads[0]) && self.odd_head.is_none() {
            let odd = heads.iter().find(|&&it| is_number(it) && !self.ids.contains_key(it));
            self.odd_head = odd.map(|&it| it.to_owned());
        }
        let mut other_heads = heads.iter().map(|head| self.id(head)).unique().collect_vec();
        let head = other_heads.remove(0);
        let id = EdgeId(self.topology.edges.len() as u32);
        for (kind, name) in ties {
            match kind {
                Kind::Cable if tails.is_empty() => bail!("an edge without tails is no cable"),
                Kind::Cable => self.ties.add_cable(id, [tails[0], head]),
                _ => self.ties.add(kind, name, Element::Edge(id)),
            }
        }
        let back = is_link.then_some(back.unwrap_or(weight));
        let risks = risks.unwrap_or_default();
        self.topology.edges.push(Edge { tails, head, other_heads, weight, back, risks, label });
        Ok(())
    }

    /// Of the words after `->`, those before the last number, which is the weight. A word that looks
    /// like an option ends them, unless it is known as a node.
    fn count_heads(&self, words: &[&str]) -> usize {
        let is_option = |word: &str| word.contains('=') && !self.ids.contains_key(word);
        let after_first = || words.iter().enumerate().skip(1).take_while(|it| !is_option(it.1));
        let is_number = |word: &str| word.parse::<f64>().is_ok_and(f64::is_finite);
        let weight = after_first().filter(|it| is_number(it.1)).last().or(after_first().last());
        weight.map_or(words.len().min(1), |it| it.0)
    }
}

fn decode(text: &str) -> Result<String> {
    Ok(percent_decode_str(text).decode_utf8()?.into_owned())
}

/// Reads `KIND` or `KIND:NAME`.
fn read_tie(text: &str) -> Result<(Kind, String)> {
    let (word, name) = text.split_once(':').unwrap_or((text, ""));
    let kinds = || Kind::value_variants().iter().map(|kind| kind.word()).join(", ");
    let Ok(kind) = Kind::from_str(word, false) else {
        bail!("shares= takes one of {}, found {}", kinds(), quoted(word))
    };
    ensure!(
        text.contains(':') || !kind.is_named(),
        "say which is shared, as in shares={word}:NAME"
    );
    Ok((kind, decode(name)?))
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
