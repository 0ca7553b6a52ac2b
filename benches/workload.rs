//! Networks with the queries to put to them.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use twinpath::{Epsilon, NodeId, Query, Rule};
use twinpath_cli::read::{self, Options};
use twinpath_cli::topology::Topology;

use crate::generate;

pub struct Set {
    pub name: String,
    pub workloads: Vec<Workload>,
}

pub struct Workload {
    pub topology: Topology,
    /// Exact min-max queries.
    pub queries: Vec<Query<'static>>,
}

pub fn exact(source: NodeId, sink: NodeId, rule: Rule) -> Query<'static> {
    let mut query = Query::new(source, sink);
    query.rule = rule;
    query.epsilon = Epsilon::EXACT;
    query
}

impl Workload {
    /// Thirty pairs, of which every third is under the link rule.
    pub fn at_random(topology: Topology) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let nodes = topology.nodes.len() as u32;
        let query = |rule: &Rule| exact(NodeId(rng.u32(..nodes)), NodeId(rng.u32(..nodes)), *rule);
        let queries = [Rule::Node, Rule::Node, Rule::Link].iter().cycle().take(30).map(query);
        Self { queries: queries.filter(|query| query.source != query.sink).collect(), topology }
    }
}

pub fn generated() -> Vec<Set> {
    let set = |nodes| Set {
        name: format!("mesh of {nodes}"),
        workloads: vec![Workload::at_random(generate::mesh(nodes))],
    };
    [50, 200, 1000].map(set).into()
}

pub fn in_folder(folder: &Path) -> Result<Set> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let load = |path: &Path| {
        let topology = read::file(path, &Options::default(), &mut vec![])?;
        ensure!(
            topology.edges.iter().all(|edge| edge.is_plain()),
            "{} has an edge with several heads or no tail, which the library does not take",
            path.display()
        );
        Ok(topology)
    };
    let mut workloads = BTreeMap::new();
    let cases = folder.join("cases.tsv");
    if cases.exists() {
        for case in csv::ReaderBuilder::new().delimiter(b'\t').from_path(cases)?.deserialize() {
            let case: HashMap<String, String> = case?;
            let field =
                |name| case.get(name).with_context(|| format!("cases.tsv has no column {name}"));
            let path = folder.join(field("network")?);
            if !workloads.contains_key(&path) {
                workloads
                    .insert(path.clone(), Workload { topology: load(&path)?, queries: vec![] });
            }
            let Workload { topology, queries } =
                workloads.get_mut(&path).expect("it was just added");
            let node = |name: &String| {
                topology
                    .node_ids()
                    .find(|&id| topology.node(id).name == *name)
                    .context(name.clone())
            };
            let rule = twinpath_cli::rule_named(field("disjoint")?)
                .context("cases.tsv has an unknown rule")?;
            queries.push(exact(node(field("from")?)?, node(field("to")?)?, rule));
        }
    } else {
        for entry in std::fs::read_dir(folder).with_context(|| folder.display().to_string())? {
            let path = entry?.path();
            match load(&path) {
                Ok(topology) => drop(workloads.insert(path, Workload::at_random(topology))),
                Err(error) => eprintln!("left out: {error}"),
            }
        }
    }
    ensure!(!workloads.is_empty(), "{} has no networks", folder.display());
    Ok(Set { name, workloads: workloads.into_values().collect() })
}
