//! The nodes that a walk has met, numbered in that order and found by their ids.
//!
//! They form a digital search tree: at depth `d`, bit `d` of an id chooses the branch. It needs no
//! balancing, and no ids can make it deeper than they have bits.

use bytemuck::{Pod, Zeroable};

use crate::memory::Checked;
use crate::network::NONE;

/// The number of the source, which is the tree's root.
pub(super) const SOURCE: u16 = 0;
pub(super) const DESTINATION: u16 = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Node {
    pub id: u64,
    branches: [u16; 2],
    /// The latest arc that has this node as its tail, or `NONE`.
    pub latest_arc: u16,
    /// The node from which the failed route reaches this one, or `NONE` if it does not.
    pub failed_from: u16,
}

/// Gives the number of the node with this id. If there is none, it gives the empty branch at which
/// that would hang.
pub(super) fn find(nodes: &mut [Node], id: u64) -> Result<u16, Option<&mut u16>> {
    let mut at = SOURCE;
    let mut bits = id;
    loop {
        let node = nodes.get(usize::from(at)).ok_or(None)?;
        let side = (bits & 1) as usize;
        if node.id == id {
            return Ok(at);
        }
        if node.branches[side] == NONE {
            return Err(nodes.get_mut(usize::from(at)).map(|node| &mut node.branches[side]));
        }
        at = node.branches[side];
        bits >>= 1;
    }
}

/// Gives the number of the node with this id among the first `count`. If there is none, it becomes
/// the next of them, for which `nodes` has room.
pub(super) fn find_or_add(nodes: &mut [Node], count: &mut u16, id: u64) -> u16 {
    let number = *count;
    match find(nodes.get_mut(..number.into()).unwrap_or_default(), id) {
        Ok(known) => return known,
        Err(Some(branch)) => *branch = number,
        Err(None) => {}
    }
    let node = Node { id, branches: [NONE; 2], latest_arc: NONE, failed_from: NONE };
    nodes.put(number, node);
    *count += 1;
    number
}
