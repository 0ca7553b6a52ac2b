//! `twinpath replay`: the library's planner, run through a list of changes.

mod events;
mod loan;
mod show;
mod summary;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::{self, BufWriter, Seek, Write};
use std::process::ExitCode;

use anyhow::Result;
use twinpath::{Element, Error, NodeId, Planner, Settings};

use super::{Loaded, check_hop_limit, load, text};
use crate::args::ReplayArguments;
use crate::doubts::{Doubt, Doubts};
use crate::lookup::Lookup;
use crate::read;
use crate::reduction::{Reduction, Start};
use crate::terminal;
use crate::topology::Topology;
use events::Event;
use loan::Loan;

/// Output beyond this waits in a file until it is known to be final.
const BUFFERED_BYTES: usize = 1 << 20;

pub fn run(arguments: &ReplayArguments) -> Result<ExitCode> {
    let input = &arguments.input;
    let Loaded { topology, rule, exported } = load(input, arguments.disjoint)?;
    check_hop_limit(&topology, arguments.max_hops)?;
    let lookup = Lookup::new(&topology);
    let source =
        lookup.find_router(&arguments.from).map_err(|it| read::in_file(&input.network, it))?;
    let mut settings = Settings::new(source);
    settings.rule = rule;
    settings.in_use = arguments.in_use;
    settings.hold = arguments.hold;
    settings.epsilon = arguments.epsilon;
    settings.max_hops = arguments.max_hops;
    settings.max_steps = arguments.max_steps;
    let events = events::read(&arguments.events, &topology, &lookup, source)?;
    let reduction = Reduction::new(&topology, Start::All(&[source]))?;
    let script = Script {
        reduction: &reduction,
        settings,
        events: &events,
        is_json: arguments.json,
        all_doubts: arguments.all_doubts,
    };

    let mut out = BufWriter::new(io::stdout().lock());
    let capacity = exported.capacity(reduction.plain());
    if let Some(bytes) = arguments.memory {
        script.play(Loan::of_bytes(capacity, bytes)?, &mut out)?;
    } else {
        script.play_with_ample_memory(Loan::first_guess(capacity), &mut out)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

/// All that a replay is asked to do.
struct Script<'a> {
    reduction: &'a Reduction<'a>,
    settings: Settings,
    events: &'a [Event],
    is_json: bool,
    all_doubts: bool,
}

impl Script<'_> {
    /// Starts again with a larger pool whenever that turns out too small.
    fn play_with_ample_memory(&self, mut loan: Loan, out: &mut impl Write) -> Result<()> {
        loop {
            let mut output = BufWriter::new(tempfile::spooled_tempfile(BUFFERED_BYTES));
            match self.play(loan, &mut output)? {
                Some(larger) => loan = larger,
                None => {
                    output.rewind()?;
                    io::copy(output.get_mut(), out)?;
                    return Ok(());
                }
            }
        }
    }

    /// If the loan is too small and may grow, it stops and returns a larger one.
    fn play(&self, loan: Loan, out: &mut impl Write) -> Result<Option<Loan>> {
        let mut memory = vec![0; loan.bytes()];
        let planner = Planner::new(&mut memory, loan.capacity, loan.hops, &self.settings)?;
        let mut replay = Replay::new(planner, self.reduction, self.settings.source)?;
        let mut lines = text::heading(self.reduction.file);
        lines.push(String::new());
        let heading = lines.len();
        for &event in self.events {
            match event {
                Event::Show if self.is_json => replay.show(out)?,
                Event::Show => {
                    let title = format!("Show {}", lines.len() + 1 - heading);
                    lines.push(format!("{title:<18}{}", replay.census()?));
                }
                _ => replay.apply(event)?,
            }
            if let Some(larger) =
                loan.grown_for(replay.seen.needed_hops).filter(|_| replay.seen.was_cramped)
            {
                return Ok(Some(larger));
            }
        }
        if replay.seen.was_cramped {
            let note = "the pool was full, so some destinations lacked their pairs: raise --memory";
            terminal::warn("note", note);
        }
        if !self.is_json {
            lines.extend(replay.summary(self.events, self.all_doubts)?);
            text::print(out, &lines)?;
        }
        Ok(None)
    }
}

/// A planner, and what has been seen of it so far.
struct Replay<'a> {
    planner: Planner<'a>,
    reduction: &'a Reduction<'a>,
    /// The file's own.
    topology: &'a Topology,
    doubts: Doubts<'a>,
    source: NodeId,
    /// What the events have taken down.
    down: HashSet<Element>,
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    /// How often a destination's routes or state changed, counted after each slice.
    changes: usize,
    longest_slice: u64,
    /// The most that the pool would have had to hold.
    needed_hops: u32,
    was_cramped: bool,
    /// Those on which any census rested, by destination.
    doubts: BTreeMap<NodeId, BTreeSet<Doubt>>,
}

impl<'a> Replay<'a> {
    fn new(mut planner: Planner<'a>, reduction: &'a Reduction<'a>, source: NodeId) -> Result<Self> {
        let topology = reduction.file;
        for node in &reduction.plain().nodes {
            let id = planner.add_node()?;
            planner.set_transit(id, !node.no_transit)?;
            if node.is_medium || reduction.is_hidden(Element::Node(id)) {
                planner.set_served(id, false)?;
            }
            // Under a risk rule, each such call goes over all nodes.
            if !node.risks.is_empty() {
                planner.set_node_risks(id, &node.risks)?;
            }
        }
        for edge in &reduction.plain().edges {
            planner.add_edge(edge.for_library())?;
        }
        Ok(Self {
            planner,
            reduction,
            topology,
            doubts: Doubts::new(topology),
            source,
            down: HashSet::new(),
            seen: Seen::default(),
        })
    }

    fn apply(&mut self, event: Event) -> Result<(), Error> {
        let planner = &mut self.planner;
        match event {
            Event::Weight(edge, [weight, back]) => planner.set_weight(edge, weight, back)?,
            Event::State(element, up) => self.set_up(element, up)?,
            Event::Undelivered(node) => self.distrust_route_in_use(node)?,
            Event::Trust(node) => planner.trust(node)?,
            Event::Work(steps) => {
                let steps = self.work(steps);
                self.seen.longest_slice = self.seen.longest_slice.max(steps);
            }
            Event::Settle => _ = self.work(u64::MAX),
            Event::Show => {}
        }
        Ok(())
    }

    /// The planner does not know the groups that were set aside, so it is told about their members.
    fn set_up(&mut self, element: Element, up: bool) -> Result<(), Error> {
        _ = if up { self.down.remove(&element) } else { self.down.insert(element) };
        for part in self.topology.stand_ins(element) {
            let groups =
                self.topology.groups_aside.iter().filter(|(_, members)| members.contains(&part));
            let mut causes = groups.map(|(&risk, _)| Element::Risk(risk)).chain([part]);
            let up = !causes.any(|cause| self.down.contains(&cause));
            match part {
                Element::Edge(edge) => self.planner.set_edge_up(edge, up)?,
                Element::Node(node) => self.planner.set_node_up(node, up)?,
                Element::Risk(risk) => self.planner.set_risk_up(risk, up)?,
                _ => unreachable!("events name nothing else"),
            }
        }
        Ok(())
    }

    /// Returns the steps that it took.
    fn work(&mut self, steps: u64) -> u64 {
        let before = self.planner.usage().steps;
        self.planner.work(steps);
        let usage = self.planner.usage();
        self.seen.was_cramped |= usage.is_cramped;
        self.seen.needed_hops = self.seen.needed_hops.max(usage.needed_hops).max(usage.most_hops);
        self.seen.changes += std::iter::from_fn(|| self.planner.next_changed()).count();
        usage.steps - before
    }

    /// It is no fault of the events if there is no route, or no other.
    fn distrust_route_in_use(&self, node: NodeId) -> Result<(), Error> {
        const HOPS: usize = show::LONGEST_ROUTE;
        let forwarder = self.planner.forwarder();
        let route = forwarder.route::<HOPS>(node);
        match route.and_then(|it| forwarder.undelivered::<HOPS>(node, it.id())) {
            Ok(_) | Err(Error::NoRoute) => Ok(()),
            Err(error) => Err(error),
        }
    }
}
