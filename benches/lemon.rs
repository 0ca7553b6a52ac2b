//! Builds and runs `lemon.cpp`.

use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use tempfile::TempDir;
use twinpath::{NodeId, Query, Rule};
use twinpath_cli::topology::Topology;

pub struct Lemon(TempDir);

impl Lemon {
    /// `None` if there is no C++ compiler, or no LEMON.
    pub fn build() -> Option<Self> {
        let folder = tempfile::tempdir().ok()?;
        let mut compiler = Command::new("c++");
        compiler.args([
            "-O3",
            "-march=native",
            "-DNDEBUG",
            concat!(env!("CARGO_MANIFEST_DIR"), "/lemon.cpp"),
            "-o",
        ]);
        compiler
            .arg(folder.path().join("lemon"))
            .output()
            .ok()?
            .status
            .success()
            .then_some(Self(folder))
    }

    /// The min-sum total and the nanoseconds, if LEMON can express the query in its `int` lengths.
    pub fn solve(&self, topology: &Topology, query: &Query<'_>) -> Result<Option<(u64, f64)>> {
        let total: u64 = topology
            .edges
            .iter()
            .map(|edge| u64::from(edge.weight.max(edge.back.unwrap_or(0))))
            .sum();
        let is_plain = topology.edges.iter().all(|edge| edge.tails.len() == 1)
            && topology.nodes.iter().all(|node| !node.no_transit);
        if !is_plain || total > 1 << 30 || !matches!(query.rule, Rule::Node | Rule::Link) {
            return Ok(None);
        }
        // Under the node rule, a node is two vertices with one arc between them.
        let extra = u32::from(query.rule == Rule::Node);
        let way_in = |NodeId(id)| id << extra;
        let way_out = |NodeId(id)| (id << extra) + extra;
        let mut arcs: Vec<_> = topology
            .node_ids()
            .filter(|_| extra == 1)
            .map(|id| (way_in(id), way_out(id), 0))
            .collect();
        for edge in &topology.edges {
            arcs.push((way_out(edge.tails[0]), way_in(edge.head), edge.weight));
            arcs.extend(edge.back.map(|back| (way_out(edge.head), way_in(edge.tails[0]), back)));
        }
        arcs.sort_unstable();
        let mut input = format!(
            "{} {} {} {}\n",
            topology.nodes.len() << extra,
            arcs.len(),
            way_out(query.source),
            way_in(query.sink)
        );
        input.extend(arcs.iter().map(|(tail, head, weight)| format!("{tail} {head} {weight}\n")));

        let mut child = Command::new(self.0.path().join("lemon"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        child.stdin.take().context("no pipe")?.write_all(input.as_bytes())?;
        let output = String::from_utf8(child.wait_with_output()?.stdout)?;
        let (total, nanos) = output.trim().split_once(' ').context("LEMON gave no answer")?;
        Ok(Some((total.parse()?, nanos.parse()?)))
    }
}
