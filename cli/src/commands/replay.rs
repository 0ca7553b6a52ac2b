//! `twinpath replay`: the library's planner, run through a list of changes.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use itertools::Itertools;
use serde_json::{Map, Value, json};
use twinpath::{
    Capacity, Element, Error, NodeId, PlannedRoute, Planner, Progress, Protection, Settings,
};

use super::events::{self, Event};
use super::{json, load, text};
use crate::args::ReplayArguments;
use crate::lookup::Lookup;
use crate::terminal::{self, counted};
use crate::topology::Topology;
use crate::{engine, read};

/// What a C planner's buffer holds besides what a Rust one does: `TP_PLANNER_BYTES`.
const C_PLANNER_BYTES: usize = 1440;
const AMPLE_LABEL_BYTES: usize = 1 << 20;
const LONGEST_ROUTE: usize = Capacity::MAX.edges as usize;
/// Most routes are copied in far less.
const USUAL_ROUTE: usize = 256;

pub fn run(arguments: &ReplayArguments) -> Result<ExitCode> {
    let input = &arguments.input;
    let topology = load(input, Some(arguments.disjoint))?;
    let lookup = Lookup::new(&topology);
    let mut settings = Settings::new(
        lookup.find(&arguments.from).map_err(|it| read::in_file(&input.network, it))?,
    );
    (settings.rule, settings.hold, settings.epsilon) =
        (arguments.disjoint, arguments.hold, arguments.epsilon);
    (settings.max_hops, settings.max_steps) = (arguments.max_hops, arguments.max_steps);
    let events = events::read(&arguments.events, &topology, &lookup)?;

    let capacity = engine::capacity(&topology);
    let (bytes, hops) = divide(capacity, arguments.memory)?;
    let mut memory = vec![0; bytes];
    let mut planner = Planner::new(&mut memory, capacity, hops, &settings)?;
    build(&mut planner, &topology)?;
    let mut replay = Replay {
        planner,
        topology: &topology,
        source: settings.source,
        changes: 0,
        longest_slice: 0,
        was_cramped: false,
    };

    let mut out = BufWriter::new(io::stdout().lock());
    let mut lines = vec![text::network(&topology), String::new()];
    for &event in &events {
        match event {
            Event::Show if arguments.json => json::print(&mut out, &replay.show()?)?,
            Event::Show => lines.push(format!(
                "{:<18}{}",
                format!("Show {}", lines.len() - 1),
                replay.census()
            )),
            _ => replay.apply(event)?,
        }
    }
    if replay.was_cramped {
        terminal::warn(
            "note",
            "the pool was full, so some destinations lacked routes: raise --memory",
        );
    }
    if !arguments.json {
        lines.extend(replay.summary(&events));
        text::print(&mut out, &lines)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// The bytes to lend the Rust planner, and how many hops of them are the pool. Labels get only what
/// no routes could use.
fn divide(capacity: Capacity, lent: Option<u32>) -> Result<(usize, u32)> {
    let nodes = u64::from(capacity.nodes);
    let most = (2 * nodes * nodes).min(Planner::MAX_HOPS.into()) as u32;
    let Some(lent) = lent else {
        return Ok((Planner::memory_size(capacity, most) + AMPLE_LABEL_BYTES, most));
    };
    let least = in_c(Planner::memory_size(capacity, 0));
    ensure!(
        lent as usize >= least,
        "--memory {lent} is too small: this network needs {least} bytes, and 2 for each hop of its routes"
    );
    let bytes = lent as usize / 8 * 8 - C_PLANNER_BYTES;
    Ok((bytes, most.min(((bytes - Planner::memory_size(capacity, 0)) / 2) as u32)))
}

fn in_c(bytes: usize) -> usize {
    (C_PLANNER_BYTES + bytes).next_multiple_of(8)
}

fn build(planner: &mut Planner<'_>, topology: &Topology) -> Result<(), Error> {
    for node in &topology.nodes {
        let id = planner.add_node()?;
        planner.set_transit(id, !node.no_transit)?;
        if !node.risks.is_empty() {
            planner.set_node_risks(id, &node.risks)?;
        }
    }
    topology.edges.iter().try_for_each(|edge| planner.add_edge(edge.for_library()).map(drop))
}

struct Replay<'a> {
    planner: Planner<'a>,
    topology: &'a Topology,
    source: NodeId,
    /// How often a destination's routes or state changed, counted after each slice.
    changes: usize,
    longest_slice: u64,
    was_cramped: bool,
}

impl Replay<'_> {
    fn apply(&mut self, event: Event) -> Result<(), Error> {
        let planner = &mut self.planner;
        let steps = match event {
            Event::Weight(edge, [weight, back]) => return planner.set_weight(edge, weight, back),
            Event::State(Element::Edge(edge), up) => return planner.set_edge_up(edge, up),
            Event::State(Element::Node(node), up) => return planner.set_node_up(node, up),
            Event::State(Element::Risk(risk), up) => return planner.set_risk_up(risk, up),
            Event::State(..) | Event::Show => return Ok(()),
            Event::Work(steps) => steps,
            Event::Settle => u64::MAX,
        };
        let before = planner.usage().steps;
        planner.work(steps);
        let usage = planner.usage();
        if steps < u64::MAX {
            self.longest_slice = self.longest_slice.max(usage.steps - before);
        }
        self.was_cramped |= usage.is_cramped;
        self.changes += std::iter::from_fn(|| planner.next_changed()).count();
        Ok(())
    }

    fn destinations(&self) -> impl Iterator<Item = (NodeId, Protection)> {
        let nodes = self.topology.node_ids().filter(|&node| node != self.source);
        nodes.filter_map(|node| Some((node, self.planner.destination(node).ok()?.protection)))
    }

    /// The most bytes in use at once, in C.
    fn memory(&self) -> usize {
        let usage = self.planner.usage();
        in_c(
            Planner::memory_size(self.planner.network().capacity(), usage.most_hops)
                + usage.label_bytes,
        )
    }

    fn show(&mut self) -> Result<Value, Error> {
        let (mut routes, mut states) = (Map::new(), Map::new());
        for (node, protection) in self.destinations() {
            let name = &self.topology.node(node).name;
            let listed =
                self.routes::<USUAL_ROUTE>(node).or_else(|_| self.routes::<LONGEST_ROUTE>(node))?;
            routes.insert(name.clone(), listed);
            states.insert(name.clone(), protection.to_string().into());
        }
        let usage = self.planner.usage();
        Ok(json!({
            "settled": self.planner.work(0) == Progress::Done,
            "steps": usage.steps,
            "memory": self.memory(),
            "hops": usage.hops,
            "cramped": usage.is_cramped,
            "destinations": routes,
            "states": states,
        }))
    }

    fn routes<const HOPS: usize>(&self, node: NodeId) -> Result<Value, Error> {
        let list = |route: PlannedRoute<HOPS>| json!({ "edges": json::entries(self.topology, &route.hops().collect_vec()) });
        match self.planner.forwarder().routes(node) {
            Ok((in_use, other)) => Ok([in_use].into_iter().chain(other).map(list).collect()),
            Err(Error::NoRoute) => Ok(json!([])),
            Err(error) => Err(error),
        }
    }

    fn census(&self) -> String {
        use Protection::{OneRoute, Protected, Sharing, Unproven, Unreachable};
        let counts = self.destinations().map(|(_, protection)| protection).counts();
        let states = [Protected, Sharing, OneRoute, Unreachable, Unproven].into_iter();
        let listed =
            states.filter_map(|state| Some(format!("{} {state}", counts.get(&state)?))).join(", ");
        if listed.is_empty() { "no destinations".to_owned() } else { listed }
    }

    fn summary(&mut self, events: &[Event]) -> Vec<String> {
        let settled =
            if self.planner.work(0) == Progress::Done { "settled" } else { "with work left to do" };
        let (usage, Capacity { nodes, edges, tails, risks, node_risks, .. }) =
            (self.planner.usage(), self.planner.network().capacity());
        let reported =
            events.iter().filter(|it| matches!(it, Event::Weight(..) | Event::State(..))).count();
        let slice = if self.longest_slice == 0 {
            String::new()
        } else {
            format!(", at most {} in a slice", self.longest_slice)
        };
        let labels = if usage.label_bytes == 0 {
            String::new()
        } else {
            format!(" + {} for labels", usage.label_bytes.next_multiple_of(8))
        };
        let more = if self.was_cramped { "more than " } else { "" };
        vec![
            format!("At the end        {}; {settled}", self.census()),
            format!(
                "Work              {} steps for {}{slice}",
                usage.steps,
                counted(reported, "change")
            ),
            format!("Updates           {} to destinations' routes or states", self.changes),
            format!("Pool              at most {}", counted(usage.most_hops as usize, "hop")),
            format!("Memory to lend    {more}{} bytes", self.memory()),
            format!(
                "                  TP_PLANNER_SIZE({nodes}, {edges}, {tails}, {risks}, {node_risks}, {}){labels}",
                usage.most_hops
            ),
        ]
    }
}
