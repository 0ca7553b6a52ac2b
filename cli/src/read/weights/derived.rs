//! Weights that come from the network's shape: `hops` or `distance`.

use anyhow::{Context, Result, anyhow};
use itertools::Itertools;
use twinpath::{EdgeId, NodeId};

use crate::terminal::quoted;
use crate::topology::{Edge, Place, Topology};

const EARTH_RADIUS_KM: f64 = 6371.0088;
const MICROSECONDS_A_KM: f64 = 5.0;

/// The two weights of each edge.
pub fn derive(topology: &Topology, source: &str) -> Result<Vec<[u32; 2]>> {
    let weights = |(id, edge): (EdgeId, &Edge)| {
        // Crossing a LAN is one hop, which is paid on the way in.
        let is_medium = |&node: &NodeId| topology.node(node).is_medium;
        let hops =
            [edge.tails.first(), Some(&edge.head)].map(|it| u32::from(!it.is_some_and(is_medium)));
        let weights =
            if source == "hops" { Ok(hops) } else { delay(topology, edge).map(|it| [it; 2]) };
        weights.with_context(|| format!("edge {} ({})", topology.entry(id), topology.sketch(edge)))
    };
    topology.edge_ids().zip(&topology.edges).map(weights).collect()
}

/// In microseconds, between the tail and the head that are furthest apart.
fn delay(topology: &Topology, edge: &Edge) -> Result<u32> {
    let radians = |id: NodeId| match topology.node(id).place {
        Some(Place::Globe { latitude, longitude }) => {
            Ok((latitude.to_radians(), longitude.to_radians()))
        }
        _ => Err(anyhow!(
            "node {} has no latitude and longitude; add them, or use --weight hops",
            quoted(&topology.node(id).full_name())
        )),
    };
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    let mut furthest = 0.0_f64;
    for (head, &tail) in edge.heads().cartesian_product(&edge.tails) {
        let to = radians(head)?;
        let from = radians(tail)?;
        let chord = haversine(to.0 - from.0) + from.0.cos() * to.0.cos() * haversine(to.1 - from.1);
        furthest = furthest.max(2.0 * EARTH_RADIUS_KM * chord.sqrt().min(1.0).asin());
    }
    Ok((furthest * MICROSECONDS_A_KM).round() as u32)
}
