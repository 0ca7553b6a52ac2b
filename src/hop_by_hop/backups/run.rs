//! The order of the work: each primary in turn, at each level of protection, and then plain backups for
//! the destinations that are left.

use super::failure::Level;
use super::plain::Waiting;
use super::tables::{Need, Tables};
use super::{Backup, Entry, Next, Request};
use crate::error::Error;
use crate::hop_by_hop::graph::{Graph, Way};
use crate::hop_by_hop::pass::{NEVER, Pass};
use crate::hop_by_hop::steering::{Leg, Steering};
use crate::ids::NodeId;
use crate::memory::Checked;
use crate::network::{NONE, Network};
use crate::parts;
use crate::query::Rule;
use crate::shortest::Direction::{Backward, Forward};

/// A look along a table is far quicker than a pass, so this many entries count as one step.
const SCANNED_A_STEP: usize = 8;

/// What lasts from one call to the next, besides the tables.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(super) steps: u64,
    pub(super) source: u16,
    pub(super) protect: Rule,
    is_plain: bool,
    max_segments: u32,
    stage: Stage,
    /// How many of the source's ways have been tried as primaries, and in this sweep as alternates.
    primaries: u32,
    alternates: u32,
    pub(super) primary: Way,
    /// Whether the primary has risk groups, and they were asked for.
    has_groups: bool,
    pub(super) level: Level,
    /// The medium that the costs to and from the rest were found for, or `NONE`.
    rest: u16,
    /// Whether any destination waits for a sweep.
    has_waiting: bool,
}

/// Each takes two passes at most. Those with a number go through the nodes, from that one on.
#[derive(Clone, Copy)]
enum Stage {
    FromSource,
    ToSource,
    NextPrimary,
    FromNeighbour,
    ToNeighbour,
    MarkRisks,
    NextLevel,
    ToRest,
    FromRest,
    Repair,
    HandOver(u16),
    Leftovers(u16),
    NextAlternate,
    ThroughRisks(Way),
    HandOverPlain(u16),
    Done,
    Overflowed,
}

/// An entry whose legs have been written out.
struct Found {
    sink: u16,
    primary: Way,
    level: Level,
    cost: u32,
    legs: usize,
    is_limited: bool,
}

impl Run {
    pub(super) fn new(network: &Network<'_>, request: &Request) -> Result<Self, Error> {
        let source = network.node_index(request.source)?;
        parts::require(parts::RISKS, request.protect.covers_risks())?;
        if network.is_medium(source) {
            return Err(Error::MisplacedMedium(request.source));
        }
        Ok(Self {
            steps: 0,
            source,
            protect: request.protect,
            is_plain: request.plain,
            max_segments: request.max_segments.unwrap_or(u32::MAX),
            stage: Stage::FromSource,
            primaries: 0,
            alternates: 0,
            primary: Way::NONE,
            has_groups: false,
            level: Level::NONE,
            rest: NONE,
            has_waiting: false,
        })
    }

    pub(super) fn is_risky(&self) -> bool {
        parts::RISKS && self.has_groups
    }
}

/// A run with its network and its tables, for one call.
pub(super) struct Work<'a> {
    pub run: &'a mut Run,
    pub graph: Graph<'a>,
    pub pass: Pass<'a>,
    pub tables: Tables<'a>,
}

impl<'a> Work<'a> {
    pub fn prepare(&mut self) -> Result<(), Error> {
        self.tables.needs.fill(Need::NOTHING);
        self.tables.waiting.fill(Waiting::NONE);
        self.pass.check_network(self.tables.costs)
    }

    pub fn advance(mut self, steps: u64) -> Result<Next<'a>, Error> {
        let end = self.run.steps.saturating_add(steps);
        loop {
            let mut found = None;
            self.run.stage = self.next_stage(&mut found);
            self.run.steps += u64::from(core::mem::take(&mut self.pass.steps));
            match (self.run.stage, found) {
                (Stage::Overflowed, _) => return Err(Error::Overflow),
                (_, Some(found)) => return Ok(Next::Entry(self.into_entry(&found))),
                (Stage::Done, _) => return Ok(Next::Done),
                _ if self.run.steps >= end => return Ok(Next::Paused),
                _ => {}
            }
        }
    }

    fn next_stage(&mut self, found: &mut Option<Found>) -> Stage {
        let Self { run, pass, tables, graph } = self;
        match run.stage {
            Stage::FromSource => {
                pass.run_from(tables.by_source.from, run.source, Forward);
                self.unless_overflowed(Stage::ToSource)
            }
            Stage::ToSource => {
                pass.run_from(tables.by_source.to, run.source, Backward);
                Stage::NextPrimary
            }
            Stage::NextPrimary => self.next_primary(),
            Stage::FromNeighbour => self.find_destinations(),
            Stage::ToNeighbour => {
                if run.protect.covers_nodes() {
                    pass.run_from(tables.by_neighbour.to, graph.neighbour(run.primary), Backward);
                }
                Stage::MarkRisks
            }
            Stage::MarkRisks => {
                if run.is_risky() {
                    self.mark_risks();
                }
                Stage::NextLevel
            }
            Stage::NextLevel => self.begin_level(),
            Stage::ToRest => {
                pass.run(tables.by_rest.to, NONE, Backward);
                Stage::FromRest
            }
            Stage::FromRest => {
                pass.run(tables.by_rest.from, NONE, Forward);
                Stage::Repair
            }
            Stage::Repair => {
                let wanted = self.count_wanted();
                self.repair(wanted);
                self.unless_overflowed(Stage::HandOver(0))
            }
            Stage::HandOver(from) => self.hand_over(from, found),
            Stage::Leftovers(from) => self.take_leftovers(from, found),
            Stage::NextAlternate => self.next_alternate(),
            Stage::ThroughRisks(_) if !parts::RISKS => Stage::NextAlternate,
            Stage::ThroughRisks(alternate) => {
                self.seed_risks(alternate);
                self.pass.run(self.tables.by_neighbour.to, NONE, Forward);
                self.offer_alternate(alternate);
                Stage::NextAlternate
            }
            Stage::HandOverPlain(from) => self.hand_over_plain(from, found),
            over @ (Stage::Done | Stage::Overflowed) => over,
        }
    }

    fn unless_overflowed(&self, next: Stage) -> Stage {
        if self.pass.has_overflowed { Stage::Overflowed } else { next }
    }

    pub fn count_scan(&mut self, entries: usize) {
        self.pass.steps += entries.div_ceil(SCANNED_A_STEP) as u32;
    }

    /// The first node from `from` on that is `wanted`.
    fn scan(&mut self, from: u16, wanted: fn(&Tables<'_>, u16) -> bool) -> Option<u16> {
        let end = self.graph.nodes();
        let node = (from..end).find(|&node| wanted(&self.tables, node));
        self.count_scan((node.unwrap_or(end) - from).into());
        node
    }

    /// The source's way that has `skipped` before it.
    fn way(&mut self, skipped: u32) -> Option<Way> {
        self.count_scan(skipped as usize + 1);
        self.graph.way(self.run.source, skipped)
    }

    fn next_primary(&mut self) -> Stage {
        let graph = self.graph;
        let Some(way) = self.way(self.run.primaries) else {
            return if self.run.has_waiting { self.begin_sweep() } else { Stage::Done };
        };
        self.run.primaries += 1;
        let shortest = self.tables.by_source.from.at(graph.neighbour(way));
        if graph.cost(way) != shortest.into() || graph.is_repeat(way) {
            return Stage::NextPrimary;
        }
        let protect = self.run.protect;
        self.run.primary = way;
        self.run.has_groups = false;
        if parts::RISKS && protect.covers_risks() {
            graph.for_each_group(way, &mut |_| self.run.has_groups = true);
        }
        self.run.level = Level::of(protect.covers_nodes(), protect.covers_risks());
        Stage::FromNeighbour
    }

    /// Notes which routers have a shortest route that starts with the primary.
    fn find_destinations(&mut self) -> Stage {
        let graph = self.graph;
        let Tables { by_source, by_neighbour, needs, .. } = &mut self.tables;
        let neighbour = graph.neighbour(self.run.primary);
        self.pass.run_from(by_neighbour.from, neighbour, Forward);
        for sink in 0..graph.nodes() {
            let cost = by_source.from.at(neighbour).saturating_add(by_neighbour.from.at(sink));
            let is_shortest = cost != NEVER && cost == by_source.from.at(sink);
            if is_shortest && graph.passes(neighbour, sink) && !graph.network.is_medium(sink) {
                needs.put(sink, Need::BACKUP);
            }
        }
        self.count_scan(graph.nodes().into());
        Stage::ToNeighbour
    }

    /// How many destinations could get their backup at this level.
    fn count_wanted(&self) -> usize {
        let needs = &*self.tables.needs;
        let neighbour = self.graph.neighbour(self.run.primary);
        let has_failed_itself =
            self.run.level.covers_nodes() && needs.at(neighbour).is_for_repair();
        needs.iter().filter(|it| it.is_for_repair()).count() - usize::from(has_failed_itself)
    }

    fn begin_level(&mut self) -> Stage {
        let medium = if self.heeds_risks() { NONE } else { self.graph.medium(self.run.primary) };
        self.count_scan(self.tables.needs.len());
        if self.count_wanted() == 0 {
            return self.end_level();
        }
        if !self.has_rest() || medium != NONE && medium == self.run.rest {
            return Stage::Repair;
        }
        self.run.rest = medium;
        self.seed_rest();
        Stage::ToRest
    }

    fn end_level(&mut self) -> Stage {
        self.run.level = self.lower_level();
        if self.run.level == Level::NONE { Stage::Leftovers(0) } else { Stage::NextLevel }
    }

    fn hand_over(&mut self, from: u16, found: &mut Option<Found>) -> Stage {
        let is_reached =
            |it: &Tables<'_>, node| it.needs.at(node).is_for_repair() && it.costs.at(node) != NEVER;
        let Some(sink) = self.scan(from, is_reached) else { return self.end_level() };
        let label = self.tables.labels.at(sink);
        let need = if self.run.is_plain && !label.is_plain() {
            Need::PLAIN_BACKUP
        } else if !self.run.is_plain && label.segments() > self.run.max_segments {
            Need::SHORTER_BACKUP
        } else {
            *found = Some(Found {
                sink,
                primary: self.run.primary,
                level: self.run.level,
                cost: self.tables.costs.at(sink),
                legs: self.write_legs(sink),
                is_limited: self.tables.needs.at(sink) == Need::SHORTER_BACKUP,
            });
            Need::NOTHING
        };
        self.tables.needs.put(sink, need);
        self.count_scan(label.segments() as usize + 1);
        Stage::HandOver(sink + 1)
    }

    /// Hands over the destinations that the failure cuts off, and has the others wait for a sweep.
    fn take_leftovers(&mut self, from: u16, found: &mut Option<Found>) -> Stage {
        let Some(sink) = self.scan(from, |it, node| it.needs.at(node) != Need::NOTHING) else {
            // Only the primary in hand has its risk groups marked.
            let cannot_wait = self.run.has_waiting && self.run.is_risky();
            return if cannot_wait { self.begin_sweep() } else { Stage::NextPrimary };
        };
        let primary = self.run.primary;
        if self.tables.needs.at(sink) == Need::BACKUP {
            *found = Some(Found {
                sink,
                primary,
                level: Level::NONE,
                cost: 0,
                legs: 0,
                is_limited: false,
            });
        } else if self.tables.waiting.at(sink).is_some() {
            return self.begin_sweep();
        } else {
            self.tables.waiting.put(sink, Waiting::new(primary));
            self.run.has_waiting = true;
        }
        self.tables.needs.put(sink, Need::NOTHING);
        self.count_scan(1);
        Stage::Leftovers(sink + 1)
    }

    fn begin_sweep(&mut self) -> Stage {
        self.run.alternates = 0;
        self.run.has_waiting = false;
        Stage::NextAlternate
    }

    fn next_alternate(&mut self) -> Stage {
        let Some(way) = self.way(self.run.alternates) else { return Stage::HandOverPlain(0) };
        self.run.alternates += 1;
        if !self.could_serve(way) {
            return Stage::NextAlternate;
        }
        self.pass.run_from(self.tables.costs, self.graph.neighbour(way), Forward);
        let mut costs = self.tables.waiting.iter().zip(&*self.tables.costs);
        if self.pass.has_overflowed && costs.any(|(it, &cost)| it.is_some() && cost == NEVER) {
            return Stage::Overflowed;
        }
        if self.run.is_risky() {
            return Stage::ThroughRisks(way);
        }
        self.offer_alternate(way);
        Stage::NextAlternate
    }

    fn hand_over_plain(&mut self, from: u16, found: &mut Option<Found>) -> Stage {
        let Some(sink) = self.scan(from, |it, node| it.waiting.at(node).is_some()) else {
            return Stage::Leftovers(0);
        };
        let waiting = self.tables.waiting.at(sink);
        if waiting.level() != Level::NONE && waiting.cost == NEVER {
            return Stage::Overflowed;
        }
        self.tables.waiting.put(sink, Waiting::NONE);
        self.count_scan(1);
        *found = Some(Found {
            sink,
            primary: waiting.primary,
            level: waiting.level(),
            cost: waiting.cost,
            legs: self.write_plain_legs(sink, waiting),
            is_limited: !self.run.is_plain,
        });
        Stage::HandOverPlain(sink + 1)
    }

    /// The queue is idle between two passes, and has room for a leg for each node.
    pub fn legs(&mut self) -> &mut [Leg] {
        bytemuck::try_cast_slice_mut(self.pass.queue.entries).unwrap_or_default()
    }

    fn into_entry(self, found: &Found) -> Entry<'a> {
        let legs: &[Leg] = bytemuck::try_cast_slice(self.pass.queue.entries).unwrap_or_default();
        let steering = Steering::new(legs.first_n(found.legs));
        Entry {
            destination: NodeId(found.sink.into()),
            primary: Leg::by_edge(found.primary.entry, self.graph.neighbour(found.primary))
                .adjacency(),
            backup: found.level.rule().map(|protects| Backup {
                protects,
                cost: found.cost,
                steering,
            }),
            is_limited: found.is_limited,
        }
    }
}
