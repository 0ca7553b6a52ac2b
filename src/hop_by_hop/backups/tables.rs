//! How the lent memory is divided.

use bytemuck::{Pod, Zeroable};

use super::plain::Waiting;
use super::repair::Label;
use crate::hop_by_hop::graph::Graph;
use crate::hop_by_hop::pass::Pass;
use crate::memory::{ALIGNMENT_SLACK, Arena, Checked};
use crate::network::Numbering;

/// The costs before the failure, from every node to some place and from there to every node.
pub(super) struct Detour<'a> {
    pub to: &'a mut [u32],
    pub from: &'a mut [u32],
}

impl Detour<'_> {
    /// The least that a walk from `start` to `end` costs if it passes that place.
    pub fn between(&self, start: u16, end: u16) -> u64 {
        u64::from(self.to.at(start)) + u64::from(self.from.at(end))
    }
}

/// What a node still needs, as a destination of the primary in hand.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Need(u8);

impl Need {
    /// It is no destination of this primary, or it has had its entry.
    pub const NOTHING: Self = Self(0);
    pub const BACKUP: Self = Self(1);
    /// It has had to give up a backup with too many segments.
    pub const SHORTER_BACKUP: Self = Self(2);
    /// It can be reached, but its shortest backup is not plain.
    pub const PLAIN_BACKUP: Self = Self(3);

    pub fn is_for_repair(self) -> bool {
        self == Self::BACKUP || self == Self::SHORTER_BACKUP
    }
}

/// Each has a value for each node, but for the last.
pub(super) struct Tables<'a> {
    pub by_source: Detour<'a>,
    pub by_neighbour: Detour<'a>,
    /// By whatever else has failed: a medium, or a member of a risk group.
    pub by_rest: Detour<'a>,
    /// From the source after the failure, or else from the neighbour that is tried for plain backups.
    pub costs: &'a mut [u32],
    pub waiting: &'a mut [Waiting],
    pub labels: &'a mut [Label],
    pub needs: &'a mut [Need],
    /// For each element, whether it fails with the primary's risk groups. Without groups it is empty.
    pub at_risk: &'a mut [u8],
}

const COST_TABLES: usize = 7;

pub(super) const fn bytes_for(numbering: Numbering) -> usize {
    let of_node = Pass::NODE_BYTES
        + COST_TABLES * size_of::<u32>()
        + size_of::<Waiting>()
        + size_of::<Label>()
        + size_of::<Need>();
    ALIGNMENT_SLACK + numbering.nodes() * of_node + risk_bytes(numbering)
}

const fn risk_bytes(numbering: Numbering) -> usize {
    if numbering.has_groups() { numbering.elements() } else { 0 }
}

impl<'a> Tables<'a> {
    #[inline(always)] // So that they are built in their final place.
    pub fn carve(graph: Graph<'a>, memory: &'a mut [u8]) -> (Pass<'a>, Self) {
        let nodes = graph.nodes().into();
        let mut arena = Arena::new(memory);
        let entries = arena.take(nodes);
        let mut detour = || Detour { to: arena.take(nodes), from: arena.take(nodes) };
        let [by_source, by_neighbour, by_rest] = [detour(), detour(), detour()];
        let costs = arena.take(nodes);
        let waiting = arena.take(nodes);
        let labels = arena.take(nodes);
        let pass = Pass::new(graph, entries, arena.take(nodes));
        let needs = arena.take(nodes);
        let at_risk = arena.take(risk_bytes(graph.network.numbering()));
        (pass, Self { by_source, by_neighbour, by_rest, costs, waiting, labels, needs, at_risk })
    }
}
