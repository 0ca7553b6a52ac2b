//! Drops the nodes that `--where` has left without edges, where the library could not hold them all.

use twinpath::{Capacity, Element, NodeId};

use super::Notes;
use crate::terminal::counted;
use crate::topology::{Edge, Topology};

pub fn idle_nodes(topology: &mut Topology, notes: &mut Notes) {
    let count = topology.nodes.len();
    if count <= Capacity::MAX.nodes as usize {
        return;
    }
    let mut ids = vec![None; count];
    topology.edges.iter().flat_map(Edge::ends).for_each(|it| ids[it.0 as usize] = Some(it));
    ids.iter_mut().flatten().zip(0..).for_each(|(id, new)| *id = NodeId(new));
    let renumber = |node: &mut NodeId| ids[node.0 as usize].map(|new| *node = new).is_some();

    let mut kept = ids.iter().map(Option::is_some);
    topology.nodes.retain(|_| kept.next() == Some(true));
    for Edge { tails, head, other_heads, .. } in &mut topology.edges {
        tails.iter_mut().chain([head]).chain(other_heads).for_each(|node| _ = renumber(node));
    }
    topology.ties.retain_mut(|tie| {
        tie.members
            .retain_mut(|it| if let Element::Node(node) = it { renumber(node) } else { true });
        tie.members.len() > 1
    });
    let dropped = counted(count - topology.nodes.len(), "node");
    notes.push(format!("left out {dropped} that --where leaves without edges"));
}
