//! What `show` prints as JSON. Routes are written a destination at a time, since all of them together
//! can be far larger than the planner.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};
use twinpath::{Capacity, EdgeId, Error, NodeId, PlannedRoute, Progress, Protection};

use super::{Replay, loan};
use crate::commands::json;
use crate::doubts::Doubt;

pub const LONGEST_ROUTE: usize = Capacity::MAX.edges as usize;
/// Most routes are copied in far less.
const USUAL_ROUTE: usize = 256;

type DoubtsByNode = BTreeMap<NodeId, Vec<Doubt>>;

struct Shown {
    hops: Vec<(EdgeId, NodeId)>,
    cost: Option<u32>,
}

/// What the forwarding path is given for one destination.
#[derive(Default)]
struct Lookups {
    in_use: Option<Shown>,
    pair: Vec<Shown>,
}

impl Replay<'_> {
    pub(super) fn show(&mut self, out: &mut impl Write) -> Result<()> {
        let is_settled = self.planner.work(0) == Progress::Done;
        let usage = self.planner.usage();
        let census = self.planner.census();
        let doubts = self.doubts_by_node()?;
        let figures = json!({
            "settled": is_settled,
            "steps": usage.steps,
            "memory": loan::in_c(self.planner.network().capacity(), usage.most_hops, usage.label_bytes),
            "hops": usage.hops,
            "needed_hops": usage.needed_hops,
            "cramped": usage.is_cramped,
            "in_doubt": self.count_in_doubt(&doubts)?,
            "caveats": self.topology.caveats,
            "census": {
                "protected": census.protected,
                "sharing": census.sharing,
                "one-route": census.one_route,
                "unreachable": census.unreachable,
                "unproven": census.unproven,
            },
        });
        // The object stays open for the keys that have a value for each destination.
        let figures = json::escaped(&figures);
        out.write_all(figures.strip_suffix('}').unwrap_or_default().as_bytes())?;

        let edges = |route: &Shown| json::entries(self.topology, &route.hops);
        self.write_by_node(out, "in_use", self.destinations(), |node| {
            Ok(self.look_up(node)?.in_use.as_ref().map_or(json!([]), edges))
        })?;
        self.write_by_node(out, "destinations", self.destinations(), |node| {
            let pair = self.look_up(node)?.pair;
            Ok(pair.iter().map(|route| json!({ "edges": edges(route) })).collect())
        })?;
        self.write_by_node(out, "costs", self.destinations(), |node| {
            let Lookups { in_use, pair } = self.look_up(node)?;
            let pair = pair.iter().map(|route| route.cost).collect_vec();
            Ok(json!({ "in_use": in_use.and_then(|route| route.cost), "pair": pair }))
        })?;
        self.write_by_node(out, "states", self.destinations(), |node| {
            Ok(self.planner.destination(node)?.protection.to_string().into())
        })?;
        self.write_by_node(out, "doubts", doubts.keys().copied(), |node| {
            Ok(doubts[&node].iter().map(|doubt| json::doubt(self.topology, doubt)).collect())
        })?;
        Ok(writeln!(out, "}}")?)
    }

    fn destinations(&self) -> impl Iterator<Item = NodeId> {
        self.topology.routers().filter(|&node| node != self.source)
    }

    /// The destinations whose pairs rest on doubts, with those.
    pub(super) fn doubts_by_node(&self) -> Result<DoubtsByNode, Error> {
        let mut found = BTreeMap::new();
        for node in self.destinations().filter(|_| self.doubts.are_possible()) {
            let doubts = self.doubts.of(self.look_up(node)?.pair.iter().map(|it| &it.hops[..]));
            found.extend((!doubts.is_empty()).then_some((node, doubts)));
        }
        Ok(found)
    }

    /// How many of them count as protected.
    pub(super) fn count_in_doubt(&self, doubts: &DoubtsByNode) -> Result<usize, Error> {
        let states = doubts.keys().map(|&node| self.planner.destination(node));
        states
            .process_results(|all| all.filter(|it| it.protection == Protection::Protected).count())
    }

    fn write_by_node(
        &self,
        out: &mut impl Write,
        key: &str,
        nodes: impl Iterator<Item = NodeId>,
        value: impl Fn(NodeId) -> Result<Value, Error>,
    ) -> Result<()> {
        write!(out, ",\"{key}\":{{")?;
        for (at, node) in nodes.enumerate() {
            let comma = if at > 0 { "," } else { "" };
            let name = json::name(self.topology, node);
            write!(out, "{comma}{}:{}", json::escaped(&name), json::escaped(&value(node)?))?;
        }
        Ok(write!(out, "}}")?)
    }

    fn look_up(&self, node: NodeId) -> Result<Lookups, Error> {
        match self.copy::<USUAL_ROUTE>(node) {
            Err(Error::OutputTooSmall) => self.copy::<LONGEST_ROUTE>(node),
            Err(Error::NoRoute) => Ok(Lookups::default()),
            copied => copied,
        }
    }

    fn copy<const HOPS: usize>(&self, node: NodeId) -> Result<Lookups, Error> {
        let forwarder = self.planner.forwarder();
        let (first, other) = forwarder.routes::<HOPS>(node)?;
        let shown = |route: PlannedRoute<HOPS>| Shown {
            hops: self.reduction.own_hops(route.hops()),
            cost: route.cost(),
        };
        let pair = [first].into_iter().chain(other).map(shown).collect();
        Ok(Lookups { in_use: Some(shown(forwarder.route::<HOPS>(node)?)), pair })
    }
}
