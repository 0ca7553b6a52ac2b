//! An edge as the caller describes it.

use crate::ids::NodeId;

/// A link, arc or hyperarc to give to [`Network::add_edge`](crate::Network::add_edge).
///
/// ```
/// use twinpath::Edge;
/// # use twinpath::{Capacity, Network};
/// # const CAPACITY: Capacity = Capacity::new(3, 3);
/// # let mut memory = [0; Network::memory_size(CAPACITY)];
/// # let mut network = Network::new(&mut memory, CAPACITY)?;
/// # let (a, b, c) = (network.add_node()?, network.add_node()?, network.add_node()?);
///
/// let cable = network.add_edge(Edge::link(a, b, 12))?;
/// let radio = network.add_edge(Edge::arc(b, c, 5))?;
/// assert_eq!(network.edge(cable)?.back_weight(), Some(12));
/// assert_eq!(network.edge(radio)?.back_weight(), None);
///
/// // These two need a capacity with room for risk groups and for tails.
/// let fibre = Edge::link(a, b, 12).with_risks(&[7, 9]);
/// let needs_both = Edge::hyperarc(&[a, b], c, 5);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Edge<'a> {
    tails: Tails<'a>,
    pub(super) head: NodeId,
    pub(super) weight: u32,
    pub(super) back: Option<u32>,
    pub(crate) risks: &'a [u32],
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Tails<'a> {
    One(NodeId),
    Many(&'a [NodeId]),
}

impl<'a> Edge<'a> {
    /// The most tails that one hyperarc may have.
    pub const MAX_TAILS: usize = 64;

    /// Makes a two-way edge. Both directions fail together.
    pub const fn link(a: NodeId, b: NodeId, weight: u32) -> Self {
        Self::asymmetric_link(a, b, weight, weight)
    }

    /// Makes a link that costs `weight` from `a` to `b`, and `back` from `b` to `a`.
    pub const fn asymmetric_link(a: NodeId, b: NodeId, weight: u32, back: u32) -> Self {
        Self { back: Some(back), ..Self::arc(a, b, weight) }
    }

    /// Makes a one-way edge.
    pub const fn arc(tail: NodeId, head: NodeId, weight: u32) -> Self {
        Self { tails: Tails::One(tail), head, weight, back: None, risks: &[] }
    }

    /// Makes a one-way edge that reaches `head` once all of `tails` are reached.
    pub const fn hyperarc(tails: &'a [NodeId], head: NodeId, weight: u32) -> Self {
        Self { tails: Tails::Many(tails), head, weight, back: None, risks: &[] }
    }

    /// Puts the edge in these shared-risk groups and no others. Any 32-bit number names a group. The default
    /// [`Rule`](crate::Rule) ignores them, so choose one with risks too.
    #[must_use]
    pub const fn with_risks(self, risks: &'a [u32]) -> Self {
        Self { risks, ..self }
    }

    pub(super) fn tails(&self) -> &[NodeId] {
        match &self.tails {
            Tails::One(tail) => core::slice::from_ref(tail),
            Tails::Many(tails) => tails,
        }
    }
}
