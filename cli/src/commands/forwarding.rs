//! The network by which routers forward, for `route --segments`.

use std::collections::HashMap;

use anyhow::{Context, Result};
use twinpath::hop_by_hop::{find_segments, segments_scratch_size};
use twinpath::{Error, Network, NodeId};

use crate::args::Input;
use crate::found::{FoundRoute, Segments};
use crate::read::{self, Notes};
use crate::steering::{self, Steering};
use crate::topology::Topology;

/// The file once more, with the routers' weights. They also use the edges that `--where` keeps a search off.
pub fn read(input: &Input, weight: Option<&String>) -> Result<Topology> {
    let mut options = input.options.clone();
    options.weight = weight.cloned().or(options.weight);
    options.node_weight.take_if(|_| weight.is_some());
    options.conditions.clear();
    let topology = input.read_with(&options, &mut Notes::new());
    let mut topology = topology.context("reading the weights by which the routers forward")?;
    if topology.has_hyperarcs() {
        return Err(read::in_file(&input.network, Error::HopByHopOnHyperarcs.into()));
    }
    topology.charge_edges().map_err(|error| read::in_file(&input.network, error))?;
    Ok(topology)
}

pub struct Forwarding<'a> {
    topology: &'a Topology,
    network: Network<'a>,
    ids: HashMap<&'a str, NodeId>,
    scratch: Vec<u8>,
}

impl<'a> Forwarding<'a> {
    pub fn new(topology: &'a Topology, network: Network<'a>) -> Self {
        let ids = topology.node_ids().map(|id| (&*topology.node(id).name, id)).collect();
        let scratch = vec![0; segments_scratch_size(network.capacity())];
        Self { topology, network, ids, scratch }
    }

    /// The route is one of `searched`, whose edges may have other ids.
    pub fn steer(&mut self, searched: &Topology, route: &FoundRoute) -> Result<Segments> {
        let source = self.ids[&*searched.node(route.sources[0]).name];
        let edges = route
            .hops
            .iter()
            .map(|&(edge, head)| self.topology.edge_of_entry(searched.entry_towards(edge, head)));
        let edges = edges
            .collect::<Result<Vec<_>>>()
            .context("the routers cannot forward along a route")?;
        let topology = self.topology;
        let found = find_segments(&self.network, source, &edges, None, &mut self.scratch);
        let found =
            Steering::new(source, found.map_err(|error| steering::explain(error, topology))?);
        Ok(Segments {
            text: found.describe_segments(topology),
            json: found.segments_as_json(topology),
            via: found.first.via(topology).map(str::to_owned),
        })
    }
}
