//! The walk back from the destination through the stack's table, breadth first.
//!
//! It reads each entry once, and all that follows works on its copy. So a table that changes, or a
//! list that never ends, can neither corrupt the search nor outlast the budget.

use super::directory::{self, DESTINATION, Node};
use super::request::Request;
use super::scratch;
use crate::error::Error;
use crate::memory::Checked;
use crate::network::{Capacity, PlainArc};

/// Gives the tail and the weight of an edge into a node, by its place in that node's list.
pub(super) type Lister<'a> = dyn FnMut(u64, u32) -> Option<(u64, u32)> + 'a;

/// The weight of an edge that cannot be taken. No route could afford it.
const UNUSABLE: u32 = u32::MAX;

/// What a walk met.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    pub nodes: u16,
    pub arcs: u16,
    pub steps: u64,
    /// False if the budget ran out, so that there may be more above the destination.
    pub is_whole: bool,
}

impl Survey {
    pub fn capacity(&self) -> Capacity {
        Capacity::new(self.nodes.into(), self.arcs.into())
    }
}

struct Walk<'s> {
    nodes: &'s mut [Node],
    /// They are filled from the end.
    arcs: &'s mut [PlainArc],
    bytes: usize,
    met: Survey,
}

/// Leaves the nodes and arcs in the scratch, which is then known to have room for their search.
#[inline(never)] // Its frame is off the stack during the search.
pub(super) fn walk(
    request: &Request<'_>,
    aligned: &mut [u8],
    lister: &mut Lister<'_>,
) -> Result<Survey, Error> {
    let bytes = aligned.len();
    let (nodes, arcs) = scratch::divide_for_walk(aligned);
    let met = Survey { nodes: 0, arcs: 0, steps: 0, is_whole: false };
    let mut walk = Walk { nodes, arcs, bytes, met };
    if bytes < const { scratch::aligned_size(Capacity::new(2, 0)) } {
        return Err(Error::MemoryTooSmall);
    }
    walk.number(request.source);
    walk.number(request.destination);

    let mut head = DESTINATION;
    let mut index = 0;
    while head < walk.met.nodes && walk.met.steps < request.max_steps {
        walk.met.steps += 1;
        if let Some((tail, weight)) = lister(walk.nodes.at(head).id, index) {
            walk.note(tail, head, weight)?;
            let Some(next) = index.checked_add(1) else { break };
            index = next;
        } else {
            head += 1;
            index = 0;
        }
    }
    Ok(Survey { is_whole: head == walk.met.nodes, ..walk.met })
}

impl Walk<'_> {
    fn number(&mut self, id: u64) -> u16 {
        directory::find_or_add(self.nodes, &mut self.met.nodes, id)
    }

    /// Where the arc with this number lies.
    fn place(&self, arc: u16) -> usize {
        self.arcs.len().wrapping_sub(usize::from(arc) + 1)
    }

    /// The halves always have room for one node and one arc more than the search has.
    fn note(&mut self, tail: u64, head: u16, weight: u32) -> Result<(), Error> {
        if weight == UNUSABLE {
            return Ok(());
        }
        let tail = self.number(tail);
        if tail == head || tail == DESTINATION {
            return Ok(());
        }
        let mut node = self.nodes.at(tail);
        // Two arcs for one hop would pass for two ways. A head's arcs all come together, so the
        // first of the two would be the tail's latest.
        if node.latest_arc < self.met.arcs {
            let place = self.place(node.latest_arc);
            if let Some(twin) = self.arcs.get_mut(place).filter(|arc| arc.head == head) {
                twin.weight = twin.weight.min(weight);
                return Ok(());
            }
        }
        node.latest_arc = self.met.arcs;
        self.nodes.put(tail, node);
        self.arcs.put(self.place(self.met.arcs), PlainArc { weight, tail, head });
        self.met.arcs += 1;
        // Each node but the two ends came with an arc, so arcs reach their limit first.
        if u32::from(self.met.arcs) > Capacity::MAX.edges {
            Err(Error::CapacityTooLarge)
        } else if scratch::aligned_size(self.met.capacity()) > self.bytes {
            Err(Error::MemoryTooSmall)
        } else {
            Ok(())
        }
    }
}
