//! What a replay says to people.

use itertools::Itertools;
use twinpath::{Capacity, Error, Progress, Protection};

use super::events::Event;
use super::{Replay, loan};
use crate::commands::tally::Tally;
use crate::terminal::counted;

impl Replay<'_> {
    /// How many destinations are in each state.
    pub(super) fn census(&mut self) -> Result<String, Error> {
        let doubts = self.doubts_by_node()?;
        let in_doubt = self.count_in_doubt(&doubts)?;
        for (node, doubts) in doubts {
            if self.planner.destination(node)?.protection == Protection::Protected {
                self.seen.doubts.entry(node).or_default().extend(doubts);
            }
        }
        let census = self.planner.census();
        let counts = [
            (census.protected, Protection::Protected),
            (census.sharing, Protection::Sharing),
            (census.one_route, Protection::OneRoute),
            (census.unreachable, Protection::Unreachable),
            (census.unproven, Protection::Unproven),
        ];
        let present = counts.iter().filter(|it| it.0 > 0);
        let offline = self.topology.nodes.iter().filter(|node| node.is_offline).count();
        let phrase = |&(count, state): &(u32, Protection)| match state {
            Protection::Protected if in_doubt > 0 => {
                format!("{count} {state} ({in_doubt} in doubt)")
            }
            Protection::Unreachable if self.topology.node(self.source).is_offline => {
                format!("{count} {state} (the source is offline)")
            }
            Protection::Unreachable if offline > 0 => {
                format!("{count} {state} ({offline} offline)")
            }
            _ => format!("{count} {state}"),
        };
        let listed = present.map(phrase).join(", ");
        Ok(if listed.is_empty() { "no destinations".to_owned() } else { listed })
    }

    pub(super) fn summary(
        &mut self,
        events: &[Event],
        all_doubts: bool,
    ) -> Result<Vec<String>, Error> {
        let settled =
            if self.planner.work(0) == Progress::Done { "settled" } else { "with work left to do" };
        let usage = self.planner.usage();
        let capacity = self.planner.network().capacity();
        let needed = self.seen.needed_hops;
        let Capacity { nodes, edges, tails, risks, node_risks, .. } = capacity;
        let reported =
            events.iter().filter(|it| matches!(it, Event::Weight(..) | Event::State(..))).count();
        let note = |applies, text: String| if applies { text } else { String::new() };
        let slice = note(
            self.seen.longest_slice > 0,
            format!(", at most {} in a slice", self.seen.longest_slice),
        );
        let lack =
            note(self.seen.was_cramped, format!(", of the {needed} that would hold everything"));
        let labels = note(
            usage.label_bytes > 0,
            format!(" + {} for labels", usage.label_bytes.next_multiple_of(8)),
        );
        let mut lines = vec![
            format!("At the end        {}; {settled}", self.census()?),
            format!(
                "Work              {} steps for {}{slice}",
                usage.steps,
                counted(reported, "change")
            ),
            format!("Updates           {} to destinations' routes or states", self.seen.changes),
            format!("Pool              at most {}{lack}", counted(usage.most_hops as usize, "hop")),
            format!("Memory to lend    {} bytes", loan::in_c(capacity, needed, usage.label_bytes)),
            format!(
                "                  TP_PLANNER_SIZE({nodes}, {edges}, {tails}, {risks}, {node_risks}, {needed}){labels}"
            ),
        ];
        let mut tally = Tally::default();
        self.seen.doubts.values().for_each(|doubts| tally.add(doubts));
        tally.list(&mut lines, self.topology, "destination", all_doubts);
        Ok(lines)
    }
}
