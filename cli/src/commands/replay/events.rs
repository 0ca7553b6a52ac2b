//! The statements that `twinpath replay` takes.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use twinpath::{EdgeId, Element, NodeId};

use crate::commands::read_list;
use crate::lookup::Lookup;
use crate::read;
use crate::terminal::quoted;
use crate::topology::Topology;

#[derive(Clone, Copy)]
pub enum Event {
    /// With the weights of the nodes that the edge enters.
    Weight(EdgeId, [u32; 2]),
    State(Element, bool),
    /// The route in use to this destination.
    Undelivered(NodeId),
    Trust(NodeId),
    Work(u64),
    Settle,
    Show,
}

/// Every line is checked before any is run.
pub fn read(
    path: &Path,
    topology: &Topology,
    lookup: &Lookup<'_>,
    source: NodeId,
) -> Result<Vec<Event>> {
    let (shown, text) = read_list(path)?;
    let mut events = Vec::new();
    let outcome = read::for_each_statement(&text, |statement| {
        events.push(parse(statement, topology, lookup, source)?);
        Ok(())
    });
    outcome.map(|()| events).map_err(|error| read::in_file(shown, error))
}

fn parse(
    statement: &str,
    topology: &Topology,
    lookup: &Lookup<'_>,
    source: NodeId,
) -> Result<Event> {
    let words: Vec<_> = statement.split_whitespace().collect();
    Ok(match words[..] {
        ["weight", entry, ref weights @ ..] if matches!(weights.len(), 1 | 2) => {
            let entry = whole("the edge", entry)?;
            let edge = topology.edge_of_entry(entry)?;
            ensure!(
                weights.len() == 1 || topology.edge(edge).back.is_some(),
                "edge {entry} is one-way, so it has one weight"
            );
            let [forth, back] = [0, weights.len() - 1].map(|at| whole("the weight", weights[at]));
            let mut weights = [forth?, back?];
            if topology.entry(edge) != entry {
                weights.reverse();
            }
            Event::Weight(edge, topology.charged(topology.edge(edge), weights)?)
        }
        [state @ ("up" | "down"), kind @ ("edge" | "node" | "risk"), _, ..] => {
            let name = statement[state.len()..].trim_start()[kind.len()..].trim_start();
            let element = match kind {
                "edge" => Element::Edge(topology.edge_of_entry(whole("the edge", name)?)?),
                "node" => Element::Node(lookup.find(name)?),
                _ => Element::Risk(topology.risk_named(name)?),
            };
            Event::State(element, state == "up")
        }
        [verb @ ("undelivered" | "trust"), _, ..] => {
            let name = statement[verb.len()..].trim_start();
            let node = lookup.find_router(name)?;
            ensure!(node != source, "{} is the source, so it has no routes", quoted(name));
            if verb == "trust" { Event::Trust(node) } else { Event::Undelivered(node) }
        }
        ["work", steps] => Event::Work(whole("the number of steps", steps)?),
        ["settle"] => Event::Settle,
        ["show"] => Event::Show,
        _ => bail!(
            "expected \"weight EDGE W [BACK]\", \"up\" or \"down\" with \"edge N\", \"node NAME\" or \
             \"risk GROUP\", \"undelivered NAME\", \"trust NAME\", \"work STEPS\", \"settle\" or \"show\", found {}",
            quoted(statement)
        ),
    })
}

fn whole<T: std::str::FromStr>(what: &str, text: &str) -> Result<T> {
    text.parse()
        .ok()
        .with_context(|| format!("{what} {} is not a whole number in range", quoted(text)))
}
